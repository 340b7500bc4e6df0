"""Checks the atlas by means that had no part in building it.

Run: python benchmarks/atlas.py [--graphs 100000] [--ceilings 300] [--seed 0] [--jobs 2] [CLASS ...]

For each class of graphs, no two entries are one model, and each entry's graph is of the class.
Each random graph's model is there, and its true marks agree with the ceiling. Some ceilings are
found again by cautious reasoning. For DAGs, the labelled models are counted. The class that allows
everything gets all the graphs and ceilings, and each other class a twentieth.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations, product
from random import Random

from cci_asp.audit.atlas.independences import all_labellings, independences, relabelled_models
from cci_asp.audit.atlas.model import AtlasModel, variable_names
from cci_asp.audit.atlas.store import CLASSES, MAX_VERTICES, file_of, models
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.graphs import CausalGraph, true_maag, true_mark
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import PCALG_CODES
from cci_asp.graphs.separation import acyclify
from cci_asp.running.workers import Workers

MARKOV_EQUIVALENCE_CLASSES = [1, 2, 11, 185, 8782, 1067825]
"""Of labelled DAGs: Gillispie and Perlman (2001), OEIS A007984."""

PIECE = 1000


def any_graph(rng: Random, kind: Assumptions, size: int) -> CausalGraph:
    """Draw edges among all vertices alike, so that hidden ones have parents and children too."""
    latent = tuple(f"L{n}" for n in range(rng.randint(0, 4) * kind.latent))
    selection = tuple(f"S{n}" for n in range(rng.choice((0, 0, 1, 2)) * kind.selection))
    names = [*variable_names(size), *latent, *selection]
    rng.shuffle(names)
    forward = rng.uniform(1.5, 3.5) / len(names)
    backward = rng.choice((0.1, 0.3)) * forward * kind.cycles
    edges = tuple(
        (a, b)
        for (i, a), (j, b) in permutations(enumerate(names), 2)
        if rng.random() < (forward if i < j else backward)
    )
    return CausalGraph(variable_names(size), edges, latent, selection)


def canonical(graph: CausalGraph, marks: AtlasModel, kind: Assumptions) -> tuple:
    """Return the key of the graph's model, the marks in that labelling, and how many there are."""
    keys = relabelled_models(independences(graph, kind.separation), marks.size)
    new = all_labellings(marks.size)[keys.index(min(keys))]
    return (marks.size, min(keys)), marks.relabelled(new).codes, len(set(keys))


def indexed(kind: Assumptions, entries: Sequence[AtlasModel]) -> list[tuple]:
    """Return each entry's key, its ceiling in that labelling, and its number of labellings."""
    return [canonical(entry.graph, entry, kind) for entry in entries]


def true_marks(graph: CausalGraph, kind: Assumptions) -> AtlasModel:
    """Return the graph's own marks, on the edges that its kind of separation leaves."""
    edges = true_maag(acyclify(graph) if kind.separation == "sigma" else graph)
    codes = (
        PCALG_CODES[true_mark(graph, a, b)] if edges.edge(a, b) else 0
        for a, b in product(graph.observed, repeat=2)
    )
    return AtlasModel("".join(map(str, codes)), ())


def drawn(kind: Assumptions, piece: tuple[str, int]) -> list[tuple]:
    """Return graphs, most of the largest size, each with its key and its marks."""
    rng, rows = Random(piece[0]), []
    for _ in range(piece[1]):
        size = MAX_VERTICES if rng.random() < 0.9 else rng.randint(2, MAX_VERTICES - 1)
        draw = rng.choice((any_graph, awkward_graph, lambda r, k, n: random_graph(r, k, n, n)))
        graph = draw(rng, kind, size)
        rows.append((graph, *canonical(graph, true_marks(graph, kind), kind)[:2]))
    return rows


def faults(kind: Assumptions, arguments: argparse.Namespace) -> Iterator[str]:
    """Check one class, print its counts, and yield what is wrong."""
    workers, share = Workers(arguments.jobs), 1 if kind == Assumptions() else 20
    entries = [each for size in range(1, MAX_VERTICES + 1) for each in models(kind, size)]
    pieces = [entries[start : start + PIECE] for start in range(0, len(entries), PIECE)]
    rows = [row for piece in workers.map(partial(indexed, kind), pieces) for row in piece]
    ceilings = {key: codes for key, codes, _ in rows}
    if len(ceilings) < len(entries):
        yield "a model is there twice"
    yield from (f"{each} is not of the class" for each in entries if not kind.admit(each.graph))
    labelled = [sum(n for key, _, n in rows if key[0] == size + 1) for size in range(MAX_VERTICES)]
    if kind.direct_edges and labelled != MARKOV_EQUIVALENCE_CLASSES:
        yield "the counts are not the published ones"

    count, met = arguments.graphs // share, set()
    seeds = [(f"{arguments.seed}/{at}", min(PIECE, count - at)) for at in range(0, count, PIECE)]
    for piece in workers.map(partial(drawn, kind), seeds):
        for graph, key, marks in piece:
            met.add(key)
            if key not in ceilings:
                yield f"the model of {graph} is missing"
            elif not all(map(agrees, marks, ceilings[key])):
                yield f"{graph} disagrees with its ceiling"

    sample = Random(arguments.seed).sample(entries, min(len(entries), arguments.ceilings // share))
    for entry in sample:
        if EquivalenceClass(entry.graph, kind, 600).common_marks() != entry.ceiling:
            yield f"the ceiling of {entry} differs"
    print(
        f"{file_of(kind).stem}: {count:,} graphs met {len(met):,} of {len(entries):,} models; "
        f"{len(sample)} ceilings; labelled models: {labelled}",
        flush=True,
    )


def agrees(true: str, common: str) -> bool:
    """Whether a code of a true MAAG can stand where the ceiling has another."""
    return true == common or (common == "1" and true != "0")


def main() -> None:
    by_name = {file_of(kind).stem: kind for kind in CLASSES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("classes", nargs="*", metavar="CLASS", help=", ".join(by_name))
    parser.add_argument("--graphs", type=int, default=100_000)
    parser.add_argument("--ceilings", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    found = [
        f"{name}: {fault}"
        for name in arguments.classes or by_name
        for fault in faults(by_name[name], arguments)
    ]
    sys.exit("\n".join(found) or 0)


if __name__ == "__main__":
    main()
