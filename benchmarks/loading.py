"""Measure the time and peak memory of loading a large table, each form in a fresh process.

Run (on Linux or macOS): python benchmarks/loading.py [--rows 1000000] [--columns 30]

Each form is also loaded with a quarter of the rows. Time is linear if the ratio is at most 4.
The files of SPSS, Stata and SAS need pandas and the stats extra.
"""

from __future__ import annotations

import argparse
import resource
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from cci_asp.data.admission import admit
from cci_asp.independence.choose import make_test

BLOCK = 1000
SCALE = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])


def write_text(path: Path, rows: int, columns: int, form: str = "") -> None:
    rng = np.random.default_rng(0)
    cells = np.char.mod("%.5f", rng.normal(size=(BLOCK, columns)))
    if form == "gaps":
        cells[::50, 1] = ""
    if form == "words":
        cells = rng.choice(SCALE, cells.shape)
    header = ",".join(f"v{i}" for i in range(columns)) + "\n"
    block = "".join(",".join(row) + "\n" for row in cells)
    marks = str.maketrans(",.", ";,") if form == "german" else {}
    with path.open("w") as file:
        file.write(header.translate(marks))
        file.writelines([block.translate(marks)] * (rows // BLOCK))


def write_statistical(path: Path, rows: int, columns: int, writer: str) -> None:
    import pandas
    import pyreadstat

    values = np.random.default_rng(0).normal(size=(rows, columns))
    frame = pandas.DataFrame(values, columns=[f"v{i}" for i in range(columns)])
    getattr(pyreadstat, writer)(frame, path)


FORMS = {
    "clean CSV": write_text,
    "semicolons and decimal commas": partial(write_text, form="german"),
    "CSV with gaps in 2% of rows": partial(write_text, form="gaps"),
    "CSV with every answer in words": partial(write_text, form="words"),
    "SPSS": partial(write_statistical, writer="write_sav"),
    "Stata": partial(write_statistical, writer="write_dta"),
    "SAS transport": partial(write_statistical, writer="write_xport"),
}


def load(data: object) -> None:
    """Do all that `discover` does before its search."""
    admit(data, {}, "fisher-z", lambda dataset, test: make_test(test, dataset))


def usage() -> np.ndarray:
    """Return the CPU seconds and the peak megabytes of this process and of its child."""
    unit = 1 if sys.platform == "darwin" else 1024
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return np.array([(each.ru_utime + each.ru_stime, each.ru_maxrss * unit / 1e6) for each in both])


def measure(path: Path) -> tuple[float, float]:
    before = usage()
    load(path)
    added = usage() - before
    return added[:, 0].sum(), added[:, 1].max()  # The child ends before the array is filled.


def afresh(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--columns", type=int, default=30)
    size = parser.parse_args()
    print(f"The array takes {size.rows * size.columns * 8 / 1e6:.0f} MB.\n")
    print("| file | CPU seconds | against a quarter of the rows | added peak memory, MB |")
    print("| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        for name, write in FORMS.items():
            costs = []
            for rows in (size.rows // 4, size.rows):
                afresh(write, path, rows, size.columns)
                costs.append(afresh(measure, path))
            (quarter, _), (seconds, megabytes) = costs
            ratio = seconds / quarter
            print(f"| {name} | {seconds:.1f} | {ratio:.1f} | {megabytes:.0f} |", flush=True)

    array = np.random.default_rng(0).normal(size=(10_000, 100))
    ours, product = (
        min(timeit.repeat(work, timer=time.process_time, number=1, repeat=50))
        for work in (lambda: load(array), lambda: array.T @ array)
    )
    print(f"\n10,000 x 100 array to test: {ours * 1e3:.1f} ms; X.T @ X: {product * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
