"""Suites of cases as files, and the scoring of answers."""

import csv
import json
import shutil
from itertools import combinations

import numpy as np
import pytest

import cci_asp
from cci_asp.audit import answer_suite, score_suite, write_suite
from cci_asp.audit.atlas.rivals import removable
from cci_asp.audit.outside.answers import Failure, read_marks
from cci_asp.audit.outside.covariance import WEAKEST
from cci_asp.audit.outside.witnesses import SHIPPED
from cci_asp.language.packs import built_in_packs
from cci_asp.language.program import load_program

NODES = ("X1", "X2", "X3")
HEADER = "X1,X2,X3\n"


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    """A suite for cci on up to four variables, beside the answers of cci-plus."""
    folder = tmp_path_factory.mktemp("suite")
    write_suite(folder / "cases", vertices=4)
    answer_suite(folder / "cases", folder / "answers", "cci-plus")
    return folder


def check_covariance(case):
    listed = list(csv.reader((case / "independences.csv").read_text().splitlines()))[1:]
    names = (case / "covariance.csv").read_text().splitlines()[0].split(",")
    matrix = np.loadtxt(case / "covariance.csv", delimiter=",", skiprows=1)
    for count in range(2, len(names) + 1):
        for places in combinations(range(len(names)), count):
            inverse = np.linalg.inv(matrix[np.ix_(places, places)])
            for (i, x), (j, y) in combinations(enumerate(places), 2):
                given = " ".join(names[v] for v in places if v not in (x, y))
                size = abs(inverse[i, j]) / np.sqrt(inverse[i, i] * inverse[j, j])
                assert size < 1e-10 if [names[x], names[y], given] in listed else size >= WEAKEST


@pytest.mark.parametrize("separation", ["d", "sigma"])
def test_a_covariance_has_just_the_listed_independences(tmp_path, separation):
    written = write_suite(tmp_path / "cases", vertices=4, separation=separation)
    assert len(written.cases) == {"d": 34, "sigma": 33}[separation]
    for name in written.cases:
        check_covariance(tmp_path / "cases" / name)


def test_fisher_s_z_on_the_covariances_finds_the_expected_marks(suite, tmp_path):
    for case in sorted((suite / "cases").glob("case-*")):
        result = cci_asp.discover(
            case / "covariance.txt", test="fisher-z", pack="cci-plus", strategy="paper"
        )
        result.save(tmp_path / f"{case.name}.amat.csv")
    assert "Nothing false and nothing missed, on 34 cases" in str(
        score_suite(suite / "cases", tmp_path)
    )


def test_misses_are_listed_and_pass(run, suite):
    assert run("suite", "answer", suite / "cases", "mine")[0] == 0
    status, output, _ = run("suite", "score", suite / "cases", "mine")
    assert (status, "The smallest miss, in case-" in output) == (0, True)


def test_each_kind_of_bad_answer_fails_its_case_alone(run, suite, tmp_path):
    answers = shutil.copytree(suite / "answers", tmp_path / "mine")
    (answers / "case-00001.csv").write_text("0 1\n1 0\n")
    (answers / "case-00002.csv").write_text("0 2\n3 0\n")
    (answers / "case-00003.csv").write_text("0 1\n1 0\n")
    (answers / "case-00004.csv").unlink()
    (answers / "case-00005.txt").write_text("")
    status, output, _ = run("suite", "score", suite / "cases", "mine", "--format", "json")
    report = json.loads(output)
    assert (status, list(report["failed"])) == (1, [f"case-0000{n}" for n in range(1, 6)])
    subjects = {
        kind: [each["subject"][-1] for each in report[kind]]
        for kind in ("false_edges", "false_marks", "misses", "failures")
    }
    assert subjects == {
        "false_edges": ["1"], "false_marks": ["2"], "misses": [], "failures": ["3", "4", "5"],
    }  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        "0,0,2\n0,0,2\n1,1,0\n",
        '"","X1","X2","X3"\r\n"X1",0,0,2\r\n"X2",0,0,2\r\n"X3",1,1,0\r\n',
        '"X1" "X2" "X3"\n"X1" 0 0 2\n"X2" 0 0 2\n"X3" 1 1 0\n',
        '"";"V1";"V2";"V3"\n"1";0;0;2,0\n"2";0;0;2\n"3";1;1;0\n',
        ",0,1,2\n0,0,0,2\n1,0,0,2\n2,1,1,0\n",
        "\ufeffX3\tX1\tX2\n0\t1\t1\n2\t0\t0\n2\t0\t0\n\n",
        ",X1,X2,X3\nX3,1,1,0\nX1,0,0,2\nX2,0,0,2\n",
        "     [,1] [,2] [,3]\n[1,]    0    0    2\n[2,]    0    0    2\n[3,]    1    1    0\n",
        "# amat\n0.0e+00 0.0e+00 2.0e+00\n0.0e+00 0.0e+00 2.0e+00\n1.0e+00 1.0e+00 0.0e+00\n",
        "Graph Nodes:\nX2;X1;X3\n\nGraph Edges:\n1. X1 o-> X3 pd\n2. X3 <-o X2\nGraph Score:\n1",
    ],
)
def test_an_answer_is_read_as_r_java_or_python_wrote_it(write, text):
    assert list(map(str, read_marks(write(text), NODES).edges)) == ["X1 o-> X3", "X2 o-> X3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "0 rows"),
        (HEADER + "0,0,2\n0,0,2\n", "2 rows of 3, not 3 of 3"),
        (HEADER + "0,0,NA\n0,0,2\n1,1,0\n", r"cell \[X1, X3\] holds 'NA'"),
        (HEADER + "#N/A,0,2\n0,0,2\n1,1,0\n", "holds '#N/A'"),
        (HEADER + "0,0,0\n0,0,0\n1,1,0\n", "an edge has two ends"),
        ("X0,X1,X2\n0,0,2\n0,0,2\n1,1,0\n", "it names 'X0', 'X1' and 'X2'"),
        ("Graph Nodes:\nX1;X2;X3\nGraph Edges:\n1. X1 --> X4\n", "line 4 is no edge"),
        ("Graph Nodes:\nX1;X2;X3\nGraph Edges:\nX1 --> X2\nX2 --> X1\n", "a second time"),
        ("Graph Nodes:\nX1;X2;X3\n", "then 'Graph Edges:'"),
    ],
)
def test_a_malformed_answer_is_named(write, text, message):
    with pytest.raises(Failure, match=f"answer.csv: .*{message}"):
        read_marks(write(text, "answer.csv"), NODES)


