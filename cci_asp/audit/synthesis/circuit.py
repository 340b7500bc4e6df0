"""What a rule would claim under each of many changes to one clause, from one grounding.

A further literal lets only some instances of the clause through. clingo lists the instances of that
clause and of all that rest on it, and each gets a whole number with one bit for each change. The
bits then flow up to the claims, through recursion and negation alike. Aggregates are read as they
are without a change, and cut searches roughly, so this screens changes and decides nothing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

from cci_asp.audit.synthesis.bench import Bench, Draft, claimed
from cci_asp.audit.synthesis.states import Claim, State
from cci_asp.language.clauses import Atom, Clause, Predicate, Role
from cci_asp.language.terms import ANY, Row, Variable, subterms

Values = dict[Row, int]
"""For each atom of a predicate, with its state first, the changes under which it holds."""


class Outcome(NamedTuple):
    """The changes under which each claim is made in each state, and the clause does anything."""

    claims: list[tuple[int, Claim, int]]
    live: int
    instances: int


class _Premise(NamedTuple):
    predicate: Predicate
    places: tuple[int, ...]
    negated: bool


@dataclass(frozen=True)
class _Gate:
    """A clause above the change. `listing` derives its head, premises and variables in a row."""

    clause: Clause
    premises: tuple[_Premise, ...]
    listing: Clause
    changed: bool


class Circuit:
    """The clauses of some rules that a change to one statement of a draft can affect."""

    def __init__(
        self, draft: Draft, rules: Sequence[str], statement: int, variables: Sequence[Variable]
    ) -> None:
        program, targets = draft.program, draft.clauses(rules)
        helpers = program.needs(targets)

        def is_changed(clause: Clause) -> bool:
            return clause.file == draft.file.path and clause.statement == statement

        self.affected = {
            predicate
            for predicate, clauses in program.helpers.items()
            if any(map(is_changed, (*clauses, *program.needs(clauses))))
        }
        # A predicate reaches more clauses than one below it, and as many as one in its recursion.
        level = {
            p: len({*program.helpers[p], *program.needs(program.helpers[p])}) for p in self.affected
        }
        above = sorted(
            (clause for clause in helpers if clause.head.predicate in self.affected),
            key=lambda clause: level[clause.head.predicate],
        )
        gates = [
            self._gate(number, clause, variables if is_changed(clause) else None)
            for number, clause in enumerate((*above, *targets))
        ]
        self._gates = gates
        self._strata = [
            list(group)
            for _, group in groupby(gates, lambda gate: level.get(gate.clause.head.predicate))
        ]
        loosened = {p: list(map(self._loosened, program.helpers[p])) for p in self.affected}
        self._program = replace(program, helpers={**program.helpers, **loosened})
        self._width = len(variables)

    def evaluate(
        self,
        bench: Bench,
        states: Sequence[State],
        allowed: Callable[[list[Row]], list[int]],
        every: int,
    ) -> Outcome:
        """`allowed` gives the changes that let each instance through, of a state and variables."""
        model = bench.ground(self._program, [gate.listing for gate in self._gates], states)
        values: dict[Any, Values] = defaultdict(dict)
        live = instances = 0
        for stratum in self._strata:
            wires = []
            for gate in stratum:
                rows = model[gate.listing.head.name]
                instances += len(rows)
                masks = [every] * len(rows)
                if gate.changed and rows:
                    masks = allowed([(row[0], *row[len(row) - self._width :]) for row in rows])
                wires.append(list(self._wires(gate, rows, masks, values)))
            own = {gate.clause.head.predicate for gate in stratum}
            recursive = any(p.predicate in own for gate in stratum for p in gate.premises)
            growing = True
            while growing:
                growing = False
                for gate, instances_of in zip(stratum, wires, strict=True):
                    bench.deadline.check()
                    head = gate.clause.head
                    found = values[head.predicate if head.is_helper else head.name]
                    for key, mask, premises in instances_of:
                        for table, premise in premises:
                            mask &= table.get(premise, 0)
                        if (both := found.get(key, 0) | mask) != found.get(key, 0):
                            found[key], growing = both, recursive
                        if gate.changed and mask and _matters(gate.clause, key, states):
                            live |= mask
        outputs = dict.fromkeys(gate.clause.head.name for gate in self._strata[-1])
        claims = [
            (number, (output, tuple(row)), mask)
            for output in outputs
            for (number, *row), mask in values[output].items()
            if isinstance(number, int)
        ]
        return Outcome(claims, live, instances)

    def _wires(
        self, gate: _Gate, rows: Sequence[Row], masks: Sequence[int], values: dict[Any, Values]
    ) -> Iterator[tuple[Row, int, list[tuple[Values, Row]]]]:
        """Yield each instance's head, the changes that its negations allow, and its premises."""
        width = len(_head_terms(gate.clause))
        tables = [
            _projected(values[each.predicate], each.places)
            if each.negated
            else values[each.predicate]
            for each in gate.premises
        ]
        for row, mask in zip(rows, masks, strict=True):
            terms, positive = iter(row[width + 1 :]), []
            for premise, table in zip(gate.premises, tables, strict=True):
                key = (row[0], *islice(terms, len(premise.places)))
                if premise.negated:
                    mask &= ~table.get(key, 0)
                else:
                    positive.append((table, key))
            yield row[: width + 1], mask, positive

    def _gate(self, number: int, clause: Clause, variables: Sequence[Variable] | None) -> _Gate:
        atoms = [(atom, False) for atom in clause.atoms(Role.POSITIVE)]
        atoms += [(atom, True) for atom in clause.atoms(Role.NEGATIVE)]
        premises, terms = [], [_head_terms(clause)]
        for atom, negated in (each for each in atoms if each[0].predicate in self.affected):
            places = [p for p, term in enumerate(atom.arguments) if ANY not in subterms(term)]
            premises.append(_Premise(atom.predicate, tuple(places), negated))
            terms.append(tuple(atom.arguments[place] for place in places))
        head = Atom(f"instance{number}", (*chain(*terms), *(variables or ())))
        listing = replace(self._loosened(clause), head=head)
        return _Gate(clause, tuple(premises), listing, variables is not None)

    def _loosened(self, clause: Clause) -> Clause:
        """Drop the negations that a change can affect, so that no instance is missed."""
        body = (
            each
            for each in clause.body
            if each.role is not Role.NEGATIVE or each.atoms[0].predicate not in self.affected
        )
        return replace(clause, body=tuple(body))


def _head_terms(clause: Clause) -> Row:
    return clause.head.arguments if clause.head.is_helper else claimed(clause)[1]


def _matters(clause: Clause, key: tuple[Any, ...], states: Sequence[State]) -> bool:
    state: State = states[key[0]]
    return not clause.head.is_("orient") or state.marks.get(key[1:3]) == "circle"


def _projected(values: Values, places: Sequence[int]) -> Values:
    found: Values = {}
    for row, mask in values.items():
        key = (row[0], *(row[place + 1] for place in places))
        found[key] = found.get(key, 0) | mask
    return found
