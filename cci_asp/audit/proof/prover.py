"""The bounded proof of one rule: the solver looks for a false conclusion on each size in turn."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from cci_asp.audit.cases import Case
from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.coverage import Coverage
from cci_asp.audit.proof.obligation import Obligation
from cci_asp.audit.proof.replaying import confirm, take_step
from cci_asp.audit.proof.restoring import ProverFault, restore
from cci_asp.audit.proof.verdicts import Proof, Verdict
from cci_asp.audit.scope import Scope
from cci_asp.audit.trials import run_cases
from cci_asp.audit.truth import MEGABYTES, check_time_limit, truth_file
from cci_asp.engine.solver import GaveUp, Model, Problem, Quota, Stopped, solve
from cci_asp.engine.solver.child import Resource
from cci_asp.engine.state import Run
from cci_asp.errors import InputError
from cci_asp.language.clauses import Clause
from cci_asp.language.program import Program
from cci_asp.running.plan import Plan

MAX_VERTICES = 9

_MODELS_TO_EXTEND = 8
"""On each of two sizes. A step that none of these turns into a full run seldom has one."""

_STEERED = ("--heuristic=Domain", "--solve-limit=20000")
"""Steering to a simple model can take far longer than finding any, so it gets so many conflicts."""

_MOST_TO_SPLIT, _PATIENCE = 6, 150
"""On up to so many vertices, a search that takes more seconds is split by skeleton. That grounds
2,000 programs on six, which takes about as long again. On seven there are too many."""

SOLVER = ("--configuration=trendy",)


@dataclass(frozen=True)
class Bounds:
    """How far a proof goes.

    Attributes:
        vertices: The most observed variables.
        time_limit: The seconds for each rule.
        extend: Whether to look for a full run that makes a false step.
        cuts: Whether to cover cut searches. By default, for the rules that read `unconfirmed`.
        one_labelling: Whether to break the symmetry of vertices, where that is valid.
        coverage: Whether to find out what can fire. If not, a rule that is sound stays undecided.
        patience: The seconds for all skeletons at once, before they are taken one by one.
    """

    vertices: int
    time_limit: float = 600
    extend: bool = True
    cuts: bool | None = None
    one_labelling: bool = True
    coverage: bool = True
    patience: float = _PATIENCE

    def __post_init__(self) -> None:
        if not 2 <= self.vertices <= MAX_VERTICES:
            raise InputError(f"vertices must be between 2 and {MAX_VERTICES}, not {self.vertices}")
        check_time_limit(self.time_limit)


def program_for(program: Program, clauses: Sequence[Clause]) -> Program:
    """Return the program with the stage that runs first wherever these clauses get knowledge."""
    return program.reading(program.inputs_of(clauses))


def obligations(plan: Plan, rule: str, bounds: Bounds) -> list[Obligation]:
    """Return one obligation for each stage that uses the rule's name."""
    program = plan.program
    clauses = [clause for each in program.claimants[rule].values() for clause in each]
    program = program_for(program, clauses)
    scope = Scope.of(plan, clauses, bounds.cuts)
    return [
        Obligation(program, rule, stage, scope, one_labelling=bounds.one_labelling)
        for stage in program.claimants[rule]
    ]


Listener = Callable[[Case, Run], None]


def prove_rule(plan: Plan, rule: str, bounds: Bounds, listener: Listener | None = None) -> Proof:
    """Return the verdict on one rule, or on one style of underline.

    A `listener` gets the facts of the first false step, in place of a counterexample in the proof.
    """
    start = time.monotonic()
    prover = _Prover(obligations(plan, rule, bounds), bounds, start + bounds.time_limit)
    prover.listener = listener
    try:
        proof = prover.prove()
    except Stopped as stopped:
        proof = Proof(Verdict.UNDECIDED, prover.sound, f"stopped at the {stopped.resource} limit")
    return replace(proof, seconds=time.monotonic() - start)


class _Step(NamedTuple):
    case: Case
    example: Counterexample


