"""The G-squared test for categories, with degrees of freedom that hold in sparse tables.

The usual count of degrees of freedom is the statistic's mean only if every cell is well filled,
which ends after one or two conditioning variables. This test uses the mean itself: that of the
statistic over all tables with the observed margins in each stratum.
"""

from __future__ import annotations

from collections.abc import Sequence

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


class GSquared:
    """Treats every distinct value of a column as a category."""

    def __init__(self, values: Floats) -> None:
        self.codes = [np.unique(column, return_inverse=True)[1] for column in values.T]
        self.levels = [int(codes.max()) + 1 for codes in self.codes]
        whole = np.arange(len(values) + 1)
        self.k_log_k, self.log_factorial = xlogy(whole, whole), gammaln(whole + 1)

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        return [self._p_value(self._tabulate(*query)) for query in queries]

    def _tabulate(self, x: int, y: int, given: tuple[int, ...]) -> Counts:
        """Count the rows by stratum, x and y, leaving out strata that say nothing."""
        stratum, strata = np.zeros_like(self.codes[x]), 1
        for z in given:
            stratum, strata = stratum * self.levels[z] + self.codes[z], strata * self.levels[z]
            if strata > len(stratum):
                seen, stratum = np.unique(stratum, return_inverse=True)
                strata = len(seen)
        shape = strata, self.levels[x], self.levels[y]
        cell = (stratum * shape[1] + self.codes[x]) * shape[2] + self.codes[y]
        table = np.bincount(cell, minlength=strata * shape[1] * shape[2]).reshape(shape)
        varies = (table.any(axis=2).sum(axis=1) > 1) & (table.any(axis=1).sum(axis=1) > 1)
        return np.asarray(table[varies])

    def _p_value(self, table: Counts) -> float:
        by_x, by_y, totals = table.sum(axis=2), table.sum(axis=1), table.sum(axis=(1, 2))
        fixed = self.k_log_k[totals].sum() - self.k_log_k[by_x].sum() - self.k_log_k[by_y].sum()
        stratum, i, j = np.nonzero(by_x[:, :, None] * by_y[:, None, :])
        expected = self._mean_k_log_k(by_x[stratum, i], by_y[stratum, j], totals[stratum])
        statistic, mean = 2 * (self.k_log_k[table].sum() + fixed), 2 * (expected + fixed)
        if not len(table):
            return 0.0  # The set determines x or y. An impossible test must not remove an edge.
        return float(chdtrc(max(mean, _LEAST_FREEDOM), max(statistic, 0)))

    def _mean_k_log_k(self, a: Counts, b: Counts, n: Counts) -> float:
        """Sum E[k log k] over cells whose count k is hypergeometric with margins a and b."""
        mean = a * b / n
        large = mean >= _SMALL_MEAN
        ratio = ((1 - a / n) * (1 - b / n) * n / (n - 1))[large]  # variance over mean
        skew = ratio * ((1 - 2 * a / n) * (1 - 2 * b / n))[large]
        m = mean[large]
        total = np.sum(m * np.log(m) + ratio / 2 + (ratio**2 / 4 - skew / 6) / m)

        a, b, n, log = a[~large], b[~large], n[~large], self.log_factorial
        row, cell = np.nonzero((np.minimum(a, b) >= _COUNTS) & (a + b - n <= _COUNTS))
        k, a, b, n = _COUNTS[row, 0], a[cell], b[cell], n[cell]
        ways = log[a] + log[b] + log[n - a] + log[n - b] - log[n]
        chance = np.exp(ways - log[k] - log[a - k] - log[b - k] - log[n - a - b + k])
        return float(total + chance @ self.k_log_k[k])
