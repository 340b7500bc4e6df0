"""Compare the engine with a naive loop over plain clingo, on random rule files and graphs.

Run: python benchmarks/plain_clingo.py [--examples 20000] [--seed 0] [--jobs 2]

The examples have consecutive seeds, so `--seed N --examples 1` repeats one. The exit status is 1 if
the two disagree on any.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.engine.plain_clingo.comparing import disagreement

PIECE = 250
"""Examples for one process, which is then replaced, since clingo never frees a symbol."""


def compare(seeds: range) -> tuple[Counter[str], list[str]]:
    """Return what the examples exercised, and their disagreements."""
    exercised: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        found = [disagreement(seed, folder, exercised) for seed in seeds]
    return exercised, [text for text in found if text]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--examples", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first example")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--show", type=int, default=3, help="disagreements to print in full")
    options = parser.parse_args()

    seeds = range(options.seed, options.seed + options.examples)
    pieces = [seeds[start : start + PIECE] for start in range(0, len(seeds), PIECE)]
    exercised: Counter[str] = Counter()
    disagreements: list[str] = []
    started = time.perf_counter()
    with ProcessPoolExecutor(options.jobs, get_context("spawn"), max_tasks_per_child=1) as pool:
        for piece, (counts, found) in zip(pieces, pool.map(compare, pieces), strict=True):
            exercised += counts
            disagreements += found
            print(f"to seed {piece[-1]}: {len(disagreements)} disagreements", file=sys.stderr)

    print("examples  with")
    for feature, count in sorted(exercised.items()):
        print(f"{count:8,}  {feature}")
    for place, text in enumerate(disagreements):
        print("\n" + text if place < options.show else text.partition("\n")[0][:100])
    seconds = time.perf_counter() - started
    print(f"\n{len(seeds):,} examples, {len(disagreements):,} disagreements, {seconds:.0f} s")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
