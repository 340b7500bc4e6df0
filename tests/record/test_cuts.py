"""The advice on a cut search names what would help."""

import numpy as np
import pytest

import cci_asp


def dense(columns):
    rng = np.random.default_rng(0)
    return rng.normal(size=(20_000, 1)) + rng.normal(size=(20_000, columns))


def advice(data, **limits):
    with pytest.warns(cci_asp.CciWarning) as warned:
        cci_asp.discover(data, test="fisher-z", confidence=False, **limits)
    return str(warned[0].message).partition("; ")[2]


def test_a_budget_that_is_proposed_does_confirm_the_edges():
    option, budget, *_ = advice(dense(10), budget=1000).split()
    assert option == "--budget"
    assert cci_asp.discover(dense(10), test="fisher-z", budget=int(budget)).complete


def test_no_budget_is_proposed_for_a_graph_that_is_too_dense():
    assert "a larger budget would not help" in advice(dense(24), budget=1000)


def test_a_depth_is_named_alone_where_it_alone_cut():
    assert advice(dense(6), max_depth=1) == "raise --max-depth to go further"
