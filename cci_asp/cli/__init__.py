"""The `cci-asp` command: parse, call the library, print. Commands import what they need."""

from __future__ import annotations

import io
import os
import sys
import warnings
from typing import Annotated

import typer

from cci_asp.cli import discovery, experiment, results, rules, simulation, workbench
from cci_asp.cli.remedies import complain
from cci_asp.errors import CciError, CciWarning, WorkerError
from cci_asp.record.version import VERSION

app = typer.Typer(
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
app.add_typer(rules.app, name="rules")
app.command()(workbench.audit)
app.command()(workbench.prove)
app.command()(workbench.ceiling)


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
    """Run the command, turning deliberate errors into a message and an exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", CciWarning)
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            app(prog_name="cci-asp")
    except CciError as error:
        complain("error", error)
        sys.exit(4 if isinstance(error, WorkerError) else 2)
    except MemoryError:
        print("error: out of memory; use fewer variables or a lower --max-depth", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
