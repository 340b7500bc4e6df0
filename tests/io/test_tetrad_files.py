"""Files as Tetrad 7.6.3 writes them. `make tetrad` sends such files through Tetrad itself."""

import pytest

import cci_asp
from cci_asp import CciWarning, InputError, Knowledge
from cci_asp.data.tables import load_dataset
from cci_asp.io.knowledge_file import load_knowledge
from tests.cases import ROOT

FAULTS = ROOT / "tests" / "faults" / "input"
NAMES = ["pd", "#kids", "//x", "f(x)", "[S]", "a[1]", 'a"b', "'q'", "-->", "1.", "nodes:", "NA"]


@pytest.mark.parametrize("file", ["tetrad_pd.txt", "tetrad_hash.txt"])
def test_the_graphs_that_were_refused_are_read(file):
    result = cci_asp.oracle(FAULTS / file)
    assert (len(result.nodes), len(result.edges)) == (3, 2)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_read_as_it_stands_in_every_kind_of_file(write, name):
    edges = f"1. {name} --> y dd nl\n2. L --> {name}\n\nGraph Attributes:\nBIC: 1.0\n"
    graph = cci_asp.read_graph(write(f"Graph Nodes:\n{name};y;(L)\n\nGraph Edges:\n{edges}"))
    assert (graph.observed, graph.latent) == ((name, "y"), ("L",))
    assert set(graph.edges) == {(name, "y"), ("L", name)}
    assert load_dataset(write(f"100\n{name}\ty\n1.0\n0.5\t2.0\n")).names == (name, "y")
    text = f"/knowledge\naddtemporal\n\n0  {name}\n1  y\n\nrequiredirect\n{name} y"
    assert load_knowledge(write(text), [name, "y"])[0] == Knowledge(
        [[name], ["y"]], (), [(name, "y")]
    )


def test_a_fault_in_tetrads_own_layout_is_located(write):
    with pytest.raises(InputError, match=r"line 6: a <-> pd is not a directed edge"):
        cci_asp.read_graph(write("Graph Nodes:\na;pd\n\nGraph Edges:\n1. a --> pd\n2. a <-> pd\n"))


def test_a_name_that_tetrad_would_take_for_latent_is_renamed():
    with pytest.warns(CciWarning, match=r"'\(Intercept\)' got underscores"):
        assert "_Intercept_;b;c" in cci_asp.oracle(FAULTS / "paren.txt").render("tetrad")


def test_knowledge_below_the_data_is_used_unless_other_knowledge_is_given(write):
    path = FAULTS / "cov_with_knowledge.txt"
    result = cci_asp.discover(path)
    assert result.settings["knowledge"]["tiers"] == [["X1", "X3"], ["X2", "X4"]]
    assert result.derivation("X1", "X2").rule == "knowledge_tier"
    replaced = cci_asp.discover(path, knowledge=Knowledge())
    assert replaced.edges == cci_asp.discover(FAULTS / "cov.txt").edges
    assert any("takes the place of" in note for note in replaced.notes)
    with pytest.raises(InputError, match="line 304: 'e' matches no column"):
        cci_asp.discover(
            write((FAULTS / "collider.csv").read_text() + "/knowledge\naddtemporal\n1 e")
        )
