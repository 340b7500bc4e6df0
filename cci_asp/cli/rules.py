"""The command `rules`: list, show, check, copy, repair and suggest rules."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cci_asp.cli import options, synthesis, terminal

app = typer.Typer(
    help="List, show, check, repair and suggest rules, and copy packs.", rich_markup_mode=None
)


@app.callback(invoke_without_command=True)
def _default(
    context: typer.Context,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
) -> None:
    if context.invoked_subcommand is None:
        list_rules(pack, rules, without, stage)
    else:  # Options before the subcommand mean what they would after it.
        given = {"pack": pack, "rules": rules, "without": without, "stage": stage}
        context.default_map = {context.invoked_subcommand: given}


@app.command("list")
def list_rules(
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
) -> None:
    """List a pack's rules by stage, and the other packs."""
    from cci_asp.language.catalogue import listing
    from cci_asp.language.program import load_program

    loaded = load_program(pack, rules or (), options.names(without), stage=stage)
    terminal.show(listing(loaded.with_ancestry))


@app.command()
def show(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A rule, or a predicate of the library.")
    ],
    pack: options.Pack = "cci",
    rules: options.Rules = None,
) -> None:
    """Print the file that defines a rule or a library predicate."""
    from cci_asp.language.catalogue import source
    from cci_asp.language.program import load_program

    print(source(load_program(pack, rules or ()).whole, name), end="")


@app.command()
def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Rule files.")],
    pack: options.Pack = "cci",
    without: options.Without = None,
    stage: options.Stage = None,
) -> None:
    """Check rule files for faults, and try them on small graphs. This is no test of soundness."""
    from cci_asp.audit.checking import check_rules

    found = check_rules(files, pack, options.names(without), stage=stage)
    terminal.show(f"{', '.join(map(str, files))}: no faults; rules: {', '.join(found) or 'none'}")


@app.command()
def copy(
    pack: Annotated[str, typer.Argument(metavar="PACK", help="A built-in pack.")],
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new folder.")],
) -> None:
    """Copy a pack to a folder, to edit it and pass it to --pack."""
    from cci_asp.language.catalogue import copy_pack

    copy_pack(pack, folder)
    print(f"Copied {pack}; run it with --pack {folder}")


app.command()(synthesis.repair)
app.command()(synthesis.suggest)
