"""What `test="auto"` chooses, and what it says."""

import numpy as np
import pytest

from cci_asp import discover
from cci_asp.data.tables import load_dataset
from cci_asp.independence import rank
from cci_asp.independence.auto import choose_test
from cci_asp.independence.choose import make_test

RNG = np.random.default_rng(0)
CHAIN = np.triu(0.7 ** (np.arange(6) - np.arange(6)[:, None]).clip(0))
NORMAL = RNG.normal(size=(1500, 6)) @ CHAIN
ITEMS = np.digitize(NORMAL, [-1.5, -0.5, 0.5, 1.5])
LABELS = np.array(["north", "east", "south", "west", "centre"])[ITEMS]


def frame(values, **more):
    return {**dict(zip("abcdef", np.transpose(values), strict=False)), **more}


def with_wild_value(rows):
    values = np.random.default_rng(1).normal(size=(rows, 6)) @ CHAIN
    values[7, 2] = 1e5
    return values


@pytest.mark.parametrize(
    ("data", "test"),
    [
        pytest.param(NORMAL, "fisher-z", id="Gaussian"),
        pytest.param(NORMAL[:15], "fisher-z", id="tiny"),
        pytest.param(NORMAL * 1e200, "fisher-z", id="huge units"),
        pytest.param(NORMAL > 0, "fisher-z", id="two-valued"),
        pytest.param(RNG.lognormal(size=(1500, 6)) @ CHAIN, "fisher-z", id="skewed errors"),
        pytest.param(np.exp(NORMAL), "rank", id="exponentiated"),
        pytest.param(with_wild_value(1500), "rank", id="one wild value"),
        pytest.param(with_wild_value(40_000), "rank", id="one wild value among many"),
        pytest.param(ITEMS, "rank", id="items"),
        pytest.param(np.maximum(NORMAL, 0), "rank", id="half zeros"),
        pytest.param(
            frame(ITEMS, sex=np.where(NORMAL[:, 0] > RNG.normal(size=1500), "f", "m")),
            "rank",
            id="items, sex",
        ),
        pytest.param(
            frame(np.exp(NORMAL[:, :5]), f=ITEMS[:, 5]), "normal-scores", id="skewed, item"
        ),
        pytest.param(LABELS, "g2", id="categories"),
        pytest.param(frame(NORMAL[:, :5], f=LABELS[:, 5]), "mixed", id="mixed"),
        pytest.param(
            frame(np.exp(NORMAL[:, :5]), f=LABELS[:, 5]), "normal-scores", id="skewed mixed"
        ),
        pytest.param(frame(ITEMS[:, :5], f=LABELS[:, 5]), "normal-scores", id="items, categories"),
        pytest.param(frame(NORMAL, g=np.exp(NORMAL[:, 0])), "fisher-z", id="a column and its log"),
    ],
)
def test_the_choice_suits_the_columns_and_runs(data, test):
    dataset = load_dataset(frame(data) if isinstance(data, np.ndarray) else data)
    choice = choose_test(dataset)
    assert choice.test == test
    assert choice.notes[0].startswith(f"Chose the test {test}, since ")
    assert "--test" in choice.notes[0]
    assert make_test(test, dataset).p_values([(0, 1, (2,))])[0] < 0.5


@pytest.mark.parametrize(
    ("values", "test"), [(NORMAL, "fisher-z"), (np.exp(NORMAL), "rank"), (ITEMS, "rank")]
)
def test_gaps_do_not_change_the_choice(values, test):
    gappy = np.where(np.random.default_rng(2).random(values.shape) < 0.2, np.nan, values)
    result = discover(gappy, missing="testwise")
    assert result.settings["test"] == test
    assert result.strength("X1", "X2") > 0.3


def test_the_result_is_that_of_the_named_test():
    chosen, named = discover(ITEMS), discover(ITEMS, test="rank")
    assert (chosen.edges, chosen.settings) == (named.edges, named.settings)
    assert not any("Chose" in note for note in named.notes)


def test_a_matrix_gets_fishers_z():
    assert discover(np.cov(NORMAL.T), n=1500).settings["test"] == "fisher-z"


def test_whole_numbers_that_may_be_codes_get_a_note():
    assert len(choose_test(load_dataset(NORMAL)).notes) == 1
    assert "taken as ordered" in choose_test(load_dataset(ITEMS)).notes[1]
    shuffled = np.array([3, 0, 4, 1, 2])[ITEMS[:, 5]]
    note = choose_test(load_dataset(frame(NORMAL[:, :5], region=shuffled))).notes[1]
    assert "'region' relate to other columns in no steady order" in note
    assert "--categorical" in note


def test_the_rank_test_is_the_same_with_and_without_its_table(monkeypatch):
    queries = [(0, 2, (1,)), (5, 1, (0, 3, 4)), (2, 4, (3,))]
    tabulated = make_test("rank", load_dataset(ITEMS)).p_values(queries)
    monkeypatch.setattr(rank, "_MOST_TABULATED_PAIRS", 0)
    assert make_test("rank", load_dataset(ITEMS)).p_values(queries) == pytest.approx(tabulated)
    assert min(tabulated) > 0.001


def test_answers_in_words_are_not_called_whole_numbers():
    points = np.digitize(np.random.default_rng(0).normal(size=(500, 3)).cumsum(1), [-1, 0, 1])
    words = np.array(["Never", "Rarely", "Often", "Always"])[points]
    numbered, worded = (
        " ".join(discover(dict(zip("abc", cells.T.tolist(), strict=True))).notes)
        for cells in (points, words)
    )
    assert "whole numbers" in numbered
    assert "whole numbers" not in worded
