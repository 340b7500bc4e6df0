"""Checks the prover's models in Python, and extends them to graphs on which a full run fails."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from cci_asp.audit.cases import Case
from cci_asp.audit.counterexamples import Counterexample, presented, shrink
from cci_asp.audit.proof.obligation import Obligation
from cci_asp.audit.proof.restoring import ProverFault, restore
from cci_asp.audit.trials import Trial, run_cases
from cci_asp.engine.collecting import Collector
from cci_asp.engine.listing import round_listing
from cci_asp.engine.rounds import Engine
from cci_asp.engine.solver import Model
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Mark
from cci_asp.language.passes import Pass
from cci_asp.language.program import Stage
from cci_asp.search.schedule import Schedule

_DEPTHS = (0, 1, 2)
"""The limits that are tried to make a real search leave the unconfirmed edges of a model."""


def take_step(obligation: Obligation, model: Model, size: int) -> tuple[Case, Counterexample]:
    """Verify each fact of a model against `graphs`, and let the engine take the false step.

    Raises:
        ProverFault: If a fact is false, or the engine draws no false conclusion.
    """
    case, run = restore(obligation, model, size)
    whole, rule = obligation.program, obligation.rule
    assumed = Collector(whole, run, case.graph.observed).graph()
    alone = replace(whole, stages=(Stage(whole.stages[obligation.stage].name, obligation.own),))
    Engine(alone, agreements=True).run_stage(0, [run], done=lambda run: run.round > 0)
    trial = Trial(Case(case.graph, replace(case.plan, program=alone)), run)
    if rule not in trial.blamed:
        raise ProverFault(f"the engine does not repeat the false step of {rule} on {case.graph}")
    return case, presented(trial, rule, assumed, round_listing(alone, run, 1, Pass.SEPSETS))


def confirm(case: Case, step: Counterexample, deadline: float) -> Counterexample | None:
    """Look for a case near the step's on which a full run blames the same rule."""
    cut = not all(edge.confirmed for edge in step.marks.edges)
    schedules = [Schedule(max_depth=depth) for depth in _DEPTHS] if cut else [Schedule()]
    plans = [replace(case.plan, schedule=schedule) for schedule in schedules]
    failing = None
    for trial in run_cases(Case(graph, plan) for graph in _with_parents(step) for plan in plans):
        if trial.shows(step.rule) or (failing is None and step.rule in trial.blamed):
            failing = trial.case
        if trial.shows(step.rule) or time.monotonic() > deadline:
            break
    return shrink(failing, step.rule) if failing else None


def _with_parents(example: Counterexample) -> Iterator[CausalGraph]:
    """New parents make v-structures, from which rule 1 derives the marks that were assumed."""
    graph = example.graph
    marked = {b for (_, b), mark in example.marks.marks().items() if mark is not Mark.CIRCLE}
    few = [group for size in (1, 2) for group in combinations(graph.observed, size)]
    yield graph
    for children in dict.fromkeys([*few, tuple(sorted(marked)), graph.observed]):
        for each in (1, 2):
            edges = [(f"P{child[1:]}{'ab'[n]}", child) for child in children for n in range(each)]
            parents = tuple(parent for parent, _ in edges)
            yield replace(graph, observed=graph.observed + parents, edges=(*graph.edges, *edges))
