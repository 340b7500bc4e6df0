"""The rewrites of linked clauses."""

from itertools import combinations

import pytest

import cci_asp
from cci_asp.engine.passes import cautious, runs, sepsets
from cci_asp.engine.passes.select import Extent, Marked, Read, make_slice
from cci_asp.engine.solver.encoder import encode
from cci_asp.language.predicates import News
from cci_asp.language.program import load_program
from tests.cases import graph
from tests.engine.plain_clingo import plain_atoms

HEAD = "orient(mine,X,Y,tail)"


@pytest.fixture
def linked(write):
    """Return a function that links a text, and returns the program and the text's clauses."""

    def link(text):
        program = load_program(rules=[path := write(text)])
        targets = [c for c in program.stages[-1].clauses if c.file == str(path)]
        return program, tuple(targets)

    return link


def lines(clauses):
    return encode(clauses).text.splitlines()


def test_link_keeps_a_users_helper_apart_from_the_librarys(linked):
    program, (mine,) = linked(f"collider(0,0,0). {HEAD} :- collider(X,Y,X).")
    (step2, *_) = program.stages[0].clauses
    ours, theirs = (next(clause.atoms()) for clause in (mine, step2))
    assert ours.signature == theirs.signature
    assert ours.predicate != theirs.predicate


def test_select_drops_what_cannot_fire_and_reads_only_what_is_left(linked):
    program, clauses = linked(
        f"early(X) :- tier(X,1). {HEAD} :- early(X), adjacent(X,Y).\n"
        f"{HEAD} :- mark(X,Y,arrow), unshielded(X,Y,Z), sepset(X,Z,_)."
    )
    chosen = make_slice(program, clauses, frozenset({Read("tier")}))
    assert [clause.head.line for clause in chosen.targets] == [2]
    assert chosen.reads == {Read("mark"), Read("adjacent"), Read("sepset", Extent.NEAR)}
    assert chosen.woken_by == {News.ARROW}


@pytest.mark.parametrize(
    ("absent", "lines_left"),
    [
        (Marked("tail"), [4]),
        (Marked("tail", "tail"), [2, 3, 4]),
        (Marked("arrow", "tail"), [1, 3, 4]),
    ],
)
def test_select_drops_what_needs_an_absent_mark_or_kind_of_edge(linked, absent, lines_left):
    program, clauses = linked(
        f"{HEAD} :- mark(X,Y,circle), mark(Y,Z,tail), mark(Z,Y,tail).\n"
        f"{HEAD} :- mark(X,Y,circle), mark(Y,Z,tail), mark(Z,Y,arrow).\n"
        f"{HEAD} :- mark(X,Y,circle), mark(Y,_,tail), mark(_,Y,tail).\n"
        f"{HEAD} :- mark(X,Y,M), mark(Y,X,M), not mark(X,Y,tail)."
    )
    chosen = make_slice(program, clauses, frozenset({absent}))
    assert [clause.head.line for clause in chosen.targets] == lines_left


def test_a_round_has_only_the_clauses_and_facts_that_it_can_use(write):
    rules = write(
        "orient(a,Y,X,tail) :- mark(X,Y,arrow), mark(Y,X,circle), 71 > 0.\n"
        "orient(b,X,Y,tail) :- mark(X,Y,tail), mark(Y,X,arrow), 72 > 0.\n"
        "orient(c,X,Y,tail) :- mark(X,Y,tail), mark(Y,X,tail), 73 > 0."
    )
    result = cci_asp.oracle(graph("1>3 2>3"), rules=[rules])
    first = result.evidence.derivations["X3", "X1"].round
    programs = [result.program(round) for round in (first, first + 1)]
    assert [[n for n in (71, 72, 73) if f"{n} > 0" in each] for each in programs] == [[71], [72]]
    assert not any(name in programs[0] for name in ("node(", "left_open(", "agreed("))


def test_cautious_needs_firm_premises_and_negations_that_hold_with_every_edge(linked):
    _, clauses = linked(f"{HEAD} :- mark(X,Y,circle), not mark(Y,X,tail), not tier(X,1).")
    assert lines(cautious.evaluate_twice(clauses))[-1] == (
        f"{HEAD} :- firm_mark(X,Y,circle); not mark(Y,X,tail); not tier(X,1)."
    )


@pytest.mark.parametrize(
    "body",
    [
        *(f"#count {{ Z: adjacent(X,Z) }} {sign} 1" for sign in ("<", "<=", "=", "!=", ">", ">=")),
        "not 1 <= #count { Z: adjacent(X,Z) } <= 1",
        "N = #count { Z: node(Z), not adjacent(X,Z) }, N = 4",
        "#sum { 1,Z: adjacent(X,Z), Z < X; -1,Z: adjacent(X,Z), Z > X } >= 0",
        "#sum+ { Z: adjacent(X,Z) } < 2",
        "N = #max { Z: adjacent(X,Z) }, N = 1",
        "#min { Z: adjacent(X,Z) } > 0",
        "{ adjacent(X,Z): node(Z) } 1",
        "Z > X: adjacent(X,Z)",
        "not adjacent(X,Z): node(Z), Z < X",
        "not not adjacent(X,_)",
    ],
)
@pytest.mark.parametrize("sign", ["", "not "])
@pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")
def test_cautious_concludes_what_holds_whichever_unconfirmed_edges_are_real(write, body, sign):
    text = f"p(X) :- node(X), {body}. underline(X,X,X,solid) :- node(X), {sign}p(X)."
    result = cci_asp.oracle(graph("1>2 2>3 3>4 5>6"), rules=[write(text)], max_depth=0)
    edges = [(result.position(e.a), result.position(e.b), e.confirmed) for e in result.edges]
    doubted = [edge for edge in edges if not edge[2]]
    assert len(doubted) >= 3
    everywhere = set(range(6))
    for gone in (each for size in range(len(doubted) + 1) for each in combinations(doubted, size)):
        facts = "".join(f"adjacent({x},{y};{y},{x})." for x, y, _ in set(edges) - set(gone))
        atoms = plain_atoms(f"node(0..5). {facts} {text}")
        everywhere &= {x for x in range(6) if f"underline({x},{x},{x},solid)" in atoms}
    assert {result.position(line.a) for line in result.underlines} == everywhere


def test_sepsets_adds_a_form_only_where_the_set_may_be_empty(linked):
    _, clauses = linked(
        f"{HEAD} :- sepset(X,Z,S), member(S,Y). {HEAD} :- adjacent(X,Y), sepset(X,Z,S)."
    )
    forms = [lines(sepsets.match_on_demand([clause])) for clause in clauses]
    assert list(map(len, forms)) == [1, 2]
    assert "S = empty" in forms[1][1]


def test_sepsets_builds_the_whole_relation_for_a_clause_with_very_many(write):
    many = ", ".join(f"sepset(Y,Z,S{number})" for number in range(30))
    rules = write(f"{HEAD} :- mark(X,Y,circle), {many}.")
    assert cci_asp.oracle(graph("1>3 2>3"), rules=[rules]).mark("X3", "X1") == "tail"


def test_runs_tags_every_atom_with_a_variable_that_is_free(linked):
    _, (clause,) = linked(
        "orient(mine,Run,1,tail) :- Run = 0, not mark(Run,1,tail;1,0,tail): #true."
    )
    assert lines([runs.tag(clause)]) == [
        "orient(Run1,mine,Run,1,tail) :- run(Run1); Run = 0; "
        "not mark(Run1,Run,1,tail;Run1,1,0,tail): #true."
    ]
