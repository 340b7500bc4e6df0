import numpy as np
import pytest

import cci_asp
from cci_asp.language.program import load_program
from tests import cases
from tests.rules.pack_checks import fire, oracle_results, wrong_ends

TRIANGLE = "Io->J Io-oL Jo-oL Lo-oK"
LOOP = "Io->J J---K Io-oL Jo-oL Lo-oK"
FAR = "Io->J Ko->J Jo-oL Io-oL"
TWO_COLLIDERS = "Io->J Ko->J Io->L Ko->L Jo-oL"
CYCLE = "Ao-oB Bo-oC Co-oD Do-oA"
TWO_WAYS = "Io-oK Io-oM Io-oN M--oK N--oK"

# Rule, pattern, facts, new marks. Near misses follow the case that they spoil.
CASES = [
    ("step2", "Ao-oB Bo-oC", {}, "A>B C>B"),
    ("step2", "Ao-oB Bo-oC", {"sepsets": "AC|B"}, ""),
    ("step2", "Ao-oB Bo-oC Ao-oC", {}, ""),
    ("step3", FAR, {"sepsets": "KL|IJ"}, "I>L"),
    ("step3", FAR, {"sepsets": "KL|IJ", "independent": "KL|"}, ""),
    ("step3", FAR, {"sepsets": "KL|IJ IK|L"}, ""),
    ("step5_arrow", "Io->L Ko->L Jo-oL Io-oJ Jo-oK", {"sepsets": "IK|J"}, "J>L"),
    ("step5_arrow", "Io->L Ko->L Jo-oL Io-oJ Jo-oK", {}, ""),
    ("step5_tail", TWO_COLLIDERS, {"supseps": "IJK|JL"}, "J-L"),
    ("step5_tail", TWO_COLLIDERS.replace("Ko->L", "Ko-oL"), {"supseps": "IJK|JL"}, ""),
    ("step6", "Io->J J-->K Jo-oL", {"sepsets": "IK|J"}, "J>L"),
    ("step6", "Io->J J-->K Jo-oL", {"sepsets": "IK|J", "independent": "IK|JL"}, ""),
    ("rule1_tail", "Io->J Jo-oK", {"sepsets": "IK|J"}, "K-J"),
    ("rule1_tail", "Io->J Jo-oK Io-oK", {}, ""),
    ("rule1_arrow", "Io->J J--oK", {"sepsets": "IK|J"}, "J>K"),
    ("rule1_arrow", f"{TRIANGLE} J--oK", {"sepsets": "IK|JL"}, ""),
    ("rule1_arrow", f"{TRIANGLE} J--oK".replace("Lo-oK", "Lo->K"), {"sepsets": "IK|JL"}, "J>K"),
    ("rule1_arrow", f"{TRIANGLE} J--oK".replace("Io-oL", "Io--L"), {"sepsets": "IK|JL"}, "J>K"),
    ("rule2", "I--oJ Jo-oK", {"sepsets": "IK|J"}, "K-J"),
    ("rule2", "I--oJ Jo-oK Ko-oL Jo-oL Lo-oI", {"sepsets": "IK|JL"}, ""),
    ("rule3_arrow", LOOP, {"sepsets": "IK|JL"}, "I>L"),
    ("rule3_arrow", f"{LOOP} Io-oM Jo-oM Mo-oK", {"sepsets": "IK|JLM"}, ""),
    ("rule3_tail", LOOP, {"sepsets": "IK|JL"}, "J-L L-J"),
    ("rule3_tail", LOOP.replace("J---K", "J--oK"), {"sepsets": "IK|JL"}, ""),
    ("rule3_path", LOOP, {"sepsets": "IK|JL"}, "L-K K-L"),
    ("rule3_path", f"{LOOP} Lo-oM Mo-oK", {"sepsets": "IK|JL"}, ""),
    ("rule4", "Io->J J--oK Ko-oI", {}, "I>K"),
    ("rule4", "Io->J J--oA Ao-oB B--oI", {}, "B>A"),
    ("rule4", "Io->J J--oA Ao-oB Bo-oI", {}, ""),
    ("rule5", "A--oB B--oC Ao-oC", {}, "C-A"),
    ("rule5", "A--oB Bo-oC Ao-oC", {}, ""),
    ("rule6", CYCLE, {"sepsets": "AC|BD BD|AC"}, "A-B B-A B-C C-B C-D D-C D-A A-D"),
    ("rule6", f"{CYCLE} Ao-oC", {"sepsets": "BD|AC"}, ""),
    ("rule7", TWO_WAYS, {"sepsets": "MN|I"}, "K-I"),
    ("rule7", TWO_WAYS.replace("M--oK", "Mo-oK"), {"sepsets": "MN|I"}, ""),
    ("rule7", f"{TWO_WAYS} Mo-oN", {}, ""),
]


@pytest.mark.parametrize(("rule", "pattern", "facts", "marks"), CASES)
def test_each_rule_fires_on_its_pattern_and_not_on_a_near_miss(rule, pattern, facts, marks):
    assert fire("cci", rule, pattern, **facts) == set(marks.split())


def test_every_rule_has_a_case_and_a_near_miss():
    rules = set(load_program("cci").rules)
    assert (
        {case[0] for case in CASES if case[3]}
        == {case[0] for case in CASES if not case[3]}
        == rules
    )


def test_the_trace_ends_in_the_papers_figure():
    assert {str(edge.forward()) for edge in cci_asp.oracle(cases.TRACE).edges} == {
        *("X1 o-> X2", "X1 o-> X3", "X5 o-> X2", "X5 o-> X4", "X2 --- X3", "X2 --- X4", "X3 --- X4")
    }


@pytest.mark.parametrize("model", cases.NAMED)
def test_no_mark_is_wrong_on_the_named_graphs(model):
    assert not wrong_ends(cci_asp.oracle(model), model)


def test_the_published_rule_7_makes_two_wrong_marks():
    result = cci_asp.oracle(cases.RULE_7_AS_PUBLISHED, pack="cci-published")
    assert wrong_ends(result, cases.RULE_7_AS_PUBLISHED) == {("X1", "X2"), ("X1", "X4")}


def test_the_published_pack_differs_in_rule_7_alone():
    repaired, published = (
        {f.path for f in load_program(p).files} for p in ("cci", "cci-published")
    )
    assert repaired ^ published == {"cci/rule7.lp", "cci-published/rule7.lp"}


LUCKY = {("X3", "X2"), ("X3", "X4")}


def test_the_published_rule_7_gets_two_more_marks_right_only_by_luck():
    model = cases.RULE_7_AS_PUBLISHED
    published, ceiling = cci_asp.oracle(model, pack="cci-published"), cci_asp.ceiling(model)
    for end in LUCKY:
        assert (published.derivation(*end).rule, published.mark(*end)) == ("rule7", "tail")
        assert ceiling.mark(*end) == "circle"


@pytest.mark.parametrize("name", ["named.jsonl", "reference.jsonl"])
def test_every_sound_mark_of_the_reference_is_found(name):
    recorded = cases.recorded_cases(name)
    for case, result in zip(
        recorded, oracle_results("cci", [c["graph"] for c in recorded]), strict=True
    ):
        found, truth, reference = (
            result.to_amat(),
            np.array(case["maag"]),
            np.array(case["reference"]),
        )
        assert np.array_equal(found > 0, truth > 0)
        assert np.array_equal(found[found > 1], truth[found > 1])
        missed = np.argwhere((reference == truth) & (reference != found))
        expected = LUCKY if case.get("name") == "rule-7-as-published" else set()
        assert {(result.nodes[a], result.nodes[b]) for a, b in missed} == expected
