"""Measure the time and peak memory of loading a large table, each form in a fresh process.

Run (on Linux or macOS): python benchmarks/loading.py [--rows 1000000] [--columns 30]
"""

from __future__ import annotations

import argparse
import resource
import sys
import tempfile
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from cci_asp.data.tables import load_dataset
from cci_asp.independence.choose import make_test

BLOCK = 1000


def write(path: Path, rows: int, columns: int, *, german: bool, gaps: bool) -> None:
    cells = np.char.mod("%.5f", np.random.default_rng(0).normal(size=(BLOCK, columns)))
    if gaps:
        cells[::50, 1] = ""
    header = ",".join(f"v{i}" for i in range(columns)) + "\n"
    block = "".join(",".join(row) + "\n" for row in cells)
    marks = str.maketrans(",.", ";,") if german else {}
    with path.open("w") as file:
        file.write(header.translate(marks))
        file.writelines([block.translate(marks)] * (rows // BLOCK))


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(path: Path) -> tuple[float, float]:
    before, start = peak_megabytes(), time.perf_counter()
    make_test("fisher-z", load_dataset(path))
    return time.perf_counter() - start, peak_megabytes() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--columns", type=int, default=30)
    size = parser.parse_args()
    print(f"The array takes {size.rows * size.columns * 8 / 1e6:.0f} MB.\n")
    print("| file | seconds | added peak memory, MB |\n| --- | --- | --- |")
    forms = {
        "clean CSV": (False, False),
        "semicolons and decimal commas": (True, False),
        "CSV with gaps in 2% of rows": (False, True),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, (german, gaps) in forms.items():
            write(path, size.rows, size.columns, german=german, gaps=gaps)
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                seconds, megabytes = process.submit(measure, path).result()
            print(f"| {name} | {seconds:.1f} | {megabytes:.0f} |", flush=True)

    array = np.random.default_rng(0).normal(size=(10_000, 100))
    ours = min(
        timeit.repeat(lambda: make_test("fisher-z", load_dataset(array)), number=1, repeat=50)
    )
    product = min(timeit.repeat(lambda: array.T @ array, number=1, repeat=50))
    print(f"\n10,000 x 100 array to test: {ours * 1e3:.1f} ms; X.T @ X: {product * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
