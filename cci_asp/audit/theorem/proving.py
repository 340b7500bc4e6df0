"""`prove_any_size`: a proof for every graph, or else what the bounded prover can say."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from cci_asp.audit.proof.prover import Bounds, program_for, prove_rule
from cci_asp.audit.proof.proving import asked_plan
from cci_asp.audit.proof.verdicts import Verdict
from cci_asp.audit.scope import Scope
from cci_asp.audit.theorem.deriving import ATTEMPTS, QUICK_ATTEMPTS, Attempts, Deriver, Outcome
from cci_asp.audit.theorem.obligations import Axiom, Ground
from cci_asp.audit.theorem.solver import OutOfTime, require_z3
from cci_asp.audit.theorem.verdicts import Standing, Theorem, TheoremReport
from cci_asp.language.clauses import Clause
from cci_asp.language.program import PathLike, Program, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

_SMALL = 4
"""Most unsound rules fail on so many variables, which the bounded prover settles in a moment."""


def prove_any_size(
    rule: str | Iterable[str] | None = None,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    vertices: int = 6,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    cuts: bool | None = None,
    time_limit: float = 600,
    extend: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> TheoremReport:
    """Prove rules for graphs of every size, from the lemmas in `rules/lemmas/`.

    If a rule is proved, then no run with a perfect test on any such graph gets a false conclusion
    from it, given true premises, under any options but those in its theorem's `excludes`. A rule
    without a proof goes to `prove`, which refutes it or verifies it up to `vertices`.

    The arguments are those of `prove`. `time_limit` applies to each search for a proof or for a
    counterexample, and only the latter are spread over `jobs`.

    Raises:
        InputError: A rule file, an invariant, a name or an option is faulty, or z3 is missing.
    """
    require_z3()
    bounds = Bounds(vertices, time_limit, extend, cuts)
    program = load_program(pack, rules, without, stage=stage)
    plan, names = asked_plan(program, rule, cycles, latent, selection, separation)
    quick, thorough = Prover(plan, bounds, QUICK_ATTEMPTS), Prover(plan, bounds)
    report = progress or (lambda *_: None)
    theorems: dict[str, Theorem] = {}
    unproved: list[str] = []
    for name in names:
        report("prove", len(theorems) - len(unproved), len(names))
        theorems[name] = _best_theorem(name, quick, thorough)
        unproved += [name] * (theorems[name].standing is not Standing.PROVED)
    own = tuple(name for name in names if name in program.users_claimants)
    outcome = partial(TheoremReport, program.pack.name, plan.assumptions, theorems, own)
    proofs = Workers(jobs, scheduler).map(partial(prove_rule, plan, bounds=bounds), unproved)
    with keeping(outcome):
        for done, name in enumerate(unproved, len(names) - len(unproved)):
            report("prove", done, len(names))
            proof, theorem = next(proofs), theorems[name]
            refuted = proof.verdict is Verdict.REFUTED
            standing = Standing.REFUTED if refuted else Standing.NOT_DERIVED
            seconds = theorem.seconds + proof.seconds
            theorems[name] = replace(theorem, standing=standing, bounded=proof, seconds=seconds)
    report("prove", len(names), len(names))
    return outcome()


class Prover:
    """Proves the rules of a plan one by one. They share the proofs of their invariants."""

    def __init__(self, plan: Plan, bounds: Bounds, attempts: Attempts = ATTEMPTS) -> None:
        self._plan, self._bounds, self._attempts = plan, bounds, attempts
        self._derivers: dict[tuple[Program, Scope], Deriver] = {}

    def deriver(self, rule: str) -> Deriver:
        """Return what proves the clauses of a rule, in the scope that its verdict must cover."""
        program = self._plan.program
        clauses = [clause for each in program.claimants[rule].values() for clause in each]
        scope = Scope.of(self._plan, clauses, self._bounds.cuts)
        program = program_for(program, clauses)
        return self._derivers.setdefault((program, scope), Deriver(program, scope, self._attempts))

    def fails_on_a_small_graph(self, rule: str) -> bool:
        """Whether a longer search for a proof would be in vain."""
        bounds = replace(self._bounds, vertices=min(self._bounds.vertices, _SMALL), extend=False)
        return prove_rule(self._plan, rule, bounds).verdict is Verdict.REFUTED

    def theorem(self, rule: str) -> Theorem:
        """Return a rule as proved or as not derived, without looking for a counterexample."""
        deriver = self.deriver(rule)
        deriver.deadline = time.monotonic() + self._bounds.time_limit
        try:
            return _theorem(deriver, rule)
        except OutOfTime:
            return Theorem(Standing.NOT_DERIVED, reasons=("stopped at the time limit",))
        except RecursionError:
            return Theorem(Standing.NOT_DERIVED, reasons=("its helpers nest too deep",))


def _best_theorem(rule: str, quick: Prover, thorough: Prover) -> Theorem:
    start, theorem = time.monotonic(), quick.theorem(rule)
    if theorem.standing is not Standing.PROVED and not quick.fails_on_a_small_graph(rule):
        theorem = thorough.theorem(rule)
    return replace(theorem, seconds=time.monotonic() - start)


def _theorem(deriver: Deriver, rule: str) -> Theorem:
    stages = deriver.program.claimants[rule]
    staged = [(clause, number) for number, clauses in stages.items() for clause in clauses]
    written = Outcome.of_all(deriver.invariants_of([clause for clause, _ in staged]))
    first: dict[Clause, Outcome] = {}
    for clause, number in staged:  # A proof holds in later stages too, and one failure is enough.
        if clause not in first and not any(outcome.reasons for outcome in first.values()):
            first[clause] = deriver.clause(clause, number)
    whole = Outcome.of_all(first.values())
    obligations = dict.fromkeys(whole.proved, True) | dict.fromkeys(
        (*written.open, *whole.open), False
    )
    if whole.reasons:
        failed = [clause for clause, outcome in first.items() if outcome.reasons]
        reasons = dict.fromkeys((*written.reasons, *whole.reasons, *deriver.hints(failed)))
        return Theorem(Standing.NOT_DERIVED, reasons=tuple(reasons), _obligations=obligations)
    used = [axiom for obligation in whole.proved for axiom in obligation.axioms]
    idle = (c.place for c, _ in staged if deriver.never_fires(c, first[c]))
    return Theorem(
        Standing.PROVED,
        tuple(sorted({axiom.name for axiom in used if axiom.ground is Ground.LEMMA})),
        _invariants(used),
        any(axiom.ground is Ground.EARLIER_STAGE for axiom in used),
        _excludes(deriver.scope),
        tuple(dict.fromkeys(idle)),
        written.reasons,
        _obligations=obligations,
    )


def _invariants(used: Sequence[Axiom]) -> tuple[str, ...]:
    """Name each helper once, with the lines of its invariants."""
    lines = defaultdict(set)
    for invariant in (axiom.invariant for axiom in used):
        if invariant and invariant.topics and not invariant.is_general:
            lines[invariant.names, invariant.statement.file].add(invariant.statement.head.line)
    return tuple(
        f"{names} ({file}:{','.join(map(str, sorted(numbers)))})"
        for (names, file), numbers in lines.items()
    )


def _excludes(scope: Scope) -> tuple[str, ...]:
    other = "sigma" if scope.graphs.separation == "d" else "d"
    return (*[f"--separation {other}"] * scope.graphs.cycles, *scope.exclusions)
