"""A few graphs, among which each rule that the others do not imply is needed."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from cci_asp.audit.atlas.coverage import piece_for
from cci_asp.audit.atlas.discrepancies import SOLVER_SECONDS
from cci_asp.audit.atlas.judging import Flaw, Judged
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.model import graph_weight, variable_names
from cci_asp.audit.atlas.rivals import Contest, Parting, Rival, Score, removable
from cci_asp.audit.atlas.running import output_of
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.audit.random_graphs import random_graph, smaller
from cci_asp.audit.trials import run_trials
from cci_asp.errors import LimitError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.io.atomic import write_atomically
from cci_asp.running.plan import Plan

SHIPPED = Path(__file__).with_name("witnesses.json")
"""For each built-in pack and rule, a graph that needs the rule, or null if none was found."""

RANDOM_GRAPHS, RANDOM_UP_TO = 2000, 9
"""What is tried for the rules that no model of the atlas needs."""

_SHUFFLES = 12


class Witness(NamedTuple):
    """A graph with the pack's output, and the rules without which a mark of it is missed."""

    judged: Judged
    needs: tuple[str, ...]


def witnesses(plan: Plan, tour: Tour) -> tuple[list[Witness], list[str]]:
    """Return the witnesses, the smallest first, and the rules that have none.

    Raises:
        LimitError: If the tour's time runs out first.
    """
    rivals = {name: Rival.lacking(plan, name) for name in removable(plan.program)}
    graphs = completed(plan, rivals, tour)
    found = sorted(dict.fromkeys(filter(None, graphs.values())), key=graph_weight)
    needs = {graph: tuple(_needed(plan, rivals, graph)) for graph in found}
    for graph in found[::-1]:  # A graph goes if others, no larger than its rules' own, serve.
        others = (
            n
            for g, ns in needs.items()
            if g != graph and graph_weight(g) <= graph_weight(graph)
            for n in ns
        )
        if set(needs[graph]) <= set(others):
            del needs[graph]
    covered = {name for names in needs.values() for name in names}
    kept = [Witness(_judged(plan, graph), names) for graph, names in needs.items()]
    return kept, [name for name in rivals if name not in covered]


def completed(plan: Plan, rivals: Mapping[str, Rival], tour: Tour) -> dict[str, CausalGraph | None]:
    """Return what comes with a built-in pack and still serves, and `search` for the rest."""
    known = _shipped(plan, rivals)
    known |= search(plan, {name: rivals[name] for name in rivals if name not in known}, tour)
    return {name: known[name] for name in rivals}


def search(plan: Plan, rivals: Mapping[str, Rival], tour: Tour) -> dict[str, CausalGraph | None]:
    """Return for each rival the smallest fair graph of the atlas, or else a shrunk random one."""
    if not rivals:
        return {}
    labellings = Labellings.for_programs([plan.program], plan.assumptions.separation)
    tour.piece = piece_for(labellings)
    contest = Contest(plan, rivals, labellings, partial(_is_fair, plan))
    contest.hold(tour, small := Score())
    found = {name: parting.graph for name, parting in small.first.items()}
    if contest.rivals:
        rng, fewest = Random(0), tour.vertices + 1
        drawn = [
            random_graph(rng, plan.assumptions, fewest, RANDOM_UP_TO) for _ in range(RANDOM_GRAPHS)
        ]
        contest.hold_on(sorted(drawn, key=graph_weight), tour, large := Score())
        found |= {name: _shrunk(plan, rivals[name], each) for name, each in large.first.items()}
    if contest.rivals and tour.out_of_time:
        raise LimitError(
            f"the time limit came before a graph that needs {', '.join(contest.rivals)}; raise "
            "--time-limit, or lower --vertices"
        )
    return {name: found.get(name) for name in rivals}


def ship(pack: str, graphs: Mapping[str, CausalGraph | None]) -> None:
    """Put a built-in pack's results in the file that comes with cci-asp."""
    stored = json.loads(SHIPPED.read_text("utf-8"))
    stored[pack] = {name: graph and _line(graph) for name, graph in graphs.items()}
    write_atomically(SHIPPED, json.dumps(dict(sorted(stored.items())), indent=1) + "\n")


