"""PC's skeleton search, with adjacencies frozen at each level so that order does not matter."""

from __future__ import annotations

from collections import defaultdict
from itertools import count

import numpy as np

from cci_asp.search.budget import Budget, Outcome, preferred
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Pair, Separator, Skeleton, pair
from cci_asp.search.testers import Search, Tester


def find_skeleton(
    tester: Tester, schedule: Schedule, required: frozenset[Pair] = frozenset()
) -> Skeleton:
    """Remove each edge that some subset of either end's neighbours separates."""
    marginal = tester.marginal()
    dependent = marginal <= tester.alpha
    np.fill_diagonal(dependent, False)
    skeleton = Skeleton([set(row.nonzero()[0].tolist()) for row in dependent], marginal)
    skeleton.required = required
    for x, y in required:
        if not dependent[x, y]:
            skeleton.neighbours[x].add(y)
            skeleton.neighbours[y].add(x)
            skeleton.separate(x, y, Separator((), float(marginal[x, y])))

    budget = Budget(tester, schedule)
    cut_sides: dict[Pair, int] = {}
    for size in count(1):
        searches = []
        for x, neighbours in enumerate(skeleton.neighbours):
            if len(neighbours) > size:
                pool = tuple(sorted(neighbours))
                searches += [
                    Search(x, y, pool, (), place)
                    for place, y in enumerate(pool)
                    if (x, y) not in cut_sides and tester.may_separate(x, y)
                ]
        if not searches:
            break
        found: dict[Pair, list[Outcome]] = defaultdict(list)
        for search, outcome in zip(
            searches, budget.spend(searches, range(size, size + 1)), strict=True
        ):
            if outcome.separator is not None:
                found[pair(search.x, search.y)].append(outcome)
            elif outcome.cut_at is not None:
                cut_sides[search.x, search.y] = outcome.cut_at
        for (x, y), outcomes in found.items():
            if separator := preferred(outcomes):
                skeleton.separate(x, y, separator)

    depths = {
        pair(*side): depth for side, depth in sorted(cut_sides.items(), key=lambda cut: -cut[1])
    }
    for (x, y), depth in sorted(depths.items()):
        if y in skeleton.neighbours[x] and (x, y) not in required:
            skeleton.unconfirmed.add((x, y))
            skeleton.cuts.append(CutSearch("skeleton", (x, y), depth))
    return skeleton
