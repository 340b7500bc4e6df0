"""A linear Gaussian model whose partial correlations vanish exactly where a graph says."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cci_asp.audit.atlas.independences import independences, statements
from cci_asp.errors import LimitError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.separation import acyclify

Floats = NDArray[np.float64]

SAMPLE_SIZE = 10**9
"""With so many rows, Fisher's z tells `WEAKEST` from zero at any level above 1e-9."""

WEAKEST = 2e-4
"""Every dependence has at least this partial correlation."""

_ENOUGH, _CLIMB, _GIVE_UP = 5e-3, 60, 3000
"""Weights are changed until the weakest is the first, or is `WEAKEST` after so many tries."""

_ROUNDING, _NOISE = 1e-14, 1e-11
"""What counts as zero, in a correlation and in a partial one."""

_RADIUS = 0.9
"""Loops are scaled down to this, so that the system settles."""


def exact_correlations(graph: CausalGraph, separation: str) -> Floats:
    """Return the correlations of the observed variables, given the selection variables.

    >>> matrix = exact_correlations(CausalGraph.from_edges([("A", "B"), ("C", "B")]), "d")
    >>> (matrix != 0).astype(int).tolist()
    [[1, 1, 0], [1, 1, 1], [0, 1, 1]]

    Raises:
        LimitError: If no weights were found that show every dependence.
    """
    linear = acyclify(graph) if separation == "sigma" else graph  # Linear models obey d.
    true = set(independences(graph, separation))
    independent = np.array([each in true for each in statements(len(graph.observed))], dtype=bool)
    rng, count = np.random.default_rng(0), len(linear.edges)

    def draw() -> Floats:
        weights: Floats = rng.uniform(0.5, 1.5, count) * rng.choice((-1, 1), count)
        return weights

    best, weakest = draw(), 0.0
    for tries in range(_GIVE_UP):
        weights = np.where(rng.random(count) < 0.3, draw(), best)
        sizes = np.abs(partial_correlations(_correlations(linear, weights)))
        least = sizes[~independent].min(initial=1)
        if least > weakest and sizes[independent].max(initial=0) < _NOISE:
            best, weakest = weights, least
        if weakest >= (_ENOUGH if tries < _CLIMB else WEAKEST):
            return _correlations(linear, best)
    raise LimitError(f"no linear model was found that shows every dependence of {graph.edges}")


def partial_correlations(matrix: Floats) -> Floats:
    """Return one for each of `statements`."""
    size = len(matrix)
    inside = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(bool)
    inverses = np.linalg.inv(np.where(inside[:, :, None] & inside[:, None], matrix, np.eye(size)))
    x, y, given = np.array(statements(size), dtype=np.intp).reshape(-1, 3).T
    sets = given | 1 << x | 1 << y
    found: Floats = -inverses[sets, x, y] / np.sqrt(inverses[sets, x, x] * inverses[sets, y, y])
    return found


def _correlations(graph: CausalGraph, weights: Floats) -> Floats:
    size, observed = len(graph.vertices), len(graph.observed)
    direct = np.zeros((size, size))
    for (cause, effect), weight in zip(graph.edges, weights, strict=True):
        direct[graph.number(effect), graph.number(cause)] = weight
    if graph.is_cyclic:
        direct /= max(1, np.abs(np.linalg.eigvals(direct)).max() / _RADIUS)
    # Conditioning drops rows of the precision matrix, and hiding drops rows of its inverse.
    residual, unselected = np.eye(size) - direct, size - len(graph.selection)
    covariance = np.linalg.inv((residual.T @ residual)[:unselected, :unselected])
    covariance = (covariance + covariance.T)[:observed, :observed]
    deviations = np.sqrt(np.diag(covariance))
    matrix: Floats = covariance / np.outer(deviations, deviations)
    matrix[np.abs(matrix) < _ROUNDING] = 0
    np.fill_diagonal(matrix, 1)
    return matrix
