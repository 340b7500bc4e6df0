"""A graph with the options of a run on it: drawing such cases, and making them smaller."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from random import Random
from typing import NamedTuple

from cci_asp.audit.random_graphs import smaller
from cci_asp.audit.scope import Scope
from cci_asp.graphs.directed import CausalGraph
from cci_asp.knowledge import Knowledge
from cci_asp.language.vocabulary import KNOWLEDGE
from cci_asp.running.plan import Plan
from cci_asp.search.schedule import Schedule

_SHARES_KNOWN = (0.3, 0.7, 1.0)
"""Rules may need a statement or the lack of one, so some runs know little and some all."""

_LIMITS = (Schedule(), Schedule(max_depth=0), Schedule(max_depth=0), Schedule(max_depth=1))
"""Small graphs need small sets, so only the lowest limits cut their searches."""


class Case(NamedTuple):
    """A true graph, and the plan of a run on it."""

    graph: CausalGraph
    plan: Plan


@dataclass(frozen=True)
class Options:
    """Draws the options of runs. Only those that `inputs` can tell apart are varied."""

    plan: Plan
    inputs: frozenset[str]

    @classmethod
    def for_users_rules(cls, plan: Plan) -> Options:
        """Vary what a user's rules read. With knowledge, the stage of its rules runs too."""
        program = plan.program
        inputs = frozenset(program.inputs_of(program.users_clauses))
        knowing = not inputs.isdisjoint(KNOWLEDGE)
        return cls(replace(plan, program=program.with_knowledge) if knowing else plan, inputs)

    @property
    def varied(self) -> list[str]:
        """What is drawn, in words."""
        groups = {
            "true knowledge": KNOWLEDGE,
            "true assumptions": ("assumed", *KNOWLEDGE),
            "cut searches": ("unconfirmed",),
        }
        return [words for words, names in groups.items() if not self.inputs.isdisjoint(names)]

    def draw(self, rng: Random, graph: CausalGraph) -> Case:
        """Return a case whose knowledge and assumptions are true of the graph."""
        plan = self.plan
        if not self.inputs.isdisjoint(KNOWLEDGE):
            plan = replace(plan, knowledge=self._knowledge(rng, graph))
        if not self.inputs.isdisjoint(("assumed", *KNOWLEDGE)):
            scope, assuming = Scope.of(plan), plan.assumptions.assuming
            true = [name for name in scope.maybe_assumed if assuming([name]).admit(graph)]
            chosen = true if rng.random() < 0.4 else [name for name in true if rng.random() < 0.5]
            plan = replace(plan, assumptions=assuming([*scope.always_assumed, *chosen]))
        if "unconfirmed" in self.inputs:
            plan = replace(plan, schedule=rng.choice(_LIMITS))
        return Case(graph, plan)

    def _knowledge(self, rng: Random, graph: CausalGraph) -> Knowledge:
        def some(name: str, pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
            share = rng.choice(_SHARES_KNOWN) * (name in self.inputs)
            return [pair for pair in pairs if rng.random() < share]

        pairs = list(permutations(graph.observed, 2))
        return Knowledge(
            _tiers(rng, graph) if "tier" in self.inputs else (),
            some("forbidden", [pair for pair in pairs if pair not in graph.edges]),
            some("required", [pair for pair in pairs if pair in graph.edges]),
        )


def _tiers(rng: Random, graph: CausalGraph) -> list[list[str]]:
    """Give each variable a random time, and then none an earlier one than its ancestors."""
    names, share = graph.observed, rng.choice(_SHARES_KNOWN[1:])
    own = {name: rng.randrange(len(names)) for name in names}
    times = {b: max(own[a] for a in names if graph.is_ancestor(a, b)) for b in names}
    listed = [name for name in names if rng.random() < share]
    tiers = [[name for name in listed if times[name] == time] for time in range(len(names))]
    return tiers if rng.random() < 0.2 else list(filter(None, tiers))


def simpler(case: Case) -> Iterator[Case]:
    """Yield the case less each vertex, each edge, its limits, and each statement of knowledge."""
    graph, plan = case
    known = plan.knowledge
    for less in smaller(graph):
        yield Case(less, replace(plan, knowledge=_about(known, less)))
    if plan.schedule != Schedule():
        yield Case(graph, replace(plan, schedule=Schedule()))
    fewer = [
        replace(known, tiers=[[name for name in tier if name != gone] for tier in known.tiers])
        for tier in known.tiers
        for gone in tier
    ]
    fewer += [replace(known, tiers=list(filter(None, known.tiers)))] * (not all(known.tiers))
    fewer += [replace(known, forbidden=_less(known.forbidden, gone)) for gone in known.forbidden]
    fewer += [replace(known, required=_less(known.required, gone)) for gone in known.required]
    yield from (Case(graph, replace(plan, knowledge=each)) for each in fewer)
    assumed, usual = plan.assumptions.constants(), plan.program.pack.assumptions.constants()
    for gone in (name for name in assumed if name not in usual):
        rest = plan.assumptions.assuming(name for name in assumed if name != gone)
        yield Case(graph, replace(plan, assumptions=rest))


def _less(pairs: Sequence[tuple[str, str]], gone: tuple[str, str]) -> list[tuple[str, str]]:
    return [pair for pair in pairs if pair != gone]


def _about(known: Knowledge, graph: CausalGraph) -> Knowledge:
    """Return what stays true once a graph has lost a vertex or an edge."""
    if known == Knowledge():
        return known
    names = set(graph.observed)
    return Knowledge(
        [[name for name in tier if name in names] for tier in known.tiers],
        [pair for pair in known.forbidden if names.issuperset(pair)],
        [pair for pair in known.required if pair in graph.edges],
    )
