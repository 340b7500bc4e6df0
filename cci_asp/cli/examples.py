"""The command `examples`, which lets the manual be followed without a checkout."""

from __future__ import annotations

import runpy
import shutil
from pathlib import Path
from typing import Annotated

from typer import Argument

from cci_asp.io.atomic import new_folder

_COPIED = {"examples": "examples", "rules": "rules", "docs/notebooks": "notebooks"}


def examples(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A new or an empty folder.")],
) -> None:
    """Write the files that the manual uses: data, graphs, rules and notebooks."""
    from cci_asp.language.files import RULES_ROOT

    skipped = shutil.ignore_patterns("__pycache__", ".*")
    with new_folder(folder) as draft:
        for source, name in _COPIED.items():
            origin = RULES_ROOT.parent / source
            shutil.copytree(origin, draft / name, ignore=skipped, copy_function=shutil.copyfile)
        runpy.run_path(str(draft / "examples" / "demo.py"))["write_data"](draft / "data.csv")
    print(f"Wrote {folder}; the manual's commands run in it. Its rules/ is a copy, for reading.")
