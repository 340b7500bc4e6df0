"""The sections of the report. Pair i is edge i of the result, or after those a resampled pair."""

from __future__ import annotations

import base64
import hashlib
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import PurePath

from cci_asp.engine.ancestry import Ancestries
from cci_asp.errors import CciError, CciWarning
from cci_asp.graphs.partial import Edge, Mark
from cci_asp.io.drawing import to_svg
from cci_asp.io.listing import (
    LEGEND_TERMS,
    bootstrap_summary,
    conflict_text,
    legend,
    setting_text,
    weight_summaries,
)
from cci_asp.io.report.markup import Html, join, table, tag
from cci_asp.record.ancestry import Ancestry
from cci_asp.record.bootstrap import Bootstrap, percent
from cci_asp.record.confidence import correlation_text
from cci_asp.record.cuts import cut_summary
from cci_asp.record.evidence import End
from cci_asp.record.explanation import MARK_WORDS, explanation_lines
from cci_asp.record.record import Record
from cci_asp.record.version import VERSION
from cci_asp.text.names import counted

_MOST_ROWS = 200
_MOST_TABULATED = 40
"""The table of ancestry grows with the square of the variables, and each cell has a reason."""

_BRANCH = re.compile(r"((?:\|  |   )*)[|`]- (.*)", re.DOTALL)
_GLYPH_ENDS = {
    "o": '<circle cx="6" cy="7" r="4" fill="white"/>',
    "<": '<path d="M2 7l10-4v8z" fill="currentColor"/>',
    "-": "",
}


def to_html(result: Record) -> str:
    """Return the report.

    Warns:
        CciWarning: The graph cannot be drawn, so the report has everything but the picture.
    """
    style, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("report.css", "report.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    source = PurePath(str(result.settings.get("data", ""))).name
    title = f"Causal graph of {source}" if source else "Causal graph"
    pairs = [(edge.a, edge.b) for edge in map(Edge.forward, result.edges)]
    pairs += result.resampled_only()[:_MOST_ROWS]
    ancestries = Ancestries(result)
    answers = ancestries.of_all() if len(result.nodes) <= _MOST_TABULATED else {}
    sections = {
        "How to read it": _legend(result),
        "Edges": _edges(result, pairs),
        "Who causes whom": _ancestry(result, answers),
        "Variables": _variables(result),
        "Loops": [tag("p", str(loop)) for loop in ancestries.loops()],
        "Only in resamples": _resampled(result, pairs),
        "Conflicts": _conflicts(result, pairs),
        "Cut searches": _cuts(result),
        "Underlined triples": _underlines(result),
        "Settings": _settings(result),
    }
    main = [tag("section", _picture(result), id="graph")]
    for heading, content in sections.items():
        if fragments := list(content):
            anchor = heading.lower().replace(" ", "-")
            main.append(tag("section", tag("h2", heading), *fragments, id=anchor))
    hint = tag("p", "Select an edge or an answer to see the reasons for it.", id="hint")
    reasons = [_reason(result, place, pair) for place, pair in enumerate(pairs)]
    reasons += (_answer(result, pair, answer) for pair, answer in answers.items())
    body = tag(
        "body",
        tag("header", tag("h1", title), *_summary(result)),
        tag("main", *main),
        tag("aside", hint, *reasons, aria_live="polite", aria_label="Derivation", tabindex="0"),
        tag("footer", f"Made by cci-asp {VERSION}."),
        tag("script", Html(script)),
    )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"{tag('title', title)}\n<style>\n{style}</style>\n"
        "<noscript><style>aside article[hidden] { display: block; }</style></noscript>\n"
        f"</head>\n{body}\n</html>\n"
    )


def _summary(result: Record) -> Iterator[Html]:
    counts = [counted(len(result.nodes), "variable"), counted(len(result.edges), "edge")]
    if result.contexts:
        counts.append(counted(len(result.contexts), "context"))
    if result.bootstrap:
        counts.append(counted(result.bootstrap.resamples, "resample"))
    chips = [tag("span", count, class_="chip") for count in counts]
    if conflicts := result.conflicts:
        count = counted(len(conflicts), "conflict")
        chips.append(tag("a", count, href="#conflicts", class_="chip warning"))
    if result.cuts:
        chips.append(tag("a", "incomplete search", href="#cut-searches", class_="chip warning"))
    yield tag("p", *chips)
    yield from (tag("p", note, class_="note") for note in result.notes)


def _picture(result: Record) -> Html:
    try:
        return Html(to_svg(result))
    except CciError as error:
        warnings.warn(f"the report has no picture: {error}", CciWarning, stacklevel=2)
        return tag("p", f"There is no picture: {error}.", class_="note")


