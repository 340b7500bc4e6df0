"""Splits a rule with a pool, such as `(tail;arrow)`, into one clause for each alternative.

Each clause then has one name and one list of premises. A pool inside a conditional literal or an
element of an aggregate makes no separate rules, so it stays where it is, for clingo to read.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import TypeVar

from cci_asp.errors import RuleError
from cci_asp.language.clauses import Aggregate, Atom, Clause, Condition, Conditional, Literal
from cci_asp.language.terms import Pool, Term, arguments_of, subterms, with_arguments

MAX_CLAUSES = 10_000
"""Pools multiply, and are split before any limit of time applies."""

_Item = TypeVar("_Item")


class _TooMany(Exception):
    pass


def split(clause: Clause) -> list[Clause]:
    """Return the clauses that a rule stands for."""
    atoms = (clause.head, *(c.formula for c in clause.body if isinstance(c, Literal)))
    if not any(isinstance(atom, Atom) and atom.alternatives for atom in atoms) and not any(
        isinstance(term, Pool) for term in subterms(*clause.terms)
    ):
        return [clause]
    try:
        bodies = _combinations(map(_conditions, clause.body))
        return _bounded(
            replace(clause, head=head, body=body) for head in _atoms(clause.head) for body in bodies
        )
    except _TooMany:
        raise RuleError(
            f"{clause.place}: the pools of this rule stand for more than {MAX_CLAUSES:,} rules"
        ) from None


def _conditions(condition: Condition) -> Sequence[Condition]:
    if isinstance(condition, Conditional):
        return [condition]
    formula = condition.formula
    if isinstance(formula, Atom):
        return [Literal(atom, condition.sign) for atom in _atoms(formula)]
    if isinstance(formula, Aggregate):
        bounds = _combinations(_terms(guard.term) for guard in formula.guards)
        return [Literal(formula.map_guards(_Taking(row)), condition.sign) for row in bounds]
    rows = _combinations(map(_terms, condition.terms))
    return [condition.map_terms(_Taking(row)) for row in rows]


def _atoms(atom: Atom) -> list[Atom]:
    return _bounded(
        replace(each, arguments=row)
        for each in atom.unpooled()
        for row in _combinations(map(_terms, each.arguments))
    )


def _terms(term: Term) -> list[Term]:
    inner = map(_terms, arguments_of(term))
    if isinstance(term, Pool):
        return _bounded(each for alternatives in inner for each in alternatives)
    return [with_arguments(term, row) for row in _combinations(inner)]


def _combinations(choices: Iterable[Sequence[_Item]]) -> list[tuple[_Item, ...]]:
    return _bounded(product(*choices))


def _bounded(items: Iterable[_Item]) -> list[_Item]:
    found = list(islice(items, MAX_CLAUSES + 1))
    if len(found) > MAX_CLAUSES:
        raise _TooMany
    return found


class _Taking:
    """Replaces terms by the given ones in turn."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._terms: Iterator[Term] = iter(terms)

    def __call__(self, _: Term) -> Term:
        return next(self._terms)
