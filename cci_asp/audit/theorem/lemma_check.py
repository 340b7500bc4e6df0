"""Puts the lemmas themselves to the bounded prover. Their statements run as they are written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cci_asp.audit.proof.prover import SOLVER
from cci_asp.audit.theorem import theory
from cci_asp.audit.theorem.logic import Sort
from cci_asp.audit.theorem.translation import Translation
from cci_asp.audit.theorem.values import shape_of
from cci_asp.audit.truth import (
    GRAPH_SHOWN,
    MEGABYTES,
    graph_program,
    guessed_graph,
    truth_file,
)
from cci_asp.engine.solver import Problem, Quota, solve
from cci_asp.engine.solver.encoder import Code
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.language.clauses import Atom, Clause, Literal, compares
from cci_asp.language.linking import Helpers, reachable
from cci_asp.language.sets import EMPTY_SET, is_plus
from cci_asp.language.terms import Operation, Term, substituted, subterms


def runnable(statements: Sequence[Clause], helpers: Helpers) -> Iterator[Clause]:
    """Yield clauses that derive `false(N)` where statement N fails.

    The true graph's relations have the prefix `real_`, and a set is a number with a bit a member.
    """

    def named(atom: Atom) -> Atom:
        real = atom.scope == theory.GRAPH
        return replace(atom, name=theory.REAL + atom.name, scope=None) if real else atom

    def as_bits(term: Term) -> Term | None:
        if not is_plus(term):
            return 0 if term == EMPTY_SET else None
        base, vertex = term.arguments
        return Operation("?", (substituted(base, as_bits), Operation("**", (2, vertex))))

    numbered = [
        replace(each, head=Atom("false", (number,)), body=(*each.body, *_added_vertices(each)))
        for number, each in enumerate(statements)
    ]
    for clause in (*reachable(statements, {**theory.definitions(), **helpers}), *numbered):
        yield clause.map_atoms(named).map_terms(lambda term: substituted(term, as_bits))


def counterexample(
    statement: Clause, vertices: int, separation: str = "d", time_limit: float = 600
) -> CausalGraph | None:
    """Return a smallest graph of up to so many observed variables on which a statement fails.

    Raises:
        Stopped: If one size takes more than the time limit, or too much memory.
    """
    clauses = list(runnable([_pinned(statement)], {}))
    for size in range(1, vertices + 1):
        world = graph_program(size, Assumptions(separation=separation))
        views = map(truth_file, ("connection.lp", "lemma_view.lp"))
        program = [*world, *views, *clauses, Code(":- not false(0)."), *GRAPH_SHOWN]
        model = solve(Problem(program, options=SOLVER), Quota(time_limit, MEGABYTES))
        if model is not None:
            return guessed_graph(model, [f"X{number}" for number in range(size)])
    return None


def _added_vertices(statement: Clause) -> Iterator[Literal]:
    """A number cannot be taken apart as `plus` can, so its vertex needs a premise of its own."""
    for term in subterms(*statement.terms):
        if is_plus(term) and term.arguments[1] in statement.global_variables:
            yield Literal(Atom("vertex", term.arguments[1:], scope=theory.GRAPH))


def _pinned(statement: Clause) -> Clause:
    """Keep one of each kind of labelling, since statements treat all vertices alike.

    The Nth vertex to be named is among the first N. Of the others, the first set holds the lowest.
    """
    cases = Translation({}).bodies.cases(statement)
    vertices, sets = (
        [v for v in statement.global_variables if all(shape_of(c.values[v]) is sort for c in cases)]
        for sort in (Sort.VERTEX, Sort.SET)
    )
    limits = [compares(vertex, "<=", place) for place, vertex in enumerate(vertices)]
    for first in sets[:1]:
        others = Operation("/", (first, 2 ** len(vertices)))
        limits.append(compares(Operation("&", (others, Operation("+", (others, 1)))), "=", 0))
    return replace(statement, body=(*statement.body, *limits))
