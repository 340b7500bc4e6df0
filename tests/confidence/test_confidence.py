"""Confidence and strength, as users meet them."""

import csv
import json
from functools import cache

import numpy as np
import pytest

from cci_asp import InputError, Knowledge, Mark, discover, load, oracle
from cci_asp.confidence.premises import Basis, Grounds, Leaf, Step
from cci_asp.graphs import true_mark
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.simulation import simulate


@cache
def sampled(seed):
    data, names, graph = simulate(14, 2000, selection=0, seed=(9, seed))
    return data, names, graph, discover(data, names=names)


def collider(strength=1.0, rows=2000):
    """A -> C <- B and C -> D, where B's effect is negative."""
    a, b, c, d = np.linalg.qr(np.random.default_rng(0).normal(size=(rows, 4)))[0].T
    c = c + strength * (a - b)
    return {"A": a, "B": b, "C": c, "D": d + c}


def test_every_mark_has_a_confidence_and_no_circle_has():
    result = sampled(0)[3]
    assert set(result.marks().values()) == set(Mark)
    for end, mark in result.marks().items():
        chance = result.confidence(*end)
        assert chance is None if mark is Mark.CIRCLE else 0 < chance < 1
    assert discover(collider()).confidence("A", "B") is None
    with pytest.raises(InputError, match="unknown variable 'Z'"):
        result.confidence("X1", "Z")


def test_confidence_is_calibrated_and_tells_true_marks_from_false():
    judged = [
        (result.confidence(*end), result.mark(*end) is true_mark(graph, *end))
        for *_, graph, result in map(sampled, range(24))
        for end in result.confidences
    ]
    chances, true = np.transpose(judged)
    assert abs(chances.mean() - true.mean()) < 0.08
    assert true[chances >= 0.9].mean() > 0.85 > 0.7 > true[chances < 0.7].mean()


@pytest.mark.parametrize("pack", ["cci", "cci-plus", "fci"])
@pytest.mark.parametrize("seed", range(2))
def test_order_and_names_of_columns_do_not_matter(seed, pack):
    data = sampled(seed)[0]
    order = np.random.default_rng(seed).permutation(data.shape[1])
    first, second = discover(data, pack=pack), discover(data[:, order], pack=pack)
    old = {name: first.nodes[place] for name, place in zip(second.nodes, order, strict=True)}
    for a, b in second.marks():
        assert second.confidence(a, b) == first.confidence(old[a], old[b])
        assert second.strength(a, b) == first.strength(old[a], old[b])


def test_weaker_evidence_gives_less_confidence():
    strong, weak = (discover(collider(each)) for each in (1, 0.3))
    assert strong.edges == weak.edges
    assert strong.confidence("A", "C") > max(0.9, weak.confidence("A", "C"))


def test_explain_names_the_weakest_premise():
    result = discover(collider(0.28))
    chance = result.confidence("A", "C")
    premise = "the weakest premise: A and B are dependent given {C} (p = "
    assert f"Confidence {chance:.2f}; {premise}" in result.explain("A", "C")
    assert "the weakest premise: the arrowhead at C on the edge from" in result.explain("C", "D")


def test_turning_confidence_off_skips_the_work_and_keeps_the_marks():
    data, names, _, result = sampled(0)
    plain = discover(data, names=names, confidence=False)
    assert (plain.edges, plain.strengths) == (result.edges, result.strengths)
    assert {plain.confidence(*end) for end in plain.marks()} == {None}
    assert "confidence" not in {phase.name for phase in plain.phases}


def test_an_oracle_has_no_confidence():
    assert not oracle(sampled(0)[2]).confidences


def test_a_matrix_and_a_function_get_a_confidence_too():
    table = collider()
    values = np.column_stack(list(table.values()))
    fisher, expected = FisherZ(np.corrcoef(values.T), 2000), discover(table)
    matrix = discover(np.cov(values.T), n=2000, names=list(table))
    function = discover(table, test=lambda *query: fisher.p_values([query])[0])
    assert matrix.confidence("A", "C") == expected.confidence("A", "C")
    assert function.confidence("A", "C") == expected.confidence("A", "C")
    assert function.strength("A", "C") is None