class _Prover:
    def __init__(self, todo: list[Obligation], bounds: Bounds, deadline: float) -> None:
        self._todo, self._bounds, self._deadline = todo, bounds, deadline
        self.sound = 0
        self.listener: Listener | None = None

    def prove(self) -> Proof:
        for size in range(1, self._bounds.vertices + 1):
            settled = set()  # Without history, stages differ only in clauses and SupSeps.
            for place, obligation in enumerate(self._todo):
                alike = obligation.own, obligation.has_supseps
                if alike in settled:
                    continue
                model = self._false_claim(obligation, size)
                if model is None and not obligation.history:
                    settled.add(alike)
                elif model is not None and _may_rely_on_earlier_stages(obligation):
                    self._todo[place] = obligation = replace(obligation, history=True)
                    model = self._false_claim(obligation, size)
                if model is not None:
                    return self._refuted(obligation, model, size)
            self.sound = size * (self._unmodelled is None)
        if self._unmodelled:
            return Proof(Verdict.UNDECIDED, 0, self._unmodelled)
        if not self._bounds.coverage:
            return Proof(Verdict.UNDECIDED, self.sound, "whether it can fire was not asked")
        return self._covered()

    @property
    def _unmodelled(self) -> str | None:
        return next(filter(None, (each.unmodelled for each in self._todo)), None)

    def _false_claim(self, obligation: Obligation, size: int) -> Model | None:
        whole, patience = Problem(obligation.refutation(size)), self._bounds.patience
        if not obligation.symmetric or size > _MOST_TO_SPLIT or self._left <= 2 * patience:
            return self._solve(whole)
        if patience:
            with suppress(Stopped):
                return self._solve(whole, patience)
        for case in obligation.by_skeleton(size):
            if self._left <= 0:  # The child looks at the clock too seldom to stop a quick case.
                raise Stopped(Resource.TIME)
            if (model := self._solve(Problem(case))) is not None:
                return model
        return None

    @property
    def _left(self) -> float:
        return self._deadline - time.monotonic()

    def _solve(self, problem: Problem, seconds: float | None = None) -> Model | None:
        quota = Quota(seconds or self._left, MEGABYTES)
        return solve(replace(problem, options=(*SOLVER, *problem.options)), quota)

    def _covered(self) -> Proof:
        """Return the verdict on a rule that makes no false claim."""
        vertices, coverage = self._bounds.vertices, Coverage(self._todo)
        reason = f"it needs more than {vertices} observed variables, or can never hold"
        try:
            coverage.explore(vertices, self._solve)
        except Stopped as stopped:
            if not coverage.concludes:
                raise
            reason = f"it was not seen to fire before the {stopped.resource} limit"
        return Proof(
            Verdict.VERIFIED if coverage.concludes else Verdict.VACUOUS,
            vertices,
            "after the earlier stages" if any(each.history for each in self._todo) else "",
            excludes=tuple(dict.fromkeys(e for o in self._todo for e in o.exclusions(vertices))),
            idle=coverage.idle(reason),
        )

    def _refuted(self, obligation: Obligation, model: Model, size: int) -> Proof:
        """Prefer a full run with a wrong output, then any full run, then the simplest step."""
        if self.listener and not obligation.unmodelled:
            self.listener(*restore(obligation, model, size))
            return Proof(Verdict.REFUTED, self.sound)
        found: list[Counterexample] = []
        for case, step in self._steps(obligation, model, size):
            if step in found:
                continue
            if self._bounds.extend and (full := confirm(case, step, self._deadline)):
                found.append(full)
            if _search_can_leave(case, step):
                found.append(step)
            if found and (not self._bounds.extend or any(each.in_output for each in found)):
                break
        if not found:
            doubt = "one step goes wrong, but on edges that the search was not seen to leave"
            return Proof(Verdict.UNDECIDED, self.sound, obligation.unmodelled or doubt)
        best = max(found, key=lambda example: (example.in_output, example.full_run))
        return Proof(Verdict.REFUTED, self.sound, "", best)

    def _steps(self, obligation: Obligation, model: Model, size: int) -> Iterator[_Step]:
        for each, vertices in self._models(obligation, model, size):
            try:
                yield _Step(*take_step(obligation, each, vertices))
            except ProverFault:
                if not obligation.unmodelled:  # Otherwise the model is known to differ.
                    raise

    def _models(
        self, obligation: Obligation, model: Model, size: int
    ) -> Iterator[tuple[Model, int]]:
        """Yield simple models, varied by the seed, and then the one that was found first."""
        sizes = range(size, self._bounds.vertices + 1)[:2]
        with suppress(Stopped):
            for vertices, seed in product(sizes, range(_MODELS_TO_EXTEND)):
                program = [*obligation.refutation(vertices), truth_file("simplest.lp")]
                noise = f"--seed={seed}", f"--rand-freq={0.02 if seed else 0}"
                with suppress(GaveUp):
                    if simple := self._solve(Problem(program, options=(*_STEERED, *noise))):
                        yield simple, vertices
        yield model, size


def _may_rely_on_earlier_stages(obligation: Obligation) -> bool:
    """Ancestry may not: it is also read off results whose weak or disputed marks are withheld."""
    return bool(obligation.stage) and not obligation.history and not obligation.concludes


def _search_can_leave(case: Case, step: Counterexample) -> bool:
    """Whether each confirmed edge of a step is one that the pack's whole search leaves.

    The model of a search without PD-SEP allows for more than any real one does.
    """
    if "pdsep" in case.plan.program.pack.phases:
        return True
    run = next(run_cases([case])).run
    confirmed = ((run.number(e.a), run.number(e.b)) for e in step.marks.edges if e.confirmed)
    return all(y in run.skeleton.neighbours[x] for x, y in confirmed)
