"""The commands `rules repair` and `rules suggest`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cci_asp.cli import options, terminal
from cci_asp.cli.reports import Format, check_outputs, show_and_save_json

if TYPE_CHECKING:
    from cci_asp.audit import RepairReport, SuggestionReport

Outputs = Annotated[
    list[Path] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Save the rule file, or with .json the report. Repeatable.",
    ),
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="Stop after this long, with the best so far.")
]


def repair(
    file: Annotated[Path, Argument(metavar="FILE", help="A rule file. It is never changed.")],
    rule: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The rule to repair; by default all in the file. Repeatable."),
    ] = None,
    vertices: Annotated[
        int, Option(metavar="N", help="Verify up to so many observed variables.")
    ] = 6,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    cycles: options.AllowCycles = None,
    latent: options.AllowLatent = None,
    selection: options.AllowSelection = None,
    separation: options.Separation = None,
    best: Annotated[int, Option(metavar="N", help="How many repairs to show.")] = 3,
    seed: options.Seed = 0,
    time_limit: TimeLimit = 60,
    format: Format = "text",
    output: Outputs = None,
) -> None:
    """Find the least change that makes a refuted rule verified."""
    from cci_asp import audit

    _check_outputs(format, output, pack, [file, *(rules or ())])
    with terminal.progress_bar() as progress:
        report = audit.repair(
            file,
            options.names(rule),
            pack,
            rules or (),
            options.names(without),
            vertices=vertices,
            stage=stage,
            cycles=cycles,
            latent=latent,
            selection=selection,
            separation=separation,
            best=best,
            seed=seed,
            time_limit=time_limit,
            progress=progress,
        )
    _deliver(report, format, output)


def suggest(
    vertices: Annotated[
        int, Option(metavar="N", help="Learn from the misses on up to so many observed variables.")
    ] = 5,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    cycles: options.AllowCycles = None,
    latent: options.AllowLatent = None,
    selection: options.AllowSelection = None,
    separation: options.Separation = None,
    seed: options.Seed = 0,
    time_limit: TimeLimit = 300,
    format: Format = "text",
    output: Outputs = None,
) -> None:
    """Find verified rules for the marks that a pack misses."""
    from cci_asp import audit

    _check_outputs(format, output, pack, rules or ())
    with terminal.progress_bar() as progress:
        report = audit.suggest(
            pack,
            rules or (),
            options.names(without),
            vertices=vertices,
            stage=stage,
            cycles=cycles,
            latent=latent,
            selection=selection,
            separation=separation,
            seed=seed,
            time_limit=time_limit,
            progress=progress,
        )
    _deliver(report, format, output)


def _check_outputs(
    format: str, outputs: Sequence[Path] | None, pack: str, files: Sequence[Path]
) -> None:
    from cci_asp.language.packs import load_pack

    of_pack = [source.path for stage in load_pack(pack).stages for source in stage.files]
    check_outputs(format, [path.expanduser() for path in outputs or ()], [*files, *of_pack])


def _deliver(
    report: RepairReport | SuggestionReport, format: str, outputs: Sequence[Path] | None
) -> None:
    for path in show_and_save_json(report, format, outputs):
        if report.text is not None:
            report.save(path)
            print(f"Saved {path}", file=sys.stdout if format == "text" else sys.stderr)
    if report.text is None:
        raise Exit(3)
    if not outputs and format == "text":
        print("Nothing was saved; add -o FILE.lp for that.", file=sys.stderr)
