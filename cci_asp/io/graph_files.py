"""Directed graphs as files: Tetrad's text format, and a plain list of `A -> B` lines."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from cci_asp.errors import InputError, did_you_mean
from cci_asp.graphs.directed import CausalGraph
from cci_asp.text.decoding import read_text, source_name
from cci_asp.text.names import tidy

MAX_VERTICES = 5_000

_QUOTED = r'"(?:\\.|[^"\\])*"'
_ARROW = re.compile(
    rf"{_QUOTED}|(<?-+>|<-+|[\u2013\u2014]>|[\u2190\u2192]|(?<=\s)[-<o]-[->o](?=\s))"
)
_COMMENT = re.compile(rf"{_QUOTED}|((?:^|\s)(?:#|//).*)")
_SEPARATOR = re.compile(rf"{_QUOTED}|([,;\t])")
_HEADING = re.compile(
    r"(graph +[a-z ]+|[a-z ]*triples[^:]*|nodes|observed|latent|selection) *:(.*)", re.IGNORECASE
)
_NUMBERED = re.compile(r"\d+[.)]\s+")
# What follows an arrow is a name, even if it is spelled like one of Tetrad's notes on an edge.
_TETRAD_NOTES = re.compile(r"(?<!-[->o])(?<!\s)(\s+(dd|pd|nl|pl))*(\s*\[.*)?$")
_TETRAD_NODES = re.compile(r"\s*Graph Nodes: *\n(\S+) *\n\s*Graph Edges: *(?:\n|\Z)")
_TETRAD_EDGE = re.compile(r"\d+\. (\S+) ([-<o]-[->o]) (\S+)(?: +(?:dd|pd|nl|pl))*(?: +\[.*)? *")
_ROLES = {"()": "latent", "[]": "selection"}
"""Tetrad puts latent variables in parentheses, and selection variables in brackets."""
_PLAIN_NAME = re.compile(r"\w[\w.]*")


@dataclass
class _Draft:
    """What the lines so far have said."""

    vertices: list[str] = field(default_factory=list)
    edges: list[tuple[str, str]] = field(default_factory=list)
    hidden: dict[str, dict[str, int]] = field(
        default_factory=lambda: {"latent": {}, "selection": {}}
    )
    section: str = ""
    tetrad: bool = False


def read_graph(path: str | os.PathLike[str]) -> CausalGraph:
    """Read a directed graph; docs/graphs.md describes both formats.

    Raises:
        InputError: Naming the file, the line and the cause.
    """
    source, text = source_name(path), read_text(path)
    draft = _as_tetrad_wrote_it(text, source) or _as_typed(text, source)
    linked = {name for edge in draft.edges for name in edge}
    if len(draft.vertices) == 1 and linked and linked <= set(draft.vertices[0].split()):
        draft.vertices = draft.vertices[0].split()  # `nodes: A B C`
    known = linked.union(draft.vertices)
    for role, lines in draft.hidden.items():
        for entry, number in list(lines.items()):
            if entry not in known and known.issuperset(entry.split() or [entry]):
                lines.update(dict.fromkeys(entry.split(), lines.pop(entry)))  # `latent: L1 L2`
            elif entry not in known:
                raise InputError(
                    f"{source}, line {number}: {role} variable {entry!r} is not in the graph"
                    + did_you_mean(entry, known)
                )
    try:
        return _checked(
            CausalGraph.from_edges(draft.edges, vertices=draft.vertices, **draft.hidden)
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def graph_text(graph: CausalGraph) -> str:
    """Write a graph in the plain format, which `read_graph` reads back whole."""
    groups = {"nodes": graph.vertices, "latent": graph.latent, "selection": graph.selection}
    lines = [f"{role}: {', '.join(map(_quote, names))}" for role, names in groups.items() if names]
    lines += [f"{_quote(cause)} -> {_quote(effect)}" for cause, effect in graph.edges]
    return "\n".join(lines) + "\n"


def as_graph(graph: Any, latent: Iterable[str] = (), selection: Iterable[str] = ()) -> CausalGraph:
    """Take a path, a `networkx.DiGraph` or a `CausalGraph`, and hide further variables in it."""
    if isinstance(graph, str | os.PathLike):
        graph = read_graph(graph)
    elif not isinstance(graph, CausalGraph):
        if not (hasattr(graph, "is_directed") and graph.is_directed()):
            raise InputError(f"expected a networkx.DiGraph or a path, not a {type(graph).__name__}")
        edges = tuple((str(cause), str(effect)) for cause, effect in graph.edges())
        graph = CausalGraph(tuple(map(str, graph.nodes)), edges)
    more_latent, more_selection = (
        [names] if isinstance(names, str) else map(str, names or ())
        for names in (latent, selection)
    )
    return _checked(
        CausalGraph.from_edges(
            graph.edges,
            vertices=graph.vertices,
            latent=(*graph.latent, *more_latent),
            selection=(*graph.selection, *more_selection),
        )
    )


def _checked(graph: CausalGraph) -> CausalGraph:
    if not graph.observed:
        raise InputError("the graph has no observed variable")
    if len(graph.vertices) > MAX_VERTICES:
        raise InputError(f"{len(graph.vertices):,} vertices are over the limit of {MAX_VERTICES:,}")
    return graph


def _as_tetrad_wrote_it(text: str, source: str) -> _Draft | None:
    """Read Tetrad's own layout, in which a name may hold #, quotes or arrows. Else return None."""
    if not (head := _TETRAD_NODES.match(text)):
        return None
    edges, in_edges = {}, True
    for number, line in enumerate(text[head.end() :].split("\n"), head[0].count("\n") + 1):
        if in_edges and (match := _TETRAD_EDGE.fullmatch(line)):
            edges[number] = (tidy(match[1]), match[2], tidy(match[3]))
        elif heading := _HEADING.fullmatch(line.strip()):
            if " " not in heading[1].strip() or heading[1].lower().endswith(("nodes", "edges")):
                return None  # Only people write `latent:`, or open a section twice.
            in_edges = False
        elif in_edges and line.strip():
            return None
    return _tetrad_draft(head[1], edges, source)


