"""Whether background knowledge is true of a graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.knowledge import Knowledge


def refuse_false(graph: CausalGraph, knowledge: Knowledge) -> None:
    """Raise an error that names each statement which the graph contradicts, if there is any."""
    if false := list(false_statements(graph, knowledge)):
        raise InputError("\n".join(f"the knowledge contradicts the graph: {why}" for why in false))


def false_statements(graph: CausalGraph, knowledge: Knowledge) -> Iterator[str]:
    """Say of each statement that the graph contradicts why it is false.

    An effect through latent variables alone may be called direct or not, so it contradicts neither
    a required nor a forbidden effect.

    >>> chain = CausalGraph.from_edges([("A", "B"), ("B", "C")])
    >>> print(*false_statements(chain, Knowledge(tiers=[["C"], ["A"]])))
    C is in an earlier tier than A, but the graph has A -> B -> C
    """
    for earlier, later in combinations(knowledge.tiers, 2):
        for effect, cause in product(earlier, later):
            if graph.is_ancestor(cause, effect):
                path = " -> ".join(graph.directed_path(cause, [effect]) or ())
                yield f"{effect} is in an earlier tier than {cause}, but the graph has {path}"
    for cause, effect in knowledge.forbidden:
        if (cause, effect) in graph.edges:
            yield f"{cause} -> {effect} is forbidden, but the graph has that edge"
    for cause, effect in knowledge.required:
        if not _acts_directly(graph, cause, effect):
            yield f"{cause} -> {effect} is required, but the graph has no such edge"
    for cause, effect in knowledge.ancestors:
        if not graph.is_ancestor(cause, effect):
            yield f"{cause} is said to be an ancestor of {effect}, but the graph has no such path"
    for cause, effect in knowledge.non_ancestors:
        if path := " -> ".join(graph.directed_path(cause, [effect]) or ()):
            yield f"{cause} is said to be no ancestor of {effect}, but the graph has {path}"
    system = [name for name in graph.observed if name not in knowledge.contexts]
    for context in knowledge.contexts:
        if cause := next((name for name in system if graph.is_ancestor(name, context)), ""):
            path = " -> ".join(graph.directed_path(cause, [context]) or ())
            yield f"{context} is said to be a context, but the graph has {path}"
        elif path := _hidden_link(graph, context, set(system)):
            yield f"{context} is said to be a context, but the graph has {path}"


def _hidden_link(graph: CausalGraph, context: str, system: set[str]) -> str:
    """Return an open walk through hidden variables from a context's causes to the system."""
    walks = {(context, True): context}  # By where each ends, and whether it may go on to parents.
    for name, upwards in (queue := list(walks)):
        steps = [(a, True, "<-") for a, b in graph.edges if b == name] * upwards
        if name in graph.latent:
            steps += [(b, b in graph.selection, "->") for a, b in graph.edges if a == name]
        for other, onwards, arrow in steps:
            walk = f"{walks[name, upwards]} {arrow} {other}"
            if other in system:
                return walk
            passes = other in graph.latent or (other in graph.selection and arrow == "->")
            if passes and (other, onwards) not in walks:
                walks[other, onwards] = walk
                queue.append((other, onwards))
    return ""


def _acts_directly(graph: CausalGraph, cause: str, effect: str) -> bool:
    passable = {cause, effect, *graph.latent}
    edges = tuple(edge for edge in graph.edges if passable.issuperset(edge))
    return CausalGraph(graph.vertices, edges).is_ancestor(cause, effect)
