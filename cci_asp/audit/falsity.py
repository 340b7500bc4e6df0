"""Whether a conclusion is true of a graph, and if not, why."""

from __future__ import annotations

from cci_asp.engine.state import Conclusion, Underlining
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_mark
from cci_asp.graphs.partial import Mark
from cci_asp.independence.oracle import Oracle
from cci_asp.record.ancestry import CLAIMS, TAIL, YES
from cci_asp.record.record import Underline


def underline_of(names: tuple[str, ...], conclusion: Conclusion) -> Underline | None:
    """Name the triple of a conclusion that is an underline."""
    if not isinstance(conclusion, Underlining):
        return None
    a, middle, b = (names[vertex] for vertex in (conclusion.x, conclusion.y, conclusion.z))
    return Underline(a, middle, b, conclusion.style)


def is_true_underline(graph: CausalGraph, line: Underline, separation: str) -> bool:
    """Solid: the middle is above an end. Dotted: it is not, yet it can join a separating set."""
    above = any(true_mark(graph, end, line.middle) is Mark.TAIL for end in (line.a, line.b))
    if line.style == "solid":
        return above
    if above or line.a == line.b:
        return False
    x, middle, y = map(graph.number, (line.a, line.middle, line.b))
    return Oracle(graph, separation).separable(x, y, (middle,))


def is_true_relation(graph: CausalGraph, cause: str, effect: str, relation: object) -> bool:
    """Judge what `conclude` says of a pair. The engine drops what is said of X and X."""
    if relation not in CLAIMS or cause == effect:
        return relation in CLAIMS
    if relation == TAIL:
        return true_mark(graph, effect, cause) is Mark.TAIL
    return graph.is_ancestor(cause, effect) == (relation == YES)


def why_not(
    graph: CausalGraph, vertex: str, ends: tuple[str, ...], mark: Mark, or_selection: bool = True
) -> str:
    """Say why a vertex is, or is not, above the ends, against a claim of that mark."""
    selection = graph.selection if or_selection else ()
    if path := graph.directed_path(vertex, ends) or graph.directed_path(vertex, selection):
        return f"the true graph has the path {' -> '.join(path)}"
    if mark is Mark.ARROW:  # Only a dotted underline can then be false.
        return f"no set that holds {vertex} separates {' and '.join(ends)}"
    below = [name for name in graph.vertices if name != vertex and graph.is_ancestor(vertex, name)]
    reach = f"reach only {', '.join(below)}" if below else "do not exist"
    back = graph.directed_path(ends[0], [vertex])
    text = f"in the true graph, directed paths from {vertex} {reach}"
    return f"{text}; the ancestry runs the other way, {' -> '.join(back)}" if back else text
