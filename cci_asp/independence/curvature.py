"""Measures how far the relations among columns are from straight lines."""

from __future__ import annotations

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import COLLINEAR, correlation_of
from cci_asp.independence.rank import normal_scores

_CHANCE = 3
"""A bend has this many parameters, each of which gains 1 / rows by chance."""

_LEAST_LEFT = 1e-9
"""Keeps the gain finite where one column determines another."""


def closest_pairs(correlation: Floats) -> list[tuple[int, int]]:
    """Pair each column with the one that it is most correlated with."""
    partners = (abs(correlation) - 2 * np.eye(len(correlation))).argmax(axis=1).tolist()
    return sorted({(min(x, y), max(x, y)) for x, y in enumerate(partners) if x != y})


def curvature(values: Floats) -> float:
    """Return the share of a line's residual variance that a bend explains, beyond chance.

    It is a mean over the closest pairs. Each pair counts in its straighter direction, since in a
    linear system that is not Gaussian only the regression of effect on cause is a line.

    >>> x, noise = np.random.default_rng(0).normal(size=(2, 1000))
    >>> [round(curvature(np.column_stack([x, y])), 1) for y in (x + noise, np.exp(x + noise / 3))]
    [0.0, 0.6]
    """
    scores = normal_scores(values)
    pairs = np.array(closest_pairs(correlation_of(scores)), np.intp).reshape(-1, 2)
    if not len(pairs):
        return 0.0
    # Each pair in both directions: x explains y.
    x, y = pairs.ravel(), pairs[:, ::-1].ravel()
    terms = list(map(_terms, values.T, scores.T))
    variances, directions = np.linalg.eigh([each @ each.T for each in terms])
    correlations = np.array([terms[i] @ terms[j][0] for i, j in zip(x, y, strict=True)])
    along = (correlations[:, :, None] * directions[x]).sum(axis=1)
    bend = 1 - (along**2 / np.where(variances > COLLINEAR, variances, np.inf)[x]).sum(axis=1)
    line = 1 - correlations[:, 0] ** 2
    gains = np.where(line > _LEAST_LEFT, 1 - bend / np.maximum(line, _LEAST_LEFT), 0)
    return max(0.0, float(gains.reshape(-1, 2).min(axis=1).mean()) - _CHANCE / len(values))


def _terms(column: Floats, scores: Floats) -> Floats:
    """Return the line and the terms of a bend as centred rows of length 1, or 0 if constant."""
    square = scores * scores
    # On this scale no square overflows, and a constant becomes exactly 0 once it is centred.
    terms = np.array([column / (abs(column).max() or 1), scores, square, square * scores])
    terms -= terms.mean(axis=1, keepdims=True)
    lengths = np.sqrt(np.einsum("ij,ij->i", terms, terms))
    terms *= 1 / np.where(lengths > 0, lengths, 1)[:, None]
    return terms
