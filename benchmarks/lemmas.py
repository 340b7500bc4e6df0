"""Checks each lemma with the bounded prover, under d-separation and under sigma-separation.

Run: python benchmarks/lemmas.py [--vertices 6] [--jobs 2] [NAME ...]

The exit status is 1 if a lemma is refuted, and 3 if a limit stops a check.
"""

from __future__ import annotations

import argparse
import sys
import time
from functools import partial

from cci_asp.audit.theorem.lemma_check import counterexample
from cci_asp.audit.theorem.theory import lemmas
from cci_asp.engine.solver import Stopped
from cci_asp.running.workers import Workers


def check(task: tuple[str, str], vertices: int, seconds: float) -> tuple[int, str]:
    """Return the exit status for one lemma under one separation, and a line that tells it."""
    (name, separation), start = task, time.monotonic()
    statements = next(lemma.statements for lemma in lemmas() if lemma.name == name)
    try:
        graphs = [counterexample(each, vertices, separation, seconds) for each in statements]
    except Stopped as stopped:
        status, verdict = 3, f"stopped at the {stopped.resource} limit"
    else:
        graph = next(filter(None, graphs), None)
        status, verdict = (1, f"refuted by {graph}") if graph else (0, f"verified up to {vertices}")
    return status, f"{name:18} {separation:6} {time.monotonic() - start:6.1f} s  {verdict}"


def main() -> None:
    names = [lemma.name for lemma in lemmas()]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--vertices", type=int, default=6)
    parser.add_argument("--time-limit", type=float, default=3600)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.names) - set(names):
        parser.error(f"unknown lemma: {', '.join(sorted(unknown))}")
    tasks = [(name, each) for each in ("d", "sigma") for name in options.names or names]
    task = partial(check, vertices=options.vertices, seconds=options.time_limit)
    statuses = set()
    for status, line in Workers(options.jobs).map(task, tasks):
        print(line, flush=True)
        statuses.add(status)
    sys.exit(min(statuses - {0}, default=0))


if __name__ == "__main__":
    main()
