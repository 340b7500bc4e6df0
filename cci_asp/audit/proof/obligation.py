"""Grounds the very clauses that run over a guessed graph and guessed marks, for the prover."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

from cci_asp.audit.proof import symmetry
from cci_asp.audit.truth import graph_program, truth_file
from cci_asp.engine.listing import as_of, comment
from cci_asp.engine.passes import Rewriting
from cci_asp.engine.passes.select import Read, Slice, make_slice
from cci_asp.engine.solver.encoder import Code, Show, Statement, encode, fact
from cci_asp.language.clauses import Atom, Clause, Role, holds
from cci_asp.language.passes import Pass
from cci_asp.language.predicates import Empty, Input, Modelled
from cci_asp.language.sets import EMPTY_SET, is_plus, taken_apart
from cci_asp.language.terms import Function, Term, Variable, subterms
from cci_asp.language.vocabulary import ANSWERS, INPUTS
from cci_asp.running.plan import Plan

NOW = "now"
"""The run of the round under test."""


class Goal(Enum):
    """What a model of an obligation shows. The value is the file that asks for it."""

    FALSE_CLAIM = "false_claim.lp"
    NEW_MARK = "new_mark.lp"


def empty_inputs() -> frozenset[Read]:
    """Return the inputs that the prover takes to have no facts."""
    return frozenset(Read(name) for name, row in INPUTS.items() if isinstance(row.proof, Empty))


@dataclass(frozen=True)
class Obligation:
    """What must be shown of one rule.

    With `history`, the guessed marks must extend a fixpoint of each earlier stage. That is a
    weaker claim and a larger program, so the prover tries it only where the other is refuted.
    """

    plan: Plan
    rule: str
    history: bool = False

    def statements(self, size: int, goal: Goal) -> list[Statement]:
        """Return a program whose models reach the goal on `size` observed variables."""
        statements = [*self._world(size), truth_file(goal.value)]
        for run, sliced in self._slices.items():
            targets = sliced.targets
            if run == NOW and self.symmetric:
                targets = tuple(
                    symmetry.pinned(c, self.plan.program.certain_kinds) for c in targets
                )
            rewriting = Rewriting(sparse=False, run=run)
            statements += rewriting.apply((*sliced.helpers, *map(_claiming, targets)))
        if self.symmetric:
            statements += (truth_file("symmetry.lp"), *symmetry.canonical_tuples(size, NOW))
        return statements

    def listing(self, size: int, after: Pass) -> str:
        """Return the search for a false claim, after any pass, as plain clingo runs it."""
        heading = comment(
            f"A model is a false claim of {self.rule} on {size} observed variables, from any true "
            f"marks. After the pass `{after}`."
        )
        if after is Pass.RUNS:
            return encode((heading, *self.statements(size, Goal.FALSE_CLAIM))).text + "\n"
        program, sliced = self.plan.program, self._slices[NOW]
        own = [clause for clause in program.stages[self.stage].clauses if clause.rule == self.rule]
        selected = after.reaches(Pass.SELECT)
        clauses = sliced.clauses if selected else as_of(program, [*program.needs(own), *own], after)
        end = tuple(map(Variable, "XYM"))
        bridges = [Clause(Atom("claim", (NOW, *end)), (holds("orient", self.rule, *end),))]
        for row in self.inputs:
            bridges.append(
                Clause(Atom(row.name, _columns(row)), (holds(row.name, NOW, *_columns(row)),))
            )
        goal = truth_file(Goal.FALSE_CLAIM.value)
        return encode((heading, *self._world(size), goal, *bridges, *clauses)).text + "\n"

    @cached_property
    def stage(self) -> int:
        """The number of the rule's stage."""
        program = self.plan.program
        return program.stages.index(program.rules[self.rule])

    @cached_property
    def inputs(self) -> list[Input]:
        """The rows of the inputs that the clauses read."""
        read = {atom.name for c in self._clauses for atom in c.atoms() if not atom.is_helper}
        if any(Read("supsep") in each.reads for each in self._slices.values()):
            read |= {"supsep", "sepset"}
        return [row for name, row in INPUTS.items() if name in read or name == "mark"]

    @cached_property
    def symmetric(self) -> bool:
        """Whether the clauses treat all vertices alike, so that one labelling stands for all."""
        return all(map(symmetry.treats_vertices_alike, self._clauses))

    @cached_property
    def nesting(self) -> int | None:
        """How deep `plus` nests in the answers that are guessed, or None if no clause reads any."""
        atoms = [atom for clause in self._clauses for atom in clause.atoms() if atom.is_(*ANSWERS)]
        if not atoms:
            return None
        if not self.nesting_is_a_bound:
            return max(_depth(atom.arguments[2]) for atom in atoms)
        stages = self.plan.program.stages
        asks = [c for stage in stages for c in stage.clauses if c.head.is_("ask")]
        written = [*self._clauses, *asks, *self.plan.program.needs(asks)]
        return max(_depth(term) for clause in written for term in clause.terms)

    @property
    def nesting_is_a_bound(self) -> bool:
        """Whether a clause could also match answers that nest deeper than any it spells out."""
        return not all(map(_names_a_stored_set, self._clauses))

    @cached_property
    def _slices(self) -> dict[str, Slice]:
        program, absent = self.plan.program, empty_inputs()
        own = (clause for clause in program.stages[self.stage].clauses if clause.rule == self.rule)
        slices = {NOW: make_slice(program, tuple(own), absent)}
        for number, stage in enumerate(program.stages[: self.stage] if self.history else ()):
            clauses = (clause for clause in stage.clauses if not clause.head.is_("underline"))
            slices[f"stage{number}"] = make_slice(program, tuple(clauses), absent)
        return slices

    @property
    def _clauses(self) -> list[Clause]:
        return [clause for each in self._slices.values() for clause in each.clauses]

    def _world(self, size: int) -> Iterator[Statement]:
        """Yield the guessed graph, and the facts that each run has of it."""
        yield from graph_program(size, self.plan.assumptions)
        yield from map(truth_file, ("separators.lp", "connection.lp"))
        models = [(row, row.proof) for row in self.inputs if isinstance(row.proof, Modelled)]
        yield from map(truth_file, dict.fromkeys(file for _, m in models for file in m.files))
        yield from (Code(model.rules) for _, model in models)
        yield from (Show(row.name, len(row.kinds) + 1) for row, _ in models)
        stages = self.plan.program.stages
        runs = {number: f"stage{number}" for number in range(self.stage) if self.history}
        runs[self.stage] = NOW
        searches = [
            n for n, stage in enumerate(stages[: self.stage + 1]) if stage.phase == "supsep"
        ]
        for number, run in runs.items():
            yield fact("run", run)
            yield from (fact("assumed", run, name) for name in self.plan.assumptions.constants())
            if number + 1 in runs:
                yield fact("before", run, runs[number + 1])
            if searches and number >= searches[0]:
                yield fact("has_supseps", run)
            if searches and number == searches[0] - 1:
                yield fact("searched_after", run)
        yield from (
            fact("reads", row.name) for row, _ in models if searches or row.name != "supsep"
        )
        for bits in range(2**size):
            yield fact("term", bits, Function("set", (bits,)) if bits else EMPTY_SET)
        if self.nesting is not None:
            yield fact("nesting", self.nesting)


def _claiming(clause: Clause) -> Clause:
    return replace(clause, head=Atom("claim", clause.head.arguments[1:])) if clause.rule else clause


def _columns(row: Input) -> tuple[Variable, ...]:
    return tuple(map(Variable, row.arguments))


def _depth(term: Term) -> int:
    return sum(map(is_plus, subterms(term)))


def _names_a_stored_set(clause: Clause) -> bool:
    """Whether each answer that the clause reads is about a set that it takes from the search."""
    stored = {EMPTY_SET} | {
        atom.arguments[0 if atom.name == "member" else -1]
        for atom in clause.atoms(Role.POSITIVE)
        if atom.is_("sepset", "supsep", "member")
    }
    sets = (atom.arguments[2] for atom in clause.atoms() if atom.is_(*ANSWERS))
    return all(taken_apart(term)[0] in stored for term in sets)
