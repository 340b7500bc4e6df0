"""Rule files that were once misread. Plain clingo is the reference."""

import pytest

import cci_asp
from cci_asp import RuleError
from cci_asp.audit import check_rules, prove
from cci_asp.language import files
from cci_asp.language.program import load_program
from cci_asp.testing import assert_sound
from tests.cases import ROOT

FAULTS = ROOT / "tests" / "faults" / "language"


def on_y(rules):
    return cci_asp.oracle(FAULTS / "y.txt", rules=[rules], without=["rule1"])


def test_a_pool_in_a_conditional_literal_is_one_rule():
    assert on_y(FAULTS / "pool_conditional.lp").derivation("D", "C").rule == "pooled"
    report = prove("pooled", rules=[FAULTS / "pool_prove.lp"], vertices=4, extend=False)
    assert report.proofs["pooled"].verdict == "refuted"


def test_an_override_beats_a_later_default():
    tails = {
        end for end, mark in on_y(FAULTS / "const_override.lp").marks().items() if mark == "tail"
    }
    assert tails >= {("C", "A"), ("C", "B"), ("C", "D")}


def test_quotes_in_comments_hide_no_rule():
    assert check_rules(FAULTS / "block_quote.lp") == ["r"]


@pytest.mark.parametrize(
    "text",
    [
        (FAULTS / "helper_none.lp").read_text(),
        "end(Y,M) :- mark(_,Y,M). orient(r,X,Y,tail) :- mark(X,Y,circle), end(Y,M), M != none.",
        "w(none). orient(r,X,Y,tail) :- mark(X,Y,circle), w(M), not mark(Y,X,M), M = none.",
    ],
)
def test_a_variable_that_no_input_binds_may_meet_any_constant(write, text):
    assert check_rules(write(text)) == ["r"]


def test_an_explanation_names_the_value_of_an_interval_that_was_used():
    text = on_y(FAULTS / "not_interval.lp").explain("A", "C")
    assert "not degree(A, 2)" in text
    assert "not degree(A, 1)" not in text


@pytest.mark.parametrize(
    ("literal", "words"),
    [
        ("not mark(Y,Z,_)", "A and B are not adjacent"),
        ("not mark(_,Y,arrow)", "A has no arrowhead on any edge"),
        ("not sepset(X,Y,_)", "C and A have no separating set"),
        ("not sepset(_,X,empty)", "it is false that some variable and C are independent given {}"),
        ("not dependent(X,Y,plus(_,Z))", "dependent given some set plus B"),
        ("not tier(Y,_)", "A is in no tier"),
        ("not near(Y,_)", "it is false that A is near some variable"),
        ("not far(f(_,Y),_)", "not far(f(_,0), _)"),
    ],
)
def test_a_negated_blank_is_worded_as_no_value_at_all(write, literal, words):
    rules = write(
        "%: near(X,Y): X is near Y\nnear(X,Y) :- unconfirmed(X,Y). far(1,2).\n"
        f"orient(r,X,Y,tail) :- mark(X,Y,circle), mark(Y,X,arrow), mark(Z,X,arrow), Z != Y,"
        f"{literal}."
    )
    assert words in on_y(rules).explain("A", "C")


def test_the_recorded_negated_blank():
    assert "A and B are not adjacent" in on_y(FAULTS / "not_anonymous.lp").explain("A", "C")


@pytest.mark.parametrize("name", ["Run", "Run__", "Some", "Any__0", "Within", "R", "Wanted"])
def test_a_users_variable_never_meets_the_engines(write, name):
    rules = write(f"orient(r,X,{name},tail) :- mark(X,{name},circle), mark(_,X,arrow), node(0..1).")
    result = on_y(rules)
    assert {end for end, d in result.evidence.derivations.items() if d.rule == "r"} == {
        ("C", leaf) for leaf in "ABD"
    }


def test_a_file_under_the_built_in_folder_is_a_users_if_a_path_led_to_it():
    inside = files.RULES_ROOT / "cci" / "rule5.lp"
    assert not load_program(rules=[inside], without=["rule5"]).built_in
    assert not load_program(files.RULES_ROOT / "cci").built_in
    with pytest.raises(AssertionError, match="untested: rule4"):
        assert_sound(rules=[inside.with_name("rule4.lp")], without=["rule4"], graphs=20)
    assert load_program("cci-plus").built_in


def test_a_pack_cannot_pass_a_users_file_off_as_built_in(write):
    manifest = '[[stages]]\nname = "all"\nrules = ["{}"]'
    for name, built_in in (
        ("cci/rule5.lp", True),
        ("../examples/unsound/assume_acyclic.lp", False),
    ):
        pack = write(manifest.format(name), "pack/pack.toml").parent
        assert load_program(pack).built_in is built_in


def test_a_pool_that_mixes_the_predicates_of_two_files_is_refused(write):
    rules = write("open_edge(0).\np :- open_edge(X;X,X): node(X).")
    with pytest.raises(RuleError, match=r"mine\.lp:2: the pool .* mixes"):
        check_rules(rules)


@pytest.mark.parametrize("head", ["ask(X,Y,X)", "underline(X,Y,99,solid)"])
def test_a_malformed_output_is_refused_with_its_line(write, head):
    with pytest.raises(RuleError, match=r"mine\.lp:2: .* needs"):
        check_rules(write(f"\n{head} :- adjacent(X,Y)."))
