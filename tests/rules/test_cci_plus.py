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

# Rule, pattern, facts, new marks. Near misses follow the case that they spoil.
CASES = [
    ("plus_sepset", DISCRIMINATING, {"sepsets": "XV|CU"}, "V-U"),
    ("plus_sepset", DISCRIMINATING, {"sepsets": "XV|C"}, ""),
    ("plus_sepset", COLLIDERS, {"sepsets": "XV|CU"}, ""),
    ("plus_supsep", SELECTED, {"supseps": "XJY|JU"}, "J-U"),
    ("plus_supsep", f"{SELECTED} Uo-oX", {"supseps": "XJY|JU"}, ""),
    ("plus_contradiction", AROUND, {"sepsets": FAR_SETS}, "V-U V-W"),
    ("plus_contradiction", f"{AROUND} Uo-oW", {"sepsets": "AV|UW BV|UW"}, ""),
    ("plus_discriminating", COLLIDERS, {"sepsets": "XV|CU"}, "V-U"),
    ("plus_discriminating", COLLIDERS, {"sepsets": "XV|U"}, ""),
    ("plus_entry", THROUGH_I, {"sepsets": "IK|JM"}, "J>K"),
    ("plus_entry", f"{THROUGH_I} Lo-oM", {"sepsets": "IK|JM"}, ""),
    ("plus_cut_vertex", PENDANT, {"sepsets": "IK|J KM|J"}, "J>K"),
    ("plus_cut_vertex", f"{PENDANT} Mo-oN No-oK", {"sepsets": "IK|JM KM|JN"}, ""),
    ("plus_full_loop", FULL, {"sepsets": "AB|JL AK|JL BK|JL"}, "J>K L>K"),
    ("plus_full_loop", f"{FULL} Bo-oC", {"sepsets": "AB|JL AK|JL BK|JL"}, ""),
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


@pytest.mark.parametrize("name", ["ceiling-4.jsonl", "ceiling-5-to-8.jsonl"])
def test_the_recorded_ceilings_are_reached(name):
    cases = recorded_cases(name)
    results = oracle_results("cci-plus", [case["graph"] for case in cases])
    assert [result.to_amat().tolist() for result in results] == [case["ceiling"] for case in cases]
