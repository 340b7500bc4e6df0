"""RCoT, the randomised conditional correlation test of Strobl, Zhang and Visweswaran.

Random Fourier features stand in for Gaussian kernels. Those of the conditioning set are regressed
out of those of x and y. Under independence, the squared cross-covariance of what is left follows a
weighted sum of chi-squared variables, which is approximated by its first three cumulants. See
"Approximate Kernel-Based Conditional Independence Tests for Fast Non-Parametric Causal Discovery"
(2018).

The columns come as normal scores. That changes no independence, tames outliers, and lets the
kernel width follow from the size of the set rather than from a sample of rows.
"""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.fourier import SCRATCH_BYTES_PER_ROW, Array, Fourier, Regression
from cci_asp.independence.protocol import Query
from cci_asp.processes.children import Idle
from cci_asp.processes.threads import in_threads

Ranks = tuple[int, ...]
"""Variables by their place in `Rcot.order`, ascending."""

_PAIR_FEATURES = 5
"""The features of x, and of y. The null distribution needs the covariance of all their products."""

_MOMENT = np.zeros((_PAIR_FEATURES,) * 2, np.intp)
_MOMENT[np.tril_indices(_PAIR_FEATURES)] = range(comb(_PAIR_FEATURES + 1, 2))
_MOMENT = np.maximum(_MOMENT, _MOMENT.T)
"""Numbers the products of two features of one variable."""

_MOMENT_ROWS = 16
"""One more than there are such products. Matrices of this many rows multiply twice as fast."""

_GROUP = 12
"""This many columns share one regression on a set's basis."""

_CACHE_BYTES = 384 * 2**20
"""Beyond this, the oldest regressions are dropped."""

_THREADED_ROWS, _SCRATCH_BYTES = 2000, 2**30
"""With fewer rows, threads mostly wait for the interpreter. Memory bounds their number."""

_DECIMALS = 9
"""Rounding drops the last digits of a sum, which depend on the order of the columns."""

_DETERMINED = 1e-9
"""Residuals with a smaller sum of squares per row are rounding error."""


class _End(NamedTuple):
    """One variable of a test, given the set."""

    residuals: Array
    moments: Array
    determined: bool


class Rcot:
    """Finds nonlinear dependence. Equal seeds give equal p-values, in any order of columns."""

    def __init__(self, scores: Floats, names: Sequence[str], seed: int) -> None:
        self.scores, self.names, self.seed = scores, names, seed
        # Random frequencies are dealt to a set's members in an order that the data fix.
        strength = np.round((correlation_of(scores) ** 2).sum(axis=0), _DECIMALS).tolist()
        self.order = sorted(range(len(names)), key=lambda i: (strength[i], names[i]))
        self._ranks = {variable: rank for rank, variable in enumerate(self.order)}
        self._own: dict[int, Array] = {}
        self._regressions: dict[tuple[Ranks, int], Regression] = {}
        self._cached_bytes, self._lock = 0, threading.Lock()
        self._idle = Idle[Fourier]()

    def __reduce__(self) -> tuple[type[Rcot], tuple[object, ...]]:
        return Rcot, (self.scores, self.names, self.seed)

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        rank, rows = self._ranks.__getitem__, len(self.scores)
        ranked = [[tuple(sorted(map(rank, part))) for part in (s, (x, y))] for x, y, s in queries]
        asked = defaultdict[Ranks, list[Ranks]](list)
        for given, ends in ranked:
            asked[given].append(ends)
        most = _SCRATCH_BYTES // (SCRATCH_BYTES_PER_ROW * rows) if rows >= _THREADED_ROWS else 1
        answers = in_threads(lambda given: self._answer(given, asked[given]), list(asked), most)
        by_set = dict(zip(asked, map(iter, answers), strict=True))
        return [next(by_set[given]) for given, _ in ranked]

    def _answer(self, given: Ranks, pairs: Sequence[Ranks]) -> list[float]:
        """Return the p-values of pairs that share a set."""
        fourier = next(self._idle.taken(), None) or Fourier(len(self.scores), self.seed)
        known: dict[int, _End] = {}

        def end(variable: int) -> _End:
            if variable not in known:
                space = fourier.space(f"moments {len(known)}", _MOMENT_ROWS, np.float32)
                known[variable] = _end(self._residuals(fourier, given, variable), space)
            return known[variable]

        p_values = []
        for x, y in pairs:
            if len(known) > _GROUP:
                known.clear()
            p_values.append(_p_value(end(x), end(y)))
        self._idle.put(fourier)
        return p_values

    def _residuals(self, fourier: Fourier, given: Ranks, variable: int) -> Regression:
        """Return what the set leaves of a variable's features.

        The set's basis is costly and large. So a group of columns is regressed on it
        at once, and only the residuals are kept for later queries.
        """
        group = variable // _GROUP
        members = range(len(self.order))[group * _GROUP :][:_GROUP]
        others = [member for member in members if member not in given]
        if (regression := self._regressions.get((given, group))) is None:
            targets = [self._own_features(fourier, each) for each in others]
            columns = self.scores.T[[self.order[member] for member in given]]
            self._keep((given, group), regression := fourier.regress(targets, columns))
        start = others.index(variable) * _PAIR_FEATURES
        return regression._replace(residuals=regression.residuals[start : start + _PAIR_FEATURES])

    def _keep(self, key: tuple[Ranks, int], regression: Regression) -> None:
        with self._lock:
            while self._cached_bytes > _CACHE_BYTES:
                oldest = self._regressions.pop(next(iter(self._regressions)))
                self._cached_bytes -= sum(each.nbytes for each in oldest)
            if self._regressions.setdefault(key, regression) is regression:
                self._cached_bytes += sum(each.nbytes for each in regression)

    def _own_features(self, fourier: Fourier, variable: int) -> Array:
        if variable not in self._own:
            column = self.scores[:, self.order[variable]]
            self._own[variable] = fourier.of_column(column, _PAIR_FEATURES)
        return self._own[variable]


def _end(left: Regression, moments: Array) -> _End:
    """Fill `moments` with the weighted products of each two residuals."""
    weighted = left.residuals * left.weights
    for i, residual in enumerate(left.residuals):
        np.multiply(weighted[: i + 1], residual, out=moments[_MOMENT[i, 0] :][: i + 1])
    moments[_MOMENT.max() + 1 :] = 0
    determined = np.vdot(left.residuals, left.residuals) < _DETERMINED * len(left.weights)
    return _End(left.residuals, moments, bool(determined))


def _p_value(x: _End, y: _End) -> float:
    if x.determined or y.determined:
        return 0.0  # An impossible test must not remove an edge.
    rows = x.residuals.shape[1]
    statistic = float(np.sum((x.residuals @ y.residuals.T) ** 2)) / rows
    # The covariance of x[i] y[j] with x[k] y[l] is the mean of x[i] x[k] times y[j] y[l].
    means = (x.moments @ y.moments.T).astype(np.float64) / rows
    covariance = means[_MOMENT[:, None, :, None], _MOMENT[:, None]].reshape(_MOMENT.size, -1)
    square = covariance @ covariance
    first, second, third = covariance.trace(), square.trace(), np.vdot(square, covariance)
    freedom = second**3 / third**2
    return float(chdtrc(freedom, max(0, freedom + (statistic - first) * second / third)))
