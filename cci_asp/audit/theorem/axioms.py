"""Chooses the axioms for one attempt. Leaving one out can lose a proof, and never gain one."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Flag, auto
from functools import cache

from cci_asp.audit.theorem import logic, theory, triggers
from cci_asp.audit.theorem.logic import Expression, Sort, Symbol
from cci_asp.audit.theorem.obligations import Axiom, Ground
from cci_asp.audit.theorem.theory import GRAPH, Invariant
from cci_asp.audit.theorem.translation import Translation
from cci_asp.audit.theorem.values import PLUS
from cci_asp.language.clauses import Clause, Predicate
from cci_asp.language.vocabulary import INPUTS


class Extra(Flag):
    """Families of axioms that widen the search, so that an attempt has only some of them."""

    NONE = 0
    LOOPS = auto()
    """Those that name a further vertex."""
    PAIRS = auto()
    """Those that give each pair a mark or a separating set, or name a member of one."""
    EVERY_PAIR = auto()
    """That every two vertices of the goal have an edge or a separating set."""
    SETS = auto()
    """Those that compare sets."""
    DEPENDENCES = auto()
    """Those that weigh each vertex against each separating set."""
    WALKS = auto()
    """Those that take an edge apart into inducing walks."""
    JOINING = auto()
    """Those that put inducing walks together."""
    CLAUSES = auto()
    """The clauses of a recursive helper, for which its invariants otherwise stand."""
    SOURCES = auto()
    """That each fact of a recursive helper comes from one of them."""
    HISTORY = auto()
    """That the earlier stages have done their work."""


_JOINED = {"reaches", "reaches_into"}
_ANCESTOR = Predicate("ancestor", 2, GRAPH)


class Axioms:
    """The axioms of one translation. `facts` say which runs are covered."""

    def __init__(self, translation: Translation, facts: Iterable[Clause]) -> None:
        self._translation = translation
        self._given = cache(self._translate_given)
        self._defining = cache(self._translate_definition)
        self.of_invariant = cache(self._translate_invariant)
        self._family = cache(self._classify)
        self._general = [
            *(self._axiom(Ground.SCOPE, "the runs that are covered", fact) for fact in facts),
            *self._given("graph.lp"),
            *(
                self._axiom(Ground.LEMMA, lemma.name, statement)
                for lemma in theory.lemmas()
                for statement in lemma.statements
            ),
        ]

    def chosen(
        self,
        failure: Expression,
        invariants: Sequence[Invariant],
        history: Sequence[Axiom],
        extra: Extra,
    ) -> tuple[Axiom, ...]:
        """Return the general axioms, and what bears on each relation with the sign that it has."""
        chosen: dict[Axiom, None] = {}
        stated = dict.fromkeys(logic.signs(failure))
        pending, seen = deque(stated), set[tuple[Symbol, bool]]()

        def add(axioms: Iterable[Axiom]) -> None:
            for axiom in axioms:
                if axiom not in chosen and self._family(axiom) in extra:
                    chosen[axiom] = None
                    pending.extend(axiom.reads)

        add(history if Extra.HISTORY in extra else ())
        add(self._general)
        add(self.of_invariant(each) for each in invariants if each.keyword != "invariant")
        while pending:
            symbol, positive = occurrence = pending.popleft()
            predicate = self._translation.predicates.get(symbol)
            if occurrence in seen or predicate is None:
                continue
            seen.add(occurrence)
            for name in INPUTS[predicate.name].axioms if predicate.scope is None else ():
                add(self._given(name))
            if predicate in self._translation.helpers:
                about = [self.of_invariant(i) for i in invariants if predicate in i.topics]
                bearing = [axiom for axiom in about if (symbol, not positive) in axiom.signs]
                add(bearing)
                if not self._translation.recursion(predicate):
                    wanted = True
                elif positive:
                    wanted = Extra.SOURCES in extra
                else:
                    needed = not bearing or occurrence in stated or predicate == _ANCESTOR
                    wanted = needed or Extra.CLAUSES in extra
                add(self._defining(symbol, positive) if wanted else ())
        return tuple(axiom for axiom in chosen if axiom.formula != logic.TRUE)

    def called_for(self, failure: Expression, invariants: Sequence[Invariant]) -> Extra:
        """Return the family without which a goal that speaks of `reaches` would say nothing."""
        bearing = self.chosen(failure, invariants, (), Extra.NONE)
        formulas = (failure, *(axiom.formula for axiom in bearing))
        return Extra.JOINING if _JOINED & self._names(*formulas) else Extra.NONE

    def _names(self, *formulas: Expression) -> set[str]:
        """Return the names of the relations of the true graph that the formulas read."""
        symbols = (symbol for formula in formulas for symbol, _ in logic.signs(formula))
        predicates = filter(None, map(self._translation.predicates.get, symbols))
        return {predicate.name for predicate in predicates if predicate.scope == GRAPH}

    def _classify(self, axiom: Axiom) -> Extra:
        general = axiom.invariant is not None and axiom.invariant.keyword == "corollary"
        if axiom.ground not in (Ground.LEMMA, Ground.GIVEN) and not general:
            return Extra.NONE
        names, symbols = self._names(axiom.formula), [symbol for symbol, _ in axiom.signs]
        if axiom.eager:
            return Extra.EVERY_PAIR
        if names & _JOINED:
            return Extra.JOINING
        if PLUS in symbols:  # It acts only on the few sets that are so built.
            return Extra.NONE
        if "subset" in names or {"minimal", "relevant"} <= names:
            return Extra.SETS
        if not triggers.makes_witnesses(axiom.formula):
            if axiom.ground is Ground.GIVEN and sum(sign for _, sign in axiom.signs) > 2:
                return Extra.PAIRS
            depends = "connected" in names and axiom.ground is Ground.LEMMA
            return Extra.DEPENDENCES if depends else Extra.NONE
        if "causes" in names:
            return Extra.WALKS
        if not any(Sort.SET in each.sorts for each in symbols):
            return Extra.LOOPS
        return Extra.PAIRS

    def _axiom(self, ground: Ground, name: str, statement: Clause) -> Axiom:
        return Axiom(ground, name, self._translation.statement(statement))

    def _translate_given(self, name: str) -> list[Axiom]:
        found = [self._axiom(Ground.GIVEN, each.place, each) for each in theory.given(name)]
        return found + [
            replace(a, eager=True, bounded=True) for a in found if triggers.is_total(a.formula)
        ]

    def _translate_definition(self, symbol: Symbol, positive: bool) -> list[Axiom]:
        translation = self._translation
        formulas = [translation.necessary(symbol)] if positive else translation.sufficient(symbol)
        predicate = translation.predicates[symbol]
        bounded = not translation.recursion(predicate) and (positive or predicate.scope != GRAPH)
        return [
            Axiom(Ground.DEFINITION, symbol.name, formula, None, symbol, positive, bounded)
            for formula in formulas
        ]

    def _translate_invariant(self, invariant: Invariant) -> Axiom:
        formula = self._translation.statement(invariant.statement)
        predicates = self._translation.predicates
        denied = (symbol for symbol, positive in logic.signs(formula) if not positive)
        subject = next((s for s in denied if predicates.get(s) == invariant.subject), None)
        own = subject if invariant.subject in invariant.topics else None
        return Axiom(Ground.INVARIANT, invariant.description, formula, invariant, own)
