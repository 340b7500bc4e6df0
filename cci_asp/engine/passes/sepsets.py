"""Lets clauses match the empty separating sets, which have no facts.

Most pairs of a large graph are independent given nothing. A clause that could match such a pair
gets a second form that does so on demand, so that grounding follows the edges and not all pairs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product

from cci_asp.language.clauses import Clause, Condition, Role, Sign, compares, holds
from cci_asp.language.files import built_in_clauses
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import ANY, Variable

STORED = "stored_sepset"
"""The facts of `sepset` that are given."""

_MOST_ON_DEMAND = 5
"""The forms of a clause double with each `sepset` in it. Further ones read the whole relation."""


def match_on_demand(clauses: Sequence[Clause]) -> list[Clause]:
    """Return clauses that read `stored_sepset` where these read `sepset`."""
    done = [form for clause in clauses for form in _forms(clause)]
    if any(atom.is_("sepset") for clause in done for atom in clause.atoms()):
        done += built_in_clauses("engine/sepsets.lp")
    return done


def on_demand(clause: Clause) -> list[Condition]:
    """Return the conditions of a clause that need no more than the stored sets."""
    positive = (each for each in clause.body if each.role is Role.POSITIVE)
    return [each for each in positive if each.atoms[0].is_("sepset")][:_MOST_ON_DEMAND]


def _forms(clause: Clause) -> list[Clause]:
    if not (matched := on_demand(clause)):
        return [clause]
    choices = (
        list(_readings(each, clause)) if any(each is other for other in matched) else [(each,)]
        for each in clause.body
    )
    return [replace(clause, body=tuple(chain(*body))) for body in product(*choices)]


def _readings(condition: Condition, clause: Clause) -> Iterator[tuple[Condition, ...]]:
    x, y, separating = condition.atoms[0].arguments
    if separating != EMPTY_SET:
        yield (holds(STORED, x, y, separating),)
    others = [other for other in clause.atoms(Role.POSITIVE) if not other.is_("sepset")]
    if any(other.is_("member") and other.arguments[0] == separating for other in others):
        return  # A set with a member is not empty.
    bound = {term for other in others for term in other.arguments if isinstance(term, Variable)}
    yield (
        compares(separating, "=", EMPTY_SET),
        compares(x, "!=", y),
        # `not not` checks a vertex without letting the grounder start its join from all vertices.
        *(holds("node", end, sign=Sign.NOT_NOT if end in bound else Sign.PLAIN) for end in (x, y)),
        holds("adjacent", x, y, sign=Sign.NOT),
        holds("barred", x, y, sign=Sign.NOT),
        holds(STORED, x, y, ANY, sign=Sign.NOT),
    )
