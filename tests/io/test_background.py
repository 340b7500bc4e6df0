"""Knowledge says what it did, and what it could not do."""

import pytest

import cci_asp
from cci_asp import InputError, Knowledge
from tests.cases import ROOT

FAULTS = ROOT / "tests" / "faults" / "input"


def discover(knowledge, **options):
    """The truth is a -> c <- b, c -> d."""
    source = FAULTS / knowledge if isinstance(knowledge, str) else knowledge
    return cci_asp.discover(FAULTS / "collider.csv", knowledge=source, **options)


def idle(result):
    return [note for note in result.notes if "no effect" in note]


def edges(result):
    return [str(edge) for edge in result.edges]


def test_empty_tiers_assume_nothing():
    result, without = discover("empty_tiers.txt"), discover(None)
    assert (result.edges, result.settings) == (without.edges, without.settings)
    assert "names no variable: tier 1 (line 4), tier 2 (line 5) and tier 3" in idle(result)[0]


@pytest.mark.parametrize("knowledge", ["knowledge_case.txt", Knowledge([["A"], [*"BCD"]])])
def test_all_unknown_names_are_told_at_once_with_their_near_names(knowledge):
    with pytest.raises(InputError) as refusal:
        discover(knowledge)
    for name, line in zip("ABCD", str(refusal.value).splitlines(), strict=True):
        assert f"'{name}' matches no column; did you mean '{name.lower()}'" in line


def test_forbidding_both_ways_cannot_remove_an_edge_that_may_be_confounding():
    result = discover("forbid_both.txt")
    assert result.edge("c", "d")
    assert "forbidden c -> d (line 3) and forbidden d -> c (line 4)" in idle(result)[0]


@pytest.mark.parametrize(
    "knowledge", ["forbid_both.txt", Knowledge([["c"], ["d"]], forbidden=[("c", "d")])]
)
def test_where_edges_are_direct_effects_a_barred_pair_has_none(knowledge, tmp_path):
    discover(knowledge, pack="pc").save(tmp_path / "result.json")
    result = cci_asp.load(tmp_path / "result.json")
    assert (result.edge("c", "d"), result.sepset("c", "d"), idle(result)) == (None, None, [])
    assert any("removed 1 edge" in note for note in result.notes)
    assert "No test separated them" in result.explain("c", "d")


def test_a_barred_edge_that_a_cut_search_left_unconfirmed_stays_and_a_note_says_why():
    with pytest.warns(cci_asp.CciWarning, match="cut"):
        result = discover("forbid_both.txt", pack="pc", max_depth=0)
    assert not result.edge("c", "d").confirmed
    assert "unconfirmed" in idle(result)[0]


def test_a_barred_pair_makes_no_collider_of_a_common_neighbour():
    triangle = {"a": [], "b": [], "c": []}
    for row in range(300):
        a, b, c = row * 7 % 11, row * 5 % 13, row * 3 % 17
        for name, value in zip("abc", (a, 2 * a + b, 4 * a + b + c), strict=True):
            triangle[name].append(value)
    assert len(cci_asp.discover(triangle, pack="pc", test="fisher-z").edges) == 3
    barred = Knowledge(forbidden=[("a", "c"), ("c", "a")])
    result = cci_asp.discover(triangle, pack="pc", test="fisher-z", knowledge=barred)
    assert edges(result) == ["a o-o b", "b o-o c"]


@pytest.mark.parametrize(
    "knowledge",
    ["require_c_a.txt", Knowledge([["c"], ["a"]]), Knowledge(forbidden=[("a", "c")])],
)
def test_knowledge_against_a_collider_gives_a_direct_effect_and_a_conflict(knowledge):
    result = discover(knowledge, pack="pc")
    assert str(result.edge("a", "c")) == "a <-- c"
    assert ("a", "c") in {(conflict.a, conflict.b) for conflict in result.conflicts}


@pytest.mark.parametrize(
    ("knowledge", "options", "reason"),
    [
        (Knowledge([["a", "b"]]), {}, "no other tier"),
        (Knowledge([["a"], ["b"]]), {}, "no edge leads to another tier: tier 1 and tier 2"),
        (Knowledge([["a"], ["c"]]), {"selection_bias": True}, "selection bias is allowed"),
        (Knowledge([["a"], ["c"]]), {"without": "knowledge_tier"}, "knowledge_tier is left out"),
        (Knowledge(required=[("c", "d")]), {"exclude": "d"}, "left out: required c -> d"),
        (Knowledge(forbidden=[("a", "b")]), {"pack": "pc"}, "no such edge"),
        (Knowledge([["a"], ["c"]], [("c", "a")]), {"pack": "pc"}, "gave the same marks"),
        (Knowledge(), {}, "no statement"),
    ],
)
def test_a_statement_without_effect_gets_its_reason(knowledge, options, reason):
    (note,) = idle(discover(knowledge, **options))
    assert reason in note


def test_statements_that_act_are_counted_and_not_called_idle():
    result = discover(Knowledge([["a", "b"], ["c"]], required=[("c", "d")]))
    assert "The knowledge put 3 marks, before any other rule." in result.notes
    assert not idle(result)


def test_a_statement_that_a_users_rule_reads_is_not_called_idle(write):
    rule = write("orient(mine, Y, X, arrow) :- adjacent(X, Y), forbidden(X, Y).")
    assert not idle(discover(Knowledge(forbidden=[("d", "c")]), rules=[rule]))


def test_many_idle_statements_are_told_by_their_lines(write):
    (note,) = idle(discover(write("/knowledge\nforbiddirect\n" + "a b\n" * 30, "k.txt")))
    assert note.endswith("(line 14), and also at line 15-32.")


def test_the_self_pairs_that_tetrad_writes_are_skipped():
    result = cci_asp.discover(FAULTS / "cov.txt", knowledge=FAULTS / "knowledge_self_pair.txt")
    assert len(result.settings["knowledge"]["forbidden"]) == 5
    assert "no two different variables: forbidden X1 -> X1 (line 6)" in idle(result)[0]
