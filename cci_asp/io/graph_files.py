"""Directed graphs as files: Tetrad's text format, and a plain list of `A -> B` lines."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator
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
_TETRAD_NOTES = re.compile(r"(\s+(dd|pd|nl|pl))*(\s*\[.*)?$")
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
    source, draft = source_name(path), _Draft()
    for number, raw in enumerate(read_text(path).split("\n"), 1):
        line = _split(_COMMENT, raw.replace("\xa0", " "))[0].strip(" \t,;")
        try:
            if line:
                _read_line(draft, line, number)
        except InputError as error:
            raise InputError(f"{source}, line {number}: {error}") from None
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
            # Tetrad puts latent variables in parentheses, and selection variables in brackets.
            if role := {"()": "latent", "[]": "selection"}.get(name[:1] + name[-1:]):
                name = name[1:-1]
                draft.hidden[role][name] = number
            draft.vertices.append(name)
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
    for left, arrow, right in zip(names, tokens[1::2], names[1:], strict=False):
        forward, backward = arrow[-1] in ">\u2192", arrow[0] in "<\u2190"
        if forward == backward or "o" in arrow:
            raise InputError(
                f"{left} {arrow} {right} is not a directed edge; write a loop as two edges, and "
                "confounding with a latent parent"
            )
        if left == right:
            raise InputError(f"self-loop at {left!r}: a variable cannot be its own cause")
        yield (left, right) if forward else (right, left)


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
