"""Measure how well the confidence of marks is calibrated, and what it costs, as Markdown tables.

Run: python benchmarks/confidence.py [--models 150] [--seed 3] [--jobs 1] [--plot FILE.png]

The exit status is 1 if a row misses its target. The public data need ../shared/data, and are left
out without it. benchmarks/fit_confidence.py fits the calibration, on other seeds.
"""

from __future__ import annotations

import argparse
import sys
import time
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from tables import DATA, PUBLIC, Recipe, feedback_networks, print_table, verdicts

import cci_asp
from cci_asp import CausalGraph, Result
from cci_asp.data.dataset import Floats
from cci_asp.running.workers import Workers

SURE = 0.9
BINS = (0, 0.3, 0.5, 0.65, 0.8, 0.9, 0.95, 1.01)
LEAST_IN_BIN = 10


class Setting(NamedTuple):
    """A row. `held` is the target share of true marks among the sure ones, if it has targets."""

    recipe: Recipe
    held: float | None = None
    share_of_models: float = 1
    pack: str = "cci"


SETTINGS = {
    "20 vertices, 500 rows": Setting(Recipe(vertices=20, rows=500), 0.2),
    "14 vertices, 5,000 rows": Setting(Recipe(rows=5000), 0.5),
    "14 vertices, 5,000 rows, cci-plus": Setting(Recipe(rows=5000), 0.2, pack="cci-plus"),
    "60 vertices, 2,000 rows": Setting(Recipe(vertices=60), 0.2, 1 / 3),
    "five-point items": Setting(Recipe("five points"), 0.2),
    "14 vertices, 5,000 rows, selection": Setting(Recipe(rows=5000, selection=True)),
}

COSTS = {14: 20, 60: 6, 400: 2}
"""For each number of vertices, how many tables are timed."""


def judged(result: Result, graph: CausalGraph) -> list[tuple[float, bool]]:
    """Return each mark's confidence, and whether the mark is true."""
    return [(result.confidence(*end), true) for end, true in verdicts(result, graph).items()]


def trial(recipe: Recipe, pack: str, seed: tuple[int, ...]) -> list[tuple[float, bool]]:
    warnings.simplefilter("ignore", cci_asp.CciWarning)
    values, graph = recipe.draw(seed)
    try:
        return judged(cci_asp.discover(values, pack=pack, names=graph.observed), graph)
    except cci_asp.CciError:  # A loop with a gain near 1 can make two columns the same.
        return []


def public() -> Iterator[tuple[str, list[tuple[float, bool]]]]:
    for label, serial in (("feedback networks, --serial", True), ("feedback networks", False)):
        run = partial(cci_asp.discover, alpha=0.001, pack="cci-plus", serial=serial)
        yield label, [m for path, graph in feedback_networks() for m in judged(run(path), graph)]
    consensus = cci_asp.read_graph(DATA / "sachs.2005.ground.truth.graph.txt")
    yield "Sachs", judged(cci_asp.discover(DATA / PUBLIC["Sachs"]), consensus)


def summary(marks: Floats) -> tuple[float, float, float, float]:
    """Return the mean confidence, the true share, and the sure marks' false and held shares."""
    chances, true = marks.T
    sure = true[chances >= SURE]
    return (
        chances.mean(),
        true.mean(),
        1 - sure.mean() if len(sure) else np.nan,
        sure.sum() / true.sum(),
    )


def cost(vertices: int, tables: int, seed: int) -> tuple[float, float]:
    """Return the mean CPU seconds without and with confidence. A first table warms up."""
    seconds = np.zeros((tables + 1, 2))
    for number, row in enumerate(seconds):
        values, _ = Recipe(vertices=vertices).draw((seed, number))
        for confidence in (False, True):
            start = time.process_time()
            cci_asp.discover(values, confidence=confidence)
            row[int(confidence)] = time.process_time() - start
    without, with_it = seconds[1:].mean(axis=0)
    return without, with_it


def plot(measured: Mapping[str, Floats], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11.5, 5.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for label, marks in measured.items():
        bins = np.digitize(marks[:, 0], BINS)
        points = [
            marks[bins == b].mean(axis=0) for b in np.unique(bins) if sum(bins == b) >= LEAST_IN_BIN
        ]
        panels[int(label not in SETTINGS)].plot(*np.transpose(points), "o-", label=label)
    for panel, title in zip(panels, ("Simulated tables", "Public data"), strict=True):
        panel.plot([0, 1], [0, 1], color="0.6", linestyle="--", zorder=0)
        panel.set(title=title, xlabel="confidence", xlim=(0, 1.02), ylim=(0, 1.02))
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), frameon=False, ncols=2)
    panels[0].set_ylabel("share of marks that are true")
    figure.savefig(path, dpi=100)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--models", type=int, default=150, help="models for each row")
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--plot", metavar="FILE", help="also draw the calibration")
    options = parser.parse_args()
    if options.models < 1 or options.seed < 1:
        parser.error("give 1 or more models, and a seed other than 0, which the fit has seen")
    warnings.simplefilter("ignore", cci_asp.CciWarning)

    measured, met = {}, []
    for label, (recipe, held, share, pack) in SETTINGS.items():
        seeds = [(options.seed, n) for n in range(max(1, round(share * options.models)))]
        runs = Workers(options.jobs).map(partial(trial, recipe, pack), seeds)
        measured[label] = np.array([mark for run in runs for mark in run])
        mean, true, false, kept = summary(measured[label])
        met.append(held is None or (abs(mean - true) <= 0.08 and false <= 0.1 and kept >= held))
    if DATA.is_dir():
        measured |= {label: np.array(marks) for label, marks in public()}
    print_table(
        ("data", "marks", "mean confidence", "true", "false at 0.9 or more", "true marks kept"),
        (
            (
                label,
                f"{len(marks):,}",
                *(f"{x:.0%}".replace("nan%", "none") for x in summary(marks)),
            )
            for label, marks in measured.items()
        ),
    )
    costs = {size: cost(size, tables, options.seed) for size, tables in COSTS.items()}
    print_table(
        ("vertices", "ms without", "ms with", "ratio"),
        (
            (size, f"{1000 * a:.0f}", f"{1000 * b:.0f}", f"{b / a:.1f}")
            for size, (a, b) in costs.items()
        ),
    )
    met += [b <= 3 * a for a, b in costs.values()]
    if options.plot:
        plot(measured, options.plot)
    print(f"Rows that miss their target: {len(met) - sum(met)}")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
