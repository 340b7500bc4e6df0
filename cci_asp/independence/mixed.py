"""A test for tables with both numbers and categories.

Each column of categories becomes a block of indicators. Two blocks are independent given the rest
if their partial canonical correlations vanish, which Wilks' lambda tests, with Rao's F
approximation. For two numeric columns this is the t test of a partial correlation.

With D(S) the determinant of the correlations within the blocks S, lambda for x and y given Z is
D(xyZ) D(Z) / (D(xZ) D(yZ)). A search asks about the same sets again and again, so each determinant
is worked out once. Only where blocks are collinear does a query need a factorisation of its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dpotrf
from scipy.special import fdtrc

from cci_asp.data.dataset import Floats
from cci_asp.graphs.bitsets import members
from cci_asp.independence.correlation import COLLINEAR, correlation_of
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.independence.linear import LinearView
from cci_asp.independence.protocol import Query

_BELOW_ONE = 1 - 1e-15
"""Keeps the logarithm of Wilks' lambda finite for a perfect correlation."""

_LEAST_PIVOT = 1e-6
"""A set is treated as collinear if the others leave less than this share of a column's variance."""

_ROUNDING_NOISE = 1e-12
"""A logarithm of lambda this near to zero is zero, so that exact independences tie."""

_MOST_DETERMINANTS = 1_000_000
"""Beyond this, about 150 MB, all are dropped."""

_BUDGET = 2_000_000
"""Enough to exhaust every search among 15 variables, and about a minute where few sets recur."""


class _Determinants(dict[int, float]):
    """The logarithm of the determinant of each bit set of blocks; NaN if they are collinear."""

    def __init__(self, correlation: Floats, blocks: Sequence[range]) -> None:
        super().__init__()
        self._correlation, self._blocks = correlation, [list(block) for block in blocks]

    def __missing__(self, chosen: int) -> float:
        places = [place for block in members(chosen) for place in self._blocks[block]]
        if not places:
            return 0.0
        taken = np.array(places, np.intp)
        matrix = self._correlation.take(taken, 0).take(taken, 1)
        factor, failed = dpotrf(matrix.T, lower=True, clean=False, overwrite_a=True)
        roots = factor.diagonal().tolist()
        regular = not failed and min(roots) ** 2 > _LEAST_PIVOT
        self[chosen] = value = 2 * sum(map(math.log, roots)) if regular else math.nan
        return value


class Mixed:
    """Linear in numeric columns and additive in categories."""

    def __init__(
        self,
        values: Floats,
        categorical: Sequence[bool],
        sample: Floats | None = None,
        contexts: Sequence[int] = (),
    ) -> None:
        blocks = [
            column[:, None] == np.unique(column)[1:] if is_category else column[:, None]
            for column, is_category in zip(values.T, categorical, strict=True)
        ]
        ends = np.cumsum([block.shape[1] for block in blocks]).tolist()
        self.blocks = [range(*span) for span in zip([0, *ends], ends, strict=False)]
        self.correlation = correlation_of(np.hstack(blocks, dtype=np.float64))
        self.rows, self._sample, self._contexts = len(values), sample, contexts
        self._determinants = _Determinants(self.correlation, self.blocks)

    @property
    def default_budget(self) -> int | None:
        """The tests that a phase can afford, if determinants serve for all of them."""
        return None if math.isnan(self._determinants[(1 << len(self.blocks)) - 1]) else _BUDGET

    @property
    def linear(self) -> LinearView | None:
        """The system that the review may fit a model to, if only contexts have many categories."""
        wide = [i for i, block in enumerate(self.blocks) if len(block) != 1]
        varying = all(self.blocks) and self.correlation.diagonal().all()
        if not varying or not set(wide).issubset(self._contexts):
            return None
        order, further = [block[0] for block in self.blocks], {}
        for i in wide:
            further[i] = range(len(order), len(order) + len(self.blocks[i]) - 1)
            order += self.blocks[i][1:]
        correlation = self.correlation[np.ix_(order, order)]
        return LinearView(correlation, self.rows, self._sample, further=further)

    def partial_correlations(self, queries: Sequence[Query]) -> list[float]:
        """Return one for each query; NaN if x or y has over two categories, and so no sign."""
        blocks = self.blocks
        signed = {
            query: (blocks[x][0], blocks[y][0], tuple(i for z in given for i in blocks[z]))
            for query in queries
            for x, y, given in [query]
            if len(blocks[x]) == len(blocks[y]) == 1
        }
        found = FisherZ(self.correlation, self.rows).partial_correlations(list(signed.values()))
        by_query = dict(zip(signed, found, strict=True))
        return [by_query.get(query, np.nan) for query in queries]

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        if len(logs := self._determinants) > _MOST_DETERMINANTS:
            logs.clear()
        widths, found = [len(block) for block in self.blocks], []
        for x, y, given in queries:
            z = width = 0
            for variable in given:
                z |= 1 << variable
                width += widths[variable]
            xz, yz = z | 1 << x, z | 1 << y
            loss = (logs[xz] + logs[yz]) - (logs[xz | yz] + logs[z])
            regular = not math.isnan(loss)
            found.append((loss, widths[x], widths[y], width) if regular else self._one(x, y, given))
        loss, p, q, width = np.array(found).reshape(-1, 4).T
        return list(_rao(loss, p, q, self.rows - 1 - width).tolist())

    def _one(self, x: int, y: int, given: tuple[int, ...]) -> tuple[float, int, int, int]:
        """Return minus the logarithm of lambda, and the ranks of x, y and the set."""
        places = [place for variable in (x, y, *given) for place in self.blocks[variable]]
        matrix = self.correlation.take(places, 0).take(places, 1)
        split = len(self.blocks[x])
        end = split + len(self.blocks[y])
        explained = matrix[:end, end:] @ whitening(matrix[end:, end:])
        left = matrix[:end, :end] - explained @ explained.T
        cross = whitening(left[:split, :split]).T @ left[:split, split:]
        cross = cross @ whitening(left[split:, split:])
        squares = np.linalg.svd(cross, compute_uv=False) ** 2 if cross.size else np.zeros(0)
        loss = -float(np.log1p(-np.minimum(squares, _BELOW_ONE)).sum())
        return loss, cross.shape[0], cross.shape[1], explained.shape[1]


def _rao(loss: Floats, p: Floats, q: Floats, free: Floats) -> Floats:
    """Return the p-values for blocks of p and q columns, with `free` rows to spare."""
    with np.errstate(all="ignore"):
        root = np.where(p * q > 2, np.sqrt((p * p * q * q - 4) / (p * p + q * q - 5)), 1)
        denominator = (free - (p + q + 1) / 2) * root - p * q / 2 + 1
        ratio = np.expm1(np.where(loss > _ROUNDING_NOISE, loss, 0) / root)
        p_values = fdtrc(p * q, denominator, ratio * denominator / (p * q))
    # An impossible test must not remove an edge.
    return np.where((p * q > 0) & (free > p + q), p_values, 0.0)


def whitening(covariance: Floats) -> Floats:
    """Return W with W' C W = I, without the directions in which C has no variance."""
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > COLLINEAR
    return np.asarray(directions[:, kept] / np.sqrt(variances[kept]))
