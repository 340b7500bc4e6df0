from random import Random

import pytest
from hypothesis import find, given, settings

import cci_asp
from cci_asp import InputError
from cci_asp.audit import audit
from cci_asp.audit.random import auditing
from cci_asp.audit.random_graphs import random_graph, smaller, varied
from cci_asp.audit.trials import marks_lost_without, plan_for, run_trials
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.language.program import load_program
from cci_asp.testing import assert_sound, causal_graphs
from tests import cases
from tests.cases import UNSOUND
from tests.rules.pack_checks import wrong_ends

ACYCLIC = [UNSOUND / "assume_acyclic.lp"]


@pytest.fixture(scope="module")
def refuted():
    return audit(rules=ACYCLIC, graphs=150, vertices=7)


def test_an_unsound_rule_is_blamed_and_the_rules_it_misleads_are_not(refuted):
    assert [name for name, record in refuted.rules.items() if record.wrong] == ["assume_acyclic"]
    assert refuted.rules["step2"].verdict == "passed"


def test_the_counterexample_is_minimal_and_replays(refuted, tmp_path):
    example = refuted.counterexamples[0]
    example.save(tmp_path / "graph.txt")
    replayed = cci_asp.oracle(tmp_path / "graph.txt", rules=ACYCLIC)
    assert (example.claim.a, example.claim.b) in wrong_ends(replayed, example.graph)
    assert f"the true graph has the path {example.claim.b} -> " in str(example)
    for less in smaller(example.graph):
        assert not wrong_ends(cci_asp.oracle(less, rules=ACYCLIC), less)


def test_the_same_rule_passes_without_cycles_and_selection():
    report = audit(rules=ACYCLIC, graphs=150, vertices=7, cycles=False, selection=False)
    assert report.rules["assume_acyclic"].verdict == "passed"
    assert not report.counterexamples


@pytest.mark.parametrize(
    ("file", "model"),
    [
        ("rule2_printed_order.lp", cases.RULE_2_DIRECTION),
        ("rule6_shielded.lp", cases.RULE_6_SHIELDED),
        ("rule7_shielded.lp", cases.RULE_7_SHIELDED),
    ],
)
def test_each_unsound_reading_fails_on_its_graph(file, model):
    with pytest.raises(AssertionError, match="That is false"):
        assert_sound(model, rules=[UNSOUND / file])


def test_a_rule_that_never_fires_is_untested(write):
    never = [write("orient(never, X, Y, tail) :- adjacent(X, Y), not node(X).")]
    report = audit(rules=never, graphs=10)
    assert report.rules["never"].verdict == "untested"
    assert "never fired: " in str(report)
    with pytest.raises(AssertionError, match="untested: never"):
        assert_sound(rules=never, graphs=10)


def test_assert_sound_passes_a_sound_rule_and_fails_an_unsound_one(write):
    assert_sound(rules=[write("orient(mine, I, J, arrow) :- collider(I, J, _).")], graphs=20)
    with pytest.raises(AssertionError, match="Counterexample to mine"):
        assert_sound(rules=[write("orient(mine, I, J, tail) :- collider(I, J, _).")], graphs=20)


@pytest.mark.parametrize(
    "rule", ["step2", "step3", "step5_arrow", "step5_tail", "rule1_tail", "rule6"]
)
def test_lost_marks_are_those_that_a_run_without_the_rule_lacks(rule):
    def marks(model, without):
        return (cci_asp.oracle(model, without=without).to_amat() > 1).sum()

    plan = plan_for(load_program(), None, None, None, None)
    expected = sum(marks(model, []) - marks(model, [rule]) for model in cases.NAMED)
    assert marks_lost_without(plan.program, rule, list(run_trials(plan, cases.NAMED))) == expected


@pytest.mark.parametrize("off", ["cycles", "latent", "selection"])
def test_each_feature_occurs_unless_it_is_switched_off(off):
    def count(assumptions):
        rng = Random(0)
        drawn = (
            varied(rng, random_graph(rng, assumptions, 4, 6), assumptions, 6) for _ in range(100)
        )
        return sum(bool(getattr(each, off.replace("cycles", "is_cyclic"))) for each in drawn)

    assert count(Assumptions(**{off: False})) == 0
    assert 25 < count(Assumptions()) < 100


@given(causal_graphs(cycles=False, latent=False, selection=False))
def test_the_strategy_honours_its_switches(model):
    assert (model.is_cyclic, model.latent, model.selection) == (False, (), ())


def test_the_strategy_shrinks_to_a_small_graph():
    def has_arrowhead(model):
        return "arrow" in cci_asp.oracle(model).marks().values()

    found = find(
        causal_graphs(6), has_arrowhead, settings=settings(max_examples=200), random=Random(0)
    )
    assert len(found.edges) <= 3


def test_an_empty_audit_is_refused():
    with pytest.raises(InputError, match="graphs must be 1 or more"):
        audit(graphs=0)


@pytest.mark.parametrize(
    ("graphs", "sample", "shares"),
    [(500, 500, [500]), (750, 3, [2, 1]), (2600, 500, [125] * 4 + [0] * 2), (2600, 0, [0] * 6)],
)
def test_the_sample_is_shared_among_the_first_pieces(graphs, sample, shares):
    pieces = auditing._pieces(graphs, sample, 0)
    assert [len(piece.sample & set(range(piece.size))) for piece in pieces] == shares


def test_lost_marks_are_counted_on_a_sample_that_the_report_states():
    whole, part, none = (audit(graphs=40, vertices=6, lost_sample=n) for n in (500, 15, 0))
    lost = [sum(each.lost for each in report.rules.values()) for report in (whole, part, none)]
    assert lost[0] > lost[1] > lost[2] == 0
    assert [each.first for each in none.rules.values()] == [r.first for r in whole.rules.values()]
    assert "15 of the graphs" in str(part)
    assert "--lost-sample" not in str(whole)
