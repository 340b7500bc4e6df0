"""What outside code returned or wrote, checked and turned into marks."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from cci_asp.audit.atlas.model import marked_graph
from cci_asp.errors import InputError
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.text.decoding import read_text
from cci_asp.text.names import counted, listed

_CODING = "0 is no edge, 1 a circle, 2 an arrowhead and 3 a tail"
_TETRAD_CODES = ({"o": 1, "<": 2, "-": 3}, {"o": 1, ">": 2, "-": 3})


class Failure(Exception):
    """There is no usable answer. Failures of one `cause` are reported once."""

    def __init__(self, cause: str, text: str) -> None:
        super().__init__(cause, text)
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[1])


def marks_of(rows: Any, names: Sequence[str] | None, nodes: Sequence[str]) -> PartialGraph:
    """Read a matrix in pcalg's coding. Its `names` give its order, if they are the nodes.

    Raises:
        Failure: If it is malformed.

    >>> print(*marks_of([[0, 1], [2, 0]], ["B", "A"], ["A", "B"]).edges)
    A o-> B
    """
    size = len(nodes)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        what = "a flat list" if isinstance(rows, list) else rows
        raise Failure("type", f"the answer is {what}, not a matrix or a causal-learn graph")
    if [len(row) for row in rows] != [size] * size:
        widths = " or ".join(map(str, sorted({len(row) for row in rows}))) or "0"
        shape = f"{counted(len(rows), 'row')} of {widths}"
        raise Failure("shape", f"the matrix has {shape}, not {size} of {size}")
    order = list(names) if names and sorted(names) == sorted(nodes) else list(nodes)
    cells = list(product(range(size), repeat=2))
    for x, y in cells:
        if rows[x][y] not in (0, 1, 2, 3):
            raise Failure("code", f"cell [{order[x]}, {order[y]}] holds {rows[x][y]}; {_CODING}")
    for x, y in cells:
        cell, mirror = f"[{order[x]}, {order[y]}]", f"[{order[y]}, {order[x]}]"
        if x == y and rows[x][y]:
            raise Failure("diagonal", f"cell {cell} holds {rows[x][y]:g}; the diagonal must be 0")
        if rows[x][y] and not rows[y][x]:
            one_end = f"cell {cell} has a mark and {mirror} has none, but an edge has two ends"
            raise Failure("one end", f"{one_end}; {_CODING}")
    places = [order.index(name) for name in nodes]
    return marked_graph([[int(rows[x][y]) for y in places] for x in places], nodes)


def undirected_as_circles(graph: PartialGraph) -> PartialGraph:
    """Read `---` as a CPDAG means it."""
    circle = Mark.CIRCLE
    edges = (Edge(e.a, e.b, circle, circle) if e.symbol == "---" else e for e in graph.edges)
    return PartialGraph(graph.nodes, tuple(edges))


def read_marks(path: Path, nodes: Sequence[str], cpdag: bool = False) -> PartialGraph:
    """Read a matrix as text, or a graph in Tetrad's format, where `cpdag` says what `---` means.

    Raises:
        Failure: If the file cannot be read, or is malformed.
    """
    try:
        text = read_text(path)
    except InputError as error:
        raise Failure("unreadable", str(error)) from None
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    try:
        if not any(line.lower().startswith("graph nodes:") for _, line in lines):
            return _from_table([text.split("\n")[number - 1] for number, _ in lines], nodes)
        graph = _from_tetrad(lines, nodes)
    except Failure as failure:
        raise Failure(failure.cause, f"{path}: {failure}") from None
    return undirected_as_circles(graph) if cpdag else graph


def _from_table(lines: Sequence[str], nodes: Sequence[str]) -> PartialGraph:
    """Names above and to the left are optional, and so is the corner between them."""
    lines = [line for line in lines if not line.lstrip('\t "').lower().startswith(("# ", "sep="))]
    last = "".join(lines[-1:]).strip().replace(",]", "]")  # R prints a row's number as [3,].
    mark = next((each for each in "\t;,|" if each in last), " ")
    try:
        split = list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
    except csv.Error as error:
        raise Failure("unreadable", str(error)) from None
    rows = [[cell.strip() for cell in row] for row in split]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and all(row and not row[0] for row in rows):
        rows = [row[1:] for row in rows]
    size, above, left = len(nodes), None, None
    while len(rows) > size and len(rows[0]) == 1 and isinstance(_number(rows[0][0]), str):
        del rows[0]  # A title.
    if rows and _are_names(rows[0][-size:], len(rows) == size + 1):
        above = rows.pop(0)[-size:]
    if rows and all(len(row) == size + 1 for row in rows):
        column = [row[0] for row in rows]
        if _are_names(column, len(rows) == size):
            left, rows = column, [row[1:] for row in rows]
    if above and left and above != left and sorted(above) == sorted(left) == sorted(nodes):
        rows = [rows[left.index(name)] for name in above]
    named = [names for names in (above, left) if names and not set(names).isdisjoint(nodes)]
    if wrong := [names for names in named if sorted(names) != sorted(nodes)]:
        raise Failure("names", f"it names {listed(wrong[0], 11)}, not {listed(nodes, 11)}")
    return marks_of([list(map(_number, row)) for row in rows], next(iter(named), None), nodes)


def _are_names(cells: Sequence[str], spare: bool) -> bool:
    """Numbers are names only if they count up, and the matrix is whole without them."""
    values = list(map(_number, cells))
    counting = any(values == list(range(start, start + len(cells))) for start in (0, 1))
    return all(isinstance(value, str) for value in values) or (spare and counting)


def _number(cell: str) -> float | str:
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return repr(cell)
    return int(value) if value.is_integer() else value


def _from_tetrad(lines: Sequence[tuple[int, str]], nodes: Sequence[str]) -> PartialGraph:
    rows, section, stated = [[0] * len(nodes) for _ in nodes], "", list[str]()
    for number, line in lines:
        heading, colon, rest = line.partition(":")
        if colon and (heading.lower().startswith("graph ") or "triples" in heading.lower()):
            section, line = heading.lower(), rest
        if section == "graph nodes":
            stated += line.replace(";", " ").replace(",", " ").split()
        elif section == "graph edges" and (words := line.split()):
            a, symbol, b, *_ = (*words[words[0].rstrip(".)").isdecimal() :], "", "", "")
            at_a, at_b = _TETRAD_CODES[0].get(symbol[:1]), _TETRAD_CODES[1].get(symbol[2:])
            if not (at_a and at_b and symbol[1] == "-" and a != b and {a, b} <= {*nodes}):
                raise Failure("edge", f"line {number} is no edge between two of {listed(nodes)}")
            x, y = nodes.index(a), nodes.index(b)
            if rows[x][y]:
                raise Failure("edge", f"line {number} joins {a} and {b} a second time")
            rows[y][x], rows[x][y] = at_a, at_b
    if sorted(stated) != sorted(nodes) or not any("graph edges:" in t.lower() for _, t in lines):
        raise Failure("names", f"it needs the nodes {listed(nodes, 11)}, then 'Graph Edges:'")
    return marks_of(rows, None, nodes)
