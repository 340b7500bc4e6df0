"""Whether background knowledge is true of a graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from cci_asp.graphs.directed import CausalGraph
from cci_asp.knowledge import Knowledge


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


def _acts_directly(graph: CausalGraph, cause: str, effect: str) -> bool:
    passable = {cause, effect, *graph.latent}
    edges = tuple(edge for edge in graph.edges if passable.issuperset(edge))
    return CausalGraph(graph.vertices, edges).is_ancestor(cause, effect)
