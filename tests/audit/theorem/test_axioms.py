"""The axioms are true of real graphs and real runs, and so cannot prove falsehood."""

from dataclasses import replace
from itertools import permutations, product
from random import Random

import pytest

from cci_asp.audit.cases import Options
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.scope import Scope
from cci_asp.audit.theorem import lemma_check, logic, theory
from cci_asp.audit.theorem.axioms import Extra
from cci_asp.audit.theorem.deriving import Deriver, scope_facts
from cci_asp.audit.theorem.obligations import Obligation
from cci_asp.audit.theorem.solver import Effort, discharge
from cci_asp.audit.trials import run_cases
from cci_asp.engine.solver import Problem, solve
from cci_asp.engine.solver.encoder import Show, fact
from cci_asp.graphs.bitsets import bitset, members
from cci_asp.graphs.separation import acyclify, connected
from cci_asp.language.program import load_program
from cci_asp.language.vocabulary import INPUTS
from cci_asp.running.plan import Plan

LEMMAS = [statement for lemma in theory.lemmas() for statement in lemma.statements]


def filled(graph):
    edges = {
        (cause, mate)
        for (cause, effect), mate in product(graph.edges, graph.vertices)
        if mate != cause and graph.is_ancestor(effect, mate) and graph.is_ancestor(mate, effect)
    }
    return replace(graph, edges=tuple(sorted(edges)))


def walk_ends(graph, starts, colliders, non_colliders):
    """Return each (vertex, whether by an arrowhead) at which a walk from the starts can arrive."""
    seen, pending = set(), list(starts)
    while pending:
        vertex, by_head = state = pending.pop()
        if state not in seen:
            seen.add(state)
            if non_colliders >> vertex & 1:
                pending += ((child, True) for child in members(graph.child_bits[vertex]))
            if (colliders if by_head else non_colliders) >> vertex & 1:
                pending += ((parent, False) for parent in members(graph.parent_bits[vertex]))
    return seen


def graph_facts(real, sigma):
    """Yield the given relations, from their definitions over every vertex, hidden or not."""
    graph, size = filled(real) if sigma else real, len(real.observed)
    walked = acyclify(real) if sigma else real
    latent, hidden = bitset(map(graph.number, graph.latent)), -1 << size
    flags = {"sigma": sigma, "acyclic": not real.is_cyclic}
    flags |= {"no_latent": not real.latent, "no_selection": not real.selection}
    yield from ((name,) for name, holds in flags.items() if holds)
    for x in range(size):
        yield "vertex", x
        yield from [("selected", x)] * (graph.selected_bits >> x & 1)
    for bits in range(2**size):
        yield "vertex_set", bits
        yield from (("inside", bits, x) for x in members(bits))
    for x, y in permutations(range(size), 2):
        down = [(child, True) for child in members(graph.child_bits[x])]
        up = [(parent, False) for parent in members(graph.parent_bits[x])]
        above = graph.ancestor_bits[x] | graph.ancestor_bits[y] | graph.selected_bits
        ways = {"causes": (down, 0, hidden), "into_both": (up, above, latent)}
        for name, way in (ways | {"into": (down + up, above, latent)}).items():
            yield from [(name, x, y)] * ((y, True) in walk_ends(graph, *way))
        sets = (s for s in range(2**size) if not s & bitset((x, y)))
        separating = [s for s in sets if not connected(walked, x, s) >> y & 1]
        for s in separating:
            yield "separated", x, y, s
            parts = [t for t in separating if t & s == t != s]
            bases = (b for b in range(2**size) if b & s == b and all(b & t != b for t in parts))
            yield from (("minimal", x, y, base, s) for base in bases)


def run_facts(trial, separated):
    """Yield what the engine gives to rules, with unconfirmed edges that are false left out."""
    run, listed = trial.run, set()
    number = [trial.graph.number(name) for name in run.names]
    false = {e for e in run.skeleton.unconfirmed if (number[e[0]], number[e[1]]) in separated}
    for name, row in INPUTS.items():
        rows = list(row.supply(run))
        if name == "sepset":
            stored = run.skeleton.sepsets
            pairs = (pair for pair in permutations(range(len(number)), 2) if pair[0] < pair[1])
            apart = ((x, y) for x, y in pairs if y not in run.skeleton.neighbours[x])
            rows += [(*pair, ()) for pair in apart if pair not in stored]
        for values in rows:
            if name in ("adjacent", "mark") and tuple(sorted(values[:2])) in false:
                continue
            terms = []
            for value, kind in zip(values, row.kinds, strict=True):
                if kind.name == "SET":
                    given = value if type(value) is tuple else run.sets.members(value)
                    value = bitset(number[vertex] for vertex in given)
                    listed |= {value} if name in ("sepset", "supsep") else set()
                terms.append(number[value] if kind.name == "VERTEX" else value)
            yield name, *terms
            if row.symmetric:
                a, b = row.symmetric
                terms[a], terms[b] = terms[b], terms[a]
                yield name, *terms
    yield from (("member", bits, vertex) for bits in listed for vertex in members(bits))


