from itertools import combinations, count, permutations
from types import SimpleNamespace

import pytest

from cci_asp.audit import Verdict
from cci_asp.audit.proof import prover
from cci_asp.audit.proof.prover import Bounds, obligations, prove_rule
from cci_asp.audit.proof.symmetry import canonical_skeletons
from cci_asp.audit.trials import plan_for
from cci_asp.engine.solver import Problem, Stopped, solve
from cci_asp.engine.solver.child import Resource
from cci_asp.engine.solver.encoder import Code
from cci_asp.language.program import load_program

PAIRS = list(combinations(range(4), 2))


def plan_with(rule):
    return plan_for(load_program("cci", [rule]), None, None, None, None)


def relabelled(edges, to):
    return frozenset(tuple(sorted((to[x], to[y]))) for x, y in edges)


def test_each_skeleton_is_a_relabelling_of_just_one_that_is_tried():
    orders = [(0, 1, *rest) for rest in permutations((2, 3, 4))]
    classes = [{relabelled(edges, to) for to in orders} for edges in canonical_skeletons(5, 2)]
    assert sum(map(len, classes)) == len(set().union(*classes)) == 2**10


def refuting_skeletons(rule):
    (obligation,) = obligations(plan_with(rule), "mine", Bounds(4))
    shown = Code("#show edge/2.")
    models = (solve(Problem([*case, shown])) for case in obligation.by_skeleton(4))
    return {frozenset(model["edge"]).intersection(PAIRS) for model in models if model}


def test_breaking_symmetry_loses_no_skeleton_that_is_tried(write):
    rule = write("orient(mine, X, Y, tail) :- mark(X, Y, circle), node(Z), node(W).")
    assert refuting_skeletons(rule) == {e for e in canonical_skeletons(4, 2) if (0, 1) in e}


def test_a_given_skeleton_still_gets_the_spare_edges_of_a_cut_search(write):
    rule = write("orient(mine, X, Y, tail) :- unconfirmed(X, Y).")
    assert frozenset({(0, 2), (1, 2)}) in refuting_skeletons(rule)


@pytest.mark.parametrize(
    ("reason", "verdict"), [("passes", Verdict.VERIFIED), ("non_collider", Verdict.REFUTED)]
)
def test_a_split_search_keeps_its_verdict(write, reason, verdict):
    rule = write(f"orient(mine, J, K, arrow) :- mark(I, J, arrow), {reason}(I, J, K).")
    assert prove_rule(plan_with(rule), "mine", Bounds(4, patience=0)).verdict is verdict


def test_a_search_that_runs_out_of_patience_goes_on_by_skeleton(write, monkeypatch):
    def impatient(problem, quota):
        if quota.seconds == 7:
            raise Stopped(Resource.TIME)
        return solve(problem, quota)

    monkeypatch.setattr(prover, "solve", impatient)
    rule = write("orient(mine, X, Y, tail) :- mark(X, Y, circle).")
    proof = prove_rule(plan_with(rule), "mine", Bounds(3, patience=7))
    assert (proof.verdict, proof.sound_up_to) == (Verdict.REFUTED, 1)


def test_a_split_search_that_runs_out_of_time_is_undecided(write, monkeypatch):
    clock = count()
    monkeypatch.setattr(prover, "time", SimpleNamespace(monotonic=lambda: 100 * next(clock)))
    rule = write("orient(mine, K, J, tail) :- mark(I, J, arrow), non_collider(I, J, K).")
    proof = prove_rule(plan_with(rule), "mine", Bounds(4, time_limit=5000, patience=0))
    assert (proof.verdict, proof.sound_up_to) == (Verdict.UNDECIDED, 3)
