"""Lets one labelling of the vertices stand for all. rules/truth/symmetry.lp has the argument."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from cci_asp.language.clauses import (
    Aggregate,
    Atom,
    Clause,
    Comparison,
    Condition,
    Conditional,
    Literal,
    holds,
)
from cci_asp.language.kinds import Kinds, certain_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import Operation, Term, subterms, tuple_of

_PINNED_VARIABLES = 6
"""The canonical tuples grow faster than exponentially; pinning more costs more than it saves."""


def treats_vertices_alike(clause: Clause) -> bool:
    """Whether a clause neither orders, counts with nor names numbers."""
    return not any(map(_is_numeric, (Literal(clause.head), *clause.body)))


def pinned(clause: Clause, certain: Kinds) -> Clause:
    """Keep only the instances whose vertices take the lowest numbers, the conclusion's first."""
    kinds = certain_variables(clause, certain)
    candidates = dict.fromkeys((*clause.head.arguments[1:3], *kinds))
    vertices = [each for each in candidates if kinds.get(each) is Kind.VERTEX]
    guard = holds("canonical", tuple_of(vertices[:_PINNED_VARIABLES]))
    return replace(clause, body=(guard, *clause.body))


def canonical_tuples(size: int, *run: Term) -> Iterator[Clause]:
    """Derive `canonical` for the tuples in which each new vertex takes the lowest free number."""
    tuples: list[tuple[int, ...]] = [()]
    for _ in range(_PINNED_VARIABLES + 1):
        for labels in tuples:
            rest_in_order = holds("in_order_above", max(labels, default=-1))
            yield Clause(Atom("canonical", (*run, tuple_of(labels))), (rest_in_order,))
        tuples = [
            (*labels, vertex)
            for labels, vertex in product(tuples, range(size))
            if vertex <= max(labels, default=-1) + 1
        ]


def _is_numeric(condition: Condition) -> bool:
    if isinstance(condition, Conditional):
        return any(map(_is_numeric, (condition.literal, *condition.conditions)))
    formula = condition.formula
    if isinstance(formula, Comparison) and not set(formula.operators) <= {"=", "!="}:
        return True
    if not isinstance(formula, Aggregate):
        return _has_numbers(*condition.terms)
    # A count that is only compared with fixed numbers treats all vertices alike.
    if formula.function not in ("", "#count"):
        return True
    return not all(isinstance(guard.term, int) for guard in formula.guards) or any(
        _is_numeric(element)
        if isinstance(element, Conditional)
        else _has_numbers(*element.terms) or any(map(_is_numeric, element.conditions))
        for element in formula.elements
    )


def _has_numbers(*terms: Term) -> bool:
    return any(isinstance(term, int | Operation) for term in subterms(*terms))
