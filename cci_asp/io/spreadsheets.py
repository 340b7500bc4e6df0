"""A result as CSV or TSV: the edge table, and pcalg's adjacency matrix."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator

from cci_asp.graphs.partial import Mark
from cci_asp.io.listing import printable
from cci_asp.record.record import Record

Row = list[object]

_FORMULA = re.compile(r"\s*[-=+@\uff1d\uff0b\uff0d\uff20]")


def to_amat_csv(result: Record) -> str:
    """Return `result.to_amat()`, with names above and to the left."""
    names = list(map(_name, result.nodes))
    rows = ([name, *row] for name, row in zip(names, result.to_amat().tolist(), strict=True))
    return _table([["", *names], *rows], ",")


def to_edges_csv(result: Record) -> str:
    """Return a row for each edge, then for each pair that only resamples joined."""
    return _table(_edge_rows(result), ",")


def to_edges_tsv(result: Record) -> str:
    """Return the edge table with tabs."""
    return _table(_edge_rows(result), "\t")


def _edge_rows(result: Record) -> Iterator[Row]:
    bootstrap = result.bootstrap
    disputed = {(conflict.a, conflict.b) for conflict in result.conflicts}

    def shares(a: str, b: str) -> list[float]:
        if not bootstrap:
            return []
        marks = (bootstrap.mark_share(*end, mark) for end in ((b, a), (a, b)) for mark in Mark)
        return [round(share, 6) for share in (bootstrap.edge_share(a, b), *marks)]

    def weights(a: str, b: str) -> Row:
        strength = [result.strength(a, b)] * bool(result.strengths)
        chances = [result.confidence(b, a), result.confidence(a, b)] * bool(result.confidences)
        return ["" if value is None else value for value in (*strength, *chances)]

    # Marks are words, since a spreadsheet would take --> for a formula.
    header: Row = ["a", "b", "mark_a", "mark_b", "rule_a", "rule_b", "conflict_a", "conflict_b"]
    extra = ["share_edge", *(f"share_{mark}_{side}" for side in "ab" for mark in Mark)]
    weighed = ["strength"] * bool(result.strengths)
    weighed += ["confidence_a", "confidence_b"] * bool(result.confidences)
    yield [*header, "confirmed", *(extra if bootstrap else ()), *weighed]
    for edge in (edge.forward() for edge in result.edges):
        ends = (edge.b, edge.a), (edge.a, edge.b)
        yield [
            *map(_name, (edge.a, edge.b)),
            *map(str, (edge.mark_a, edge.mark_b)),
            *(_name(found.rule) if (found := result.derivation(*end)) else "" for end in ends),
            *(int(end in disputed) for end in ends),
            int(edge.confirmed),
            *shares(edge.a, edge.b),
            *weights(edge.a, edge.b),
        ]
    for a, b in result.resampled_only():
        yield [_name(a), _name(b), "none", "none", "", "", 0, 0, 0, *shares(a, b), *weights(a, b)]


def _name(name: str) -> str:
    """Keep a name text: a spreadsheet runs a cell that starts like a formula, even in quotes."""
    return "'" * bool(_FORMULA.match(name)) + printable(name)


def _table(rows: Iterable[Iterable[object]], delimiter: str) -> str:
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )
    writer.writerows(rows)
    return text.getvalue()
