"""The command `examples`, which lets the manual be followed without a checkout."""

from __future__ import annotations

import runpy
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from typer import Argument

from cci_asp.errors import InputError

_COPIED = {"examples": "examples", "rules": "rules", "docs/notebooks": "notebooks"}


def examples(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A new folder.")],
) -> None:
    """Write the files that the manual uses: data, graphs, rules and notebooks."""
    from cci_asp.language.files import RULES_ROOT

    if folder.exists():
        raise InputError(f"{folder}: that exists already; name a new folder")
    skipped = shutil.ignore_patterns("__pycache__", ".*")
    try:
        with TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
            draft = Path(scratch, "draft")
            for source, name in _COPIED.items():
                origin = RULES_ROOT.parent / source
                shutil.copytree(origin, draft / name, ignore=skipped, copy_function=shutil.copyfile)
            runpy.run_path(str(draft / "examples" / "demo.py"))["write_data"](draft / "data.csv")
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}") from None
    print(f"Wrote {folder}; the manual's commands run in it. Its rules/ is a copy, for reading.")