@pytest.mark.parametrize(("cpdag", "symbol"), [(True, "o-o"), (False, "---")])
def test_tetrad_s_undirected_edge_has_circles_in_a_cpdag(write, cpdag, symbol):
    path = write("Graph Nodes:\nX1;X2;X3\nGraph Edges:\n1. X1 --- X2\n")
    assert read_marks(path, NODES, cpdag).edges[0].symbol == symbol


@pytest.mark.parametrize("pack", built_in_packs())
def test_each_built_in_rule_has_been_searched_for(pack):
    """`make witnesses` does that, and tries each pack less each rule."""
    assert list(json.loads(SHIPPED.read_text())[pack]) == removable(load_program(pack))


@pytest.mark.parametrize("pack", ["ccd", "fci"])
def test_a_pack_passes_its_witness_suite_and_fails_it_without_a_needed_rule(tmp_path, pack):
    stored = json.loads(SHIPPED.read_text())[pack]
    cases = tmp_path / "cases"
    written = write_suite(cases, pack, witness=True, time_limit=5)
    needed = [rule for rule in stored if rule not in written.unneeded]
    assert set(needed) >= set(filter(stored.get, stored))
    for without in (None, needed[-1]):
        answer_suite(cases, tmp_path / str(without), pack, without=[without] if without else [])
        report = score_suite(cases, tmp_path / str(without))
        assert report.passed == (without is None)
    assert all(needed[-1] in rules for rules in report.failed.values())
    check_covariance(cases / list(written.cases)[-1])


def test_witnesses_are_found_for_a_pack_of_one_s_own(run, write, monkeypatch):
    monkeypatch.setattr("cci_asp.audit.outside.witnesses.RANDOM_GRAPHS", 5)
    write("[[stages]]\nname = 'only'\nrules = ['cci/step2.lp', 'cci/rule1.lp']", "own/pack.toml")
    write("orient(idle, I, J, tail) :- mark(I, J, circle), not node(I).", "own/idle.lp")
    status, output, _ = run(
        "suite", "write", "cases", "--witness", "--pack", "own", "--vertices", 4
    )
    assert (status, output.splitlines()[-1]) == (0, "No graph was found that needs: idle")
    run("suite", "answer", "cases", "answers", "--pack", "own", "--without", "rule1_arrow")
    status, output, _ = run("suite", "score", "cases", "answers")
    assert (status, "rule1_arrow" in output.partition("for these rules:")[2]) == (1, True)


def test_a_rule_that_no_small_model_needs_gets_a_shrunk_random_graph(tmp_path, monkeypatch):
    monkeypatch.setattr("cci_asp.audit.outside.witnesses.RANDOM_GRAPHS", 5)
    monkeypatch.setattr("cci_asp.audit.outside.witnesses.RANDOM_UP_TO", 5)
    others = ["rule1", "rule2", "rule3", "rule4"]
    written = write_suite(tmp_path / "cases", "pc", without=others, witness=True, vertices=2)
    assert written.cases == {"case-00001": ("collider",)}
    assert len(cci_asp.read_graph(tmp_path / "cases" / "case-00001" / "graph.txt").vertices) == 3


def test_a_suite_is_written_whole_or_not_at_all(run, write, tmp_path):
    write("mine", "taken/notes.txt")
    assert "exists already" in run("suite", "write", "taken", "--vertices", 2)[2]
    assert "time limit" in run("suite", "write", "late", "--time-limit", 1e-6)[2]
    assert [path.name for path in tmp_path.rglob("*")] == ["taken", "notes.txt"]


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("suite.json", "{", "suite.json: cannot read the suite"),
        ("suite.json", '{"format": 2}', "it has format 2"),
        ("suite.json", '{"format": 1}', "it lacks 'cases'"),
        ("suite.json", '{"format": 1, "cases": {"../x": []}}', "by the name of a folder"),
        ("case-00001/ceiling.csv", "0", "the suite is damaged"),
    ],
)
def test_a_damaged_suite_is_bad_input(run, suite, tmp_path, file, text, message):
    (shutil.copytree(suite / "cases", tmp_path / "cases") / file).write_text(text)
    status, _, errors = run("suite", "score", "cases", suite / "answers")
    assert (status, message in errors) == (2, True), errors


def test_the_wrong_folder_is_bad_input(run, suite):
    assert "not a suite" in run("suite", "score", suite / "answers", suite / "cases")[2]
    assert "has no answer" in run("suite", "score", suite / "cases", suite)[2]
    assert "cannot read that folder" in run("suite", "score", suite / "cases", "absent")[2]
