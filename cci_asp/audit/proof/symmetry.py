"""Lets one labelling of the vertices stand for all. rules/truth/symmetry.lp has the argument."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, compress, permutations, product
from math import inf

from cci_asp.audit.truth import truth_file
from cci_asp.engine.solver.encoder import Code, encode
from cci_asp.language.clauses import Atom, Clause, Predicate, compares, holds
from cci_asp.language.kinds import Kinds, certain_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import Term, Variable, tuple_of
from cci_asp.search.skeleton import Pair, pair

MOST_PINNED = 6
"""The canonical tuples grow faster than exponentially; pinning more costs more than it saves."""


def pinned(clause: Clause, certain: Kinds, pins: int) -> Clause:
    """Keep only the instances whose vertices take the lowest numbers, the conclusion's first."""
    guard = holds("canonical", tuple_of(_vertex_variables(clause, certain)[:pins]))
    return replace(clause, body=(guard, *clause.body))


def _vertex_variables(clause: Clause, certain: Kinds) -> list[Term]:
    kinds = certain_variables(clause, certain)
    candidates = dict.fromkeys((*clause.head.arguments, *kinds))
    return [each for each in candidates if kinds.get(each) is Kind.VERTEX]


def confined(
    helpers: Sequence[Clause], targets: Sequence[Clause], certain: Kinds, pins: int
) -> list[Clause]:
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
        read(clause, {each: n for n, each in enumerate(_vertex_variables(clause, certain)[:pins])})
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
    for _ in range(MOST_PINNED + 1):
        for labels in tuples:
            rest_in_order = holds("in_order_above", max(labels, default=-1))
            clauses.append(Clause(Atom("canonical", (run, tuple_of(labels))), (rest_in_order,)))
        tuples = [
            (*labels, vertex)
            for labels, vertex in product(tuples, range(size))
            if vertex <= max(labels, default=-1) + 1
        ]
    return encode((truth_file("symmetry.lp"), *clauses))


@cache
def canonical_skeletons(size: int, pins: int) -> list[frozenset[Pair]]:
    """Return each skeleton in the labelling of its unpinned vertices that reads largest."""
    pairs, fixed = list(combinations(range(size), 2)), range(min(pins, size))
    orders = [(*fixed, *rest) for rest in permutations(range(len(fixed), size))]
    skeletons, seen = [], set[frozenset[Pair]]()
    for bits in product((True, False), repeat=len(pairs)):
        if (edges := frozenset(compress(pairs, bits))) not in seen:
            skeletons.append(edges)
            seen.update(frozenset(pair(to[x], to[y]) for x, y in edges) for to in orders)
    return skeletons
