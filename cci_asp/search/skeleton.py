"""What the search finds: edges, separating sets, and the places where it was cut short."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from math import comb
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from cci_asp.independence.fisher_z import Floats

Pair = tuple[int, int]
Triple = tuple[int, int, int]


def pair(x: int, y: int) -> Pair:
    """Return an unordered pair in its stored form."""
    return (x, y) if x < y else (y, x)


class Separator(NamedTuple):
    """A set given which a pair tested independent."""

    given: tuple[int, ...]
    p_value: float

    @property
    def rank(self) -> tuple[int, float, tuple[int, ...]]:
        """Orders sets by preference: smallest, then highest p-value, then by name."""
        return len(self.given), -round(self.p_value, 9), self.given


class CutSearch(NamedTuple):
    """A search over a pair, or a triple for SupSep, that tried sets only up to `depth`."""

    phase: str
    vertices: tuple[int, ...]
    depth: int


class Unfit(Enum):
    """Why the review followed no linear model for a part of the skeleton."""

    LARGE = "there are too many connected variables to fit one"
    SCANT = "the rows are too few, or the columns too nearly collinear, to fit one"
    CURVED = "the relations are curved"
    REJECTED = "the best sparse one does not fit"
    DENSE = "the best one would put back too many edges to be believed"
    CROWDED = "one fits, but would put back too many edges, so it only casts doubt on triples"

    @property
    def blames_data(self) -> bool:
        """Whether the data are seen to be no sparse linear system."""
        return self in (Unfit.CURVED, Unfit.REJECTED, Unfit.DENSE)


@dataclass
class Skeleton:
    """The skeleton and the tests behind it.

    Most pairs of a large sparse graph are independent given nothing. They have no entry in
    `sepsets`; `marginal` holds their p-values.

    Only the robust strategy fills these five: `ambiguous` triples, `doubtful` variables, `restored`
    edges, the pairs whose separating set was `revised`, and the parts that it left `unmodelled`,
    each with the reason.
    """

    neighbours: list[set[int]]
    marginal: Floats
    sepsets: dict[Pair, Separator] = field(default_factory=dict)
    unconfirmed: set[Pair] = field(default_factory=set)
    ambiguous: set[Triple] = field(default_factory=set)
    doubtful: set[int] = field(default_factory=set)
    restored: set[Pair] = field(default_factory=set)
    revised: set[Pair] = field(default_factory=set)
    unmodelled: dict[tuple[int, ...], Unfit] = field(default_factory=dict)
    cuts: list[CutSearch] = field(default_factory=list)
    required: frozenset[Pair] = frozenset()
    kept_against_data: dict[Pair, Separator] = field(default_factory=dict)
    contexts: frozenset[int] = frozenset()
    barred: set[Pair] = field(default_factory=set)
    """The pairs that only background knowledge parts. They have no separating set."""

    @property
    def edge_count(self) -> int:
        """The number of adjacent pairs."""
        return sum(map(len, self.neighbours)) // 2

    @property
    def separated_count(self) -> int:
        """The number of pairs that have a separating set."""
        return comb(len(self.neighbours), 2) - self.edge_count - len(self.barred)

    def is_separated(self, x: int, y: int) -> bool:
        """Whether two vertices have a separating set. A barred pair has neither edge nor set."""
        return y not in self.neighbours[x] and pair(x, y) not in self.barred

    def edges(self) -> list[Pair]:
        """Return the adjacent pairs in order."""
        return [(x, y) for x, row in enumerate(self.neighbours) for y in sorted(row) if x < y]

    def sepset(self, x: int, y: int) -> Separator:
        """Return the separating set of a non-adjacent pair."""
        return self.sepsets.get(pair(x, y)) or Separator((), float(self.marginal[x, y]))

    def in_sepset(self, x: int, vertex: int, y: int) -> bool:
        """Whether x and y have a separating set that holds the vertex."""
        found = self.sepsets.get(pair(x, y))
        return found is not None and vertex in found.given

    def associated(self, x: int, y: int) -> bool:
        """Whether x and y are dependent given nothing."""
        return y in self.neighbours[x] or pair(x, y) in self.sepsets

    def separate(self, x: int, y: int, separator: Separator) -> None:
        """Remove an edge, unless background knowledge requires it."""
        key = pair(x, y)
        self.unconfirmed.discard(key)
        if key in self.required:
            self.kept_against_data.setdefault(key, separator)
            return
        self.neighbours[x].discard(y)
        self.neighbours[y].discard(x)
        if separator.given:
            self.sepsets[key] = separator

    def restore(self, x: int, y: int) -> None:
        """Put back an edge that a test removed."""
        self.restored.add(pair(x, y))
        self.sepsets.pop(pair(x, y), None)
        self.neighbours[x].add(y)
        self.neighbours[y].add(x)

    def revise(self, x: int, y: int, separator: Separator) -> None:
        """Separate a pair by this set, in place of its edge or its earlier set."""
        self.revised.add(pair(x, y))
        self.sepsets.pop(pair(x, y), None)
        self.separate(x, y, separator)
