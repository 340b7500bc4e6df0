"""Lets one labelling of the vertices stand for all. rules/truth/symmetry.lp has the argument."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from itertools import product

from cci_asp.audit.truth import truth_file
from cci_asp.engine.solver.encoder import Code, encode
from cci_asp.language.clauses import Atom, Clause, holds
from cci_asp.language.kinds import Kinds, certain_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import tuple_of

_PINNED_VARIABLES = 6
"""The canonical tuples grow faster than exponentially; pinning more costs more than it saves."""


def pinned(clause: Clause, certain: Kinds) -> Clause:
    """Keep only the instances whose vertices take the lowest numbers, the conclusion's first."""
    kinds = certain_variables(clause, certain)
    candidates = dict.fromkeys((*clause.head.arguments, *kinds))
    vertices = [each for each in candidates if kinds.get(each) is Kind.VERTEX]
    guard = holds("canonical", tuple_of(vertices[:_PINNED_VARIABLES]))
    return replace(clause, body=(guard, *clause.body))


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
