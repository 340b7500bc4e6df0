"""Fit the calibration of confidence on simulated tables, and write it into the package.

Run: python benchmarks/fit_confidence.py [--tables 2900] [--jobs 1] [--cache FILE]

Its seeds start with 0. benchmarks/confidence.py measures the outcome, on others.
"""

from __future__ import annotations

import argparse
import pickle
import warnings
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit
from tables import KINDS, Recipe

from cci_asp import CciError, confidence
from cci_asp.confidence.calibration import FILE, INPUTS, Calibration
from cci_asp.confidence.case import Case, gather
from cci_asp.confidence.edges import weakest_correlations, weakest_tests
from cci_asp.data.dataset import Floats, Table
from cci_asp.graphs import true_mark
from cci_asp.io.atomic import write_atomically
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from cci_asp.running.preparing import prepare
from cci_asp.running.progress import Phases
from cci_asp.running.testers import Criterion
from cci_asp.running.workers import Workers
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import Pair

MIX = {
    "kind": dict.fromkeys(KINDS, 1) | {"as drawn": 16, "five points": 3, "curved effects": 2},
    "vertices": {6: 3, 10: 5, 14: 8, 20: 6, 30: 1, 60: 2},
    "rows": {150: 1, 500: 4, 1000: 2, 2000: 4, 5000: 4, 20_000: 1},
    "selection": {False: 7, True: 3},
    "cyclic": {True: 3, False: 1},
    "degree": {1.5: 1, 2: 8, 3: 1},
    "serial": {0: 30, 0.5: 1, 0.8: 1},
    "alpha": {0.05: 1, 0.01: 10, 0.001: 4, 0.0001: 1},
    "pack": {"cci": 7, "cci-plus": 2, "fci": 1},
    "strategy": {"robust": 15, "paper": 1},
}
"""Each table draws each of its traits with these weights."""

DENSE_FROM = 2400
DENSE_MIX = MIX | {
    "kind": {"curved effects": 3, "as drawn": 1, "skewed errors": 1, "five points": 1},
    "vertices": {7: 1, 9: 1, 12: 1},
    "degree": {4: 1, 5: 1},
    "serial": {0: 3, 0.6: 1},
    "pack": {"cci": 1},
}
"""The tables from that number on are small, dense and often curved, as measured ones tend to be."""

TOLD_NO_SELECTION = 0.2
"""The share of tables without selection whose run assumes that."""

BUDGET = 200_000
"""Keeps the rare dense table from taking most of the time."""

UNITS = 12
RIDGE = 8
"""The penalty on squared weights. Marks of one table err together, so it is high."""

PASSES = 3
"""A mark's inputs include the chances of earlier marks, so the fit is repeated."""

Labelled = tuple[Case, dict[Pair, bool]]


def labelled(number: int) -> Labelled | None:
    """Run on one table. Return the evidence on its marks, and which of them are true."""
    warnings.simplefilter("ignore")
    random = Random(number)
    mixes = DENSE_MIX if number >= DENSE_FROM else MIX
    traits = {name: random.choices([*mix], [*mix.values()])[0] for name, mix in mixes.items()}
    alpha, pack, strategy = map(traits.pop, ("alpha", "pack", "strategy"))
    program = load_program(pack)
    recipe = Recipe(**traits | {"cyclic": traits["cyclic"] and pack != "fci"})
    try:
        values, graph = recipe.draw((0, number))
        sample = prepare(Table(graph.observed, values), Criterion("auto", alpha))
    except CciError:  # A loop with a gain near 1 can make two columns the same.
        return None
    told = not recipe.selection and random.random() < TOLD_NO_SELECTION
    assumptions = program.pack.assumptions.override(selection=not told)
    plan = Plan(program, assumptions, Schedule(strategy, budget=BUDGET))
    run = plan.run(sample.tester, graph.observed, Phases())
    correlations = weakest_correlations(run.skeleton, run.tester)
    tests = weakest_tests(run.skeleton, run.tester, correlations)
    truths = {
        (x, y): claim.mark is true_mark(graph, run.names[x], run.names[y])
        for (x, y), claim in run.marks.items()
    }
    return gather(program, run, tests, sample.inflation), truths


def fit(cases: list[Labelled]) -> Calibration:
    """Maximise the penalised likelihood."""
    size = len(INPUTS)
    hidden = np.random.default_rng(0).normal(0, 0.1, (size + 1, UNITS))
    calibration = Calibration(np.zeros(size), np.ones(size), hidden, np.zeros(UNITS + size + 1))
    for _ in range(PASSES):
        rows = [
            (*inputs, truths[end], len(truths))
            for case, truths in cases
            for end, inputs, _ in calibration.judge(case, {})
        ]
        *columns, true, marks = np.array(rows).T
        inputs, weights = np.transpose(columns), marks**-0.5  # Or large graphs would decide all.
        spread = np.where(inputs.std(axis=0) > 0, inputs.std(axis=0), 1)
        calibration = replace(calibration, mean=inputs.mean(axis=0), spread=spread)
        calibration = climb(calibration, inputs, true, weights / weights.mean())
    return calibration


def climb(start: Calibration, inputs: Floats, true: Floats, weights: Floats) -> Calibration:
    design = start.design(inputs)

    def unpacked(values: Floats) -> Calibration:
        hidden, output = np.split(values, [start.hidden.size])
        return replace(start, hidden=hidden.reshape(start.hidden.shape), output=output)

    def loss(values: Floats) -> tuple[float, Floats]:
        calibration = unpacked(values)
        odds, terms = calibration.log_odds(design)
        errors = weights * (expit(odds) - true)
        back = np.outer(errors, calibration.output[:UNITS]) * (1 - terms[:, :UNITS] ** 2)
        gradient = np.append(design.T @ back, errors @ terms) + 2 * RIDGE * values
        return RIDGE * values @ values - weights @ log_expit((2 * true - 1) * odds), gradient

    first = np.append(start.hidden, start.output)
    return unpacked(minimize(loss, first, jac=True, method="L-BFGS-B", options={"maxiter": 200}).x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tables", type=int, default=2900)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--cache", type=Path, help="keeps the runs, to try another fit on them")
    options = parser.parse_args()
    if options.cache and options.cache.exists():
        cases = pickle.loads(options.cache.read_bytes())
    else:
        cases = list(filter(None, Workers(options.jobs).map(labelled, range(options.tables))))
        if options.cache:
            options.cache.write_bytes(pickle.dumps(cases))
    path = Path(confidence.__file__).with_name(FILE)
    write_atomically(path, fit(cases).to_json().encode())
    marks = sum(len(truths) for _, truths in cases)
    print(f"Wrote {path}, from {marks:,} marks of {len(cases):,} tables.")


if __name__ == "__main__":
    main()
