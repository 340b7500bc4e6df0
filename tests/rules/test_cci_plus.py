import numpy as np
import pytest
from hypothesis import given

import cci_asp
from cci_asp.language.program import load_program
from cci_asp.testing import causal_graphs
from tests.cases import graph, recorded_cases
from tests.rules.pack_checks import fire, oracle_results

DISCRIMINATING = "Xo->C Uo->C C-->V Uo->V"
SELECTED = "Xo->J Yo->J Uo->J Uo-oW"
AROUND = "Uo->V Wo->V Uo-oA Wo-oA Uo-oB Wo-oB Ao-oB"
FAR_SETS = "AV|UW BV|UW UW|AB"
COLLIDERS = "Uo->V C-->V Uo->C Uo-oX Xo->C"
THROUGH_I = "Io->J J--oK Io-oL Jo-oL Io-oM Mo-oK"
FULL = "Ao->J Ao->L J---L B---J B---L J--oK L--oK"
PENDANT = "Io->J M---J J--oK Io->M"
SPOILED = "Ao-oB Ao->D Co->D"
HIDDEN = "Ao->E E-->D B<->E C<->E B<->D C<->D Bo-oC"
NEEDED = "C--oD C<->A D<->A F<->A"
CROWDED = "A---J B---J A---L B---L V--oJ V--oL"
STAR = "Ao->B Co->B Eo->B Ao-oE Co-oE Do-oE"
CROWD = "AB|JL AV|JL BV|JL JL|ABV"
WHEEL = "Ao-oB Bo-oC Co-oD Do-oA Ho-oA Ho-oB Ho-oC Ho-oD Bo->V Do->V Ho->V"
SPOKES = "AC|BDH BD|ACH AV|BDH CV|BDH"
THIRD_DOOR = "Ao->M Ao->J Ao->L J--oM L--oM Bo->J Bo->L J---L J--oK L--oK"
DOORS = {"sepsets": "AB| AK|JL BK|JL KM|JL BM|JL", "supseps": "AJB|JL ALB|JL"}
BACK = "Ao-oB Ao-oE Ao-oF Ao-oG Bo->D Bo-oE Co->D Co-oF Co-oG Eo-oF Fo-oG"
BACK_SETS = "AD|BC DE|BC DF|BC DG|BC BC|AE BF|AE BG|AE CE|AF EG|AF AC|FG"

# Rule, pattern, facts, new marks. Near misses follow the case that they spoil.
CASES = [
    ("plus_sepset", DISCRIMINATING, {"sepsets": "XV|CU"}, "V-U"),
    ("plus_sepset", DISCRIMINATING, {"sepsets": "XV|C"}, ""),
    ("plus_sepset", COLLIDERS, {"sepsets": "XV|CU"}, ""),
    ("plus_supsep", SELECTED, {"supseps": "XJY|JU"}, "J-U"),
    ("plus_supsep", f"{SELECTED} Uo-oX", {"supseps": "XJY|JU"}, ""),
    ("plus_contradiction", AROUND, {"sepsets": FAR_SETS}, "V-U V-W"),
    ("plus_contradiction", f"{AROUND} Uo-oW", {"sepsets": "AV|UW BV|UW"}, ""),
    ("plus_contradiction", BACK, {"sepsets": BACK_SETS}, "D-B"),
    ("plus_contradiction", BACK, {"sepsets": BACK_SETS, "doubtful": "ABCDEFG"}, ""),
    ("plus_discriminating", COLLIDERS, {"sepsets": "XV|CU"}, "V-U"),
    ("plus_discriminating", COLLIDERS, {"sepsets": "XV|U"}, ""),
    ("plus_entry", THROUGH_I, {"sepsets": "IK|JM"}, "J>K"),
    ("plus_entry", f"{THROUGH_I} Lo-oM", {"sepsets": "IK|JM"}, ""),
    ("plus_cut_vertex", PENDANT, {"sepsets": "IK|J KM|J"}, "J>K"),
    ("plus_cut_vertex", f"{PENDANT} Mo-oN No-oK", {"sepsets": "IK|JM KM|JN"}, ""),
    ("plus_full_loop", FULL, {"sepsets": "AB|JL AK|JL BK|JL"}, "J>K L>K"),
    ("plus_full_loop", f"{FULL} Bo-oC Co-oK", {"sepsets": "AB|JL AK|JL BK|JL"}, ""),
    ("plus_full_loop", THIRD_DOOR, DOORS, "J>K L>K"),
    ("plus_full_loop", f"{THIRD_DOOR} Mo-oN No-oK", DOORS, ""),
    ("plus_spoiler", SPOILED, {"supseps": "ADC|D"}, "A>B"),
    ("plus_spoiler", SPOILED, {"supseps": "ADC|D", "independent": "AC|BD"}, ""),
    ("plus_spoiler", SPOILED, {"supseps": "ADC|D", "doubtful": "A"}, ""),
    ("plus_hidden_loop", HIDDEN, {"sepsets": "AD|E", "independent": "AD|BCE"}, "B-C C-B"),
    ("plus_hidden_loop", HIDDEN, {"sepsets": "AD|E", "independent": "AD|BCE AD|BE"}, ""),
    ("plus_hidden_loop", HIDDEN, {"sepsets": "AD|E"}, ""),
    ("plus_needed", NEEDED, {"sepsets": "DF|AC"}, "C>D"),
    ("plus_needed", f"{NEEDED} Co-oF", {"sepsets": "DF|AC"}, ""),
    ("plus_cliques", CROWDED, {"sepsets": CROWD}, "V-J V-L"),
    ("plus_cliques", f"{CROWDED} A---B", {"sepsets": "AV|JL BV|JL JL|ABV"}, ""),
    ("plus_cliques", WHEEL, {"sepsets": SPOKES}, "V-B V-D V-H"),
    ("plus_cliques", WHEEL, {"sepsets": SPOKES, "doubtful": "ABCDHV"}, ""),
    ("plus_cliques", f"{WHEEL} Ao-oC", {"sepsets": "BD|ACH AV|BDH CV|BDH"}, ""),
    ("plus_nested", STAR, {"sepsets": "AC|E AD|E CD|E BD|ACE"}, "B-A B-C B-E"),
    ("plus_nested", STAR, {"sepsets": "AC|E AD|E CD|E BD|ACE", "doubtful": "ABCDE"}, ""),
    ("plus_nested", f"{STAR} Co-oD Ao-oD", {"sepsets": "AC|DE BD|ACE"}, ""),
]


