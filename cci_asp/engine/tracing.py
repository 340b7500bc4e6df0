"""Grounds a round again with rules that work backwards from some claims, to their premises."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from cci_asp.engine import limits
from cci_asp.engine.facts import absent_from, add_rows, tables_of
from cci_asp.engine.grounding import for_runs
from cci_asp.engine.passes import Rewriting
from cci_asp.engine.passes.select import Slice, make_slice, worth_checking
from cci_asp.engine.solver import Problem
from cci_asp.engine.solver.encoder import Code, Show, encode
from cci_asp.engine.state import Conclusion, Run
from cci_asp.language.clauses import Atom, Clause, Condition, Role, holds
from cci_asp.language.program import Program
from cci_asp.language.terms import (
    ANY,
    Function,
    Row,
    Term,
    Variable,
    arguments_of,
    subterms,
    tuple_of,
    variables,
    with_arguments,
)

Goal = tuple[int, Term]
"""An atom to prove: the number of its helper or of its claim's clause, and its arguments."""

_ATOMIC = (Role.POSITIVE, Role.NEGATIVE)


@dataclass(frozen=True, eq=False)
class Traced:
    """A clause, with the goal number of its head and of each positive helper premise."""

    clause: Clause
    head: int
    needs: Mapping[int, int]

    @cached_property
    def premises(self) -> list[Condition]:
        """The conditions that are one atom. `needs` counts places among these."""
        return [each for each in self.clause.body if each.role in _ATOMIC]

    @cached_property
    def shared_variables(self) -> list[Variable]:
        """The variables of nested conditions that a premise gives a value."""
        positive, nested = (
            variables(*(t for each in self.clause.body if each.role is role for t in each.terms))
            for role in (Role.POSITIVE, Role.NESTED)
        )
        return sorted(set(positive) & set(nested), key=str)


@dataclass(frozen=True, eq=False)
class Instance:
    """A clause with a true body: its premises' arguments, and its shared variables' values."""

    number: int
    traced: Traced
    head: Goal
    premises: Row
    values: Row

    @property
    def needs(self) -> dict[int, Goal]:
        """The helper atoms that it rests on, by their place among the premises."""
        return {place: (goal, self.premises[place]) for place, goal in self.traced.needs.items()}

    def arguments(self, place: int) -> Row:
        """Return a premise's arguments, with `_` where a negated atom has it."""
        condition, found = self.traced.premises[place], self.premises[place]
        if condition.role is Role.NEGATIVE:
            found = _with_blanks(tuple_of(condition.atoms[0].arguments), found)
        return arguments_of(found)

    def __lt__(self, other: Instance) -> bool:
        """Of two proofs of one size, the earlier clause wins, and then the text of the premises."""
        if self.number != other.number:
            return self.number < other.number
        mine, its = (str(tuple_of((*each.premises, *each.values))) for each in (self, other))
        return mine < its


def trace(
    program: Program, run: Run, claims: Sequence[Conclusion]
) -> tuple[dict[Conclusion, Goal], list[Instance]]:
    """Return the goal of each claim of one round, and every instance that may serve to prove it."""
    absent = absent_from([run], worth_checking(program, program.stages[claims[0].stage]))
    sliced = make_slice(program, tuple(dict.fromkeys(claim.clause for claim in claims)), absent)
    traced, rules = _tracer(sliced, for_runs([run]))
    goals: dict[Conclusion, Goal] = {
        claim: (sliced.targets.index(claim.clause), tuple_of(claim.arguments)) for claim in claims
    }
    tables = tables_of([run], sliced.reads)
    add_rows(tables, "needed", [goals.values()])
    model = limits.ground(program, [run], Problem([rules], tables, stratified=True))
    return goals, [
        Instance(n, traced[n], (traced[n].head, head), premises.arguments, values.arguments)
        for _, n, head, premises, values in model["why"]
    ]


@lru_cache(maxsize=512)
def _tracer(sliced: Slice, rewriting: Rewriting) -> tuple[list[Traced], Code]:
    helpers = dict.fromkeys(clause.head.predicate for clause in sliced.helpers)
    numbers = {predicate: n for n, predicate in enumerate(helpers, len(sliced.targets))}
    traced = []
    for number, clause in enumerate(sliced.clauses):
        premises = enumerate(each for each in clause.body if each.role in _ATOMIC)
        needs = {
            place: numbers[each.atoms[0].predicate]
            for place, each in premises
            if each.role is Role.POSITIVE and each.atoms[0].is_helper
        }
        traced.append(Traced(clause, numbers.get(clause.head.predicate, number), needs))
    rules = (rule for number, each in enumerate(traced) for rule in _rules(number, each))
    return traced, encode((*rewriting.apply((*sliced.helpers, *rules)), Show("why", 5)))


def _rules(number: int, traced: Traced) -> Iterator[Clause]:
    """Yield `why` for each true body of a needed head, and `needed` for that body's helpers."""
    clause = traced.clause
    head = tuple_of(clause.head.arguments[1:] if clause.rule else clause.head.arguments)
    premises = [_without_blanks(tuple_of(each.atoms[0].arguments)) for each in traced.premises]
    why = Atom("why", (number, head, tuple_of(premises), tuple_of(traced.shared_variables)))
    yield replace(clause, head=why, body=(holds("needed", traced.head, head), *clause.body))
    wanted = Variable("Wanted")
    for place, goal in traced.needs.items():
        pattern = tuple_of(wanted if other == place else ANY for other in range(len(premises)))
        yield Clause(Atom("needed", (goal, wanted)), (holds("why", number, ANY, pattern, ANY),))


def _without_blanks(term: Term) -> Term:
    """A head cannot hold `_`, so it holds the empty tuple there. `_with_blanks` undoes this."""
    if isinstance(term, Function):
        return with_arguments(term, map(_without_blanks, term.arguments))
    return tuple_of(()) if ANY in subterms(term) else term


def _with_blanks(pattern: Term, value: Term) -> Term:
    if isinstance(pattern, Function):
        return with_arguments(value, map(_with_blanks, pattern.arguments, arguments_of(value)))
    return ANY if ANY in subterms(pattern) else value
