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

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, chdtri

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import COLLINEAR, correlation_of
from cci_asp.independence.mixed import whitening
from cci_asp.independence.protocol import Query

Array = NDArray[Any]
"""Features, one a row, in single or double precision."""

Ranks = tuple[int, ...]
"""Variables by their place in `Rcot.order`, ascending."""

Regression = tuple[Array, Array]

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

_BLOCK = 512
"""The features of so many rows stay in the processor's cache."""

_FEWEST_IN_SINGLE, _MOST_GAIN_IN_SINGLE = 4, 1e9
"""The features of a smaller set are too nearly collinear for single precision, and so are any whose
whitening multiplies the variance of a rounding error by more than this."""

_LEAST_IN_SINGLE = 1e-3
"""A residual with less variance than this is worked out again, in double precision."""

_DETERMINED = 1e-9
"""Residuals with a smaller sum of squares per row are rounding error."""


class Rcot:
    """Finds nonlinear dependence. Equal seeds give equal p-values, in any order of columns."""

    def __init__(self, scores: Floats, names: Sequence[str], seed: int) -> None:
        self.scores, self.seed = scores, seed
        # Random frequencies are dealt to a set's members in an order that the data fix.
        strength = np.round((correlation_of(scores) ** 2).sum(axis=0), _DECIMALS).tolist()
        self.order = sorted(range(len(names)), key=lambda i: (strength[i], names[i]))
        self._ranks = {variable: rank for rank, variable in enumerate(self.order)}
        self._own: dict[int, Floats] = {}
        self._regressions: dict[tuple[Ranks, int], Regression] = {}
        self._cached_bytes = 0
        self._spaces: dict[tuple[str, type], Array] = {}

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_own": {}, "_regressions": {}, "_cached_bytes": 0, "_spaces": {}}

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        rank = self._ranks.__getitem__
        ranked = [(tuple(sorted(map(rank, given))), rank(x), rank(y)) for x, y, given in queries]
        p_values = [0.0] * len(queries)
        for position in sorted(range(len(queries)), key=ranked.__getitem__):
            given, *pair = ranked[position]
            (x, weights), (y, _) = (self._residuals(each, given) for each in sorted(pair))
            products = self._space("products", _PAIR_FEATURES**2, np.float32)
            p_values[position] = _p_value(x, y, weights, products)
        return p_values

    def _residuals(self, variable: int, given: Ranks) -> tuple[Array, Array]:
        """Return what the set leaves of a variable's features, and a weight for each row.

        The set's basis is costly and large. So a group of columns is regressed on it
        at once, and only the residuals are kept for later queries.
        """
        group = variable // _GROUP
        members = range(len(self.order))[group * _GROUP :][:_GROUP]
        others = [member for member in members if member not in given]
        if (given, group) not in self._regressions:
            while self._cached_bytes > _CACHE_BYTES:
                oldest = self._regressions.pop(next(iter(self._regressions)))
                self._cached_bytes -= sum(each.nbytes for each in oldest)
            self._regressions[given, group] = regression = self._regress(others, given)
            self._cached_bytes += sum(each.nbytes for each in regression)
        residuals, weights = self._regressions[given, group]
        return residuals[others.index(variable) * _PAIR_FEATURES :][:_PAIR_FEATURES], weights

    def _regress(self, variables: Sequence[int], given: Ranks) -> Regression:
        rows = len(self.scores)
        count = min(_FEATURES_PER_MEMBER * len(given), _SET_FEATURES, rows // _ROWS_PER_FEATURE)
        features = self._space("features", count + len(given), np.float32)
        if left := self._in_single(variables, given, features):
            return left
        exact = self._space("features", len(features), np.float64)
        for number, block in enumerate(self._blocks(given, features)):
            exact[:, number * _BLOCK :][:, :_BLOCK] = block
        exact -= exact.mean(axis=1, keepdims=True)
        return self._left_by(variables, exact, _whitener(exact @ exact.T / rows))

    def _in_single(
        self, variables: Sequence[int], given: Ranks, features: Array
    ) -> Regression | None:
        """Find the basis in double precision, and apply it in single, at twice the speed.

        Return None where that would cost a p-value more than about its fourth digit.
        """
        if len(given) < _FEWEST_IN_SINGLE:
            return None
        rows = len(self.scores)
        covariance, means = np.zeros((len(features),) * 2), np.zeros(len(features))
        for block in self._blocks(given, features):
            covariance += block @ block.T
            means += block @ np.full(block.shape[1], 1 / rows)
        whitener = _whitener(covariance / rows - np.outer(means, means))
        if np.vdot(whitener, whitener) > _MOST_GAIN_IN_SINGLE:
            return None
        features -= means.astype(np.float32)[:, None]
        residuals, weights = self._left_by(variables, features, whitener)
        least = np.einsum("ij,ij->i", residuals, residuals).min() / rows
        return (residuals, weights) if least > _LEAST_IN_SINGLE else None

    def _left_by(self, variables: Sequence[int], features: Array, whitener: Array) -> Regression:
        kind, rows = features.dtype.type, len(self.scores)
        basis = self._space("basis", len(whitener), kind)
        np.matmul((whitener / np.sqrt(rows)).astype(kind), features, out=basis)
        # Regression shrinks a row's residuals by its leverage, and their products twice over.
        shares = np.maximum(1 - np.einsum("ij,ij->j", basis, basis), _LEAST_RESIDUAL_SHARE)
        own = self._space("own", len(variables) * _PAIR_FEATURES, kind)
        np.concatenate([self._own_features(each) for each in variables], out=own)
        fitted = np.matmul(own @ basis.T, basis, out=self._space("fitted", len(own), kind))
        residuals = np.subtract(own, fitted, out=np.empty(own.shape, np.float32))
        return residuals, (1 / np.sqrt(shares)).astype(np.float32)

    def _own_features(self, variable: int) -> Floats:
        if variable not in self._own:
            waves = np.empty((_PAIR_FEATURES + 1, len(self.scores)), np.float32)
            features = np.hstack([block[:-1].copy() for block in self._blocks((variable,), waves)])
            features -= features.mean(axis=1, keepdims=True)
            spread = np.maximum(features.std(axis=1, keepdims=True), _LEAST_SPREAD)
            self._own[variable] = features / spread
        return self._own[variable]

    def _blocks(self, variables: Ranks, out: Array) -> Iterator[Floats]:
        """Fill `out` with waves, and last the columns themselves. Lend each block, in double."""
        if not variables:
            return
        count = len(out) - len(variables)
        rng = np.random.default_rng([self.seed, len(variables), count])
        width = np.sqrt(2 * chdtri(len(variables), 0.5))  # the median distance between rows
        frequencies = rng.normal(size=(count, len(variables))) / width
        affine = np.hstack([frequencies, rng.uniform(0, 2 * np.pi, (count, 1))])
        columns = self.scores[:, [self.order[variable] for variable in variables]].T
        out[count:] = columns
        points = np.vstack([columns, np.ones(len(self.scores))])
        space = np.empty((len(out), _BLOCK))
        for start in range(0, len(self.scores), _BLOCK):
            span = slice(start, start + _BLOCK)
            block, waves = space[:, : points[:, span].shape[1]], out[:count, span]
            waves[:] = np.matmul(affine, points[:, span], out=block[:count])
            block[:count] = np.cos(waves, out=waves)  # Far faster in single precision.
            block[count:] = columns[:, span]
            yield block

    def _space(self, use: str, count: int, kind: type) -> Array:
        """Lend so many rows of scratch. Fresh memory would cost as much as the arithmetic."""
        if len(self._spaces.get((use, kind), ())) < max(count, 1):
            self._spaces[use, kind] = np.empty((max(count, 1), len(self.scores)), kind)
        return self._spaces[use, kind][:count]


def _whitener(covariance: Floats) -> Floats:
    """Return `whitening`'s directions as rows, or others with the same span that cost less."""
    with suppress(np.linalg.LinAlgError):
        inverse = np.linalg.inv(np.linalg.cholesky(covariance))
        if np.vdot(inverse, inverse) < 1 / COLLINEAR:
            return np.asarray(inverse)
    return whitening(covariance).T


def _p_value(x: Array, y: Array, weights: Array, products: Array) -> float:
    rows = x.shape[1]
    if min(np.vdot(x, x), np.vdot(y, y)) < _DETERMINED * rows:
        return 0.0  # The set determines x or y. An impossible test must not remove an edge.
    statistic = float(np.sum((x @ y.T) ** 2)) / rows
    np.multiply((x * weights)[:, None], y[None], out=products.reshape(len(x), len(y), rows))
    covariance = (products @ products.T).astype(np.float64) / rows
    square = covariance @ covariance
    first, second, third = covariance.trace(), square.trace(), np.vdot(square, covariance)
    freedom = second**3 / third**2
    return float(chdtrc(freedom, max(0, freedom + (statistic - first) * second / third)))
