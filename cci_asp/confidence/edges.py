"""Finds the test that came nearest to removing each edge, and so the edge's strength."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence, Set
from itertools import combinations, islice

from cci_asp.independence.protocol import Query
from cci_asp.search.skeleton import Pair, Skeleton
from cci_asp.search.testers import Tester

_MOST_PAIRED, _MOST_TOGETHER = 8, 12
"""Neighbours are also tried in pairs, and all together, where an end has at most so many."""


def weakest_correlations(skeleton: Skeleton, tester: Tester) -> dict[Pair, tuple[Query, float]]:
    """Return each edge's partial correlation that is nearest to zero, where the test has any."""
    return _least(skeleton, skeleton.edges(), tester.partial_correlations, abs)


def weakest_tests(
    skeleton: Skeleton, tester: Tester, correlations: dict[Pair, tuple[Query, float]]
) -> dict[Pair, Query]:
    """Return the test of each edge's weakest correlation, or else that with the highest p-value."""
    others = [edge for edge in skeleton.edges() if edge not in correlations]
    found = correlations | _least(skeleton, others, tester.p_values, lambda p_value: -p_value)
    return {edge: query for edge, (query, _) in found.items()}


def _least(
    skeleton: Skeleton,
    edges: Sequence[Pair],
    measure: Callable[[Sequence[Query]], Sequence[float]],
    size: Callable[[float], float],
) -> dict[Pair, tuple[Query, float]]:
    sets = _sets_within_contexts if skeleton.contexts else _sets
    queries = {(x, y): [(x, y, s) for s in dict.fromkeys(sets(skeleton, x, y))] for x, y in edges}
    values = iter(measure([query for group in queries.values() for query in group]))
    least = {}
    for edge, group in queries.items():
        measured = zip(group, islice(values, len(group)), strict=True)
        if known := [each for each in measured if not math.isnan(each[1])]:
            least[edge] = min(known, key=lambda each: size(each[1]))
    return least


def _sets_within_contexts(skeleton: Skeleton, x: int, y: int) -> Iterator[tuple[int, ...]]:
    """Add the contexts that act on the pair. Some part of them would cancel any dependence."""
    inner = {x, y} - skeleton.contexts
    acting = {k for end in inner for k in skeleton.neighbours[end] & skeleton.contexts} - {x, y}
    if not inner:
        yield ()
        return
    for given in _sets(skeleton, x, y, skeleton.contexts):
        yield tuple(sorted((*given, *acting)))


def _sets(
    skeleton: Skeleton, x: int, y: int, left_out: Set[int] = frozenset()
) -> Iterator[tuple[int, ...]]:
    """Yield sets of either end's neighbours. A search that was not cut has tried them all."""
    yield ()
    if (x, y) in skeleton.unconfirmed:
        return
    for end, other in ((x, y), (y, x)):
        pool = tuple(sorted(skeleton.neighbours[end] - {other} - left_out))
        yield from zip(pool)
        if len(pool) <= _MOST_PAIRED:
            yield from combinations(pool, 2)
        if len(pool) <= _MOST_TOGETHER:
            yield pool
