"""The command `atlas`: count the independence models, or find them all again."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from cci_asp.cli import options, terminal


def atlas(
    build: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="Build the atlas there, or go on with a build that stopped."),
    ] = None,
    vertices: Annotated[int, Option(metavar="N", help="The most observed variables.")] = 6,
    time_limit: options.TimeLimit = 7200,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Count the independence models behind prove --complete, or build their atlas."""
    from cci_asp.audit.atlas.building import build_atlas
    from cci_asp.audit.atlas.store import SHIPPED, census

    if build is not None:
        with terminal.progress_bar() as progress:
            finished = build_atlas(
                build,
                vertices=vertices,
                time_limit=time_limit,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            )
        if not finished:
            print(
                "The time limit came first; the same command goes on from there.", file=sys.stderr
            )
            raise Exit(3)
    print(census(SHIPPED if build is None else build.expanduser(), vertices))
