"""A graph with the options of a run on it: drawing such cases, and making them smaller."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from random import Random
from typing import Any, NamedTuple

from cci_asp.audit.random_graphs import smaller
from cci_asp.audit.scope import Scope
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.knowledge import PAIRED, Knowledge
from cci_asp.language.vocabulary import ANCESTRAL_KNOWLEDGE, KNOWLEDGE
from cci_asp.running.conformity import false_statements
from cci_asp.running.plan import Plan
from cci_asp.search.schedule import Schedule

_SHARES_KNOWN = (0.3, 0.7, 1.0)
"""Rules may need a statement or the lack of one, so some runs know little and some all."""

_SHARE_OF_PAIRS = 0.3
"""Most runs know the ancestry of at most this share of the pairs."""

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
        """Vary what a user's rules read, and all knowledge if the program has its stage already."""
        program = plan.program
        inputs = frozenset(program.inputs_of(program.users_clauses))
        inputs |= set(KNOWLEDGE if program.stages[0] is program.knowledge_stage else ())
        return cls(replace(plan, program=program.reading(inputs)), inputs)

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
        knowledge = Knowledge(
            _tiers(rng, graph) if "tier" in self.inputs else (),
            some("forbidden", [pair for pair in pairs if pair not in graph.edges]),
            some("required", [pair for pair in pairs if pair in graph.edges]),
        )
        if self.inputs.isdisjoint(ANCESTRAL_KNOWLEDGE):
            return knowledge
        # All of many statements would leave the rules that chain them nothing to do.
        few = [pair for pair in pairs if rng.random() < _SHARE_OF_PAIRS]
        pairs = rng.choice((few, few, pairs))
        return replace(
            knowledge,
            ancestors=some("known_ancestor", [p for p in pairs if graph.is_ancestor(*p)]),
            non_ancestors=some(
                "known_non_ancestor", [p for p in pairs if not graph.is_ancestor(*p)]
            ),
            contexts=_contexts(rng, graph) if "context" in self.inputs else (),
        )


def _contexts(rng: Random, graph: CausalGraph) -> tuple[str, ...]:
    """Return one or two variables that can be contexts, if the graph has any."""
    groups = [group for size in (1, 2) for group in combinations(graph.observed, size)]
    rng.shuffle(groups)
    true = (g for g in groups if not any(false_statements(graph, Knowledge(contexts=g))))
    return next(true, ())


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
        if not any(false_statements(less, kept := _about(known, less))):
            yield Case(less, replace(plan, knowledge=kept))
    if plan.schedule != Schedule():
        yield Case(graph, replace(plan, schedule=Schedule()))
    fewer = [
        replace(known, tiers=[[name for name in tier if name != gone] for tier in known.tiers])
        for tier in known.tiers
        for gone in tier
    ]
    fewer += [replace(known, tiers=list(filter(None, known.tiers)))] * (not all(known.tiers))
    for field in (*PAIRED, "contexts"):
        fewer += _each_less(known, field)
    true = (each for each in fewer if not any(false_statements(graph, each)))
    yield from (Case(graph, replace(plan, knowledge=each)) for each in true)
    assumed, usual = plan.assumptions.constants(), plan.program.pack.assumptions.constants()
    for gone in (name for name in assumed if name not in usual):
        rest = plan.assumptions.assuming(name for name in assumed if name != gone)
        yield Case(graph, replace(plan, assumptions=rest))


def _each_less(known: Knowledge, field: str) -> Iterator[Knowledge]:
    statements = getattr(known, field)
    for gone in statements:
        rest: dict[str, Any] = {field: [each for each in statements if each != gone]}
        with suppress(InputError):  # One context may be said to cause another.
            yield replace(known, **rest)


def _about(known: Knowledge, graph: CausalGraph) -> Knowledge:
    """Return what can stay true once a graph has lost a vertex or an edge."""
    if known == Knowledge():
        return known
    known = known.about(graph.observed)
    return replace(
        known,
        required=[pair for pair in known.required if pair in graph.edges],
        ancestors=[pair for pair in known.ancestors if graph.is_ancestor(*pair)],
    )
