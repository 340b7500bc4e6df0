"""What is proved for any size, what is not, and how either is told."""

import json
import re
import sys
from dataclasses import replace

import pytest

from benchmarks import second_solver
from cci_asp import InputError, RuleError
from cci_asp.audit import Standing, prove_any_size
from cci_asp.audit.proof.prover import Bounds
from cci_asp.audit.theorem.deriving import QUICK_ATTEMPTS
from cci_asp.audit.theorem.proving import Prover
from cci_asp.language import vocabulary
from cci_asp.language.catalogue import standings
from cci_asp.language.packs import built_in_packs
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from tests.cases import ROOT

SOUND = ROOT / "tests" / "audit" / "theorem" / "sound.lp"
REACH = """reach(A, B) :- mark(B, A, tail).
reach(A, C) :- reach(A, B), mark(C, B, tail).
orient(mine, B, A, tail) :- mark(B, A, circle), reach(A, B).
"""


def theorems(program, names=None, cuts=None, **assumed):
    """Make only the quick attempts, and no bounded proof."""
    plan = Plan(program, program.pack.assumptions.override(**assumed))
    prover = Prover(plan, Bounds(2, cuts=cuts), QUICK_ATTEMPTS)
    return {name: prover.theorem(name) for name in names or program.users_claimants}


def proved(*arguments, **options):
    found = theorems(*arguments, **options)
    return [name for name, theorem in found.items() if theorem.standing is Standing.PROVED]


@pytest.fixture(scope="module")
def cci():
    return prove_any_size()


def test_every_part_of_cci_is_proved_as_the_record_says(cci):
    assert cci.proved
    assert len(cci.theorems) == 15
    assert standings(load_program()) == dict.fromkeys(cci.theorems, "proved for any size")


@pytest.mark.parametrize("pack", built_in_packs())
def test_every_built_in_rule_has_a_standing(pack):
    program = load_program(pack)
    assert set(program.claimants) <= set(standings(program))


def test_a_theorem_names_what_it_used_and_what_it_leaves_out(cci):
    rule5, rule6, step2 = (cci.theorems[name] for name in ("rule5", "rule6", "step2"))
    assert (rule5.lemmas, [text.split()[0] for text in rule5.invariants]) == ((), ["tail_path"])
    assert {"entry", "minimal_set"} <= set(rule6.lemmas)
    assert {"bypass", "carries"} == {text.split()[0] for text in rule6.invariants}
    assert "--max-depth" in rule5.excludes[-1]
    assert step2.excludes == ("--separation sigma",)  # It reads `unconfirmed`, so cuts are covered.


def test_cvc5_confirms_the_obligations_and_not_a_weakened_one(cci):
    report = replace(cci, theorems={name: cci.theorems[name] for name in ("rule1_tail", "rule5")})
    obligations = list(second_solver.proved_in(report.to_smtlib()))
    assert len(obligations) >= 5
    assert {second_solver.answer(text, 60) for text in obligations} == {"unsat"}
    without_lemma = re.sub(r"; lemma: .*\n.*\n", "", next(t for t in obligations if "; lemma" in t))
    assert second_solver.answer(without_lemma, 0.3) != "unsat"


@pytest.mark.parametrize("pack", ["pc", "fci"])
def test_meek_s_and_zhang_s_rules_are_proved(pack):
    report = prove_any_size(pack=pack)
    assert report.with_standing(Standing.PROVED) == list(load_program(pack).claimants)


def test_sound_rules_over_the_library_need_no_annotation():
    program = load_program(rules=[SOUND])
    found = theorems(program)
    assert {name: each.reasons for name, each in found.items() if each.reasons} == {}
    assert [name for name, each in found.items() if each.after_earlier_stages] == ["after_step2"]


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "unsound").glob("*.lp")), ids=str)
def test_no_unsound_example_is_proved(path):
    assert proved(load_program(rules=[path])) == []


def test_the_published_rule_7_is_not_proved():
    assert proved(load_program("cci-published"), ["rule7"]) == []


ARROW = "orient(mine, X, Y, arrow) :- adjacent(X, Y), "


