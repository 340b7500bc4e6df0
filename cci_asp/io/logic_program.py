"""A result as facts in the rule vocabulary, for use with plain clingo."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cci_asp.engine.solver.encoder import Code, Defined, Rows, Statement, Table, encode, fact
from cci_asp.language.predicates import Kind
from cci_asp.language.sets import SetNames
from cci_asp.language.terms import Term, Text, constant_or_text
from cci_asp.language.vocabulary import INPUTS
from cci_asp.record.record import Record


def to_facts(result: Record) -> str:
    """Return the final marks and every test behind them. Vertex i is `result.nodes[i]`."""
    return encode(_statements(result)).text + "\n"


def _statements(result: Record) -> Iterator[Statement]:
    evidence, sets = result.evidence, SetNames()

    def term(value: Any, kind: Kind) -> Term:
        if kind is Kind.SET:
            return sets.term(tuple(sorted(map(result.position, value))))
        if kind is Kind.VERTEX:
            return result.position(value)
        return value if isinstance(value, int) else constant_or_text(str(value))

    for test in (*evidence.sepsets.values(), *evidence.supseps.values(), *evidence.answers):
        term(test.given, Kind.SET)  # Sets are numbered in the order of the tests.
    yield Code("% mark(X,Y,M) is the final mark at Y's end of the edge between X and Y.")
    yield from (fact("name", vertex, Text(name)) for vertex, name in enumerate(result.nodes))
    for name, row in INPUTS.items():
        stored = row.stored(result) if row.stored else evidence.facts.get(name, ())
        rows = Rows(tuple(map(term, each, row.kinds)) for each in stored)
        yield Defined(name, len(row.kinds))
        yield Table(row.symmetric, [(0, rows)]).facts(name, tagged=False)
    for members, name_of_set in sets.named().items():
        yield from (fact("member", name_of_set, vertex) for vertex in members)
