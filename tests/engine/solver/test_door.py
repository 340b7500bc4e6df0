"""Values come back from clingo as they went in, and a child's end is told as it was."""

import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cci_asp
from cci_asp.engine import limits
from cci_asp.engine.solver import GaveUp, Problem, Quota, child, server, solve
from cci_asp.engine.solver.encoder import Code, Rows, Table, fact
from cci_asp.errors import WorkerError
from cci_asp.language.terms import Function, Text
from tests.cases import FIGURE_1

_CHARACTERS = st.sampled_from('"\\\n\t(),%é ') | st.characters(codec="utf-8", min_codepoint=1)
VALUES = st.recursive(
    st.integers(-(10**9), 10**9)
    | st.sampled_from(["a", "_b", "c'"])
    | st.text(_CHARACTERS, max_size=6).map(Text),
    lambda inner: (
        st.builds(Function, st.just(""), st.lists(inner, max_size=3).map(tuple))
        | st.builds(Function, st.just("f"), st.lists(inner, min_size=1, max_size=3).map(tuple))
    ),
)


@given(VALUES, VALUES, st.booleans())
def test_values_survive_the_way_there_and_back(first, second, stratified):
    table = Table((0, 1), [(7, Rows([(first, second)]))])
    facts = [fact("p", first, second), fact("bare")]
    model = solve(Problem(facts, {("q", 2): table}, stratified=stratified))
    assert (model["p"], model["bare"], model["absent"]) == ([(first, second)], [()], [])
    assert set(model["q"]) == {(7, first, second), (7, second, first)}


def test_the_rows_of_a_lone_run_get_its_number_back():
    table = Table((0, 1), [(0, Rows([(1, 2)]))])
    model = solve(Problem([Code("p(X) :- q(X,1).")], {("q", 2): table}, tagged=False))
    assert (model["p"], sorted(model["q"])) == ([(0, 2)], [(0, 1, 2), (0, 2, 1)])


def test_a_stratified_program_needs_no_solver(monkeypatch):
    monkeypatch.delattr(server.clingo.Control, "solve")
    program = Code("n(1..3). odd(1;3). even(X) :- n(X), not odd(X). #show even/1.")
    assert solve(Problem([program], stratified=True)) == {"even": [(2,)]}


def test_the_solver_settles_what_the_grounder_leaves_open():
    program = Code("a :- not b. b :- not a. :- a.")
    assert solve(Problem([program], stratified=True)) == {"b": [()]}


@pytest.mark.parametrize("quota", [None, Quota(60, 1024)])
def test_a_search_that_gives_up_is_not_taken_for_one_without_a_model(quota):
    pigeons = Code("1 { at(P,1..5) } 1 :- P = 1..6. :- at(P,H), at(Q,H), P < Q.")
    assert solve(Problem([pigeons]), quota) is None
    with pytest.raises(GaveUp):
        solve(Problem([pigeons], options=("--solve-limit=3",)), quota)


@pytest.mark.parametrize(("megabytes", "kept"), [(1, 0), (1000, 1)])
def test_a_child_that_has_grown_is_not_kept(monkeypatch, megabytes, kept):
    child.end_idle()
    monkeypatch.setattr(child, "_MEGABYTES", megabytes)
    assert solve(Problem([fact("p")]), Quota(60, 1024)) == {"p": [()]}
    assert len(child._idle) == kept


def test_a_signal_during_grounding_keeps_its_exit_status(monkeypatch):
    monkeypatch.setattr(server._Facts, "output_atom", lambda *_: sys.exit(143))
    with pytest.raises(SystemExit) as ended:
        solve(Problem([fact("p")], stratified=True))
    assert ended.value.code == 143


@pytest.fixture
def with_a_new_child(write, monkeypatch, tmp_path):
    """Return a function that runs a user's rule in a child that starts with some code."""

    def start(code=""):
        write(code, "site/sitecustomize.py")
        monkeypatch.syspath_prepend(tmp_path / "site")
        rule = write("orient(mine, X, Y, tail) :- mark(X, Y, circle).")
        return cci_asp.oracle(FIGURE_1, rules=[rule]).mark("X2", "X1")

    child.end_idle()
    yield start
    child.end_idle()


@pytest.mark.parametrize(
    "code",
    [
        "print('hello')",
        "print('no end of line', end='', flush=True)",
        "import os, sys; os.write(1, bytes(range(256)) * 999); sys.stderr.write('x' * 10**6)",
    ],
)
def test_a_child_may_print_as_it_starts(with_a_new_child, code):
    assert with_a_new_child(code) == "tail"


def test_the_import_path_may_hold_anything(with_a_new_child, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)  # This restores the whole path afterwards.
    sys.path += [Path(".."), b"bytes", None]
    assert with_a_new_child() == "tail"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import sys; sys.modules['clingo'] = None", "status 1: ModuleNotFoundError.*clingo"),
        ("import os; os.write(2, b'out of coffee'); os._exit(9)", "status 9: out of coffee"),
        pytest.param(
            "import os; os.kill(os.getpid(), 9)",
            "by signal 9",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
        ),
    ],
)
def test_a_child_that_dies_is_reported_with_its_cause(with_a_new_child, code, cause):
    with pytest.raises(WorkerError, match=cause):
        with_a_new_child(code)


def test_a_lost_child_is_status_4(with_a_new_child, run, write, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    status, _, errors = run("oracle", write("A -> B", "g.txt"), "--rules", write("p."))
    assert (status, errors.count("\n")) == (4, 1)


@pytest.mark.parametrize(("most", "children"), [(5, 0), (4, 1)])
def test_the_number_of_edges_decides_on_a_child(with_a_new_child, monkeypatch, most, children):
    monkeypatch.setattr(limits, "MOST_EDGES_IN_PROCESS", most)
    assert len(cci_asp.oracle(FIGURE_1).edges) == 5
    assert len(child._idle) == children
