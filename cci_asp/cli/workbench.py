"""The commands `audit`, `prove` and `ceiling`."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from cci_asp.cli import options, terminal
from cci_asp.errors import InputError
from cci_asp.io.atomic import write_atomically

if TYPE_CHECKING:
    from cci_asp.audit import (
        AuditReport,
        CompletenessReport,
        Counterexample,
        ProofReport,
        TheoremReport,
    )

OBLIGATIONS = ".smt2"

Format = Annotated[str, Option("--format", metavar="NAME", help="text or json.")]
Strict = Annotated[
    bool,
    Option("--strict", help="Exit with 3 if a rule or a clause, of yours if any, never fires."),
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Save the report (.json), the obligations of prove --any-size (.smt2), or the first "
        "counterexample as a picture (.svg, .png, .dot) or as a graph file (any other name). "
        "Repeatable.",
    ),
]


def audit(
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    completeness: Annotated[
        bool,
        Option("--completeness", help="Report the share of the ceiling found, and the misses."),
    ] = False,
    graphs: Annotated[
        int | None, Option(metavar="N", help="How many graphs: 500, or 200 for completeness.")
    ] = None,
    vertices: Annotated[
        int | None,
        Option(metavar="N", help="The most observed variables: 10, or 6 for completeness."),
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
    """Run rules against the oracle on random graphs, and shrink any counterexample."""
    from cci_asp import audit as workbench

    _check_outputs(format, output, rules)
    if strict and completeness:
        raise InputError("--strict is about rules that never fire; drop it or --completeness")
    if lost_sample is not None and completeness:
        raise InputError("--completeness counts no lost marks; drop it or --lost-sample")
    dropped = options.names(without)
    run = workbench.completeness if completeness else workbench.audit
    sizes: dict[str, Any] = {"graphs": graphs, "vertices": vertices, "lost_sample": lost_sample}
    if completeness and (knowledge or ancestry):
        raise InputError(
            "--completeness is about marks from tests; drop --knowledge and --ancestry"
        )
    sizes |= {"knowledge": knowledge or None, "ancestry": ancestry or None}
    deliver = partial(_deliver, format=format, outputs=output)
    with terminal.salvaging(deliver), terminal.progress_bar() as progress:
        report = run(
            pack,
            rules or (),
            dropped,
            **{name: size for name, size in sizes.items() if size is not None},
            seed=seed,
            stage=stage,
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

    _check_outputs(format, output, rules, any_size)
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
    deliver = partial(_deliver, format=format, outputs=output)
    with terminal.salvaging(deliver), terminal.progress_bar() as progress:
        report = (workbench.prove_any_size if any_size else workbench.prove)(
            options.names(rule),
            pack,
            rules or (),
            dropped,
            vertices=vertices,
            stage=stage,
            cuts=cuts,
            cycles=cycles,
            latent=latent,
            selection=selection,
            separation=separation,
            time_limit=time_limit,
            extend=extend,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    deliver(report)
    _refuse_gaps(report.gaps if strict else ())
    if isinstance(report, workbench.TheoremReport):
        if not report.proved:
            raise Exit(3)
    elif report.with_verdict(workbench.Verdict.UNDECIDED):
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


def _refuse_gaps(gaps: Sequence[str]) -> None:
    for gap in gaps:
        print(f"strict: {gap}", file=sys.stderr)
    if gaps:
        raise Exit(3)


def _check_outputs(
    format: str,
    outputs: Sequence[Path] | None,
    rules: Sequence[Path] | None,
    any_size: bool = False,
) -> None:
    if format not in ("text", "json"):
        raise InputError(f"unknown format {format!r}: a report is text or json")
    for path in outputs or ():
        terminal.check_target(path, *(rules or ()))
        if path.suffix.lower() == OBLIGATIONS and not any_size:
            raise InputError(f"{path}: only prove --any-size has obligations to save")


def _deliver(
    report: AuditReport | CompletenessReport | ProofReport | TheoremReport,
    format: str,
    outputs: Sequence[Path] | None,
) -> None:
    """Print the report and save what was asked for. A counterexample is always saved."""
    from cci_asp.audit import TheoremReport
    from cci_asp.audit.counterexamples import PICTURES

    document = json.dumps(report.to_dict(), indent=1)
    terminal.show(document if format == "json" else str(report))
    examples = report.counterexamples
    graph_files = {}
    for path in outputs or ():
        if path.suffix.lower() == ".json":
            write_atomically(path, document + "\n")
        elif path.suffix.lower() == OBLIGATIONS and isinstance(report, TheoremReport):
            report.save_obligations(path)
        elif examples:
            examples[0].save(path)
            if path.suffix.lower() not in PICTURES:
                graph_files[examples[0].rule] = path
    for example in examples:
        path = graph_files.get(example.rule) or _save_under_a_free_name(example)
        print(
            f"Saved the graph to {path}; replay it with: {example.command(path)}",
            file=sys.stdout if format == "text" else sys.stderr,
        )
    if examples:
        raise Exit(1)


def _save_under_a_free_name(example: Counterexample) -> Path:
    suffixes = chain([""], (f"-{number}" for number in count(2)))
    paths = (Path(f"counterexample-{example.rule}{suffix}.txt") for suffix in suffixes)
    path = next(path for path in paths if not any(map(Path.exists, example.files(path))))
    example.save(path)
    return path
