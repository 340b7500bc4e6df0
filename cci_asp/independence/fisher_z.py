"""Fisher's z test of a vanishing partial correlation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc, erfcinv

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

    @property
    def max_given(self) -> int:
        """The largest conditioning set that leaves the test a degree of freedom."""
        return self.rows - 4

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        by_size: dict[int, list[int]] = defaultdict(list)
        for position, query in enumerate(queries):
            by_size[len(query[2])].append(position)
        p_values = np.empty(len(queries))
        for size, positions in by_size.items():
            table = np.array([(*queries[i][:2], *queries[i][2]) for i in positions], np.intp)
            p_values[positions] = self.p_value_of(self.squared_partials(table.T), size)
        return list(p_values.tolist())

    def squared_partials(self, variables: Indices) -> Floats:
        """Return the squared partial correlation for each column (x, y, *given)."""
        order, count = variables.shape
        squares = np.empty(count)
        step = max(1, _CHUNK_ENTRIES // order**2)
        for start in range(0, count, step):
            matrices = self.submatrices(variables[:, start : start + step])
            for _ in range(order - 2):
                matrices = condition_on_last(matrices)
            squares[start : start + step] = squared_correlation(matrices)
        return squares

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
