"""What some clauses do with vertices, sets and tier numbers.

The prover spells these differently from the engine, and takes shortcuts that hold only while rules
treat them as the vocabulary intends. Two places are of one sort if a value of one may be compared
with, or flow into, the other. Sorts are merged as in type inference.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from cci_asp.language.clauses import (
    Aggregate,
    Atom,
    Clause,
    Comparison,
    Condition,
    Conditional,
    Element,
    Literal,
)
from cci_asp.language.kinds import of_vocabulary
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import ANY, Function, Operation, Pool, Term, Variable


@dataclass(eq=False)
class _Sort:
    """`inner` has the sort of each argument of each function term that can stand here."""

    ordered: bool = False
    numeric: bool = False
    inner: dict[tuple[str, int, int], _Sort] = field(default_factory=dict)
    merged: _Sort | None = None

    @property
    def root(self) -> _Sort:
        sort = self
        while sort.merged:
            sort = sort.merged
        return sort


class Sorts:
    """The sorts of some linked clauses."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self._sorts: dict[Hashable, _Sort] = defaultdict(_Sort)
        self._given = of_vocabulary()
        self._ordered: list[_Sort] = []
        vertex, sets = self._sorts[Kind.VERTEX], self._sorts[Kind.SET]
        sets.inner = {("plus", 2, 0): sets, ("plus", 2, 1): vertex}
        for self._clause in clauses:
            for condition in (Literal(self._clause.head), *self._clause.body):
                self._condition(condition)
        while self._ordered:  # Compound terms are ordered by their arguments.
            if not (sort := self._ordered.pop().root).ordered:
                sort.ordered = True
                self._ordered += sort.inner.values()

    @property
    def vertices_alike(self) -> bool:
        """Whether no clause can tell two vertices apart by their numbers."""
        vertex = self._of(Kind.VERTEX)
        return not (vertex.ordered or vertex.numeric or vertex is self._of(Kind.NUMBER))

    @property
    def sets_opaque(self) -> bool:
        """Whether no clause orders sets, or looks into the term of one."""
        sets = self._of(Kind.SET)
        return not sets.ordered and ("set", 1, 0) not in sets.inner

    @property
    def tiers_only_ordered(self) -> bool:
        """Whether the numbers of tiers matter by their order alone."""
        tiers = self._of(Kind.NUMBER)
        return not tiers.numeric and tiers is not self._of(Kind.VERTEX)

    def _of(self, kind: Kind) -> _Sort:
        return self._sorts[kind].root

    def _condition(self, condition: Condition) -> None:
        if isinstance(condition, Conditional):
            for literal in (condition.literal, *condition.conditions):
                self._condition(literal)
        elif isinstance(formula := condition.formula, Atom):
            for atom in formula.unpooled():
                kinds = self._given.get(atom.predicate)
                for place, term in enumerate(atom.arguments):
                    key = kinds[place] if kinds else (atom.predicate, place)
                    _merge(self._sorts[key], self._term(term))
        elif isinstance(formula, Comparison):
            sort = _merge(*map(self._term, formula.terms))
            self._ordered += [sort] if set(formula.operators) - {"=", "!="} else []
        elif isinstance(formula, Aggregate):
            self._aggregate(formula)

    def _aggregate(self, aggregate: Aggregate) -> None:
        extreme = aggregate.function in ("#min", "#max")
        value, tuples = _Sort(numeric=not extreme), _Sort()
        _merge(value, *(self._term(guard.term) for guard in aggregate.guards))
        self._ordered.append(value)
        for element in aggregate.elements:
            if isinstance(element, Element):
                for literal in element.conditions:
                    self._condition(literal)
                _merge(tuples, self._term(Function("", element.terms)))  # Equal ones count once.
                if aggregate.function != "#count":
                    _merge(value, *map(self._term, element.terms[:1]))
            else:
                self._condition(element)

    def _term(self, term: Term) -> _Sort:
        if isinstance(term, Variable) and term != ANY:
            return self._sorts[self._clause, term]
        if isinstance(term, Function):
            inner = enumerate(map(self._term, term.arguments))
            return _Sort(inner={(term.name, len(term.arguments), n): sort for n, sort in inner})
        if isinstance(term, Operation | Pool):
            own = _Sort(numeric=isinstance(term, Operation))
            return _merge(own, *map(self._term, term.arguments))
        return _Sort(numeric=isinstance(term, int))


def _merge(first: _Sort, *others: _Sort) -> _Sort:
    pending = [(first, other) for other in others]
    while pending:
        kept, gone = (sort.root for sort in pending.pop())
        if kept is not gone:
            gone.merged, kept.numeric = kept, kept.numeric or gone.numeric
            pending += [
                (kept.inner.setdefault(key, sort), sort) for key, sort in gone.inner.items()
            ]
    return first.root
