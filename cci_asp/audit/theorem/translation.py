"""Predicates as relations, and the clauses of helpers as what is true of them.

A helper is the least relation that its clauses allow. So each clause holds as an implication, and
each fact comes from some clause. Without recursion those two say everything. With it they also
allow relations that are too large, and `induction.py` supplies what they leave out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from cci_asp.audit.theorem import logic, theory
from cci_asp.audit.theorem.bodies import Bodies, Case, Relation, identifier
from cci_asp.audit.theorem.logic import Applied, Expression, Sort, Symbol, Var
from cci_asp.audit.theorem.values import (
    Constant,
    Shape,
    Untranslatable,
    depth,
    shape_leaves,
    shape_of,
)
from cci_asp.language.clauses import Clause, Predicate
from cci_asp.language.linking import Helpers, reachable
from cci_asp.language.predicates import Kind
from cci_asp.language.vocabulary import CONSTANTS, INPUTS

MAX_DEPTH = 6
MAX_SHAPES = 200
"""A helper that builds lists has shapes without end. These limits notice that soon."""

_SORTS = {Kind.VERTEX: Sort.VERTEX, Kind.SET: Sort.SET, Kind.NUMBER: Sort.NUMBER}


class Derivation(NamedTuple):
    """One case of one clause, and the fact that it derives."""

    clause: Clause
    case: Case
    fact: Applied


class Translation:
    """The relations of the inputs, of the true graph and of a program's helpers."""

    def __init__(self, helpers: Helpers) -> None:
        self.helpers: Helpers = {**theory.definitions(), **helpers}
        self.bodies = Bodies(lambda atom: self.relations(atom.predicate))
        self.predicates: dict[Symbol, Predicate] = {}
        self._relations: dict[Predicate, dict[tuple[Shape, ...], Relation]] = {}
        self._derivations: dict[Predicate, list[Derivation]] = {}
        self._below: dict[Predicate, dict[Predicate, None]] = {}

    def below(self, predicate: Predicate) -> list[Predicate]:
        """Return the defined predicates that one reads, directly or not."""
        if predicate not in self._below:
            needed = reachable(self.helpers.get(predicate, ()), self.helpers)
            self._below[predicate] = dict.fromkeys(clause.head.predicate for clause in needed)
        return list(self._below[predicate])

    def recursion(self, predicate: Predicate) -> list[Predicate]:
        """Return the predicates that are defined by recursion together with one, itself too."""
        return sorted(each for each in self.below(predicate) if predicate in self.below(each))

    def relations(self, predicate: Predicate) -> Sequence[Relation]:
        """Return a relation for each shape that a predicate's facts can have.

        Raises:
            Untranslatable: If those shapes cannot be told.
        """
        if predicate not in self._relations:
            if predicate in self.helpers:
                self._define(self.recursion(predicate) or [predicate])
            else:
                self._declare(predicate)
        return list(self._relations[predicate].values())

    def derivations(self, predicate: Predicate) -> list[Derivation]:
        """Return every way in which a fact of a defined predicate is derived."""
        self.relations(predicate)
        return self._derivations[predicate]

    def statement(self, clause: Clause) -> Expression:
        """Return the formula that a clause's body never holds."""
        cases = self.bodies.cases(clause)
        return logic.conjunction(logic.negation(case.formula) for case in cases)

    def sufficient(self, symbol: Symbol) -> Iterator[Expression]:
        """Yield each clause of a defined relation as an implication."""
        for _, case, fact in self.derivations(self.predicates[symbol]):
            if fact.symbol == symbol:
                yield logic.never(case.bound, (*case.conditions, logic.negation(fact)))

    def necessary(self, symbol: Symbol) -> Expression:
        """Return the formula that each fact of a defined relation comes from one of its clauses."""
        columns = [self.bodies.fresh("Argument", sort) for sort in symbol.sorts]
        derivations = self.derivations(self.predicates[symbol])
        sources = (at(each.case, each.fact, symbol(*columns)) for each in derivations)
        return logic.never(columns, (symbol(*columns), logic.negation(logic.disjunction(sources))))

    def _declare(self, predicate: Predicate) -> None:
        name = predicate.name
        kinds = INPUTS[name].kinds if predicate.scope is None else theory.PRIMITIVES[name]
        if not all(kind in _SORTS or kind in CONSTANTS for kind in kinds):
            raise Untranslatable(f"the arguments of {name} have no translation")
        choices: list[Sequence[Shape]] = [
            [_SORTS[kind]] if kind in _SORTS else list(map(Constant, CONSTANTS[kind]))
            for kind in kinds
        ]
        always = predicate.scope is not None and name in theory.DOMAINS
        self._relations[predicate] = {
            shapes: Relation(None, shapes) if always else self._relation(predicate, shapes)
            for shapes in product(*choices)
        }

    def _define(self, group: Sequence[Predicate]) -> None:
        """Translate the clauses again and again, until they derive no fact of a new shape."""
        self._relations |= {predicate: {} for predicate in group}
        try:
            known = -1
            while known < (known := sum(len(self._relations[each]) for each in group)):
                for predicate in group:
                    self._derivations[predicate] = list(self._derived(predicate))
        except BaseException:  # A part of the shapes would make the helper seem smaller than it is.
            for predicate in group:
                del self._relations[predicate]
            raise

    def _derived(self, predicate: Predicate) -> Iterator[Derivation]:
        relations = self._relations[predicate]
        for clause in self.helpers[predicate]:
            for case in self.bodies.cases(clause):
                shapes = tuple(map(shape_of, case.head))
                if max(map(depth, shapes), default=0) > MAX_DEPTH or len(relations) > MAX_SHAPES:
                    raise Untranslatable(
                        f"{clause.place}: {predicate.name} builds terms of too many shapes"
                    )
                if shapes not in relations:
                    relations[shapes] = self._relation(predicate, shapes)
                yield Derivation(clause, case, relations[shapes](case.head))

    def _relation(self, predicate: Predicate, shapes: tuple[Shape, ...]) -> Relation:
        leaves = list(shape_leaves(shapes))
        constants = (str(leaf.term) for leaf in leaves if isinstance(leaf, Constant))
        words = (theory.label(predicate, self.helpers), predicate.name, *constants)
        stem = "/".join(map(identifier, words))
        stem = stem if stem[0].isalpha() else f"file{stem}"
        taken = {symbol.name for symbol in self.predicates}
        names = (f"{stem}~{number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name not in taken)
        sorts = tuple(leaf for leaf in leaves if isinstance(leaf, Sort))
        on_demand = predicate.scope == theory.GRAPH and predicate.name in theory.ON_DEMAND
        symbol = Symbol(name, sorts, defined=predicate in self.helpers, on_demand=on_demand)
        self.predicates[symbol] = predicate
        return Relation(symbol, shapes)


def at(case: Case, pattern: Applied, fact: Applied) -> Expression:
    """Return the formula that a case holds with one of its atoms, `pattern`, equal to `fact`."""
    if pattern.symbol != fact.symbol:
        return logic.FALSE
    values: dict[Var, Expression] = {}
    equations = []
    for term, value in zip(pattern.arguments, fact.arguments, strict=True):
        if isinstance(term, Var) and term in case.bound and term not in values:
            values[term] = value
        else:
            equations.append((term, value))
    body = logic.conjunction(
        (
            *(logic.equality(logic.substituted(term, values), value) for term, value in equations),
            *(logic.substituted(condition, values) for condition in case.conditions),
        )
    )
    return logic.exists((each for each in case.bound if each not in values), body)
