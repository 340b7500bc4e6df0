from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from cci_asp import CausalGraph, InputError
from cci_asp.graphs import d_separated, true_maag
from cci_asp.graphs.bitsets import bitset, union
from cci_asp.graphs.separation import acyclify, connected
from cci_asp.testing import causal_graphs
from tests.cases import FIGURE_1, TRACE, graph, population_covariance, recorded_cases


def statements(model):
    for a, b in combinations(model.observed, 2):
        rest = [name for name in model.observed if name not in (a, b)]
        yield from (
            (a, b, given) for size in range(len(rest) + 1) for given in combinations(rest, size)
        )


@given(causal_graphs(6))
def test_separation_is_a_vanishing_partial_correlation_of_the_linear_model(model):
    covariances = [population_covariance(model, seed) for seed in (0, 1)]
    for a, b, rest in statements(model):
        places = np.ix_(*[[model.number(name) for name in (a, b, *rest)]] * 2)
        largest = max(abs(np.linalg.inv(each[places])[0, 1]) for each in covariances)
        assert d_separated(model, a, b, rest) == (largest < 1e-10), (a, b, rest)


@given(causal_graphs(5, cycles=False))
def test_separation_agrees_with_networkx_without_cycles(model):
    digraph = model.to_networkx()
    for a, b, rest in statements(model):
        expected = nx.is_d_separator(digraph, a, b, {*rest, *model.selection})
        assert d_separated(model, a, b, rest) == expected


@given(causal_graphs(6))
def test_a_pair_is_adjacent_in_the_maag_exactly_when_nothing_separates_it(model):
    separable = {(a, b) for a, b, rest in statements(model) if d_separated(model, a, b, rest)}
    adjacent = {(edge.a, edge.b) for edge in true_maag(model).edges}
    assert adjacent == set(combinations(model.observed, 2)) - separable


def test_the_maag_of_the_trace_is_the_papers():
    assert set(map(str, true_maag(TRACE).edges)) == {
        *("X1 <-> X2", "X1 <-> X3", "X2 --- X3", "X2 --- X4", "X3 --- X4", "X2 <-- X5", "X4 <-- X5")
    }


def test_conditioning_on_a_loop_separates_under_d_but_not_under_sigma():
    assert d_separated(FIGURE_1, "X1", "X4", ["X2", "X3"])
    assert not d_separated(acyclify(FIGURE_1), "X1", "X4", ["X2", "X3"])
    assert d_separated(acyclify(FIGURE_1), "X1", "X4")
    assert not acyclify(FIGURE_1).is_cyclic


def test_selection_joins_its_parents():
    assert list(map(str, true_maag(graph("1>S 2>S 2>3")).edges)) == ["X1 --- X2", "X2 --> X3"]


def test_the_maag_is_the_recorded_one():
    for case in recorded_cases("reference.jsonl"):
        assert true_maag(case["graph"]).to_amat().tolist() == case["maag"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((("A",), (("A", "A"),)), "self-loop at 'A'"),
        ((("A",), (("A", "B"),)), "'B' is not in the graph"),
        ((("A", "B"), (), ("B",)), "'B' is listed twice"),
    ],
)
def test_a_faulty_graph_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        CausalGraph(*arguments)


@given(causal_graphs(6))
def test_walks_among_the_ancestors_decide_a_separation(model):
    for a, b, names in statements(model):
        x, y, bits = model.number(a), model.number(b), bitset(map(model.number, names))
        above = union(model.ancestor_bits, bits | 1 << x | 1 << y) | model.selected_bits
        assert connected(model, x, bits, above) >> y & 1 != d_separated(model, a, b, names)


def test_a_walk_stays_within_the_vertices_allowed():
    assert connected(graph("1>2 2>3 3>4"), 0, 0, within=0b0011) == 0b0110
