"""The main commands, their exit statuses and their messages for bad input."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import cci_asp
from tests.cases import CASES, DATA, UNSOUND, needs_shared

LOOP = "A -> B\nB -> C\nC -> B\nD -> C\n"
ROWS = np.random.default_rng(0).normal(size=(30, 2)).round(3).tolist()


def table(third, rows=ROWS):
    return "a,b,c\n" + "".join(f"{a},{b},{third(a, b)}\n" for a, b in rows)


def test_oracle_saves_a_result_that_explain_reads(run, write):
    status, output, errors = run("oracle", write(LOOP, "g.txt"))
    assert (status, errors) == (0, "")
    assert "B --- C" in output
    assert "Legend" in output
    assert run("oracle", "g.txt", "--latent", "A,D", "-o", "r.json")[:2] == (0, "")
    assert run("explain", "r.json", "B", "C")[1].startswith("B o-o C\n")


@needs_shared
def test_the_sachs_data_give_the_reference_skeleton(run):
    options = "--test", "fisher-z", "--strategy", "paper", "-o", "r.json"
    assert run("discover", DATA / "sachs.2005.continuous.txt", *options)[0] == 0
    reference = np.array(json.loads((CASES / "sachs-reference.json").read_text())["reference"])
    assert np.array_equal(cci_asp.load("r.json").to_amat() > 0, reference > 0)
    assert "(p = " in run("explain", "r.json", "raf", "mek")[1]


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("", "discover gone.csv", "gone.csv"),
        (table(lambda a, b: "low" if a < 0 else "high"), "discover f.txt --test fisher-z", "'c'"),
        (table(lambda a, b: 7), "discover f.txt", "'c'"),
        (table(lambda a, b: a + b), "discover f.txt", "'c'"),
        (table(lambda a, b: a * b, ROWS[:3]), "discover f.txt", "rows"),
        (table(lambda a, b: a * b), "discover f.txt --alpha 1", "alpha"),
        (table(lambda a, b: a * b), "discover f.txt --alpha nan", "alpha"),
        (table(lambda a, b: a * b), "discover f.txt -o f.txt", "an input"),
        (table(lambda a, b: a * b), "discover f.txt -o gone/r.json", "does not exist"),
        ("A -> B\nB -> B\n", "oracle f.txt", "line 2: self-loop"),
        (LOOP, "oracle f.txt --latent Z", "'Z'"),
        (LOOP, "oracle f.txt --rules gone.lp", "gone.lp"),
        (LOOP, "oracle f.txt --separation m", "sigma"),
        (LOOP, "explain f.txt A B", "not result JSON"),
        ("orient(", "rules check f.txt", "f.txt:1"),
        ("", "rules show rule99", "unknown rule"),
        ("", "audit --jobs 0", "jobs"),
        ("", "prove --format svg", "text or json"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(run, write, text, arguments, cause):
    write(text, "f.txt")
    status, output, errors = run(*arguments.split())
    errors = errors.partition("This command deals with")[0]
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_rules_lists_shows_and_checks(run):
    assert "rule1_arrow" in run("rules")[1]
    assert "plus_sepset" in run("rules", "--pack", "cci-plus")[1]
    assert run("rules", "--pack", "fci", "list") == run("rules", "list", "--pack", "fci")
    assert run("rules", "show", "rule5")[1].startswith("% Rule 5")
    assert "tail_path(A, B) :-" in run("rules", "show", "tail_path")[1]
    assert run("rules", "check", UNSOUND / "assume_acyclic.lp")[1].endswith(
        "rules: assume_acyclic\n"
    )


def test_a_counterexample_gives_status_1_and_a_command_that_replays_it(run, write, tmp_path):
    write("precious", "counterexample-assume_acyclic.txt")
    rules = UNSOUND / "assume_acyclic.lp"
    status, output, _ = run(
        "audit", "--rules", rules, "--graphs", 150, "--vertices", 7, "-o", "c.svg", "-o", "a.json"
    )
    assert status == 1
    assert run(*shlex.split(output.rpartition("replay it with: cci-asp ")[2]))[0] == 0
    assert (tmp_path / "counterexample-assume_acyclic.txt").read_text() == "precious"
    assert "<svg" in (tmp_path / "c.svg").read_text()
    assert (
        json.loads((tmp_path / "a.json").read_text())["rules"]["assume_acyclic"]["verdict"]
        == "refuted"
    )


def test_prove_and_ceiling_report_by_exit_status(run, write):
    status, output, _ = run("prove", "--rule", "rule5", "--vertices", 4, "--format", "json")
    assert (status, json.loads(output)["proofs"]["rule5"]["verdict"]) == (0, "verified")
    assert run("prove", "--rule", "rule6", "--vertices", 9, "--time-limit", 0.3)[0] == 3
    assert "B --- C" in run("ceiling", write(LOOP, "g.txt"))[1]
    assert "a tail there" in run("ceiling", "g.txt", "--explain", "A", "B")[1]
    assert run("ceiling", write("\n".join(f"V{n} -> W" for n in range(11)), "big.txt"))[0] == 3
    assert (
        "marks in the ceiling" in run("audit", "--completeness", "--graphs", 3, "--vertices", 4)[1]
    )


def test_help_imports_nothing_heavy():
    heavy = {"numpy", "scipy", "clingo", "networkx"}
    script = f"import sys, cci_asp.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_progress_shows_on_a_terminal_only(run, write, monkeypatch):
    write(LOOP, "g.txt")
    assert run("oracle", "g.txt")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "skeleton" in run("oracle", "g.txt")[2]
