"""Simulated and public tables, with their true graphs, for the benchmarks of the default."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtri

from cci_asp import CausalGraph, InputError, Mark, read_graph
from cci_asp.data.dataset import Floats
from cci_asp.graphs import PartialGraph, true_mark
from cci_asp.simulation import Model, random_model

Seed = tuple[int, ...]

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PUBLIC = {
    "airfoil": "airfoil-self-noise.continuous.txt",
    "abalone": "abalone.continuous.txt",
    "auto-mpg": "auto-mpg.data.mixed.max.3.categories.txt",
    "Sachs": "sachs.2005.continuous.txt",
}


def _cut(*cuts: float) -> Callable[[Floats], Floats]:
    return lambda z: np.digitize(z, cuts).astype(float)


def _every(step: int, these: Callable[[Floats], Floats], rest: Callable[[Floats], Floats]):
    return lambda z: np.where(np.arange(z.shape[1]) % step, rest(z), these(z))


_FIVE = _cut(-1.5, -0.5, 0.5, 1.5)

RECORDED = {
    "as drawn": np.asarray,
    "exponentiated": np.exp,
    "five points": _FIVE,
    "five equal points": _cut(*ndtri([0.2, 0.4, 0.6, 0.8])),
    "four skewed points": _cut(0, 0.6, 1.2),
    "two points": _cut(0.2),
    "half five points": _every(2, _FIVE, np.asarray),
    "skewed and two points": _every(3, _cut(0.2), np.exp),
    "half zeros": lambda z: np.maximum(np.expm1(z), 0),
}
"""Ways to record the standardised columns of one of the paper's models."""

ERRORS = {
    "heavy-tailed errors": lambda random, shape: random.standard_t(3, shape),
    "skewed errors": lambda random, shape: random.lognormal(size=shape),
}
"""Other errors in the same equations. These models have no selection."""

EQUATIONS = {
    "two-valued causes": lambda causes, weights, noise: np.sign(1.3 * causes @ weights + noise),
    "curved effects": lambda causes, weights, noise: (
        (1.5 * np.tanh(causes) + 0.4 * np.minimum(causes**2, 6) - 0.5) @ weights + 0.6 * noise
    ),
}
"""Other equations on the same coefficients. These models have neither selection nor cycles."""

KINDS = (*RECORDED, *ERRORS, *EQUATIONS)


@dataclass(frozen=True)
class Recipe:
    """A kind of table. `serial` is the correlation of each row with the next."""

    kind: str = "as drawn"
    vertices: int = 14
    rows: int = 2000
    selection: bool = False
    cyclic: bool = True
    degree: float = 2
    serial: float = 0

    def draw(self, seed: Seed) -> tuple[Floats, CausalGraph]:
        """Return the rows, whose columns are the graph's observed variables, and the graph."""
        model = random_model(
            self.vertices,
            degree=self.degree,
            cyclic=self.cyclic and self.kind not in EQUATIONS,
            selection=None if self.selection and self.kind in RECORDED else 0,
            seed=seed,
        )
        values = self._values(model, seed)[:, : len(model.graph.observed)]
        if self.serial:
            values = lfilter([1], [1, -self.serial], values, axis=0)
        standard = (values - values.mean(axis=0)) / values.std(axis=0)
        return RECORDED.get(self.kind, np.asarray)(standard), model.graph

    def _values(self, model: Model, seed: Seed) -> Floats:
        if self.kind in RECORDED:
            return model.sample(self.rows, seed)
        random, weights = np.random.default_rng(seed), model.coefficients
        values = np.zeros((self.rows, self.vertices))
        if self.kind in ERRORS:
            errors = ERRORS[self.kind](random, values.shape)
            return np.linalg.solve(np.eye(self.vertices) - weights, errors.T).T
        for vertex in nx.topological_sort(nx.DiGraph(weights.T != 0)):
            noise = random.normal(size=self.rows)
            values[:, vertex] = EQUATIONS[self.kind](values, weights[vertex], noise)
        return values


def verdicts(result: PartialGraph, graph: CausalGraph) -> dict[tuple[str, str], bool]:
    """Return, for each tail and arrowhead, whether it is true."""
    marks = result.marks().items()
    return {end: mark is true_mark(graph, *end) for end, mark in marks if mark is not Mark.CIRCLE}


def feedback_networks() -> Iterator[tuple[Path, CausalGraph]]:
    """Yield each file of the public feedback networks, with its true graph."""
    if not (paths := sorted((DATA / "feedbacks").glob("*.txt.gz"))):
        raise InputError(f"the feedback networks are not in {DATA}")
    for path in paths:
        yield path, read_graph(path.with_name(f"{path.name.split('.')[0]}.graph.txt"))


def print_table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Print a Markdown table, each row as soon as it is ready."""
    names = list(header)
    for group in ([names, ["---"] * len(names)], rows):
        for row in group:
            print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
