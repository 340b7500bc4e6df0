"""Checks one graph, or with it others of its kind, guided by where a user's rules fire."""

from __future__ import annotations

from random import Random

from cci_asp.audit.cases import Case, Options
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import varied
from cci_asp.audit.trials import BATCH, Trial, run_cases
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph

_DRAWS = 6
"""Runs on one graph, with options drawn for each, if a user's rule reads any."""

_WAVES = 2
"""A wave is one batch, which shares its groundings and costs about as much as five single runs."""


def failure_on(options: Options, graph: CausalGraph, seed: int) -> Trial | None:
    """Return a run on the graph that blames a rule."""
    rng = Random(f"{seed}/{graph}")
    cases = [options.draw(rng, graph) for _ in range(_DRAWS if options.varied else 0)]
    return next((t for t in run_cases([Case(graph, options.plan), *cases]) if t.blamed), None)


def failure_like(options: Options, graph: CausalGraph, seed: int) -> Trial | None:
    """Return a run that blames a rule, on the graph or on one like it.

    No such graph is larger, or has loops or hidden variables of a kind that this one lacks. Each
    later wave varies the graphs on which a user's rule fired, and there is none if it never did.
    """
    rng, own = Random(f"{seed}/{graph}"), set(options.plan.program.users_claimants)
    kind, size = (
        Assumptions(graph.is_cyclic, bool(graph.latent), bool(graph.selection)),
        len(graph.observed),
    )
    graphs = [graph, *(awkward_graph(rng, kind, size) for _ in range((BATCH - 1) * bool(own)))]
    for _ in range(_WAVES):
        trials = list(run_cases(options.draw(rng, each) for each in dict.fromkeys(graphs)))
        if failure := next((trial for trial in trials if trial.blamed), None):
            return failure
        parents = [t.graph for t in trials if any(each.rule in own for each in t.conclusions)]
        graphs = [
            varied(rng, rng.choice(parents), kind, size) for _ in range(BATCH * bool(parents))
        ]
    return None
