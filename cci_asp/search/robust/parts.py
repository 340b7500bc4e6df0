"""The connected parts of a skeleton, and dependence between them, which no graph allows."""

from __future__ import annotations

from collections.abc import Iterator
from math import comb

from cci_asp.graphs.bitsets import bitset, closure, members
from cci_asp.search.skeleton import Pair, Skeleton

_LEVEL = 0.001
"""The chance that any two variables of truly separate parts are reported as dependent."""


def parts(skeleton: Skeleton) -> Iterator[list[int]]:
    """Yield the connected components."""
    # Every default run on data comes here, and loading networkx would cost more than this loop.
    steps = [bitset(neighbours) for neighbours in skeleton.neighbours]
    unseen = (1 << len(steps)) - 1
    while unseen:
        component = closure(steps, unseen & -unseen)
        unseen &= ~component
        yield list(members(component))


def torn_pairs(skeleton: Skeleton) -> list[Pair]:
    """Return, for any two parts that clearly depend on each other, their most dependent pair.

    Some edge between them is missing. That happens where a variable nearly copies another, so
    that each seems to separate the other from its causes.
    """
    if not skeleton.sepsets:
        return []
    part_of = {vertex: part[0] for part in parts(skeleton) for vertex in part}
    level = _LEVEL / max(1, comb(len(part_of), 2))
    across = [
        (x, y)
        for x, y in skeleton.sepsets
        if part_of[x] != part_of[y] and skeleton.marginal[x, y] < level
    ]
    across.sort(key=lambda pair: (skeleton.marginal[pair], pair), reverse=True)
    return sorted({frozenset((part_of[x], part_of[y])): (x, y) for x, y in across}.values())
