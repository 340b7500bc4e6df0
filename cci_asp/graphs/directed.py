"""The true causal structure: a directed graph that may have cycles."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cci_asp.errors import InputError, did_you_mean
from cci_asp.graphs.bitsets import bitset, closure, union


@dataclass(frozen=True)
class CausalGraph:
    """A directed graph over observed, latent and selection variables.

    Latent variables are never seen. Selection variables are always conditioned on.

    >>> graph = CausalGraph.from_edges([("A", "B"), ("B", "A"), ("L", "B")], latent=["L"])
    >>> graph.observed, graph.is_cyclic
    (('A', 'B'), True)

    Raises:
        InputError: For a self-loop, a repeated name, or an edge to an unknown name.
    """

    observed: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]
    latent: tuple[str, ...] = ()
    selection: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, count in Counter(self.vertices).items():
            if count > 1:
                raise InputError(f"{name!r} is listed twice among observed, latent and selection")
        for cause, effect in self.edges:
            if cause == effect:
                raise InputError(f"self-loop at {cause!r}: a variable cannot be its own cause")
            self.number(cause)
            self.number(effect)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[str, str]],
        *,
        vertices: Iterable[str] = (),
        latent: Iterable[str] = (),
        selection: Iterable[str] = (),
    ) -> CausalGraph:
        """Build a graph whose vertices are `vertices`, then the others that the edges name."""
        edges = tuple(dict.fromkeys((cause, effect) for cause, effect in edges))
        names = dict.fromkeys([*vertices, *(name for edge in edges for name in edge)])
        latent, selection = tuple(dict.fromkeys(latent)), tuple(dict.fromkeys(selection))
        for role, hidden in (("latent", latent), ("selection", selection)):
            for name in hidden:
                if name not in names:
                    raise InputError(
                        f"{role} variable {name!r} is not in the graph{did_you_mean(name, names)}"
                    )
        observed = tuple(name for name in names if name not in latent and name not in selection)
        return cls(observed, edges, latent, selection)

    def to_networkx(self) -> Any:
        """Return a `networkx.DiGraph` over all vertices."""
        import networkx as nx

        digraph = nx.DiGraph()
        digraph.add_nodes_from(self.vertices)
        digraph.add_edges_from(self.edges)
        return digraph

    @property
    def vertices(self) -> tuple[str, ...]:
        """Observed, latent and selection variables, in that order."""
        return self.observed + self.latent + self.selection

    @property
    def is_cyclic(self) -> bool:
        """Whether the graph has a directed cycle."""
        return any(self.is_ancestor(effect, cause) for cause, effect in self.edges)

    def is_ancestor(self, a: str, b: str) -> bool:
        """Whether a directed path leads from a to b. Every vertex is its own ancestor."""
        return bool(self.ancestor_bits[self.number(b)] >> self.number(a) & 1)

    def directed_path(self, start: str, targets: Iterable[str]) -> tuple[str, ...] | None:
        """Return a shortest directed path from `start` to any target, or None."""
        import networkx as nx

        self.number(start)  # Refuses an unknown name.
        digraph = nx.DiGraph()
        digraph.add_node(start)
        # Of equally short paths, the one through the earliest vertices is found first.
        digraph.add_edges_from(sorted(self.edges, key=lambda edge: self.number(edge[1])))
        goals, paths = set(targets), nx.single_source_shortest_path(digraph, start)
        return next((tuple(path) for end, path in paths.items() if end in goals), None)

    def number(self, name: str) -> int:
        """Return the position of a name in `vertices`."""
        if name not in self._numbers:
            raise InputError(f"{name!r} is not in the graph{did_you_mean(name, self._numbers)}")
        return self._numbers[name]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.vertices)}

    def _neighbour_bits(self, pairs: Iterable[tuple[str, str]]) -> list[int]:
        sets = [0] * len(self.vertices)
        for name, neighbour in pairs:
            sets[self._numbers[name]] |= 1 << self._numbers[neighbour]
        return sets

    @cached_property
    def child_bits(self) -> list[int]:
        """Each vertex's children, as a bit set over vertex numbers."""
        return self._neighbour_bits(self.edges)

    @cached_property
    def parent_bits(self) -> list[int]:
        """Each vertex's parents, as a bit set."""
        return self._neighbour_bits((effect, cause) for cause, effect in self.edges)

    @cached_property
    def ancestor_bits(self) -> list[int]:
        """Each vertex's ancestors, as a bit set."""
        return [closure(self.parent_bits, 1 << vertex) for vertex in range(len(self.vertices))]

    @cached_property
    def selection_bits(self) -> int:
        """The selection variables, as a bit set."""
        return bitset(map(self.number, self.selection))

    @cached_property
    def selected_bits(self) -> int:
        """The ancestors of the selection variables, as a bit set."""
        return union(self.ancestor_bits, self.selection_bits)
