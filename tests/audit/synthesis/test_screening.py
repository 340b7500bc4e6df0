"""The screen counts, for each change at once, what clingo finds when the change is made."""

from random import Random

import numpy as np
import pytest

from cci_asp.audit.cases import Options
from cci_asp.audit.random.awkward_graphs import entered_loop
from cci_asp.audit.synthesis.bench import Bench, Deadline
from cci_asp.audit.synthesis.lexicon import Lexicon, given_features
from cci_asp.audit.synthesis.sites import Node, Task, sites
from cci_asp.audit.synthesis.states import LARGEST, drawn_states
from cci_asp.engine.solver import Stopped
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan

LAYERS = """
reach(A, B) :- mark(B, A, tail).
reach(A, C) :- reach(A, B), adjacent(B, C).
shared(S, B) :- sepset(A, _, S), member(S, B), not reach(A, _).
orient(mine, A, B, tail) :- mark(A, B, circle), shared(_, B), not reach(B, A).
"""


def layered(rng):
    """Return the task of repairing LAYERS, and some states."""
    program = load_program()
    plan = Plan(program, program.pack.assumptions)
    bench = Bench(plan, "mine.lp", Deadline(float("inf")))
    draft = bench.draft(LAYERS)
    states = list(drawn_states(Options(plan, frozenset()), 4, 6, rng))
    lexicon = Lexicon(bench, draft, given_features(draft), LARGEST)
    return Task(bench, draft, ("mine",), lexicon, LARGEST), states


def test_the_screen_agrees_with_clingo_through_recursion_negation_and_sets():
    rng, seen = Random(0), set()
    task, states = layered(rng)
    bench, draft = task.bench, task.original
    for site in sites(task, Node(draft)):
        site.screen(states)
        distinct = {tuple(site.counts[:, n]): n for n in np.flatnonzero(site.open)}
        for counts, change in rng.sample(sorted(distinct.items()), min(2, len(distinct))):
            exact = task.counts(bench.draft(site.text(change)), states).sum(axis=0)
            assert tuple(exact) == counts, site.text(change)
            seen.add(counts)
    assert len(seen) > 15


def test_a_screen_stops_if_the_time_runs_out_once_clingo_has_answered(monkeypatch):
    task, states = layered(Random(0))
    site, bench, ground = next(sites(task, Node(task.original))), task.bench, task.bench.ground
    task.lexicon.learn(states)
    task.counts(task.original, states)

    def slowly(*arguments):
        model = ground(*arguments)
        bench.deadline = Deadline(0)
        return model

    monkeypatch.setattr(bench, "ground", slowly)
    with pytest.raises(Stopped):
        site.screen(states)


def test_an_entered_loop_has_two_parents_outside():
    rng = Random(0)
    for graph in (entered_loop(rng, size) for size in (4, 5, 6) * 5):
        loop = {a for a, b in graph.edges if graph.is_ancestor(b, a)}
        assert len({a for a, b in graph.edges if b in loop} - loop) >= 2
