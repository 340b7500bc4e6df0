"""Prints and saves the reports of the workbench."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol

from typer import Exit, Option

from cci_asp.cli import terminal
from cci_asp.errors import InputError
from cci_asp.io.atomic import write_atomically

if TYPE_CHECKING:
    from cci_asp.audit import Counterexample, Discrepancy

OBLIGATIONS = ".smt2"

Format = Annotated[str, Option("--format", metavar="NAME", help="text or json.")]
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


class Document(Protocol):
    """What a command of the workbench found. `str` gives its text."""

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON values."""


class Report(Document, Protocol):
    """The outcome of a check."""

    @property
    def counterexamples(self) -> Sequence[Counterexample | Discrepancy]:
        """If there are any, the status is 1."""


def check_outputs(
    format: str,
    outputs: Sequence[Path] | None,
    inputs: Sequence[Path] | None,
    any_size: bool = False,
) -> None:
    """Refuse a bad format or path before the work."""
    if format not in ("text", "json"):
        raise InputError(f"unknown format {format!r}: a report is text or json")
    for path in outputs or ():
        terminal.check_target(path, *(inputs or ()))
        if path.suffix.lower() == OBLIGATIONS and not any_size:
            raise InputError(f"{path}: only prove --any-size has obligations to save")


def show_and_save_json(report: Document, format: str, outputs: Sequence[Path] | None) -> list[Path]:
    """Print a report, write it to each output named .json, and return the other outputs."""
    document, others = json.dumps(report.to_dict(), indent=1), []
    terminal.show(document if format == "json" else str(report))
    for path in outputs or ():
        if path.suffix.lower() == ".json":
            write_atomically(path, document + "\n")
        else:
            others.append(path)
    return others


def deliver(report: Report, format: str, outputs: Sequence[Path] | None) -> None:
    """Print the report and save what was asked for. Whatever can be replayed is always saved."""
    from cci_asp.audit import TheoremReport
    from cci_asp.audit.counterexamples import PICTURES

    examples = report.counterexamples
    graph_files = {}
    for path in show_and_save_json(report, format, outputs):
        if path.suffix.lower() == OBLIGATIONS and isinstance(report, TheoremReport):
            report.save_obligations(path)
        elif examples:
            examples[0].save(path)
            if path.suffix.lower() not in PICTURES:
                graph_files[examples[0].label] = path
    for example in (each for each in examples if each.command(each.label)):
        path = graph_files.get(example.label) or _save_under_a_free_name(example)
        print(
            f"Saved the graph to {path}; replay it with: {example.command(path)}",
            file=sys.stdout if format == "text" else sys.stderr,
        )
    if examples:
        raise Exit(1)


def _save_under_a_free_name(example: Counterexample | Discrepancy) -> Path:
    suffixes = chain([""], (f"-{number}" for number in count(2)))
    paths = (Path(f"counterexample-{example.label}{suffix}.txt") for suffix in suffixes)
    path = next(path for path in paths if not any(map(Path.exists, example.files(path))))
    example.save(path)
    return path
