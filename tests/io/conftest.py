"""Results that the tests of several formats share."""

from dataclasses import replace

import numpy as np
import pytest

import cci_asp
from cci_asp import CausalGraph, Edge, Mark, Result
from cci_asp.record.evidence import Evidence


@pytest.fixture(scope="session")
def odd_names():
    """The paper's trace, over names that mean something to HTML, DOT, clingo or a spreadsheet."""
    one, two, three = '<b>&"x"', "</script><img src=x onerror=alert(1)>", "a\\N\\"
    four, five = "=1+1", "Ωμέγα; 日本 &amp;"
    edges = [("L", one), ("L", two), (three, two), (four, three), (two, four), (five, four)]
    return cci_asp.oracle(CausalGraph.from_edges(edges, latent=["L"]))


@pytest.fixture(scope="session")
def troubled(tmp_path_factory):
    """A result from data with a conflict, cut searches, knowledge and a bootstrap."""
    rule = tmp_path_factory.mktemp("rules") / "contrary.lp"
    rule.write_text("orient(contrary, X, Y, tail) :- mark(X, Y, arrow), tier(Y, 2).\n")
    weights = np.zeros((6, 6))
    for cause, effect in [(0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)]:
        weights[cause, effect] = 0.6
    data = np.random.default_rng(0).normal(size=(600, 6)) @ np.linalg.inv(np.eye(6) - weights)
    with pytest.warns(cci_asp.CciWarning, match="cut"):
        result = cci_asp.discover(
            data,
            alpha=0.05,
            names=list("ABCDEF"),
            rules=[rule],
            knowledge=cci_asp.Knowledge(tiers=[["A"], ["C"]]),
            max_depth=1,
            bootstrap=8,
        )
    assert result.conflicts
    assert result.resampled_only()
    return replace(result, notes=(*result.notes, "A note with <i>markup</i>."))


@pytest.fixture(scope="session")
def bare():
    """Return a function that makes a result of just nodes and edges."""

    def make(nodes, edges=()):
        evidence = Evidence({}, {}, (), {}, ())
        return Result(tuple(nodes), tuple(edges), {}, (), (), (), (), _evidence=evidence)

    return make


@pytest.fixture(scope="session")
def every_edge(bare):
    """All nine pairs of marks around a hub, and a cycle of directed edges."""
    marks = [(first, second) for first in Mark for second in Mark]
    edges = [Edge("hub", f"V{place}", *pair) for place, pair in enumerate(marks)]
    edges += [Edge(f"V{i}", f"V{(i + 1) % 3}", Mark.TAIL, Mark.ARROW) for i in range(3)]
    return bare(["hub", *(f"V{place}" for place in range(9)), "alone"], edges)
