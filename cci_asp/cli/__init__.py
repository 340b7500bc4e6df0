"""The `cci-asp` command: parse, call the library, print. Commands import what they need."""

from __future__ import annotations

import io
import sys
from typing import Annotated

import typer

from cci_asp.cli import (
    atlas,
    discovery,
    endings,
    examples,
    experiment,
    results,
    rules,
    simulation,
    suites,
    workbench,
)
from cci_asp.record.version import VERSION

app = typer.Typer(
    cls=endings.Commands,
    help="Causal discovery with feedback loops, latent variables and selection bias.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(discovery.discover)
app.command()(discovery.oracle)
app.command()(discovery.explain)
app.command()(results.ancestor)
app.command()(results.loops)
app.command()(results.show)
app.command()(simulation.simulate)
app.command()(simulation.compare)
app.command()(experiment.experiment)
app.command()(examples.examples)
app.add_typer(rules.app, name="rules")
app.command()(workbench.audit)
app.command()(workbench.prove)
app.command()(workbench.ceiling)
app.command()(atlas.atlas)
app.add_typer(suites.app, name="suite")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"cci-asp {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Exit status: 0 success, 1 counterexample, 2 bad input, 3 undecided, 4 lost worker."""


def main() -> None:
    """Run the command, turning whatever ends it into a message and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with endings.telling():
        app(prog_name="cci-asp")