def _tetrad_draft(
    nodes: str, edges: Mapping[int, tuple[str, str, str]], source: str
) -> _Draft | None:
    draft, linked = _Draft(), {name for edge in edges.values() for name in edge[::2]}
    for name in filter(None, map(tidy, re.split("[,;]", nodes))):
        _add_node(draft, name, 0, verbatim=name in linked)
    if not linked.issubset(draft.vertices):
        return None
    for number, edge in edges.items():
        with _at(source, number):
            draft.edges.append(_directed(*edge))
    return draft


def _as_typed(text: str, source: str) -> _Draft:
    draft = _Draft()
    for number, raw in enumerate(text.split("\n"), 1):
        if line := _split(_COMMENT, raw.replace("\xa0", " "))[0].strip(" \t,;"):
            with _at(source, number):
                _read_line(draft, line, number)
    return draft


@contextmanager
def _at(source: str, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}, line {number}: {error}") from None


def _add_node(draft: _Draft, name: str, number: int, verbatim: bool = False) -> None:
    if not verbatim and (role := _ROLES.get(name[:1] + name[-1:])):
        name = name[1:-1]
        draft.hidden[role][name] = number
    draft.vertices.append(name)


def _read_line(draft: _Draft, line: str, number: int) -> None:
    if heading := _HEADING.fullmatch(line):
        title, line = " ".join(heading[1].lower().split()), heading[2].strip()
        if title in draft.hidden:
            draft.hidden[title].update(dict.fromkeys(_names(line), number))
            return
        if title in ("nodes", "observed"):
            draft.vertices += _names(line)
            return
        draft.section, draft.tetrad = title, True
    if not line:
        return
    if draft.section == "graph nodes":
        for name in _names(line):
            _add_node(draft, name, number)
    elif draft.section in ("", "graph edges"):
        draft.edges += _edges(draft, line)


def _edges(draft: _Draft, line: str) -> Iterator[tuple[str, str]]:
    if numbered := _NUMBERED.match(line):
        line = line[numbered.end() :]
    tokens = _split(_ARROW, _TETRAD_NOTES.sub("", line) if draft.tetrad else line)
    if len(tokens) < 3 or not all(token.strip() for token in tokens):
        raise InputError(
            f"expected an edge such as A -> B, or nodes:, latent: or selection:, but found {line!r}"
        )
    for token in tokens[::2]:
        if len(_split(_SEPARATOR, token.strip())) > 1:
            raise InputError(f"write one edge a line, or quote the name {token.strip()!r}")
    names = [_unquote(token) for token in tokens[::2]]
    for name in names if draft.tetrad else ():
        if name not in draft.vertices:
            raise InputError(f"{name!r} is not among the nodes{did_you_mean(name, draft.vertices)}")
    yield from map(_directed, names, tokens[1::2], names[1:])


def _directed(left: str, arrow: str, right: str) -> tuple[str, str]:
    forward, backward = arrow[-1] in ">\u2192", arrow[0] in "<\u2190"
    if forward == backward or "o" in arrow:
        raise InputError(
            f"{left} {arrow} {right} is not a directed edge; write a loop as two edges, and "
            "confounding with a latent parent"
        )
    if left == right:
        raise InputError(f"self-loop at {left!r}: a variable cannot be its own cause")
    return (left, right) if forward else (right, left)


def _names(text: str) -> list[str]:
    return [_unquote(token) for token in _split(_SEPARATOR, text)[::2] if token.strip()]


def _split(pattern: re.Pattern[str], text: str) -> list[str]:
    """Split at the pattern's group, keeping it, but not inside quotes."""
    tokens, start = [], 0
    for match in pattern.finditer(text):
        if match[1]:
            tokens += [text[start : match.start()], match[1]]
            start = match.end()
    return [*tokens, text[start:]]


def _unquote(name: str) -> str:
    name = name.strip()
    if re.fullmatch(_QUOTED, name):
        try:
            return str(json.loads(name, strict=False))
        except ValueError:
            return name[1:-1]
    return tidy(name[1:-1] if name[0] + name[-1] == "\u201c\u201d" else name)


def _quote(name: str) -> str:
    plain = _PLAIN_NAME.fullmatch(name) and tidy(name) == name
    return name if plain else json.dumps(name, ensure_ascii=not name.isprintable())
