"""Experiments as data: pooled tables, and contexts that are exclusive or collinear by design."""

import numpy as np
import pytest

import cci_asp
from cci_asp import InputError, Knowledge, discover
from cci_asp.data.tables import load_dataset
from cci_asp.io.graph_files import as_graph
from tests.cases import DATA, needs_shared

NAMES = ["A", "B", "C"]
CHAIN = ["A --> B", "B --> C"]


def condition(shift, seed, rows=400):
    """A -> B -> C, which no observations orient, with a shift of A."""
    a, b, c = np.random.default_rng(seed).normal(size=(3, rows))
    a = a + shift
    return dict(zip(NAMES, (a, 0.8 * a + b, 0.8 * (0.8 * a + b) + c), strict=True))


def stacked(*shifts, rows=400):
    """Return one table with an indicator for every condition, so that they sum to 1."""
    parts = [condition(shift, seed, rows) for seed, shift in enumerate(shifts)]
    table = {name: np.concatenate([part[name] for part in parts]) for name in NAMES}
    arms = np.repeat(np.eye(len(parts)), rows, axis=0)
    return table | {f"k{number}": arm for number, arm in enumerate(arms.T)}


def system(result):
    edges = (edge for edge in result.edges if {edge.a, edge.b}.isdisjoint(result.contexts))
    return [str(edge.forward()) for edge in edges]


def saved(write, name, table):
    rows = (",".join(map(str, row)) for row in (table, *zip(*table.values(), strict=True)))
    return write("\n".join(rows) + "\n", name)


def test_files_are_pooled_with_a_context_for_each(run, write):
    backwards = dict(reversed(condition(0, 2).items()))
    tables = {"control.csv": condition(0, 0), "A.csv": condition(2, 1), "sham.csv": backwards}
    paths = [saved(write, name, table) for name, table in tables.items()]
    assert run("discover", *paths, "-o", "result.json", "-o", "result.dot")[0] == 0
    result = cci_asp.load("result.json")
    assert result.contexts == ("control", "A_condition", "sham")
    assert (system(result), result.conflicts) == (CHAIN, [])
    assert result.is_ancestor("A_condition", "C").answer == "yes"
    assert not any("serial" in note for note in result.notes)
    assert "From contexts:\n  A_condition --> A " in str(result)
    assert "{rank=source; n3; n4; n5;}" in result.render("dot")
    assert system(discover(paths[0])) == ["A o-o B", "B o-o C"]


def test_two_conditions_are_copies_of_each_other_and_still_orient():
    result = discover({"before": condition(0, 0), "after": condition(2, 1)}, bootstrap=3)
    assert (system(result), result.conflicts) == (CHAIN, [])
    assert result.bootstrap.edge_share("after", "A") == 1


@pytest.mark.parametrize("strategy", ["robust", "paper"])
@pytest.mark.parametrize("test", ["auto", "rank", "mixed", "normal-scores", "rcot"])
def test_indicators_that_sum_to_one_suit_every_test(test, strategy):
    result = discover(stacked(0, 0, 1.5), test=test, contexts="k*", strategy=strategy)
    assert system(result) == CHAIN
    assert str(result.edge("k2", "A")) == "k2 --> A"


def test_they_suit_categories_gaps_and_a_matrix():
    table = stacked(0, 0, 2)
    matrix = np.cov(list(table.values()))
    assert system(discover(matrix, n=1200, names=list(table), contexts="k*")) == CHAIN
    table["B"][::9] = np.nan
    assert system(discover(table, contexts="k*", missing="testwise")) == CHAIN
    flips = np.random.default_rng(0).random((3, 1200)) < 0.2
    coins = np.logical_xor.accumulate([table["k2"] > 0, *flips])[1:]
    coded = table | dict(zip(NAMES, np.where(coins, "on", "off"), strict=True))
    result = discover(coded, knowledge=Knowledge(contexts=["k*"]))
    assert (result.settings["test"], system(result)) == ("g2", CHAIN)


