"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Option

Pack = Annotated[str, Option(metavar="NAME", help="A built-in pack, or a pack's folder.")]
Rules = Annotated[
    list[Path] | None, Option("--rules", metavar="FILE", help="Add a rule file. Repeatable.")
]
Without = Annotated[list[str] | None, Option(metavar="RULE", help="Leave a rule out. Repeatable.")]
Stage = Annotated[
    str | None,
    Option(
        metavar="NAME", help="The stage, by name or number, that --rules join. By default the last."
    ),
]
Knowledge = Annotated[Path | None, Option(metavar="FILE", help="A Tetrad knowledge file.")]
Contexts = Annotated[
    list[str] | None,
    Option("--context", metavar="A,B", help="Variables set from outside; * is a wildcard."),
]
SelectionBias = Annotated[
    bool | None,
    Option(
        help="Allow for selection bias. By default yes, but not with tiers, non-ancestors or "
        "contexts.",
        show_default=False,
    ),
]
Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="text, json, lp, and the others of docs/output.md."),
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Save to a file, in the format of its extension. Repeatable.",
    ),
]
Strategy = Annotated[
    str, Option(metavar="NAME", help="robust, or paper for the paper's exact schedule.")
]
MaxDepth = Annotated[
    int | None, Option(metavar="N", help="The largest conditioning set to search.")
]
Budget = Annotated[
    int | None, Option(metavar="TESTS", help="The tests that each search phase may run.")
]
Seed = Annotated[int, Option(metavar="K", min=0, help="The seed of whatever is random.")]
Jobs = Annotated[int, Option(metavar="N", help="Processes to use; -1 for every core.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]
Latent = Annotated[list[str] | None, Option(metavar="A,B", help="Variables to hide.")]
Selection = Annotated[list[str] | None, Option(metavar="C", help="Selection variables.")]
Separation = Annotated[
    str | None, Option(metavar="d|sigma", help="d for linear feedback, sigma for nonlinear.")
]
AllowCycles = Annotated[
    bool | None,
    Option(
        "--cycles/--no-cycles",
        help="Graphs may have cycles. By default the pack says.",
        show_default=False,
    ),
]
AllowLatent = Annotated[
    bool | None,
    Option("--latent/--no-latent", help="Likewise for latent variables.", show_default=False),
]
AllowSelection = Annotated[
    bool | None,
    Option("--selection/--no-selection", help="Likewise for selection.", show_default=False),
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="Give up as undecided after this long.")
]


Program = Annotated[
    int | None,
    Option(metavar="ROUND", help="Print this round's program for plain clingo, not the result."),
]
After = Annotated[
    str | None,
    Option(metavar="PASS", help="With --program: stop after this pass, such as pools or cautious."),
]


def names(entries: Iterable[str] | None) -> list[str]:
    """Flatten repeated, comma-separated options."""
    return [name.strip() for entry in entries or () for name in entry.split(",") if name.strip()]
