"""Gives each interval in the head or in a premise a variable: `p(1..3)` is `N = 1..3, p(N)`.

clingo reads it so too, even under `not`. Later passes copy atoms, and an explanation must name the
one value that was used; a copied interval would choose again.
"""

from __future__ import annotations

from dataclasses import replace

from cci_asp.language.clauses import Clause, Condition, Role, compares
from cci_asp.language.terms import INTERVAL, Operation, Term, substituted, subterms


def name(clause: Clause) -> Clause:
    """Return the clause with intervals only in comparisons and in nested conditions."""
    if not any(map(_is_interval, subterms(*clause.terms))):
        return clause
    fresh = clause.fresh_variables("Within")
    body: list[Condition] = []

    def bind(term: Term) -> Term | None:
        if not _is_interval(term):
            return None
        variable = next(fresh)
        body.append(compares(variable, "=", term))
        return variable

    for condition in clause.body:
        if condition.role in (Role.POSITIVE, Role.NEGATIVE):
            condition = condition.map_terms(lambda term: substituted(term, bind))
        body.append(condition)
    head = clause.head.map_rows(lambda row: (substituted(term, bind) for term in row))
    return replace(clause, head=head, body=tuple(body))


def _is_interval(term: Term) -> bool:
    return isinstance(term, Operation) and term.operator == INTERVAL
