"""An independence model as a row of answers, and what relabelling does to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cci_asp.graphs.bitsets import bitset, members
from cci_asp.graphs.directed import CausalGraph
from cci_asp.independence.oracle import Oracle

Labelling = tuple[int, ...]
"""The new number of each vertex."""


class Statement(NamedTuple):
    """That a bit set separates x from y, where x < y."""

    x: int
    y: int
    given: int

    def relabelled(self, new: Labelling) -> Statement:
        """Return the statement about the new numbers."""
        x, y = sorted((new[self.x], new[self.y]))
        return Statement(x, y, bitset(new[vertex] for vertex in members(self.given)))


@cache
def statements(size: int) -> tuple[Statement, ...]:
    """Return every statement about `size` vertices, those with small sets first."""
    return tuple(
        Statement(x, y, given)
        for given in sorted(range(2**size), key=int.bit_count)
        for x, y in combinations(range(size), 2)
        if not given & (1 << x | 1 << y)
    )


def independences(
    graph: CausalGraph, separation: str, among: Iterable[Statement] | None = None
) -> list[Statement]:
    """Return the statements that are true of a graph's observed variables.

    >>> independences(CausalGraph.from_edges([("A", "B"), ("B", "C")]), "d")
    [Statement(x=0, y=2, given=2)]
    """
    separated = Oracle(graph, separation).separated
    asked = statements(len(graph.observed)) if among is None else among
    return [statement for statement in asked if separated(*statement)]


@cache
def all_labellings(size: int) -> tuple[Labelling, ...]:
    """Return every labelling, starting with the one that changes nothing."""
    return tuple(permutations(range(size)))


def relabelled_models(true: Sequence[Statement], size: int) -> list[bytes]:
    """Return a key for each of `all_labellings`. Equal keys mean equal independences."""
    places, images = _images(size)
    rows = np.zeros(images.shape, dtype=bool)
    np.put_along_axis(rows, images[:, [places[each] for each in true]], True, axis=1)
    return [row.tobytes() for row in np.packbits(rows, axis=1)]


def canonical_key(graph: CausalGraph, separation: str) -> tuple[int, bytes]:
    """Return a key that graphs share exactly if relabelling gives them the same independences."""
    size = len(graph.observed)
    return size, min(relabelled_models(independences(graph, separation), size))


@cache
def _images(size: int) -> tuple[dict[Statement, int], NDArray[np.intp]]:
    """The place of each statement, and for each labelling the place to which it moves."""
    listed = statements(size)
    xs, ys, sets = np.array(listed, dtype=np.intp).reshape(-1, 3).T
    place = np.zeros((size, size, 2**size), dtype=np.intp)
    place[xs, ys, sets] = place[ys, xs, sets] = np.arange(len(listed))
    new = np.array(all_labellings(size))
    moved = (1 << new) @ (sets >> np.arange(size)[:, None] & 1)
    return {each: n for n, each in enumerate(listed)}, place[new[:, xs], new[:, ys], moved]
