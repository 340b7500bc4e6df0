"""A result as text that a person can read."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from cci_asp.graphs.partial import Edge
from cci_asp.record.ancestry import Ancestry
from cci_asp.record.bootstrap import Bootstrap, percent
from cci_asp.record.confidence import correlation_text
from cci_asp.record.cuts import cut_summary
from cci_asp.record.evidence import Conflict, End
from cci_asp.record.explanation import allows_cycles, allows_selection
from cci_asp.record.record import Record
from cci_asp.text.names import counted

LEGEND_TERMS = '"causes" is direct or indirect; "selection" is entering the sample'

_MOST_LISTED = 10
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def to_text(result: Record) -> str:
    """Return the settings, the edges, the conflicts and cuts, and a legend."""
    sections = (_heading, _edges, _resampled, _underlines, _conflicts, _cuts, _legend)
    blocks = ("\n".join(map(printable, section(result))) for section in sections)
    return "\n\n".join(filter(None, blocks)) + "\n"


def ancestry_text(answers: Mapping[End, Ancestry]) -> str:
    """List, for each variable, its effects and those that may be."""
    found: dict[str, dict[str, list[str]]] = {}
    for (a, b), each in answers.items():
        found.setdefault(a, {"yes": [], "unknown": [], "no": []})[each.answer].append(b)
    lines = []
    for name, of in found.items():
        verbs = {"causes": of["yes"], "may cause": of["unknown"]}
        said = "; ".join(f"{verb} {', '.join(names)}" for verb, names in verbs.items() if names)
        lines.append(printable(f"{name} {said or 'causes none of the others'}"))
    return "\n".join(
        (*lines, "", "Causes are direct or indirect. What is not listed is ruled out.")
    )


def printable(line: str) -> str:
    """Escape control characters, so that a name cannot steer the terminal or break XML."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], line)


def legend(result: Record) -> dict[str, str]:
    """Return what each kind of edge means, in plain words."""
    selection = allows_selection(result)
    return {
        "A --> B": "A causes B" + (" or selection" if selection else "") + "; B does not cause A",
        "A <-> B": "neither causes the other: a latent common cause",
        "A --- B": "both cause selection"
        if selection and not allows_cycles(result)
        else "a shared feedback loop" + (", or both cause selection" if selection else ""),
        "A o-> B": "B does not cause A; whether A causes B is open",
        "A --o B": "A causes B"
        + (" or selection" if selection else "")
        + "; whether B causes A is open",
        "A o-o B": "related, but the data leave both directions open",
    }


def bootstrap_summary(result: Record) -> str:
    """Say in one sentence what the percentages are. The result must have a bootstrap."""
    assert result.bootstrap
    resamples, incomplete = result.bootstrap.resamples, result.bootstrap.incomplete
    return (
        f"Percentages say how many of {counted(resamples, 'resample')} had the edge, and how many "
        "had the same mark at each end"
    ) + (f"; a limit cut searches short in {incomplete:,} of them" if incomplete else "")


def weight_summaries(result: Record) -> Iterator[str]:
    """Say what the strengths and the confidences are, if the result has any."""
    if result.strengths:
        yield "Strength is the weakest partial correlation of the pair."
    if result.confidences:
        withheld = any(each.withheld for each in result.confidences.values())
        yield (
            "Confidence is the chance that the mark at the left or right end is true"
            f"{' (in brackets: withheld)' * withheld}, as calibrated on simulated data. On real "
            "data, expect less."
        )
        if result.settings.get("rules") or result.settings.get("pack_folder"):
            yield "It takes your own rules to be sound; `cci-asp audit` checks that."


def conflict_text(result: Record, conflict: Conflict) -> str:
    """Describe a conflict, as the result shows its end."""
    return f"{conflict}{', but is withheld' * bool(result.withheld(conflict.a, conflict.b))}"


def setting_text(value: object) -> str:
    """Write the value of a setting.

    >>> setting_text({"tiers": [["a", "b"], ["c"]], "required": []})
    'tiers (a, b), (c); required none'
    """
    if isinstance(value, dict):
        return "; ".join(f"{key} {setting_text(each)}" for key, each in value.items())
    if isinstance(value, list) and value:
        return ", ".join(f"({setting_text(v)})" if isinstance(v, list) else str(v) for v in value)
    return "none" if value in (None, []) else str(value)


