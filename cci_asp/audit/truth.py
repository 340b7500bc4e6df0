"""The solver's model of the true graph (rules/truth/), shared by the prover and the ceiling."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cci_asp.engine.solver import Model
from cci_asp.engine.solver.encoder import Code, Statement, fact
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.files import built_in_text

MEGABYTES = 8192
"""The memory that one call of the solver may use."""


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


def guessed_graph(model: Model, names: Sequence[str]) -> CausalGraph:
    """Spell a model out as a graph with latent and selection variables of its own."""
    links = {
        kind: [[names[vertex] for vertex in row] for row in sorted(model[kind])]
        for kind in ("causes", "confounded", "tied", "selected")
    }
    tied = {name for group in links["tied"] for name in group}
    selected = links["tied"] + [group for group in links["selected"] if group[0] not in tied]
    latent = dict(zip(_fresh("L", names), links["confounded"], strict=False))
    selection = dict(zip(_fresh("S", names), selected, strict=False))
    edges = [(cause, effect) for cause, effect in links["causes"]]
    edges += [(hidden, child) for hidden, children in latent.items() for child in children]
    edges += [(parent, hidden) for hidden, parents in selection.items() for parent in parents]
    return CausalGraph(tuple(names), tuple(edges), tuple(latent), tuple(selection))


def _fresh(letter: str, taken: Sequence[str]) -> Iterator[str]:
    candidates = (f"{letter}{number}" for number in range(1, len(taken) ** 2 + 2))
    return (name for name in candidates if name not in taken)
