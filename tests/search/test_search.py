"""The skeleton, PD-SEP and SupSep: exact, minimal, and the same on every path."""

from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cci_asp
from cci_asp import CciWarning, InputError
from cci_asp.audit.random_graphs import varied
from cci_asp.graphs import d_separated, true_maag
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.bitsets import members
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.independence.oracle import Oracle
from cci_asp.search import testers
from cci_asp.search.adjacency import find_skeleton
from cci_asp.search.gaussian import GaussianTester
from cci_asp.search.pdsep import refine_skeleton
from cci_asp.search.schedule import Schedule
from cci_asp.search.supsep import find_supseps
from cci_asp.simulation import simulate
from cci_asp.testing import causal_graphs
from tests.cases import FIGURE_1, NEEDS_PDSEP, TRACE, graph, with_plain_oracle
from tests.rules.pack_checks import wrong_ends

# Random graphs seldom need PD-SEP, so most of these are changes to one that does.
near_pdsep = st.integers(0, 10**6).map(
    lambda seed: varied(Random(seed), NEEDS_PDSEP, Assumptions(), 8)
)
graphs = causal_graphs(7) | near_pdsep


def plain_tester(model):
    return testers.Tester(Oracle(model), 0.5, range(len(model.observed)))


def searched(tester, prune):
    skeleton = find_skeleton(tester, Schedule())
    refine_skeleton(skeleton, tester, Schedule("robust" if prune else "paper"))
    return skeleton


def true_edges(model):
    return [(model.number(edge.a), model.number(edge.b)) for edge in true_maag(model).edges]


def test_pc_alone_keeps_an_edge_that_pdsep_removes():
    assert (0, 4) in find_skeleton(plain_tester(NEEDS_PDSEP), Schedule()).edges()
    assert cci_asp.oracle(NEEDS_PDSEP).sepset("X1", "X5").given == ("X2", "X3", "X4")


@given(graphs)
def test_pruning_pdsep_loses_nothing(model):
    pruned, whole = (searched(plain_tester(model), prune) for prune in (True, False))
    assert pruned.edges() == whole.edges() == true_edges(model)


def test_pruning_pdsep_loses_nothing_where_it_matters():
    rng, needed = Random(0), 0
    for _ in range(400):
        model = varied(rng, NEEDS_PDSEP, Assumptions(), 8)
        tester = plain_tester(model)
        skeleton = find_skeleton(tester, Schedule())
        needed += skeleton.edges() != true_edges(model)
        refine_skeleton(skeleton, tester, Schedule())
        assert skeleton.edges() == true_edges(model), model
    assert needed > 30


@given(
    causal_graphs(7)
    | st.integers(0, 10**6).map(lambda s: varied(Random(s), TRACE, Assumptions(), 8)),
    st.booleans(),
)
def test_pruning_supsep_loses_nothing(model, every_arrowhead):
    tester = plain_tester(model)
    skeleton = searched(tester, prune=False)
    known = (
        true_maag(model) if every_arrowhead else cci_asp.oracle(model, without=["rule1"])
    ).marks()
    arrowheads = {tuple(map(model.number, end)) for end, mark in known.items() if mark == "arrow"}
    pruned, whole = (
        find_supseps(skeleton, arrowheads, tester, Schedule("robust" if prune else "paper"))[0]
        for prune in (True, False)
    )
    assert pruned.keys() == whole.keys()


@given(graphs)
def test_the_oracles_one_query_tells_whether_any_subset_separates(model):
    oracle, size = Oracle(model), len(model.observed)
    for x, y in combinations(range(size), 2):
        rest = [v for v in range(size) if v not in (x, y)]
        required, pool = rest[:1], rest[2:]
        subsets = ([pool[v] for v in members(bits)] for bits in range(2 ** len(pool)))
        exists = any(oracle.p_values([(x, y, (*required, *subset))])[0] for subset in subsets)
        assert (oracle.useful(x, y, required, pool) is not None) == exists


