import pytest

import cci_asp
from cci_asp.graphs import CausalGraph
from cci_asp.language.catalogue import copy_pack
from tests.rules.pack_checks import fire, oracle_results, random_graphs, wrong_ends

TWO_CYCLE = CausalGraph.from_edges([("A", "B"), ("B", "C"), ("C", "B"), ("D", "C")])
PAPER_TRACE = CausalGraph.from_edges(
    [("L1", "O1"), ("L1", "O2"), ("O3", "O2"), ("O4", "O3"), ("O2", "O4"), ("O5", "O4")],
    latent=["L1"],
)
TWINS = "A-->B C-->B A-->D C-->D Bo-oD"
REMOTE = "A-->B A-->C B-->X Xo-oY"
SPUR = "A-->B C-->B Bo-oD"

# Rule, pattern, sets and tests, new marks. Near misses follow the case that they spoil.
CASES = [
    ("step_b", "Ao-oB Bo-oC", {}, "A>B B-A C>B B-C"),
    ("step_b", "Ao-oB Bo-oC", {"sepsets": "AC|B"}, ""),
    ("step_c", REMOTE, {"sepsets": "AX|B", "independent": "AY|B"}, "Y>X X-Y"),
    ("step_c", REMOTE, {"sepsets": "AX|B AY|C", "independent": "AY|B"}, "Y>X X-Y"),
    ("step_c", REMOTE, {"sepsets": "AX|B AY|X", "independent": "AY|B"}, ""),
    ("step_c", REMOTE, {"sepsets": "AX|B AY|C", "independent": "AY|B AX|C"}, ""),
    ("step_c", REMOTE, {"sepsets": "AX|B", "independent": "AY|B", "doubtful": "ABCXY"}, ""),
    ("step_e", TWINS, {"supseps": "ABC|BD"}, "B-D"),
    ("step_e", TWINS, {"supseps": "ABC|B"}, "B>D D-B"),
    ("step_e", TWINS, {}, ""),
    ("step_e", f"{SPUR} A-->D", {"supseps": "ABC|BD"}, ""),
    ("step_f", SPUR, {"supseps": "ABC|B"}, "B>D D-B"),
    ("step_f", f"{SPUR} A-->D", {"supseps": "ABC|B"}, "B>D D-B"),
    ("step_f", SPUR, {"supseps": "ABC|B", "independent": "AC|BD"}, ""),
    ("step_f", SPUR, {"supseps": "ABC|B", "doubtful": "ABCD"}, ""),
    ("step_f", TWINS, {"supseps": "ABC|B"}, ""),
]


@pytest.mark.parametrize(("rule", "pattern", "known", "marks"), CASES)
def test_each_step_fires_on_its_pattern_and_not_on_a_near_miss(rule, pattern, known, marks):
    assert fire("ccd", rule, pattern, **known) == set(marks.split())


def underlines(result):
    return {(line.a + line.middle + line.b, line.style) for line in result.underlines}


def test_a_two_cycle_is_found_and_its_triples_are_dotted():
    result = cci_asp.oracle(TWO_CYCLE, pack="ccd")
    edges = {str(edge.forward()) for edge in result.edges}
    assert edges == {"A --> B", "A --> C", "D --> B", "D --> C", "B --- C"}
    assert underlines(result) == {("ABD", "dotted"), ("ACD", "dotted")}


def test_a_non_collider_is_underlined_and_a_plain_collider_is_not():
    graph = CausalGraph.from_edges([("A", "B"), ("B", "C"), ("D", "C")])
    assert underlines(cci_asp.oracle(graph, pack="ccd")) == {("ABC", "solid")}


def test_underlines_survive_saving(tmp_path):
    result = cci_asp.oracle(TWO_CYCLE, pack="ccd")
    result.save(tmp_path / "result.json")
    assert cci_asp.load(tmp_path / "result.json").underlines == result.underlines


def test_it_makes_the_papers_error_on_the_trace():
    result = cci_asp.oracle(PAPER_TRACE, pack="ccd")
    assert str(result.edge("O1", "O2")) == "O1 --> O2"
    assert wrong_ends(result, PAPER_TRACE) == {("O2", "O1"), ("O3", "O1")}


def test_the_papers_figure_of_the_trace_is_its_output_without_step_c():
    result = cci_asp.oracle(PAPER_TRACE, pack="ccd", without=["step_c"])
    oriented = {str(edge.forward()) for edge in result.edges if edge.symbol != "o-o"}
    assert oriented == {"O1 --> O2", "O5 --> O2"}


def test_it_is_sound_and_the_orientation_rules_only_add_true_marks():
    graphs = random_graphs(120, 7, cycles=True)
    plain, more = oracle_results("ccd", graphs), oracle_results("ccd-plus-or", graphs)
    assert not any(map(wrong_ends, plain + more, graphs + graphs))
    oriented = [
        [{end for end, mark in result.marks().items() if mark != "circle"} for result in both]
        for both in zip(plain, more, strict=True)
    ]
    assert all(few <= many for few, many in oriented)
    assert any(few < many for few, many in oriented)


def test_a_solid_underline_marks_an_ancestor_of_an_end():
    graphs = random_graphs(40, 7, cycles=True)
    for graph, result in zip(graphs, oracle_results("ccd", graphs), strict=True):
        for line in result.underlines:
            above = any(graph.is_ancestor(line.middle, end) for end in (line.a, line.b))
            assert above == (line.style == "solid")


@pytest.mark.parametrize("pack", ["fci", "rfci", "pc", "ccd", "ccd-plus-or"])
def test_a_copied_pack_gives_the_same_marks(pack, tmp_path):
    copy_pack(pack, tmp_path / "mine")
    copied = cci_asp.oracle(PAPER_TRACE, pack=tmp_path / "mine")
    assert copied.edges == cci_asp.oracle(PAPER_TRACE, pack=pack).edges
