"""RFCI's check of unshielded triples, which stands in for the PD-SEP search.

PC's search may leave an edge that is not in the MAAG. A triple I, J, K can be read as a collider
or a non-collider all the same, if J depends on I and on K given Sep(I,K) less J. Where it does
not, the edge goes, and that may unshield further triples.

Each pass tests all new triples on one skeleton and removes edges only at its end, so the order of
the triples does not matter.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from cci_asp.search.budget import Budget, Outcome, preferred
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Pair, Skeleton, pair
from cci_asp.search.testers import Search, Tester


def check_triples(skeleton: Skeleton, tester: Tester, schedule: Schedule) -> None:
    """Remove each edge of an unshielded triple that the set between its ends separates."""
    budget = Budget(tester, schedule)
    checked: set[Search] = set()
    while checks := sorted(set(_checks(skeleton)) - checked):
        checked.update(checks)
        p_values = tester.p_values((check.x, check.y, check.pool) for check in checks)
        failed = [check for check, p in zip(checks, p_values, strict=True) if p > tester.alpha]
        # Rules rely on minimal sets, so the set that failed the check is only a pool.
        outcomes: dict[Pair, list[Outcome]] = defaultdict(list)
        for check, outcome in zip(failed, budget.exhaust(failed, smallest=1), strict=True):
            outcomes[check.x, check.y].append(outcome)
        for edge, tried in outcomes.items():
            depths = [outcome.cut_at for outcome in tried if outcome.cut_at is not None]
            if separator := preferred(tried):
                skeleton.separate(*edge, separator)
            elif depths and edge not in skeleton.required | skeleton.unconfirmed:
                skeleton.unconfirmed.add(edge)
                skeleton.cuts.append(CutSearch("triples", edge, min(depths)))
    skeleton.cuts = [cut for cut in skeleton.cuts if cut.vertices not in skeleton.sepsets]


def _checks(skeleton: Skeleton) -> Iterator[Search]:
    for j, neighbours in enumerate(skeleton.neighbours):
        for i, k in combinations(neighbours, 2):
            if k not in skeleton.neighbours[i]:
                given = tuple(vertex for vertex in skeleton.sepset(i, k).given if vertex != j)
                if given:  # Adjacent vertices are known to be dependent given nothing.
                    yield from (Search(*pair(end, j), given) for end in (i, k))
