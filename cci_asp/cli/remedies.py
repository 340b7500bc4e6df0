"""Ends a refusal, or a doubt about the data, with a command that can be pasted."""

from __future__ import annotations

import sys
from pathlib import Path

from cci_asp.data.refusal import DoubtWarning, Refusal, command_line


def complain(kind: str, complaint: object) -> None:
    """Print an error or a warning on standard error."""
    remedied = complaint if isinstance(complaint, Refusal | DoubtWarning) else None
    for line in remedied.lines if remedied else str(complaint).splitlines():
        print(f"{kind}: {line}", file=sys.stderr)
    if remedied:
        as_module = Path(sys.argv[0]).name == "__main__.py"
        program = [sys.executable, "-m", "cci_asp"] if as_module else ["cci-asp"]
        piped = ", given the same input" if "-" in sys.argv[1:] else ""
        print(f"This command deals with all of that{piped}:", file=sys.stderr)
        print(command_line([*program, *sys.argv[1:]], remedied.remedy), file=sys.stderr)
