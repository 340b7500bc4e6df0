import random
import warnings
from collections import Counter
from dataclasses import replace
from itertools import permutations

import pytest

import cci_asp
import cci_asp.simulation
from cci_asp import CausalGraph, Edge, InputError, Mark, Result
from cci_asp.record.evidence import Conflict, Evidence, Finding

MARKS = {"-": Mark.TAIL, "o": Mark.CIRCLE, "<": Mark.ARROW, ">": Mark.ARROW}


def marked(text, *assumed, conflicts=(), sepsets=None, **settings):
    """Make a result over A to E from edges such as "A o-> B, B --> C"."""
    fields = map(str.split, text.split(","))
    edges = tuple(Edge(a, b, MARKS[symbol[0]], MARKS[symbol[2]]) for a, symbol, b in fields)
    found = {pair: Finding(*pair, given, 1.0) for pair, given in (sepsets or {}).items()}
    evidence = Evidence(
        found, {}, (), {}, tuple(Conflict(*end, Mark.TAIL, ()) for end in conflicts)
    )
    settings["assumed"] = list(assumed)
    return Result(tuple("ABCDE"), edges, settings, (), (), (), (), _evidence=evidence)


@pytest.mark.parametrize(
    ("edges", "assumed", "answer", "reason"),
    [
        ("A --> C, C --> B", "", "unknown", "or of a selection variable"),
        ("A --> C, C --> B", "", "unknown", "(--no-selection-bias), the marks say yes"),
        ("A --> C, C --> B", "no_selection", "yes", "B *-- C: tail at C"),
        ("D o-> A, A --o C, C --- B", "", "yes", "D *-> A: arrowhead at A"),
        ("E o-> D, D --o A, A --o B", "", "yes", "A *-- D: tail at D"),
        ("B o-> A", "", "no", "arrowhead at A"),
        ("B --o C, C o-> D, D --o A, A o-o B", "", "no", "C *-> D: arrowhead at D"),
        ("A o-> C, B o-> C", "", "unknown", "only through a selection variable"),
        ("A o-> C, B o-> C", "no_selection", "no", "by ancestry_no_path"),
        ("C o-> A", "", "no", "by ancestry_no_path"),
        ("A o-o C, C o-o B", "no_selection", "unknown", "A o-o C o-o B"),
        ("B --o A", "no_selection", "unknown", "No rule decides"),
        ("B --o A", "no_selection acyclic", "no", "assumed: no feedback loops"),
        ("A --> C, C --> B, B --> A", "", "unknown", "contradicts itself"),
    ],
)
def test_answers_and_reasons(edges, assumed, answer, reason):
    found = marked(edges, *assumed.split()).is_ancestor("A", "B")
    assert found.answer == answer
    assert reason in found.reason


def test_a_causal_path_must_meet_the_separating_set():
    edges = "A o-o C, C o-o B, A o-> D, B o-> D"
    for given, answer in (("C", "unknown"), ("D", "no")):
        result = marked(edges, "no_selection", sepsets={("A", "B"): (given,)})
        assert result.is_ancestor("A", "B").answer == answer


def test_a_disputed_mark_decides_nothing_but_another_path_may():
    disputed = [("C", "A")]
    found = marked("A --> C, C --> B", "no_selection", conflicts=disputed).is_ancestor("A", "B")
    assert (found.answer, "rules disagreed" in found.reason) == ("unknown", True)
    result = marked("A --> C, C --> B, A --> B", "no_selection", conflicts=disputed)
    assert result.is_ancestor("A", "B").answer == "yes"


def test_knowledge_answers_unless_the_marks_contradict_it():
    knowledge = {"tiers": [["A"], ["B"]], "required": [["C", "D"]]}
    result = marked("A o-o B, C --o D", knowledge=knowledge)
    assert result.is_ancestor("B", "A").answer == "no"
    assert result.is_ancestor("C", "D").answer == "yes"
    contrary = marked("B --> C, C --> A", "no_selection", knowledge=knowledge)
    assert "contradicts itself" in contrary.is_ancestor("B", "A").reason


def test_misuse_is_refused():
    result = marked("A --> B")
    with pytest.raises(TypeError, match="three values"):
        bool(result.is_ancestor("A", "B"))
    for other, message in (("A", "two different"), ("Z", "unknown variable")):
        with pytest.raises(InputError, match=message):
            result.is_ancestor("A", other)


@pytest.mark.parametrize(
    ("edges", "assumed", "groups"),
    [
        ("A --> B, B o-o C", "", []),
        ("A --- B, C --- D, E o-> D", "", [("AB", "loop or selection"), ("CD", "loop")]),
        ("A --o B, B --o C, C --o A", "no_selection", [("ABC", "loop")]),
        ("A --- B", "acyclic", [("AB", "selection")]),
        ("A --- B, C o-> B", "acyclic", [("AB", "contradictory")]),
        ("A --- B, B --- C, A --> C", "", [("ABC", "contradictory")]),
    ],
)
def test_loops(edges, assumed, groups):
    loops = marked(edges, *assumed.split()).loops()
    assert [("".join(loop.members), loop.kind) for loop in loops] == groups


@pytest.fixture
def chain(write):
    return write("A -> C\nB -> C\nC -> D -> E\n", "chain.txt")


OVERLOOKS_SELECTION = "conclude(mine, A, B, non_ancestor) :- sepset(A, B, empty).\n"


def test_a_reason_names_its_rule_and_the_rules_of_its_marks(chain):
    found = cci_asp.oracle(chain).is_ancestor("C", "E")
    assert (found.answer, found.rule) == ("yes", "ancestry_tails")
    assert "E *-- D: tail at D, by rule" in found.reason


