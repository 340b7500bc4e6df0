"""`audit --algorithm`."""

import json
import subprocess
import sys
from itertools import combinations
from textwrap import indent

import numpy as np
import pytest

import cci_asp
from cci_asp.audit import audit_algorithm
from cci_asp.audit.outside import calling, host
from cci_asp.audit.outside.algorithms import as_algorithm
from cci_asp.graphs import true_mark
from cci_asp.graphs.assumptions import Assumptions
from tests.cases import graph

COLLIDERS = """\
from itertools import combinations, permutations

def algorithm(test, nodes):
    n = len(nodes)
    amat = [[int(x != y) for y in range(n)] for x in range(n)]
    sepset = {}
    for x, y in combinations(range(n), 2):
        others = [v for v in range(n) if v not in (x, y)]
        for given in (s for size in range(n - 1) for s in combinations(others, size)):
            if test(x, y, given):
                sepset[x, y] = sepset[y, x] = given
                amat[x][y] = amat[y][x] = 0
                break
    for x, y, z in permutations(range(n), 3):
        if amat[x][y] and amat[z][y] and not amat[x][z] and y not in sepset[x, z]:
            amat[x][y] = 2
"""
"""Sound, and far from complete. A test adds its last lines."""


@pytest.fixture
def algorithm(write):
    def written(ending=""):
        text = COLLIDERS + indent(f"{ending}\nreturn amat\n", "    ")
        return f"{write(text, 'mine.py')}:algorithm"

    return written


def small(algorithm, **options):
    return audit_algorithm(algorithm, "fci", **{"vertices": 3, "graphs": 0, **options})


def printed_by(script):
    """Run a script where cci-asp cannot be imported."""
    barred = f"import sys; sys.modules['cci_asp'] = None\n{script}"
    return subprocess.run([sys.executable, "-c", barred], capture_output=True, text=True)


def test_a_sound_algorithm_passes_with_its_misses_listed(run, algorithm, tmp_path):
    options = ("--pack", "fci", "--vertices", 4, "--graphs", 2)
    status, output, _ = run("audit", "--algorithm", algorithm("print('noise')"), *options)
    assert (status, "The smallest miss:" in output, "noise" in output) == (0, True, False)
    assert "Nothing false: missed marks on" in output
    assert list(tmp_path.glob("counterexample*")) == []


def test_false_edges_and_marks_are_told_apart_and_replay_without_cci_asp(algorithm):
    report = small(
        algorithm(
            "if n == 3: amat[0][1] = amat[1][0] = 1\nif n == 2 and amat[0][1]: amat[1][0] = 2"
        )
    )
    (edge, *_), (mark,) = report.false_edges, report.false_marks
    assert (edge.ends, edge.graph.edges, report.passed) == ((("X1", "X2"),), (), False)
    assert true_mark(mark.graph, "X2", "X1") == "tail"
    assert "independent given nothing" in edge.findings[0]
    for found in (edge, mark):
        assert json.loads(printed_by(found.script).stdout) == found.output.to_amat().tolist()


def test_a_transposed_matrix_is_pointed_out(algorithm):
    report = small(algorithm("amat = list(zip(*amat))"), vertices=4)
    assert "would be sound if it were transposed" in str(report)


def test_a_fault_beyond_the_atlas_is_found_and_shrunk(algorithm):
    report = small(algorithm("if n >= 5: amat[0][1] = amat[1][0] = 1"), graphs=4, seed=1)
    assert (len(report.false_edges[0].graph.vertices), report.false_edges[0].graph.edges) == (5, ())


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("1 / 0", "it raised ZeroDivisionError in mine.py, line 18: division by zero"),
        ("raise SystemExit(0)", "it raised SystemExit"),
        ("import json; json.loads('')", ", from mine.py, line 18: Expecting value"),
        ("input()", "it raised EOFError"),
        ("test(0, 0, ())", "test(0, 0, ()) needs distinct positions below 2"),
        ("while True: pass", "it was still running in mine.py, line 18 after 0.3 s"),
        ("import signal; signal.setitimer(0, 0); signal.pause()", "still running after 0.3 s"),
        ("import os; os._exit(7)", "its process ended with status 7"),
        ("return None", "the answer is None, not a matrix"),
        ("return amat[:1]", "the matrix has 1 row of 2, not 2 of 2"),
        ("amat[0][1] = -1", "cell [X1, X2] holds -1"),
        ("amat[0][1] = object()", "holds a value of type object"),
        ("amat[0][0] = 1", "the diagonal must be 0"),
        ("amat[0][1] = 0", "an edge has two ends"),
    ],
)
def test_a_failure_is_reported_with_its_graph_and_the_audit_goes_on(algorithm, fault, words):
    limit = 0.3 if "running" in words else 60
    report = small(algorithm(f"if n == 2 and amat[0][1]:\n    {fault}"), time_limit=limit)
    assert words in report.failures[0].findings[0]
    assert (len(report.failures[0].graph.edges), report.passed) == (1, False)
    assert (report.by_size[2].failures, report.by_size[3].found) == (1, 2)


