"""What contexts add on samples, as Markdown tables: simulated shift experiments, and Sachs.

Run: python benchmarks/contexts.py [--models 100] [--seed 16] [--sachs FOLDER]

Each model has a loop, up to three latent variables and no selection. Its rows are split among
a control and three experiments alike, each shifting the error of one variable. The run to compare
has as many rows of the control. Only marks among the system's variables count.
"""

from __future__ import annotations

import argparse
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

import cci_asp
from cci_asp import CausalGraph, Mark, Result
from cci_asp.graphs.maag import true_mark
from cci_asp.io.graph_files import as_graph
from cci_asp.simulation import random_model

SETTINGS = [(10, 1_000, 2), (12, 2_000, 1), (12, 2_000, 2), (14, 8_000, 1), (20, 4_000, 2)]
"""Vertices, rows in all, and the shift in standard deviations of the error."""

CONDITIONS = "cd3_cd28,icam2,aktinhib,g0076,psitect,u0126,ly,pma,b2camp"


def tally(result: Result, graph: CausalGraph) -> Counter[str]:
    counts: Counter[str] = Counter()
    for (a, b), mark in result.marks().items():
        if a in graph.observed and b in graph.observed:
            counts["edges"] += a < b
            counts["listed"] += (a, b) in graph.edges
            if mark is not Mark.CIRCLE:
                counts["true" if true_mark(graph, a, b) is mark else "false"] += 1
                counts["expected"] += 1 - (result.confidence(a, b) or 0)
    return counts


def trial(vertices: int, rows: int, shift: float, seed: tuple[int, ...]) -> list[Counter[str]]:
    model = random_model(vertices, selection=0, seed=seed)
    names = model.graph.observed
    effects = np.linalg.inv(np.eye(vertices) - model.coefficients)[: len(names)]
    targets = np.random.default_rng(seed).choice(len(names), 3, replace=False)
    shifts = [0, *(shift * effects[:, target] for target in targets)]
    tables = [model.sample(rows // 4, (*seed, n)) + each for n, each in enumerate(shifts)]
    plain = cci_asp.discover(model.sample(rows, seed), names=names, selection_bias=False)
    return [tally(each, model.graph) for each in (plain, cci_asp.discover(tables, names=names))]


def simulated(models: int, seed: int) -> None:
    print("| vertices | rows | shift | true marks | ratio | false | false by their confidence |")
    print("| --- " * 7 + "|")
    for place, setting in enumerate(SETTINGS):
        trials = (trial(*setting, (seed, place, number)) for number in range(models))
        both = [sum(side, Counter()) for side in zip(*trials, strict=True)]
        true = " → ".join(f"{each['true'] / models:.1f}" for each in both)
        false, expected = (
            " → ".join(f"{each[key] / (each['true'] + each['false']):.1%}" for each in both)
            for key in ("false", "expected")
        )
        cells = (*(f"{n:,}" for n in setting), true, f"{both[1]['true'] / both[0]['true']:.2f}")
        print("|", " | ".join((*cells, false, expected)), "|", flush=True)


def sachs(folder: Path) -> None:
    graph = as_graph(folder / "sachs.2005.ground.truth.graph.txt")
    print("\n| run | pack | edges | in the consensus | true marks | false marks |")
    print("| --- " * 6 + "|")
    for label, option in (("without contexts", "exclude"), ("with contexts", "contexts")):
        for pack in ("cci", "cci-plus"):
            data = folder / "sachs.2005.experimental.txt"
            found = tally(cci_asp.discover(data, pack=pack, **{option: [CONDITIONS]}), graph)
            figures = (str(found[key]) for key in ("edges", "listed", "true", "false"))
            print("|", " | ".join((label, f"`{pack}`", *figures)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=100)
    parser.add_argument("--seed", type=int, default=16)
    parser.add_argument("--sachs", type=Path, help="the folder of the Sachs data and its graph")
    options = parser.parse_args()
    warnings.simplefilter("ignore", cci_asp.CciWarning)
    if options.models:
        simulated(options.models, options.seed)
    if options.sachs:
        sachs(options.sachs)


if __name__ == "__main__":
    main()
