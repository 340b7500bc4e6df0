"""Builds the run that a model of the prover describes, and checks each of its facts in Python."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from cci_asp.audit.cases import Case
from cci_asp.audit.proof.obligation import NOW, Obligation
from cci_asp.audit.truth import guessed_graph
from cci_asp.engine.solver import Model
from cci_asp.engine.state import Claim, Fate, Run
from cci_asp.graphs.bitsets import members
from cci_asp.graphs.maag import true_mark
from cci_asp.graphs.partial import Mark
from cci_asp.knowledge import INPUT_OF, PAIRED, Knowledge
from cci_asp.language.clauses import Atom
from cci_asp.language.predicates import Answer, Input, Kind, Modelled
from cci_asp.language.sets import EMPTY_SET, is_plus
from cci_asp.language.terms import Function, Term
from cci_asp.language.vocabulary import ANSWERS, INPUTS, KNOWLEDGE
from cci_asp.running.conformity import false_statements
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester
from cci_asp.search.skeleton import Separator, Skeleton


class ProverFault(AssertionError):
    """The solver's model of the truth disagrees with Python's. That is a bug in cci-asp."""


def restore(obligation: Obligation, model: Model, size: int) -> tuple[Case, Run]:
    """Return the model's graph and options, and a run that is about to take the step.

    Raises:
        ProverFault: If the graph does not bear a fact out.
    """
    restorer = _Restorer(obligation, model, size)
    for entry in INPUTS.values():  # In this order, each sepset comes before its SupSeps.
        for row in restorer.rows(entry.name):
            if not restorer.add(entry, tuple(map(restorer.term, row, entry.kinds))):
                raise ProverFault(f"{Atom(entry.name, row)} is false in {restorer.graph}")
    restorer.check_whole()
    return Case(restorer.graph, restorer.plan), restorer.run


class _Restorer:
    def __init__(self, obligation: Obligation, model: Model, size: int) -> None:
        self._obligation, self._model = obligation, model
        self._names = tuple(f"X{number + 1}" for number in range(size))
        self.graph = guessed_graph(model, self._names)
        assumptions, knowledge = obligation.scope.graphs, self._knowledge()
        if INPUTS["assumed"] in obligation.inputs:
            assumptions = assumptions.assuming(name for (name,) in self.rows("assumed"))
        self.plan = Plan(
            obligation.program.reading(knowledge.inputs), assumptions, knowledge=knowledge
        )
        self._tester = oracle_tester(self.graph, assumptions.separation)
        skeleton = Skeleton([set() for _ in self._names], np.ones((size, size)))
        self._stated: dict[str, list[tuple[Any, ...]]] = {}
        self.run = Run(
            self._names, skeleton, self._tester, self.plan.schedule, assumptions, knowledge
        )
        self.run.stated, self.run.supsep_stage = self._stated, 0

    def rows(self, name: str) -> list[tuple[Any, ...]]:
        """Return an input's facts in the round under test, each one way round."""
        rows = sorted((row[1:] for row in self._model[name] if row[0] == NOW), key=str)
        first, second = INPUTS[name].symmetric or (0, 0)
        return [row for row in rows if first == second or row[first] <= row[second]]

    def term(self, term: Any, kind: Kind) -> Term:
        """Spell a term as the engine does. The solver's `set(N)` has its members' bits in N."""
        if kind is not Kind.SET:
            return term  # type: ignore[no-any-return]
        if is_plus(term):
            return Function("plus", (self.term(term.arguments[0], kind), term.arguments[1]))
        return self.run.sets.term(tuple(members(term.arguments[0] if term != EMPTY_SET else 0)))

    def add(self, entry: Input, row: tuple[Any, ...]) -> bool:
        """Put a fact into the run, and return whether it is true."""
        run, name = self.run, entry.name
        if name in ("node", "member", "assumed", *KNOWLEDGE):
            return True  # These follow from the rest, or `check_whole` sees to them.
        if name == "adjacent":
            run.skeleton.neighbours[row[0]].add(row[1])
            run.skeleton.neighbours[row[1]].add(row[0])
            return not self._separates(row[0], row[1], ())
        if name == "unconfirmed":
            run.skeleton.unconfirmed.add((row[0], row[1]))
            return row[1] in run.skeleton.neighbours[row[0]]
        if name == "mark":
            return self._mark(row[0], row[1], Mark(row[2]))
        if name in ("sepset", "supsep", *ANSWERS):
            return self._test(name, row)
        self._stated.setdefault(name, []).append(row)
        check = entry.proof.is_true if isinstance(entry.proof, Modelled) else None
        return check is None or check(self.graph, row)

    def check_whole(self) -> None:
        """Check what no single fact shows."""
        skeleton, scope, graph = self.run.skeleton, self._obligation.scope, self.graph
        for entry in self._obligation.inputs:
            if entry.stored is None or entry.name == "queried":
                # What the model leaves out, the run must not supply.
                self._stated.setdefault(entry.name, [])
        for x, y in combinations(range(len(self._names)), 2):
            separable, adjacent = self._tester.may_separate(x, y), y in skeleton.neighbours[x]
            excused = (x, y) in skeleton.unconfirmed or "pdsep" not in scope.phases
            if separable == adjacent and not (adjacent and excused):
                raise ProverFault(f"the model's skeleton does not fit {graph}")
        if not scope.graphs.admit(graph) or not self.plan.assumptions.admit(graph):
            raise ProverFault(f"the model's assumptions do not fit {graph}")
        for cause in false_statements(graph, self.plan.knowledge):
            raise ProverFault(f"{cause}: {graph}")

    def _knowledge(self) -> Knowledge:
        names, tiers = self._names, self.rows("tier")
        numbers = range(1, max((number for _, number in tiers), default=0) + 1)
        pairs: dict[str, Any] = {
            field: [(names[x], names[y]) for x, y in self.rows(INPUT_OF[field])] for field in PAIRED
        }
        groups = [[names[x] for x, tier in tiers if tier == number] for number in numbers]
        return Knowledge(groups, **pairs, contexts=[names[x] for (x,) in self.rows("context")])

    def _mark(self, x: int, y: int, mark: Mark) -> bool:
        if mark is not Mark.CIRCLE:
            self.run.marks[x, y] = Claim(self._obligation.own[0], x, y, mark, Fate.PUT, 0, 0)
        true = true_mark(self.graph, self._names[x], self._names[y])
        return y in self.run.skeleton.neighbours[x] and mark in (Mark.CIRCLE, true)

    def _test(self, name: str, row: tuple[Any, ...]) -> bool:
        run, x, y = self.run, row[0], row[-2]
        given = run.sets.members(row[-1]) or ()
        if name == "sepset":
            run.skeleton.separate(x, y, Separator(given, 1.0))
            return self._minimal(x, y, given, ())
        if name == "supsep":
            base = (row[1], *run.skeleton.sepset(x, y).given)
            run.supseps[x, row[1], y] = Separator(given, 1.0)
            return set(base) <= set(given) and self._minimal(x, y, given, base)
        independent = name == "independent"
        run.answers[x, y, row[-1]] = Answer(given, float(independent), independent, 0)
        return self._separates(x, y, given) == independent

    def _separates(self, x: int, y: int, given: Sequence[int]) -> bool:
        return self._tester.p_values([(x, y, tuple(given))])[0] > self._tester.alpha

    def _minimal(self, x: int, y: int, given: Sequence[int], base: Sequence[int]) -> bool:
        # With cycles, a set can need each member and still have a smaller separating subset.
        free = [vertex for vertex in given if vertex not in base]
        less = ((*base, *kept) for count in range(len(free)) for kept in combinations(free, count))
        return self._separates(x, y, given) and not any(self._separates(x, y, s) for s in less)
