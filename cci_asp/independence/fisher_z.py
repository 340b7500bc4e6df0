"""Fisher's z test of a vanishing partial correlation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc, erfcinv

from cci_asp.independence.linear import LinearView
from cci_asp.independence.protocol import Query

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

SINGULAR = 1e-13
"""A residual variance below this is rounding error: the variable is a function of the set."""

_CHUNK_ENTRIES = 2**17
"""Matrices are stacked up to this many entries, a mebibyte, at a time."""

_BELOW_ONE = 1 - 1e-16
"""The largest float below 1, which keeps z finite for a perfect correlation."""


@dataclass(frozen=True, eq=False)
class FisherZ:
    """Fisher's z on one correlation matrix that was estimated from `rows` rows."""

    correlation: Floats
    rows: int
    sample: Floats | None = field(default=None, repr=False)

    @property
    def linear(self) -> LinearView:
        """The system that the review may fit a model to."""
        return LinearView(self.correlation, self.rows, self.sample)

    @property
    def max_given(self) -> int:
        """The largest conditioning set that leaves the test a degree of freedom."""
        return self.rows - 4

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        return answer_by_size(
            queries, lambda table: self.p_value_of(self.squared_partials(table), len(table) - 2)
        )

    def partial_correlations(self, queries: Sequence[Query]) -> list[float]:
        """Return one for each query; NaN where the set determines a variable."""
        return answer_by_size(queries, partial(self._conditioned, signed_correlation))

    def squared_partials(self, variables: Indices) -> Floats:
        """Return the squared partial correlation for each column (x, y, *given)."""
        return self._conditioned(squared_correlation, variables)

    def _conditioned(self, measure: Callable[[Floats], Floats], variables: Indices) -> Floats:
        order, count = variables.shape
        measured = np.empty(count)
        step = max(1, _CHUNK_ENTRIES // order**2)
        for start in range(0, count, step):
            matrices = self.submatrices(variables[:, start : start + step])
            for _ in range(order - 2):
                matrices = condition_on_last(matrices)
            measured[start : start + step] = measure(matrices)
        return measured

    def submatrices(self, variables: Indices) -> Floats:
        """Stack the correlation matrix of each column of variables along the last axis."""
        return self.correlation.take(variables[:, None] * len(self.correlation) + variables[None])

    def p_value_of(self, squares: Floats, size: int) -> Floats:
        """Turn squared partial correlations given `size` variables into p-values."""
        if size > self.max_given:
            return np.zeros_like(squares)  # An impossible test must not remove an edge.
        z = np.arctanh(np.sqrt(np.minimum(squares, _BELOW_ONE)))
        return np.asarray(erfc(z * np.sqrt((self.rows - size - 3) / 2)))

    def threshold(self, alpha: float, size: int) -> float:
        """Return the squared partial correlation below which p exceeds alpha."""
        if size > self.max_given:
            return 0.0
        return float(np.tanh(erfcinv(alpha) * np.sqrt(2 / (self.rows - size - 3))) ** 2)


def answer_by_size(queries: Sequence[Query], answer: Callable[[Indices], Floats]) -> list[float]:
    """Answer all queries with sets of one size together, as columns (x, y, *given)."""
    by_size: dict[int, list[int]] = defaultdict(list)
    for position, query in enumerate(queries):
        by_size[len(query[2])].append(position)
    answers = np.empty(len(queries))
    for size, positions in by_size.items():
        xs, ys, sets = zip(*map(queries.__getitem__, positions), strict=True)
        table = np.fromiter(chain(xs, ys, *zip(*sets, strict=True)), np.intp)
        answers[positions] = answer(table.reshape(size + 2, -1))
    return list(answers.tolist())


def pivot_weight(variance: Floats) -> Floats:
    """Return 1 / variance, but 0 for a variable that the set determines: it adds nothing."""
    if variance.min(initial=1.0) > SINGULAR:
        return 1 / variance
    return (variance > SINGULAR) / np.maximum(variance, SINGULAR)


def condition_on_last(matrices: Floats, out: Floats | None = None) -> Floats:
    """Regress the last variable out of stacked covariance matrices: a rank-one update."""
    column, pivot = matrices[:-1, -1], matrices[-1, -1]
    product: Floats = np.multiply(column[:, None], (column * pivot_weight(pivot))[None], out=out)
    np.subtract(matrices[:-1, :-1], product, out=product)
    return product


def squared_correlation(matrices: Floats) -> Floats:
    """Return the squared correlation of the first two variables of stacked covariance matrices.

    Where the set determines either variable, nothing is left to test. That counts as 1,
    dependence, so that rounding error never removes an edge.
    """
    usable = np.minimum(matrices[0, 0], matrices[1, 1]) > SINGULAR
    squares = np.ones(matrices.shape[2:])
    np.divide(matrices[0, 1] ** 2, matrices[0, 0] * matrices[1, 1], out=squares, where=usable)
    return squares


def signed_correlation(matrices: Floats) -> Floats:
    """Return the correlation itself, or NaN where the set determines either variable."""
    usable = np.minimum(matrices[0, 0], matrices[1, 1]) > SINGULAR
    spread = np.sqrt(np.where(usable, matrices[0, 0] * matrices[1, 1], np.nan))
    return np.asarray((matrices[0, 1] / spread).clip(-1, 1))
