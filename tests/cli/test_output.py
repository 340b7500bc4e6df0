"""The commands that write and query results, run as a user runs them."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import cci_asp
from cci_asp import Mark
from tests.cases import DATA, ROOT, needs_shared


@pytest.fixture
def saved(tmp_path):
    edges = [("A", "B"), ("B", "C"), ("C", "B"), ("D", "C")]
    cci_asp.oracle(cci_asp.CausalGraph.from_edges(edges)).save(tmp_path / "result.json")
    return tmp_path / "result.json"


def test_queries_on_a_saved_result(run, saved):
    assert run("ancestor", saved, "B", "C")[1].startswith("yes: B is an ancestor of C")
    assert run("ancestor", saved, "B", "A")[1].startswith("no: ")
    assert run("ancestor", saved, "A", "B")[1].startswith("unknown: ")
    assert run("loops", saved)[1].startswith("B, C: they share a feedback loop, since")
    assert run("show", saved, "--format", "amat") == (0, cci_asp.load(saved).render("amat"), "")
    assert run("ancestor", saved, "A", "Z") == (2, "", "error: unknown variable 'Z'\n")


@pytest.mark.parametrize(
    ("options", "stream"), [([], 1), (["--format", "json"], 2), (["-o", "out.txt"], 2)]
)
def test_the_notes_are_always_shown(run, options, stream):
    Path("data.csv").write_text("a,b\n" + "".join(f"{i % 7},{i % 5}\n" for i in range(40)))
    outcome = run("discover", "data.csv", *options)
    assert outcome[0] == 0
    assert "Used 40 rows and 2 columns.\n" in outcome[stream]
    assert bool(outcome[2]) == (stream == 2)


def test_a_missing_extra_is_reported_before_the_data_are_read(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    status, _, errors = run("discover", "absent.csv", "-o", "graph.svg")
    assert (status, '"draw" extra' in errors) == (2, True)


def test_a_newer_or_truncated_result_gets_one_line(run, saved):
    text = saved.read_text()
    newer = text.replace('"format": 1', '"format": 99')
    for content, word in ((newer, "newer"), (text[:200], "truncated")):
        saved.write_text(content)
        status, output, errors = run("explain", saved, "A", "B")
        assert (status, output, errors.count("\n"), word in errors) == (2, "", 1, True)


def test_a_write_that_runs_out_of_room_leaves_the_earlier_file(saved):
    resource = pytest.importorskip("resource")
    target = saved.with_name("copy.json")
    target.write_text("earlier")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "cci_asp", "show", saved, "-o", target],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (2, f"error: {target}: cannot write: File too large\n")
    assert target.read_text() == "earlier"
    assert sorted(saved.parent.iterdir()) == [target, saved]


def test_a_german_excel_questionnaire_becomes_a_report_in_one_command(run, tmp_path):
    pytest.importorskip("pygraphviz")
    clean, excel = runpy.run_path(str(ROOT / "examples/questionnaire.py"))["write"](tmp_path)
    options = ["--test", "rank", "--bootstrap", 100, "-o", "report.html", "-o", "result.json"]
    status, output, errors = run("discover", excel, *options)
    assert (status, output) == (0, "")
    assert "rows and 16 columns" in errors
    result, expected = cci_asp.load("result.json"), cci_asp.discover(clean, test="rank")
    assert (result.nodes, result.edges) == (expected.nodes, expected.edges)
    assert result.evidence == expected.evidence
    report = Path("report.html").read_text("utf-8")
    assert "100 resamples" in report
    assert report.count('class="edge"') == len(expected.edges) > 10


@needs_shared
@pytest.mark.parametrize(
    ("name", "test", "columns"),
    [
        ("sachs.2005.continuous.txt", "fisher-z", 11),
        ("sachs.2005.discrete.txt", "g2", 11),
        ("sim-01.Network5_amp.continuous.txt", "fisher-z", 5),
        ("spartina.cov.txt", "fisher-z", 15),
        ("auto-mpg.data.mixed.max.3.categories.txt", "mixed", 8),
    ],
)
def test_every_public_data_set_runs(run, name, test, columns):
    assert run("discover", DATA / name, "--test", test, "-o", "result.json")[0] == 0
    result = cci_asp.load("result.json")
    assert (len(result.nodes), result.complete) == (columns, True)
    assert result.edges


@needs_shared
def test_no_mark_points_back_across_the_tiers_of_auto_mpg(run):
    data = DATA / "auto-mpg.data.mixed.max.3.categories.txt"
    options = ["--test", "mixed", "--knowledge", DATA / "auto-mpg.knowledge.txt"]
    status, _, errors = run("discover", data, *options, "-o", "result.json")
    assert (status, "Selection bias is assumed absent" in errors) == (0, True)
    result = cci_asp.load("result.json")
    tiers = result.settings["knowledge"]["tiers"]
    tier = {name: place for place, names in enumerate(tiers) for name in names}
    later_ends = [mark for (a, b), mark in result.marks().items() if tier[a] < tier[b]]
    assert set(later_ends) == {Mark.ARROW}
