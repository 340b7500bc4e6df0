"""`experiment`: runs the trials that a folder lacks, then reports on all that it holds."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable

from cci_asp.errors import CciWarning, InputError, did_you_mean, import_extra
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers
from cci_asp.simulation.experiments.claims import judge
from cci_asp.simulation.experiments.design import SIZES, STUDIES, Settings, check_whole
from cci_asp.simulation.experiments.replicates import Replicate, run_replicate
from cci_asp.simulation.experiments.report import Report
from cci_asp.simulation.experiments.statistics import Results
from cci_asp.simulation.experiments.store import Store


def experiment(
    folder: str | os.PathLike[str],
    studies: Iterable[str] = tuple(STUDIES),
    graphs: int | None = None,
    *,
    sizes: Iterable[int] = SIZES,
    vertices: int = 20,
    strategy: str = "paper",
    budget: int | None = None,
    without: Iterable[str] = (),
    seed: int = 0,
    plots: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Report:
    """Rerun the paper's studies, and put its claims beside the results.

    Finished trials are kept, so a second call resumes the first, or adds studies or graphs to it.
    Running times aside, the results do not depend on `jobs` or on interruptions.

    Args:
        folder: Takes the trials, the CSV tables and the plots. It is made if need be.
        studies: Any of "cyclic", "acyclic", "oracle" and "panel".
        graphs: Graphs for each study. The default is full scale: 1,000, and 200 panels.
        sizes: The sample sizes of the cyclic and the acyclic study.
        vertices: Variables in a graph, hidden ones included. A panel always has 30.
        strategy: "paper" or "robust", for every algorithm.
        budget: The tests that each search phase may run.
        without: Rules to leave out of every algorithm that has them.
        seed: The same seed gives the same graphs and samples.
        plots: Whether to draw plots, which needs the extra "plots".
        jobs: Processes to use; -1 for every core.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: Called with a study's name, its finished trials and their total.

    Raises:
        InputError: If an argument is out of range, or the folder has other settings.

    Warns:
        CciWarning: If matplotlib is missing. The tables are still written.
    """
    counts = _counts(studies, graphs)
    omitted = tuple(sorted(set(_listed(without))))
    settings = Settings(seed, vertices, tuple(sorted(set(sizes))), strategy, budget, omitted)
    workers = Workers(jobs, scheduler)
    store = Store(folder, settings)
    plots = plots and _can_plot()
    for study, count in counts.items():
        plans = {name: settings.plan(name) for name in STUDIES[study].algorithms}
        missing = [graph for graph in range(count) if not store.has(study, graph)]
        replicates = (Replicate(study, graph, settings, plans) for graph in missing)
        finished = workers.map(run_replicate, replicates)
        for done, measurements in enumerate(finished, count - len(missing) + 1):
            store.save(measurements)
            if progress:
                progress(study, done, count)

    results = Results(store.measurements())
    report = Report(store.folder, results, tuple(judge(results)))
    report.write_tables()
    if plots:
        from cci_asp.simulation.experiments.plots import write_plots

        write_plots(results, store.folder)
    return report


def _counts(studies: Iterable[str], graphs: int | None) -> dict[str, int]:
    if graphs is not None:
        check_whole("graphs", graphs, 1)
    counts = {}
    for study in _listed(studies):
        if study not in STUDIES:
            hint = did_you_mean(str(study), STUDIES)
            raise InputError(f"unknown study {study!r}: the studies are {', '.join(STUDIES)}{hint}")
        counts[study] = graphs or STUDIES[study].graphs
    return counts


def _listed(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _can_plot() -> bool:
    try:
        import_extra("matplotlib", "plots", "drawing the plots")
    except InputError as error:
        warnings.warn(f"{error}, then repeat this run", CciWarning, stacklevel=3)
        return False
    return True
