"""Gathers the facts of runs, as the rows of the vocabulary supply them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from typing import Any

from cci_asp.engine.passes.select import Extent, Read
from cci_asp.engine.passes.sepsets import STORED
from cci_asp.engine.solver.encoder import Rows, Table
from cci_asp.engine.state import Facts, Run
from cci_asp.language.clauses import Signature
from cci_asp.language.sets import Members, is_plus
from cci_asp.language.terms import Row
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
        for number, run in enumerate(runs if name in widest else ()):
            rows, members = facts_of(run, widest[name])
            _add(tables, STORED if name == "sepset" else name, number, rows, row.symmetric)
            _add(tables, "member", number, members)
    return tables


def add_rows(tables: Tables, name: str, by_run: Iterable[Iterable[Row]]) -> None:
    """Add a table of the engine's own, given the rows of each run."""
    for number, rows in enumerate(by_run):
        _add(tables, name, number, Rows(rows))


def absent_from(runs: Sequence[Run], reads: Iterable[Read]) -> frozenset[Read]:
    """Return the reads of which no run has a fact, so that their clauses can be skipped."""

    def has(run: Run, read: Read) -> bool:
        return bool(run.facts[read].rows.values if read in run.facts else _supplied(run, read))

    return frozenset(read for read in reads if not any(has(run, read) for run in runs))


def facts_of(run: Run, read: Read) -> Facts:
    """Return a run's facts of an input, with a term for each set."""
    if read not in run.facts:
        rows = _supplied(run, read)
        listed = [
            place for place, value in enumerate(rows[0] if rows else ()) if type(value) is tuple
        ]
        sets: dict[Members, None] = {}
        for place in listed:
            sets |= dict.fromkeys(row[place] for row in rows)
            rows = [(*row[:place], run.sets.term(row[place]), *row[place + 1 :]) for row in rows]
        members = ((run.sets.term(given), vertex) for given in sets for vertex in given)
        run.facts[read] = Facts(Rows(rows), Rows(members))
    return run.facts[read]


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
    tables: Tables, name: str, run: int, rows: Rows, symmetric: tuple[int, int] | None = None
) -> None:
    if rows.values:
        tables.setdefault((name, len(rows.values[0])), Table(symmetric)).rows.append((run, rows))
