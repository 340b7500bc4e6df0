"""Take rules out of fci, have `suggest` make up for them, and count the marks that come back.

Run: python benchmarks/suggestions.py [--graphs 600] [rule1 rule2,rule3 ...]

By default each one and each two of Zhang's rules 1, 2, 3, 6, 7 and 8 are taken out. The graphs are
fresh, and have up to 10 observed variables.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from itertools import combinations
from pathlib import Path
from random import Random

from cci_asp.audit import suggest
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.trials import Trial, run_trials
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan

LOCAL = [f"rule{number}" for number in (1, 2, 3, 6, 7, 8)]
TARGET = 0.9


def trials(graphs: list[CausalGraph], *choice: object) -> list[Trial]:
    program = load_program("fci", *choice)
    return list(run_trials(Plan(program, program.pack.assumptions), graphs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    every = [*LOCAL, *map(",".join, combinations(LOCAL, 2))]
    parser.add_argument("removed", nargs="*", default=every, metavar="RULES")
    parser.add_argument("--graphs", type=int, default=600)
    parser.add_argument("--seed", type=int, default=17)
    options = parser.parse_args()
    rng, assumptions = Random(options.seed), load_program("fci").pack.assumptions
    graphs = [
        random_graph(rng, assumptions, 6, 10)
        if number % 2
        else awkward_graph(rng, assumptions, rng.randint(6, 8))
        for number in range(options.graphs)
    ]
    whole, missed = trials(graphs), 0
    print("| without | rules | proved | seconds | marks lost | regained | false |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for removed in options.removed:
        without, start = removed.split(","), time.monotonic()
        report = suggest("fci", without=without)
        seconds = time.monotonic() - start
        with tempfile.TemporaryDirectory() as folder:
            report.save(path := Path(folder, "new.lp"))
            mended = trials(graphs, [path], without)
        lost = regained = false = 0
        for full, less, new in zip(whole, trials(graphs, [], without), mended, strict=True):
            gone = full.run.marks.keys() - less.run.marks.keys()
            lost, regained = lost + len(gone), regained + len(gone & new.run.marks.keys())
            false += sum(map(new.is_false, new.conclusions))
        proved = sum(bool(rule.any_size) for rule in report.rules)
        cells = removed, len(report.rules), proved, f"{seconds:.0f}", lost, regained, false
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
        missed += bool(false) or regained < TARGET * lost
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
