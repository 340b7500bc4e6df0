"""Tries versions of one rule file: on stored states, and then with the prover."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path

from cci_asp.audit.cases import Case
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.audit.proof.verdicts import Proof, Verdict
from cci_asp.audit.synthesis.states import Claim, Origin, State
from cci_asp.audit.theorem.deriving import QUICK_ATTEMPTS
from cci_asp.audit.theorem.proving import Prover
from cci_asp.audit.theorem.verdicts import Standing
from cci_asp.engine.facts import tables_of
from cci_asp.engine.grounding import for_runs
from cci_asp.engine.limits import limit
from cci_asp.engine.passes.select import make_slice
from cci_asp.engine.solver import Model, Problem, Quota, Stopped, solve
from cci_asp.engine.solver.child import Resource
from cci_asp.engine.solver.encoder import Show, Statement
from cci_asp.engine.state import Run
from cci_asp.language.clauses import Atom, Clause
from cci_asp.language.files import RuleFile, Source, read_rules, rule_file
from cci_asp.language.program import Program, assemble
from cci_asp.running.plan import Plan

_THEOREM_SECONDS = 15
"""A proof for any size takes about a second, and a search that fails can take far longer."""


@dataclass(frozen=True)
class Deadline:
    """The moment, by `time.monotonic`, at which a search gives up."""

    moment: float

    @property
    def left(self) -> float:
        """The seconds that remain.

        Raises:
            Stopped: If there are none.
        """
        if (seconds := self.moment - time.monotonic()) <= 0:
            raise Stopped(Resource.TIME)
        return seconds

    def check(self) -> None:
        """Raise `Stopped` if no time is left."""
        _ = self.left


@dataclass(frozen=True, eq=False)
class Draft:
    """A version of the file, linked with all that runs beside it."""

    file: RuleFile
    program: Program
    _claims: dict[State, frozenset[Claim]] = field(default_factory=dict)

    def clauses(self, rules: Iterable[str]) -> list[Clause]:
        """Return the clauses of these rules."""
        stages = (self.program.claimants.get(rule, {}) for rule in rules)
        return list(dict.fromkeys(c for each in stages for own in each.values() for c in own))

    def support(self, rule: str) -> tuple[str, ...]:
        """Return the text of a rule's clauses and helpers. Equal texts get equal verdicts."""
        own = self.clauses([rule])
        return tuple(map(str, (*own, *self.program.needs(own))))


class Bench:
    """What stays the same while one file of a plan changes.

    Attributes:
        hard: The states that have refuted some draft. Each later draft must pass them.
    """

    def __init__(self, plan: Plan, path: str, deadline: Deadline) -> None:
        self.plan, self.path, self.deadline = plan, path, deadline
        self.hard: list[State] = []
        self._proofs: dict[tuple[str, tuple[str, ...], int, bool], Proof] = {}
        program = plan.program
        self._staged = [list(map(read_rules, stage.files)) for stage in program.pack.stages]
        paths = {Path(each).resolve(): Source(Path(each)) for each in program.choice.rules}
        self._given = list(map(read_rules, paths.values()))

    def draft(self, text: str) -> Draft:
        """Link the text in place of the file, or beside the others if the file is a new one.

        Raises:
            RuleError: If the text is faulty.
        """
        file, program = rule_file(self.path, text), self.plan.program

        def swapped(files: Iterable[RuleFile]) -> tuple[RuleFile, ...]:
            return tuple(file if each.path == self.path else each for each in files)

        staged, given = tuple(map(swapped, self._staged)), swapped(self._given)
        given += (file,) * (file not in given)
        return Draft(file, assemble(program.choice, program.pack, staged, given, False))

    def ground(self, program: Program, clauses: Sequence[Clause], states: Sequence[State]) -> Model:
        """Return the heads that clauses derive. Each row starts with the number of its state."""
        runs, needed = (
            [state.run for state in states],
            make_slice(program, (*clauses,), frozenset()),
        )
        shown = dict.fromkeys(Show(c.head.name, len(c.head.arguments) + 1) for c in clauses)
        statements: list[Statement] = [*for_runs(runs).apply(needed.clauses), *shown]
        quota = Quota(self.deadline.left, limit(Resource.MEMORY))
        model = solve(Problem(statements, tables_of(runs, needed.reads)), quota)
        assert model is not None
        return model

    def claims(
        self, draft: Draft, rules: Iterable[str], states: Sequence[State]
    ) -> list[frozenset[Claim]]:
        """Return what a draft claims in each state. Always ask one draft about the same rules."""
        if new := [state for state in states if state not in draft._claims]:
            clauses = draft.clauses(rules)
            heads = (Atom(f"says_{c.head.name}", claimed(c)[1]) for c in clauses)
            targets = [replace(c, head=head) for c, head in zip(clauses, heads, strict=True)]
            model = self.ground(draft.program, targets, new)
            found: list[set[Claim]] = [set() for _ in new]
            for output in {clause.head.name for clause in clauses}:
                for number, *row in model[f"says_{output}"]:
                    found[number].add((output, tuple(row)))
            draft._claims.update(zip(new, map(frozenset, found), strict=True))
        return [draft._claims[state] for state in states]

    def prove(
        self,
        draft: Draft,
        rule: str,
        vertices: int,
        seconds: float | None = None,
        coverage: bool = True,
    ) -> Proof:
        """Return the prover's verdict, and keep the state that refutes the rule, if one does.

        Without `coverage` it only looks for such a state.

        Raises:
            Stopped: At the deadline. After `seconds`, the rule is only undecided.
        """

        def keep(case: Case, run: Run) -> None:
            self.hard.append(State.of(case.graph, run, run.marks, Origin.SETTLED))

        key = rule, draft.support(rule), vertices, coverage
        if key not in self._proofs:
            left = self.deadline.left
            bounds = Bounds(vertices, min(left, seconds or left), extend=False, coverage=coverage)
            proof = prove_rule(replace(self.plan, program=draft.program), rule, bounds, keep)
            if proof.verdict is Verdict.UNDECIDED and seconds is None:
                self.deadline.check()
            self._proofs[key] = proof
        return self._proofs[key]

    def is_theorem(self, draft: Draft, rule: str) -> bool | None:
        """Whether a short search proves a rule for any size, or None if there was no search."""
        left = self.deadline.moment - time.monotonic()
        if left <= 0 or find_spec("z3") is None:
            return None
        plan = replace(self.plan, program=draft.program)
        theorem = Prover(plan, Bounds(2, min(left, _THEOREM_SECONDS)), QUICK_ATTEMPTS).theorem(rule)
        return theorem.standing is Standing.PROVED


def claimed(clause: Clause) -> Claim:
    """Return what the head of a rule's clause claims."""
    return clause.head.name, clause.head.arguments[clause.rule is not None :]