def _glyph(symbol: str) -> Html:
    left, right = _GLYPH_ENDS[symbol[0]], _GLYPH_ENDS[symbol[2].replace(">", "<")]
    return Html(
        '<svg class="glyph" viewBox="0 0 48 14" role="img" stroke="currentColor" '
        f'aria-label="{join([symbol])}"><path d="M2 7h44"/>{left}'
        f'<g transform="rotate(180 24 7)">{right}</g></svg>'
    )


def _label(result: Record, a: str, b: str) -> Html:
    edge = result.edge(a, b)
    between = _glyph(edge.symbol) if edge else "and"
    return join([_name(result, a), " ", between, " ", _name(result, b)])


def _name(result: Record, name: str) -> Html:
    if name in result.contexts:
        return tag("bdi", name, class_="context", title="a context, set from outside")
    return tag("bdi", name)


def _button(result: Record, pairs: Sequence[End], place: int) -> Html:
    return tag("button", _label(result, *pairs[place]), type="button", data_pair=str(place))


def _legend(result: Record) -> Iterator[Html]:
    rows = ((join(["A ", _glyph(key[2:5]), " B"]), text) for key, text in legend(result).items())
    yield table(("Edge", "Meaning"), rows, class_="legend")
    yield tag(
        "p",
        f"Here {LEGEND_TERMS}. An edge need not be a direct effect. A dashed edge is unconfirmed: "
        "a limit cut the search that might have removed it. An orange end with ! is one about "
        "which rules disagreed.",
        class_="note",
    )


def _edges(result: Record, pairs: Sequence[End]) -> Iterator[Html]:
    bootstrap = result.bootstrap
    disputed = {(conflict.a, conflict.b) for conflict in result.conflicts}

    def end_cell(end: End) -> Html:
        mark = result.mark(*end) or Mark.CIRCLE
        share = f" {percent(bootstrap.mark_share(*end, mark))}" if bootstrap else ""
        rule = [tag("small", found.rule)] if (found := result.derivation(*end)) else []
        if confidence := result.confidences.get(end):
            withheld = f"{MARK_WORDS[confidence.withheld]} withheld " if confidence.withheld else ""
            rule.insert(
                0, tag("small", f"{withheld or 'confidence '}{confidence}", class_="chance")
            )
        flag = [tag("small", "conflict", class_="warning")] if end in disputed else []
        return join([MARK_WORDS[mark] + share, *rule, *flag])

    def row(place: int) -> Iterator[Html]:
        a, b = pairs[place]
        flag = [] if result.edges[place].confirmed else [tag("small", "unconfirmed")]
        yield join([_button(result, pairs, place), *flag])
        if bootstrap:
            yield _bar(bootstrap.edge_share(a, b))
        if result.strengths:
            strength = result.strength(a, b)
            yield (
                _bar(abs(strength), correlation_text(strength), "strength")
                if strength is not None
                else Html("")
            )
        yield from map(end_cell, ((b, a), (a, b)))

    if not result.edges:
        yield tag("p", "There are none: the tests separated every pair.")
        return
    if bootstrap:
        yield tag("p", f"{bootstrap_summary(result)}.", class_="note")
    if summaries := " ".join(weight_summaries(result)):
        yield tag("p", summaries, class_="note")
    figures = ["Recurs"] * bool(bootstrap) + ["Strength"] * bool(result.strengths)
    header = ["Edge", *figures, "Left end", "Right end"]
    groups: list[list[int]] = [[], [], []]  # By the number of contexts at the ends.
    for place in range(len(result.edges)):
        groups[sum(name in result.contexts for name in pairs[place])].append(place)
    within, across, among = (table(header, map(row, places)) for places in groups)
    yield from [within] * bool(groups[0])
    yield from [tag("h3", "From contexts"), across] * bool(groups[1])
    if groups[2]:
        summary = f"{counted(len(groups[2]), 'edge')} among contexts, which reflect the design"
        yield tag("details", tag("summary", summary), among)


def _ancestry(result: Record, answers: Mapping[End, Ancestry]) -> Iterator[Html]:
    if len(result.nodes) > _MOST_TABULATED:
        text = f"The table is left out beyond {_MOST_TABULATED} variables. `cci-asp ancestor` asks"
        yield tag("p", f"{text} about any pair of a result that was saved as JSON.", class_="note")
        return
    names = sorted(result.nodes, key=lambda name: name in result.contexts)

    def cell(a: str, b: str) -> Html:
        if a == b:
            return Html("")
        answer = answers[a, b].answer
        return tag(
            "button",
            "?" if answer == "unknown" else answer,
            type="button",
            class_=answer,
            data_pair=_answer_id(result, (a, b)),
            aria_label=f"Does {a} cause {b}? {answer}",
        )

    yield tag(
        "p",
        "Does the variable of a row cause that of a column, directly or through others? A ? means "
        "that the evidence leaves it open.",
        class_="note",
    )
    rows = ((_name(result, a), *(cell(a, b) for b in names)) for a in names)
    yield table(("", *(_name(result, name) for name in names)), rows, class_="ancestry")


