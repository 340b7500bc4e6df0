"""A test under the Gaussian copula: each column is a rising function of a normal variable.

Without ties, normal scores recover those variables and Fisher's z applies. Ties lose information:
conditioning on a five-point item removes only part of what lies behind it, so Fisher's z on scores
rejects true independences. `OrdinalCopula` estimates the hidden correlations instead, and judges
their partial covariance against a standard error that allows for the loss.

The estimate rests on Mehler's formula. If f and g have the coefficients a and b in the normalised
Hermite polynomials, then cov(f(X), g(Y)) is the sum of a[k] b[k] r**k for normal X and Y with
correlation r. Here f and g are the step functions that give the scores, and r is solved for.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.fisher_z import SINGULAR, FisherZ
from cci_asp.independence.protocol import Query

_TERMS = 48
"""Mehler's series is cut after this many terms."""

_POWERS = np.arange(_TERMS)

_MAX_LEVELS = 200
"""Finer steps add work but next to no information. The codes must also fit in a byte."""

_MAX_CORRELATION = 0.995
"""Bounds the estimates, since the series converges ever more slowly towards 1."""

_HALVINGS = 30
"""Bisection then fixes a correlation to about nine decimals."""

_BATCH_PAIRS = 4096
"""Pairs are solved this many at a time, to bound memory."""

_CACHED_VALUES = 2**24
"""Influences are kept up to this many numbers, 128 MiB."""

_NEARLY_UNTIED = 0.995
"""Ties that leave each column this share of its variance are ignored."""

_LEAST_SLOPE = 1e-6
"""Avoids a division by zero where the scores barely respond to the hidden correlation."""


def normal_scores(values: Floats) -> Floats:
    """Replace each value by the mean of a standard normal variable over its share of the ranks."""
    scores = np.empty(values.shape, order="F")
    for i, column in enumerate(values.T):
        _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        scores[:, i] = _steps(counts)[1][codes]
    return scores


def rank_test(scores: Floats, correlation: Floats) -> FisherZ | OrdinalCopula:
    """Return Fisher's z on normal scores, unless ties cost a column over 0.5% of its variance."""
    untied = np.mean(_steps(np.ones(len(scores), np.intp))[1] ** 2)
    plain = FisherZ(correlation, len(scores))
    if np.einsum("ij,ij->j", scores, scores).min() / len(scores) > _NEARLY_UNTIED * untied:
        return plain
    return OrdinalCopula(scores, plain)


@dataclass(frozen=True, eq=False)
class _Margin:
    """One column as a step function of a standard normal variable."""

    codes: NDArray[np.uint8]
    scores: Floats
    coefficients: Floats
    sums: Floats
    """For each level, the Hermite polynomials summed over the steps below it, by step height."""

    @classmethod
    def of(cls, column: Floats) -> _Margin:
        _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        if len(counts) > _MAX_LEVELS:
            bins = (np.cumsum(counts) - counts) * _MAX_LEVELS // len(column)
            _, codes, counts = np.unique(bins[codes], return_inverse=True, return_counts=True)
        cuts, scores = _steps(counts)
        hermite = np.ones((_TERMS, len(cuts)))
        hermite[1] = cuts
        for k in range(2, _TERMS):
            hermite[k] = (cuts * hermite[k - 1] - (k - 1) ** 0.5 * hermite[k - 2]) / k**0.5
        weighted = hermite * np.diff(scores)
        coefficients = np.zeros(_TERMS)
        coefficients[1:] = weighted[:-1] @ _density(cuts) / np.sqrt(_POWERS[1:])
        sums = np.vstack([np.zeros(_TERMS), np.cumsum(weighted.T, axis=0)])
        return cls(codes.astype(np.uint8), scores, coefficients, sums)


