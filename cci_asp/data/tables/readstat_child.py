"""Runs pyreadstat in a process of its own, since a corrupt file can crash its C library.

It reads a pickled request from standard input, and pickles its answers into the file that the
request names: a message if it failed, or else the metadata or each column in turn.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cci_asp.processes.tether import follow

_MOST_PASSES, _CELLS_A_PASS = 4, 1_000_000
"""pyreadstat hands over Python objects, of four times an array's size. A large file is therefore
read in groups of columns, and a fixed number of groups keeps the time linear."""


def _answers(request: dict[str, Any]) -> Iterator[object]:
    import numpy as np
    import pyreadstat

    read = getattr(pyreadstat, request["reader"])
    path, options = request["path"], {"output_format": "dict", **request["options"]}
    if (names := request["columns"]) is None:
        if request["reader"] == "read_sav":
            options["user_missing"] = True  # Only then are the declared values listed.
        found = vars(read(path, metadataonly=True, **options)[1])
        if request["catalogue"]:
            formats = pyreadstat.read_sas7bcat(request["catalogue"], output_format="dict")[1]
            found["value_labels"] = formats.value_labels
        yield found
        return
    passes = min(_MOST_PASSES, request["cells"] // _CELLS_A_PASS + 1)
    step = -(-len(names) // passes)
    for start in range(0, len(names), step):
        group = names[start : start + step]
        columns = read(path, usecols=group, row_limit=request["rows"], **options)[0]
        for cells in map(columns.pop, group):
            if isinstance(next((cell for cell in cells if cell is not None), 0), int | float):
                yield np.array(cells, np.float64)
            else:
                yield ["" if cell is None else str(cell) for cell in cells]


def _main() -> None:
    follow(int(sys.argv[1]), awaited=True)
    request = pickle.load(sys.stdin.buffer)
    with Path(request["answers"]).open("wb") as file:
        try:
            for answer in _answers(request):
                pickle.dump(answer, file)
        except Exception as error:  # Damaged bytes raise errors of every kind.
            file.seek(0)
            pickle.dump(str(error) or type(error).__name__, file)


if __name__ == "__main__":
    _main()
