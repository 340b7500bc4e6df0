"""Names each `_` of a positive premise, so that an explanation can say what it stood for.

Under `not` it means "for no value", and stays.
"""

from __future__ import annotations

from dataclasses import replace

from cci_asp.language.clauses import Clause, Role
from cci_asp.language.terms import ANY, Term, substituted


def name(clause: Clause) -> Clause:
    """Return the clause with no `_` in its positive atoms."""
    fresh = clause.fresh_variables("Some")

    def named(term: Term) -> Term:
        return substituted(term, lambda inner: next(fresh) if inner == ANY else None)

    body = (each.map_terms(named) if each.role is Role.POSITIVE else each for each in clause.body)
    return replace(clause, body=tuple(body))
