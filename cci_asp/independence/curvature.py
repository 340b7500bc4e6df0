"""Measures how far the relations among columns are from straight lines."""

from __future__ import annotations

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.independence.correlation import correlation_of
from cci_asp.independence.mixed import whitening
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

    def gain(x: int, y: int) -> float:
        score = scores[:, x]
        square = score * score
        terms = np.array([values[:, y], values[:, x], score, square, square * score])
        matrix = correlation_of(terms.T)
        line = 1 - matrix[0, 1] ** 2
        bend = 1 - ((matrix[0, 1:] @ whitening(matrix[1:, 1:])) ** 2).sum()
        return float(1 - bend / line) if line > _LEAST_LEFT and matrix[0, 0] else 0.0

    gains = [min(gain(x, y), gain(y, x)) for x, y in closest_pairs(correlation_of(scores))]
    return max(0.0, float(np.mean(gains or [0])) - _CHANCE / len(values))