@pytest.mark.parametrize(
    "text",
    [
        # Sound on small graphs only.
        ARROW + "#count { V : node(V) } > 9.",
        ARROW + "not #count { V : node(V) } < 9.",
        ARROW + "X > 9.",
        ARROW + "node(X + 9).",
        ARROW + "node(9).",
        ARROW + "tier(X, 10).",
        ARROW + "far(9). far(0). far(N + 1) :- far(N), node(N).",
        ARROW + "not few. few :- not node(9).",
        ARROW + "node(V) : V = 0..9.",
        # What may be absent says nothing by its absence.
        ARROW + "not independent(X, Y, empty).",
        ARROW + "not dependent(X, Y, empty).",
        ARROW + "not mark(X, Y, tail).",
        ARROW + "not member(plus(empty, X), X).",
        ARROW + "not assumed(no_selection).",
        ARROW + "not tail_path(Y, X).",
        # What a run may have is not taken as empty.
        ARROW + "assumed(no_selection).",
        ARROW + "tier(Y, X).",
        "orient(mine, X, Y, arrow) :- unconfirmed(X, Y).",
        # Knowledge is of real ancestry and real edges.
        ARROW + "tier(X, A), tier(Y, B), A < B.",
        ARROW + "forbidden(Y, X), assumed(no_latent), assumed(no_selection).",
        # A helper that is read under `not` may be smaller than its clauses allow.
        ARROW + "not loop(X). loop(V) :- loop(V), node(V).",
        # A helper may hold vertices and other terms, and a number may be a vertex.
        ARROW + "mixed(V), not node(V). mixed(a). mixed(V) :- node(V).",
        ARROW + "one(X). one(1).",
        ARROW + "sepset(_, _, set(1)).",
        # A true mark, on no edge; and underlines.
        "orient(mine, Y, X, tail) :- tail_path(X, Y).",
        "underline(A, B, C, solid) :- collider(A, B, C).",
        "underline(A, B, C, dotted) :- collider(A, B, C).",
    ],
)
def test_a_false_rule_is_not_proved(write, text):
    assert proved(load_program(rules=[write(text)])) == []


def test_every_stage_that_uses_a_name_counts(write, tmp_path):
    write("orient(rule5, X, Y, tail) :- mark(X, Y, circle).", "pack/more.lp")
    write('extends = "cci"\n[[stages]]\nname = "more"\nrules = ["more.lp"]', "pack/pack.toml")
    assert proved(load_program(tmp_path / "pack"), ["rule5", "rule4"]) == ["rule4"]


def test_a_search_that_may_leave_false_edges_is_modelled(write, tmp_path):
    write('extends = "fci"\nsearch = ["skeleton"]', "pack/pack.toml")
    program, names = load_program(tmp_path / "pack"), ["step2", "rule1_tail"]
    assert proved(program, names) == ["rule1_tail"]
    assert proved(program, names, latent=False) == names
    assert proved(load_program("rfci"), names) == names


def test_a_proof_holds_only_under_its_assumptions():
    fci, names = load_program("fci"), ["rule1_arrow", "rule1_tail"]
    assert proved(fci, names, cycles=True) == ["rule1_tail"]
    assert proved(fci, names, cycles=True, separation="sigma") == names


def test_earlier_stages_count_only_if_they_ran_in_full_and_are_sound(write):
    path = write(
        "orient(mine, K, J, tail) :- mark(I, J, arrow), mark(K, J, circle), unshielded(I, J, K)."
    )
    assert proved(load_program(rules=[path])) == ["mine"]
    assert proved(load_program(rules=[path], stage=1)) == []
    assert proved(load_program(rules=[path], without=["step2"])) == []
    assert proved(load_program(rules=[path]), cuts=True) == []
    write("orient(wrong, X, Y, tail) :- mark(X, Y, circle).", "pack/wrong.lp")
    stages = '[[stages]]\nname = "a"\nrules = ["cci/step2.lp", "wrong.lp"]\n[[stages]]\nname = "b"'
    pack = write(stages, "pack/pack.toml").parent
    assert proved(load_program(pack, [path]), ["mine"]) == []


def test_an_input_without_axioms_is_not_taken_as_empty(write, monkeypatch):
    program = load_program(rules=[write(ARROW + "doubtful(X).")])
    assert theorems(program)["mine"].idle
    for name in ("doubtful", "ambiguous"):  # They share a file.
        monkeypatch.setitem(vocabulary.INPUTS, name, replace(vocabulary.INPUTS[name], axioms=()))
    assert "nothing is known of doubtful" in theorems(program)["mine"].reasons[-1]


def test_a_missing_invariant_is_named_and_a_written_one_is_used(write):
    path = write(REACH)
    reasons = theorems(load_program(rules=[path]))["mine"].reasons
    assert f"reach has no invariant, and its clause at {path}:2 is recursive" in reasons
    write(REACH + "%! invariant: up(A, B) :-\n%!     reach(A, B).")
    assert theorems(load_program(rules=[path]))["mine"].invariants == (f"reach ({path}:4)",)


