"""One row is all that a new input predicate takes."""

from dataclasses import replace

import pytest

import cci_asp
from cci_asp import RuleError
from cci_asp.audit import check_rules, prove
from cci_asp.language import reference
from cci_asp.language.predicates import Input, Kind, Modelled, denies, says
from cci_asp.language.vocabulary import INPUTS
from tests.cases import graph
from tests.engine.plain_clingo import plain_atoms

SOURCE = Input(
    "source",
    {"X": Kind.VERTEX},
    "nothing causes X, and it shares no latent cause",
    supply=lambda run: [(0,)],
    words=(says("nothing causes {X}"), denies("something may cause {X}")),
    proof=Modelled(
        "any true sources",
        rules="""
        influenced(X) :- causes(_,X). influenced(X;Y) :- confounded(X,Y).
        influenced(X) :- selected(X).
        { source(R,X) } :- run(R), vertex(X), not influenced(X).""",
        is_true=lambda graph, row: all(
            effect != graph.observed[row[0]] for _, effect in graph.edges
        ),
    ),
)
SOUND = "orient(mine, X, Y, arrow) :- source(X), mark(X, Y, circle)."
UNSOUND = "orient(mine, Y, X, arrow) :- source(X), mark(Y, X, circle)."


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(INPUTS, "source", SOURCE)


def test_it_is_unknown_without_its_row(write):
    with pytest.raises(RuleError, match="unknown predicate source/1"):
        check_rules(write(SOUND))


def test_it_is_checked(toy, write):
    assert check_rules(write(SOUND)) == ["mine"]
    for atom, cause in (("source(X,Y)", "takes 1 arguments"), ("source(x)", "x is not a vertex")):
        with pytest.raises(RuleError, match=cause):
            check_rules(write(SOUND.replace("source(X)", atom)))


def test_it_is_supplied_explained_saved_and_documented(toy, write, tmp_path):
    result = cci_asp.oracle(graph("1>2"), rules=[write(SOUND)])
    assert result.edge("X1", "X2").symbol == "o->"
    result.save(tmp_path / "r.json")
    loaded = cci_asp.load(tmp_path / "r.json")
    assert loaded == result
    assert "nothing causes X1" in loaded.explain("X1", "X2")
    assert "source(0)" in plain_atoms(loaded.render("lp"))
    assert "| `source(X)` | nothing causes X" in reference.inputs_table()


@pytest.mark.parametrize(("text", "verdict"), [(SOUND, "verified"), (UNSOUND, "refuted")])
def test_it_is_proved_over(toy, write, text, verdict):
    proof = prove("mine", "fci", [write(text)], vertices=3, extend=False).proofs["mine"]
    assert proof.verdict == verdict


def test_a_row_without_a_model_is_never_taken_as_empty(monkeypatch, write):
    monkeypatch.setitem(INPUTS, "source", replace(SOURCE, proof=None))
    proof = prove("mine", rules=[write(UNSOUND)], vertices=3).proofs["mine"]
    assert (proof.verdict, proof.note) == ("undecided", "the prover has no model of source")


def test_a_file_that_had_a_helper_of_that_name_keeps_its_meaning(toy, write):
    result = cci_asp.oracle(graph("1>2"), rules=[write(f"source(1). {SOUND}")])
    assert result.edge("X1", "X2").symbol == "<-o"
