"""Finds columns of whole numbers that may be codes for unordered categories."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from scipy.special import chdtrc

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.mixed import whitening

_LEAST_COUNT = 10
"""A rarer value is not looked at, since two such values can coincide by chance."""

_LEAST_SQUARE = 0.04
"""A dependence whose best correlation is under 0.2 says little about the kind of a column."""

_LEVEL = 1e-4
"""The chance that any pair of a table passes for unordered when it is independent."""


def unordered(scores: Floats, codes: Collection[int], categories: Collection[int]) -> list[int]:
    """Return the codes whose closest relation mostly ignores the order of their values.

    Where columns rise with normal variables, no numbering of the values correlates better than
    their normal scores (Lancaster's theorem). Here the best one more than doubles the square.
    """
    if not codes:
        return []
    bases = [_basis(column, i in codes or i in categories) for i, column in enumerate(scores.T)]
    ordered = correlation_of(scores) ** 2
    whole, spans = np.hstack(bases), _spans(bases)
    level = _LEVEL / (len(codes) * len(bases))
    found = []
    for x in codes:
        products = bases[x].T @ whole
        totals = np.array([(products[:, span] ** 2).sum() for span in spans])
        totals[[x, *categories]] = 0  # Categories have no order, so they cannot show one in x.
        y = int(totals.argmax())
        block, least = products[:, spans[y]], max(_LEAST_SQUARE, 2 * ordered[x, y])
        if totals[y] >= least and np.linalg.norm(block, 2) ** 2 >= least:
            beyond_order = len(scores) * (totals[y] - ordered[x, y])
            found += [x] * bool(chdtrc(block.size, beyond_order) < level)
    return found


def _basis(column: Floats, by_value: bool) -> Floats:
    """Return orthonormal, centred columns that span the column, or all functions of it."""
    terms = column[:, None]
    if by_value:
        values, counts = np.unique(column, return_counts=True)
        terms = (terms == values[counts >= _LEAST_COUNT]).astype(np.float64)
    terms = terms - terms.mean(axis=0)
    return np.asarray(terms @ whitening(terms.T @ terms / len(column)) / np.sqrt(len(column)))


def _spans(bases: Sequence[Floats]) -> list[slice]:
    ends = np.cumsum([basis.shape[1] for basis in bases]).tolist()
    return list(map(slice, [0, *ends[:-1]], ends))