def _line(graph: CausalGraph) -> str:
    return " ".join((str(len(graph.observed)), *(f"{a}>{b}" for a, b in graph.edges)))


def _graph(line: str) -> CausalGraph:
    size, *words = line.split()
    edges = [(word.partition(">")[0], word.partition(">")[2]) for word in words]
    names = sorted({name for edge in edges for name in edge})
    latent, selection = (tuple(name for name in names if name[0] == kind) for kind in "LS")
    return CausalGraph(variable_names(int(size)), tuple(edges), latent, selection)


def _shipped(plan: Plan, rivals: Mapping[str, Rival]) -> dict[str, CausalGraph | None]:
    """Return what was found for this very pack, less any graph that no longer serves."""
    program = plan.program
    changed = not program.built_in or program.choice.without
    if changed or plan.assumptions != program.pack.assumptions:
        return {}
    lines = json.loads(SHIPPED.read_text("utf-8")).get(program.pack.name, {})
    graphs = {name: line and _graph(line) for name, line in lines.items() if name in rivals}
    return {n: g for n, g in graphs.items() if g is None or _needed(plan, {n: rivals[n]}, g)}


def _needed(plan: Plan, rivals: Mapping[str, Rival], graph: CausalGraph) -> list[str]:
    trials = list(run_trials(plan, [graph]))
    return [n for n, rival in rivals.items() if any(_misses(p) for _, p in rival.partings(trials))]


def _misses(parting: Parting) -> bool:
    return bool(Judged(parting.graph, parting.theirs, parting.ours).ends(Flaw.MISS))


def _judged(plan: Plan, graph: CausalGraph) -> Judged:
    output = output_of(next(run_trials(plan, [graph])))
    ceiling = EquivalenceClass(graph, plan.assumptions, SOLVER_SECONDS).common_marks()
    return Judged(graph, output, ceiling, output)


def _is_fair(plan: Plan, parting: Parting) -> bool:
    """Whether the rival misses a mark, and the pack's output is right and owes nothing to names.

    Another implementation may choose other separating sets, and should pass all the same.
    """
    if not _misses(parting):
        return False
    graph, rng, marks = parting.graph, Random(0), parting.ours.marks()
    names = [rng.sample(graph.observed, len(graph.observed)) for _ in range(_SHUFFLES)]
    renamings = [dict(zip(graph.observed, new, strict=True)) for new in names]
    trials = run_trials(plan, (_renamed(graph, new) for new in renamings))
    for new, trial in zip(renamings, trials, strict=True):
        if output_of(trial).marks() != {(new[a], new[b]): m for (a, b), m in marks.items()}:
            return False
    judged = _judged(plan, graph)
    return not (judged.ends(Flaw.FALSE_EDGE) or judged.ends(Flaw.FALSE_MARK))


def _renamed(graph: CausalGraph, new: Mapping[str, str]) -> CausalGraph:
    edges = tuple((new.get(a, a), new.get(b, b)) for a, b in graph.edges)
    observed = tuple(sorted(new[name] for name in graph.observed))
    return replace(graph, observed=observed, edges=edges)


def _shrunk(plan: Plan, rival: Rival, parting: Parting) -> CausalGraph:
    """Delete vertices and edges while the rival misses a mark, and return the last fair graph."""

    def missing(graphs: Iterable[CausalGraph]) -> Iterator[Parting]:
        partings = rival.partings(list(run_trials(plan, map(_renumbered, graphs))))
        return (each for _, each in partings if _misses(each))

    steps = [parting]
    while found := next(missing(smaller(steps[-1].graph)), None):
        steps.append(found)
    return next((each for each in steps[:0:-1] if _is_fair(plan, each)), parting).graph


def _renumbered(graph: CausalGraph) -> CausalGraph:
    names: Sequence[str] = variable_names(len(graph.observed))
    return _renamed(graph, dict(zip(graph.observed, names, strict=True)))
