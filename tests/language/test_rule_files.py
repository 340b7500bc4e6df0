"""Faults in rule files, and what one file can and cannot do to another."""

import signal
import subprocess
import sys
import time

import pytest

import cci_asp
from cci_asp import InputError, LimitError, RuleError
from cci_asp.audit import check_rules
from cci_asp.engine import limits
from tests.cases import FIGURE_1, TRACE, graph

HEAD = "orient(mine, X, Y, tail)"
ENDLESS = f"big(0). big(N+1) :- big(N).\n{HEAD} :- mark(X, Y, circle), big(5)."


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEAD} :- mark(X, Y circle).", "syntax error"),
        (f"{HEAD} :- mark(X, Y, circle)", "full stop missing"),
        (f"{HEAD} :- mark(X, Y, \u201ccircle\u201d).", "unexpected character"),
        (f"{HEAD} :- mark(X, Y, circle), not adjacent(X, Z).", "unsafe variable Z"),
        (f"{HEAD} :- adjacnet(X, Y).", "unknown predicate adjacnet/2; did you mean 'adjacent'"),
        (f"{HEAD} :- adjacent(X, Y), not triangulatd(X, Y, X).", "did you mean 'triangulated'"),
        (f"{HEAD} :- mark(X, Y).", "mark takes 3 arguments, not 2"),
        ("orient(X, Y, tail) :- adjacent(X, Y).", "orient takes 4 arguments, not 3"),
        ("orinet(mine, X, Y, tail) :- adjacent(X, Y).", "did you mean 'orient'"),
        (f"{HEAD} :- mark(X, Y, arow).", "unknown mark arow.*did you mean 'arrow'"),
        (f"{HEAD} :- mark(X, Y, M), M != head.", "unknown mark head"),
        ("orient(mine, X, Y, circle) :- adjacent(X, Y).", "never a circle"),
        ("orient(mine, X, Y, M) :- mark(Y, X, M).", "derives the mark circle"),
        ("orient(R, X, Y, tail) :- mark(X, Y, R).", "must be a constant"),
        (f"{HEAD} :- mark(X, Y, circle), adjacent(x, Y).", "x is not a vertex"),
        (f"{HEAD} :- mark(X, Y, circle), assumed(acylic).", "unknown assumption"),
        ("mark(X, Y, arrow) :- adjacent(X, Y).", "mark/3 is an input"),
        (f"{HEAD} :- orient(rule5, Y, X, arrow).", "cannot be read in a body"),
        (f"{{ {HEAD} }} :- adjacent(X, Y).", "choice rules"),
        ("a(X) ; b(X) :- node(X).", "disjunctions"),
        (":- mark(X, Y, tail).", "constraint"),
        ("a(X) :- node(X), not b(X). b(X) :- node(X), not a(X).", "loop through negation"),
        ("a(X) :- node(X), #count { Y : a(Y) } < 2.", "loop through negation or an aggregate"),
        ("-a(X) :- node(X).", "classical negation"),
        ("#script (python)\nprint(1)\n#end.", "#script is not allowed"),
        ('#include "other.lp".', "#include is not allowed"),
        ("a(@f(X)) :- node(X).", "@-functions"),
        ("#program later.", "not allowed"),
        ("#external a.", "not allowed"),
        ("#minimize { 1 : node(_) }.", "not allowed"),
        ("orient(rule5, X, Y, tail) :- mark(X, Y, tail).", "--without rule5"),
        (f"{HEAD} :- node(X), node(Y), X != Y.", "orients a non-edge: X. and X. are not adjacent"),
    ],
)
def test_a_fault_is_reported_with_its_file_and_line(write, text, cause):
    with pytest.raises(RuleError, match=rf"mine\.lp:3: .*{cause}"):
        check_rules(write(f"% A comment: #script, r\u00e8gle.\n%* and *% \n{text}"))


