"""Lets fitted linear models propose separating sets, for the test to accept or reject."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from cci_asp.graphs.bitsets import bitset, closure, members, union
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.separation import connected
from cci_asp.independence.protocol import Query
from cci_asp.search.robust.linear import LinearModel
from cci_asp.search.skeleton import Pair, Separator
from cci_asp.search.testers import Search, Tester


class Guide:
    """The d-separations of the models, which cover some of `size` variables."""

    def __init__(self, size: int, models: Sequence[LinearModel]) -> None:
        self.vertices = {vertex for model in models for vertex in model.vertices}
        edges = [edge for model in models for edge in model.effects]
        confounded = [ends for model in models for ends in model.correlated]
        edges += [(cause, end) for cause, ends in enumerate(confounded, size) for end in ends]
        names = tuple(map(str, range(size + len(confounded))))
        named = tuple((names[cause], names[effect]) for cause, effect in edges)
        self._graph = CausalGraph(names[:size], named, names[size:])
        self._observed = (1 << size) - 1
        self._spouses = [0] * size
        for x, y in confounded:
            self._spouses[x] |= 1 << y
            self._spouses[y] |= 1 << x

    @cached_property
    def inseparable(self) -> set[Pair]:
        """The pairs that no set separates. Only a path of colliders can join such a pair."""
        parents, children = self._graph.parent_bits, self._graph.child_bits
        pairs = set()
        for x in self.vertices:
            colliders = closure(self._spouses, children[x] | 1 << x)
            for y in members((colliders | union(parents, colliders)) & self._observed):
                if x < y and not self._is_separable(x, y):
                    pairs.add((x, y))
        return pairs

    def separates(self, x: int, y: int, given: Iterable[int]) -> bool:
        """Whether the set separates x and y."""
        bits = bitset(given)
        return not connected(self._graph, x, bits, self._above(x, y, bits)) >> y & 1

    def is_ancestor(self, x: int, y: int) -> bool:
        """Whether a directed path leads from x to y."""
        return bool(self._graph.ancestor_bits[y] >> x & 1)

    def proposals(self, x: int, y: int, required: Iterable[int] = ()) -> list[Query]:
        """Return the minimal separating supersets of `required` that lie nearest to each end."""
        base = bitset(required)
        above = self._above(x, y, base)
        ancestors = self._others(x, y, above)
        sets = set()
        for near, far in ((x, y), (y, x)):
            reached = connected(self._graph, near, ancestors, above)
            if reached >> far & 1:
                return []
            border = ancestors & reached | base
            sets.add(border & connected(self._graph, far, border, above) | base)
        return [(x, y, tuple(members(bits))) for bits in sorted(sets)]

    def _above(self, x: int, y: int, given: int) -> int:
        """Return the ancestors of the pair and the set, latent ones too."""
        return union(self._graph.ancestor_bits, given | 1 << x | 1 << y)

    def _others(self, x: int, y: int, vertices: int) -> int:
        return vertices & self._observed & ~(1 << x | 1 << y)

    def _is_separable(self, x: int, y: int) -> bool:
        above = self._above(x, y, 0)
        return not connected(self._graph, x, self._others(x, y, above), above) >> y & 1


class GuidedTester(Tester):
    """Gives a tester's own p-values, but searches only the sets that a guide proposes."""

    def __init__(self, tester: Tester, guide: Guide) -> None:
        super().__init__(tester, tester.alpha, range(tester.size))
        self.default_budget, self.max_given = tester.default_budget, tester.max_given
        self._tester, self.guide, self.on_outlook = tester, guide, tester.on_outlook

    def p_values(self, queries: Iterable[Query]) -> list[float]:
        return self._tester.p_values(queries)

    def partial_correlations(self, queries: Sequence[Query]) -> Sequence[float]:
        return self._tester.partial_correlations(queries)

    def may_separate(self, x: int, y: int, required: tuple[int, ...] = ()) -> bool:
        return x not in self.guide.vertices or bool(self.guide.proposals(x, y, required))

    def narrow(self, search: Search) -> Search | None:
        if search.x not in self.guide.vertices:
            return search
        proposals = self.guide.proposals(search.x, search.y, search.required)
        useful = {vertex for _, _, given in proposals for vertex in given}
        pool = tuple(sorted(useful.difference(search.required)))
        return search._replace(pool=pool) if proposals else None

    def best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        before = self._tester.tests
        found = [
            self._best_proposal(search, range(smallest, limit + 1))
            if search.x in self.guide.vertices
            else self._tester.best([search], smallest, [limit])[0]
            for search, limit in zip(searches, largest, strict=True)
        ]
        self.tests += self._tester.tests - before
        return found

    def _best_proposal(self, search: Search, sizes: range) -> Separator | None:
        proposals = self.guide.proposals(search.x, search.y, search.required)
        queries = [query for query in proposals if len(query[2]) - len(search.required) in sizes]
        return best_accepted(zip(queries, self.p_values(queries), strict=True), self.alpha)


def best_accepted(answers: Iterable[tuple[Query, float]], alpha: float) -> Separator | None:
    """Return the preferred set among those that the test found to separate."""
    accepted = (Separator(given, p_value) for (_, _, given), p_value in answers if p_value > alpha)
    return min(accepted, key=lambda separator: separator.rank, default=None)
