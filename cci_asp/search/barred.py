"""Removes the edges that background knowledge rules out, where every edge is a direct effect.

The search runs first, as it would without the knowledge, since the rules need the separating set
of each such pair. True knowledge and a perfect test leave nothing to do here.
"""

from __future__ import annotations

from collections.abc import Callable

from cci_asp.search.skeleton import Skeleton


def drop_barred(skeleton: Skeleton, is_barred: Callable[[int, int], bool]) -> None:
    """Remove each barred edge that no test removed.

    Such a pair has no separating set, so a triple around it is neither collider nor non-collider.
    An unconfirmed edge stays: rules know to be wary of it, and its pair may be independent.
    """
    neighbours = skeleton.neighbours
    skeleton.barred = {(x, y) for x, y in skeleton.edges() if is_barred(x, y)}
    skeleton.barred -= skeleton.unconfirmed
    for x, y in skeleton.barred:
        neighbours[x].discard(y)
        neighbours[y].discard(x)
    skeleton.restored -= skeleton.barred
    skeleton.cuts = [cut for cut in skeleton.cuts if cut.vertices not in skeleton.barred]
    skeleton.ambiguous = {
        (x, middle, y) for x, middle, y in skeleton.ambiguous if {x, y} <= neighbours[middle]
    } | {(x, middle, y) for x, y in skeleton.barred for middle in neighbours[x] & neighbours[y]}
