"""The default on tables that once went wrong, and on public ones."""

import numpy as np
import pytest

from cci_asp import Mark, discover, load
from tests.cases import DATA, ROOT, needs_shared

FAULTS = ROOT / "tests" / "faults" / "data"


def pairs(result):
    return {frozenset((edge.a, edge.b)) for edge in result.edges}


@pytest.mark.parametrize("strategy", ["robust", "paper"])
def test_dependence_between_unconnected_parts_is_a_contradiction(strategy, tmp_path):
    found = discover(FAULTS / "isolated_causes.csv", selection_bias=False, strategy=strategy)
    found.save(tmp_path / "result.json")
    result = load(tmp_path / "result.json")
    assert any("contradiction: A and C; B and C" in note for note in result.notes)
    for a, b in ("AC", "CA", "BE"):
        answer = result.is_ancestor(a, b)
        assert (answer.answer, "contradict" in answer.reason) == ("unknown", True)
    assert result.is_ancestor("A", "B").answer == "no"


def test_category_codes_are_seen_to_have_no_order():
    result = discover(FAULTS / "category_codes.csv")
    assert pairs(result) == {frozenset(("region", other)) for other in ("brand", "shop", "pay")}
    assert any("--categorical" in note for note in result.notes)


def test_likert_items_get_no_false_edges():
    result = discover(FAULTS / "likert_restored.csv")
    true = ("13", "23", "34", "45", "57", "67", "78")
    assert pairs(result) == {frozenset(f"q{number}" for number in ends) for ends in true}


@pytest.mark.parametrize(("columns", "share"), [(4, 0.1), (30, 0.25)])
def test_a_test_that_holds_its_own_data_loses_no_rows(columns, share):
    values = np.random.default_rng(0).normal(size=(300, columns))
    values[np.random.default_rng(1).random(values.shape) < share] = np.nan
    result = discover(values, test=lambda x, y, given: float({x, y} != {0, 2}))
    assert (result.settings["rows"], len(result.edges)) == (300, 1)
    assert not any("Dropped" in note for note in result.notes)


@needs_shared
@pytest.mark.parametrize(
    "name", ["airfoil*continuous*", "abalone*", "auto-mpg.data*", "sachs*continuous*"]
)
def test_the_review_does_no_harm_to_public_tables(name):
    [path] = DATA.glob(name)
    result = discover(path)
    paper = discover(path, test=result.settings["test"], strategy="paper", confidence=False)
    assert 3 * len(result.edges) <= 4 * len(paper.edges)
    assert sum(mark is not Mark.CIRCLE for mark in result.marks().values()) >= len(result.edges) / 2
    assert any("stood back" in note for note in result.notes)
