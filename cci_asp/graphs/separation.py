"""d-separation and sigma-separation in graphs that may have cycles.

Two vertices are d-connected given Z when some walk joins them on which every collider is in Z
and no other vertex is. A walk may go down to a collider's descendant and come back, so this
equals the usual definition by paths, and it needs no acyclicity. Linear feedback systems obey
d-separation (Strobl, arXiv:1805.02087, theorem 1). Nonlinear ones obey the weaker
sigma-separation, which is d-separation after `acyclify` (Mooij and Claassen, arXiv:2005.00610).
"""

from __future__ import annotations

from collections.abc import Iterable

from cci_asp.graphs.bitsets import bitset, members, union
from cci_asp.graphs.directed import CausalGraph


def d_separated(graph: CausalGraph, a: str, b: str, given: Iterable[str] = ()) -> bool:
    """Whether `given` and the selection variables d-separate a from b.

    >>> loop = CausalGraph.from_edges([("A", "B"), ("B", "C"), ("C", "B"), ("D", "C")])
    >>> [d_separated(loop, "A", "D", given) for given in ([], ["B"], ["B", "C"])]
    [True, False, True]

    Raises:
        InputError: If a name is not in the graph.
    """
    reached = connected(graph, graph.number(a), bitset(map(graph.number, given)))
    return not reached >> graph.number(b) & 1


def connected(graph: CausalGraph, source: int, given: int, within: int = -1) -> int:
    """Return the bit set of vertices d-connected to `source` given a bit set and selection.

    Walks pass only through `within`. A walk that leaves the ancestors of its ends, of `given` and
    of selection never comes back, so a caller with ends in mind may keep to those.
    """
    given |= graph.selection_bits
    return reach(graph, source, colliders=given, non_colliders=within & ~given)


def reach(graph: CausalGraph, source: int, colliders: int, non_colliders: int) -> int:
    """Return where walks from `source` end, if only the given vertices may pass in each role."""
    parents, children = graph.parent_bits, graph.child_bits
    by_tail, by_head = parents[source], children[source]
    gone_up = gone_down = 1 << source
    while True:
        upward = (by_tail & non_colliders | by_head & colliders) & ~gone_up
        gone_up |= upward
        while upward:  # `union`, spelt out: an oracle spends most of its time here.
            vertex = upward.bit_length() - 1
            by_tail |= parents[vertex]
            upward ^= 1 << vertex
        downward = (by_tail | by_head) & non_colliders & ~gone_down
        gone_down |= downward
        if not downward and not (by_tail & non_colliders | by_head & colliders) & ~gone_up:
            return by_tail | by_head
        while downward:
            vertex = downward.bit_length() - 1
            by_head |= children[vertex]
            downward ^= 1 << vertex


def acyclify(graph: CausalGraph) -> CausalGraph:
    """Return an acyclic graph whose d-separations are the sigma-separations of `graph`.

    The members of a feedback loop lose their edges to each other, and share a new latent parent
    and all the parents of the loop.
    """
    names, ancestors = graph.vertices, graph.ancestor_bits
    loops: dict[int, int] = {}  # Vertices have the same ancestors exactly when they share a loop.
    for vertex, above in enumerate(ancestors):
        loops[above] = loops.get(above, 0) | 1 << vertex
    edges: list[tuple[str, str]] = []
    latent = list(graph.latent)
    for loop in loops.values():
        causes = [names[parent] for parent in members(union(graph.parent_bits, loop) & ~loop)]
        if loop.bit_count() > 1:
            latent.append(f"loop\0{loop}")
            causes.append(latent[-1])
        edges += [(cause, names[effect]) for cause in causes for effect in members(loop)]
    return CausalGraph(graph.observed, tuple(edges), tuple(latent), graph.selection)
