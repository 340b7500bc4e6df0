"""`prove`: bounded verification of the rules of a program."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from cci_asp.audit.proof.prover import Bounds, obligations, prove_rule
from cci_asp.audit.proof.verdicts import LOST, ProofReport
from cci_asp.audit.trials import plan_for, run_trials
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.passes import Pass
from cci_asp.language.program import PathLike, Program, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

_SMALL = CausalGraph.from_edges([("A", "B"), ("B", "C"), ("D", "C")])


def prove(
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
) -> ProofReport:
    """Verify rules on every graph with up to `vertices` observed variables, or refute them.

    If a rule is verified, then no run with a perfect test on such a graph gets a false conclusion
    from it, given true premises, under any options but those in its proof's `excludes`.

    Args:
        rule: The rule or rules to verify; `rule1` covers its parts. By default, all that run,
            and the underlines.
        pack, rules, without, stage: What runs, as for `discover`.
        vertices: The bound. Latent and selection variables are not counted, and not bounded.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        cuts: Whether to cover cut searches. By default, for the rules that read `unconfirmed`.
        time_limit: Seconds for each rule, after which it is undecided.
        extend: Whether to try to turn a false step into a graph on which a full run fails.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with "prove", the rules done and their total.

    Raises:
        InputError: A rule file, a name or an option is faulty.
    """
    bounds = Bounds(vertices, time_limit, extend, cuts)
    program = load_program(pack, rules, without, stage=stage)
    plan, names = asked_plan(program, rule, cycles, latent, selection, separation)
    proofs, report = dict.fromkeys(names, LOST), progress or (lambda *_: None)
    own = tuple(name for name in names if name in program.users_claimants)
    outcome = partial(ProofReport, program.pack.name, plan.assumptions, vertices, proofs, own)
    report("prove", 0, len(names))
    task = partial(prove_rule, plan, bounds=bounds)
    with keeping(outcome):
        for done, proof in enumerate(Workers(jobs, scheduler).map(task, names)):
            proofs[names[done]] = proof
            report("prove", done + 1, len(names))
    return outcome()


def asked_plan(
    program: Program,
    rule: str | Iterable[str] | None,
    cycles: bool | None,
    latent: bool | None,
    selection: bool | None,
    separation: str | None,
) -> tuple[Plan, list[str]]:
    """Return a plan that has been seen to run, and the rules that were asked for."""
    program, names = asked_rules(program, rule)
    plan = plan_for(program, cycles, latent, selection, separation)
    if not program.built_in:  # An endless rule is an error, not an undecided proof.
        next(run_trials(plan, [_SMALL]))
    return plan, names


def asked_rules(program: Program, rule: str | Iterable[str] | None) -> tuple[Program, list[str]]:
    """Return the rules that were asked for, by default all, and a program that has them."""
    asked = [rule] if isinstance(rule, str) else list(rule or ())
    program = program.having(asked)
    names = dict.fromkeys(
        each for name in asked for each in program.matching(name, underlines=True)
    )
    return program, list(names or program.claimants)


def proof_listing(plan: Plan, names: Sequence[str], bounds: Bounds, after: str | None) -> str:
    """Return the program that looks for a false claim of one rule in its last stage."""
    if len(names) != 1:
        raise InputError(f"a program is about one rule; choose it with --rule: {', '.join(names)}")
    return obligations(plan, names[0], bounds)[-1].listing(bounds.vertices, Pass.named(after))
