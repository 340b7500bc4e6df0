"""How a file of this package is run as a child, and how its end is told."""

from __future__ import annotations

import os
import signal
import sys
from pathlib import Path
from typing import Any


def child_running(script: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the arguments of `subprocess.Popen` for a child that imports what we do.

    The child's first argument is this process, for `tether.follow`.
    """
    # Python's imports pass over any entry that is not a string.
    paths = [entry for entry in sys.path if entry and isinstance(entry, str)]
    paths.append(os.fspath(Path(__file__).parents[2]))  # We may have been found in "".
    return {
        "args": [sys.executable, "-P", os.fspath(script), str(os.getpid())],
        "env": os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
    }


def ending(status: int, said: bytes = b"") -> str:
    """Word a child's exit status, with the last line of its standard error.

    >>> ending(3, b"first\\nlast\\n")
    'ended with status 3: last'
    """
    how = f"with status {status}"
    if status < 0:
        how = f"by signal {-status} ({signal.strsignal(-status)})"
    last = said.decode(errors="replace").strip().splitlines()[-1:]
    return ": ".join([f"ended {how}", *last])