def test_a_users_rule_travels_with_a_saved_result(chain, write, tmp_path):
    rules = write(OVERLOOKS_SELECTION)
    result = cci_asp.oracle(chain, rules=[rules])
    result.save(tmp_path / "result.json")
    rules.unlink()
    assert cci_asp.oracle(chain).is_ancestor("A", "B").answer == "unknown"
    assert result.is_ancestor("A", "B").rule == "mine"
    assert cci_asp.load(tmp_path / "result.json").ancestry() == result.ancestry()


def test_a_carried_rule_keeps_the_helpers_that_it_borrows(chain, write, tmp_path):
    helper = write("lone(A, B) :- sepset(A, B, empty), not unselected(A).", "helper.lp")
    rules = write("conclude(mine, A, B, non_ancestor) :- lone(A, B).")
    cci_asp.oracle(chain, pack="cci-plus", rules=[rules, helper]).save(tmp_path / "result.json")
    loaded = cci_asp.load(tmp_path / "result.json")
    assert loaded.is_ancestor("A", "B").rule == "mine"
    assert "cci-plus/loops.lp" in [each.path for each in loaded.ancestry_rules]


def test_a_rule_can_read_the_answers_that_its_file_asked_for(chain, write):
    rules = write(
        "ask(A, B, plus(S, C)) :- sepset(A, B, S), node(C), not member(S, C).\n"
        "conclude(mine, C, A, non_ancestor) :- sepset(A, B, S), dependent(A, B, plus(S, C)).\n"
    )
    result = cci_asp.oracle(chain, rules=[rules], without=["ancestry"])
    assert result.is_ancestor("E", "A").rule == "mine"
    assert result.is_ancestor("C", "E").answer == "unknown"


def test_further_rules_run_on_a_saved_result(run, chain, write):
    assert run("oracle", chain, "-o", "result.json")[0] == 0
    assert run("ancestor", "result.json", "A", "B")[1].startswith("unknown: ")
    _, text, _ = run("ancestor", "result.json", "A", "B", "--rules", write(OVERLOOKS_SELECTION))
    assert text.startswith("no: A is not an ancestor of B, by mine (")
    assert "C causes D, E\n" in run("ancestor", "result.json")[1]
    assert run("ancestor", "result.json", "A")[0] == 2


def test_a_helper_that_is_named_like_a_newer_predicate_keeps_its_meaning(chain, write):
    rules = write(
        "context(X) :- node(X).\nconclude(a, X, Y, b) :- mark(X, Y, circle), context(X).\n"
        "orient(mine, X, Y, tail) :- conclude(a, X, Y, b).\n"
    )
    result = cci_asp.oracle(chain, rules=[rules])
    assert (result.derivation("C", "A").rule, result.ancestry_rules) == ("mine", ())


def test_an_arrowhead_counts_although_its_edge_is_unconfirmed(chain):
    with pytest.warns(cci_asp.CciWarning):
        result = cci_asp.oracle(chain, max_depth=0)
    assert not result.edge("A", "D").confirmed
    assert result.is_ancestor("D", "A").rule == "ancestry_arrowhead"


def test_one_question_gets_the_answer_that_it_gets_among_all():
    graph = cci_asp.simulation.random_model(16, latent=1, selection=0, seed=3).graph
    everything, result = cci_asp.oracle(graph).ancestry(), cci_asp.oracle(graph)
    for answer in ("yes", "no", "unknown"):
        for pair in [pair for pair, found in everything.items() if found.answer == answer][:3]:
            assert result.is_ancestor(*pair) == everything[pair]


def random_graph(rng, acyclic):
    observed = [f"X{number}" for number in range(rng.randint(4, 7))]
    latent, selection = ["L1", "L2"][: rng.randint(0, 2)], ["S"][: rng.randint(0, 1)]
    names = rng.sample(everyone := [*observed, *latent, *selection], len(everyone))
    pairs = [
        (a, b) for a, b in permutations(names, 2) if not acyclic or names.index(a) < names.index(b)
    ]
    edges = rng.sample(pairs, min(len(pairs), rng.randint(len(names) - 1, len(names) + 3)))
    return CausalGraph.from_edges(edges, vertices=names, latent=latent, selection=selection)


@pytest.mark.parametrize(
    ("options", "graphs"),
    [
        ({}, 20),
        ({"max_depth": 0}, 8),
        ({"max_depth": 1}, 8),
        ({"budget": 8}, 8),
        ({"pack": "fci"}, 8),
    ],
)
def test_no_answer_is_wrong_about_the_true_graph(options, graphs):
    rng, answers = random.Random(str(options)), Counter()
    for _ in range(graphs):
        graph = random_graph(rng, acyclic="pack" in options)
        with warnings.catch_warnings(action="ignore", category=cci_asp.CciWarning):
            result = cci_asp.oracle(graph, **options)
        readings = [result]
        if not graph.selection:
            assumed = [*result.settings["assumed"], "no_selection"]
            readings.append(replace(result, settings={"assumed": assumed}))
        for reading in readings:
            for a, b in permutations(graph.observed, 2):
                found = reading.is_ancestor(a, b)
                answers[found.answer] += 1
                assert found.answer != ("no" if graph.is_ancestor(a, b) else "yes"), (graph, a, b)
                assert "contradicts" not in found.reason, (graph, a, b)
            for loop in reading.loops():
                looped = all(graph.is_ancestor(*pair) for pair in permutations(loop.members, 2))
                selected = all(graph.directed_path(name, graph.selection) for name in loop.members)
                truth = {
                    "loop": looped,
                    "selection": selected,
                    "loop or selection": looped or selected,
                }
                assert truth[loop.kind], (graph, loop)
    assert answers["no"]
    assert answers["yes"] or options
