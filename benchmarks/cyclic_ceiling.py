"""How much of the ceiling each pack finds on fresh random graphs that have a cycle.

Run: python benchmarks/cyclic_ceiling.py [--vertices 7] [--graphs 900] [--seed 7] [PACK ...]
"""

from __future__ import annotations

import argparse
from collections import Counter
from functools import partial
from itertools import islice
from random import Random

from cci_asp.audit.atlas.judging import Flaw, Judged
from cci_asp.audit.atlas.running import output_of
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.trials import run_trials
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import PartialGraph
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from cci_asp.running.workers import Workers


def ceiling(graph: CausalGraph) -> PartialGraph:
    return EquivalenceClass(graph, Assumptions(), 600).common_marks()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packs", nargs="*", default=["cci", "cci-plus"], metavar="PACK")
    parser.add_argument("--vertices", type=int, default=7)
    parser.add_argument("--graphs", type=int, default=900)
    parser.add_argument("--seed", type=int, default=7)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    size = options.vertices
    draw = partial(random_graph, Random(options.seed), Assumptions(), size, size)
    graphs = list(islice((each for each in iter(draw, None) if each.is_cyclic), options.graphs))
    ceilings = list(Workers(options.jobs).map(ceiling, graphs))
    for pack in options.packs:
        total = Counter()
        trials = run_trials(Plan(load_program(pack), Assumptions()), graphs)
        for trial, most in zip(trials, ceilings, strict=True):
            judged = Judged(trial.graph, output_of(trial), most)
            total.update({flaw: len(judged.ends(flaw)) for flaw in Flaw}, found=judged.found)
        due = total["found"] + total[Flaw.MISS]
        print(
            f"{pack}: {total['found']:,} of {due:,} marks ({total['found'] / due:.2%}), "
            f"and {total[Flaw.FALSE_MARK]} beyond the ceiling"
        )


if __name__ == "__main__":
    main()
