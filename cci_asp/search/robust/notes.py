"""Tells the user what the review found and changed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cci_asp.search.robust.parts import torn_pairs
from cci_asp.search.skeleton import Pair, Skeleton, Unfit
from cci_asp.text.names import counted, listed

_MOST_TORN = 5


def review_notes(skeleton: Skeleton, names: Sequence[str]) -> Iterator[str]:
    """Yield a sentence for each kind of change. `names` are those of the vertices."""

    def pairs(some: Iterable[Pair]) -> str:
        return "; ".join(f"{names[x]} and {names[y]}" for x, y in sorted(some))

    def some(vertices: Sequence[int]) -> str:
        return (
            "all variables" if len(vertices) == len(names) else listed(names[v] for v in vertices)
        )

    if torn := torn_pairs(skeleton):
        more = f", and {len(torn) - _MOST_TORN:,} more" if len(torn) > _MOST_TORN else ""
        yield (
            "Warning: no edges connect some variables that are clearly dependent, which is a "
            f"contradiction: {pairs(torn[:_MOST_TORN])}{more}. An edge is missing, as happens when "
            "rows are few, or when two columns measure nearly the same thing and one should go."
        )
    if skeleton.doubtful:
        around = some(sorted(skeleton.doubtful))
        triples = counted(len(skeleton.ambiguous), "ambiguous triple")
        yield (
            f"Tests contradict one another around {around}, as is usual on samples. Rules there "
            f"pass over long-range evidence{f' and {triples}' if skeleton.ambiguous else ''}."
        )
    for reason in Unfit:
        parts = [part for part, why in skeleton.unmodelled.items() if why is reason]
        if left := sorted(vertex for part in parts for vertex in part):
            where = "" if len(left) == len(skeleton.doubtful) else f" around {some(left)}"
            yield (
                f"The review stood back from its linear model{where}: {reason.value}. No edges are "
                "put back, and marks rest on the tests alone, which err more often."
            )
    if skeleton.restored:
        yield (
            f"Restored {counted(len(skeleton.restored), 'edge')} that a test removed but a fitted "
            f"linear model implies: {pairs(skeleton.restored)}."
        )
    if skeleton.revised:
        yield (
            f"Took {counted(len(skeleton.revised), 'separating set')} that the model proposed and "
            f"the test accepted: {pairs(skeleton.revised)}."
        )
