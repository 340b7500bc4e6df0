"""The command `suite`: test cases as files, for code in any language."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from cci_asp.cli import options, reports, terminal
from cci_asp.text.names import counted

app = typer.Typer(
    help="Write test cases for code in R or Java, and score its answers.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Cases = Annotated[Path, Argument(metavar="SUITE", help="The folder of the cases.")]
Answers = Annotated[Path, Argument(metavar="ANSWERS", help="A folder with a file for each case.")]


@app.command()
def write(
    folder: Cases,
    pack: options.Pack = "cci",
    witness: Annotated[
        bool, Option("--witness", help="Only a few graphs, among which each rule is needed.")
    ] = False,
    vertices: Annotated[
        int | None,
        Option(metavar="N", help="Take the models of up to so many variables: 5; 6 for witnesses."),
    ] = None,
    labellings: Annotated[int, Option(metavar="N", help="Cases for each model.")] = 1,
    seed: options.Seed = 0,
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    cycles: options.AllowCycles = None,
    latent: options.AllowLatent = None,
    selection: options.AllowSelection = None,
    separation: options.Separation = None,
    time_limit: options.TimeLimit = 600,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Write a case for each small independence model: graph, independences, covariance, marks."""
    from cci_asp.audit import write_suite

    with terminal.progress_bar() as progress:
        suite = write_suite(
            folder,
            pack,
            rules or (),
            options.names(without),
            witness=witness,
            vertices=vertices,
            labellings=labellings,
            seed=seed,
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
    terminal.show(f"Wrote {counted(len(suite.cases), 'case')}; see {folder / 'README.txt'}")
    if suite.unneeded:
        terminal.show(f"No graph was found that needs: {', '.join(suite.unneeded)}")


@app.command()
def answer(
    folder: Cases,
    answers: Answers,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
) -> None:
    """Answer a suite with a pack, in a new folder."""
    from cci_asp.audit import answer_suite

    answer_suite(folder, answers, pack, rules or (), options.names(without), stage=stage)
    terminal.show(f"Wrote the answers of pack {pack} to {answers}")


@app.command()
def score(
    folder: Cases, answers: Answers, format: reports.Format = "text", output: reports.Outputs = None
) -> None:
    """Judge a folder of answers: matrices in pcalg's coding, or graphs in Tetrad's format."""
    from cci_asp.audit import score_suite

    reports.check_outputs(format, output, [folder / "suite.json", *answers.glob("*")])
    reports.deliver(score_suite(folder, answers), format, output)
