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

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, chdtri

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.mixed import whitening
from cci_asp.independence.protocol import Query

Singles = NDArray[np.float32]

_PAIR_FEATURES = 5
"""The features of x, and of y. The null distribution needs the covariance of all their products."""

_FEATURES_PER_MEMBER, _SET_FEATURES = 25, 100
"""A set gets this many features for each member, up to a limit that bounds the cost."""

_ROWS_PER_FEATURE = 4
"""A small sample gets fewer features, so that the regression leaves residuals to test."""

_GROUP = 12
"""This many columns share one regression on a set's basis."""

_CACHE_BYTES = 384 * 2**20
"""Beyond this, the oldest regressions are dropped."""

_DECIMALS = 9
"""Rounding drops the last digits of a sum, which depend on the order of the columns."""

_LEAST_RESIDUAL_SHARE = 1e-3
"""Bounds the weight of a row whose leverage is nearly 1."""

_LEAST_SPREAD = 1e-6
"""Avoids a division by zero for a constant feature."""

_DETERMINED = 1e-9
"""Residuals with a smaller sum of squares per row are rounding error."""


class Rcot:
    """Finds nonlinear dependence. Equal seeds give equal p-values, in any order of columns."""

    def __init__(self, scores: Floats, names: Sequence[str], seed: int) -> None:
        self.scores, self.seed = scores, seed
        # Random frequencies are dealt to a set's members in an order that the data fix.
        strength = np.round((correlation_of(scores) ** 2).sum(axis=0), _DECIMALS).tolist()
        self.order = list(zip(strength, names, strict=True))
        self._own: dict[int, Floats] = {}
        self._regressions: dict[tuple[frozenset[int], int], tuple[Singles, Singles]] = {}

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_own": {}, "_regressions": {}}

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        p_values = [0.0] * len(queries)
        for position in sorted(range(len(queries)), key=lambda i: sorted(queries[i][2])):
            *pair, given = queries[position]
            (x, weights), (y, _) = (
                self._residuals(variable, frozenset(given))
                for variable in sorted(pair, key=self.order.__getitem__)
            )
            p_values[position] = _p_value(x, y, weights)
        return p_values

    def _residuals(self, variable: int, given: frozenset[int]) -> tuple[Singles, Singles]:
        """Return what the set leaves of a variable's features, and a weight for each row.

        The set's basis is costly and large. So a group of columns is regressed on it
        at once, and only the residuals are kept for later queries.
        """
        group, place = divmod(variable, _GROUP)
        if (given, group) not in self._regressions:
            members = range(group * _GROUP, min((group + 1) * _GROUP, len(self.order)))
            own = np.vstack([self._own_features(member) for member in members])
            basis = self._basis(sorted(given, key=self.order.__getitem__))
            # Regression shrinks a row's residuals by its leverage, and their products twice over.
            weights = 1 / np.sqrt(
                np.maximum(1 - np.einsum("ij,ij->j", basis, basis), _LEAST_RESIDUAL_SHARE)
            )
            own -= own @ basis.T @ basis
            while len(self._regressions) * own.size * 4 > _CACHE_BYTES:
                del self._regressions[next(iter(self._regressions))]
            self._regressions[given, group] = own.astype(np.float32), weights.astype(np.float32)
        residuals, row_weights = self._regressions[given, group]
        return residuals[place * _PAIR_FEATURES :][:_PAIR_FEATURES], row_weights

    def _own_features(self, variable: int) -> Floats:
        if variable not in self._own:
            features = self._features([variable], _PAIR_FEATURES)
            self._own[variable] = features / np.maximum(
                features.std(axis=1, keepdims=True), _LEAST_SPREAD
            )
        return self._own[variable]

    def _basis(self, given: list[int]) -> Floats:
        """Return orthonormal rows that span the features of a set."""
        rows = len(self.scores)
        if not given:
            return np.zeros((0, rows))
        count = min(_FEATURES_PER_MEMBER * len(given), _SET_FEATURES, rows // _ROWS_PER_FEATURE)
        features = np.vstack([self._features(given, count), self.scores[:, given].T])
        basis = whitening(features @ features.T / rows).T / np.sqrt(rows) @ features
        return np.asarray(basis)

    def _features(self, variables: list[int], count: int) -> Floats:
        rng = np.random.default_rng([self.seed, len(variables), count])
        width = np.sqrt(2 * chdtri(len(variables), 0.5))  # the median distance between rows
        frequencies = rng.normal(size=(count, len(variables))) / width
        angles = frequencies @ self.scores[:, variables].T + rng.uniform(0, 2 * np.pi, (count, 1))
        features: Floats = np.cos(angles, dtype=np.float32).astype(np.float64)  # far faster
        features -= features.mean(axis=1, keepdims=True)
        return features


def _p_value(x: Singles, y: Singles, weights: Singles) -> float:
    rows = x.shape[1]
    if min(np.vdot(x, x), np.vdot(y, y)) < _DETERMINED * rows:
        return 0.0  # The set determines x or y. An impossible test must not remove an edge.
    statistic = float(np.sum((x @ y.T) ** 2)) / rows
    products = ((x * weights)[:, None] * y[None]).reshape(-1, rows)
    covariance = (products @ products.T).astype(np.float64) / rows
    square = covariance @ covariance
    first, second, third = covariance.trace(), square.trace(), np.vdot(square, covariance)
    freedom = second**3 / third**2
    return float(chdtrc(freedom, max(0, freedom + (statistic - first) * second / third)))
