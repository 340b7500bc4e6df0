"""The rules of ancestry: sound, nearly complete, and open to the workbench like any other."""

from collections import Counter

import pytest

import cci_asp
from cci_asp import RuleError
from cci_asp.audit import Verdict, audit, check_rules, prove, prove_any_size
from tests.cases import graph, recorded_cases

SLIPS = {
    "tails": "conclude(mine, A, B, ancestor) :- tail_path(A, B).",
    "independence": "conclude(mine, A, B, non_ancestor) :- sepset(A, B, empty).",
}
"""Each would be sound if there were no selection."""


def test_every_rule_is_verified():
    report = prove("ancestry", vertices=4)
    assert {proof.verdict for proof in report.proofs.values()} == {Verdict.VERIFIED}
    assert len(report.proofs) > 10


def test_the_rules_reach_their_ceiling_and_never_pass_it():
    tally = Counter()
    for case in recorded_cases("atlas-5.jsonl")[::16]:
        found = cci_asp.oracle(case["graph"], pack="cci-plus").ancestry()
        for pair, best in cci_asp.ceiling(case["graph"]).ancestry().items():
            assert found[pair].answer in ("unknown", best.answer), (case["graph"], pair)
            tally[best.answer != "unknown", found[pair].answer != "unknown"] += 1
    assert tally[True, True] > 100
    assert tally[True, False] <= 0.02 * tally[True, True]


def test_a_cause_is_found_although_no_tail_shows_its_way():
    result = cci_asp.oracle(graph("1>2 1>3 2>4 3>4"), selection_bias=False)
    assert (str(result.edge("X1", "X2")), str(result.edge("X1", "X3"))) == (
        "X1 o-o X2",
        "X1 o-o X3",
    )
    assert result.is_ancestor("X1", "X4").rule == "ancestry_separator"


def test_a_saved_ceiling_keeps_its_ancestry(tmp_path):
    best = cci_asp.ceiling(graph("1>3 2>3 3>4"))
    best.save(tmp_path / "ceiling.json")
    answers = cci_asp.load(tmp_path / "ceiling.json").ancestry()
    assert answers == best.ancestry()
    assert [answers[a, "X4"].answer for a in ("X1", "X3")] == ["unknown", "yes"]


@pytest.mark.parametrize("slip", SLIPS)
def test_a_rule_that_overlooks_selection_is_refuted(write, slip):
    rules = [write(SLIPS[slip])]
    assert check_rules(rules) == ["mine"]
    example = prove("mine", rules=rules, vertices=3).proofs["mine"].counterexample
    claim = example.claim
    assert example.graph.selection
    assert example.graph.is_ancestor(claim.b, claim.a) != (example.relation == "ancestor")
    unbiased = prove("mine", rules=rules, vertices=3, selection=False)
    assert unbiased.proofs["mine"].verdict is Verdict.VERIFIED


def test_the_audit_refutes_it_too_and_its_command_replays_it(run, write):
    status, text, _ = run("audit", "--rules", write(SLIPS["tails"]), "--graphs", 60, "-o", "c.dot")
    assert (status, "mine claims that" in text) == (1, True)
    status, answer, _ = run(*text.rpartition("replay it with: cci-asp ")[2].split())
    assert (status, answer.startswith("yes: "), "by mine" in answer) == (0, True, True)


def test_a_theorem_about_ancestry_minds_selection(write):
    pytest.importorskip("z3")
    mended = SLIPS["tails"].replace("mine", "mended").replace(").", "), mark(_, A, arrow).")
    report = prove_any_size(["mine", "mended"], rules=[write(f"{SLIPS['tails']}\n{mended}")])
    assert [each.standing for each in report.theorems.values()] == ["refuted", "proved"]


def test_the_audit_judges_the_built_in_rules_on_request():
    report = audit(graphs=40, vertices=6, knowledge=True, ancestry=True, lost_sample=1)
    assert not report.counterexamples
    assert all(report.rules[rule].fired for rule in ("ancestry_denied", "knowledge_context_tail"))
    assert not any(rule.startswith("ancestry") for rule in audit(graphs=1).rules)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("conclude(mine, A, B, parent) :- adjacent(A, B).", "parent"),
        ("conclude(mine, A, ancestor) :- node(A).", "conclude takes 4 arguments"),
        ("conclude(mine, A, 99, ancestor) :- node(A).", "99"),
        ("conclude(ancestry_tails, A, B, ancestor) :- required(A, B).", "rename yours"),
        (
            "conclude(mine, A, C, ancestor) :- conclude(_, A, B, ancestor), required(B, C).",
            "conclude cannot be read",
        ),
    ],
)
def test_a_faulty_conclusion_is_refused(write, text, message):
    with pytest.raises(RuleError, match=message):
        check_rules([write(text)])
