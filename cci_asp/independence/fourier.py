"""Random Fourier features of a set of columns, and regression on them, for `rcot`.

Features lie in rows, with a column for each row of data.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dtrtri
from scipy.special import chdtri

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import COLLINEAR
from cci_asp.independence.mixed import whitening

Array = NDArray[Any]
"""In single or double precision."""

SCRATCH_BYTES_PER_ROW = 5000
"""About the most that a `Fourier` holds."""

_FEATURES_PER_MEMBER, _SET_FEATURES = 25, 100
"""A set gets this many features for each member, up to a limit that bounds the cost."""

_ROWS_PER_FEATURE = 4
"""A small sample gets fewer features, so that the regression leaves residuals to test."""

_LEAST_RESIDUAL_SHARE = 1e-3
"""Bounds the weight of a row whose leverage is nearly 1."""

_LEAST_SPREAD = 1e-6
"""Avoids a division by zero for a constant feature."""

_FEWEST_IN_SINGLE, _MOST_GAIN_IN_SINGLE = 4, 1e9
"""The features of a smaller set are too nearly collinear for single precision, and so are any whose
whitening multiplies the variance of a rounding error by more than this."""

_LEAST_IN_SINGLE = 1e-3
"""A residual with less variance than this is worked out again, in double precision."""

_BAND = 36
"""A triangular matrix is applied so many rows at a time, which skips most of its zeros."""


class Regression(NamedTuple):
    """What a set leaves of some features, and a weight for each row of data."""

    residuals: Array
    weights: Array


class Fourier:
    """Draws features from a seed. It works in scratch memory, so each thread needs its own."""

    def __init__(self, rows: int, seed: int) -> None:
        self._rows, self._seed = rows, seed
        self._spaces: dict[tuple[str, type], Array] = {}

    def of_column(self, column: Floats, count: int) -> Array:
        """Return so many features, each with mean 0 and variance 1."""
        features = _centred(self._features(column[None], count, np.float64)[:count])
        features /= np.maximum(features.std(axis=1, keepdims=True), _LEAST_SPREAD)
        return features.astype(np.float32)

    def regress(self, targets: list[Array], columns: Floats) -> Regression:
        """Regress centred features on those of a set, whose columns come as rows."""
        size, rows = columns.shape
        count = min(_FEATURES_PER_MEMBER * size, _SET_FEATURES, rows // _ROWS_PER_FEATURE)
        single = size >= _FEWEST_IN_SINGLE
        features = _centred(self._features(columns, count, np.float32 if single else np.float64))
        exact = self.space("features", len(features), np.float64)
        if single:
            exact[:] = features
        whitener = _whitener(exact)
        # The whitener is found in double precision. The rest is done in single, at twice the
        # speed, unless that would cost a p-value more than about its fourth digit.
        if single and np.vdot(whitener, whitener) < _MOST_GAIN_IN_SINGLE:
            basis = self._basis(features, whitener)
        else:
            basis = self.space("basis", len(whitener), np.float32)
            basis[:] = self._basis(exact, whitener)
        left = self._left_by(targets, basis)
        if np.einsum("ij,ij->i", left.residuals, left.residuals).min() > _LEAST_IN_SINGLE * rows:
            return left
        return self._left_by(targets, self._basis(exact, whitener))

    def space(self, use: str, count: int, kind: type) -> Array:
        """Lend so many rows of scratch. Fresh memory would cost as much as the arithmetic."""
        if len(self._spaces.get((use, kind), ())) < max(count, 1):
            self._spaces[use, kind] = np.empty((max(count, 1), self._rows), kind)
        return self._spaces[use, kind][:count]

    def _basis(self, features: Array, whitener: Floats) -> Array:
        kind = features.dtype.type
        basis = self.space("basis", len(whitener), kind)
        scaled = (whitener / np.sqrt(self._rows)).astype(kind)
        for start in range(0, len(basis), _BAND):
            band = scaled[start : start + _BAND]
            width = np.flatnonzero(band.any(axis=0))[-1] + 1
            np.matmul(band[:, :width], features[:width], out=basis[start : start + _BAND])
        return basis

    def _left_by(self, targets: list[Array], basis: Array) -> Regression:
        # Regression shrinks a row's residuals by its leverage, and their products twice over.
        shares = np.maximum(1 - np.einsum("ij,ij->j", basis, basis), _LEAST_RESIDUAL_SHARE)
        space = self.space("own", sum(map(len, targets)), basis.dtype.type)
        own = np.concatenate(targets, out=space)
        fitted = (own @ basis.T) @ basis
        residuals = np.subtract(own, fitted, out=fitted).astype(np.float32, copy=False)
        return Regression(residuals, (1 / np.sqrt(shares)).astype(np.float32))

    def _features(self, columns: Floats, count: int, kind: type) -> Array:
        """Return so many waves, and last the columns themselves, in scratch."""
        size = len(columns)
        features = self.space("features", count + size, kind)
        if size:
            rng = np.random.default_rng([self._seed, size, count])
            width = np.sqrt(2 * chdtri(size, 0.5))  # the median distance between rows
            frequencies = rng.normal(size=(count, size)) / width
            phases = rng.uniform(0, 2 * np.pi, (count, 1))
            affine: Array = np.hstack([frequencies, phases], dtype=kind)
            points: Array = np.vstack([columns, np.ones(self._rows)], dtype=kind)
            waves = np.matmul(affine, points, out=features[:count])
            np.cos(waves, out=waves, dtype=np.float32)  # Far faster in single precision.
            features[count:] = columns
        return features


def _centred(features: Array) -> Array:
    rows = features.shape[1]
    features -= (features @ np.ones(rows, features.dtype) / rows)[:, None]
    return features


def _whitener(features: Floats) -> Floats:
    """Return `whitening`'s directions as rows, or a triangle with the same span that costs less."""
    covariance = features @ features.T / features.shape[1]
    if len(covariance):
        with suppress(np.linalg.LinAlgError):
            inverse, _ = dtrtri(np.linalg.cholesky(covariance), lower=True)
            if np.vdot(inverse, inverse) < 1 / COLLINEAR:
                return np.ascontiguousarray(inverse)
    return whitening(covariance).T
