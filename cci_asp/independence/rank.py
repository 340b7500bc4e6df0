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
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc, ndtri

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.fisher_z import SINGULAR, FisherZ, Indices, answer_by_size
from cci_asp.independence.linear import LinearView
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

_MOST_TABULATED_PAIRS = 2048
"""The covariance of the influences is tabulated up to this many pairs: 64 columns, 32 MiB."""

_CHUNK_ENTRIES = 2**18
"""Tests run together until their blocks of that table have this many entries."""

_NEARLY_UNTIED = 0.995
"""Ties that leave each column this share of its variance are ignored."""

_LEAST_SLOPE = 1e-6
"""Avoids a division by zero where the scores barely respond to the hidden correlation."""


def normal_scores(values: Floats) -> Floats:
    """Replace each value by the mean of a standard normal variable over its share of the ranks."""
    scores = np.empty(values.shape, order="F")
    for i, column in enumerate(values.T):
        order = column.argsort()
        ordered = column[order]
        rises = ordered[1:] > ordered[:-1]
        if rises.all():
            scores[order, i] = _untied_scores(len(column))
        else:
            counts = np.diff(np.flatnonzero(rises), prepend=-1, append=len(column) - 1)
            scores[order, i] = _steps(counts)[1].repeat(counts)
    return scores


@lru_cache(maxsize=2)
def _untied_scores(rows: int) -> Floats:
    return _steps(np.ones(rows, np.intp))[1]


def untied(scores: Floats) -> bool:
    """Whether ties cost no column of normal scores over 0.5% of its variance."""
    whole = kept_variance(np.ones(len(scores), np.intp))
    return bool(np.einsum("ij,ij->j", scores, scores).min() / len(scores) > _NEARLY_UNTIED * whole)


def kept_variance(counts: NDArray[np.intp]) -> float:
    """Return the share of a normal variable's variance that survives a cut into such groups."""
    return float(_steps(counts)[1] ** 2 @ counts / counts.sum())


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

    def __init__(self, scores: Floats, correlation: Floats, sample: Floats | None = None) -> None:
        self.rows, self.plain = len(scores), FisherZ(correlation, len(scores), sample)
        self.margins = [_Margin.of(column) for column in scores.T]
        self.correlation = _hidden_correlation(self.margins)
        self._influences: dict[tuple[int, int], Floats] = {}

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        return answer_by_size(queries, self._p_values)

    def partial_correlations(self, queries: Sequence[Query]) -> list[float]:
        """Return the partial correlation of the hidden variables for each query."""
        return FisherZ(self.correlation, self.rows).partial_correlations(queries)

    @property
    def linear(self) -> LinearView:
        """The hidden variables, which the review may fit a model to."""
        return LinearView(self.correlation, self._effective_rows(), self.plain.sample)

    def _effective_rows(self) -> int:
        """Return how many rows of the hidden variables themselves would be as informative.

        Ties act as errors of measurement. Those inflate each variable's residual given the rest,
        and the variance of a partial correlation by the product of two such factors.
        """
        if np.linalg.eigvalsh(self.correlation)[0] < SINGULAR:
            return 0
        kept = np.array([kept_variance(np.bincount(margin.codes)) for margin in self.margins])
        precision = np.linalg.inv(self.correlation)
        errors = (1 - kept) / np.maximum(kept, _LEAST_SLOPE)
        return int(self.rows / np.median(1 + precision**2 @ errors / precision.diagonal()) ** 2)

    def _p_values(self, variables: Indices) -> Floats:
        size = len(variables) - 2
        if size == 0:  # Ties do no harm where nothing is conditioned on.
            return self.plain.p_value_of(self.plain.squared_partials(variables), 0)
        p_values = np.zeros(variables.shape[1])  # An impossible test must not remove an edge.
        if size <= self.plain.max_given:
            step = max(1, _CHUNK_ENTRIES // math.comb(len(variables), 2) ** 2)
            for start in range(0, len(p_values), step):
                p_values[start : start + step] = self._wald(variables.T[start : start + step])
        return p_values

    def _wald(self, variables: Indices) -> Floats:
        """Test each row (x, y, *given)."""
        count, order = variables.shape
        matrices = self.correlation[variables[:, :, None], variables[:, None, :]]
        possible = np.linalg.det(matrices[:, 2:, 2:]) != 0
        matrices[~possible] = np.eye(order)
        weights = np.tile(np.eye(order, 2), (count, 1, 1))
        weights[:, 2:] = -np.linalg.solve(matrices[:, 2:, 2:], matrices[:, 2:, :2])
        left = weights.transpose(0, 2, 1) @ matrices @ weights
        possible &= np.minimum(left[:, 0, 0], left[:, 1, 1]) > SINGULAR
        i, j = np.triu_indices(order, 1)
        gradients = weights[:, i, 0] * weights[:, j, 1] + weights[:, i, 1] * weights[:, j, 0]
        variances = self._variances(gradients, variables[:, i], variables[:, j])
        # The hidden variables themselves would give the second variance. Ties cannot do better.
        variances = np.where(possible, np.maximum(variances, left[:, 0, 0] * left[:, 1, 1]), 1)
        z = abs(left[:, 0, 1]) * np.sqrt((self.rows - order - 1) / variances / 2)
        return np.asarray(erfc(z) * possible)

    def _variances(self, gradients: Floats, first: Indices, second: Indices) -> Floats:
        """Return, for each row, the variance of a weighted sum of the influences of its pairs."""
        pairs = math.comb(len(self.margins), 2)
        if pairs > _MOST_TABULATED_PAIRS or pairs * self.rows > _CACHED_VALUES:
            sums = (
                gradient @ np.array(list(map(self._influence, a, b)))
                for gradient, a, b in zip(gradients, first.tolist(), second.tolist(), strict=True)
            )
            return np.array([each @ each / self.rows for each in sums])
        numbers, covariance = self._influence_covariance
        places = numbers[first, second]
        blocks = covariance[places[:, :, None], places[:, None, :]]
        return np.asarray(np.einsum("qa,qab,qb->q", gradients, blocks, gradients))

    @cached_property
    def _influence_covariance(self) -> tuple[Indices, Floats]:
        """Number the pairs, and tabulate their covariance. After that no test reads the rows."""
        numbers = np.zeros(self.correlation.shape, np.intp)
        i, j = np.triu_indices(len(numbers), 1)
        numbers[i, j] = numbers[j, i] = np.arange(len(i))
        influences = np.array(list(map(self._influence, i.tolist(), j.tolist())))
        self._influences.clear()
        return numbers, influences @ influences.T / self.rows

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
