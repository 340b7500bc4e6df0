"""Contexts and statements of ancestry, in `oracle`, `ceiling` and the prover."""

from random import Random

import pytest

import cci_asp
from cci_asp import InputError, Knowledge, Mark
from cci_asp.audit import Verdict, prove
from cci_asp.audit.random_graphs import random_graph, with_contexts
from cci_asp.graphs.assumptions import Assumptions
from tests.cases import graph

CHAIN = graph("1>2 2>3 3>4")


def shown(result):
    return ", ".join(str(edge.forward()) for edge in result.edges).replace("X", "")


def decided(result):
    return {(end, mark) for end, mark in result.marks().items() if mark is not Mark.CIRCLE}


@pytest.mark.parametrize(
    ("knowledge", "selection", "edges"),
    [
        (Knowledge(contexts=["X1"]), None, "1 --> 2, 2 --> 3, 3 --> 4"),
        (Knowledge(contexts=["X1"]), True, "1 --o 2, 2 --o 3, 3 --o 4"),
        (Knowledge(ancestors=[("X1", "X4")]), None, "1 --o 2, 2 --o 3, 3 --o 4"),
        (Knowledge(non_ancestors=[("X3", "X2")]), None, "1 o-o 2, 2 o-> 3, 3 --> 4"),
        (Knowledge(non_ancestors=[("X3", "X2")]), True, "1 o-o 2, 2 o-o 3, 3 --o 4"),
    ],
)
def test_the_rules_and_the_ceiling_agree_on_a_chain(knowledge, selection, edges):
    result = cci_asp.oracle(CHAIN, knowledge=knowledge, selection_bias=selection)
    allowed = {} if selection is None else {"allow_selection": selection}
    assert shown(result) == shown(cci_asp.ceiling(CHAIN, knowledge=knowledge, **allowed)) == edges


def test_the_result_says_what_contexts_assume(tmp_path):
    cci_asp.oracle(CHAIN, contexts="X1").save(tmp_path / "result.json")
    result = cci_asp.load(tmp_path / "result.json")
    assert result.contexts == ("X1",)
    assert any("assumed absent, so that contexts" in note for note in result.notes)
    assert "X1 is a context, set from outside" in result.explain("X1", "X2")
    assert result.is_ancestor("X4", "X1").rule == "ancestry_denied"


def test_statements_are_chained_whatever_is_selected():
    known = Knowledge(ancestors=[("X1", "X2"), ("X2", "X3")], non_ancestors=[("X4", "X3")])
    result = cci_asp.oracle(CHAIN, knowledge=known, selection_bias=True)
    assert [result.is_ancestor(*p).answer for p in (("X1", "X3"), ("X4", "X1"))] == ["yes", "no"]


@pytest.mark.parametrize("selection", [False, True])
def test_contexts_take_cci_plus_near_the_ceiling_and_never_past_it(selection):
    rng, found, possible = Random(0), 0, 0
    for _ in range(12):
        system = random_graph(rng, Assumptions(selection=selection), 3, 4)
        model, contexts = with_contexts(rng, system, rng.choice((1, 2)), Assumptions())
        result = cci_asp.oracle(model, pack="cci-plus", contexts=contexts, selection_bias=selection)
        best = cci_asp.ceiling(model, contexts=contexts, allow_selection=selection)
        assert decided(result) <= decided(best), model
        found, possible = found + len(decided(result)), possible + len(decided(best))
    assert found >= 0.98 * possible > 0


@pytest.mark.parametrize("function", [cci_asp.oracle, cci_asp.ceiling])
@pytest.mark.parametrize(
    ("edges", "knowledge", "message"),
    [
        ("1>2", {"ancestors": [("X2", "X1")]}, "X2 is said to be an ancestor of X1"),
        ("1>S S>2", {"non_ancestors": [("X1", "X2")]}, "no ancestor of X2, but .* X1 -> S -> X2"),
        ("1>2", {"contexts": ["X2"]}, "X2 is said to be a context, but the graph has X1 -> X2"),
        ("L>1 L>2", {"contexts": ["X1"]}, "context, but the graph has X1 <- L -> X2"),
        ("L>1 L>S 2>S", {"contexts": ["X1"]}, "context, but the graph has X1 <- L -> S <- X2"),
    ],
)
def test_knowledge_that_the_graph_contradicts_is_named(function, edges, knowledge, message):
    with pytest.raises(InputError, match=message):
        function(graph(edges), knowledge=Knowledge(**knowledge))


def test_contexts_may_depend_on_each_other():
    result = cci_asp.oracle(graph("L>1 L>2 1>2 2>3"), contexts=["X1,X2"])
    assert shown(result) == "1 o-o 2, 2 --> 3"


@pytest.mark.parametrize(
    ("knowledge", "message"),
    [
        ({"ancestors": ["ab", "bc"], "non_ancestors": ["ac"]}, r"\(a -> b -> c\), and also"),
        ({"ancestors": ["ab"], "tiers": [["b"], ["a"]]}, "earlier tier"),
        ({"required": ["ab"], "contexts": ["b"]}, "which is a context"),
    ],
)
def test_statements_that_contradict_each_other_are_refused(knowledge, message):
    spelled = {k: v if k == "contexts" else list(map(tuple, v)) for k, v in knowledge.items()}
    with pytest.raises(InputError, match=message):
        Knowledge(**spelled)


def test_the_rules_are_verified():
    report = prove("knowledge", vertices=4)
    assert {proof.verdict for proof in report.proofs.values()} == {Verdict.VERIFIED}


@pytest.mark.parametrize(
    "text",
    [
        "orient(mine, K, X, arrow) :- adjacent(K, X), context(K), not context(X).",
        "orient(mine, X, K, tail) :- adjacent(K, X), context(K).",
        "orient(mine, B, A, arrow) :- adjacent(A, B), known_non_ancestor(A, B).",
        "orient(mine, A, B, arrow) :- adjacent(A, B), known_ancestor(A, B), assumed(no_selection).",
    ],
)
def test_a_rule_that_reads_too_much_into_the_knowledge_is_refuted(write, text):
    example = prove("mine", rules=[write(text)], vertices=3).proofs["mine"].counterexample
    assert example.full_run
    replayed = cci_asp.oracle(example.graph, knowledge=example.knowledge, **example.options)
    assert "mine" in replayed.explain(example.claim.a, example.claim.b)


def test_the_commands_take_contexts(run, write):
    path = write("K -> A -> B\n", "graph.txt")
    known = write("/knowledge\ncontexts\nK\n", "knowledge.txt")
    assert "A --> B" in run("oracle", path, "--context", "K")[1]
    assert "A --> B" in run("ceiling", path, "--knowledge", known)[1]
    assert "A --o B" in run("ceiling", path, "--context", "K", "--selection-bias")[1]
    assert "knowledge_context_tail" in run("audit", "--knowledge", "--graphs", 3)[1]
