"""The problem that one round hands to clingo."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from cci_asp.engine.facts import absent_from, add_rows, tables_of
from cci_asp.engine.passes import Rewriting
from cci_asp.engine.passes.select import Slice, helpers_of, stage_slices, worth_checking
from cci_asp.engine.solver import Problem
from cci_asp.engine.solver.encoder import Code, Show, Table, encode
from cci_asp.engine.state import Fate, Run
from cci_asp.language.clauses import Atom, Clause, Role, holds
from cci_asp.language.files import built_in_clauses
from cci_asp.language.passes import Pass
from cci_asp.language.program import Program, Stage
from cci_asp.language.terms import Term

_SHOWN = {"ask": 3, "underlined": 5, "related": 4, "faulty": 4, **dict.fromkeys(map(str, Fate), 4)}
"""What a round can report, and the number of its arguments besides the run."""

_MARKS: frozenset[Term] = frozenset(("tail", "arrow"))


class Selection(NamedTuple):
    """What a round grounds: a slice for each output that some run waits for."""

    slices: Mapping[str, Slice]
    rewriting: Rewriting


def select(program: Program, stage: Stage, awake: Mapping[Run, Set[str]]) -> Selection:
    """Choose the slices of a round, given the outputs that each run may have news about."""
    runs = list(awake)
    slices = stage_slices(program, stage, absent_from(runs, worth_checking(program, stage)))
    outputs = sorted(set().union(*awake.values()))
    rewriting = for_runs(runs)
    if len(runs) == 1:  # A lone run needs no number, and clingo grounds it faster without.
        rewriting = replace(rewriting, last=Pass.SEPSETS)
    return Selection({name: slices[name] for name in outputs if slices[name].targets}, rewriting)


def for_runs(runs: Iterable[Run]) -> Rewriting:
    """Return the rewriting that these runs need."""
    return Rewriting(cautious=any(run.skeleton.unconfirmed for run in runs))


def round_problem(
    selection: Selection,
    awake: Mapping[Run, Set[str]],
    agreements: bool = False,
    numbers: Sequence[int] = (0,),
) -> Problem:
    """Return the program and facts of a round. With `agreements`, it shows repeated marks too.

    Runs that keep their `numbers` from round to round need not have their facts written again.
    """
    runs, slices = list(awake), tuple(selection.slices.values())
    tables = tables_of(runs, frozenset().union(*(each.reads for each in slices)))
    extra, left_open = ("agreements",) * agreements, list(map(_left_open, runs))
    add_rows(tables, "wants", (zip((*sorted(awake[run]), *extra)) for run in runs))
    add_rows(tables, "left_open", left_open)
    idle = frozenset(("wants",) * (not agreements) + ("left_open",) * (not any(left_open)))
    rules, read = _rules(slices, selection.rewriting, idle)
    tables = {
        signature: Table(table.symmetric, [(numbers[run], rows) for run, rows in table.rows])
        for signature, table in tables.items()
        if signature[0] in read
    }
    return Problem([rules], tables, tagged=selection.rewriting.tags, stratified=True)


def _left_open(run: Run) -> list[tuple[int, int]]:
    return [(c.x, c.y) for c in run.claims.values() if c.fate is Fate.CONTESTED]


@lru_cache(maxsize=1024)
def _rules(slices: Sequence[Slice], rewriting: Rewriting, idle: Set[str]) -> tuple[Code, Set[str]]:
    """Return the program, and the names of the predicates that it reads."""
    targets = [
        _target(number, clause, rewriting.tags)
        for each in slices
        for number, clause in enumerate(each.targets)
    ]
    clauses = rewriting.apply((*helpers_of(slices), *targets))
    if marks := {clause.head.arguments[-1] for clause in targets if clause.head.name == "claim"}:
        clauses += replace(rewriting, cautious=False).apply(_settling(marks, idle))
    heads = {clause.head.name for clause in clauses if not clause.head.is_helper}
    shows = (Show(name, arity + rewriting.tags) for name, arity in _SHOWN.items() if name in heads)
    return encode((*clauses, *shows)), {atom.name for each in clauses for atom in each.atoms()}


def _settling(marks: Set[Term], idle: Set[str]) -> list[Clause]:
    """Return the clauses of round.lp that can fire, since every clause costs clingo time.

    Args:
        marks: The terms that the round's claims have for their mark.
        idle: The predicates that have no facts.
    """
    unclaimed = _MARKS - marks if marks <= _MARKS else set()
    clauses, live = built_in_clauses("engine/round.lp"), []
    underived = {*idle, *(clause.head.name for clause in clauses)}
    for clause in clauses:  # Each comes after those that it reads.
        needs = list(clause.atoms(Role.POSITIVE))
        claimed = (atom.arguments[-1] for atom in needs if atom.name == "claim")
        if underived.isdisjoint(atom.name for atom in needs) and unclaimed.isdisjoint(claimed):
            live.append(clause)
            underived.discard(clause.head.name)
    return live


def _target(number: int, clause: Clause, shared: bool) -> Clause:
    """Let a conclusion name its clause, and confine `shared` outputs to the runs that want them.

    A run that does not want claims merely repeats its earlier ones. That costs less than a guard,
    from which the grounder would start every join.
    """
    if clause.rule:
        name = "related" if clause.concludes else "claim"
        return replace(clause, head=Atom(name, (number, *clause.head.arguments[1:])))
    head = clause.head
    guarded = replace(clause, body=(holds("wants", head.name), *clause.body)) if shared else clause
    if head.is_("underline"):
        return replace(guarded, head=Atom("underlined", (number, *head.arguments)))
    return guarded
