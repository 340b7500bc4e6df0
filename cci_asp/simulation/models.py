"""Random linear Gaussian models with feedback, latent common causes and selection.

The recipe is that of Strobl's experiments (arXiv:1805.02087). docs/simulation.md gives it, with
the choices that the paper leaves open.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.independence.fisher_z import Floats
from cci_asp.io.graph_files import MAX_VERTICES

Seed = int | Sequence[int]
"""A whole number, or several, such as a study's seed and a model's number."""

_MOST_HIDDEN = 3
_ATTEMPTS = 2_000
_PILOT_ROWS = 4_000
_BATCH_CELLS = 2**22


class Simulation(NamedTuple):
    """Rows over the observed variables, the names of the columns, and the true graph."""

    data: Floats
    names: tuple[str, ...]
    graph: CausalGraph


@dataclass(frozen=True, eq=False)
class Model:
    """The equations X = B X + e, with independent standard normal errors e.

    Attributes:
        graph: The graph of B.
        coefficients: B over `graph.vertices`; [i, j] is the direct effect of j on i.
        thresholds: A row is seen only if each selection variable exceeds its threshold.
    """

    graph: CausalGraph
    coefficients: Floats
    thresholds: tuple[float, ...] = ()

    def sample(self, rows: int, seed: Seed = 0) -> Floats:
        """Draw `rows` selected rows, whose columns are `graph.observed`.

        Raises:
            InputError: If `rows` or `seed` is not a whole number in range.
        """
        _check_whole("rows", rows, 1)
        random = _generator(seed, stream=1)
        effects = _total_effects(self.coefficients)
        size, observed = len(effects), len(self.graph.observed)
        selecting = effects[size - len(self.thresholds) :]
        data = np.empty((rows, observed))
        filled = 0
        while filled < rows:
            batch = min(2 * (rows - filled) + 100, _BATCH_CELLS // size)
            errors = random.standard_normal((batch, size))
            kept = errors[(errors @ selecting.T > self.thresholds).all(axis=1)][: rows - filled]
            data[filled : filled + len(kept)] = kept @ effects[:observed].T
            filled += len(kept)
        return data


def simulate(
    vertices: int = 20,
    rows: int = 5000,
    *,
    degree: float = 2,
    cyclic: bool = True,
    latent: int | None = None,
    selection: int | None = None,
    seed: Seed = 0,
) -> Simulation:
    """Draw a model with `random_model`, and `rows` rows from it.

    >>> data, names, graph = simulate(10, 200, latent=1, selection=1)
    >>> data.shape, names == graph.observed, graph.is_cyclic
    ((200, 8), True, True)
    """
    _check_whole("rows", rows, 1)
    model = random_model(
        vertices, degree=degree, cyclic=cyclic, latent=latent, selection=selection, seed=seed
    )
    return Simulation(model.sample(rows, seed), model.graph.observed, model.graph)


def random_model(
    vertices: int = 20,
    *,
    degree: float = 2,
    cyclic: bool = True,
    latent: int | None = None,
    selection: int | None = None,
    seed: Seed = 0,
) -> Model:
    """Draw a graph and its coefficients, which are uniform on [-1, -0.1] and [0.1, 1].

    Args:
        vertices: The number of variables, hidden ones included.
        degree: The expected number of edges at a vertex.
        cyclic: Whether the graph has at least one cycle, or none.
        latent: How many variables with two or more children to hide. None means 0 to 3 at
            random, as far as the graph has them.
        selection: How many variables with two or more parents select the rows; None likewise.
        seed: The same seed gives the same model.

    Raises:
        InputError: If an argument is out of range, or such graphs are too rare to draw.
    """
    _check_request(vertices, degree, latent, selection)
    random = _generator(seed, stream=0)
    names = [f"X{number}" for number in range(1, vertices + 1)]
    # Large graphs cost more to draw, and rarely need a second attempt.
    attempts = min(_ATTEMPTS, max(20, 10**8 // vertices**2))
    for _ in range(attempts):
        edges = _random_edges(random, names, degree, cyclic)
        graph = _hide(random, CausalGraph(tuple(names), edges), latent, selection)
        if graph is not None and graph.is_cyclic == bool(cyclic):
            coefficients = _random_coefficients(random, graph)
            return Model(graph, coefficients, _random_thresholds(random, graph, coefficients))
    wanted = ["a cycle"] if cyclic else []
    wanted += [f"{latent} latent common causes"] if latent else []
    wanted += [f"{selection} selection variables with two parents"] if selection else []
    raise InputError(
        f"none of {attempts:,} graphs with {vertices} vertices and degree {degree:g} had "
        f"{' and '.join(wanted)}; raise the degree or the number of vertices"
    )


def _random_edges(
    random: np.random.Generator, names: Sequence[str], degree: float, cyclic: bool
) -> tuple[tuple[str, str], ...]:
    size = len(names)
    if cyclic:
        present = random.random((size, size)) < degree / (2 * size - 2)
        np.fill_diagonal(present, False)
    else:
        rank = random.permutation(size)  # So that the names do not give the causal order away.
        present = (random.random((size, size)) < degree / (size - 1)) & (rank[:, None] < rank)
    return tuple((names[cause], names[effect]) for cause, effect in np.argwhere(present))


def _hide(
    random: np.random.Generator, graph: CausalGraph, latent: int | None, selection: int | None
) -> CausalGraph | None:
    """Choose the hidden variables, or return None if the graph has too few candidates."""
    hidden: list[list[str]] = []
    free = list(graph.vertices)
    for count, relatives, reserved in (
        (latent, graph.child_bits, selection or 0),
        (selection, graph.parent_bits, 0),
    ):
        candidates = [name for name in free if relatives[graph.number(name)].bit_count() > 1]
        if count is None:
            drawn = int(random.integers(_MOST_HIDDEN + 1))
            count = min(drawn, len(candidates), len(free) - reserved - 2)
        if count > min(len(candidates), len(free) - 2):
            return None
        places = sorted(random.choice(len(candidates), count, replace=False))
        hidden.append([candidates[place] for place in places])
        free = [name for name in free if name not in hidden[-1]]
    return CausalGraph(tuple(free), graph.edges, tuple(hidden[0]), tuple(hidden[1]))


def _random_coefficients(random: np.random.Generator, graph: CausalGraph) -> Floats:
    coefficients = np.zeros((len(graph.vertices),) * 2)
    for cause, effect in graph.edges:
        weight = random.uniform(0.1, 1) * random.choice((-1, 1))
        coefficients[graph.number(effect), graph.number(cause)] = weight
    return coefficients


def _random_thresholds(
    random: np.random.Generator, graph: CausalGraph, coefficients: Floats
) -> tuple[float, ...]:
    """Let each selection variable in turn drop the lowest 10 to 50% of the rows still left."""
    count = len(graph.selection)
    if not count:
        return ()
    effects = _total_effects(coefficients)[-count:]
    pilot = random.standard_normal((_PILOT_ROWS, len(coefficients))) @ effects.T
    thresholds = []
    for column in range(count):
        # Beyond three variables each drops less, so that an eighth of the rows always remains.
        kept = random.uniform(0.5, 0.9) ** min(1, _MOST_HIDDEN / count)
        thresholds.append(float(np.quantile(pilot[:, column], 1 - kept)))
        pilot = pilot[pilot[:, column] > thresholds[-1]]
    return tuple(thresholds)


def _total_effects(coefficients: Floats) -> Floats:
    return np.asarray(np.linalg.inv(np.eye(len(coefficients)) - coefficients), np.float64)


def _generator(seed: Seed, stream: int) -> np.random.Generator:
    entropy = list(seed) if isinstance(seed, list | tuple) else [seed]
    for number in entropy:
        _check_whole("seed", number, 0)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(stream, len(entropy))))


def _check_request(vertices: int, degree: float, latent: int | None, selection: int | None) -> None:
    _check_whole("vertices", vertices, 2)
    if vertices > MAX_VERTICES:
        raise InputError(f"{vertices:,} vertices are over the limit of {MAX_VERTICES:,}")
    most = max(2, vertices - 1)
    if not isinstance(degree, Real) or not 0 <= float(degree) <= most:
        raise InputError(f"degree must be from 0 to {most} at {vertices} vertices, not {degree!r}")
    for name, count in (("latent", latent), ("selection", selection)):
        if count is not None:
            _check_whole(name, count, 0)
    if (latent or 0) + (selection or 0) > vertices - 2:
        raise InputError(f"latent and selection must leave 2 of the {vertices} vertices observed")


def _check_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
