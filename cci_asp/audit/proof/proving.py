"""Bounded verification: the solver looks for one false conclusion among all small graphs."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product

from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.obligation import Goal, Obligation
from cci_asp.audit.proof.replaying import confirm, recheck
from cci_asp.audit.proof.verdicts import Proof, ProofReport, Verdict
from cci_asp.audit.trials import plan_for, run_trials
from cci_asp.audit.truth import MEGABYTES, check_time_limit, truth_file
from cci_asp.engine.solver import Model, Problem, Quota, Stopped, solve
from cci_asp.engine.solver.encoder import Statement
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.passes import Pass
from cci_asp.language.program import KNOWLEDGE_STAGE, PathLike, Program, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers

MAX_VERTICES = 9

_MODELS_TO_EXTEND = 8
_SOLVER = ("--configuration=trendy",)


@dataclass(frozen=True)
class Bounds:
    """The most observed variables, the seconds for each rule, and whether to seek a full run."""

    vertices: int
    time_limit: float = 600
    extend: bool = True

    def __post_init__(self) -> None:
        if not 2 <= self.vertices <= MAX_VERTICES:
            raise InputError(f"vertices must be between 2 and {MAX_VERTICES}, not {self.vertices}")
        check_time_limit(self.time_limit)


def prove(
    rule: str | Iterable[str] | None = None,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    vertices: int = 6,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    time_limit: float = 600,
    extend: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ProofReport:
    """Verify rules on every graph with up to `vertices` observed variables, or refute them.

    Args:
        rule: The rule or rules to verify; `rule1` covers its parts. By default, all that run.
        pack, rules, without: What runs, as for `discover`.
        vertices: The bound. Latent and selection variables are not counted, and not bounded.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        time_limit: Seconds for each rule, after which it is undecided.
        extend: Whether to try to turn a false step into a graph on which a full run fails.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with "prove", the rules done and their total.

    Raises:
        InputError: A rule file, a name or an option is faulty.
    """
    bounds = Bounds(vertices, time_limit, extend)
    program, names = load_asked(rule, pack, rules, without)
    plan = plan_for(program, cycles, latent, selection, separation)
    proofs, report = {}, progress or (lambda *_: None)
    report("prove", 0, len(names))
    task = partial(prove_rule, plan, bounds=bounds)
    for name, proof in zip(names, Workers(jobs, scheduler).map(task, names), strict=True):
        proofs[name] = proof
        report("prove", len(proofs), len(names))
    return ProofReport(program.pack.name, plan.assumptions, vertices, proofs)


def load_asked(
    rule: str | Iterable[str] | None,
    pack: PathLike,
    rules: Iterable[PathLike],
    without: Iterable[str],
) -> tuple[Program, list[str]]:
    """Load a program, and return it with the rules that were asked for: by default, all."""
    asked = [rule] if isinstance(rule, str) else list(rule or ())
    knowledge = any(name.startswith(KNOWLEDGE_STAGE) for name in asked)
    program = load_program(pack, rules, without, knowledge)
    names = dict.fromkeys(each for name in asked for each in program.matching(name))
    return program, list(names or program.rules)


def proof_listing(plan: Plan, names: Sequence[str], vertices: int, after: str | None) -> str:
    """Return the program that looks for a false claim of one rule, for plain clingo."""
    if len(names) != 1:
        raise InputError(f"a program is about one rule; choose it with --rule: {', '.join(names)}")
    return Obligation(plan, names[0]).listing(Bounds(vertices).vertices, Pass.named(after))


def prove_rule(plan: Plan, rule: str, bounds: Bounds) -> Proof:
    """Try each size in turn, so that a counterexample is a smallest one."""
    start = time.monotonic()
    vertices, deadline = bounds.vertices, start + bounds.time_limit
    obligation, sound = Obligation(plan, rule), 1

    def outcome(verdict: Verdict, note: str, example: Counterexample | None = None) -> Proof:
        return Proof(verdict, sound, note, example, time.monotonic() - start)

    if not plan.program.built_in:  # An endless rule is an error, not an undecided proof.
        next(run_trials(plan, [CausalGraph.from_edges([("A", "B"), ("B", "C"), ("D", "C")])]))
    try:
        for size in range(2, vertices + 1):
            model = _model(obligation.statements(size, Goal.FALSE_CLAIM), deadline)
            if model is not None and obligation.stage and not obligation.history:
                obligation = Obligation(plan, rule, history=True)
                model = _model(obligation.statements(size, Goal.FALSE_CLAIM), deadline)
            if unknown := [row.name for row in obligation.inputs if row.proof is None]:
                return outcome(
                    Verdict.UNDECIDED, f"the prover has no model of {', '.join(unknown)}"
                )
            if model is not None:
                example = _best_example(
                    obligation, model, range(size, vertices + 1), deadline, bounds.extend
                )
                return outcome(Verdict.REFUTED, "", example)
            sound = size
        sizes = range(vertices, 1, -1)
        fires = any(_model(obligation.statements(size, Goal.NEW_MARK), deadline) for size in sizes)
    except Stopped as stopped:
        return outcome(Verdict.UNDECIDED, f"stopped at the {stopped.resource} limit")
    notes = ["after the earlier stages"] if obligation.history else []
    if obligation.nesting_is_a_bound:
        notes.append(f"for answers on sets plus up to {obligation.nesting} more")
    return outcome(Verdict.VERIFIED if fires else Verdict.VACUOUS, "; ".join(notes))


def _model(
    statements: Sequence[Statement], deadline: float, options: Sequence[str] = ()
) -> Model | None:
    problem = Problem(statements, options=(*_SOLVER, *options))
    return solve(problem, Quota(deadline - time.monotonic(), MEGABYTES))


def _best_example(
    obligation: Obligation, model: Model, sizes: range, deadline: float, extend: bool
) -> Counterexample:
    """Return a graph on which a full run fails if one is found, or else the simplest false step."""
    plan, rule = obligation.plan, obligation.rule
    examples: list[Counterexample] = []
    with suppress(Stopped):
        for size, seed in product(sizes[:2], range(_MODELS_TO_EXTEND)):
            program = obligation.statements(size, Goal.FALSE_CLAIM)
            program.append(truth_file("simplest.lp"))
            options = ("--heuristic=Domain", f"--seed={seed}", f"--rand-freq={0.02 if seed else 0}")
            if simplest := _model(program, deadline, options):
                step = recheck(plan, rule, simplest, size)
                if not extend:
                    return step
                if step not in examples and (confirmed := confirm(plan, step, deadline)):
                    if confirmed.in_output:
                        return confirmed
                    examples.append(confirmed)
                examples.append(step)
    examples = examples or [recheck(plan, rule, model, sizes[0])]
    return max(examples, key=lambda example: example.full_run)