@pytest.mark.parametrize(("rule", "pattern", "facts", "marks"), CASES)
def test_each_rule_fires_on_its_pattern_and_not_on_a_near_miss(rule, pattern, facts, marks):
    assert fire("cci-plus", rule, pattern, **facts) == set(marks.split())


def test_every_new_rule_has_a_case_and_a_near_miss():
    new = set(load_program("cci-plus").rules) - set(load_program("cci").rules)
    assert (
        {case[0] for case in CASES if case[3]} == {case[0] for case in CASES if not case[3]} == new
    )


@given(causal_graphs(7))
def test_every_mark_of_cci_is_kept(model):
    before, after = (cci_asp.oracle(model, pack=pack).to_amat() for pack in ("cci", "cci-plus"))
    assert np.array_equal(before[before > 1], after[before > 1])


def test_the_discriminating_path_that_cci_misses_is_oriented_and_explained():
    model = graph("1>2 3>2 2>4 3>4")
    assert cci_asp.oracle(model).mark("X4", "X3") == "circle"
    text = cci_asp.oracle(model, pack="cci-plus").explain("X3", "X4")
    assert text.startswith("X3 --> X4")
    assert "X1 and X4 are independent given {X2, X3}" in text.replace("X4 and X1", "X1 and X4")


STEPS = {
    "a narrow non-collider": "1>2 1>6 2>4 2>5 3>1 3>2 3>6 4>6 5>4 5>6",
    "a way round that is off the loop": "1>6 2>1 3>1 3>6 4>2 5>2 6>4 6>5",
    "a vertex on the way": "1>4 1>5 1>6 2>1 2>4 2>5 3>2 3>4 3>5 5>4 6>5",
    "a member that would be idle": "1>2 2>6 3>1 3>6 4>6 5>2 5>4 6>2",
    "a step that is turned back": "1>2 1>6 2>4 3>4 3>7 5>1 5>2 6>5 6>7 7>3 7>6",
    "a shared entry": "1>3 1>4 2>3 3>2 4>2 4>6 5>3 6>2",
    "a loop that blocks colliders": "1>2 2>3 4>5 5>4 5>6 La>1 La>5 Lb>1 Lb>6 Lc>2 Lc>4 Ld>3 Ld>4",
}


@pytest.mark.parametrize("text", STEPS.values(), ids=STEPS)
def test_each_step_under_a_supposition_helps_to_reach_a_ceiling_and_is_explained(text):
    result = cci_asp.oracle(graph(text), pack="cci-plus")
    assert np.array_equal(result.to_amat(), cci_asp.ceiling(graph(text)).to_amat())
    assert any("supposing" in result.explain(edge.a, edge.b) for edge in result.edges)


@pytest.mark.parametrize("name", ["ceiling-4.jsonl", "ceiling-5-to-8.jsonl"])
def test_the_recorded_ceilings_are_reached(name):
    cases = recorded_cases(name)
    results = oracle_results("cci-plus", [case["graph"] for case in cases])
    assert [result.to_amat().tolist() for result in results] == [case["ceiling"] for case in cases]


CROWDS = [
    ("plus_cliques", "1>2 1>3 1>6 2>5 2>6 3>5 4>2 5>4 5>6"),
    # No separating set holds X6, whose clique hides another.
    ("plus_cliques", "1>3 2>3 4>1 4>2 4>7 5>3 5>4 5>6 6>4 7>1 7>2 7>3 7>5 7>6"),
    ("plus_full_loop", "1>2 2>6 3>5 5>2 5>4 6>2 6>4 6>5"),
]


@pytest.mark.parametrize(("rule", "text"), CROWDS)
def test_a_loop_with_too_few_ways_in_takes_its_rule_to_reach_the_ceiling(rule, text):
    ceiling = cci_asp.ceiling(graph(text)).to_amat()
    assert np.array_equal(cci_asp.oracle(graph(text), pack="cci-plus").to_amat(), ceiling)
    less = cci_asp.oracle(graph(text), pack="cci-plus", without=[rule])
    assert not np.array_equal(less.to_amat(), ceiling)
