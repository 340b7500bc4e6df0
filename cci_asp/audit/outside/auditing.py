"""`audit --algorithm`: an outside algorithm with a perfect test, beside the ceiling."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from random import Random
from typing import Any, NamedTuple

from cci_asp.audit.atlas.discrepancies import SOLVER_SECONDS, Discrepancy, explained, refuting_graph
from cci_asp.audit.atlas.judging import KEPT, Flaw, Grade, Judged, Ledger, grade, marks_in
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.model import AtlasModel, graph_weight
from cci_asp.audit.atlas.store import reach
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.campaign import Campaign
from cci_asp.audit.ceiling.equivalence_class import MAX_OBSERVED, EquivalenceClass
from cci_asp.audit.outside.algorithms import as_algorithm
from cci_asp.audit.outside.answers import Failure
from cci_asp.audit.outside.calling import CRASH, HANG, Subject, end_idle
from cci_asp.audit.outside.reports import AlgorithmReport
from cci_asp.audit.random_graphs import random_graph, smaller
from cci_asp.audit.truth import check_time_limit
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_maag
from cci_asp.graphs.partial import PartialGraph
from cci_asp.language.packs import load_pack
from cci_asp.language.program import PathLike
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

_RANDOM_UP_TO = 8
"""The largest random graphs, unless more is asked for. Their ceilings take about a second."""

_MODELS_A_PIECE, _GRAPHS_A_PIECE = 25, 5


class _Failed(NamedTuple):
    graph: CausalGraph
    failure: Failure


class _Outcome(NamedTuple):
    graded: Grade
    failed: list[_Failed]


def audit_algorithm(
    algorithm: str | os.PathLike[str] | Callable[..., Any],
    pack: PathLike | None = None,
    *,
    vertices: int = 5,
    graphs: int = 50,
    labellings: int = 5,
    seed: int = 0,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    time_limit: float = 10,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> AlgorithmReport:
    """Run an outside algorithm with a perfect test, and judge its output by the ceiling.

    Args:
        algorithm: `FILE.py:NAME`, `causal-learn:fci`, `causal-learn:pc` or a function. It is called
            in a child process as `algorithm(test, nodes)`, and returns a matrix in pcalg's coding
            or a causal-learn graph. `test(x, y, given)` takes positions in `nodes`, and gives 1.0
            for independence and otherwise 0.0.
        pack: The pack whose assumptions the graphs meet: by default `cci`, or for causal-learn's
            algorithms the pack of their name.
        vertices: Every independence model of 2 to this many observed variables is run, as far as
            the atlas goes.
        graphs: How many larger random graphs follow, of up to 8 or `vertices` variables.
        labellings: How many to run of each model. Up to 4 variables, all are.
        seed: The seed of the labellings and the random graphs.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        time_limit: Seconds for one call, after which it counts as a hang.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with a phase, the graphs done and their total.

    Raises:
        InputError: The algorithm cannot be loaded, or an option is faulty.
    """
    if graphs < 0:
        raise InputError(f"graphs must be 0 or more, not {graphs}")
    Campaign(1, vertices, seed).checked(MAX_OBSERVED)
    check_time_limit(time_limit)
    loaded = as_algorithm(algorithm)
    usual = load_pack(loaded.pack if pack is None else pack).assumptions
    assumptions = usual.override(cycles, latent, selection, separation)
    subject = Subject(loaded, assumptions, time_limit)
    chosen = Labellings(assumptions.separation, drawn=labellings, seed=seed)
    top, rng = min(vertices, reach(assumptions)), Random(seed)
    most = max(vertices, _RANDOM_UP_TO)
    drawn = sorted(
        (random_graph(rng, assumptions, top + 1, most) for _ in range(graphs)), key=graph_weight
    )
    tour = Tour(assumptions, top, inf, Workers(jobs, scheduler), progress, _MODELS_A_PIECE)
    ledger, failures = Ledger(), dict[str, _Failed]()

    def enter(size: int, outcome: _Outcome) -> None:
        ledger.enter(size, outcome.graded)
        for failed in outcome.failed:
            failures.setdefault(failed.failure.cause, failed)

    def report(whole: bool) -> AlgorithmReport:
        edges, marks, misses = (
            tuple(_flawed(subject, flaw, runs, top)) for flaw, runs in ledger.flawed.items()
        )
        failed = tuple(_failure(subject, each, top) for each in list(failures.values())[:KEPT])
        found = (assumptions, ledger.by_size, edges, marks, misses, failed)
        return AlgorithmReport(*found, loaded.name, tour.checked_up_to, seed, whole)

    try:
        with keeping(lambda: report(whole=False) if ledger.by_size else None):
            for model, outcome in tour.through(partial(_on_models, subject, chosen), least=2):
                enter(model.size, outcome)
            task = partial(_on_graphs, subject)
            for graph, outcome in tour.over("random graphs", task, drawn, _GRAPHS_A_PIECE):
                enter(len(graph.observed), outcome)
        return report(whole=True)
    finally:
        end_idle()


def _on_models(
    subject: Subject, labellings: Labellings, models: Sequence[AtlasModel]
) -> Iterator[_Outcome]:
    for model in models:
        yield _outcome(subject, ((each.graph, each.ceiling) for each in labellings.of(model)))


def _on_graphs(subject: Subject, graphs: Sequence[CausalGraph]) -> Iterator[_Outcome]:
    for graph in graphs:
        yield _outcome(subject, [(graph, _ceiling(subject, graph))])


def _ceiling(subject: Subject, graph: CausalGraph) -> PartialGraph:
    return EquivalenceClass(graph, subject.assumptions, SOLVER_SECONDS).common_marks()


def _outcome(subject: Subject, cases: Iterable[tuple[CausalGraph, PartialGraph]]) -> _Outcome:
    runs, failed, due = [], [], 0
    for graph, ceiling in cases:
        due = marks_in(ceiling)
        try:
            runs.append(Judged(graph, subject.run(graph), ceiling))
        except Failure as failure:
            failed.append(_Failed(graph, failure))
            if failure.cause in (HANG, CRASH):  # Each of these costs seconds.
                break
    tally, flawed = grade(runs)
    tally = replace(tally, runs=len(runs) + len(failed), marks=due, failures=int(bool(failed)))
    return _Outcome(Grade(tally, flawed), failed)


def _flawed(subject: Subject, flaw: Flaw, runs: Sequence[Judged], top: int) -> list[Discrepancy]:
    if runs and len(runs[0].graph.observed) > top:
        runs = [_shrunk(subject, flaw, runs[0]), *runs[1:]]
    found = (explained(flaw, run, subject.assumptions) for run in runs)
    return [replace(each, script=subject.script(each.graph)) for each in found]


def _shrunk(subject: Subject, flaw: Flaw, run: Judged) -> Judged:
    """Delete vertices and edges while the flaw stays. Only a miss needs each graph's ceiling."""
    if flaw is Flaw.FALSE_MARK:
        run = run._replace(graph=refuting_graph(run, subject.assumptions))

    def flawed(graph: CausalGraph) -> Judged | None:
        try:
            output = subject.run(graph)
        except Failure:
            return None
        # Whatever departs from the ceiling of a refuting graph departs from its own marks too.
        if not (judged := Judged(graph, output, true_maag(graph))).ends(flaw):
            return None
        if flaw is Flaw.MISS:
            judged = judged._replace(ceiling=_ceiling(subject, graph))
        return judged if judged.ends(flaw) else None

    while found := next(filter(None, map(flawed, _smaller(run.graph))), None):
        run = found
    return run._replace(ceiling=_ceiling(subject, run.graph))


def _failure(subject: Subject, failed: _Failed, top: int) -> Discrepancy:
    def again(graph: CausalGraph) -> _Failed | None:
        try:
            subject.run(graph)
        except Failure as failure:
            return _Failed(graph, failure) if failure.cause == failed.failure.cause else None
        return None

    shrinking = len(failed.graph.observed) > top
    while shrinking and (found := next(filter(None, map(again, _smaller(failed.graph))), None)):
        failed = found
    script = subject.script(failed.graph)
    return Discrepancy("failure", failed.graph, (str(failed.failure),), script=script)


def _smaller(graph: CausalGraph) -> Iterator[CausalGraph]:
    return (less for less in smaller(graph) if len(less.observed) > 1)
