import random
import warnings
from collections import Counter
from dataclasses import replace
from itertools import permutations

import pytest

import cci_asp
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
        ("A --> C, C --> B", "no_selection", "yes", "(A --> C --> B)"),
        ("D o-> A, A --o C, C --- B", "", "yes", "arrowhead at A in D o-> A"),
        ("E o-> D, D --o A, A --o B", "", "yes", "with D --o A"),
        ("B o-> A", "", "no", "arrowhead at A"),
        ("B --o C, C o-> D, D --o A, A o-o B", "", "no", "by D --o A and B --o C"),
        ("A o-> C, B o-> C", "", "unknown", "only through a selection variable"),
        ("A o-> C, B o-> C", "no_selection", "no", "Arrowheads rule out every path"),
        ("C o-> A", "", "no", "No edges connect"),
        ("A o-o C, C o-o B", "no_selection", "unknown", "(A o-o C o-o B)"),
        ("B --o A", "no_selection", "unknown", "do not prove"),
        ("B --o A", "no_selection acyclic", "no", "loops are assumed absent"),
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
        ({}, 40),
        ({"max_depth": 0}, 15),
        ({"max_depth": 1}, 15),
        ({"budget": 8}, 15),
        ({"pack": "fci"}, 15),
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
