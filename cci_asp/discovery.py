"""`discover` and `oracle`: causal discovery from data, and from a known graph."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from cci_asp.data.admission import admit
from cci_asp.data.tables import ReadOptions
from cci_asp.data.tables.pooling import conditions_of
from cci_asp.errors import CciWarning
from cci_asp.independence.choose import TestChoice, test_name
from cci_asp.io.background import Background, contexts_in
from cci_asp.io.graph_files import as_graph
from cci_asp.io.knowledge_file import read_knowledge
from cci_asp.knowledge import Knowledge
from cci_asp.language.packs import built_in_packs
from cci_asp.language.program import PathLike, load_program
from cci_asp.record.cuts import cut_summary
from cci_asp.result import Result
from cci_asp.running.conformity import refuse_false
from cci_asp.running.plan import Plan
from cci_asp.running.preparing import prepare
from cci_asp.running.progress import Phases, Progress
from cci_asp.running.resampling import Resampler, check_resamples
from cci_asp.running.testers import Criterion, oracle_tester
from cci_asp.running.weighing import Weighing
from cci_asp.running.workers import Workers
from cci_asp.search.deadline import Deadline
from cci_asp.search.schedule import Schedule


def discover(
    data: Any,
    alpha: float = 0.01,
    test: TestChoice = "auto",
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    stage: str | int | None = None,
    strategy: str = "robust",
    knowledge: Knowledge | PathLike | None = None,
    contexts: Iterable[str] = (),
    selection_bias: bool | None = None,
    max_depth: int | None = None,
    budget: int | None = None,
    time_limit: float | None = None,
    serial: bool = False,
    confidence: bool = True,
    min_confidence: float | None = None,
    seed: int = 0,
    bootstrap: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **reading: Unpack[ReadOptions],
) -> Result:
    """Learn a partially oriented MAAG from data.

    Args:
        data: A path ("-" is standard input), an array, or a pandas or Polars frame. Or a list of
            those, or a mapping from names to them, one for each condition: they are pooled, with
            a context for each.
        alpha: The level of each independence test.
        test: "auto", which looks at the columns and notes its choice; "fisher-z", "rank",
            "normal-scores", "g2", "mixed" or "rcot"; a causal-learn `CIT` object; or a function
            `(x, y, given) -> p` over column numbers.
        pack: A built-in pack's name, or the path of a pack's folder.
        rules: Rule files that join the pack's last stage.
        stage: The name or number, from 1, of another stage for them to join.
        without: Rules to leave out. `rule1` covers `rule1_tail` and `rule1_arrow`.
        strategy: "robust", or "paper" for the paper's exact schedule of tests.
        knowledge: Background knowledge, or the path of a Tetrad knowledge file.
        contexts: Columns that are set from outside, besides those of the knowledge.
        selection_bias: Whether to allow for selection bias. By default the pack says, except that
            tiers, non-ancestors and contexts assume there is none, and the result notes it.
        max_depth: The largest conditioning set that a search may try.
        budget: The tests that each search phase may run. The default suits the test.
        time_limit: Seconds from the call, after which searches are cut and no further resample is
            begun. The rules then orient what was found.
        serial: Whether successive rows are correlated, as in a time series. The tests and the
            bootstrap then work on blocks of rows.
        confidence: Whether to estimate, for each mark, the chance that it is true.
        min_confidence: Show a circle in place of each mark with a lower confidence.
        seed: Seeds whatever is random: RCoT's features and the bootstrap.
        bootstrap: How many resamples of the rows to run as well, for `result.bootstrap`.
        jobs: The processes that share the resamples; -1 is one for each core.
        scheduler: The address of a Dask scheduler to run the resamples on instead.
        progress: Called with a phase's name, the tests or resamples done, and their total or None.
        **reading: How to read `data`, such as `names`, `columns` or `missing`: docs/input.md.

    Raises:
        InputError: The data, a file or an option cannot be used.
        LimitError: A user's rule grounds or asks without end.

    Warns:
        CciWarning: A limit cut a search short, or the data hold a likely missing-value code.

    >>> import numpy as np
    >>> a, b, noise = np.random.default_rng(0).normal(size=(3, 2000))
    >>> result = discover(np.column_stack([a, b, a + b + noise]), names=["A", "B", "C"])
    >>> [str(edge) for edge in result.edges]
    ['A o-> C', 'B o-> C']
    >>> result.confidence("A", "C") > 0.8, result.confidence("C", "A")
    (True, None)
    """
    criterion = Criterion(test, alpha, seed)
    rules, without, contexts = _listed(rules), _listed(without), _listed(contexts)
    deadline = None if time_limit is None else Deadline(time_limit)
    schedule, workers = Schedule(strategy, max_depth, budget, deadline), Workers(jobs, scheduler)
    weighing = Weighing(confidence, min_confidence)
    check_resamples(bootstrap)
    knowing = knowledge is not None or bool(contexts or conditions_of(data))
    program = load_program(pack, rules, without, knowing, stage)
    test_name(test)  # An unknown name is told before any data are read.
    if not isinstance(test, str):  # It holds its own data, so no row is ours to drop.
        reading["missing"] = "testwise"
    stated = None if knowledge is None else read_knowledge(knowledge)
    dataset, sample = admit(
        data,
        reading,
        test,
        lambda data, test: prepare(data, replace(criterion, test=test), serial),
        lambda data: contexts_in(data, stated, contexts),
    )
    known = Background.of_data(stated, program, dataset, selection_bias, contexts)
    plan = Plan(known.program, known.assumptions, schedule, known.knowledge)
    resampler = Resampler.of(plan, sample.dataset, sample.criterion) if bootstrap else None
    settings = {
        "data": dataset.source,
        "rows": dataset.rows,
        **({"block": sample.block} if serial else {}),
        "test": test_name(sample.criterion.test),
        "alpha": float(alpha),
        "seed": int(seed),
        **({"labels": dict(dataset.labels)} if dataset.labels else {}),
        **_pack_folder(pack),
        "rules": rules,
        "without": without,
    }
    phases = Phases(progress)
    run = plan.run(sample.tester, dataset.names, phases)
    result = known.annotate(plan.result(run, dataset.names, settings, sample.notes, phases))
    result = weighing.apply(result, plan.program, run, sample.inflation, phases)
    if resampler:
        result = resampler.after(run).run(result, int(bootstrap), workers, progress)
    return _warn_if_cut(result)


def oracle(
    digraph: Any,
    latent: Iterable[str] = (),
    selection: Iterable[str] = (),
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    stage: str | int | None = None,
    strategy: str = "robust",
    knowledge: Knowledge | PathLike | None = None,
    contexts: Iterable[str] = (),
    selection_bias: bool | None = None,
    assume: Iterable[str] | None = None,
    separation: str | None = None,
    max_depth: int | None = None,
    budget: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Run a pack with a perfect independence test, read off a known graph.

    Args:
        digraph: A `networkx.DiGraph`, a `CausalGraph` or the path of a graph file.
        latent: Variables to hide, besides those that a file marks as latent.
        selection: Variables to condition on, besides those that a file marks as selection.
        knowledge: Background knowledge. A statement that the graph contradicts is an error.
        selection_bias: As for `discover`, but knowledge never assumes away the graph's selection.
        assume: All that the run assumes, in place of the pack's: "acyclic", "no_latent" and
            "no_selection", or some or none of them.
        separation: "d" for linear feedback, "sigma" for nonlinear. By default the pack says.

    The other arguments, errors and warnings are those of `discover`.

    >>> import networkx as nx
    >>> loop = nx.DiGraph([("A", "B"), ("B", "C"), ("C", "B"), ("D", "C")])
    >>> print(oracle(loop).edge("B", "C"))
    B --- C
    """
    rules, without, contexts = _listed(rules), _listed(without), _listed(contexts)
    program = load_program(pack, rules, without, knowledge is not None or bool(contexts), stage)
    graph = as_graph(digraph, latent, selection)
    assumptions = program.pack.assumptions.override(separation=separation)
    if assume is not None:
        assumptions = assumptions.assuming(_listed(assume))
    if selection_bias is None and (assume is not None or graph.selection):
        selection_bias = assumptions.selection
    hidden = graph.latent + graph.selection
    known = Background.resolve(knowledge, program, graph.observed, hidden, selection_bias, contexts)
    refuse_false(graph, known.knowledge)
    assumptions = assumptions.override(selection=known.assumptions.selection)
    known = replace(known, assumptions=assumptions)
    plan = Plan(known.program, assumptions, Schedule(strategy, max_depth, budget), known.knowledge)
    settings = {
        "test": "oracle",
        "separation": assumptions.separation,
        "latent": list(graph.latent),
        "selection": list(graph.selection),
        **_pack_folder(pack),
        "rules": rules,
        "without": without,
    }
    tester = oracle_tester(graph, assumptions.separation)
    result = plan.execute(tester, graph.observed, settings, progress=progress)
    return _warn_if_cut(known.annotate(result))


def _pack_folder(pack: PathLike) -> dict[str, str]:
    """Record where a user's pack is, since its name may be that of a built-in one."""
    if pack in built_in_packs():
        return {}
    return {"pack_folder": str(Path(pack).expanduser().resolve())}


def _listed(values: Iterable[PathLike] | PathLike | None) -> list[str]:
    if isinstance(values, str | os.PathLike):
        return [os.fspath(values)]
    return [os.fspath(value) for value in values or ()]


def _warn_if_cut(result: Result) -> Result:
    if not result.complete:
        warnings.warn(cut_summary(result), CciWarning, stacklevel=3)
    return result
