"""How near the rules for ancestry and for ancestral knowledge come to their ceilings.

Run: python benchmarks/ancestry.py [--graphs 300] [--seed 16] [atlas] [contexts] [statements]

It prints Markdown tables. The exit status is 1 if anything lies beyond a ceiling.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator, Set
from itertools import permutations
from random import Random

from cci_asp import CausalGraph, Knowledge, Mark
from cci_asp.audit.atlas.store import models
from cci_asp.audit.cases import Case
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.audit.random_graphs import random_graph, with_contexts
from cci_asp.audit.trials import Trial, run_cases
from cci_asp.engine.collecting import Collector
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import PartialGraph
from cci_asp.language.program import load_program
from cci_asp.record.ancestry import TAIL, YES
from cci_asp.running.plan import Plan

PACKS = ("cci", "cci-plus")
CLASSES = {"assumed absent": Assumptions(selection=False), "allowed for": Assumptions()}
SECONDS = 600
HEADER = (
    "\n| {} | selection | pack | graphs | in the ceiling | found | false |\n" + "| --- " * 7 + "|"
)


def row(labels: Iterable[str], pairs: Iterable[tuple[Set[object], Set[object]]]) -> int:
    """Print one row from each graph's findings and ceiling, and return how many are false."""
    counts = [(len(best), len(found & best), len(found - best)) for found, best in pairs]
    best, found, false = map(sum, zip(*counts, strict=True))
    cells = (*labels, f"{len(counts):,}", f"{best:,}", f"{found / best:.1%}", str(false))
    print("|", " | ".join(cells), "|", flush=True)
    return false


def relations(trial: Trial) -> set[object]:
    names, found = trial.run.names, trial.run.relations.values()
    return {((names[r.y], names[r.x]), r.relation == YES) for r in found if r.relation != TAIL}


def decided(graph: PartialGraph) -> set[object]:
    return {(end, mark) for end, mark in graph.marks().items() if mark is not Mark.CIRCLE}


def atlas() -> Iterator[int]:
    print(HEADER.format("relations"))
    for label, assumptions in CLASSES.items():
        graphs = [model.graph for size in range(2, 6) for model in models(assumptions, size)]
        classes = (EquivalenceClass(graph, assumptions, SECONDS) for graph in graphs)
        best = [set(each.common_ancestry().items()) for each in classes]
        for pack in PACKS:
            plan = Plan(load_program(pack).with_ancestry, assumptions)
            found = map(relations, run_cases(Case(graph, plan) for graph in graphs))
            yield row(("atlas", label, f"`{pack}`"), zip(found, best, strict=True))


def draw(rng: Random, kind: str, assumptions: Assumptions) -> tuple[CausalGraph, Knowledge]:
    """Draw up to 7 variables with one or two contexts, or up to 6 with one to four statements."""
    if kind == "contexts":
        count = rng.choice((1, 2))
        system = random_graph(rng, assumptions, 3, 7 - count)
        graph, contexts = with_contexts(rng, system, count, assumptions)
        return graph, Knowledge(contexts=contexts)
    graph = random_graph(rng, assumptions, 4, 6)
    pairs = rng.sample(list(permutations(graph.observed, 2)), rng.randint(1, 4))
    true = [pair for pair in pairs if graph.is_ancestor(*pair)]
    return graph, Knowledge(ancestors=true, non_ancestors=[p for p in pairs if p not in true])


def with_knowledge(kind: str, graphs: int, seed: int) -> Iterator[int]:
    print(HEADER.format("marks"))
    for label, assumptions in CLASSES.items():
        rng = Random(seed)
        drawn = [draw(rng, kind, assumptions) for _ in range(graphs)]
        classes = (EquivalenceClass(graph, assumptions, SECONDS, known) for graph, known in drawn)
        best = [decided(each.common_marks()) for each in classes]
        for pack in PACKS:
            program = load_program(pack).with_ancestral_knowledge
            trials = run_cases(Case(g, Plan(program, assumptions, knowledge=k)) for g, k in drawn)
            found = (decided(Collector(program, t.run, t.graph.observed).graph()) for t in trials)
            yield row((kind, label, f"`{pack}`"), zip(found, best, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=["atlas", "contexts", "statements"])
    parser.add_argument("--graphs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=16)
    options = parser.parse_args()
    false = 0
    for group in options.groups:
        rows = atlas() if group == "atlas" else with_knowledge(group, options.graphs, options.seed)
        false += sum(rows)
    sys.exit(bool(false))


if __name__ == "__main__":
    main()