def test_a_sound_file_passes_and_names_its_rules(write):
    text = """#const least = 2. #show orient/4. #defined mark/3.
        hub(Y) :- node(Y), #count { X : mark(X, Y, arrow) } >= least.
        orient(mine, X, Y, arrow) :- hub(Y), mark(X, Y, (arrow; arrow)),
            mark(Z, Y, arrow) : adjacent(Z, Y).
    """
    assert check_rules(write(text)) == ["mine"]


def test_an_empty_file_is_pointed_out(write):
    with pytest.warns(cci_asp.CciWarning, match="holds no rule"):
        assert check_rules(write("% Nothing yet.")) == []


def test_a_users_helper_shadows_the_librarys_for_that_file_alone(write):
    mine = write(
        "triangulated(I, J, K) :- node(I), node(J), node(K). non_collider(0, 0, 0)."
        f"{HEAD} :- mark(X, Y, circle), not triangulated(X, Y, X)."
    )
    model = graph("1>3 2>3 3>4")
    assert cci_asp.oracle(model, rules=[mine]).marks() == cci_asp.oracle(model).marks()


def test_users_files_share_helpers_in_any_order(write):
    helper = write("leaf(Y) :- node(Y), #count { X : adjacent(X, Y) } = 1.", "helper.lp")
    rule = write(f"{HEAD} :- leaf(Y), mark(X, Y, circle).")
    for files in ([helper, rule], [rule, helper, rule]):
        assert cci_asp.oracle(graph("1>3 2>3"), rules=files).mark("X3", "X1") == "tail"
    with pytest.raises(RuleError, match="leaf/1 is ambiguous"):
        cci_asp.oracle(FIGURE_1, rules=[helper, rule, write("leaf(0).", "other.lp")])


def test_without_removes_all_parts_of_a_rule_and_lets_a_copy_take_its_place(write):
    model = graph("1>3 2>3 3>4")
    assert cci_asp.oracle(model, without=["rule1"]).edge("X3", "X4").symbol == "o-o"
    assert cci_asp.oracle(model, without="rule1_arrow").edge("X3", "X4").symbol == "--o"
    copy = write("orient(rule1_tail, K, J, tail) :- mark(I, J, arrow), non_collider(I, J, K).")
    result = cci_asp.oracle(model, rules=[copy], without=["rule1"])
    assert result.derivation("X4", "X3").source.endswith("mine.lp:1")
    with pytest.raises(InputError, match="unknown rule 'rule9'"):
        cci_asp.oracle(model, without=["rule9"])


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [("SECONDS", "0.5", "time limit of 0.5 s"), ("MB", "60", "memory limit of 60 MB")],
)
def test_endless_grounding_stops_at_the_limit(write, monkeypatch, variable, value, cause):
    monkeypatch.setenv(f"CCI_ASP_RULE_{variable}", value)
    with pytest.raises(LimitError, match=rf"mine\.lp.*{cause}"):
        cci_asp.oracle(TRACE, rules=[write(ENDLESS)])


@pytest.mark.parametrize("growth", ["node(V)", "V = 2"])
def test_endless_questions_stop_at_the_limit(write, monkeypatch, growth):
    monkeypatch.setattr(limits, "max_questions", lambda vertices: 500)
    text = f"""ask(X, Y, S) :- sepset(X, Y, S).
        ask(X, Y, plus(S, V)) :- independent(X, Y, S), {growth}.
        ask(X, Y, plus(S, V)) :- dependent(X, Y, S), {growth}."""
    with pytest.raises(LimitError, match="ask without end"):
        cci_asp.oracle(FIGURE_1, rules=[write(text)])


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_endless_grounding_without_a_traceback(write):
    script = (
        "import signal, cci_asp.discovery, cci_asp.cli; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); "
        "print('ready', flush=True); cci_asp.cli.main()"
    )
    command = [
        sys.executable,
        "-c",
        script,
        "oracle",
        write("A -> B", "g.txt"),
        "--rules",
        write(ENDLESS),
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        process.stdout.readline()
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
