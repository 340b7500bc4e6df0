"""The Hypothesis strategy for graphs, and the little else that the checks need of Hypothesis."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress
from random import Random
from typing import Any
from weakref import WeakSet

from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.errors import import_extra
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph

_AWKWARD = 0.8
"""The share of such graphs. The others are the audit's, with planted loops and latent mediators."""

_LARGEST = 0.7
"""The share of graphs of the largest size, where the most slips can show."""

drawn: WeakSet[CausalGraph] = WeakSet()
"""The graphs that came from the strategy. Each stands for its kind, not just for itself."""


def graph_strategy(assumptions: Assumptions, fewest: int, most: int) -> Any:
    """Return a strategy for graphs of `fewest` to `most` observed variables."""
    st = import_extra("hypothesis.strategies", "testing", "cci_asp.testing.causal_graphs")

    def graphs(draw: Any) -> CausalGraph:
        # Hypothesis favours small, regular values, and so would seldom build a graph that has
        # anything to orient. It draws a seed, and then may only take away.
        rng = Random(draw(st.integers(0, 2**32)))
        size = most if rng.random() < _LARGEST else rng.randint(fewest, most)
        if rng.random() < _AWKWARD:
            whole = awkward_graph(rng, assumptions, size)
        else:
            whole = random_graph(rng, assumptions, size, size)
        # One draw for all edges, or Hypothesis would spend its examples on swapping the flags.
        flags = draw(st.binary(min_size=len(whole.edges), max_size=len(whole.edges)))
        edges = tuple(compress(whole.edges, flags))
        used = {name for edge in edges for name in edge}
        last = max((whole.number(name) + 1 for name in whole.observed if name in used), default=0)
        graph = CausalGraph(
            whole.observed[: max(fewest, last)],
            edges,
            tuple(name for name in whole.latent if name in used),
            tuple(name for name in whole.selection if name in used),
        )
        drawn.add(graph)
        return graph

    return st.composite(graphs)()


def conformed(graph: CausalGraph, assumptions: Assumptions) -> CausalGraph:
    """Return the graph less the hidden variables and the edges that the assumptions rule out."""
    latent, selection = graph.latent * assumptions.latent, graph.selection * assumptions.selection
    kept = CausalGraph(graph.observed, (), latent, selection)
    for cause, effect in graph.edges:
        if {cause, effect} <= set(kept.vertices) and (
            assumptions.cycles or not kept.is_ancestor(effect, cause)
        ):
            kept = replace(kept, edges=(*kept.edges, (cause, effect)))
    return kept


@contextmanager
def outside_the_deadline() -> Iterator[None]:
    """Keep a block from counting towards Hypothesis's deadline.

    That deadline is meant for the code under test. A check starts a solver and shrinks its own
    counterexample, and its time says nothing about the rule. Hypothesis has no public way to say
    so, and a version without this function needs `@settings(deadline=None)`.
    """
    internals = sys.modules.get("hypothesis.internal.conjecture.junkdrawer")
    exclude = getattr(internals, "exclude_from_timing", lambda seconds: None)
    start = time.perf_counter()
    try:
        yield
    finally:
        exclude(time.perf_counter() - start)
