"""Makes a conclusion hold whichever of the unconfirmed edges are real.

Each predicate that depends on edges is evaluated twice. Its firm version holds whichever edges are
real, and its plain version if it might. A conclusion needs its positive premises firm, and its
negated ones false even in their plain version. A question harms nothing, so it is asked if it might
be wanted.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, product

from cci_asp.engine.passes.ranges import Ranges
from cci_asp.language.clauses import Aggregate, Atom, Clause, Condition, Conditional, Literal, Sign
from cci_asp.language.files import built_in_clauses

_ABOUT_EDGES = ("adjacent", "mark")
"""rules/engine/cautious.lp derives the firm versions of these."""


def evaluate_twice(clauses: Iterable[Clause]) -> list[Clause]:
    """Return both versions of each helper, and the one version of each other clause."""
    done = list(built_in_clauses("engine/cautious.lp"))
    for clause in clauses:
        versions = (False, True) if clause.head.is_helper else (not clause.head.is_("ask"),)
        for firm in versions:
            ranges, head = Ranges(clause, _literal), _firm(clause.head) if firm else clause.head
            for body in product(*(_readings(each, firm, ranges) for each in clause.body)):
                done.append(replace(clause, head=head, body=tuple(chain(*body))))
    return done


def _readings(condition: Condition, firm: bool, ranges: Ranges) -> Iterable[Iterable[Condition]]:
    """Return the ways in which a condition surely holds, if `firm`, or else in which it might."""
    if isinstance(condition, Conditional):
        cases = tuple(_literal(each, not firm) for each in condition.conditions)
        return [[Conditional(_literal(condition.literal, firm), cases)]]
    if not isinstance(condition.formula, Aggregate):
        return [[_literal(condition, firm)]]
    if all(_firm(atom) is atom for atom in condition.atoms):
        return [[condition]]
    return ranges.readings(condition.formula, condition.sign is Sign.NOT, firm)


def _literal(literal: Literal, firm: bool) -> Literal:
    return literal.map_atoms(_firm) if firm != (literal.sign is Sign.NOT) else literal


def _firm(atom: Atom) -> Atom:
    return replace(atom, firm=True) if atom.is_helper or atom.is_(*_ABOUT_EDGES) else atom
