"""Chooses the clauses that can derive anything, and the facts that they read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from cci_asp.engine.passes.sepsets import on_demand
from cci_asp.language.clauses import Atom, Clause, Predicate, Role
from cci_asp.language.linking import helper_definitions, reachable
from cci_asp.language.predicates import Kind, News
from cci_asp.language.program import Program, Stage
from cci_asp.language.sets import is_plus
from cci_asp.language.terms import Term
from cci_asp.language.vocabulary import ANSWERS, INPUTS

_NEWS_OF_MARK: dict[Term, set[News]] = {"tail": {News.TAIL}, "arrow": {News.ARROW}, "circle": set()}


class Extent(IntEnum):
    """Which facts of an input are needed. It is in many keys, and an integer hashes fastest."""

    ALL = auto()
    NEAR = auto()
    """Those whose first two arguments have a common neighbour."""
    PLUS = auto()
    """Those whose last argument has the form `plus(Set,V)`."""


class Read(NamedTuple):
    """Some facts of an input."""

    name: str
    extent: Extent = Extent.ALL


class Marked(NamedTuple):
    """The ends that have a mark, or only those whose edge has `opposite` at its other end."""

    mark: Term
    opposite: Term | None = None


Need = Read | Marked
"""Facts without which a clause cannot fire."""


@dataclass(frozen=True)
class Slice:
    """Some clauses that derive outputs, and the helper clauses below them.

    Equal slices share their cached programs, whatever absent facts led to them.

    Attributes:
        reads: The facts that it must be given.
        woken_by: The news that can give it something new to derive.
    """

    targets: tuple[Clause, ...]
    helpers: tuple[Clause, ...]
    reads: frozenset[Read]
    woken_by: frozenset[News]

    @property
    def clauses(self) -> tuple[Clause, ...]:
        return self.targets + self.helpers


@lru_cache(maxsize=1024)
def make_slice(program: Program, clauses: tuple[Clause, ...], absent: frozenset[Need]) -> Slice:
    """Return what can be derived through these clauses while there are no facts of `absent`."""
    pending, live = program.needs(clauses), []
    derivable: set[Predicate] = set()

    def can_fire(clause: Clause) -> bool:
        helpers = (atom.predicate for atom in clause.atoms(Role.POSITIVE) if atom.is_helper)
        return derivable.issuperset(helpers) and absent.isdisjoint(_needs(clause))

    while ready := list(filter(can_fire, pending)):
        live += ready
        derivable.update(clause.head.predicate for clause in ready)
        pending = [clause for clause in pending if clause not in ready]
    targets = tuple(filter(can_fire, clauses))
    helpers = tuple(reachable(targets, helper_definitions(live)))
    reads = frozenset(read for clause in targets + helpers for read in _reads(clause, program))
    return Slice(targets, helpers, reads, frozenset(_wakers(targets + helpers)))


@lru_cache(maxsize=1024)
def stage_slices(
    program: Program, stage: Stage, absent: frozenset[Need] = frozenset()
) -> dict[str, Slice]:
    """Split a stage by output predicate, so that a round grounds only what may have changed."""
    return {
        name: make_slice(program, tuple(c for c in stage.clauses if c.head.name == name), absent)
        for name in dict.fromkeys(clause.head.name for clause in stage.clauses)
    }


@lru_cache(maxsize=1024)
def worth_checking(program: Program, stage: Stage) -> frozenset[Need]:
    """Return the facts whose absence would spare a stage some clause."""
    needs = frozenset().union(*map(_needs, (*stage.clauses, *program.needs(stage.clauses))))
    # The facts of these two are not all listed, so an empty list proves nothing.
    return needs - {Read("sepset"), Read("member")}


def helpers_of(slices: Iterable[Slice]) -> list[Clause]:
    """Return each helper clause of the slices once."""
    return list(dict.fromkeys(clause for each in slices for clause in each.helpers))


@lru_cache(maxsize=4096)
def _needs(clause: Clause) -> frozenset[Need]:
    inputs = [atom for atom in clause.atoms(Role.POSITIVE) if not atom.is_helper]
    marks = [a.arguments for a in inputs if a.is_("mark") and a.arguments[2] in _NEWS_OF_MARK]
    # Two `_` need not be one vertex, but the pass `anonymous` has given each its own name.
    edges = (Marked(m, n) for x, y, m in marks for a, b, n in marks if (a, b) == (y, x))
    return frozenset((*map(_read_by, inputs), *(Marked(m) for _, _, m in marks), *edges))


def _read_by(atom: Atom) -> Read:
    plus = atom.is_(*ANSWERS) and is_plus(atom.arguments[-1])
    return Read(atom.name, Extent.PLUS if plus else Extent.ALL)


def _reads(clause: Clause, program: Program) -> Iterator[Read]:
    positive = list(clause.atoms(Role.POSITIVE))
    near = {
        frozenset(atom.arguments[::2]) for atom in positive if atom.predicate in program.triples
    }
    found_sets = {atom.arguments[-1] for atom in positive if atom.is_("sepset", "supsep")}
    sparse = on_demand(clause)
    for condition in clause.body:
        for atom in condition.atoms:
            if condition in sparse and frozenset(atom.arguments[:2]) in near:
                yield Read("sepset", Extent.NEAR)
            elif atom.is_("member") and atom.arguments[0] not in found_sets:
                yield from map(Read, _naming_sets())  # The set may be any that has members.
            elif not atom.is_helper:
                yield _read_by(atom)


def _naming_sets() -> list[str]:
    with_sets = (name for name, row in INPUTS.items() if Kind.SET in row.kinds)
    return [name for name in with_sets if name not in ANSWERS]


def _wakers(clauses: Sequence[Clause]) -> Iterator[News]:
    """Circles only vanish, so a slice that just looks for circles gains nothing from new marks."""
    negated = (atom for clause in clauses for atom in clause.atoms(Role.NEGATIVE, Role.NESTED))
    monotone = not any(atom.is_helper or atom.is_("mark") for atom in negated)
    for atom in (atom for clause in clauses for atom in clause.atoms() if not atom.is_helper):
        changes = INPUTS[atom.name].changes
        narrow = monotone and atom.is_("mark")
        yield from _NEWS_OF_MARK.get(atom.arguments[2], changes) if narrow else changes
