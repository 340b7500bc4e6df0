"""Runs Graphviz, in a process of its own: it is not safe in threads, and writes to standard error.

Run as a script, this reads a pickled request, and writes the picture to the file that it names.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from cci_asp.errors import InputError, import_extra
from cci_asp.processes.starting import child_running, ending
from cci_asp.processes.tether import follow


def draw(dot: str, format: str, settings: Mapping[str, object]) -> bytes:
    """Return the picture of a graph that names its layout, with further graph attributes.

    Raises:
        InputError: If Graphviz is missing, or fails.
    """
    import_extra("pygraphviz", "draw", f"{format.upper()} output")
    with TemporaryDirectory() as folder:
        picture = Path(folder, "picture")
        request = pickle.dumps((dot, format, dict(settings), picture))
        child = subprocess.run(
            **child_running(__file__), input=request, capture_output=True, check=False
        )
        if child.returncode:
            why = ending(child.returncode, child.stderr)
            raise InputError(f"Graphviz cannot draw this graph (it {why}); save it as .dot")
        return picture.read_bytes()


def _main() -> None:
    import pygraphviz

    follow(int(sys.argv[1]), awaited=True)
    dot, format, settings, picture = pickle.load(sys.stdin.buffer)
    graph = pygraphviz.AGraph(string=dot)
    graph.graph_attr.update(settings)
    picture.write_bytes(graph.draw(format=format, prog=graph.graph_attr["layout"]))


if __name__ == "__main__":
    _main()
