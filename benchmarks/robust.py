"""Compare strategy="robust" with "paper" on the same seeded samples, as a Markdown table.

Run: python benchmarks/robust.py [--models 200] [--seed 2] [--pack cci] [--jobs 1] [GROUP ...]

The exit status is 1 if a row misses its target. The targets hold robust to a share of paper's SHD
and false marks: 0.7 and 0.6 in the group "main", with half the true marks, and 1 elsewhere.
"""

from __future__ import annotations

import argparse
import sys
import time
import warnings
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import cci_asp
from cci_asp.independence.fisher_z import FisherZ, Floats
from cci_asp.running.workers import Workers
from cci_asp.simulation import Model, corrected_oracle, random_model, score

ALPHAS = {500: 0.01, 5_000: 0.001, 50_000: 0.0001}
"""The paper's level for each sample size."""

HEADER = """\
| models | vertices | selection | rows | SHD | ratio | false marks | ratio | true marks | ms |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |"""


@dataclass(frozen=True)
class Setting:
    """One row. `kind` is "cyclic", "acyclic", "other recipe" or "tests only"."""

    kind: str
    vertices: int
    selection: bool
    rows: int = 5_000


BOTH = (False, True)
GROUPS = {
    "main": [Setting("cyclic", size, selection) for size in (14, 20) for selection in BOTH],
    "rows": [Setting("cyclic", 14, selection, n) for n in (500, 50_000) for selection in BOTH],
    "acyclic": [Setting("acyclic", 20, selection) for selection in BOTH],
    "recipe": [Setting("other recipe", 14, selection) for selection in BOTH],
    "tests": [Setting("tests only", 14, selection) for selection in BOTH],
}


def other_recipe(model: Model, rows: int, seed: tuple[int, ...]) -> Floats:
    """Sample with coefficients of 0.3 to 0.9, uniform errors of unequal size, and median splits."""
    random = np.random.default_rng(seed)
    graph, size = model.graph, len(model.coefficients)
    coefficients = np.sign(model.coefficients) * random.uniform(0.3, 0.9, (size, size))
    errors = random.uniform(-1, 1, (rows * 2 ** len(graph.selection), size))
    data = errors * random.uniform(0.5, 2, size) @ np.linalg.inv(np.eye(size) - coefficients).T
    for column in map(graph.number, graph.selection):
        data = data[data[:, column] > np.median(data[:, column])]
    return data[:, : len(graph.observed)]


def trial(setting: Setting, pack: str, seed: tuple[int, ...]) -> list[tuple[float, ...]]:
    """Return SHD, true marks, false marks and seconds, for paper and for robust."""
    warnings.simplefilter("ignore", cci_asp.CciWarning)
    selection = None if setting.selection else 0
    cyclic = setting.kind != "acyclic"
    model = random_model(setting.vertices, cyclic=cyclic, selection=selection, seed=seed)
    graph = model.graph
    draw = partial(other_recipe, model) if setting.kind == "other recipe" else model.sample
    data = draw(setting.rows, seed)
    target = corrected_oracle(cci_asp.oracle(graph, pack=pack), graph)
    discover = partial(cci_asp.discover, data, ALPHAS[setting.rows], pack=pack, confidence=False)
    if setting.kind == "tests only":  # As a plain function, Fisher's z gets no linear model.
        fisher = FisherZ(np.corrcoef(data.T), len(data))
        discover = partial(discover, test=lambda *query: fisher.p_values([query])[0], budget=50_000)
    outcomes = []
    for strategy in ("paper", "robust"):
        start = time.process_time()
        result = discover(names=graph.observed, strategy=strategy)
        seconds = time.process_time() - start
        scores = score(result, graph, target)
        outcomes.append((scores.shd, scores.true_marks, scores.false_marks, seconds))
    return outcomes


def report(setting: Setting, outcomes: Floats, main: bool) -> bool:
    """Print a row, with paper's figure before robust's, and return whether it meets its target."""
    shd, true, false, _ = outcomes.mean(axis=0).T
    share, milliseconds = false / (true + false), 1000 * np.median(outcomes[..., 3], axis=0)
    cells = [
        setting.kind,
        str(setting.vertices),
        "0 to 3" if setting.selection else "none",
        f"{setting.rows:,}",
        "{:.1f} → {:.1f}".format(*shd),
        f"{shd[1] / shd[0]:.2f}",
        "{:.0%} → {:.0%}".format(*share),
        f"{share[1] / share[0]:.2f}",
        "{:.1f} → {:.1f}".format(*true),
        "{:.0f} → {:.0f}".format(*milliseconds),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    limits = (0.7, 0.6, 0.5) if main else (1, 1, 0)
    return bool(
        shd[1] <= limits[0] * shd[0]
        and share[1] <= limits[1] * share[0]
        and true[1] >= limits[2] * true[0]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--models", type=int, default=200, help="models for each row")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--pack", default="cci")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--vertices", type=int, help="in place of each row's own number")
    options = parser.parse_args()
    if options.models < 1 or not GROUPS.keys() >= set(options.groups):
        parser.error(f"give 1 or more models, and groups among {', '.join(GROUPS)}")

    missed = 0
    print(HEADER)
    try:
        for group in options.groups or GROUPS:
            settings = (replace(s, vertices=options.vertices or s.vertices) for s in GROUPS[group])
            for setting in dict.fromkeys(settings):
                family = (options.seed, setting.vertices, int(setting.selection))
                seeds = [(*family, number) for number in range(options.models)]
                outcomes = Workers(options.jobs).map(partial(trial, setting, options.pack), seeds)
                missed += not report(setting, np.array(list(outcomes)), group == "main")
    except cci_asp.CciError as error:
        parser.error(str(error))
    print(f"\nRows that miss their target: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
