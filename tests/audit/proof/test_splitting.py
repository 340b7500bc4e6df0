from itertools import combinations, permutations

import pytest

from cci_asp.audit import Verdict
from cci_asp.audit.proof.obligation import Obligation
from cci_asp.audit.proof.prover import Bounds, obligations, prove_rule
from cci_asp.audit.proof.symmetry import canonical_skeletons
from cci_asp.audit.trials import plan_for
from cci_asp.engine.solver import Problem, solve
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
def test_a_hard_search_is_split_and_keeps_its_verdict(write, monkeypatch, reason, verdict):
    rule = write(f"orient(mine, J, K, arrow) :- mark(I, J, arrow), {reason}(I, J, K).")
    sizes, split = [], Obligation.by_skeleton
    monkeypatch.setattr(Obligation, "by_skeleton", lambda o, n: sizes.append(n) or split(o, n))
    proof = prove_rule(plan_with(rule), "mine", Bounds(4, conflicts=1))
    assert (proof.verdict, sizes[-1]) == (verdict, 4)
