from dataclasses import replace

import pytest

import cci_asp
from cci_asp import CausalGraph, Edge, InputError, Mark, discover, oracle
from cci_asp.graphs import PartialGraph
from cci_asp.simulation import Tally, compare, corrected_oracle, score, simulate

TRUTH = CausalGraph.from_edges([("A", "C"), ("B", "C"), ("C", "D")])
MARKS = {"o": Mark.CIRCLE, "-": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW}


def drawn(*edges):
    fields = map(str.split, edges)
    return PartialGraph(
        tuple("ABCD"), tuple(Edge(a, b, MARKS[line[0]], MARKS[line[2]]) for a, line, b in fields)
    )


def test_a_pair_counts_once_however_it_differs():
    scores = score(drawn("A o-> C", "C <-- D", "A <-> B"), TRUTH, oracle(TRUTH))
    assert (scores.missing_edges, scores.extra_edges, scores.different_edges) == (1, 1, 1)
    assert scores.shd == 3
    assert scores.adjacencies == Tally(found=3, expected=3, shared=2)
    assert scores.tails == Tally(found=1, expected=1, shared=0)
    assert (scores.arrowheads.precision, scores.arrowheads.recall) == (1 / 4, 1 / 3)


def test_marks_are_judged_by_ancestry_even_on_extra_edges():
    scores = score(drawn("A --> D", "A --> B", "B --o C"), TRUTH, oracle(TRUTH))
    assert (scores.true_marks, scores.false_marks, scores.false_share) == (4, 1, 0.2)


def test_an_ancestor_of_selection_deserves_a_tail():
    selected = CausalGraph.from_edges([("A", "S"), ("B", "S")], vertices="ABCD", selection=["S"])
    scores = score(drawn("A --> B"), selected, oracle(selected))
    assert (scores.true_marks, scores.false_marks) == (1, 1)


def test_shares_of_nothing_are_undefined():
    scores = score(drawn(), TRUTH, oracle(TRUTH))
    assert scores.false_share is scores.tails.precision is None
    assert "n/a" in str(scores)


def test_correction_flips_false_marks_and_keeps_circles():
    assert corrected_oracle(drawn("A o-- C", "C <-- D"), TRUTH) == drawn("A o-> C", "C --> D")


def test_the_target_has_the_rules_of_the_result():
    weaker = oracle(TRUTH, without=["rule1"])
    assert weaker.marks() != oracle(TRUTH).marks()
    assert compare(weaker, TRUTH).shd == 0


def test_columns_left_out_count_as_latent():
    data, names, graph = simulate(8, 500, latent=0, selection=0)
    result = discover(data[:, 1:], names=names[1:])
    hidden = replace(graph, observed=names[1:], latent=names[:1])
    assert compare(result, graph) == compare(result, hidden)


def test_a_result_over_other_variables_is_refused():
    with pytest.raises(InputError, match="'D', which the graph does not observe"):
        compare(oracle(TRUTH), CausalGraph.from_edges([("A", "C"), ("B", "C")]))


def test_a_users_pack_is_its_own_target_whatever_its_folder_is_called(tmp_path):
    folder = tmp_path / "fci"
    folder.mkdir()
    (folder / "pack.toml").write_text('[[stages]]\nname = "nothing"\nrules = []\n')
    oracle(TRUTH, pack=folder).save(tmp_path / "result.json")
    result = cci_asp.load(tmp_path / "result.json")
    assert compare(result, TRUTH).shd == 0 < compare(result, TRUTH, pack="fci").shd

    moved = folder.rename(tmp_path / "moved")
    with pytest.raises(InputError, match="no longer in"):
        compare(result, TRUTH)
    assert compare(result, TRUTH, pack=moved).shd == 0
