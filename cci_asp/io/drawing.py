"""Pictures of results and of counterexamples: DOT text, and SVG or PNG through Graphviz.

Vertices are n0, n1, ... and edges e0, e1, ..., numbered as in the result. Users' names appear only
in labels, where they are escaped.
"""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, overload

from cci_asp.engine.ancestry import Ancestries
from cci_asp.errors import InputError, LimitError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.io import graphviz
from cci_asp.io.listing import printable
from cci_asp.record.ancestry import CLAIMS, NO, YES
from cci_asp.record.bootstrap import percent
from cci_asp.record.evidence import End
from cci_asp.record.explanation import MARK_WORDS
from cci_asp.record.record import Record
from cci_asp.text.names import counted

INK, FAINT, CONFLICT, WRONG = "#27313f", "#5d6877", "#c96a00", "#d1242f"

NEGATIVE = "#2f6fd0"

MOST_NODES = 2000

_FONT = "Helvetica,Arial,sans-serif"
_ENDS = {Mark.CIRCLE: "odot", Mark.ARROW: "normal", Mark.TAIL: "none"}
_LABEL_WIDTH, _LABEL_LINES = 22, 5
# Only a name longer than this is broken inside a word.
_LONG_NAME = 40
# Layers read best, but their cost explodes on large dense graphs, where springs take over.
_MOST_LAYERED_EDGES, _MOST_LAYERED_NODES = 90, 80
_MOST_ROUTED_EDGES, _MOST_SPREAD_NODES = 150, 400
_PNG_DPI, _PNG_INCHES = 144, 32
_THINNEST, _WIDTH_OF_ONE = 0.6, 3.2

Style = dict[str, object]
_LOOPED: Style = {"fillcolor": "#dff3e4", "color": "#4d9a68"}
_CONTEXT: Style = {"style": "filled", "fillcolor": "#fdf1d3", "color": "#b88a1c"}
_AMONG_CONTEXTS: Style = {"color": "#b9c0ca", "penwidth": 0.8, "constraint": "false"}
_UNDRAWN: Style = {}
_MOST_AMONG_CONTEXTS, _MOST_FROM_CONTEXTS = 3, 20
"""More such edges would hide the system. Exclusive conditions are all adjacent to each other."""

_FRAME: Style = {"color": "#c9d1db", "style": "rounded", "fontsize": 14, "margin": 18}


class _Lines(NamedTuple):
    lines: list[str]
    ending: str = "\\n"


def to_dot(result: Record) -> str:
    """Return the graph in Graphviz's language. This needs no extra."""
    styles: dict[End, Style] = {(edge.a, edge.b): {} for edge in result.edges}
    caption = []
    if not all(edge.confirmed for edge in result.edges):
        caption.append("Dashed: unconfirmed, since a limit cut the search.")
    if disputed := {(conflict.a, conflict.b) for conflict in result.conflicts}:
        caption.append("Orange, with !: rules disagreed about that end.")
    if bootstrap := result.bootstrap:
        caption.append(
            f"%: how often the edge recurs in {counted(bootstrap.resamples, 'resample')}."
        )
        for pair, style in styles.items():
            share = bootstrap.edge_share(*pair)
            style.update(label=f" {percent(share)} ", penwidth=f"{0.6 + 1.4 * share:.2f}")
    for pair, strength in result.strengths.items():
        styles[pair]["penwidth"] = f"{_THINNEST + _WIDTH_OF_ONE * abs(strength):.2f}"
        if strength < 0:
            styles[pair]["color"] = NEGATIVE
    if result.strengths:
        negative = "; blue: it is negative" * (min(result.strengths.values()) < 0)
        caption.append(f"Width: the weakest partial correlation{negative}.")
    if labels := {end: str(confidence) for end, confidence in result.confidences.items()}:
        withheld = any(confidence.withheld for confidence in result.confidences.values())
        caption.append(f"Numbers: the confidence of a mark{'; in brackets: withheld' * withheld}.")
    flags, contexts = dict.fromkeys(disputed, CONFLICT), set(result.contexts)
    restyled, boxes, remarks = _contexts_apart(result)
    labels = {end: text for end, text in labels.items() if contexts.isdisjoint(end)}
    body = [*_partial_graph(result, "", flags, styles | restyled, labels), *boxes]
    caption[:0] = remarks
    loops = Ancestries(result).loops()
    if looped := [name for loop in loops if loop.kind == "loop" for name in loop.members]:
        caption.insert(0, "Green: on a feedback loop.")
        body += (_statement(f"n{result.position(name)}", **_LOOPED) for name in looped)
    if labels:  # The numbers at the ends need room.
        body.append(_statement("graph", nodesep=0.7, ranksep=1.3))
    drawn = len(result.edges) - sum(style is _UNDRAWN for style in restyled.values())
    return _document(len(result.nodes), drawn, caption, body)


