"""Rounds, conflicts, questions, and the explanations that come out of them."""

import pickle

import pytest

import cci_asp
from cci_asp import CausalGraph, InputError, RuleError
from cci_asp.engine import limits
from cci_asp.simulation import simulate
from tests.cases import FIGURE_1, TRACE, graph

COLLIDER = graph("1>3 2>3")


def test_opposite_claims_in_one_round_leave_a_circle_and_both_reasons(write):
    rules = write(
        "orient(yes, Y, X, tail) :- mark(X, Y, arrow).orient(no, Y, X, arrow) :- mark(X, Y, arrow)."
    )
    result = cci_asp.oracle(COLLIDER, rules=[rules])
    assert result.mark("X3", "X1") == "circle"
    assert [(c.b, c.kept, [r.rule for r in c.reasons]) for c in result.conflicts] == [
        ("X1", "circle", ["yes", "no"]),
        ("X2", "circle", ["yes", "no"]),
    ]
    assert "rules disagree" in result.explain("X1", "X3")


def test_an_earlier_mark_stands_against_a_later_claim(write):
    result = cci_asp.oracle(
        COLLIDER, rules=[write("orient(late, X, Y, tail) :- mark(X, Y, arrow).")]
    )
    assert result.mark("X1", "X3") == "arrow"
    assert [reason.rule for reason in result.conflicts[0].reasons] == ["step2", "late"]


def test_rounds_repeat_until_nothing_changes():
    result = cci_asp.oracle(graph("1>3 2>3 3>4 4>5 5>6"))
    rounds = [result.derivation(f"X{n}", f"X{n + 1}").round for n in (3, 4, 5)]
    assert rounds == sorted(set(rounds))


def test_a_users_questions_are_answered_before_the_next_round(write):
    rules = write(
        """ask(X, Y, plus(plus(S, V), W)) :- sepset(X, Y, S), node(V), node(W), V < W.
        orient(mine, V, X, tail) :- independent(X, _, plus(plus(_, V), _)), mark(V, X, circle)."""
    )
    text = cci_asp.oracle(FIGURE_1, rules=[rules]).explain("X1", "X2")
    assert "X1 and X4 are independent given {X2, X3}" in text


def test_a_malformed_question_is_an_error(write):
    with pytest.raises(RuleError, match="needs two vertices, and a set"):
        cci_asp.oracle(FIGURE_1, rules=[write("ask(X, Y, X) :- adjacent(X, Y).")])


@pytest.mark.parametrize(
    "body",
    [
        "sepset(Y, Z, S), not member(S, X)",
        "sepset(Z, Y, empty)",
        "node(Z), Z != Y, not not sepset(Y, Z, empty)",
        "#count { Z : sepset(Y, Z, _) } = 1",
    ],
)
def test_empty_separating_sets_are_visible_in_every_position(write, body):
    rules = write(f"orient(mine, X, Y, tail) :- mark(X, Y, circle), {body}.")
    assert [str(edge) for edge in cci_asp.oracle(COLLIDER, rules=[rules]).edges] == [
        "X1 --> X3",
        "X2 --> X3",
    ]


def test_grounding_grows_with_the_edges_and_not_with_the_pairs(monkeypatch):
    sizes = []
    solve = limits.solve

    def measured(problem, quota):
        model = solve(problem, quota)
        facts = (rows.values for table in problem.tables.values() for _, rows in table.rows)
        sizes[-1] += sum(map(len, (*facts, *model.values())))
        return model

    monkeypatch.setattr(limits, "solve", measured)
    for copies in (5, 50):
        sizes.append(0)
        edges = [(f"{a}.{n}", f"{b}.{n}") for n in range(copies) for a, b in FIGURE_1.edges]
        cci_asp.oracle(CausalGraph.from_edges(edges))
    assert sizes[1] < 11 * sizes[0]


def test_an_explanation_reaches_down_to_the_tests_and_survives_saving(tmp_path):
    data, names, _ = simulate(12, 5000, seed=3)
    result = cci_asp.discover(data, names=names, strategy="paper")
    result.save(tmp_path / "r.json")
    loaded = cci_asp.load(tmp_path / "r.json")
    assert loaded == result == pickle.loads(pickle.dumps(result))
    oriented = [end for end, mark in result.marks().items() if mark != "circle"]
    assert len(oriented) > 5
    for end in oriented:
        assert loaded.explain(*end) == result.explain(*end)
        assert "(p = " in loaded.explain(*end)


def test_an_absent_edge_is_explained_by_its_sets():
    text = cci_asp.oracle(TRACE).explain("X5", "X1")
    assert "X1 and X5 are independent given nothing" in text
    assert "independent given {X2, X3" in text


def test_a_users_helpers_are_explained_with_names_and_no_annotations(write):
    rules = write(
        """reach(X, Y) :- adjacent(X, Y).
        reach(X, Z) :- reach(X, Y), reach(Y, Z).
        degree(Y, N) :- node(Y), N = #count { X : adjacent(X, Y) }.
        orient(mine, X, Y, tail) :- mark(X, Y, circle), degree(Y, 1), sepset(Y, Z, _), reach(Y, Z),
            not mark(_, Y, arrow)."""
    )
    model = CausalGraph.from_edges([("rain", 'm"ud'), ("hose", 'm"ud')])
    text = cci_asp.oracle(model, rules=[rules]).explain("rain", 'm"ud')
    for line in ("degree(rain, 1)", "reach(rain, hose)", 'm"ud and hose are adjacent', "mine.lp:4"):
        assert line in text


def test_a_long_chain_is_explained_briefly():
    model = CausalGraph.from_edges(
        [("A", "V0"), ("B", "V0"), *((f"V{n}", f"V{n + 1}") for n in range(40))]
    )
    assert len(cci_asp.oracle(model).explain("V39", "V40").splitlines()) < 150


def test_explain_refuses_unknown_or_equal_names():
    with pytest.raises(InputError, match="unknown variable 'x1'; did you mean 'X1'"):
        cci_asp.oracle(COLLIDER).explain("x1", "X3")
    with pytest.raises(InputError, match="two different"):
        cci_asp.oracle(COLLIDER).explain("X1", "X1")
