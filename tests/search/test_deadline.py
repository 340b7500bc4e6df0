"""A time limit cuts searches as a budget does. The clock here counts its own readings."""

from itertools import count
from random import Random

import numpy as np
import pytest

import cci_asp
from cci_asp.audit.random_graphs import random_graph
from cci_asp.graphs import Mark, d_separated
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.search import deadline
from cci_asp.simulation import simulate

pytestmark = pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")


@pytest.fixture(autouse=True)
def ticking(monkeypatch):
    monkeypatch.setattr(deadline, "time", type("Clock", (), {"monotonic": count().__next__}))


@pytest.mark.parametrize("pack", ["cci", "cci-plus"])
def test_whenever_the_time_runs_out_no_mark_is_false(pack):
    rng, cut, marks = Random(4), 0, 0
    for _ in range(25):
        graph = random_graph(rng, Assumptions(), 6, 7)
        names = graph.observed

        def test(x, y, given, graph=graph, names=names):
            return float(d_separated(graph, names[x], names[y], [names[z] for z in given]))

        data = np.random.default_rng(0).normal(size=(30, len(names)))
        limit = rng.uniform(0.5, 25)
        options = {"test": test, "pack": pack, "names": names, "confidence": False}
        result = cci_asp.discover(data, time_limit=limit, **options)
        whole = cci_asp.oracle(graph, pack=pack)
        cut += not result.complete
        assert result.complete or result.settings["time_limit"] == limit
        assert all(whole.edge(e.a, e.b) for e in result.edges if e.confirmed)
        assert all(result.edge(e.a, e.b) for e in whole.edges)
        for (other, at), mark in result.marks().items():
            ancestral = graph.directed_path(at, (other, *graph.selection)) is not None
            assert mark in (Mark.CIRCLE, Mark.TAIL if ancestral else Mark.ARROW)
            marks += mark is not Mark.CIRCLE and not result.complete
    assert cut > 10
    assert marks > 10


@pytest.mark.parametrize("test", ["fisher-z", "rank"])
def test_a_limit_that_is_not_reached_changes_nothing(test):
    data = simulate(12, 1000, seed=2).data
    limited, free = (cci_asp.discover(data, test=test, time_limit=t) for t in (1e9, None))
    assert (limited.edges, limited.settings) == (free.edges, free.settings)
    assert limited.evidence == free.evidence


def test_the_command_says_which_limit_to_raise_and_what_the_bootstrap_got(run, tmp_path):
    np.savetxt(tmp_path / "data.txt", simulate(12, 1000, seed=2).data)
    status, output, errors = run("discover", "data.txt", "--time-limit", 2, "--bootstrap", 5)
    assert status == 0
    assert "raise --time-limit" in errors
    assert "stopped after 0 of 5 resamples" in output
    assert run("discover", "data.txt", "--time-limit", 0)[0] == 2


def test_a_search_tells_the_most_tests_that_it_may_need():
    told = []
    cci_asp.discover(simulate(12, 1000, seed=2).data, progress=lambda *step: told.append(step))
    steps = [(done, total) for phase, done, total in told if phase == "skeleton" and total]
    assert steps[0][0] < steps[-1][0] <= steps[0][1]
