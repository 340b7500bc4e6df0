"""Rows that are correlated in file order."""

import numpy as np
import pytest
from scipy.signal import lfilter

from cci_asp import InputError, discover, read_graph
from cci_asp.data.dataset import Table
from cci_asp.independence.serial import Serial
from cci_asp.simulation import compare
from tests.cases import DATA, needs_shared


def series(rows=4000, columns=8, memory=0.8, seed=0):
    noise = np.random.default_rng(seed).normal(size=(rows, columns))
    return lfilter([1], [1, -memory], noise, axis=0)


def found(values):
    return Serial.of(Table(tuple(map(str, range(values.shape[1]))), values))


@pytest.mark.parametrize(
    "record", [np.asarray, np.exp, np.sign, lambda x: np.where(x > 2, np.nan, x)]
)
@pytest.mark.parametrize("memory", [0.3, 0.8, -0.5])
def test_serial_rows_are_noticed_however_they_are_recorded(record, memory):
    serial = found(record(series(memory=memory)))
    assert len(serial.columns) == 8
    assert 0.5 < serial.correlation / memory < 1.2


@pytest.mark.parametrize("record", [np.asarray, lambda x: x**5, lambda x: (x > 1.6) * 1.0])
@pytest.mark.parametrize("rows", [20, 300])
def test_independent_rows_are_hardly_ever_called_serial(record, rows):
    tables = (record(series(rows, memory=0, seed=seed)) for seed in range(200))
    assert sum(bool(found(table).columns) for table in tables) <= 1


@pytest.mark.parametrize("key", [np.asarray, np.negative, np.round, lambda x: np.round(x) * 2 % 11])
def test_sorting_by_a_column_is_not_serial_and_hides_nothing(key):
    values = series(memory=0).cumsum(axis=1)
    values[:, 0] = key(values[:, 0])
    assert not found(values[np.argsort(values[:, 0], kind="stable")]).columns
    assert len(found(np.column_stack([np.arange(4000), series()])).columns) == 8


def test_blocks_remove_the_false_edges_and_keep_the_true_ones():
    values = series(columns=12)
    values[:, 2] += values[:, 0] + values[:, 1]
    plain, handled = (discover(values, 0.001, serial=serial) for serial in (False, True))
    assert len(plain.edges) > 4
    assert any("serial" in note and "--serial" in note for note in plain.notes)
    assert list(map(str, handled.edges)) == ["X1 o-> X3", "X2 o-> X3"]
    block = handled.settings["block"]
    assert any(f"means of {block} successive rows" in note for note in handled.notes)
    assert 8 <= block <= 12


def test_the_bootstrap_draws_blocks():
    plain, handled = (discover(series(), 0.001, serial=each, bootstrap=5) for each in (False, True))
    assert 2 * sum(handled.bootstrap.counts.values()) < sum(plain.bootstrap.counts.values())


def test_categories_are_thinned_since_they_have_no_mean():
    labels = np.array(["x", "y", "z"])[np.digitize(series(columns=3), [-1, 1])]
    result = discover(dict(zip("abc", labels.T, strict=True)), serial=True)
    assert result.settings["test"] == "g2"
    assert any("one row in" in note for note in result.notes)


@pytest.mark.parametrize(
    ("values", "note"),
    [
        (series(memory=0), "changes nothing"),
        (series(80), "too few for --serial"),
        (series(400, memory=0.95), "would be safer"),
    ],
)
def test_what_blocks_cannot_do_is_said(values, note):
    assert any(note in each for each in discover(values, serial=True).notes)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.eye(3), {"n": 100}, "a covariance matrix has none"),
        (series(), {"test": lambda x, y, given: 0.5}, "holds its own"),
    ],
)
def test_serial_needs_rows_to_join(data, options, message):
    with pytest.raises(InputError, match=message):
        discover(data, serial=True, **options)


@needs_shared
def test_a_public_feedback_network_comes_out_right():
    folder = DATA / "feedbacks"
    result = discover(folder / "Network8_amp_amp.1.txt.gz", 0.001, pack="cci-plus", serial=True)
    scores = compare(result, read_graph(folder / "Network8_amp_amp.graph.txt"))
    assert scores.true_marks >= 6
    assert scores.false_share <= 0.15
