from dataclasses import replace

import numpy as np
import pytest

import cci_asp
from cci_asp import InputError, Mark

NAMES = list("ABCD")


@pytest.fixture(scope="module")
def data():
    """A collider, and a link to D so weak that resamples differ about it."""
    a, b, c, d = np.random.default_rng(1).normal(size=(4, 300))
    return np.column_stack([a, b, a + b + c, 0.1 * (a + b + c) + d])


@pytest.fixture(scope="module")
def result(data):
    return cci_asp.discover(data, names=NAMES, bootstrap=12)


def test_strong_edges_always_recur_and_marks_add_up_to_their_edge(result):
    seen = result.bootstrap
    assert (seen.resamples, seen.incomplete, seen.edge_share("C", "A")) == (12, 0, 1)
    assert seen.mark_share("A", "C", "arrow") > 0.7 > seen.mark_share("C", "A", "arrow")
    assert any(0 < seen.edge_share(*pair) < 1 for pair in seen.pairs)
    for pair in seen.pairs:
        total = sum(seen.mark_share(*pair, mark) for mark in Mark)
        assert total == pytest.approx(seen.edge_share(*pair))
    with pytest.raises(InputError, match="unknown variable 'Z'"):
        seen.edge_share("A", "Z")


def test_the_main_graph_is_unchanged(data, result):
    assert replace(result, bootstrap=None) == cci_asp.discover(data, names=NAMES)


def test_only_the_seed_changes_the_counts(data, result):
    assert cci_asp.discover(data, names=NAMES, bootstrap=12, jobs=2) == result
    assert cci_asp.discover(data, names=NAMES, bootstrap=12, seed=1).bootstrap != result.bootstrap
    mirrored = cci_asp.discover(data[:, ::-1], names=NAMES[::-1], bootstrap=12).bootstrap
    assert {e.reversed(): n for e, n in mirrored.counts.items()} == result.bootstrap.counts


def test_progress_counts_resamples_and_batches_change_nothing(data, result, monkeypatch):
    monkeypatch.setattr("cci_asp.running.resampling._MOST_PIECES", 3)
    calls = []
    again = cci_asp.discover(data, names=NAMES, bootstrap=12, progress=lambda *c: calls.append(c))
    assert [call[1:] for call in calls if call[0] == "bootstrap"] == [
        (n, 12) for n in (0, 4, 8, 12)
    ]
    assert again == result


@pytest.mark.parametrize("test", ["fisher-z", "rank", "g2", "mixed"])
def test_a_column_that_resamples_make_constant_is_no_error(data, test):
    table = np.digitize(data, [-0.7, 0.7]).astype(float)
    table[:, 3] = np.arange(len(table)) == 0
    assert cci_asp.discover(table, test=test, names=NAMES, bootstrap=4).bootstrap.resamples == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bootstrap": -1}, "number of resamples"),
        ({"bootstrap": True}, "number of resamples"),
        ({"bootstrap": 2.5}, "number of resamples"),
        ({"jobs": 0}, "jobs must be"),
        ({"test": lambda *_: pytest.fail("the run began")}, "holds its own data"),
    ],
)
def test_what_cannot_be_resampled_is_refused_at_once(data, options, message):
    with pytest.raises(InputError, match=message):
        cci_asp.discover(data, names=NAMES, **{"bootstrap": 5} | options)


def test_a_covariance_matrix_is_refused(data):
    with pytest.raises(InputError, match="resamples rows"):
        cci_asp.discover(np.cov(data.T), names=NAMES, n=300, bootstrap=5)