def test_one_column_of_labels_can_be_the_context():
    table = {name: column for name, column in stacked(0, -2, 3).items() if name in NAMES}
    result = discover(table | {"arm": np.repeat(["x", "y", "z"], 400)}, contexts=["arm"])
    assert (result.settings["test"], system(result)) == ("mixed", CHAIN)


def test_a_large_shift_does_not_make_gaussian_columns_look_otherwise():
    assert discover(stacked(0, 0, 9), contexts="k*").settings["test"] == "fisher-z"


def test_pooling_does_not_hide_an_effect_by_cancelling_it():
    """Given k1, the other rows have the mean of k0's. And k3's mean is near that of all rows."""
    result = discover(stacked(0, 5, -1, 1), contexts="k*")
    assert [k for k in result.contexts if not result.edge(k, "A")] == []


def test_a_context_that_is_determined_twice_over_keeps_only_its_own_edges():
    table = stacked(0, 0, 2)
    result = discover(table | {"k_twin": table["k0"]}, contexts="k*")
    assert system(result) == CHAIN
    assert [name for name in "BC" if result.edge("k0", name)] == []


def test_collinearity_that_is_not_among_contexts_is_still_refused():
    table = stacked(0, 0, 2)
    with pytest.raises(InputError, match="collinear"):
        discover(table, contexts=["k0", "k1"])
    with pytest.raises(InputError, match="'D' is a copy of 'A'"):
        discover(table | {"D": table["A"]}, contexts="k*")
    with pytest.raises(InputError, match="--context: 'kk' matches no column"):
        discover(table, contexts=["k0", "k1", "kk"])


def test_a_context_that_the_system_causes_shows_as_a_conflict():
    a, b, noise = np.random.default_rng(0).normal(size=(3, 500))
    result = discover({"A": a, "B": b, "K": a + b + noise}, contexts="K")
    assert {conflict.b for conflict in result.conflicts} >= {"K"}


def test_categories_are_matched_by_their_labels():
    first, second = condition(0, 0, 40), condition(0, 1, 40)
    tables = [first | {"kind": ["cat", "dog"] * 20}, second | {"kind": ["dog", "eel"] * 20}]
    pooled = load_dataset(tables)
    labels = np.array(pooled.categories["kind"])[pooled.values[:, 3].astype(int)]
    assert labels.tolist() == tables[0]["kind"] + tables[1]["kind"]
    assert pooled.contexts == ("condition1", "condition2")


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({"D": range(40, 0, -1)}, {}, "second.csv lacks 'D'.* --columns A --columns B"),
        ({"D": ["x", "y"] * 20}, {"D": [1, 2] * 20}, "categories in .*first.csv, but not in"),
        ({}, {"id": range(40)}, "in .*second.csv: column 'id' looks like an identifier"),
        (
            {"D": ["never", "sometimes", "often", "always"] * 10},
            {"D": ["rarely", "sometimes", "often", "often"] * 10},
            "different scales",
        ),
    ],
)
def test_tables_that_do_not_match_are_refused(write, first, second, message):
    tables = {"first.csv": condition(0, 0, 40) | first, "second.csv": condition(0, 1, 40) | second}
    with pytest.raises(InputError, match=message):
        discover([saved(write, name, table) for name, table in tables.items()])


def test_a_file_counts_once(write):
    path = saved(write, "only.csv", condition(0, 0, 40))
    with pytest.raises(InputError, match="given twice"):
        discover([path, path])
    assert discover([path]).contexts == ()


@needs_shared
def test_the_sachs_conditions_give_consensus_edges():
    contexts = "cd3_cd28,icam2,aktinhib,g0076,psitect,u0126,ly,pma,b2camp"
    result = discover(DATA / "sachs.2005.experimental.txt", contexts=contexts)
    truth = as_graph(DATA / "sachs.2005.ground.truth.graph.txt").edges
    found = [tuple(edge.split()[::2]) for edge in system(result)]
    assert sum(pair in truth or pair[::-1] in truth for pair in found) >= 8
    assert "Each lists the variables" in result.render("dot")