@given(graphs, st.sampled_from(["paper", "robust"]))
def test_separating_sets_are_minimal(model, strategy):
    for (a, b), found in cci_asp.oracle(model, strategy=strategy).evidence.sepsets.items():
        assert d_separated(model, a, b, found.given)
        smaller = (
            less for size in range(len(found.given)) for less in combinations(found.given, size)
        )
        assert not any(d_separated(model, a, b, less) for less in smaller)


def test_supsep_finds_the_papers_sets():
    assert cci_asp.oracle(FIGURE_1).evidence.supseps["X1", "X2", "X4"].given == ("X2", "X3")
    assert not cci_asp.oracle(graph("1>2 3>2 2>4")).evidence.supseps


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("prune", [True, False])
def test_the_tuned_path_finds_what_the_general_path_finds(seed, prune):
    data = simulate(12, 3000, degree=3.5, seed=seed).data
    test, columns = FisherZ(np.corrcoef(data.T), len(data)), range(data.shape[1])
    tuned, general = (
        searched(kind(test, 0.01, columns), prune) for kind in (GaussianTester, testers.Tester)
    )
    assert tuned.edges() == general.edges()
    assert {k: s.given for k, s in tuned.sepsets.items()} == {
        k: s.given for k, s in general.sepsets.items()
    }


def test_the_highest_p_value_among_the_smallest_sets_wins():
    p_values = {(2,): 0.2, (3,): 0.6, (4,): 0.6, (2, 3): 0.9}

    def scripted(x, y, given):
        return p_values.get(tuple(given), 0.0) if {x, y} == {0, 1} else 0.0

    noise = np.random.default_rng(0).normal(size=(20, 5))
    result = cci_asp.discover(noise, test=scripted, names=list("abczy"), strategy="paper")
    assert (result.sepset("a", "b").given, result.sepset("a", "b").p_value) == (("y",), 0.6)


@pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")
@pytest.mark.parametrize("pack", ["cci", "cci-plus"])
@given(
    graphs,
    st.sampled_from([{"max_depth": 0}, {"max_depth": 1}, {"max_depth": 2}, {"budget": 150}]),
    st.sampled_from(["paper", "robust"]),
)
def test_a_cut_search_makes_no_false_claim(pack, model, limit, strategy):
    truth = true_maag(model)
    for run in (with_plain_oracle, cci_asp.oracle):
        result = run(model, pack=pack, strategy=strategy, **limit)
        assert not wrong_ends(result, model)
        assert all(result.edge(edge.a, edge.b) for edge in truth.edges)
        assert all(truth.edge(edge.a, edge.b) for edge in result.edges if edge.confirmed)
        assert not result.complete or all(edge.confirmed for edge in result.edges)


def test_a_cut_search_warns_and_withholds_what_rests_on_an_unconfirmed_edge(write):
    diamond = graph("1>2 1>3 2>4 3>4 5>4 5>1")
    rule = write("orient(mine, X, Y, tail) :- mark(X, Y, circle), mark(Y, X, circle).")
    with pytest.warns(CciWarning, match="cut"):
        result = with_plain_oracle(diamond, max_depth=1, rules=[rule])
    assert not result.complete
    assert not result.edge("X1", "X4").confirmed
    assert all(
        result.edge(*end).confirmed
        for end, d in result.evidence.derivations.items()
        if d.rule == "mine"
    )
    assert result.mark("X2", "X4") == "arrow"  # The collider's dependences were tested.


def test_the_budget_bounds_each_phase_and_is_reproducible():
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(3000, 2)) @ rng.uniform(0.5, 1, (2, 16)) + rng.normal(size=(3000, 16))
    with pytest.warns(CciWarning):
        first, second = (cci_asp.discover(dense, budget=50_000, strategy="paper") for _ in range(2))
    assert first == second
    assert first.cuts
    assert all(0 < phase.tests <= 50_120 for phase in first.phases[:2])


@pytest.mark.parametrize("limit", [{"max_depth": -1}, {"budget": 1.5}, {"strategy": "fast"}])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match=next(iter(limit))):
        cci_asp.oracle(FIGURE_1, **limit)
