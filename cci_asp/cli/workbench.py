"""The commands `audit`, `prove` and `ceiling`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option

from cci_asp.cli import options, reports, terminal
from cci_asp.cli.reports import OBLIGATIONS, Format, Outputs
from cci_asp.errors import InputError

Strict = Annotated[
    bool,
    Option("--strict", help="Exit with 3 if a rule or a clause, of yours if any, never fires."),
]
Labellings = Annotated[
    int | None,
    Option(metavar="N", help="How many labellings of each model to run, where names can matter."),
]

_OF_RULES = ("rules", "without", "stage", "completeness", "lost_sample", "knowledge", "ancestry")
_OF_SOUNDNESS = ("any_size", "cuts", "extend", "strict", "program", "after")
_NOT_FOR = {
    "--algorithm": (*_OF_RULES, "strict"),
    "--complete": ("rule", *_OF_SOUNDNESS),
    "--implied": ("complete", *_OF_SOUNDNESS),
    "--same-as": ("complete", "implied", "rule", *_OF_SOUNDNESS),
}
"""The options that mean nothing beside another."""


def audit(
    context: Context,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    completeness: Annotated[
        bool,
        Option("--completeness", help="Report the share of the ceiling found, and the misses."),
    ] = False,
    algorithm: Annotated[
        str | None,
        Option(
            metavar="FILE.py:NAME",
            help="Audit this function, causal-learn:fci or causal-learn:pc, in place of rules. "
            "--pack then only says what graphs may have.",
        ),
    ] = None,
    graphs: Annotated[
        int | None,
        Option(
            metavar="N",
            help="How many random graphs: 500; 200 for completeness; 50 for an algorithm.",
        ),
    ] = None,
    vertices: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The most observed variables: 10, or 6 for completeness. An algorithm runs on "
            "every model of up to so many, 5, and then on larger random graphs.",
        ),
    ] = None,
    labellings: Labellings = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="An algorithm hangs if one call takes this long: 10."),
    ] = None,
    seed: options.Seed = 0,
    lost_sample: Annotated[
        int | None, Option(metavar="N", help="Count lost marks on this many graphs: 500.")
    ] = None,
    cycles: options.AllowCycles = None,
    latent: options.AllowLatent = None,
    selection: options.AllowSelection = None,
    separation: options.Separation = None,
    knowledge: Annotated[
        bool, Option("--knowledge", help="Draw true knowledge and contexts; judge their rules too.")
    ] = False,
    ancestry: Annotated[
        bool, Option("--ancestry", help="Judge the rules of ancestry too.")
    ] = False,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    strict: Strict = False,
    format: Format = "text",
    output: Outputs = None,
) -> None:
    """Run rules, or an outside algorithm, against the oracle, and shrink any counterexample."""
    from cci_asp import audit as workbench

    source = [Path(algorithm), Path(algorithm.rpartition(":")[0])] if algorithm else []
    reports.check_outputs(format, output, [*(rules or ()), *source])
    if algorithm is None:
        _needs(context, "--algorithm", "labellings", "time_limit")
    else:
        _refuse_beside(context, "--algorithm")
    if strict and completeness:
        raise InputError("--strict is about rules that never fire; drop it or --completeness")
    if lost_sample is not None and completeness:
        raise InputError("--completeness counts no lost marks; drop it or --lost-sample")
    if completeness and (knowledge or ancestry):
        raise InputError(
            "--completeness is about marks from tests; drop --knowledge and --ancestry"
        )
    run: Callable[..., Any]
    if algorithm is None:
        run = workbench.completeness if completeness else workbench.audit
        run = partial(run, pack, rules or (), options.names(without), stage=stage)
    else:
        run = partial(
            workbench.audit_algorithm, algorithm, pack if _given(context, "pack") else None
        )
    sizes: dict[str, Any] = {
        "graphs": graphs,
        "vertices": vertices,
        "lost_sample": lost_sample,
        "labellings": labellings,
        "time_limit": time_limit,
        "knowledge": knowledge or None,
        "ancestry": ancestry or None,
    }
    deliver = partial(reports.deliver, format=format, outputs=output)
    with terminal.salvaging(deliver), terminal.progress_bar() as progress:
        report = run(
            **{name: size for name, size in sizes.items() if size is not None},
            seed=seed,
            cycles=cycles,
            latent=latent,
            selection=selection,
            separation=separation,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    deliver(report)
    _refuse_gaps(report.gaps if strict and isinstance(report, workbench.AuditReport) else ())


def prove(
    context: Context,
    rule: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The rule to verify; by default all. Repeatable."),
    ] = None,
    vertices: Annotated[int, Option(metavar="N", help="The most observed variables.")] = 6,
    any_size: Annotated[
        bool,
        Option(
            "--any-size", help="Prove for graphs of every size; failing that, up to --vertices."
        ),
    ] = False,
    complete: Annotated[
        bool,
        Option("--complete", help="Prove that the pack reaches the ceiling, or find its misses."),
    ] = False,
    implied: Annotated[
        bool,
        Option("--implied", help="Prove that the pack finds the same marks without each --rule."),
    ] = False,
    same_as: Annotated[
        str | None,
        Option(metavar="PACK", help="Prove that the pack finds the same marks as this one."),
    ] = None,
    labellings: Labellings = None,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    cycles: options.AllowCycles = None,
    latent: options.AllowLatent = None,
    selection: options.AllowSelection = None,
    separation: options.Separation = None,
    cuts: Annotated[
        bool | None,
        Option(
            help="Cover cut searches. By default, for the rules that read unconfirmed.",
            show_default=False,
        ),
    ] = None,
    time_limit: options.TimeLimit = 600,
    extend: Annotated[bool, Option(help="Extend a false step to a failing full run.")] = True,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    strict: Strict = False,
    format: Format = "text",
    output: Outputs = None,
    program: Annotated[
        bool,
        Option("--program", help="Print one rule's proof for plain clingo, and do not run it."),
    ] = False,
    after: options.After = None,
) -> None:
    """Verify rules on every graph up to a size or of any size, or find a counterexample."""
    from cci_asp import audit as workbench
    from cci_asp.audit.proof.prover import Bounds
    from cci_asp.audit.proof.proving import asked_rules, proof_listing
    from cci_asp.audit.trials import plan_for
    from cci_asp.language.program import load_program

    reports.check_outputs(format, output, rules, any_size)
    questions = {"--same-as": same_as is not None, "--implied": implied, "--complete": complete}
    if question := next(filter(questions.get, questions), None):
        _refuse_beside(context, question)
    else:
        _needs(context, "--complete, --implied or --same-as", "labellings")
    terminal.check_pass(after, program)
    if program and any_size:
        raise InputError(
            f"--program prints a bounded proof; with --any-size, use -o FILE{OBLIGATIONS}"
        )
    dropped = options.names(without)
    if program:
        loaded = load_program(pack, rules or (), dropped, stage=stage)
        loaded, names = asked_rules(loaded, options.names(rule))
        plan = plan_for(loaded, cycles, latent, selection, separation)
        terminal.write_utf8(proof_listing(plan, names, Bounds(vertices, cuts=cuts), after))
        return
    run: Callable[..., Any]
    if same_as is not None:
        run = partial(workbench.prove_same, same_as)
    elif implied:
        run = partial(workbench.prove_implied, options.names(rule))
    elif complete:
        run = workbench.prove_complete
    else:
        run = workbench.prove_any_size if any_size else workbench.prove
        run = partial(run, options.names(rule), cuts=cuts, extend=extend)
    if labellings is not None:
        run = partial(run, labellings=labellings)
    deliver = partial(reports.deliver, format=format, outputs=output)
    with terminal.salvaging(deliver), terminal.progress_bar() as progress:
        report: Any = run(
            pack,
            rules or (),
            dropped,
            vertices=vertices,
            stage=stage,
            cycles=cycles,
            latent=latent,
            selection=selection,
            separation=separation,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    deliver(report)
    _refuse_gaps(report.gaps if strict else ())
    if question:
        undecided = report.undecided
    else:
        undecided = (
            not report.proved if any_size else report.with_verdict(workbench.Verdict.UNDECIDED)
        )
    if undecided:
        raise Exit(3)


def ceiling(
    graph: Annotated[Path, Argument(metavar="GRAPH", help="A graph file.")],
    latent: options.Latent = None,
    selection: options.Selection = None,
    no_cycles: Annotated[bool, Option("--no-cycles", help="Count only acyclic graphs.")] = False,
    no_latent: Annotated[
        bool, Option("--no-latent", help="Count only graphs without latent variables.")
    ] = False,
    no_selection: Annotated[
        bool, Option("--no-selection", help="Count only graphs without selection.")
    ] = False,
    knowledge: options.Knowledge = None,
    context: options.Contexts = None,
    selection_bias: options.SelectionBias = None,
    separation: options.Separation = None,
    explain: Annotated[
        tuple[str, str] | None,
        Option(metavar="A B", help="Explain this edge: for a circle, two graphs that disagree."),
    ] = None,
    time_limit: options.TimeLimit = 600,
    format: options.Format = None,
    output: options.Outputs = None,
) -> None:
    """Find the marks common to every graph with the same independences."""
    from cci_asp.audit import equivalence
    from cci_asp.audit.ceiling.equivalence_class import Undecided

    terminal.check_outputs(format, output, graph, knowledge)
    if no_selection and selection_bias:
        raise InputError("--no-selection contradicts --selection-bias; drop one")
    selects = False if no_selection else selection_bias
    allowed: dict[str, Any] = {} if selects is None else {"allow_selection": selects}
    try:
        result = equivalence.ceiling(
            graph,
            options.names(latent),
            options.names(selection),
            allow_cycles=not no_cycles,
            allow_latent=not no_latent,
            **allowed,
            knowledge=knowledge,
            contexts=context or (),
            separation=separation or "d",
            time_limit=time_limit,
        )
        if output or not explain:
            terminal.deliver(result, format, output)
        if explain:
            terminal.show(result.explain(*explain))
    except Undecided as limit:
        print(limit, file=sys.stderr)
        raise Exit(3) from None


def _given(context: Context, *names: str) -> list[str]:
    """Return the flags of those parameters that the user wrote."""
    sources = {name: context.get_parameter_source(name) for name in names}
    written = (name for name, source in sources.items() if source and source.name != "DEFAULT")
    return [f"--{'no-' * (context.params[n] is False)}{n.replace('_', '-')}" for n in written]


def _refuse_beside(context: Context, flag: str) -> None:
    if others := _given(context, *_NOT_FOR[flag]):
        raise InputError(f"{flag} cannot be combined with {' or '.join(others)}")


def _needs(context: Context, flags: str, *names: str) -> None:
    if idle := _given(context, *names):
        raise InputError(f"{idle[0]} applies only with {flags}")


def _refuse_gaps(gaps: Sequence[str]) -> None:
    for gap in gaps:
        print(f"strict: {gap}", file=sys.stderr)
    if gaps:
        raise Exit(3)
