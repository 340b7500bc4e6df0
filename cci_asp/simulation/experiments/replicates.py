"""One replicate: a study's algorithms on one random model. It is the unit of parallel work.

Stored files and messages call it a trial.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import NamedTuple

import numpy as np

from cci_asp.engine.rounds import Engine
from cci_asp.engine.state import Run
from cci_asp.graphs import Mark, PartialGraph, true_maag
from cci_asp.independence.fisher_z import FisherZ, Floats
from cci_asp.result import Result
from cci_asp.running.plan import Plan
from cci_asp.running.testers import data_tester, oracle_tester
from cci_asp.search.testers import Tester
from cci_asp.simulation.experiments.design import PANEL_ROWS, Settings, alpha_for
from cci_asp.simulation.experiments.panel import random_panel, time_errors
from cci_asp.simulation.metrics import corrected_oracle, score
from cci_asp.simulation.models import Model, random_model

TIMED_EVERY = 5
"""One model in this many is run a sample at a time, and timed. The others share groundings."""


class Replicate(NamedTuple):
    """All that a worker needs."""

    study: str
    graph: int
    settings: Settings
    plans: Mapping[str, Plan]

    def seed(self, family: int) -> tuple[int, ...]:
        """Return a seed that no other replicate's existence changes."""
        return self.settings.seed, family, self.graph


class Measurement(NamedTuple):
    """The measures of one algorithm on one sample. `rows` is None for the oracle."""

    study: str
    graph: int
    rows: int | None
    algorithm: str
    measures: dict[str, float]


def run_replicate(replicate: Replicate) -> list[Measurement]:
    """Draw the replicate's model, and run and score each algorithm."""
    study = {"oracle": _with_oracle, "panel": _on_panel}.get(replicate.study, _on_samples)
    return [
        Measurement(replicate.study, replicate.graph, *measured) for measured in study(replicate)
    ]


_Measured = Iterator[tuple[int | None, str, dict[str, float]]]


def _on_samples(replicate: Replicate) -> _Measured:
    model, sizes = _model(replicate), replicate.settings.sizes
    graph, maag = model.graph, true_maag(model.graph)
    data = model.sample(max(sizes), replicate.seed(int(replicate.study == "cyclic")))
    tests = [_fisher_z(data[:rows]) for rows in sizes]
    for algorithm, plan in replicate.plans.items():
        testers = [data_tester(test, alpha_for(test.rows), graph.observed) for test in tests]
        testers.insert(0, oracle_tester(graph))
        results: list[tuple[Result, dict[str, float]]]
        if replicate.graph % TIMED_EVERY:
            results = [(result, {}) for result in _together(plan, testers, graph.observed)]
        else:
            results = [_timed(plan, tester, graph.observed) for tester in testers]
        perfect = results[0][0]
        target = corrected_oracle(perfect, graph)
        for rows, (result, timing) in zip(sizes, results[1:], strict=True):
            scores = score(result, graph, target)
            measures = {
                "shd": scores.shd,
                "shd_by_ends": int((result.to_amat() != target.to_amat()).sum()),
                "missing_edges": scores.missing_edges,
                "extra_edges": scores.extra_edges,
                "different_edges": scores.different_edges,
                "shd_to_maag": score(result, graph, maag).shd,
                "true_marks": scores.true_marks,
                "false_marks": scores.false_marks,
                "target_edges": len(target.edges),
                "target_marks": len(_oriented(target)),
                "selection_variables": len(graph.selection),
                "cut": int(not (result.complete and perfect.complete)),
            }
            yield rows, algorithm, {**measures, **timing}


def _with_oracle(replicate: Replicate) -> _Measured:
    graph = _model(replicate).graph
    runs: dict[str, Run] = {}
    for algorithm, plan in replicate.plans.items():
        runs[algorithm] = plan.start(oracle_tester(graph), graph.observed)
        Engine(plan.program).run([runs[algorithm]])
    of_fci = runs["FCI"].marks
    for algorithm, run in runs.items():
        cut = bool(run.skeleton.cuts or run.supsep_cuts)
        measures: dict[str, float] = {"marks": len(run.marks), "cut": int(cut)}
        if algorithm != "FCI" and of_fci:
            missed = Counter(claim.rule for end, claim in of_fci.items() if end not in run.marks)
            measures["share"] = 100 * (1 - missed.total() / len(of_fci))
            kind = "with" if graph.selection else "without"
            measures[f"share_{kind}_selection"] = measures["share"]
            measures |= {
                f"missed_{rule}": missed[rule] for rule in replicate.plans["FCI"].program.rules
            }
        yield None, algorithm, measures


def _on_panel(replicate: Replicate) -> _Measured:
    model = random_panel(replicate.seed(2))
    names = model.graph.observed
    test = _fisher_z(model.sample(PANEL_ROWS, replicate.seed(2)))
    for algorithm, plan in replicate.plans.items():
        result, timing = _timed(plan, data_tester(test, alpha_for(PANEL_ROWS), names), names)
        measures = {**time_errors(result), "cut": int(not result.complete), **timing}
        yield PANEL_ROWS, algorithm, measures


def _model(replicate: Replicate) -> Model:
    """The acyclic study and the oracle study share their DAGs."""
    cyclic = replicate.study == "cyclic"
    return random_model(
        replicate.settings.vertices, cyclic=cyclic, seed=replicate.seed(int(cyclic))
    )


def _fisher_z(data: Floats) -> FisherZ:
    return FisherZ(np.asarray(np.corrcoef(data, rowvar=False), np.float64), len(data))


def _together(plan: Plan, testers: list[Tester], names: tuple[str, ...]) -> list[Result]:
    runs = [plan.start(tester, names) for tester in testers]
    Engine(plan.program).run(runs)
    return [plan.result(run, names, {}) for run in runs]


def _timed(plan: Plan, tester: Tester, names: tuple[str, ...]) -> tuple[Result, dict[str, float]]:
    import_module("networkx")  # PD-SEP loads it on first use, which must not count as its time.
    start = time.thread_time()
    result = plan.execute(tester, names)
    return result, {"seconds": time.thread_time() - start}


def _oriented(graph: PartialGraph) -> list[tuple[str, str]]:
    return [end for end, mark in graph.marks().items() if mark is not Mark.CIRCLE]
