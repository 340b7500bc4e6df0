"""Random graphs, and small changes to them, that stay within given assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph


def random_graph(rng: Random, assumptions: Assumptions, fewest: int, most: int) -> CausalGraph:
    """Draw a graph with `fewest` to `most` observed variables.

    Each allowed feature is left out of some graphs, since selection in particular hides the
    arrowheads that most rules need. Loops are planted: chance alone makes few short ones.
    """
    observed = [f"X{number + 1}" for number in range(rng.randint(fewest, most))]
    latent = [f"L{n + 1}" for n in range(rng.choice((0, 0, 1, 1, 2, 3)) * assumptions.latent)]
    selection = [f"S{n + 1}" for n in range(rng.choice((0, 0, 0, 1, 1, 2)) * assumptions.selection)]
    order = rng.sample(observed, len(observed))
    density = rng.uniform(1.0, 2.9) / max(len(order) - 1, 3)
    edges = [edge for edge in combinations(order, 2) if rng.random() < density]
    for _ in range(rng.choice((0, 1, 1, 1, 2)) * assumptions.cycles):
        size = min(len(order), rng.choice((2, 2, 3, 3, 4, 5)))
        start = rng.randint(0, len(order) - size)
        loop = order[start : start + size] if rng.random() < 0.6 else rng.sample(order, size)
        edges += pairwise([*loop, loop[0]])
    for name in latent + selection:
        others = rng.sample(observed, min(len(observed), rng.choice((2, 2, 2, 3))))
        edges += [(name, other) if name in latent else (other, name) for other in others]
    graph = CausalGraph.from_edges(
        edges, vertices=observed + latent + selection, latent=latent, selection=selection
    )
    # A change may touch hidden variables too, which gives latent mediators and their like.
    return varied(rng, graph, assumptions, most) if rng.random() < 0.3 else graph


def with_contexts(
    rng: Random, graph: CausalGraph, count: int, assumptions: Assumptions
) -> tuple[CausalGraph, tuple[str, ...]]:
    """Add contexts that each act on one to three variables, and may depend on each other."""
    contexts = tuple(f"K{number + 1}" for number in range(count))
    edges, latent, system = list(graph.edges), list(graph.latent), graph.observed
    for context in contexts:
        targets = rng.sample(system, min(len(system), rng.choice((1, 1, 2, 2, 3))))
        edges += ((context, target) for target in targets)
    for a, b in combinations(contexts, 2):
        link = rng.choice(("none", "cause", "latent"))
        if link == "cause":
            edges.append((a, b))
        elif link == "latent" and assumptions.latent:
            latent.append(f"L{a}{b}")
            edges += [(latent[-1], a), (latent[-1], b)]
    larger = CausalGraph(system + contexts, tuple(edges), tuple(latent), graph.selection)
    return larger, contexts


def varied(rng: Random, graph: CausalGraph, assumptions: Assumptions, most: int) -> CausalGraph:
    """Add, drop or reverse one to three edges, or add an observed parent."""
    for _ in range(rng.randint(1, 3)):
        change = rng.choice(("add", "add", "drop", "reverse", "parent"))
        edges, observed = list(graph.edges), graph.observed
        if change == "parent" and len(observed) < most:
            edges.append((f"X{len(observed) + 1}", rng.choice(observed)))
            observed += (edges[-1][0],)
        elif change in ("drop", "reverse") and edges:
            cause, effect = edges.pop(rng.randrange(len(edges)))
            edges += [(effect, cause)] if change == "reverse" else []
        else:
            cause, effect = rng.sample(graph.vertices, 2)
            edges.append((cause, effect))
        changed = replace(graph, observed=observed, edges=tuple(dict.fromkeys(edges)))
        if assumptions.cycles or not changed.is_cyclic:
            graph = changed
    return graph


def smaller(graph: CausalGraph) -> Iterator[CausalGraph]:
    """Yield the graph less each vertex, then less each edge."""
    for name in graph.vertices if len(graph.observed) > 1 else ():
        observed, latent, selection = (
            tuple(other for other in group if other != name)
            for group in (graph.observed, graph.latent, graph.selection)
        )
        edges = tuple(edge for edge in graph.edges if name not in edge)
        yield CausalGraph(observed, edges, latent, selection)
    for edge in graph.edges:
        yield replace(graph, edges=tuple(other for other in graph.edges if other != edge))
