"""The G-squared test for categories, with degrees of freedom that hold in sparse tables.

The usual count of degrees of freedom is the statistic's mean only if every cell is well filled,
which ends after one or two conditioning variables. This test uses the mean itself: that of the
statistic over all tables with the observed margins in each stratum.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, gammaln, xlogy

from cci_asp.data.dataset import Floats
from cci_asp.independence.protocol import Query

Counts = NDArray[np.intp]

_LEAST_FREEDOM = 1e-9
"""The chi-squared distribution needs positive degrees of freedom."""

_SMALL_MEAN = 6
"""Below this mean count, a cell's E[k log k] is summed term by term, and not expanded."""

_COUNTS = np.arange(2, 25)[:, None]
"""The counts that matter in a cell with a small mean; 0 and 1 add nothing to k log k."""

_K_LOG_K = xlogy(_COUNTS, _COUNTS)[:, 0]

_SMALL_STRATUM = 48
"""The cells of a stratum with fewer rows are looked up, in a table of under a megabyte."""


class GSquared:
    """Treats every distinct value of a column as a category."""

    def __init__(self, values: Floats) -> None:
        self.codes = [np.unique(column, return_inverse=True)[1] for column in values.T]
        self.levels = [int(codes.max()) + 1 for codes in self.codes]
        whole = np.arange(len(values) + 1)
        self.k_log_k, self.log_factorial = xlogy(whole, whole), gammaln(whole + 1)

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query. Successive ones with one set share its strata."""
        p_values = []
        for given, group in groupby(queries, key=itemgetter(2)):
            stratum, totals = self._strata(given)
            p_values += [self._p_value(x, y, stratum, totals) for x, y, _ in group]
        return p_values

    def _strata(self, given: tuple[int, ...]) -> tuple[Counts, Counts]:
        """Return the number of each row's stratum, and the rows in each, of which none is empty."""
        stratum, strata = np.zeros_like(self.codes[0]), 1
        for z in given:
            stratum, strata = stratum * self.levels[z] + self.codes[z], strata * self.levels[z]
            if strata > len(stratum):
                seen, stratum = np.unique(stratum, return_inverse=True)
                strata = len(seen)
        totals = np.bincount(stratum)
        if not totals.all():
            stratum, totals = (np.cumsum(totals > 0) - 1)[stratum], totals[totals > 0]
        return stratum, totals

    def _p_value(self, x: int, y: int, stratum: Counts, totals: Counts) -> float:
        # Strata are the last axis, along which NumPy is fast.
        shape = self.levels[x], self.levels[y], len(totals)
        cell = (self.codes[x] * shape[1] + self.codes[y]) * shape[2] + stratum
        table = np.bincount(cell, minlength=math.prod(shape)).reshape(shape)
        by_x, by_y = table.sum(axis=1), table.sum(axis=0)
        varies = (by_x.max(axis=0) < totals) & (by_y.max(axis=0) < totals)
        if not varies.any():
            return 0.0  # The set determines x or y. An impossible test must not remove an edge.
        if not varies.all():  # The other strata say nothing.
            table, by_x, by_y, totals = (
                each.compress(varies, axis=-1) for each in (table, by_x, by_y, totals)
            )
        fixed = self.k_log_k[totals].sum() - self.k_log_k[by_x].sum() - self.k_log_k[by_y].sum()
        statistic = 2 * (self.k_log_k[table].sum() + fixed)
        mean = 2 * (self._expected(by_x, by_y, totals) + fixed)
        return float(chdtrc(max(mean, _LEAST_FREEDOM), max(statistic, 0)))

    def _expected(self, by_x: Counts, by_y: Counts, totals: Counts) -> float:
        """Sum E[k log k] over all cells. Those of small strata are looked up."""
        small, total = totals < _SMALL_STRATUM, 0.0
        if small.any():
            a, b = by_x.compress(small, axis=1), by_y.compress(small, axis=1)
            places = ((totals[small] * _SMALL_STRATUM + a) * _SMALL_STRATUM)[:, None] + b
            total += _small_means().take(places).sum()
        a, b = by_x.compress(~small, axis=1), by_y.compress(~small, axis=1)
        i, j, stratum = np.nonzero(a[:, None] * b)
        n = totals[~small][stratum]
        return float(total + _means(a[i, stratum], b[j, stratum], n, self.log_factorial).sum())


@cache
def _small_means() -> Floats:
    """Return `_means` by n, a and b, for each n of a small stratum."""
    n, a, b = np.indices((_SMALL_STRATUM,) * 3).reshape(3, -1)
    real = (np.minimum(a, b) > 1) & (np.maximum(a, b) <= n)
    means = np.zeros(len(n))
    means[real] = _means(a[real], b[real], n[real], gammaln(np.arange(_SMALL_STRATUM) + 1))
    return means


def _means(a: Counts, b: Counts, n: Counts, log: Floats) -> Floats:
    """Return E[k log k] for counts k that are hypergeometric with margins a and b.

    `log` has the logarithm of each factorial.
    """
    mean = a * b / n
    large = mean >= _SMALL_MEAN
    ratio = ((1 - a / n) * (1 - b / n) * n / (n - 1))[large]  # variance over mean
    skew = ratio * ((1 - 2 * a / n) * (1 - 2 * b / n))[large]
    m = mean[large]
    mean[large] = m * np.log(m) + ratio / 2 + (ratio**2 / 4 - skew / 6) / m

    a, b, n = a[~large], b[~large], n[~large]
    row, cell = np.nonzero((np.minimum(a, b) >= _COUNTS) & (a + b - n <= _COUNTS))
    ways = (log[a] + log[b] + log[n - a] + log[n - b] - log[n])[cell]
    k, rest = _COUNTS[row, 0], (n - a - b)[cell]
    chance = np.exp(ways - log[k] - log[a[cell] - k] - log[b[cell] - k] - log[rest + k])
    mean[~large] = np.bincount(cell, chance * _K_LOG_K[row], len(a))
    return np.asarray(mean)
