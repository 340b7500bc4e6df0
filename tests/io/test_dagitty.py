import warnings

import pytest

import cci_asp
from cci_asp import CciWarning
from tests.cases import graph


def test_every_kind_of_edge_has_its_symbol_and_loops_are_warned_of(every_edge):
    with pytest.warns(CciWarning, match=r"cannot express feedback loops.*--- as selection"):
        first, *lines, last = every_edge.render("dagitty").splitlines()
    assert (first, last) == ("pag {", "}")
    spelled = str.maketrans({"o": "@"})
    for edge in (edge.forward() for edge in every_edge.edges):
        symbol = {"-->": "->", "---": "--"}.get(edge.symbol, edge.symbol.translate(spelled))
        assert f'"{edge.a}" {symbol} "{edge.b}"' in lines


def test_a_cpdag_is_a_pdag_and_loses_nothing(tmp_path):
    with warnings.catch_warnings(action="error"):
        cci_asp.oracle(graph("1>2 3>2 4>5"), pack="pc").save(tmp_path / "g.dagitty")
    lines = (tmp_path / "g.dagitty").read_text().splitlines()
    assert lines[0] == "pdag {"
    assert lines[-4:-1] == ['"X1" -> "X2"', '"X3" -> "X2"', '"X4" -- "X5"']


def test_names_stay_names(bare):
    with pytest.warns(CciWarning, match="'graph', which were changed"):
        text = bare(['a" -> "b', "end\\", "graph"]).render("dagitty")
    assert text.splitlines()[1:-1] == ['"a\\" -> \\"b"', '"end\\_"', '"graph_"']
