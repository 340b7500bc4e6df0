"""One entry of the atlas."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import isqrt
from typing import NamedTuple

from cci_asp.audit.atlas.independences import Labelling, Statement, independences, statements
from cci_asp.audit.truth import guessed_graph
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import PCALG_CODES, Edge, PartialGraph

SIGNS = {"causes": ">", "confounded": "^", "tied": "~"}
"""The links of rules/truth/graph.lp, and how a line of the atlas writes them."""

_KINDS = {sign: kind for kind, sign in SIGNS.items()}
_MARKS = {code: mark for mark, code in PCALG_CODES.items()}


class Link(NamedTuple):
    """An edge from x to y, a latent parent of both, or a selected child of both."""

    kind: str
    x: int
    y: int


def variable_names(size: int) -> tuple[str, ...]:
    """Return the observed variables of an entry. Their order is also that of their names."""
    return tuple(f"X{number + 1}" for number in range(size))


def linked_graph(links: Iterable[Link], size: int) -> CausalGraph:
    """Spell links out as a graph."""
    atoms = defaultdict(list)
    for kind, x, y in links:
        atoms[kind].append((x, y))
    return guessed_graph(atoms, variable_names(size))


def link_weight(links: Sequence[Link]) -> tuple[int, int]:
    """Order graphs on equally many observed variables: by hidden variables, then by edges."""
    return sum(link.kind != "causes" for link in links), len(links)


def graph_weight(graph: CausalGraph) -> tuple[int, int, int]:
    """Order any graphs: by observed variables, then by hidden ones, then by edges."""
    return len(graph.observed), len(graph.vertices), len(graph.edges)


def marked_graph(matrix: Sequence[Sequence[int]], names: Sequence[str]) -> PartialGraph:
    """Read a sound matrix in pcalg's coding."""
    edges = (
        Edge(a, b, _MARKS[matrix[y][x]], _MARKS[matrix[x][y]])
        for (x, a), (y, b) in combinations(enumerate(names), 2)
        if matrix[x][y]
    )
    return PartialGraph(tuple(names), tuple(edges))


@dataclass(frozen=True)
class AtlasModel:
    """An independence model, by one graph that has it, and its ceiling.

    Which marks are true differs among the graphs of a model. So judge by `ceiling`, not `graph`.

    Attributes:
        codes: The ceiling's matrix in pcalg's coding, row after row, a digit for each cell.
        links: The graph. None of them can go without changing the independences.

    >>> model = AtlasModel.parse("002002110 0>2 1>2")
    >>> model.graph.edges, [str(edge) for edge in model.ceiling.edges]
    ((('X1', 'X3'), ('X2', 'X3')), ['X1 o-> X3', 'X2 o-> X3'])
    """

    codes: str
    links: tuple[Link, ...]

    @classmethod
    def parse(cls, line: str) -> AtlasModel:
        """Read what `str` writes."""
        codes, *words = line.split()
        return cls(codes, tuple(Link(_KINDS[w[1]], int(w[0]), int(w[2])) for w in words))

    def __str__(self) -> str:
        return " ".join((self.codes, *(f"{x}{SIGNS[kind]}{y}" for kind, x, y in self.links)))

    @property
    def size(self) -> int:
        """The number of observed variables."""
        return isqrt(len(self.codes))

    @property
    def weight(self) -> tuple[int, ...]:
        """Orders models from small to large."""
        return self.size, *link_weight(self.links)

    @cached_property
    def graph(self) -> CausalGraph:
        """A graph with these independences."""
        return linked_graph(self.links, self.size)

    @cached_property
    def ceiling(self) -> PartialGraph:
        """The marks common to all such graphs, within the assumptions of the atlas."""
        size, cells = self.size, list(map(int, self.codes))
        rows = [cells[start : start + size] for start in range(0, len(cells), size)]
        return marked_graph(rows, variable_names(size))

    def adjacent(self, x: int, y: int) -> bool:
        """Whether no set separates two vertices."""
        return self.codes[x * self.size + y] != "0"

    def independences(self, separation: str) -> list[Statement]:
        """Return the true statements, those with small sets first."""
        size, codes = self.size, self.codes
        apart = (each for each in statements(size) if codes[each.x * size + each.y] == "0")
        return independences(self.graph, separation, apart)

    def relabelled(self, new: Labelling) -> AtlasModel:
        """Return the same model, with vertex v numbered `new[v]`."""
        size = self.size
        old = sorted(range(size), key=new.__getitem__)
        codes = "".join(self.codes[x * size + y] for x in old for y in old)
        return AtlasModel(codes, tuple(Link(kind, new[x], new[y]) for kind, x, y in self.links))
