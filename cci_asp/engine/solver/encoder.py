"""Writes clauses and facts as the text that clingo reads.

The facts of a run travel as tables of terms, which one rule for each table turns into atoms. clingo
reads a fact that way four times faster than as program text.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from cci_asp.engine.solver.server import Task
from cci_asp.language.clauses import Atom, Clause, Signature
from cci_asp.language.terms import Row, Term, listed


class Code(NamedTuple):
    """Program text that is ready: one of the engine's own files, or what `encode` wrote."""

    text: str


class Show(NamedTuple):
    """Asks for the atoms of a predicate in the model."""

    name: str
    arity: int


class Defined(NamedTuple):
    """Says that a predicate may have no facts, so that clingo does not warn of it."""

    name: str
    arity: int


Statement = Clause | Code | Show | Defined


def fact(name: str, *arguments: Term) -> Clause:
    """Build a fact."""
    return Clause(Atom(name, arguments))


def encode(statements: Iterable[Statement]) -> Code:
    """Write statements, one a line."""
    return Code("\n".join(filter(None, map(_line, statements))))


def _line(statement: Statement) -> str:
    if isinstance(statement, Code):
        return statement.text
    if isinstance(statement, Show | Defined):
        directive = "#show" if isinstance(statement, Show) else "#defined"
        return f"{directive} {statement.name}/{statement.arity}."
    return str(statement.map_atoms(_named))


def _named(atom: Atom) -> Atom:
    """Spell the scope out. No predicate of the engine starts as a helper's then does."""
    prefix = "firm_" * atom.firm + (f"h{atom.scope}_" if atom.is_helper else "")
    return replace(atom, name=prefix + atom.name) if prefix else atom


class Rows:
    """The facts of one predicate in one run. They are written once, however often they are sent."""

    def __init__(self, values: Iterable[Row]) -> None:
        self.values = list(values)
        self._written: dict[tuple[str, int | None], str] = {}

    def atoms(self, name: str, run: int | None) -> str:
        """Write one term that holds the rows as atoms, which start with their run if given."""
        if (name, run) not in self._written:
            places = [*([] if run is None else [str(run)]), *["%s"] * len(self.values[0])]
            form = f"{name}({','.join(places)})"
            self._written[name, run] = f"rows({','.join([form % row for row in self.values])})"
        return self._written[name, run]


@dataclass
class Table:
    """The facts of one predicate, run by run. `symmetric` names two arguments to swap as well."""

    symmetric: tuple[int, int] | None = None
    rows: list[tuple[int, Rows]] = field(default_factory=list)

    def facts(self, name: str, tagged: bool = True) -> Code:
        """Write the table as plain facts, with or without the number of the run."""
        lines = []
        for run, rows in self.rows:
            for row in rows.values:
                ways = (row, _swapped(row, self.symmetric)) if self.symmetric else (row,)
                lines.append(" ".join(f"{name}({listed((run,) * tagged + way)})." for way in ways))
        return Code("\n".join(lines))


@dataclass(frozen=True)
class Problem:
    """A program, the tables that it loads, and options for clingo.

    Attributes:
        tagged: Whether each atom starts with the number of its run. If not, there is only run 0.
        stratified: Whether the program has no choice and no constraint, and so just one model.
    """

    statements: Sequence[Statement]
    tables: Mapping[Signature, Table] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    tagged: bool = True
    stratified: bool = False

    def task(self) -> Task:
        """Return the arguments of `server.solve`."""
        loaders, tables = [], {}
        for (name, arity), table in self.tables.items():
            loaders.append(_loader(name, arity, table.symmetric, self.tagged))
            tables[name] = [each.atoms(name, n if self.tagged else None) for n, each in table.rows]
        return encode((*loaders, *self.statements)).text, self.options, tables, self.stratified

    def standalone(self) -> str:
        """Return the whole problem as one program that plain clingo runs."""
        facts = (table.facts(name, self.tagged) for (name, _), table in self.tables.items())
        return encode((*facts, *self.statements)).text + "\n"


def _swapped(row: Row, places: tuple[int, int]) -> Row:
    swapped, (first, second) = list(row), places
    swapped[first], swapped[second] = row[second], row[first]
    return tuple(swapped)


@cache
def _loader(name: str, arity: int, symmetric: tuple[int, int] | None, tagged: bool) -> Code:
    run, columns = ("R",) * tagged, tuple(f"A{place}" for place in range(arity))
    # The terms of a table are the atoms themselves, so that clingo needs one symbol for both.
    atom = f"{name}({listed((*run, *columns))})"
    rule = f"{atom} :- {atom} = @rows({name})."
    if symmetric:
        rule += f" {name}({listed((*run, *_swapped(columns, symmetric)))}) :- {atom}."
    return Code(rule)
