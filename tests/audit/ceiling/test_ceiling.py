import re
from itertools import combinations, cycle

import pytest
from hypothesis import given, settings

import cci_asp
from cci_asp import CausalGraph, InputError, LimitError
from cci_asp.audit import completeness
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.graphs import true_maag, true_mark
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.independence.oracle import Oracle
from cci_asp.testing import causal_graphs
from tests.cases import FIGURE_1, TRACE, graph, recorded_cases


def independences(model):
    oracle, size = Oracle(model), len(model.observed)
    return [
        oracle.separated(x, y, bits)
        for x, y in combinations(range(size), 2)
        for bits in range(2**size)
        if not bits & (1 << x | 1 << y)
    ]


@pytest.mark.parametrize(("name", "step"), [("ceiling-4.jsonl", 2), ("ceiling-5-to-8.jsonl", 12)])
def test_the_ceiling_is_the_recorded_one(name, step):
    for case in recorded_cases(name)[::step]:
        assert cci_asp.ceiling(case["graph"]).to_amat().tolist() == case["ceiling"]


@settings(max_examples=25)
@given(causal_graphs(5))
def test_the_ceiling_is_true_and_each_circle_has_two_equivalent_graphs_that_disagree(model):
    equivalents = EquivalenceClass(model, Assumptions(), 60)
    marks, truth = equivalents.common_marks().marks(), true_maag(model).marks()
    assert marks.keys() == truth.keys()
    circles = [end for end, mark in marks.items() if mark is not truth[end]]
    assert all(marks[end] == "circle" for end in circles)
    witnesses = equivalents.witnesses(circles)
    assert len(witnesses) == 2 * len(circles)
    assert all(true_mark(witness, *end) is mark for (end, mark), witness in witnesses.items())
    assert all(
        independences(witness) == independences(model) for witness in set(witnesses.values())
    )


def test_a_saved_ceiling_explains_a_circle_with_two_graphs(tmp_path):
    cci_asp.ceiling(TRACE).save(tmp_path / "c.json")
    text = cci_asp.load(tmp_path / "c.json").explain("X1", "X2")
    assert re.findall(r"independences and (an? \w+) there", text) == ["a tail", "an arrowhead"]


def test_switches_raise_the_ceiling():
    collider = graph("1>3 2>3")
    assert cci_asp.ceiling(collider).mark("X3", "X1") == "circle"
    assert cci_asp.ceiling(collider, allow_latent=False).mark("X3", "X1") == "tail"
    square = graph("1>2 2>3 3>4 4>1")
    assert set(cci_asp.ceiling(square, allow_cycles=False).marks().values()) == {"tail"}
    with pytest.raises(InputError, match="no graph has these independences"):
        cci_asp.ceiling(FIGURE_1, allow_cycles=False)


def test_a_large_graph_is_refused():
    with pytest.raises(LimitError, match="limited to 10"):
        cci_asp.ceiling(CausalGraph(tuple("ABCDEFGHIJK"), ()))


def test_the_completeness_audit_shrinks_and_groups_the_discriminating_path(monkeypatch):
    texts = ["1>2 3>2 2>4 3>4", "4>1 2>1 1>3 2>3 3>5", "1>3 2>3"]
    drawn = cycle(map(graph, texts))
    monkeypatch.setattr("cci_asp.audit.ceiling.completeness.random_graph", lambda *_: next(drawn))
    report = completeness(graphs=3)
    (miss,) = report.misses
    assert (miss.count, len(miss.graph.observed)) == (2, 4)
    assert [miss.ceiling.mark(*end) for end in miss.ends] == ["tail"]
    assert report.share == 14 / 16
    assert completeness("cci-plus", graphs=3).share == 1