@pytest.mark.parametrize(
    ("invariant", "line"),
    [
        ("ancestor(A, B) :- reach(A, B).", 1),
        ("mark(B, A, tail) :- reach(A, B).", 2),
        (":- reach(_, _).", 1),
    ],
)
def test_an_invariant_that_is_not_inductive_is_named_and_not_used(write, invariant, line):
    path = write(f"{REACH}%! invariant: {invariant}")
    theorem = theorems(load_program(rules=[path]))["mine"]
    assert theorem.standing is Standing.NOT_DERIVED
    assert f"reach at {path}:4 is kept by the clause at {path}:{line}" in theorem.reasons[0]


def test_invariants_cannot_prove_each_other(write):
    text = "%! invariant: :- p(_).\n%! step: :- q(_).\n%! invariant: :- q(_).\n"
    text += "p(X) :- node(X). p(X) :- q(X). q(X) :- p(X).\n" + ARROW + "q(X)."
    assert proved(load_program(rules=[write(text)])) == []


def test_a_helper_may_have_the_name_of_a_relation_of_the_graph(write):
    text = REACH.replace("reach", "up")
    assert proved(load_program(rules=[write(text + "%! invariant: up(A, B) :- up(A, B).")])) == []
    path = write(text + "%! invariant: real_up(A, B) :- up(A, B).")
    assert proved(load_program(rules=[path])) == ["mine"]


@pytest.mark.parametrize(
    ("invariant", "cause"),
    [
        ("up(A, B) :- raech(A, B).", "unknown predicate raech/2"),
        ("up(A) :- reach(A, _).", "up takes 2 arguments"),
        ("up(A, B) :- reach(A, B)", "syntax error"),
        ("{ up(A, B) } :- reach(A, B).", "is no statement"),
        ("up(A, B) :- ancestor(A, B).", "names no helper"),
    ],
)
def test_a_faulty_invariant_is_an_error_of_proofs_only(write, invariant, cause):
    program = load_program(rules=[write(f"{REACH}%! invariant: {invariant}")])
    with pytest.raises(RuleError, match=f"mine.lp:4: .*{cause}"):
        theorems(program)


def test_the_command_proves_and_saves_the_obligations(run, tmp_path):
    status, output, _ = run(
        "prove", "--any-size", "--rule", "rule5", "-o", "a.smt2", "-o", "a.json"
    )
    assert status == 0
    assert "invariants: tail_path (lib/paths.lp:" in output
    assert (
        json.loads((tmp_path / "a.json").read_text())["theorems"]["rule5"]["standing"] == "proved"
    )
    assert "; Proved: rule5 at cci/rule5.lp:7 is sound" in (tmp_path / "a.smt2").read_text()


def test_the_command_falls_back_on_the_bounded_prover(run, write):
    command = ("prove", "--any-size", "--rule", "mine", "--vertices", 3, "--rules")
    status, output, _ = run(*command, write(REACH))
    assert status == 3
    assert re.search("mine +not derived .* verified up to 3", output)
    status, output, _ = run(*command, write(ARROW + "node(X)."))
    assert status == 1
    assert "Counterexample to mine" in output


def test_strict_fails_a_theorem_about_nothing(run, write):
    command = ("prove", "--any-size", "--rule", "mine", "--rules", write(ARROW + "adjacent(X, X)."))
    assert (run(*command)[0], run(*command, "--strict")[0]) == (0, 3)


def test_a_time_limit_gives_no_theorem():
    report = prove_any_size("rule5", time_limit=1e-9)
    assert report.theorems["rule5"].reasons == ("stopped at the time limit",)


def test_obligations_need_a_proof_for_any_size(run):
    assert run("prove", "-o", "a.smt2")[0] == 2


def test_without_z3_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(InputError, match='"theorems" extra'):
        prove_any_size()


def test_the_list_shows_a_standing_only_for_what_is_built_in(run, write, tmp_path):
    _, output, _ = run("rules", "list", "--pack", "cci-published", "--rules", write(REACH))
    for rule, standing in (
        ("rule6", "proved for any size"),
        ("rule7", "refuted"),
        ("mine", "no proof"),
    ):
        assert re.search(f"{rule} +{standing}", output)
    run("rules", "copy", "cci", tmp_path / "cci-copy")
    assert "proved" not in run("rules", "list", "--pack", tmp_path / "cci-copy")[1]
