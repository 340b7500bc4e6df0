"""The commands on a saved result: `show`, `ancestor` and `loops`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument

import cci_asp
from cci_asp.cli import options, terminal
from cci_asp.errors import InputError
from cci_asp.io.listing import ancestry_text

Saved = Annotated[Path, Argument(metavar="RESULT.json", help="A saved result.")]


def show(result: Saved, format: options.Format = None, output: options.Outputs = None) -> None:
    """Print a saved result, or write it in another format."""
    terminal.check_outputs(format, output, result)
    terminal.deliver(cci_asp.load(result), format, output)


def ancestor(
    result: Saved,
    a: Annotated[str | None, Argument(metavar="A")] = None,
    b: Annotated[str | None, Argument(metavar="B")] = None,
    rules: options.Rules = None,
) -> None:
    """Say whether A is a direct or indirect cause of B: yes, no or unknown, and why.

    Without A and B, list what each variable causes.
    """
    if a is not None and b is None:
        raise InputError("name both A and B, or neither to list all pairs")
    loaded = cci_asp.load(result)
    if a is None or b is None:
        terminal.show(ancestry_text(loaded.ancestry(rules=rules or ())))
    else:
        terminal.show(str(loaded.is_ancestor(a, b, rules=rules or ())))


def loops(result: Saved, rules: options.Rules = None) -> None:
    """List the groups that share a feedback loop or selection."""
    found = "\n".join(map(str, cci_asp.load(result).loops(rules=rules or ())))
    terminal.show(found or "The marks show no loop. Circles may still hide one.")
