import networkx as nx
import numpy as np
import pytest

import cci_asp
from cci_asp import CciWarning, Mark


def marks_of(graph):
    """Read a causal-learn graph through its own interface."""
    marks = {}
    for edge in graph.get_graph_edges():
        a, b = edge.get_node1().get_name(), edge.get_node2().get_name()
        marks[a, b], marks[b, a] = Mark[edge.get_endpoint2().name], Mark[edge.get_endpoint1().name]
    return marks


def test_causal_learn_gets_every_kind_of_edge(every_edge):
    pytest.importorskip("causallearn")
    graph = every_edge.to_causallearn()
    assert graph.get_node_names() == list(every_edge.nodes)
    assert marks_of(graph) == every_edge.marks()


def test_the_conversion_equals_causal_learns_own_fci_graph():
    fci = pytest.importorskip("causallearn.search.ConstraintBased.FCI").fci
    a, b, c, d = np.random.default_rng(0).normal(size=(4, 2000))
    data = np.column_stack([a, b, a + b + c, a + b + c + d])
    theirs, _ = fci(data, alpha=0.01, show_progress=False)
    ours = cci_asp.discover(data, pack="fci", names=theirs.get_node_names())
    assert [edge.symbol for edge in ours.edges] == ["o->", "o->", "-->"]
    assert ours.to_causallearn().graph.tolist() == theirs.graph.tolist()


def test_causal_learn_reads_the_tetrad_text(every_edge, tmp_path):
    reader = pytest.importorskip("causallearn.utils.TXT2GeneralGraph")
    every_edge.save(tmp_path / "graph.tetrad.txt")
    graph = reader.txt2generalgraph(str(tmp_path / "graph.tetrad.txt"))
    assert graph.get_node_names() == list(every_edge.nodes)
    assert marks_of(graph) == every_edge.marks()


def test_names_that_tetrad_cannot_hold_change_with_a_warning_and_stay_distinct(bare):
    with pytest.warns(CciWarning, match="'a b' and 'a;b' got underscores"):
        text = bare(["a b", "a_b", "a;b"]).render("tetrad")
    assert text.splitlines()[1] == "a_b_;a_b;a_b__"


def test_networkx_keeps_the_marks_through_graphml(troubled):
    graph = nx.parse_graphml("\n".join(nx.generate_graphml(troubled.to_networkx())))
    assert tuple(graph) == troubled.nodes
    assert graph.number_of_edges() == len(troubled.edges)
    for edge in troubled.edges:
        share = troubled.bootstrap.edge_share(edge.a, edge.b)
        figures = {
            "share": share,
            "strength": troubled.strength(edge.a, edge.b),
            "confidence_a": troubled.confidence(edge.b, edge.a),
            "confidence_b": troubled.confidence(edge.a, edge.b),
        }
        known = {key: value for key, value in figures.items() if value is not None}
        assert graph.edges[edge.b, edge.a] == vars(edge) | known
