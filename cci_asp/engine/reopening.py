"""Turns a record back into a run, so that further rules can read all that it knows."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cci_asp.engine.collecting import with_members
from cci_asp.engine.state import Run
from cci_asp.graphs.assumptions import FEATURES, Assumptions
from cci_asp.independence.protocol import Query
from cci_asp.knowledge import Knowledge
from cci_asp.language.predicates import Answer, Kind
from cci_asp.language.sets import Members
from cci_asp.language.terms import Function, Term
from cci_asp.language.vocabulary import ANSWERS, INPUTS
from cci_asp.record.evidence import Finding
from cci_asp.record.record import Record
from cci_asp.search.skeleton import Separator, Skeleton, pair
from cci_asp.search.testers import Tester

_STATED = ("mark", "unconfirmed", "unconfirmed_arrow", "ambiguous", "doubtful", "torn", "barred")
"""The inputs that a run gets as the record lists them."""


def reopen(record: Record, inputs: Collection[str]) -> Run:
    """Return a run with the record's facts of these inputs, and with no test to ask."""
    names, evidence, settings = tuple(sorted(record.nodes)), record.evidence, record.settings
    skeleton = _RecordedSkeleton([set() for _ in names], np.empty((0, 0)), record=record)
    tester = Tester(_NoTest(), settings.get("alpha", 0.5), range(len(names)))
    tester.is_oracle = settings.get("test") == "oracle"
    assumed = (name for name in settings.get("assumed", ()) if name in tuple(FEATURES))
    run = Run(names, skeleton, tester, knowledge=Knowledge.from_settings(settings))
    run.assumptions, skeleton.names = Assumptions().assuming(assumed), names

    def members(given: Sequence[str]) -> Members:
        return tuple(sorted(map(run.number, given)))

    def ends(test: Finding) -> tuple[int, int]:
        return pair(run.number(test.a), run.number(test.b))

    def value(stored: Any, kind: Kind) -> Any:
        if kind is Kind.SET:
            return members(stored)
        return run.number(stored) if kind is Kind.VERTEX else stored

    for edge in record.edges:
        x, y = run.number(edge.a), run.number(edge.b)
        skeleton.neighbours[x].add(y)
        skeleton.neighbours[y].add(x)
        skeleton.unconfirmed.update([pair(x, y)] * (not edge.confirmed))
    for test in with_members(evidence.sepsets) if "sepset" in inputs or "member" in inputs else ():
        skeleton.sepsets[ends(test)] = Separator(members(test.given), test.p_value)
    for (_, middle, _), test in evidence.supseps.items():
        x, y = ends(test)
        run.supseps[x, run.number(middle), y] = Separator(members(test.given), test.p_value)
    for test in evidence.answers if not set(ANSWERS).isdisjoint(inputs) else ():
        answer = Answer(members(test.given), test.p_value, test.p_value > tester.alpha, 0)
        run.answers |= {(*ends(test), term): answer for term in _spellings(run, answer.given)}
    run.supsep_stage = 0
    run.stated = {
        name: [
            tuple(map(value, each, row.kinds))
            for each in (row.stored(record) if row.stored else evidence.facts.get(name, ()))
        ]
        for name, row in INPUTS.items()
        if name in _STATED or row.stored is None
    }
    return run


def _spellings(run: Run, given: Members) -> Iterator[Term]:
    """A record keeps the members of a question's set, and not how a rule wrote it."""
    yield run.sets.term(given)
    for vertex in given:
        yield Function("plus", (run.sets.term(tuple(v for v in given if v != vertex)), vertex))


@dataclass
class _RecordedSkeleton(Skeleton):
    """Looks up the p-value of an empty set when it is wanted: most pairs have one."""

    record: Record = field(kw_only=True)
    names: Sequence[str] = ()

    def sepset(self, x: int, y: int) -> Separator:
        if found := self.sepsets.get(pair(x, y)):
            return found
        test = self.record.sepset(self.names[x], self.names[y])
        return Separator((), test.p_value if test else 0.0)


class _NoTest:
    def p_values(self, queries: Sequence[Query]) -> Sequence[float]:
        raise AssertionError("the stage of ancestry asks no questions")
