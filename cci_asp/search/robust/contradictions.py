"""Finds separations that cannot be true, using nothing but the independence test.

If S separates I from J, and K depends on both given S, then S plus K does not separate them.
That holds in every graph, with or without cycles, so an oracle never breaks it. A sample does,
wherever a path from I to J is too weak for the test to see.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import combinations

from cci_asp.independence.protocol import Query
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Pair, Skeleton, Triple, pair
from cci_asp.search.testers import Tester


class Allowance:
    """Runs the review's tests within the user's limits."""

    def __init__(self, tester: Tester, schedule: Schedule) -> None:
        self.alpha = tester.alpha
        self._tester, self._deadline = tester, schedule.deadline
        self._left = tester.default_budget if schedule.budget is None else schedule.budget
        depth = tester.size if schedule.max_depth is None else schedule.max_depth
        self._max_given = min(depth, tester.max_given)
        self._skipped: dict[Pair, int] = {}

    def p_values(self, queries: Iterable[Query]) -> dict[Query, float]:
        """Test those within the depth: all of them or none, so that order cannot matter."""
        wanted = dict.fromkeys(queries)
        allowed = [query for query in wanted if len(query[2]) <= self._max_given]
        if len(allowed) > self._left or (allowed and self._deadline and self._deadline.stops()):
            allowed = []
        self._left -= len(allowed)
        p_values: dict[Query, float] = {}
        with self._deadline.interrupting() if self._deadline else nullcontext():
            p_values = dict(zip(allowed, self._tester.p_values(allowed), strict=True))
        for x, y, given in wanted.keys() - p_values.keys():
            depth = max(0, min(len(given) - 1, self._max_given))
            self._skipped[x, y] = min(depth, self._skipped.get((x, y), depth))
        return p_values

    def cuts(self) -> list[CutSearch]:
        """Return a cut for each pair of which a test was skipped."""
        return [CutSearch("review", *skipped) for skipped in sorted(self._skipped.items())]


def unconvincing_colliders(
    skeleton: Skeleton, middles: Iterable[int], tests: Allowance
) -> list[Triple]:
    """Return the unshielded triples whose ends are separated both without and with the middle."""
    colliders = (
        (i, k, j)
        for k in middles
        for i, j in combinations(sorted(skeleton.neighbours[k]), 2)
        if j not in skeleton.neighbours[i] and not skeleton.in_sepset(i, k, j)
    )
    return _still_separated(skeleton, colliders, tests)


def contradicted(
    skeleton: Skeleton,
    components: Sequence[Sequence[int]],
    suspects: Sequence[Triple],
    tests: Allowance,
) -> list[Sequence[int]]:
    """Return the components of the skeleton in which some separation cannot be true.

    The unconvincing colliders, `suspects`, settle most. Others are tested at long range.
    """
    middles = {k for _, k, _ in _linked(skeleton, suspects, tests, tests.alpha)}
    distant = [
        triple
        for component in components
        if middles.isdisjoint(component)
        for triple in _distant_triples(skeleton, component)
    ]
    # Adjacency does not vouch for these dependences, and among so many some appear by chance.
    linked = _linked(skeleton, distant, tests, tests.alpha / max(1, len(distant)))
    middles.update(k for _, k, _ in _still_separated(skeleton, linked, tests))
    return [component for component in components if not middles.isdisjoint(component)]


def _distant_triples(skeleton: Skeleton, component: Sequence[int]) -> Iterator[Triple]:
    for k in component:
        neighbours = skeleton.neighbours[k]
        for j in component:
            if j not in neighbours and skeleton.associated(j, k):
                for i in neighbours - skeleton.neighbours[j]:
                    if not skeleton.in_sepset(i, k, j):
                        yield i, k, j


def _linked(
    skeleton: Skeleton, triples: Sequence[Triple], tests: Allowance, level: float
) -> list[Triple]:
    """Return the triples whose middle depends on both ends, given the set that separates those."""
    queries = {
        (i, k, j): [(*pair(end, k), skeleton.sepset(i, j).given) for end in (i, j)]
        for i, k, j in triples
    }
    p_values = tests.p_values(query for both in queries.values() for query in both)
    return [
        triple
        for triple, both in queries.items()
        if all(p_values.get(query, 1) <= level for query in both)
    ]


def _still_separated(
    skeleton: Skeleton, triples: Iterable[Triple], tests: Allowance
) -> list[Triple]:
    """Return the triples whose ends stay independent when the middle joins their set."""
    queries = {
        (i, k, j): (*pair(i, j), tuple(sorted((*skeleton.sepset(i, j).given, k))))
        for i, k, j in triples
    }
    p_values = tests.p_values(queries.values())
    return [triple for triple, query in queries.items() if p_values.get(query, 0) > tests.alpha]
