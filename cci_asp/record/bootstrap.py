"""How often edges and marks recurred in the bootstrap."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cci_asp.errors import InputError, did_you_mean
from cci_asp.graphs.partial import Edge, Mark


@dataclass(frozen=True)
class Bootstrap:
    """The edges found in resamples of the rows. Every share is of all the resamples.

    Attributes:
        nodes: The observed names, in input order.
        resamples: How many resamples were drawn.
        incomplete: In how many of them a limit cut a search short.
        counts: For each edge with its two marks, written in the order of `nodes`, the number of
            resamples that had it.

    >>> arrow, open_ = Edge("A", "B", Mark.TAIL, Mark.ARROW), Edge("A", "B", *[Mark.CIRCLE] * 2)
    >>> seen = Bootstrap.tally("AB", [(edges, True) for edges in ([arrow], [arrow], [open_], [])])
    >>> seen.edge_share("A", "B"), seen.mark_share("A", "B", Mark.ARROW)
    (0.75, 0.5)
    """

    nodes: tuple[str, ...]
    resamples: int
    incomplete: int
    counts: Mapping[Edge, int]

    @classmethod
    def tally(cls, nodes: Sequence[str], runs: Iterable[tuple[Iterable[Edge], bool]]) -> Bootstrap:
        """Count runs, each given as its edges and whether it was complete."""
        counts: Counter[Edge] = Counter()
        complete = []
        for edges, whole in runs:
            counts.update(Edge(edge.a, edge.b, edge.mark_a, edge.mark_b) for edge in edges)
            complete.append(whole)
        place = {name: position for position, name in enumerate(nodes)}
        order = sorted(counts, key=lambda e: (place[e.a], place[e.b], -counts[e], e.symbol))
        ordered = {edge: counts[edge] for edge in order}
        return cls(tuple(nodes), len(complete), complete.count(False), ordered)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """The pairs that were adjacent in any resample, the most frequent first."""
        seen = dict.fromkeys((edge.a, edge.b) for edge in self.counts)
        return sorted(seen, key=lambda pair: -self.edge_share(*pair))

    def edge_share(self, a: str, b: str) -> float:
        """Return the share of resamples in which a and b were adjacent."""
        return sum(self._ends(a, b).values()) / self.resamples

    def mark_share(self, a: str, b: str, mark: Mark | str) -> float:
        """Return the share of resamples that had the edge, with this mark at b's end."""
        return self._ends(a, b).get(Mark(mark), 0) / self.resamples

    def _ends(self, a: str, b: str) -> Mapping[Mark, int]:
        if (a, b) in self._by_end:
            return self._by_end[a, b]
        for name in (a, b):
            if name not in self.nodes:
                raise InputError(f"unknown variable {name!r}{did_you_mean(str(name), self.nodes)}")
        return {}

    @cached_property
    def _by_end(self) -> dict[tuple[str, str], Counter[Mark]]:
        ends: dict[tuple[str, str], Counter[Mark]] = {}
        for edge, count in self.counts.items():
            for way in (edge, edge.reversed()):
                ends.setdefault((way.a, way.b), Counter())[way.mark_b] += count
        return ends


def percent(share: float) -> str:
    """Write a share, keeping 0% for never and 100% for always.

    >>> percent(0), percent(0.001), percent(0.5), percent(0.999), percent(1)
    ('0%', '1%', '50%', '99%', '100%')
    """
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"
