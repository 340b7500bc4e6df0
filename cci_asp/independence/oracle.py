"""The perfect test: it reads independence off a known graph."""

from __future__ import annotations

from collections.abc import Sequence

from cci_asp.graphs.bitsets import bitset, members, union
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.separation import acyclify, connected
from cci_asp.independence.protocol import Query


class Oracle:
    """Gives a p-value of 1 for separation and 0 otherwise. Columns are `graph.observed`."""

    def __init__(self, graph: CausalGraph, separation: str = "d") -> None:
        self._graph = acyclify(graph) if separation == "sigma" else graph
        self._connected: dict[tuple[int, int], int] = {}

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        return [float(self.separated(x, y, bitset(given))) for x, y, given in queries]

    def useful(
        self, x: int, y: int, required: Sequence[int], pool: Sequence[int]
    ) -> tuple[int, ...] | None:
        """Return the members of `pool` that can help `required` to separate x and y.

        Returns None if no subset of the pool does. One query settles that: a separating set
        stays one when it is cut down to, or filled up with, the ancestors of the pair, of
        `required` and of the selection variables.
        """
        helping = self._helping(x, y, bitset(required), bitset(pool))
        return None if helping is None else tuple(members(helping))

    def separable(self, x: int, y: int, required: Sequence[int]) -> bool:
        """Whether any superset of `required` separates x and y."""
        others = ((1 << len(self._graph.observed)) - 1) & ~(1 << x | 1 << y)
        return self._helping(x, y, bitset(required), others) is not None

    def needed(self, x: int, y: int, base: int, pool: int) -> int:
        """Return those of a bit set without which none of it helps `base` to separate x and y.

        They are the ancestors that walks from both ends run into, while all others are given.
        """
        pool &= self._above(x, y, base)
        return pool & self._reached(x, base | pool) & self._reached(y, base | pool)

    def _above(self, x: int, y: int, base: int) -> int:
        return union(self._graph.ancestor_bits, base | 1 << x | 1 << y) | self._graph.selected_bits

    def _helping(self, x: int, y: int, base: int, pool: int) -> int | None:
        pool &= self._above(x, y, base)
        return pool if self.separated(x, y, base | pool) else None

    def separated(self, x: int, y: int, given: int) -> bool:
        """Whether a bit set separates x and y."""
        return not self._reached(x, given) >> y & 1

    def _reached(self, x: int, given: int) -> int:
        reached = self._connected.get((x, given))
        if reached is None:
            reached = self._connected[x, given] = connected(self._graph, x, given)
        return reached
