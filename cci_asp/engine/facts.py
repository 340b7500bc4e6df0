"""Gathers the facts of runs, as the rows of the vocabulary supply them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from functools import cache
from typing import Any

from cci_asp.engine.passes.select import Extent, Marked, Need, Read
from cci_asp.engine.passes.sepsets import STORED
from cci_asp.engine.solver.encoder import Rows, Table
from cci_asp.engine.state import Facts, Run
from cci_asp.language.clauses import Signature
from cci_asp.language.sets import Members, is_plus
from cci_asp.language.terms import Row, Term
from cci_asp.language.vocabulary import INPUTS

Tables = dict[Signature, Table]

_FOR_THE_ENGINE = frozenset(map(Read, ("node", "adjacent", "mark", "unconfirmed", "barred")))
"""The passes and rules/engine/ read these, whatever the rules do."""


def tables_of(runs: Sequence[Run], reads: Set[Read]) -> Tables:
    """Return the facts that are read. Runs are numbered from 0."""
    widest: dict[str, Read] = {}
    for read in reads | _FOR_THE_ENGINE:
        widest[read.name] = read if widest.get(read.name, read) == read else Read(read.name)
    tables: Tables = {}
    add_rows(tables, "run", [[()]] * len(runs))
    for name, row in INPUTS.items():  # In this order, so that sets get the same terms every time.
        if name in widest:
            facts = [facts_of(run, widest[name]) for run in runs]
            stored = STORED if name == "sepset" else name
            _add(tables, stored, [each.rows for each in facts], row.symmetric)
            _add(tables, "member", [each.members for each in facts])
    return tables


def add_rows(tables: Tables, name: str, by_run: Iterable[Iterable[Row]]) -> None:
    """Add a table of the engine's own, given the rows of each run."""
    _add(tables, name, map(Rows, by_run))


def absent_from(runs: Sequence[Run], needs: Iterable[Need]) -> frozenset[Need]:
    """Return the needs of which no run has a fact, so that their clauses can be skipped."""

    marked = cache(_marked)

    def has(run: Run, need: Need) -> bool:
        if isinstance(need, Marked):
            return need in marked(run)
        return bool(run.facts[need].rows.values if need in run.facts else _supplied(run, need))

    return frozenset(need for need in needs if not any(has(run, need) for run in runs))


def _marked(run: Run) -> set[tuple[Term, Term | None]]:
    """Return each mark of a run, alone and with each mark that it is opposite to."""
    ends = {(x, y): mark for x, y, mark in facts_of(run, Read("mark")).rows.values}
    edges = {(mark, ends.get((y, x))) for (x, y), mark in ends.items()}
    return edges | {(mark, None) for mark, _ in edges}


def facts_of(run: Run, read: Read) -> Facts:
    """Return a run's facts of an input, with a term for each set."""
    if (known := run.facts.get(read)) is not None:
        return known
    rows = _supplied(run, read)
    terms: dict[Members, Term] = {}
    for place, value in enumerate(rows[0] if rows else ()):
        if type(value) is tuple:
            terms |= {row[place]: run.sets.term(row[place]) for row in rows}
            rows = [(*row[:place], terms[row[place]], *row[place + 1 :]) for row in rows]
    members = [(term, vertex) for given, term in terms.items() for vertex in given]
    return run.facts.setdefault(read, Facts(Rows(rows), Rows(members)))


def _supplied(run: Run, read: Read) -> list[tuple[Any, ...]]:
    stated: Iterable[tuple[Any, ...]] | None = run.stated.get(read.name)
    rows = INPUTS[read.name].supply(run) if stated is None else stated
    if read.extent is Extent.NEAR:
        neighbours = run.skeleton.neighbours
        return [row for row in rows if not neighbours[row[0]].isdisjoint(neighbours[row[1]])]
    if read.extent is Extent.PLUS:
        return [row for row in rows if is_plus(row[-1])]
    return list(rows)


def _add(
    tables: Tables, name: str, by_run: Iterable[Rows], symmetric: tuple[int, int] | None = None
) -> None:
    if filled := [(run, rows) for run, rows in enumerate(by_run) if rows.values]:
        arity = len(filled[0][1].values[0])
        tables.setdefault((name, arity), Table(symmetric)).rows.extend(filled)