def test_a_mark_that_knowledge_gives_is_as_sure_as_any():
    result = discover(collider(0.1), knowledge=Knowledge(tiers=[["A"], ["C"]]))
    assert (result.confidence("A", "C"), result.confidences["A", "C"].weakest) == (0.99, None)


def test_strength_is_the_weakest_partial_correlation_with_its_sign():
    result = discover(collider())
    # Given D, C keeps a variance of 3/4, A one of 3/4, and they a covariance of 1/4.
    assert result.strength("A", "C") == result.strength("C", "A") == pytest.approx(1 / 3, abs=0.01)
    assert result.strength("B", "C") == pytest.approx(-1 / 3, abs=0.01)
    assert result.strength("A", "B") is None
    lines = [line for line in result.render("dot").splitlines() if " -> " in line]
    widths = [float(line.split('penwidth="')[1].split('"')[0]) for line in lines]
    assert widths[0] == pytest.approx(widths[1], abs=0.05) != widths[2] > widths[0]
    assert ["color=" in line for line in lines] == [False, True, False]


def test_only_edges_of_ordered_variables_have_a_strength():
    table = collider()
    table["D"] = np.array(["u", "v", "w"])[np.digitize(table["D"], [-0.02, 0.02])]
    result = discover(table, test="mixed")
    assert result.edge("C", "D")
    assert (result.strength("C", "D"), result.strength("B", "C") < -0.2) == (None, True)


def test_weak_marks_are_withheld_everywhere_and_can_still_be_explained(tmp_path):
    data, names, _, full = sampled(0)
    least = float(np.median([each.chance for each in full.confidences.values()]).round(2))
    discover(data, names=names, min_confidence=least).save(tmp_path / "result.json")
    result = load(tmp_path / "result.json")
    weak = {end for end, each in full.confidences.items() if each.chance < least}
    assert weak
    assert result.marks() == full.marks() | dict.fromkeys(weak, Mark.CIRCLE)
    assert f"Withheld {len(weak)} of {len(full.confidences)} marks" in str(result)
    for end in weak:
        assert (result.confidence(*end), result.derivation(*end)) == (None, None)
        assert result.withheld(*end) is full.mark(*end)
        assert (
            f"by {full.derivation(*end).rule} in round" in result.explain(*end).split("Withheld")[1]
        )
    for row in csv.DictReader(result.render("edges").splitlines()):
        for side in "ab":
            blank = row[f"rule_{side}"] == "", row[f"confidence_{side}"] == ""
            assert blank == (row[f"mark_{side}"] == "circle",) * 2
    assert [json.loads(each.render("json"))["format"] for each in (full, result)] == [1, 2]


def test_ancestry_does_not_use_withheld_marks():
    assert discover(collider()).is_ancestor("C", "D").answer == "yes"
    assert discover(collider(), min_confidence=1).is_ancestor("C", "D").answer == "unknown"


def test_every_format_for_people_shows_the_confidence():
    result = sampled(0)[3]
    for format in ("text", "dot", "html"):
        text = result.render(format)
        assert all(f"{each.chance:.2f}" in text for each in result.confidences.values())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"min_confidence": bad}, "from 0 to 1")
            for bad in (90, -0.1, float("nan"), "0.9", True)
        ),
        ({"min_confidence": 0.9, "confidence": False}, "turned off"),
    ],
)
def test_a_bad_threshold_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        discover(collider(), **options)


def test_the_command_takes_the_options(run):
    run("simulate", "-o", "d.csv", "--vertices", 8, "--selection", 0, "--seed", 5)
    assert "Withheld" in run("discover", "d.csv", "--min-confidence", 1)[1]
    assert "onfidence" not in run("discover", "d.csv", "--no-confidence")[1]
    assert "--serial changes nothing" in run("discover", "d.csv", "--serial")[1]


def test_the_best_derivation_counts_and_none_may_rest_on_itself():
    def step(goal, worth, *needs):
        return Step(goal, (Leaf(Basis.EDGE, worth, 0),), frozenset(needs))

    steps = [step(0, 9, 1, 2), step(0, 3), step(1, 5), step(2, 4), step(2, 8, 3), step(3, 8, 2)]
    grounds = Grounds({(0, 1): 0, (1, 0): 3}, steps, {})
    assert grounds.strongest(lambda leaf: leaf.x) == {(0, 1): 4, (1, 0): 4}
