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
from cci_asp.engine.solver.encoder import Code, Show, encode
from cci_asp.engine.state import Fate, Run
from cci_asp.language.clauses import Atom, Clause, holds
from cci_asp.language.files import built_in_text
from cci_asp.language.program import Program, Stage


class Selection(NamedTuple):
    """What a round grounds: a slice for each output that some run waits for."""

    slices: Mapping[str, Slice]
    rewriting: Rewriting


def select(program: Program, stage: Stage, awake: Mapping[Run, Set[str]]) -> Selection:
    """Choose the slices of a round, given the outputs that each run may have news about."""
    runs = list(awake)
    slices = stage_slices(program, stage, absent_from(runs, worth_checking(program, stage)))
    outputs = sorted(set().union(*awake.values()))
    return Selection(
        {name: slices[name] for name in outputs if slices[name].targets}, for_runs(runs)
    )


def for_runs(runs: Iterable[Run]) -> Rewriting:
    """Return the rewriting that these runs need."""
    return Rewriting(cautious=any(run.skeleton.unconfirmed for run in runs))


def round_problem(
    selection: Selection, awake: Mapping[Run, Set[str]], agreements: bool = False
) -> Problem:
    """Return the program and facts of a round. With `agreements`, it shows repeated marks too."""
    runs, slices = list(awake), tuple(selection.slices.values())
    tables = tables_of(runs, frozenset().union(*(each.reads for each in slices)))
    extra = ("agreements",) * agreements
    add_rows(tables, "wants", (zip((*sorted(awake[run]), *extra)) for run in runs))
    add_rows(tables, "left_open", map(_left_open, runs))
    return Problem([_rules(slices, selection.rewriting)], tables)


def _left_open(run: Run) -> list[tuple[int, int]]:
    return [(c.x, c.y) for c in run.claims.values() if c.fate is Fate.CONTESTED]


@lru_cache(maxsize=1024)
def _rules(slices: Sequence[Slice], rewriting: Rewriting) -> Code:
    targets = [_target(n, clause) for each in slices for n, clause in enumerate(each.targets)]
    orients = any(clause.head.name == "claim" for clause in targets)
    settling = [Code(built_in_text("engine/round.lp"))] if orients else []
    clauses = rewriting.apply((*helpers_of(slices), *targets))
    relates = [Show("related", 5)] * any(clause.head.name == "related" for clause in targets)
    return encode((*clauses, *settling, Show("ask", 4), Show("underlined", 6), *relates))


def _target(number: int, clause: Clause) -> Clause:
    """Let a conclusion name its clause, and confine other outputs to the runs that want them.

    A run that does not want claims merely repeats its earlier ones. That costs less than a guard,
    from which the grounder would start every join.
    """
    if clause.rule:
        name = "related" if clause.concludes else "claim"
        return replace(clause, head=Atom(name, (number, *clause.head.arguments[1:])))
    head = clause.head
    guarded = replace(clause, body=(holds("wants", head.name), *clause.body))
    if head.is_("underline"):
        return replace(guarded, head=Atom("underlined", (number, *head.arguments)))
    return guarded