class OrdinalCopula:
    """A Wald test on the correlations of the normal variables behind columns with ties."""

    def __init__(self, scores: Floats, plain: FisherZ) -> None:
        self.rows, self.plain = len(scores), plain
        self.margins = [_Margin.of(column) for column in scores.T]
        self.correlation = _hidden_correlation(self.margins)
        self._influences: dict[tuple[int, int], Floats] = {}

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        # Ties do no harm where nothing is conditioned on.
        marginal = iter(self.plain.p_values([query for query in queries if not query[2]]))
        return [self._p_value(*query) if query[2] else next(marginal) for query in queries]

    def _p_value(self, x: int, y: int, given: tuple[int, ...]) -> float:
        variables = [x, y, *given]
        matrix = self.correlation.take(variables, 0).take(variables, 1)
        weights = np.eye(len(variables), 2)
        try:
            weights[2:] = -np.linalg.solve(matrix[2:, 2:], matrix[2:, :2])
        except np.linalg.LinAlgError:
            return 0.0
        (left_x, covariance), (_, left_y) = (weights.T @ matrix @ weights).tolist()
        if min(left_x, left_y) <= SINGULAR or len(given) > self.plain.max_given:
            return 0.0  # An impossible test must not remove an edge.
        pairs = list(combinations(enumerate(zip(variables, weights.tolist(), strict=True)), 2))
        gradient = np.array([u[0] * v[1] + u[1] * v[0] for (_, (_, u)), (_, (_, v)) in pairs])
        influence = gradient @ np.array(
            [self._influence(a, b) for (_, (a, _)), (_, (b, _)) in pairs]
        )
        # The hidden variables themselves would give the second variance. Ties cannot do better.
        variance = max(influence @ influence / self.rows, left_x * left_y)
        return math.erfc(abs(covariance) * math.sqrt((self.rows - len(given) - 3) / variance / 2))

    def _influence(self, i: int, j: int) -> Floats:
        """Return each row's effect on a hidden correlation, also through the estimated cuts."""
        key = (i, j) if i < j else (j, i)
        if key not in self._influences:
            if len(self._influences) * self.rows > _CACHED_VALUES:
                self._influences.clear()
            a, b = self.margins[key[0]], self.margins[key[1]]
            powers = self.correlation[key] ** _POWERS
            slope = (a.coefficients * b.coefficients * _POWERS)[1:] @ powers[:-1]
            effect = a.scores[a.codes] * b.scores[b.codes]
            effect -= (a.sums @ (b.coefficients * powers))[a.codes]
            effect -= (b.sums @ (a.coefficients * powers))[b.codes]
            self._influences[key] = (effect - effect.mean()) / max(slope, _LEAST_SLOPE)
        return self._influences[key]


def _hidden_correlation(margins: Sequence[_Margin]) -> Floats:
    """Solve Mehler's formula for all pairs at once, by bisection."""
    scores = np.column_stack([margin.scores[margin.codes] for margin in margins])
    spread = scores.std(axis=0)
    i, j = np.triu_indices(len(margins), 1)
    target = (correlation_of(scores) * np.outer(spread, spread))[i, j]
    coefficients = np.array([margin.coefficients for margin in margins]).T
    estimate = np.zeros(len(i))
    for start in range(0, len(i), _BATCH_PAIRS):
        batch = slice(start, start + _BATCH_PAIRS)
        series = coefficients[:, i[batch]] * coefficients[:, j[batch]]
        for halving in range(1, _HALVINGS + 1):
            implied = np.einsum("kp,pk->p", series, np.vander(estimate[batch], _TERMS, True))
            estimate[batch] += np.sign(target[batch] - implied) * _MAX_CORRELATION / 2**halving
    correlation = np.eye(len(margins))
    correlation[i, j] = correlation[j, i] = estimate
    return correlation


def _steps(counts: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Return the normal quantiles between levels, and the normal mean within each level."""
    shares = counts / counts.sum()
    cuts = ndtri(np.cumsum(counts[:-1]) / counts.sum())
    return cuts, -np.diff(_density(cuts), prepend=0, append=0) / shares


def _density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
