"""The columns to which a linear model is fitted, where some of its variables are contexts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cci_asp.data.design import determined
from cci_asp.independence.linear import LinearView
from cci_asp.search.skeleton import Pair, Skeleton


class Columns:
    """A context with several categories has a column for each but one.

    One that other contexts determine, as the last of some exclusive conditions, has none. That is
    the one with the fewest edges into the system, so usually the control.

    Attributes:
        owners: For each column of the view that is used, its vertex.
    """

    def __init__(self, view: LinearView, skeleton: Skeleton, component: Sequence[int]) -> None:
        self._skeleton, contexts = skeleton, skeleton.contexts
        owners = {vertex: vertex for vertex in component}
        owners |= {column: v for v in component for column in view.further.get(v, ())}
        outer = [column for column, vertex in owners.items() if vertex in contexts]
        # The last key is a function of the data, so that names do not break a tie.
        outer.sort(
            key=lambda column: (
                -len(skeleton.neighbours[owners[column]] - contexts),
                -round(float((view.correlation[column] ** 2).sum()), 10),
            )
        )
        spare = determined(view.correlation, outer) if outer else []
        self.owners = {column: vertex for column, vertex in owners.items() if column not in spare}
        self._unused = [vertex for vertex in component if vertex not in self.owners.values()]

    def links(
        self, effects: Iterable[Pair], correlated: Iterable[Pair]
    ) -> tuple[list[Pair], list[Pair]]:
        """Turn links between columns into links between vertices, the unused contexts included."""
        causes, ties = (
            list(dict.fromkeys((self.owners[a], self.owners[b]) for a, b in pairs))
            for pairs in (effects, correlated)
        )
        neighbours, contexts = self._skeleton.neighbours, self._skeleton.contexts
        for unused in self._unused:
            # The model had to write its effects as effects of the others. The tests tell which.
            targets = {x for k, x in causes if k in contexts} & neighbours[unused] - contexts
            causes = [
                (k, x)
                for k, x in causes
                if x not in targets or k in neighbours[x] or k not in contexts
            ]
            causes += [(unused, x) for x in sorted(targets)]
            ties += [(unused, k) for k in sorted(neighbours[unused] & contexts)]
        return [(a, b) for a, b in causes if a != b], [(a, b) for a, b in ties if a != b]
