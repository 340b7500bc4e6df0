"""Knowledge, assumptions and cut searches in `oracle`, the audit and Hypothesis."""

import time
from random import Random

import pytest
from hypothesis import Phase, given, settings
from hypothesis.internal.conjecture import junkdrawer

import cci_asp
from cci_asp import InputError, Knowledge
from cci_asp.audit import audit
from cci_asp.audit.cases import Options, simpler
from cci_asp.audit.random import probing
from cci_asp.audit.random_graphs import random_graph
from cci_asp.language.program import load_program
from cci_asp.language.vocabulary import INPUTS
from cci_asp.running.conformity import false_statements
from cci_asp.running.plan import Plan
from cci_asp.testing import assert_sound, causal_graphs
from tests.cases import ROOT, graph
from tests.rules.pack_checks import wrong_ends

FAULTS = ROOT / "tests" / "faults" / "verdicts"
TIERS = Knowledge(tiers=[["X1"], ["X2"]])


def test_oracle_takes_knowledge_but_never_assumes_its_graphs_selection_away():
    assert cci_asp.oracle(graph("1>2"), knowledge=TIERS).edge("X1", "X2").symbol == "o->"
    assert cci_asp.oracle(graph("1>2 2>S"), knowledge=TIERS).edge("X1", "X2").symbol == "o-o"


@pytest.mark.parametrize(
    ("model", "knowledge", "cause"),
    [
        ("2>L L>1", TIERS, "X1 is in an earlier tier than X2, but the graph has X2 -> L -> X1"),
        ("1>2", Knowledge(forbidden=[("X1", "X2")]), "X1 -> X2 is forbidden"),
        ("1>3 3>2", Knowledge(required=[("X1", "X2")]), "X1 -> X2 is required"),
    ],
)
def test_knowledge_that_the_graph_contradicts_is_refused(model, knowledge, cause):
    with pytest.raises(InputError, match=cause):
        cci_asp.oracle(graph(model), knowledge=knowledge)


def test_assume_replaces_the_packs_assumptions(run, write):
    write("A -> B", "g.txt")
    for flag, expected in (("nothing", []), ("acyclic,no_latent", ["acyclic", "no_latent"])):
        assert run("oracle", "g.txt", "--pack", "pc", "--assume", flag, "-o", "r.json")[0] == 0
        assert cci_asp.load("r.json").settings["assumed"] == expected
    assert "unknown assumption 'cyclic'" in run("oracle", "g.txt", "--assume", "cyclic")[2]


def test_what_is_drawn_is_true_and_stays_so_as_a_case_shrinks():
    program, rng = load_program(), Random(0)
    options = Options(Plan(program, program.pack.assumptions), frozenset(INPUTS))
    drawn = [
        options.draw(rng, random_graph(rng, program.pack.assumptions, 3, 5)) for _ in range(30)
    ]
    for model, plan in (each for case in drawn for each in (case, *simpler(case))):
        assert list(false_statements(model, plan.knowledge)) == []
        assert plan.assumptions.admit(model)
    assert len({tuple(plan.assumptions.constants()) for _, plan in drawn}) >= 4


@pytest.mark.parametrize(
    ("body", "option"),
    [
        ("mark(X, Y, circle), assumed(no_selection)", "selection_bias"),
        ("mark(X, Y, circle), assumed(no_latent)", "assume"),
        ("unconfirmed(X, Y)", "max_depth"),
        ("mark(X, Y, circle), forbidden(X, Y)", "knowledge"),
        ("mark(X, Y, circle), tier(X, A), tier(Y, B), A < B", "knowledge"),
    ],
)
@pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")
def test_the_audit_draws_what_a_users_rule_reads(write, body, option):
    rules = [write(f"orient(mine, X, Y, arrow) :- {body}.")]
    (example,) = audit(rules=rules, graphs=60, vertices=5).counterexamples
    options = {"knowledge": example.knowledge, **example.options}
    assert options[option] is not None
    replayed = cci_asp.oracle(example.graph, **options)
    assert wrong_ends(replayed, example.graph) or replayed.conflicts


@pytest.mark.parametrize("slip", ["r1_shielded", "r3_adjacent", "r5_covered", "r9_covered"])
def test_hypothesis_catches_a_slip_with_its_default_number_of_examples(slip):
    @settings(max_examples=100, phases=[Phase.generate])
    @given(causal_graphs(max_observed=5))
    def check(model):
        assert_sound(model, "fci", [FAULTS / "slips" / f"unsound_{slip}.lp"])

    with pytest.raises(AssertionError, match=f"Counterexample to unsound_{slip}"):
        check()


@settings(max_examples=15)
@given(causal_graphs(max_observed=5))
def test_a_drawn_graph_is_cut_down_to_the_packs_assumptions(model):
    assert_sound(model, "pc")


@pytest.mark.skipif(
    not hasattr(junkdrawer, "exclude_from_timing"), reason="this Hypothesis needs deadline=None"
)
def test_a_slow_check_does_not_count_towards_the_deadline(monkeypatch):
    run_cases = probing.run_cases
    monkeypatch.setattr(probing, "run_cases", lambda cases: time.sleep(1.5) or run_cases(cases))

    @settings(max_examples=1, deadline=1000)
    @given(causal_graphs(3))
    def check(model):
        assert_sound(model)

    monkeypatch.setattr(probing, "_WAVES", 1)
    check()
