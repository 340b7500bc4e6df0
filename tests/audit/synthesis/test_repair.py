import json

import pytest

from cci_asp import InputError
from cci_asp.audit import Verdict, prove, repair
from cci_asp.audit.proof.prover import Bounds, prove_rule
from cci_asp.audit.synthesis.bench import Bench
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from tests.cases import ROOT

SLIPS = ROOT / "tests" / "faults" / "verdicts" / "slips"
SOUND = "orient(mine, C, B, tail) :- mark(A, B, arrow), non_collider(A, B, C).  % Rule 1.\n"
QUICK = {"pack": "fci", "vertices": 4, "best": 1}


@pytest.fixture(autouse=True)
def no_theorems(monkeypatch):
    monkeypatch.setattr(Bench, "is_theorem", lambda *_: None)


def test_the_command_writes_a_verified_file_with_the_name_and_the_comments(run, write):
    original = (SLIPS / "unsound_r1_shielded.lp").read_text()
    path = write(original)
    status, output, _ = run(
        "rules", "repair", path, "--pack", "fci", "--vertices", 4, "-o", "new.lp", "-o", "new.json"
    )
    report = json.loads(path.with_name("new.json").read_text())
    assert (status, path.read_text(), len(report["repairs"])) == (0, original, 3)
    assert "Repair 1: 1 edit, keeps" in output
    assert "+    non_collider(A, B, C)." in output
    mended = path.with_name("new.lp")
    assert mended.read_text() == original.replace("!= C.", "!= C,\n    non_collider(A, B, C).")
    assert prove("unsound_r1_shielded", "fci", [mended], vertices=5).verified


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("mark(A, B, arrow)", "mark(B, A, arrow)"),
        ("C, B, tail", "B, C, tail"),
        ("non_c", "not non_c"),
    ],
)
def test_a_literal_or_a_head_is_turned_round(write, right, wrong):
    sound = SOUND.replace(":- ", ":- unshielded(A, B, C), ")
    best = repair(write(sound.replace(right, wrong)), **QUICK).repairs[0]
    assert best.edits == 1
    assert best.text == sound or best.kept > 0
    assert prove("mine", "fci", [write(best.text, "new.lp")], vertices=4).verified


def test_two_faulty_clauses_take_two_edits_and_neither_is_silenced(write):
    text = """
        orient(mine, C, B, tail) :- non_collider(A, B, C).
        orient(mine, A, B, arrow) :- unshielded(A, B, C).
    """
    best = repair(write(text), without=["step2"], **QUICK).repairs[0]
    assert best.edits == 2
    proof = prove("mine", "fci", [write(best.text, "new.lp")], vertices=4)
    assert (proof.verified, proof.gaps) == (True, [])


def test_a_rule_named_like_the_packs_takes_its_place_and_may_stop_orienting_non_edges(write):
    path = write("orient(rule5, B, A, tail) :- tail_path(A, B), A != B.")
    report = repair(path, vertices=4, best=1)
    assert (report.replaces, report.repairs[0].kept) == (("rule5",), 1)
    assert "--without rule5" in str(report)
    assert report.repairs == repair(path, vertices=4, best=1).repairs


def test_a_sound_file_needs_no_repair_and_is_never_overwritten(write):
    path = write(SOUND)
    report = repair(path, **QUICK)
    assert (report.verdict, report.repairs, report.text) == (Verdict.VERIFIED, (), SOUND)
    with pytest.raises(InputError, match="an input"):
        report.save(path)


def test_a_repair_that_cannot_fire_is_none(run, write):
    """Two variables have no independence, so no sound rule orients their edge."""
    path = write("orient(mine, A, B, tail) :- adjacent(A, B), not sepset(_, _, _).")
    options = "--pack", "fci", "--vertices", 2, "--time-limit", 3
    status, output, _ = run("rules", "repair", path, *options, "-o", "new.lp")
    assert (status, path.with_name("new.lp").exists()) == (3, False)
    assert "Repair 1" not in output


def test_the_time_limit_ends_the_search(write):
    report = repair(write(SOUND), time_limit=1e-3, **QUICK)
    assert (report.stopped, report.verdict, report.text) == ("time", Verdict.UNDECIDED, None)


@pytest.mark.parametrize(
    ("text", "arguments", "said"),
    [
        (SOUND, ["-o", "mine.lp"], "an input of this command"),
        (SOUND, ["--rule", "mien"], "has no rule 'mien': it has mine"),
        (SOUND, ["--best", 0], "best must be 1 or more"),
        (SOUND, ["--time-limit", 0], "time limit"),
        (SOUND, ["--format", "dot"], "text or json"),
        ("near(A, B) :- adjacent(A, B).", [], "has no rule to repair"),
        ("orient(mine, A, B, tail) :- near(A, B).", [], "mine.lp:1: unknown predicate"),
    ],
)
def test_bad_input_is_refused(run, write, text, arguments, said):
    status, _, errors = run("rules", "repair", write(text), *arguments)
    assert status == 2
    assert said in errors


def test_a_rule_on_ancestry_is_repaired_too(write):
    path = write("conclude(mine, A, B, ancestor) :- mark(B, A, tail).")
    best = repair(path, **QUICK).repairs[0]
    assert prove("mine", "fci", [write(best.text, "new.lp")], vertices=4).verified


@pytest.mark.parametrize(
    "text",
    [
        "conclude(mine, A, B, ancestor_or_selected) :- tail_path(A, B).",
        "conclude(mine, A, B, non_ancestor) :- mark(B, A, arrow).",
        "conclude(mine, A, B, non_ancestor) :- mark(B, A, arrow), A != B.\n"
        "conclude(mine, A, A, non_ancestor) :- node(A).",
    ],
)
def test_a_rule_on_ancestry_that_the_prover_verifies_is_not_called_refuted(write, text):
    path = write(text)
    assert prove("mine", "fci", [path], vertices=4).verified
    assert repair(path, **QUICK).verdict is Verdict.VERIFIED


def test_a_proof_that_skips_coverage_refutes_but_never_verifies(write):
    for text, verdict in (SOUND, Verdict.UNDECIDED), (SOUND.replace("C, B,", "B, C,"), "refuted"):
        program = load_program("fci", [write(text)])
        plan, bounds = Plan(program, program.pack.assumptions), Bounds(4, coverage=False)
        assert prove_rule(plan, "mine", bounds, lambda *_: None).verdict == verdict
