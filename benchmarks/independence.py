"""The speed of each independence test, as a part of speed.py."""

from __future__ import annotations

import io
import os
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from cci_asp.data.dataset import Table
from cci_asp.independence.choose import make_test

ROOT = Path(__file__).resolve().parents[1]
ROWS, LEVELS, NUMERIC = 20_000, (2, 3, 5, 8, 12, 16, 20), 5
QUERIES, LARGEST = 2000, 6
BASELINE = "536c180"
"""The release that `rcot` is measured against."""

RCOT_RUN = """import json, sys, time, cci_asp, cci_asp.discovery
start = time.perf_counter()
result = cci_asp.discover(sys.argv[1], test="rcot", **json.loads(sys.argv[2]))
print(time.perf_counter() - start, *result.edges, sep="\\n")
"""


def cut(column, levels):
    return np.digitize(column, np.quantile(column, np.arange(1, levels) / levels))


def tables(rng):
    """Return a table of the kind that each test is for, from the same hidden levels."""
    columns = len(LEVELS) + NUMERIC
    names = tuple(f"v{number}" for number in range(columns))
    levels = rng.normal(size=(ROWS, columns)) + 0.3 * rng.normal(size=(ROWS, 1))
    mixed = np.column_stack([*map(cut, levels.T, LEVELS), levels[:, len(LEVELS) :]])
    labels = {name: tuple(map(str, range(k))) for name, k in zip(names, LEVELS, strict=False)}
    items = Table(names, np.column_stack([cut(column, 5) for column in levels.T]).astype(float))
    return {"mixed": Table(names, mixed, categories=labels), "g2": items, "rank": items}


def rate(answer, queries):
    start = time.perf_counter()
    answer(queries)
    return len(queries) / (time.perf_counter() - start)


def rates():
    from causallearn.utils.cit import CIT

    rng = np.random.default_rng(0)
    by_test = tables(rng)
    orders = (rng.permutation(len(LEVELS) + NUMERIC).tolist() for _ in range(QUERIES))
    drawn = ((*sorted(v[:2]), tuple(sorted(v[2 : 2 + rng.integers(LARGEST + 1)]))) for v in orders)
    queries = list(dict.fromkeys(drawn))
    peer = CIT(by_test["mixed"].values, "fisherz")
    slow = rate(lambda asked: [peer(*query) for query in asked], queries)
    print("| test | tests a second | times causal-learn's Fisher z |\n| --- | --- | --- |")
    for name, table in by_test.items():
        own = rate(make_test(name, table).p_values, queries)
        print(f"| `{name}` | {own:,.0f} | {own / slow:.2f} |")


def rcot(sachs):
    def run(checkout, options):
        command = [sys.executable, "-P", "-c", RCOT_RUN, sachs, options]
        told = subprocess.check_output(
            command, env=os.environ | {"PYTHONPATH": checkout}, text=True
        )
        seconds, *edges = told.splitlines()
        return float(seconds), edges

    archive = subprocess.run(["git", "-C", ROOT, "archive", BASELINE], capture_output=True)
    if archive.returncode or not sachs.is_file():
        print(f"rcot is left out: it needs the Sachs data, and a clone that has {BASELINE}.")
        return
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
        before, old = run(folder, "{}")
    now, new = run(str(ROOT), '{"confidence": false}')
    outcome = "the same" if old == new else "DIFFERENT"
    print(f"rcot on Sachs: {now:.1f} s, {before / now:.1f} times as fast as {BASELINE}; {outcome}")


def main(sachs: Path) -> None:
    rates()
    rcot(sachs)
