"""Possible d-separating sets (PD-SEP), over bit sets.

If any set separates X and Y, then D-SEP(X, Y) does: the ancestors of X, Y or selection that X
reaches by a path of colliders among such ancestors. PD-SEP(X) is its computable superset.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from cci_asp.graphs.bitsets import bitset, members
from cci_asp.search.skeleton import Pair, Skeleton


class Pools:
    """A frozen view of a skeleton, from which the pools of a search phase are drawn."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton
        self.neighbours = [bitset(row) for row in skeleton.neighbours]
        self.everything = (1 << len(self.neighbours)) - 1
        self._onward: dict[Pair, int] = {}

    @cached_property
    def associated(self) -> list[int]:
        """For each vertex, those that depend on it given nothing."""
        sets = list(self.neighbours)
        for x, y in self._skeleton.sepsets:
            sets[x] |= 1 << y
            sets[y] |= 1 << x
        return sets

    @cached_property
    def blocks(self) -> dict[Pair, int]:
        """For each edge, the vertices of its biconnected component."""
        import networkx as nx  # Slow to load, and many runs never come here.

        block_of: dict[Pair, int] = {}
        for edges in nx.biconnected_component_edges(nx.Graph(self._skeleton.edges())):
            vertices = bitset(vertex for edge in edges for vertex in edge)
            block_of.update({(min(edge), max(edge)): vertices for edge in edges})
        return block_of

    def onward(self, before: int, middle: int) -> int:
        """Return the neighbours of `middle` that make a v-structure or a triangle with `before`."""
        if (before, middle) not in self._onward:
            others = self.neighbours[middle] & ~(1 << before)
            apart = members(others & ~self.neighbours[before])
            blocked = (after for after in apart if self._skeleton.in_sepset(before, middle, after))
            self._onward[before, middle] = others & ~bitset(blocked)
        return self._onward[before, middle]

    def possible_dsep(self, x: int, allowed: int) -> int:
        """Return what x reaches through v-structures and triangles of allowed vertices."""
        allowed &= ~(1 << x)
        reached = self.neighbours[x] & allowed
        taken = {x: reached}
        pending = [(x, reached)]
        while pending and reached != allowed:
            before, middles = pending.pop()
            for middle in members(middles):
                if fresh := self.onward(before, middle) & allowed & ~taken.get(middle, 0):
                    taken[middle] = taken.get(middle, 0) | fresh
                    reached |= fresh
                    pending.append((middle, fresh))
        return reached


def smaller_pools(sides: Sequence[int]) -> list[int]:
    """Return the smallest pool, or on a tie both, so that names do not choose between them."""
    least = min(pool.bit_count() for pool in sides)
    return sorted({pool for pool in sides if pool.bit_count() == least})
