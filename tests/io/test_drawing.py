import random
import struct
import sys
from xml.etree import ElementTree

import pytest

import cci_asp
from cci_asp import CausalGraph, Edge, InputError, LimitError, Mark
from cci_asp.graphs import PartialGraph
from cci_asp.io import drawing

pytest.importorskip("pygraphviz")


def groups(svg, kind):
    root = ElementTree.fromstring(svg)
    return {g.get("id"): g for g in root.iterfind(".//{*}g") if g.get("class") == kind}


def words(group):
    return " ".join(text.text for text in group.iterfind(".//{*}text"))


def centre(shape):
    if shape.tag.endswith("ellipse"):
        return complex(float(shape.get("cx")), float(shape.get("cy")))
    return complex(*map(float, shape.get("points").split()[1].split(",")))


def test_each_mark_is_drawn_at_its_own_end(bare):
    for mark_a in Mark:
        for mark_b in Mark:
            svg = bare("AB", [Edge("A", "B", mark_a, mark_b)]).render("svg")
            labels = {words(g): g.find("{*}text") for g in groups(svg, "node").values()}
            at = {n: complex(float(t.get("x")), float(t.get("y")) - 4) for n, t in labels.items()}
            drawn = dict.fromkeys("AB", Mark.TAIL)
            for tag, mark in (("ellipse", Mark.CIRCLE), ("polygon", Mark.ARROW)):
                for shape in groups(svg, "edge")["e0"].iterfind(f"{{*}}{tag}"):
                    drawn[min((abs(at[n] - centre(shape)), n) for n in at)[1]] = mark
            assert drawn == {"A": mark_a, "B": mark_b}


def test_names_stay_text(odd_names):
    nodes = groups(odd_names.render("svg"), "node")
    for place, name in enumerate(odd_names.nodes):
        assert words(nodes[f"n{place}"]) == name
        assert nodes[f"n{place}"].find("{*}title").text == name


def test_control_characters_and_endless_names_leave_valid_svg(bare):
    names = ["a\x00b\n\x1b", "\ud800\uffff", "x" * 50_000, "--> <!--", ""]
    nodes = groups(bare(names).render("svg"), "node")
    assert words(nodes["n0"]) == r"a\x00b\n\x1b"
    assert words(nodes["n2"]).endswith("…")
    assert words(nodes["n3"]) == names[3]


def test_unconfirmed_edges_conflicts_and_shares_are_marked(troubled):
    edges = groups(troubled.render("svg"), "edge")
    disputed = {frozenset((conflict.a, conflict.b)) for conflict in troubled.conflicts}
    assert {edge.confirmed for edge in troubled.edges} == {True, False}
    for place, edge in enumerate(troubled.edges):
        drawn = edges[f"e{place}"]
        assert ("stroke-dasharray" in drawn.find("{*}path").attrib) != edge.confirmed
        assert ("!" in words(drawn)) == ({edge.a, edge.b} in disputed)
        assert f"{troubled.bootstrap.edge_share(edge.a, edge.b):.0%}" in words(drawn)


def test_a_large_dense_graph_is_drawn_whole(bare):
    names = [f"X{number}" for number in range(120)]
    pairs = {tuple(sorted(random.Random(seed).sample(names, 2))) for seed in range(700)}
    result = bare(names, [Edge(a, b, Mark.CIRCLE, Mark.ARROW) for a, b in sorted(pairs)])
    assert len(groups(result.render("svg"), "edge")) == len(pairs)


def test_a_graph_beyond_the_limit_is_refused_with_a_way_out(bare):
    result = bare(map(str, range(drawing.MOST_NODES + 1)))
    with pytest.raises(LimitError, match=r"at most .* save it as \.dot"):
        result.render("svg")
    assert result._repr_svg_() is None


def test_png_is_a_picture_and_drawing_is_silent(odd_names, tmp_path, capfd):
    odd_names.save(tmp_path / "graph.png")
    data = (tmp_path / "graph.png").read_bytes()
    assert data.startswith(b"\x89PNG")
    assert min(struct.unpack(">II", data[16:24])) > 300
    assert capfd.readouterr() == ("", "")


def test_a_notebook_shows_the_picture(odd_names):
    assert len(groups(odd_names._repr_svg_(), "edge")) == len(odd_names.edges)


def test_a_notebook_shows_names_as_text(bare):
    shown = bare(["<script>", "b"])._repr_html_()
    assert "<script" not in shown
    assert "&lt;script&gt;" in shown.partition("<pre")[2]


def test_without_the_extra_dot_works_and_svg_names_the_extra(odd_names, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert odd_names.render("dot").count(" -> ") == len(odd_names.edges)
    assert odd_names._repr_svg_() is None
    with pytest.raises(InputError, match='"draw" extra'):
        odd_names.render("svg")


GRAPH = CausalGraph.from_edges(
    [("L", "A"), ("L", "B"), ("B", "C"), ("C", "S")], latent=["L"], selection=["S"]
)


def test_a_counterexample_shows_the_wrong_mark_and_the_path_that_refutes_it():
    output = PartialGraph(
        GRAPH.observed,
        (Edge("A", "B", Mark.CIRCLE, Mark.ARROW), Edge("B", "C", Mark.CIRCLE, Mark.CIRCLE)),
    )
    svg = drawing.draw_counterexample(GRAPH, output, ("A", "B"), "svg")
    edges = groups(svg, "edge")
    red = [key for key, g in edges.items() if drawing.WRONG in ElementTree.tostring(g).decode()]
    assert len(red) == 3  # B -> C -> S, and the output's edge.
    assert edges["oe0"].find("{*}polygon").get("fill") == drawing.WRONG
    assert edges["oe0"].find("{*}ellipse").get("stroke") == drawing.INK
    nodes = {words(g): g for key, g in groups(svg, "node").items() if not key.startswith("o")}
    assert "stroke-dasharray" in nodes["L"].find("{*}ellipse").attrib
    assert len(nodes["S"].findall("{*}polygon")) == 2
    assert "In truth B is an ancestor of S" in svg
    assert drawing.draw_counterexample(GRAPH, output, ("A", "B"), "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("end", "format", "message"), [(("A", "C"), "svg", "no edge"), (("A", "B"), "gif", "not as")]
)
def test_a_counterexample_needs_an_edge_and_a_picture_format(end, format, message):
    with pytest.raises(InputError, match=message):
        drawing.draw_counterexample(GRAPH, cci_asp.oracle(GRAPH), end, format)
