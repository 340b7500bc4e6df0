"""Searches on samples that have contexts: within each condition first, and then pooled.

Nothing in the system causes a context, so a set that separates a pair still does with every other
context added. A sample is far less often fooled that way round. Among the many subsets of some
exclusive conditions, one nearly always pools them so that a real dependence cancels.

So only sets of system variables are searched, with all contexts given. The contexts that a set then
proves not to need are taken out, since rules rely on minimal sets.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from cci_asp.data.design import Design
from cci_asp.independence.fisher_z import Floats
from cci_asp.independence.protocol import Query
from cci_asp.search.skeleton import Pair, Separator, Skeleton, Triple, pair
from cci_asp.search.testers import Search, Tester, better


class ContextTester(Tester):
    """Gives a tester's own p-values. Contexts count towards neither a set's size nor its cost."""

    def __init__(self, tester: Tester, design: Design, number: Mapping[str, int]) -> None:
        super().__init__(tester, tester.alpha, range(tester.size))
        self.max_given, self.on_outlook = tester.max_given, tester.on_outlook
        self._tester = tester
        self._contexts = {number[name] for name in design.references}
        self._linked = {pair(number[a], number[b]) for a, b in design.linked}
        self._stranded = {number[name] for name in design.stranded}
        self._references = {
            number[name]: [number[each] for each in others]
            for name, others in design.references.items()
        }

    def p_values(self, queries: Iterable[Query]) -> list[float]:
        before = self._tester.tests
        p_values = self._tester.p_values(queries)
        self.tests += self._tester.tests - before
        return p_values

    def marginal(self) -> Floats:
        """A condition may have the mean of all rows, and yet differ from every other condition."""
        matrix, best = self._tester.marginal(), defaultdict[Pair, float](float)
        system = [vertex for vertex in range(self.size) if vertex not in self._contexts]
        outer = self._contexts - self._stranded
        apart = (pair(k, x) for k in outer for x in system if matrix[k, x] > self.alpha)
        within = [(*ends, s.required) for ends in apart for s in self._within(Search(*ends, ()))]
        for (x, y, _), p_value in zip(within, self.p_values(within), strict=True):
            best[x, y] = max(best[x, y], p_value)
        for (x, y), p_value in best.items():
            if p_value <= self.alpha:
                matrix[x, y] = matrix[y, x] = p_value
        return matrix

    def may_separate(self, x: int, y: int, required: tuple[int, ...] = ()) -> bool:
        return pair(x, y) not in self._linked

    def narrow(self, search: Search) -> Search | None:
        if not self.may_separate(search.x, search.y):
            return None
        if self._is_plain(search):
            return search
        # An empty pool would be passed over, although the contexts alone may separate the pair.
        pool = self._system(search) or search.candidates[:1]
        return Search(search.x, search.y, pool, search.required)

    def best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        before, found = self._tester.tests, dict[int, Separator]()
        groups = defaultdict(list)
        for place, (search, limit) in enumerate(zip(searches, largest, strict=True)):
            if self._is_plain(search):
                groups[smallest].append((place, search, limit))
            else:
                least = smallest if smallest > 1 else 0
                groups[least] += ((place, s, min(limit, s.width)) for s in self._within(search))
        for least, group in groups.items():
            separators = self._tester.best([g[1] for g in group], least, [g[2] for g in group])
            for (place, _, _), separator in zip(group, separators, strict=True):
                if separator:
                    found[place] = better(found.get(place), separator)
        self._shrink(searches, found)
        self.tests += self._tester.tests - before
        return [found.get(place) for place in range(len(searches))]

    def unconvincing(self, skeleton: Skeleton) -> list[Triple]:
        """Return the seeming colliders at a context that show nothing.

        Either the design put one of their edges there, or the ends are separated with all contexts
        as well. Any other speaks against the context, and is left to end as a conflict.
        """
        neighbours = skeleton.neighbours
        queries = {
            (i, k, j): (
                i,
                j,
                tuple(sorted({*skeleton.sepset(i, j).given, *self._contexts} - {i, j})),
            )
            for k in self._contexts
            for i, j in combinations(sorted(neighbours[k]), 2)
            if j not in neighbours[i] and not skeleton.in_sepset(i, k, j)
        }
        p_values = self.p_values(queries.values())
        return [
            (i, k, j)
            for (i, k, j), p_value in zip(queries, p_values, strict=True)
            if {pair(i, k), pair(j, k)} & self._linked or p_value > self.alpha
        ]

    def _is_plain(self, search: Search) -> bool:
        """Whether the search is among contexts, or for one that no other can be compared with."""
        ends = {search.x, search.y}
        return ends <= self._contexts or not ends.isdisjoint(self._stranded)

    def _system(self, search: Search) -> tuple[int, ...]:
        return tuple(vertex for vertex in search.candidates if vertex not in self._contexts)

    def _within(self, search: Search) -> Iterator[Search]:
        """A context that the others determine is compared with each of them in turn."""
        x, y = search.x, search.y
        references = [*self._references.get(x, ()), *self._references.get(y, ())]
        for left_out in references or [x]:
            given = self._contexts - {x, y, left_out} | set(search.required)
            yield Search(x, y, self._system(search), tuple(sorted(given)))

    def _shrink(self, searches: Sequence[Search], found: dict[int, Separator]) -> None:
        """Drop from each set the context that it needs least, until it needs them all."""
        live = [place for place in found if not self._is_plain(searches[place])]
        while live:
            tried = [
                (place, tuple(vertex for vertex in found[place].given if vertex != gone))
                for place in live
                for gone in found[place].given
                if gone in self._contexts and gone not in searches[place].required
            ]
            p_values = self._tester.p_values(
                (*pair(searches[place].x, searches[place].y), given) for place, given in tried
            )
            accepted = [
                (*each, p) for each, p in zip(tried, p_values, strict=True) if p > self.alpha
            ]
            for place, given, p_value in accepted:
                found[place] = better(found[place], Separator(given, p_value))
            live = list(dict.fromkeys(place for place, _, _ in accepted))
