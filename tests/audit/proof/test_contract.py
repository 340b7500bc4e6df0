"""A verdict never claims more than was checked. Each test is one way in which it might."""

import shlex
from pathlib import Path

import pytest

import cci_asp
from benchmarks import cross_check
from benchmarks.mutants import judge, mutants
from cci_asp import InputError
from cci_asp.audit import audit, prove
from cci_asp.language.program import load_program
from tests.cases import ROOT, graph
from tests.engine.plain_clingo import plain_atoms
from tests.rules.pack_checks import wrong_ends

FAULTS = ROOT / "tests" / "faults" / "verdicts"
STEP_2 = "orient(mine, I, J, arrow) :- collider(I, J, _).\n"
ANY_CIRCLE = "orient(mine, X, Y, arrow) :- mark(X, Y, circle), "


@pytest.fixture
def proof_of(write):
    def prove_text(text, vertices=4, **options):
        options = {"extend": False} | options
        return prove("mine", rules=[write(text)], vertices=vertices, **options).proofs["mine"]

    return prove_text


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("tier_selection", 2),
        ("deep_sets", 4),
        ("dead_clause", 2),
        ("tier_as_vertex", 2),
        ("run_variable", 2),
    ],
)
def test_a_recorded_fault_is_refuted_and_its_command_replays_it(run, name, size):
    status, output, _ = run(
        "prove", "--rules", FAULTS / f"{name}.lp", "--rule", name, "--vertices", 4
    )
    assert status == 1
    assert output.splitlines()[4].split()[:3] == [name, "refuted", str(size - 1)]
    command = shlex.split(output.rpartition("replay it with: cci-asp ")[2])
    assert run(*command, "-o", "replay.json")[0] == 0
    result, true = cci_asp.load("replay.json"), cci_asp.read_graph(command[1])
    assert name in {result.derivation(*end).rule for end in wrong_ends(result, true)}


def test_every_stage_that_uses_a_name_is_proved():
    proof = prove("rule2", FAULTS / "two_stages", vertices=4).proofs["rule2"]
    assert proof.counterexample.claim.stage == "mine"


def test_a_search_without_pdsep_is_proved_as_it_runs():
    pack = FAULTS / "no_pdsep"
    true = cci_asp.read_graph(FAULTS / "no_pdsep_graph.txt")
    assert wrong_ends(cci_asp.oracle(true, pack=pack), true)
    proof = prove("step2", pack, cuts=False, extend=False).proofs["step2"]
    assert (proof.verdict, proof.sound_up_to) == ("refuted", 5)


@pytest.mark.parametrize(
    "guard",
    [
        "assumed(no_selection)",
        "assumed(acyclic), assumed(no_latent), not assumed(no_selection)",
        "tier(X, 9)",
        "tier(X, A), tier(Y, B), B = A + 3",
        "not tier(X, _), not required(X, Y), not forbidden(X, Y)",
        "#count { V: node(V) } = 2",
        "unconfirmed(_, _)",
        "independent(_, _, plus(plus(plus(empty, V), V), V)), node(V)",
        "S = plus(plus(empty, V), V), node(V), dependent(X, Y, S)",
    ],
)
def test_a_sound_clause_does_not_hide_a_false_one(proof_of, guard):
    assert proof_of(f"{STEP_2}{ANY_CIRCLE}{guard}.").verdict == "refuted"


def test_a_cut_search_is_refuted_by_a_run_with_a_limit(proof_of):
    text = "orient(mine, X, Y, arrow) :- unconfirmed(X, Y)."
    assert proof_of(text, extend=True).counterexample.options["max_depth"] == 0


def test_a_pack_that_assumes_no_selection_may_be_told_not_to(proof_of):
    proof = proof_of(f"{ANY_CIRCLE}not assumed(no_selection).", pack="pc", extend=True)
    assert proof.counterexample.options["selection_bias"] is True


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (
            (FAULTS / "sound_required_collider.lp")
            .read_text()
            .replace("sound_required_collider", "mine"),
            "verified",
        ),
        # An effect of an ancestor of selection can be one too.
        (
            "orient(mine, X, Y, arrow) :- adjacent(X, Y), required(X, Y), assumed(acyclic).",
            "refuted",
        ),
        # Y may still act on X through a latent variable.
        (f"{ANY_CIRCLE}forbidden(Y, X), assumed(acyclic), assumed(no_selection).", "refuted"),
        ("orient(mine, Z, X, tail) :- required(X, Y), required(Y, Z), adjacent(X, Z).", "verified"),
    ],
)
def test_knowledge_is_true_of_a_real_graph(proof_of, text, verdict):
    assert proof_of(text).verdict == verdict


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{STEP_2[:-2]}, sepset(_, _, S), sepset(_, _, T), S < T.", "orders sets"),
        (f"{STEP_2[:-2]}, sepset(_, _, set(_)).", "looks into their terms"),
        (
            f"{STEP_2[:-2]}, dependent(_, _, _).\n"
            "ask(X, Y, plus(S, X)) :- independent(X, Y, S), tier(X, 1).",
            "can nest without a known end",
        ),
    ],
)
def test_what_cannot_be_modelled_is_undecided(run, write, text, reason):
    status, output, _ = run("prove", "--rules", write(text), "--rule", "mine", "--vertices", 3)
    assert (status, "verified" in output) == (3, False)
    assert reason in output