def _contexts_apart(result: Record) -> tuple[dict[End, Style], list[str], list[str]]:
    """Return styles for the contexts' edges, statements that put them in a row, and a caption."""
    if not (contexts := set(result.contexts)):
        return {}, [], []
    pairs = [(edge.a, edge.b) for edge in result.edges]
    among = [pair for pair in pairs if contexts.issuperset(pair)]
    across = [pair for pair in pairs if len(contexts.intersection(pair)) == 1]
    styles = dict.fromkeys(among, _AMONG_CONTEXTS)
    caption = ["Yellow, with corners: contexts, set from outside."]
    if len(among) > _MOST_AMONG_CONTEXTS:
        styles = dict.fromkeys(among, _UNDRAWN)
        caption.append(f"The {len(among):,} edges among them are not drawn.")
    listing = len(across) > _MOST_FROM_CONTEXTS
    if listing:
        styles |= dict.fromkeys(across, _UNDRAWN)
        caption.append("Each lists the variables that it has an edge to.")
    boxes = {f"n{result.position(name)}": dict(_CONTEXT) for name in result.contexts}
    for name, style in zip(result.contexts, boxes.values(), strict=True) if listing else ():
        targets = ", ".join(a if b == name else b for a, b in across if name in (a, b))
        lines = textwrap.wrap(f"to {printable(targets) or 'none'}", _LABEL_WIDTH - 6)
        style |= {"label": _Lines([*_wrapped(name).lines, *lines]), "fontsize": 11}
    statements = [_statement(place, **style) for place, style in boxes.items()]
    return styles, [*statements, f"{{rank=source; {'; '.join(boxes)};}}"], caption


def to_svg(result: Record) -> str:
    """Return the picture as SVG, where each node and edge has a tooltip."""
    _check_size(len(result.nodes))
    titles = {f"n{place}": name for place, name in enumerate(result.nodes)}
    titles |= {f"e{place}": str(edge.forward()) for place, edge in enumerate(result.edges)}
    return _svg(to_dot(result), titles)


def to_png(result: Record) -> bytes:
    """Return the picture as PNG."""
    _check_size(len(result.nodes))
    return _png(to_dot(result))


@overload
def draw_counterexample(
    graph: CausalGraph, output: PartialGraph, end: End, format: Literal["svg", "dot"] = "svg"
) -> str: ...
@overload
def draw_counterexample(
    graph: CausalGraph, output: PartialGraph, end: End, format: str, relation: str | None = None
) -> str | bytes: ...
def draw_counterexample(
    graph: CausalGraph,
    output: PartialGraph,
    end: End,
    format: str = "svg",
    relation: str | None = None,
) -> str | bytes:
    """Draw the true graph beside an output whose mark at `end[1]`, from `end[0]`, is wrong.

    `format` is "svg", "dot", or "png", which gives bytes. With a `relation`, it is not a mark that
    is wrong, but the conclusion that `end[1]` has that relation to `end[0]`.

    Raises:
        InputError: For another format, or if the output has no such edge.
    """
    other, at = end
    if relation:
        mark = Mark.ARROW if relation == NO else Mark.TAIL
        caption = [f"Wrong: the conclusion that {CLAIMS[relation].format(at, other)}."]
    elif drawn := output.mark(other, at):
        mark = drawn
        caption = [f"Wrong, marked !: the {MARK_WORDS[mark]} at {at}, on the edge to {other}."]
    else:
        raise InputError(f"the output has no edge between {other!r} and {at!r}")
    selection = () if relation in (YES, NO) else graph.selection
    # The path that refutes an arrowhead is drawn in red. A tail is refuted by there being none.
    path = graph.directed_path(at, (other, *selection)) or ()
    if mark is Mark.ARROW and path:
        caption.append(f"In truth {at} is an ancestor of {path[-1]}, by the red path.")
    elif mark is Mark.TAIL and not path:
        nor = " or of a selection variable" if selection else ""
        caption.append(f"In truth {at} is not an ancestor of {other}{nor}.")
    return draw_beside(graph, output, [] if relation else [end], caption, format, path)


