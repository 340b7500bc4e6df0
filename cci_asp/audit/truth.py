"""The solver's model of the true graph (rules/truth/), shared by the prover and the ceiling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from itertools import combinations, count

from cci_asp.engine.solver import Model
from cci_asp.engine.solver.encoder import Code, Show, Statement, fact
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.files import built_in_text

MEGABYTES = 8192
"""The memory that one call of the solver may use."""

GRAPH_SHOWN = (
    Show("selected", 1),
    *(Show(link, 2) for link in ("causes", "confounded", "tied")),
    *(Show(link, 2) for link in ("is_required", "apparent", "mediated", "through")),
)
"""What `guessed_graph` needs of a model. real_ancestry.lp and knowledge.lp derive the last four."""


def check_time_limit(seconds: float) -> None:
    """Refuse a limit that leaves the solver no time."""
    if not seconds > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {seconds}")


def truth_file(name: str) -> Code:
    """Return a file of rules/truth/."""
    return Code(built_in_text(f"truth/{name}"))


def graph_program(size: int, assumptions: Assumptions) -> Iterator[Statement]:
    """Yield a program that guesses a graph on `size` vertices."""
    yield truth_file("graph.lp")
    yield fact("vertices", size)
    for feature in ("cycles", "latent", "selection"):
        if getattr(assumptions, feature):
            yield fact("allowed", feature)
    if assumptions.separation == "sigma":
        yield fact("sigma")


def one_skeleton(size: int, edges: Set[tuple[int, int]]) -> Iterator[Statement]:
    """Yield what confines the guessed graph to these edges, each with its lower end first."""
    yield truth_file("one_skeleton.lp")
    yield from (fact("apart", *ends) for ends in combinations(range(size), 2) if ends not in edges)


def guessed_graph(model: Model, names: Sequence[str]) -> CausalGraph:
    """Spell a model out as a graph with latent and selection variables of its own."""

    def links(kind: str) -> list[tuple[str, ...]]:
        return [tuple(names[vertex] for vertex in row) for row in sorted(model[kind])]

    new_latent, new_selection = _fresh("L", names), _fresh("S", names)
    latent: list[str] = []
    selection: list[str] = []
    indirect = {*links("apparent"), *links("mediated")}
    edges = [(a, b) for a, b in (*links("causes"), *links("is_required")) if (a, b) not in indirect]

    def add_latent(*children: str) -> str:
        latent.append(next(new_latent))
        edges.extend((latent[-1], child) for child in children)
        return latent[-1]

    def add_selection(*parents: str) -> None:
        selection.append(next(new_selection))
        edges.extend((parent, selection[-1]) for parent in parents)

    for children in links("confounded"):
        add_latent(*children)
    for cause, effect in links("mediated"):
        edges.append((cause, add_latent(effect)))
    for cause, effect in links("through"):
        add_selection(cause)
        edges.append((selection[-1], effect))
    groups = [*links("tied"), *((cause, add_latent(effect)) for cause, effect in links("apparent"))]
    tied = {name for group in groups for name in group} | {a for a, _ in links("through")}
    for parents in (*groups, *(alone for alone in links("selected") if alone[0] not in tied)):
        add_selection(*parents)
    return CausalGraph(tuple(names), tuple(dict.fromkeys(edges)), tuple(latent), tuple(selection))


def _fresh(letter: str, taken: Sequence[str]) -> Iterator[str]:
    candidates = (f"{letter}{number}" for number in count(1))
    return (name for name in candidates if name not in taken)