def _heading(result: Record) -> Iterator[str]:
    settings = result.settings
    yield f"{counted(len(result.nodes), 'variable')}, {counted(len(result.edges), 'edge')}"
    shown = (
        "pack",
        "rules",
        "without",
        "test",
        "alpha",
        "strategy",
        "latent",
        "selection",
        "max_depth",
        "min_confidence",
    )
    values = {key: settings[key] for key in shown if settings.get(key) not in (None, [])}
    yield "; ".join(f"{key} {setting_text(value)}" for key, value in values.items())
    yield from result.notes


def _edges(result: Record) -> Iterator[str]:
    edges = [edge.forward() for edge in result.edges]
    width = min(max((len(str(edge)) for edge in edges), default=0), 60)
    header = ""
    if result.bootstrap and edges:
        yield f"{bootstrap_summary(result)}."
        header += "   edge   left  right"
    yield from weight_summaries(result)
    header += "   strength" * bool(result.strengths) + "     confidence" * bool(result.confidences)
    if header:
        yield f"  {'':{width}}{header}"
    headings = {1: "From contexts:", 2: "Among contexts:"}
    among = [edge for edge in edges if _contexts_at(result, edge) == 2]
    plain = len(among) > _MOST_LISTED and all(edge.symbol == "o-o" for edge in among)
    for edge in sorted(edges, key=partial(_contexts_at, result)):
        if plain and edge is among[0]:
            yield f"Among contexts: {len(among):,} edges, all o-o."
            break
        if heading := headings.pop(_contexts_at(result, edge), None):
            yield heading
        line = f"{edge!s:{width}}{''.join(_figures(result, edge))}".rstrip()
        yield f"  {line}{'' if edge.confirmed else '  (unconfirmed)'}"
    joined = {name for edge in edges for name in (edge.a, edge.b)}
    if alone := [name for name in result.nodes if name not in joined]:
        yield f"  Without edges: {', '.join(alone)}"


def _contexts_at(result: Record, edge: Edge) -> int:
    return (edge.a in result.contexts) + (edge.b in result.contexts)


def _figures(result: Record, edge: Edge) -> Iterator[str]:
    if result.bootstrap:
        yield _shares(result.bootstrap, edge)
    if result.strengths:
        yield f"{correlation_text(result.strength(edge.a, edge.b)):>11}"
    if result.confidences:
        ends = (edge.b, edge.a), (edge.a, edge.b)
        yield "   " + " ".join(f"{result.confidences.get(end, '-')!s:^6}" for end in ends)


def _shares(bootstrap: Bootstrap, edge: Edge) -> str:
    shares = (
        bootstrap.edge_share(edge.a, edge.b),
        bootstrap.mark_share(edge.b, edge.a, edge.mark_a),
        bootstrap.mark_share(edge.a, edge.b, edge.mark_b),
    )
    return "".join(f"{percent(share):>7}" for share in shares)


def _resampled(result: Record) -> Iterator[str]:
    if result.bootstrap and (pairs := result.resampled_only()):
        share = result.bootstrap.edge_share
        yield "Adjacent only in resamples:"
        yield from _first([f"{percent(share(a, b)):>4}  {a}, {b}" for a, b in pairs])


def _underlines(result: Record) -> Iterator[str]:
    if result.underlines:
        yield "Underlined triples (solid: a non-collider; dotted: a collider in a separating set):"
        yield from (
            f"  {line.a}, {line.middle}, {line.b}: {line.style}" for line in result.underlines
        )


def _conflicts(result: Record) -> Iterator[str]:
    if conflicts := result.conflicts:
        count = counted(len(conflicts), "conflict")
        oracle = result.settings.get("test") == "oracle"
        cause = "a rule is unsound on this graph" if oracle else "normal on samples"
        yield f"{count} ({cause}; `explain` shows both sides):"
        yield from _first([conflict_text(result, conflict) for conflict in conflicts])


def _cuts(result: Record) -> Iterator[str]:
    if result.cuts:
        yield f"Incomplete: {cut_summary(result)}."
        yield from _first(
            [
                f"{cut.phase}: {', '.join(cut.variables)}: sets up to size {cut.depth}"
                for cut in result.cuts
            ]
        )


def _legend(result: Record) -> Iterator[str]:
    yield f"Legend ({LEGEND_TERMS}):"
    yield from (f"  {edge}  {meaning}" for edge, meaning in legend(result).items())


def _first(lines: Sequence[str]) -> Iterator[str]:
    yield from (f"  {line}" for line in lines[:_MOST_LISTED])
    if len(lines) > _MOST_LISTED:
        yield f"  and {len(lines) - _MOST_LISTED:,} more, listed in the JSON result"
