"""Lets one labelling of the vertices stand for all. rules/truth/symmetry.lp has the argument."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from math import inf

from cci_asp.audit.truth import truth_file
from cci_asp.engine.solver.encoder import Code, encode
from cci_asp.language.clauses import Atom, Clause, Predicate, compares, holds
from cci_asp.language.kinds import Kinds, certain_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import Term, Variable, tuple_of

_PINNED_VARIABLES = 6
"""The canonical tuples grow faster than exponentially; pinning more costs more than it saves."""


def pinned(clause: Clause, certain: Kinds) -> Clause:
    """Keep only the instances whose vertices take the lowest numbers, the conclusion's first."""
    guard = holds("canonical", tuple_of(_pinned_variables(clause, certain)))
    return replace(clause, body=(guard, *clause.body))


def _pinned_variables(clause: Clause, certain: Kinds) -> list[Term]:
    kinds = certain_variables(clause, certain)
    candidates = dict.fromkeys((*clause.head.arguments, *kinds))
    return [each for each in candidates if kinds.get(each) is Kind.VERTEX][:_PINNED_VARIABLES]


def confined(helpers: Sequence[Clause], targets: Sequence[Clause], certain: Kinds) -> list[Clause]:
    """Keep only the instances of helpers that the targets can read once they are pinned.

    The nth pinned vertex is at most n. An argument that is only ever passed such a vertex has that
    bound too, and passes it on. So of all the ends that a rule could reason about, one is left.
    """
    highest: dict[Predicate, tuple[float, ...]] = {}

    def read(clause: Clause, bounds: Mapping[Term, float]) -> None:
        for atom in (each for each in clause.atoms() if each.is_helper):
            own = tuple(bounds.get(term, inf) for term in atom.arguments)
            highest[atom.predicate] = tuple(map(max, own, highest.get(atom.predicate, own)))

    def of_head(clause: Clause) -> dict[Term, float]:
        bounds = zip(clause.head.arguments, highest.get(clause.head.predicate, ()), strict=False)
        return {term: top for term, top in bounds if isinstance(term, Variable) and top < inf}

    for clause in targets:
        read(clause, {each: n for n, each in enumerate(_pinned_variables(clause, certain))})
    before = None
    while highest != before:
        before = dict(highest)
        for clause in (each for each in helpers if each.head.predicate in highest):
            read(clause, of_head(clause))
    return [
        replace(c, body=(*c.body, *(compares(v, "<=", int(n)) for v, n in of_head(c).items())))
        for c in helpers
    ]


@cache
def canonical_tuples(size: int, run: str) -> Code:
    """Derive `canonical` for the tuples in which each new vertex takes the lowest free number."""
    clauses = []
    tuples: list[tuple[int, ...]] = [()]
    for _ in range(_PINNED_VARIABLES + 1):
        for labels in tuples:
            rest_in_order = holds("in_order_above", max(labels, default=-1))
            clauses.append(Clause(Atom("canonical", (run, tuple_of(labels))), (rest_in_order,)))
        tuples = [
            (*labels, vertex)
            for labels, vertex in product(tuples, range(size))
            if vertex <= max(labels, default=-1) + 1
        ]
    return encode((truth_file("symmetry.lp"), *clauses))
