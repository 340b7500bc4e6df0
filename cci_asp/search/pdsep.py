"""The second pass of FCI's skeleton search, over possible d-separating sets (PD-SEP).

The pruned search narrows the paper's by arguments that lose nothing under an oracle.
docs/searching.md gives them.
"""

from __future__ import annotations

from functools import cache, partial

from cci_asp.graphs.bitsets import members
from cci_asp.search.budget import Budget
from cci_asp.search.pools import Pools, smaller_pools
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Skeleton
from cci_asp.search.testers import Search, Tester


def refine_skeleton(skeleton: Skeleton, tester: Tester, schedule: Schedule) -> None:
    """Remove each edge that a subset of PD-SEP separates, and confirm the others."""
    pools = Pools(skeleton)
    whole = cache(partial(pools.possible_dsep, allowed=pools.everything))
    listed = cache(lambda bits: tuple(members(bits)))
    searches = {}
    for x, y in skeleton.edges():
        if not tester.may_separate(x, y):
            continue
        if schedule.prune:
            sides = pruned_pools(pools, x, y, exhausted=(x, y) not in skeleton.unconfirmed)
        else:
            sides = [whole(x) & ~(1 << y), whole(y) & ~(1 << x)]
        if sides:
            searches[x, y] = [Search(x, y, listed(pool)) for pool in sides]

    # This pass takes over every edge that the first left unconfirmed.
    skeleton.cuts = [cut for cut in skeleton.cuts if cut.vertices not in searches]
    for (x, y), (separator, cuts) in Budget(tester, schedule).exhaust_groups(searches, 1).items():
        skeleton.unconfirmed.discard((x, y))
        if separator:
            skeleton.separate(x, y, separator)
        elif cuts and (x, y) not in skeleton.required:
            skeleton.cuts.append(CutSearch("pdsep", (x, y), min(cuts)))
            if len(cuts) == len(searches[x, y]):  # Either end's pool would have settled it.
                skeleton.unconfirmed.add((x, y))


def pruned_pools(pools: Pools, x: int, y: int, exhausted: bool) -> list[int]:
    """Return the pools to search. `exhausted` says that no set of neighbours separates the pair."""
    if exhausted and not may_hide(pools, x, y):
        return []
    useful = pools.blocks[x, y] & (pools.associated[x] | pools.associated[y]) & ~(1 << x | 1 << y)
    sides = {end: pools.possible_dsep(end, useful) for end in (x, y)}
    if exhausted and any(not pool & ~pools.neighbours[end] for end, pool in sides.items()):
        return []
    return smaller_pools(list(sides.values()))


def may_hide(pools: Pools, x: int, y: int) -> bool:
    """Whether the edge has the surroundings U <-> X, Y <-> V of one that PC cannot remove."""

    def spouses(end: int, other: int) -> list[int]:
        candidates = members(pools.onward(other, end) & pools.associated[other])
        return [near for near in candidates if pools.onward(end, near) & ~(1 << other)]

    of_x = spouses(x, y)
    of_y = spouses(y, x) if of_x else []
    return bool(of_y) and len({*of_x, *of_y}) > 1