def test_a_failure_gives_status_1_and_a_script(run, algorithm, tmp_path):
    options = ("--vertices", 2, "--graphs", 0, "--format", "json", "-o", "mine.txt")
    status, output, errors = run("audit", "--algorithm", algorithm("1 / 0"), *options)
    assert (status, json.loads(output)["passed"]) == (1, False)
    assert "python mine.replay.py" in errors
    assert "ZeroDivisionError" in printed_by((tmp_path / "mine.replay.py").read_text()).stderr
    assert (tmp_path / "mine.py").read_text().startswith(COLLIDERS)


def test_an_edited_file_is_loaded_again_with_its_neighbours(algorithm, write):
    write("CODE = 9", "beside.py")
    assert small(algorithm()).passed
    report = small(algorithm("from beside import CODE; amat[0][1] = CODE"))
    assert "holds 9" in report.failures[0].findings[0]


def test_a_function_may_be_given_and_jobs_change_nothing():
    def skeleton(test, nodes):
        amat = np.zeros((len(nodes), len(nodes)))
        for x, y in combinations(range(len(nodes)), 2):
            amat[x, y] = amat[y, x] = not test(np.int64(x), y, None)
        return amat

    one, two = (small(skeleton, jobs=jobs) for jobs in (1, 2))
    assert (one.to_dict(), one.by_size[3].false_edges) == (two.to_dict(), 1)


def test_graphs_and_frames_are_read_by_their_names():
    pytest.importorskip("causallearn")
    pandas = pytest.importorskip("pandas")
    result = cci_asp.oracle(graph("1>3 2>3 3>4"))
    frame = pandas.DataFrame(result.to_amat(), result.nodes, result.nodes).iloc[::-1, [1, 0, 3, 2]]
    for answer in (result, result.to_causallearn(), (result.to_causallearn(), []), frame):
        rows, names, _ = host._plain(answer)
        assert calling.marks_of(rows, names, result.nodes).marks() == result.marks()


def test_causal_learn_s_fci_puts_false_tails_even_where_a_cpdag_would_be_welcome():
    pytest.importorskip("causallearn")
    report = audit_algorithm("causal-learn:fci", "pc", graphs=0, labellings=1)
    false = report.false_marks[0]
    assert (len(false.graph.vertices), report.false_edges, report.failures) == (5, (), ())
    assert {edge.symbol for edge in false.output.edges} == {"---"}


def test_causal_learn_s_pc_is_read_as_a_cpdag_and_has_its_own_pack():
    pytest.importorskip("causallearn")
    assert as_algorithm("causal-learn:fci").pack == "fci"
    report = audit_algorithm("causal-learn:pc", vertices=3, graphs=0)
    assert report.assumptions == Assumptions(False, False, False)
    assert "Nothing false and nothing missed" in str(report)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--algorithm mine.py:other", "has no function other; it defines: algorithm"),
        ("--algorithm mime.py:algorithm", "no such file; did you mean 'mine.py'?"),
        ("--algorithm broken.py", "cannot be loaded: it raised SyntaxError"),
        ("--algorithm needy.py:f", "ModuleNotFoundError in needy.py, line 1"),
        ("--algorithm fci", "give FILE.py:NAME"),
        ("--algorithm causal-learn:ges", "it has fci and pc"),
        ("--algorithm mine.py --without rule1", "cannot be combined with --without"),
        ("--algorithm mine.py --vertices 11", "between 2 and 10"),
        ("--algorithm mine.py --graphs -1", "graphs must be 0 or more"),
        ("--algorithm mine.py:algorithm -o mine.py", "that is an input"),
        ("--time-limit 3", "--time-limit applies only with --algorithm"),
    ],
)
def test_bad_input_is_refused(run, algorithm, write, options, message):
    algorithm()
    write("def algorithm(:", "broken.py")
    write("import no_such_package", "needy.py")
    status, _, errors = run("audit", *options.split())
    assert (status, message in errors) == (2, True), errors