def draw_beside(
    graph: CausalGraph,
    output: PartialGraph,
    ends: Sequence[End],
    remarks: Sequence[str],
    format: str,
    path: Sequence[str] = (),
) -> str | bytes:
    """Draw the true graph, with a path in red, beside an output with some ends flagged."""
    if format not in ("svg", "png", "dot"):
        raise InputError(f"a counterexample is drawn as svg, png or dot, not as {format!r}")
    caption = list(remarks)
    if graph.latent:
        caption.append("Dashed ellipse: a latent variable.")
    if graph.selection:
        caption.append("Double border: a selection variable.")
    bold: dict[End, Style] = {way: {"penwidth": 2.4} for a, b in ends for way in ((a, b), (b, a))}
    sides = {
        "True graph": _causal_graph(graph, set(pairwise(path))),
        "Output": _partial_graph(output, "o", dict.fromkeys(ends, WRONG), bold, {}),
    }
    body = []
    for place, (title, lines) in enumerate(sides.items()):
        frame = _statement("graph", label=title, labelloc="t", labeljust="c", **_FRAME)
        body += [f"subgraph cluster_{place} {{", *(f"  {line}" for line in (frame, *lines)), "}"]
    nodes = max(len(graph.vertices), len(output.nodes))
    dot = _document(nodes, max(len(graph.edges), len(output.edges)), caption, body)
    if format == "dot":
        return dot
    _check_size(len(graph.vertices) + len(output.nodes))
    return _svg(dot, {}) if format == "svg" else _png(dot)


def _partial_graph(
    graph: PartialGraph,
    prefix: str,
    flags: Mapping[End, str],
    styles: Mapping[End, Style],
    labels: Mapping[End, str],
) -> Iterator[str]:
    """Yield the statements. `flags` gives some ends a colour and a !, and `labels` a text."""
    for place, name in enumerate(graph.nodes):
        yield _statement(f"{prefix}n{place}", id=f"{prefix}n{place}", label=_wrapped(name))
    for place, listed in enumerate(graph.edges):
        if styles.get((listed.a, listed.b)) is _UNDRAWN:
            continue
        edge = listed.forward()
        yield _statement(
            f"{prefix}n{graph.position(edge.a)} -> {prefix}n{graph.position(edge.b)}",
            id=f"{prefix}e{place}",
            **_edge_style(edge, styles.get((listed.a, listed.b), {}), flags, labels),
        )


def _edge_style(
    edge: Edge, base: Style, flags: Mapping[End, str], labels: Mapping[End, str]
) -> Style:
    style: Style = {"dir": "both", "arrowtail": _ENDS[edge.mark_a], "arrowhead": _ENDS[edge.mark_b]}
    if not edge.confirmed:
        style["style"] = "dashed"
    ends = {"taillabel": (edge.b, edge.a), "headlabel": (edge.a, edge.b)}
    style |= base
    for side, end in ends.items():
        if end in flags:
            style |= {side: "!", "labelfontcolor": flags[end], "labeldistance": 1.9}
            plain = str(base.get("color", INK))
            halves = ";0.5:".join(flags.get(each, plain) for each in ends.values())
            style |= {"color": halves, "labelangle": 22}
    if any(end in labels for end in ends.values()):
        # Numbers stand further off an arrowhead, which also parts those of edges that converge.
        distance, angle = (3.4, 18) if edge.mark_b is Mark.ARROW else (2.0, 36)
        style |= {"labelfontsize": 9, "labeldistance": distance, "labelangle": angle}
        for side, end in ends.items():
            if end in labels:
                style[side] = labels[end] + " !" * (end in flags)
    return style