def _answer_id(result: Record, pair: End) -> str:
    return "-".join(str(result.position(name)) for name in pair)


def _answer(result: Record, pair: End, answer: Ancestry) -> Html:
    a, b = (_name(result, name) for name in pair)
    return tag(
        "article",
        tag("h2", "Does ", a, " cause ", b, f"? {answer.answer.capitalize()}"),
        *_outline(answer.reason.split("\n")),
        id=f"why{_answer_id(result, pair)}",
        hidden="",
    )


def _bar(share: float, text: str | None = None, kind: str = "share") -> Html:
    bar = tag("span", tag("span", style=f"width:{share:.0%}"), class_="bar")
    return tag("span", bar, text or percent(share), class_=kind)


def _resampled(result: Record, pairs: Sequence[End]) -> Iterator[Html]:
    if result.bootstrap and (absent := len(result.resampled_only())):
        share = result.bootstrap.edge_share
        places = range(len(result.edges), len(pairs))
        rows = [(_button(result, pairs, place), _bar(share(*pairs[place]))) for place in places]
        yield tag(
            "details",
            tag(
                "summary",
                f"{counted(absent, 'pair')} without an edge above had one in up to "
                f"{percent(share(*pairs[places[0]]))} of the resamples",
            ),
            table(("Pair", "Recurs"), rows),
            *_rest(absent),
        )


def _conflicts(result: Record, pairs: Sequence[End]) -> Iterator[Html]:
    if conflicts := result.conflicts:
        places = {frozenset(pair): place for place, pair in enumerate(pairs)}
        yield tag(
            "p",
            "Rules derived both a tail and an arrowhead at these ends. That is normal on samples, "
            "where some tests err. Trust these marks less.",
            class_="note",
        )
        rows = (
            (
                _button(result, pairs, places[frozenset((each.a, each.b))]),
                conflict_text(result, each),
            )
            for each in conflicts
        )
        yield table(("Edge", "Conflict"), rows)


def _cuts(result: Record) -> Iterator[Html]:
    if result.cuts:
        yield tag("p", f"Incomplete: {cut_summary(result)}.", class_="note")
        rows = (
            (cut.phase, ", ".join(cut.variables), str(cut.depth))
            for cut in result.cuts[:_MOST_ROWS]
        )
        listed = table(("Phase", "Variables", "Largest set tried"), rows)
        yield tag("details", tag("summary", "The searches"), listed, *_rest(len(result.cuts)))


def _rest(count: int) -> Iterator[Html]:
    if count > _MOST_ROWS:
        yield tag("p", f"The JSON result lists {count - _MOST_ROWS:,} more.", class_="note")


def _underlines(result: Record) -> Iterator[Html]:
    if result.underlines:
        words = {
            "solid": "solid: a non-collider",
            "dotted": "dotted: a collider in a separating set",
        }
        rows = (
            (f"{line.a}, {line.middle}, {line.b}", words.get(line.style, line.style))
            for line in result.underlines
        )
        yield table(("Triple", "Underlining"), rows)


def _variables(result: Record, *only: str) -> Iterator[Html]:
    """Show the labels that the data file gave its variables."""
    labels = result.settings.get("labels", {})
    names = [name for name in only or result.nodes if name in labels]
    if names:
        yield table(
            ("Variable", "Label"), ((tag("bdi", name), str(labels[name])) for name in names)
        )


def _settings(result: Record) -> Iterator[Html]:
    rows = ((key, setting_text(value)) for key, value in result.settings.items() if key != "labels")
    yield table(("Setting", "Value"), rows)


def _reason(result: Record, place: int, pair: End) -> Html:
    _, meaning, *lines = explanation_lines(result, *pair)
    return tag(
        "article",
        tag("h2", _label(result, *pair)),
        *_variables(result, *pair),
        tag("p", meaning),
        *_outline(lines),
        *(_shares(result.bootstrap, *pair) if result.bootstrap else ()),
        id=f"why{place}",
        hidden="",
    )


def _outline(lines: Iterable[str]) -> Iterator[Html]:
    """Turn the text tree of an explanation into indented lines that can wrap."""
    for line in filter(None, lines):
        if branch := _BRANCH.fullmatch(line):
            depth = len(branch[1]) // 3
            yield tag("p", branch[2], class_="premise", style=f"--depth:{depth}")
        else:
            yield tag("p", line, class_="claim")


def _shares(bootstrap: Bootstrap, a: str, b: str) -> Iterator[Html]:
    resamples = counted(bootstrap.resamples, "resample")
    yield tag(
        "p", f"Adjacent in {percent(bootstrap.edge_share(a, b))} of {resamples}", class_="claim"
    )
    rows = (
        (end[1], *(percent(bootstrap.mark_share(*end, mark)) for mark in MARK_WORDS))
        for end in ((b, a), (a, b))
    )
    yield table(("Mark at", *MARK_WORDS.values()), rows)