def test_a_verdict_names_what_it_leaves_out(proof_of):
    assert "--max-depth" in proof_of(STEP_2).excludes[0]
    assert proof_of(STEP_2, cuts=True).excludes == ()
    relying = (
        "orient(mine, K, J, tail) :- mark(I, J, arrow), mark(K, J, circle), unshielded(I, J, K)."
    )
    assert "--without" in proof_of(relying).excludes[-1]
    assert proof_of(relying, stage="step 2").verdict == "refuted"
    assert "more than 6 tiers" in proof_of(f"{STEP_2[:-2]}, tier(I, 2).").excludes[-1]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ((FAULTS / "false_underline.lp").read_text(), ("refuted", "verified")),
        ("underline(A, B, C, dotted) :- collider(A, B, C).", ("verified", "refuted")),
        (
            "s(solid; dotted). underline(A, B, C, S) :- non_collider(A, B, C), s(S).",
            ("verified", "refuted"),
        ),
    ],
)
def test_underlines_are_claims(write, text, verdict):
    rules = [write(text)]
    report = prove("underline", "ccd", rules, vertices=4)
    assert tuple(proof.verdict for proof in report.proofs.values()) == verdict
    (found,) = audit("ccd", rules, graphs=40, vertices=5).counterexamples
    assert found.underline in cci_asp.oracle(found.graph, **found.options).underlines


@pytest.mark.parametrize(
    ("clause", "reason"),
    [
        (f"{ANY_CIRCLE}doubtful(X).", "a perfect test gives no facts of doubtful"),
        (f"{ANY_CIRCLE}#count {{ V: node(V) }} > 4.", "needs more than 4 observed variables"),
        ("orient(mine, X, Y, tail) :- mark(X, Y, tail).", "only repeats marks"),
        (f"odd(X) :- node(X), not node(X). {ANY_CIRCLE}odd(X).", "or can never hold"),
    ],
)
def test_a_clause_that_cannot_fire_is_listed_and_fails_a_strict_proof(run, write, clause, reason):
    arguments = ("prove", "--rules", write(STEP_2 + clause), "--rule", "mine", "--vertices", 4)
    status, output, _ = run(*arguments)
    assert status == 0
    assert any("mine.lp:2" in line and reason in line for line in output.splitlines())
    assert "mine.lp:1" not in output
    assert run(*arguments, "--strict")[0] == 3


@pytest.mark.parametrize(
    ("text", "status"), [(STEP_2, 0), (f"{STEP_2}{ANY_CIRCLE}doubtful(X).", 3)]
)
@pytest.mark.parametrize("command", [("prove", "--vertices", 3), ("audit", "--graphs", 20)])
def test_strict_is_about_the_users_own_rules(run, write, command, text, status):
    assert run(*command, "--rules", write(text), "--strict")[0] == status


def test_one_step_is_replayed_by_plain_clingo(run, write):
    rules = write(f"{ANY_CIRCLE}mark(Y, X, tail).")
    _, output, _ = run("prove", "--rules", rules, "--rule", "mine", "--no-extend")
    assert output.endswith("python -m clingo --warn=none counterexample-mine.step.lp\n")
    atoms = plain_atoms(Path("counterexample-mine.step.lp").read_text())
    assert any(atom.startswith("orient(mine,") for atom in atoms)


def test_stage_chooses_where_a_file_joins(write):
    rules = [write(f"{ANY_CIRCLE}node(X).")]
    for stage, name in ((2, "step 3"), ("step 5", "step 5"), (None, "step 7")):
        result = cci_asp.oracle(graph("1>2"), rules=rules, stage=stage)
        assert result.derivation("X1", "X2").stage == name
    with pytest.raises(InputError, match=r"unknown stage '9'.*1 \('step 2'\)"):
        cci_asp.oracle(graph("1>2"), rules=rules, stage=9)


@pytest.mark.parametrize(
    "file", sorted((FAULTS / "slips").glob("*.lp")), ids=lambda file: file.stem
)
def test_each_slip_is_refuted(file):
    assert prove(file.stem, "fci", [file], extend=False).counterexamples


def test_verdicts_are_the_same_for_one_labelling_as_for_all():
    """`make cross-check` compares them all."""
    for mutant in list(mutants(load_program()))[::20]:
        assert judge(mutant, 4) == judge(mutant, 4, one_labelling=False)


def test_the_prover_and_the_engine_agree_on_random_rules():
    counts, failures = cross_check.check(range(30), runs=40)
    assert failures == []
    assert min(counts["refuted"], counts["verified and fired in a real run"]) >= 5
