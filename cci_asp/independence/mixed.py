"""A test for tables with both numbers and categories.

Each column of categories becomes a block of indicators. Two blocks are independent given the rest
if their partial canonical correlations vanish, which Wilks' lambda tests, with Rao's F
approximation. For two numeric columns this is the t test of a partial correlation.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import COLLINEAR, correlation_of
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.independence.linear import LinearView
from cci_asp.independence.protocol import Query

_BELOW_ONE = 1 - 1e-15
"""Keeps the logarithm of Wilks' lambda finite for a perfect correlation."""


class Mixed:
    """Linear in numeric columns and additive in categories."""

    def __init__(
        self, values: Floats, categorical: Sequence[bool], sample: Floats | None = None
    ) -> None:
        blocks = [
            column[:, None] == np.unique(column)[1:] if is_category else column[:, None]
            for column, is_category in zip(values.T, categorical, strict=True)
        ]
        ends = np.cumsum([block.shape[1] for block in blocks]).tolist()
        self.blocks = [range(*span) for span in zip([0, *ends], ends, strict=False)]
        self.correlation = correlation_of(np.hstack(blocks, dtype=np.float64))
        self.rows, self._sample = len(values), sample

    @property
    def linear(self) -> LinearView | None:
        """The system that the review may fit a model to, if each block is one varying column."""
        single = all(len(block) == 1 for block in self.blocks) and self.correlation.diagonal().all()
        return LinearView(self.correlation, self.rows, self._sample) if single else None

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
        return [self._p_value(*query) for query in queries]

    def _p_value(self, x: int, y: int, given: tuple[int, ...]) -> float:
        places = [place for variable in (x, y, *given) for place in self.blocks[variable]]
        matrix = self.correlation.take(places, 0).take(places, 1)
        split = len(self.blocks[x])
        end = split + len(self.blocks[y])
        explained = matrix[:end, end:] @ whitening(matrix[end:, end:])
        left = matrix[:end, :end] - explained @ explained.T
        cross = whitening(left[:split, :split]).T @ left[:split, split:]
        cross = cross @ whitening(left[split:, split:])
        p, q = cross.shape
        free = self.rows - 1 - explained.shape[1]
        if p * q == 0 or free <= p + q:
            return 0.0  # An impossible test must not remove an edge.
        squares = np.minimum(np.linalg.svd(cross, compute_uv=False) ** 2, _BELOW_ONE)
        root = np.sqrt((p * p * q * q - 4) / (p * p + q * q - 5)) if p * q > 2 else 1.0
        denominator = (free - (p + q + 1) / 2) * root - p * q / 2 + 1
        ratio = np.expm1(-np.log1p(-squares).sum() / root)
        return float(fdtrc(p * q, denominator, ratio * denominator / (p * q)))


def whitening(covariance: Floats) -> Floats:
    """Return W with W' C W = I, without the directions in which C has no variance."""
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > COLLINEAR
    return np.asarray(directions[:, kept] / np.sqrt(variances[kept]))
