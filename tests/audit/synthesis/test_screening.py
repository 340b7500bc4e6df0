"""The screen counts, for each change at once, what clingo finds when the change is made."""

from random import Random

import numpy as np

from cci_asp.audit.cases import Options
from cci_asp.audit.synthesis.bench import Bench, Deadline
from cci_asp.audit.synthesis.lexicon import Lexicon, given_features
from cci_asp.audit.synthesis.sites import Node, Task, sites
from cci_asp.audit.synthesis.states import LARGEST, drawn_states
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan

LAYERS = """
reach(A, B) :- mark(B, A, tail).
reach(A, C) :- reach(A, B), adjacent(B, C).
shared(S, B) :- sepset(A, _, S), member(S, B), not reach(A, _).
orient(mine, A, B, tail) :- mark(A, B, circle), shared(_, B), not reach(B, A).
"""


def test_the_screen_agrees_with_clingo_through_recursion_negation_and_sets():
    rng, program = Random(0), load_program()
    plan = Plan(program, program.pack.assumptions)
    bench = Bench(plan, "mine.lp", Deadline(float("inf")))
    draft = bench.draft(LAYERS)
    states = list(drawn_states(Options(plan, frozenset()), 4, 6, rng))
    lexicon = Lexicon(bench, draft, given_features(draft), LARGEST)
    task, seen = Task(bench, draft, ("mine",), lexicon, LARGEST), set()
    for site in sites(task, Node(draft)):
        site.screen(states)
        distinct = {tuple(site.counts[:, n]): n for n in np.flatnonzero(site.open)}
        for counts, change in rng.sample(sorted(distinct.items()), min(2, len(distinct))):
            exact = task.counts(bench.draft(site.text(change)), states).sum(axis=0)
            assert tuple(exact) == counts, site.text(change)
            seen.add(counts)
    assert len(seen) > 15
