"""Checks the prover's models in Python, and extends them to graphs on which a full run fails."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from cci_asp.audit.counterexamples import Counterexample, shrink
from cci_asp.audit.proof.obligation import NOW
from cci_asp.audit.trials import Trial, run_trials
from cci_asp.audit.truth import guessed_graph
from cci_asp.engine.collecting import Collector
from cci_asp.engine.derivations import derive
from cci_asp.engine.rounds import Engine
from cci_asp.engine.solver import Model
from cci_asp.engine.state import Claim, Fate, Run
from cci_asp.graphs.bitsets import members
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_maag, true_mark
from cci_asp.graphs.partial import Mark
from cci_asp.graphs.separation import acyclify
from cci_asp.language.clauses import Atom
from cci_asp.language.predicates import Answer, Input, Kind, Modelled
from cci_asp.language.program import Stage
from cci_asp.language.sets import EMPTY_SET, is_plus
from cci_asp.language.terms import Function, Row
from cci_asp.language.vocabulary import ANSWERS, INPUTS
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester
from cci_asp.search.skeleton import Separator, Skeleton


class ProverFault(AssertionError):
    """The solver's model of the truth disagrees with Python's. That is a bug in cci-asp."""


def recheck(plan: Plan, rule: str, model: Model, size: int) -> Counterexample:
    """Verify each fact of a model against `graphs`, and let the engine take the false step."""
    graph = guessed_graph(model, [f"X{number + 1}" for number in range(size)])
    clauses = tuple(c for c in plan.program.rules[rule].clauses if c.rule == rule)
    run = _state(plan, graph, model, Claim(clauses[0], 0, 0, Mark.CIRCLE, Fate.PUT, 0, 0))
    assumed = Collector(plan.program, run, graph.observed).graph()
    program = replace(plan.program, stages=(Stage(plan.program.rules[rule].name, clauses),))
    Engine(program).run([run])
    claim = Trial(graph, run).blamed.get(rule)
    if claim is None:
        raise ProverFault(f"the engine does not repeat the false step of {rule} on {graph}")
    return Counterexample(graph, derive(program, run, [claim])[claim], assumed, False)


def confirm(plan: Plan, example: Counterexample, deadline: float) -> Counterexample | None:
    """Look for a graph near the example's on which a full run blames the same rule."""
    failing = None
    for trial in run_trials(plan, _with_parents(example)):
        if trial.shows(example.rule) or (failing is None and example.rule in trial.blamed):
            failing = trial.graph
        if trial.shows(example.rule) or time.monotonic() > deadline:
            break
    return shrink(plan, failing, example.rule) if failing else None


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


def _state(plan: Plan, graph: CausalGraph, model: Model, given: Claim) -> Run:
    """Build the run that the model describes, checking every fact on the way."""
    names, size, separation = graph.observed, len(graph.observed), plan.assumptions.separation
    tester = oracle_tester(graph, separation)
    maag = true_maag(acyclify(graph) if separation == "sigma" else graph)
    neighbours = [{y for y in range(size) if maag.edge(names[x], names[y])} for x in range(size)]
    run = Run(
        names, Skeleton(neighbours, np.ones((size, size))), tester, plan.schedule, plan.assumptions
    )
    run.supsep_stage = 0

    def separates(x: int, y: int, vertices: Sequence[int]) -> bool:
        return tester.p_values([(x, y, tuple(vertices))])[0] > tester.alpha

    def minimal(x: int, y: int, vertices: Sequence[int], base: Sequence[int] = ()) -> bool:
        # With cycles, a set can need each member and still have a smaller separating subset.
        free = [vertex for vertex in vertices if vertex not in base]
        less = ((*base, *kept) for count in range(len(free)) for kept in combinations(free, count))
        return separates(x, y, vertices) and not any(separates(x, y, each) for each in less)

    def named(term: Any, kind: Kind) -> Any:
        """The solver's `set(N)` has the members' bits in N."""
        if kind is not Kind.SET:
            return term
        if is_plus(term):
            return Function("plus", (named(term.arguments[0], kind), term.arguments[1]))
        return run.sets.term(tuple(members(term.arguments[0] if term != EMPTY_SET else 0)))

    def is_true(entry: Input, row: tuple[Any, ...]) -> bool:
        """Check a fact, and put it into the run."""
        if entry.name not in ("mark", "sepset", "supsep", *ANSWERS):
            stated[entry.name].append(row)
            check = entry.proof.is_true if isinstance(entry.proof, Modelled) else None
            return check is None or check(graph, row)
        x, y, last = row[0], row[-2], row[-1]
        if entry.name == "mark":
            if last != Mark.CIRCLE:
                run.marks[x, y] = given._replace(x=x, y=y, mark=Mark(last))
            return y in neighbours[x] and last in (
                Mark.CIRCLE,
                true_mark(graph, names[x], names[y]),
            )
        vertices = run.sets.members(last) or ()
        if entry.name == "sepset":
            run.skeleton.separate(x, y, Separator(vertices, 1.0))
            return minimal(x, y, vertices)
        if entry.name == "supsep":
            base = (row[1], *run.skeleton.sepset(x, y).given)
            run.supseps[x, base[0], y] = Separator(vertices, 1.0)
            return set(base) <= set(vertices) and minimal(x, y, vertices, base)
        independent = entry.name == "independent"
        run.answers[x, y, last] = Answer(vertices, float(independent), independent, 0)
        return separates(x, y, vertices) == independent

    stated: dict[str, list[Row]] = defaultdict(list)
    for name, entry in INPUTS.items():  # In this order, each sepset comes before its SupSeps.
        for row in sorted((row[1:] for row in model[name] if row[0] == NOW), key=str):
            mirrored = entry.symmetric and row[entry.symmetric[0]] > row[entry.symmetric[1]]
            if not mirrored and not is_true(entry, tuple(map(named, row, entry.kinds))):
                raise ProverFault(f"{Atom(name, row)} is false in {graph}")
    ends = sum(row[0] == NOW for row in model["mark"])
    if ends != 2 * len(maag.edges) or (graph.is_cyclic and not plan.assumptions.cycles):
        raise ProverFault(f"the model's skeleton or assumptions do not fit {graph}")
    run.stated = dict(stated)
    return run
