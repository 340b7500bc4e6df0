"""Tells the user what the review found and changed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cci_asp.search.skeleton import Pair, Skeleton
from cci_asp.text.names import counted, listed


def review_notes(skeleton: Skeleton, names: Sequence[str]) -> Iterator[str]:
    """Yield a sentence for each kind of change. `names` are those of the vertices."""

    def pairs(some: Iterable[Pair]) -> str:
        return "; ".join(f"{names[x]} and {names[y]}" for x, y in sorted(some))

    if skeleton.doubtful:
        doubtful = [names[vertex] for vertex in sorted(skeleton.doubtful)]
        around = "all variables" if len(doubtful) == len(names) else listed(doubtful)
        triples = counted(len(skeleton.ambiguous), "ambiguous triple")
        yield (
            f"Tests contradict one another around {around}, as is usual on samples. Rules there "
            f"pass over long-range evidence{f' and {triples}' if skeleton.ambiguous else ''}."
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