def _causal_graph(graph: CausalGraph, red: set[End]) -> Iterator[str]:
    for place, name in enumerate(graph.vertices):
        style: Style = {}
        if name in graph.latent:
            style = {"shape": "ellipse", "style": "dashed"}
        elif name in graph.selection:
            style = {"peripheries": 2, "style": "filled", "fillcolor": "#e4e7eb"}
        yield _statement(f"n{place}", label=_wrapped(name), **style)
    for cause, effect in graph.edges:
        colour = WRONG if (cause, effect) in red else INK
        yield _statement(f"n{graph.number(cause)} -> n{graph.number(effect)}", color=colour)


def _document(nodes: int, edges: int, caption: list[str], body: Iterable[str]) -> str:
    layout: Style = {"layout": "dot", "nodesep": 0.45, "ranksep": 0.55, "nslimit": 20}
    if edges > _MOST_LAYERED_EDGES or nodes > _MOST_LAYERED_NODES:
        layout = {"layout": "neato", "maxiter": min(200, 20_000 // nodes), "pack": 20}
        layout |= {"outputorder": "edgesfirst", "forcelabels": "false"}
        if nodes <= _MOST_SPREAD_NODES:
            layout |= {"overlap": "vpsc", "sep": "+16"}
        if max(nodes, edges) <= _MOST_ROUTED_EDGES:
            layout["splines"] = "true"
    if caption:
        # The gap above must hold a space: Graphviz frees a wild pointer for an empty line.
        layout |= {"label": _Lines([" ", *caption, ""], "\\l"), "labeljust": "l"}
    font = {"fontname": _FONT, "fontcolor": INK}
    lines = (
        _statement("graph", **layout, **font, fontsize=11, pad=0.2, bgcolor="white"),
        _statement(
            "node",
            **font,
            fontsize=13,
            shape="box",
            style="rounded,filled",
            fillcolor="#eef3fa",
            color="#7f93ad",
            height=0.42,
            margin="0.16,0.07",
        ),
        _statement(
            "edge",
            fontname=_FONT,
            fontcolor=FAINT,
            fontsize=10,
            labelfontsize=14,
            color=INK,
            penwidth=1.3,
            len=1.8,
        ),
        *body,
    )
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _statement(subject: str, **attributes: object) -> str:
    listed = ", ".join(f'{key}="{_escaped(value)}"' for key, value in attributes.items())
    return f"{subject} [{listed}];"


def _escaped(value: object) -> str:
    """Escape a value. Graphviz reads backslashes and entities in labels."""
    if isinstance(value, _Lines):
        return value.ending.join(map(_escaped, value.lines))
    return printable(str(value)).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def _wrapped(name: str) -> _Lines:
    lines = textwrap.wrap(printable(name), _LABEL_WIDTH, break_long_words=len(name) > _LONG_NAME)
    return _Lines(lines if len(lines) <= _LABEL_LINES else [*lines[: _LABEL_LINES - 1], "…"])


def _svg(dot: str, titles: Mapping[str, str]) -> str:
    """Return the svg element alone, with tooltips in place of Graphviz's internal names."""

    def retitle(match: re.Match[str]) -> str:
        title = titles.get(match[2])
        return match[1] + (f"<title>{html.escape(printable(title))}</title>" if title else "")

    svg = graphviz.draw(dot, "svg", {}).decode()
    svg = re.sub(r"<!--.*?-->\n", "", svg[svg.index("<svg") :])
    return re.sub(r'(<g id="(\w+)"[^>]*>)\s*<title>[^<]*</title>', retitle, svg)


def _png(dot: str) -> bytes:
    return graphviz.draw(dot, "png", {"dpi": _PNG_DPI, "size": _PNG_INCHES})


def _check_size(nodes: int) -> None:
    if nodes > MOST_NODES:
        raise LimitError(
            f"a picture holds at most {MOST_NODES:,} variables, and this graph has "
            f"{nodes:,}; save it as .dot or as an edge table (.csv)"
        )
