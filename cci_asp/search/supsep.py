"""Step 4 of CCI: separating sets that hold the middle of a v-structure (SupSep).

Without cycles, conditioning on the middle of a v-structure always joins its ends. So such a set
shows a feedback loop. docs/searching.md gives the arguments behind the pruned search.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from functools import cache, partial
from itertools import combinations

from cci_asp.graphs.bitsets import bitset, members
from cci_asp.search.budget import Budget
from cci_asp.search.pools import Pools, smaller_pools
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Pair, Separator, Skeleton, Triple
from cci_asp.search.testers import Search, Tester


def find_supseps(
    skeleton: Skeleton, arrowheads: Set[Pair], tester: Tester, schedule: Schedule
) -> tuple[dict[Triple, Separator], list[CutSearch]]:
    """Search each v-structure; (x, y) in `arrowheads` is an arrowhead that rules put at y."""
    pools = Pools(skeleton)
    whole = cache(partial(pools.possible_dsep, allowed=pools.everything))
    listed = cache(lambda bits: tuple(members(bits)))
    heads = [0] * len(skeleton.neighbours)  # For each x, the vertices with an arrowhead from x.
    for x, y in arrowheads:
        heads[x] |= 1 << y
    searches: dict[Triple, list[Search]] = {}
    for i, j, k in _v_structures(skeleton, arrowheads):
        required = tuple(sorted((j, *skeleton.sepset(i, k).given)))
        free = ~bitset((i, k, *required))
        if schedule.prune and not may_be_on_loop(pools, heads, i, j, k):
            continue
        if not tester.may_separate(i, k, required):
            continue
        if schedule.prune:
            useful = possible_ancestors(pools, heads, (i, j, k))
            sides = smaller_pools([pools.possible_dsep(end, useful) & free for end in (i, k)])
        else:
            sides = [whole(end) & free for end in (i, k)]
        searches[i, j, k] = [Search(i, k, listed(pool), required) for pool in sides]

    supseps, cuts = {}, []
    for triple, (separator, depths) in Budget(tester, schedule).exhaust_groups(searches, 0).items():
        if separator:
            supseps[triple] = separator
        elif depths:
            cuts.append(CutSearch("supsep", triple, min(depths)))
    return supseps, cuts


def _v_structures(skeleton: Skeleton, arrowheads: Set[Pair]) -> Iterator[Triple]:
    for j, neighbours in enumerate(skeleton.neighbours):
        into = sorted(i for i in neighbours if (i, j) in arrowheads)
        for i, k in combinations(into, 2):
            if k not in skeleton.neighbours[i] and not skeleton.in_sepset(i, j, k):
                yield i, j, k


def may_be_on_loop(pools: Pools, heads: Sequence[int], i: int, j: int, k: int) -> bool:
    """Whether j has an edge without arrowheads to a neighbour of i or k."""
    mates = pools.neighbours[j] & ~heads[j] & (pools.neighbours[i] | pools.neighbours[k])
    return any(not heads[mate] >> j & 1 for mate in members(mates))


def possible_ancestors(pools: Pools, heads: Sequence[int], triple: Triple) -> int:
    """Return the vertices that can be ancestors of the triple, or of selection, and matter."""
    useful = bitset(triple)
    for vertex in triple:
        useful |= pools.associated[vertex] & ~heads[vertex]
    return useful