def violated(statements, helpers, facts):
    program = [*lemma_check.runnable(statements, helpers), *facts, Show("false", 1)]
    return [statements[number].place for (number,) in solve(Problem(program))["false"]]


def real_facts(rows):
    return [fact(theory.REAL + name, *arguments) for name, *arguments in rows]


def graphs(assumptions, count):
    rng = Random(1)
    for size in (3, 4, 4, 5) * (count // 8):
        yield random_graph(rng, assumptions, size, size)
        yield awkward_graph(rng, assumptions, size)


@pytest.mark.parametrize("separation", ["d", "sigma"])
def test_lemmas_and_their_corollaries_hold_on_real_graphs(separation):
    corollaries = [each.statement for each in theory.general_invariants()]
    statements = [*LEMMAS, *theory.given("graph.lp"), *corollaries]
    for graph in graphs(load_program().pack.assumptions, 24):
        facts = real_facts(graph_facts(graph, separation == "sigma"))
        assert violated(statements, {}, facts) == [], graph


@pytest.mark.parametrize(
    ("pack", "cuts"), [("cci-plus", False), ("fci", False), ("ccd", False), ("rfci", True)]
)
def test_what_is_given_and_the_invariants_hold_in_real_runs(pack, cuts):
    program, rng = load_program(pack, knowledge=True), Random(2)
    program = program.whole if pack == "cci-plus" else program
    plan = Plan(program, program.pack.assumptions)
    scope = Scope.of(plan, cuts=cuts)
    files = dict.fromkeys(name for row in INPUTS.values() for name in row.axioms)
    statements = [statement for name in files for statement in theory.given(name)]
    statements += [each.statement for own in theory.invariants(program) for each in own] * (
        not cuts
    )
    flags = {"complete": not cuts, "pdsep": "pdsep" in scope.phases, "rechecked": pack == "rfci"}
    options = Options(plan, frozenset(INPUTS) - ({"unconfirmed"} if not cuts else set()))
    for trial in run_cases(options.draw(rng, graph) for graph in graphs(plan.assumptions, 16)):
        real = [*graph_facts(trial.graph, False), *((name,) for name in flags if flags[name])]
        separated = {tuple(row[1:3]) for row in real if row[0] == "separated"}
        facts = [*real_facts(real), *(fact(*row) for row in run_facts(trial, separated))]
        every = [*statements, *scope_facts(scope)]
        assert violated(every, program.helpers, facts) == [], trial.case


def test_each_lemma_states_its_needs_and_its_proof():
    assert len(theory.lemmas()) <= 12
    for lemma in theory.lemmas():
        text = theory.built_in_text(f"lemmas/{lemma.name}.lp")
        assert lemma.title and lemma.needs and "% Proof: " in text  # noqa: PT018
        assert all(atom.is_helper for each in lemma.statements for atom in each.atoms())


@pytest.mark.parametrize("separation", ["d", "sigma"])
def test_the_bounded_prover_verifies_each_lemma(separation):
    assert [s.place for s in LEMMAS if lemma_check.counterexample(s, 4, separation)] == []


@pytest.mark.parametrize(
    "text",
    [
        "into(A, B) :- inseparable(A, B), not up(B, A).",  # `entry`, without loops
        "into(A, K) :- into(A, E), same_loop(E, K), A != K.",  # `sigma`, for d-separation
        "ancestor(Z, X); ancestor(Z, Y) :- minimal(X, Y, empty, S), inside(S, Z).",  # no selection
        ":- reaches(X, Y, S, B), B != X.",  # `joining`, for any vertex
        "separated(X, Y, plus(S, Z)) :- separated(X, Y, S), vertex(Z), Z != X, Z != Y.",
    ],
)
def test_both_checks_refute_a_lemma_that_says_too_much(text):
    (statement,) = theory.statements(text)
    graph = lemma_check.counterexample(statement, 4)
    assert violated([statement], {}, real_facts(graph_facts(graph, False))) == [statement.place]


@pytest.mark.parametrize("pack", ["cci-plus", "pc"])
def test_falsehood_does_not_follow(pack):
    program = load_program(pack)
    deriver = Deriver(program, Scope.of(Plan(program, program.pack.assumptions)))

    def refutes(text):
        (statement,) = theory.statements(text)
        failure = logic.negation(deriver.translation.statement(statement))
        granted = [each for each in deriver.invariants if each.keyword != "step"]
        axioms = deriver.axioms.chosen(failure, granted, (), ~Extra.NONE)
        return discharge(Obligation("", failure, axioms), Effort(2, 300_000), float("inf"))

    assert not refutes(":- vertex(X).")
    assert not refutes(":- mark(X, Y, arrow), mark(Z, Y, arrow), sepset(X, Z, S), member(S, _).")
    assert refutes(":- mark(X, Y, arrow), mark(X, Y, tail).")
