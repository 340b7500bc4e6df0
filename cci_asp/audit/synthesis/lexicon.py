"""The literals that a search may write, and where each holds in the stored states.

clingo grounds each predicate once for a state. A literal's truth is then a look-up in an array, so
thousands of literals are tried on thousands of instances of a clause at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, permutations, product
from math import perm, prod

import numpy as np
from numpy.typing import NDArray

from cci_asp.audit.proof.obligation import empty_inputs
from cci_asp.audit.synthesis.bench import Bench, Draft
from cci_asp.audit.synthesis.states import State
from cci_asp.language.clauses import Atom, Clause, Literal, Predicate, Sign, compares, holds
from cci_asp.language.predicates import Kind
from cci_asp.language.sets import EMPTY_SET
from cci_asp.language.terms import ANY, Function, Row, Term, Variable, substituted, variables
from cci_asp.language.vocabulary import ANSWERS, CONSTANTS, INPUTS

Bits = NDArray[np.bool_]
Numbers = NDArray[np.intp]
Shape = tuple[Kind, ...]

_SETS = 24
"""The sets of one state that are told apart. Few states have more, and those hold of nothing."""

_MOST_ARGUMENTS = 5
_MOST_PLACINGS = 3000
"""A predicate that fits a clause's variables in more ways than this is left out."""

_ALWAYS_READ = frozenset({"node", "adjacent", "mark", "sepset", "supsep", "member"})
"""Other inputs are empty in most runs, so a rule that came to need them would seldom fire."""

_BLANK, _DEEPER = 0.8, 0.995
"""What a literal's prior is multiplied by for each `_`, and for each clause of its definition."""

_SLOTS = tuple(Variable(f"Slot{place}") for place in range(_MOST_ARGUMENTS))


@dataclass(frozen=True)
class Feature:
    """Literals over `slots`, which a search fills with the variables of a clause.

    Attributes:
        rank: Of features that do equally well, the lowest is the plainest.
        blanks: How many of its arguments are `_`.
    """

    body: tuple[Literal, ...]
    slots: tuple[Variable, ...]
    shape: Shape
    rank: int = 0
    blanks: int = 0

    @cached_property
    def predicate(self) -> Predicate | None:
        """The predicate, if the feature is one atom. Only then can it be negated."""
        formula = self.body[0].formula
        return formula.predicate if len(self.body) == 1 and isinstance(formula, Atom) else None

    @cached_property
    def binds(self) -> bool:
        """Whether it gives its variables their values."""
        return bool(self.body[0].atoms)

    @property
    def prior(self) -> float:
        """How likely it is to state a reason, rather than to fit the examples by chance."""
        return _BLANK**self.blanks * _DEEPER**self.rank

    def filled(self, values: Mapping[Variable, Term]) -> tuple[Literal, ...]:
        """Return the literals with other terms in place of some variables."""

        def change(term: Term) -> Term | None:
            return values.get(term) if isinstance(term, Variable) else None

        return tuple(each.map_terms(lambda term: substituted(term, change)) for each in self.body)

    def blanked(self) -> Iterator[tuple[tuple[int, ...], Feature]]:
        """Yield the feature itself, and with `_` in one or two places."""
        places = range(len(self.slots))
        for count in range(min(3, len(places)) if self.predicate else 1):
            for blank in combinations(places, count):
                kept = [place for place in places if place not in blank]
                body = self.filled({self.slots[place]: ANY for place in blank})
                slots, shape = (self.slots[p] for p in kept), (self.shape[p] for p in kept)
                yield (
                    blank,
                    Feature(body, tuple(slots), tuple(shape), self.rank, count),
                )


DIFFERENT = Feature((compares(_SLOTS[0], "!=", _SLOTS[1]),), _SLOTS[:2], (Kind.VERTEX,) * 2)


def given_features(draft: Draft, clauses: Sequence[Clause] = ()) -> Iterator[Feature]:
    """Yield the vocabulary, the library, and the helpers of the pack's files that hold no rule.

    What `clauses` read already is offered too. The helpers of a rule's file are that rule's own.
    """
    program, file = draft.program, draft.file
    inputs = _ALWAYS_READ | program.inputs_of(clauses)
    silent = {read.name for read in empty_inputs()}
    yield DIFFERENT
    for name in (name for name in INPUTS if name in inputs and name not in {"node", *silent}):
        yield from _features(Atom(name), INPUTS[name].kinds, 0)
    read = {atom.predicate for c in (*clauses, *program.needs(clauses)) for atom in c.atoms()}
    libraries = {each.path for each in program.files if not each.rules}
    for predicate in _visible(draft):
        definition = program.helpers[predicate]
        offered = definition[0].file in libraries or predicate in read
        plain = program.inputs_of(definition) <= inputs | silent
        if offered and plain and definition[0].file != file.path:
            yield from _of_helper(draft, predicate)


def own_features(draft: Draft) -> Iterator[Feature]:
    """Yield the helpers of the file itself."""
    for predicate in _visible(draft):
        if draft.program.helpers[predicate][0].file == draft.file.path:
            yield from _of_helper(draft, predicate)


def _visible(draft: Draft) -> Iterator[Predicate]:
    names = draft.program.files[draft.file]
    for signature, owners in names.owners.items():
        if names.scope in owners or len(owners) == 1:
            yield Predicate(*signature, names.scope if names.scope in owners else min(owners))


def _of_helper(draft: Draft, predicate: Predicate) -> Iterator[Feature]:
    program = draft.program
    rank = 1 + len(program.needs(program.helpers[predicate]))
    shape = program.likely_kinds[predicate]
    return _features(Atom(predicate.name, scope=predicate.scope), shape, rank)


def _features(atom: Atom, kinds: Shape, rank: int) -> Iterator[Feature]:
    """Yield a feature for each choice of the predicate's constants."""
    shape = tuple(kind for kind in kinds if kind not in CONSTANTS)
    if len(kinds) > _MOST_ARGUMENTS or not shape or not set(shape) <= {Kind.VERTEX, Kind.SET}:
        return
    slots = zip(kinds, _SLOTS, strict=False)
    choices: list[Row] = [CONSTANTS.get(kind, (slot,)) for kind, slot in slots]
    for row in product(*choices):
        yield Feature((Literal(replace(atom, arguments=row)),), (*variables(*row),), shape, rank)
    if atom.is_(*ANSWERS):
        larger = holds(atom.name, *_SLOTS[:2], Function("plus", _SLOTS[2:4]))
        yield Feature((larger,), _SLOTS[:4], (*shape, Kind.VERTEX), rank)


class Lexicon:
    """Features, grouped by the kinds of their slots, with a table of each group for each state."""

    def __init__(self, bench: Bench, draft: Draft, features: Iterable[Feature], size: int) -> None:
        self._bench, self._program = bench, draft.program
        self._extent = {Kind.VERTEX: size, Kind.SET: _SETS + 1}
        self._whole = list(features)
        self._blanks: dict[Shape, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        self.groups: dict[Shape, list[Feature]] = defaultdict(list)
        for number, whole in enumerate(self._whole):
            for blank, feature in whole.blanked():
                self.groups[feature.shape].append(feature)
                self._blanks[feature.shape].append((number, blank))
        self._facts: dict[State, list[Bits]] = {}
        self._tables: dict[tuple[State, Shape], Bits] = {}

    def table(self, shape: Shape, states: Sequence[State]) -> Bits:
        """Return an array by state, by the value of each slot, and by feature."""
        self.learn(states)
        if new := [state for state in states if (state, shape) not in self._tables]:
            columns = [
                np.stack([self._facts[state][number] for state in new]).any(
                    axis=tuple(place + 1 for place in blank)
                )
                for number, blank in self._blanks[shape]
            ]
            keys = ((state, shape) for state in new)
            self._tables.update(zip(keys, np.stack(columns, axis=-1), strict=True))
        return np.stack([self._tables[state, shape] for state in states])

    def learn(self, states: Sequence[State]) -> None:
        """Ground every feature in the states that are new."""
        new = [state for state in states if state not in self._facts]
        if not new or not self._whole:
            return
        clauses = [
            Clause(Atom(f"feature{number}", feature.slots), feature.body)
            for number, feature in enumerate(self._whole)
            if feature.binds
        ]
        model, arrays = self._bench.ground(self._program, clauses, new), []
        for number, feature in enumerate(self._whole):
            array = np.zeros((len(new), *map(self._extent.__getitem__, feature.shape)), bool)
            if not feature.binds:
                array[:] = ~np.eye(self._extent[Kind.VERTEX], dtype=bool)
            elif rows := model[f"feature{number}"]:
                coded = self.coded(rows, feature.shape)
                sets = [place + 1 for place, kind in enumerate(feature.shape) if kind is Kind.SET]
                array[tuple(coded[(coded[:, sets] < _SETS).all(axis=1)].T)] = True
            arrays.append(array)
        self._facts |= {state: [each[n] for each in arrays] for n, state in enumerate(new)}

    def coded(self, rows: Sequence[Sequence[Term]], shape: Shape) -> Numbers:
        """Turn rows of a state's number and terms into places in the tables."""
        columns = list(zip(*rows, strict=True))
        numbers = [np.array(columns[0], np.intp)]
        for column, kind in zip(columns[1:], shape, strict=True):
            code = {term: self._code(term, kind) for term in set(column)}
            numbers.append(np.fromiter(map(code.__getitem__, column), np.intp, len(column)))
        return np.stack(numbers, axis=1)

    def _code(self, term: object, kind: Kind) -> int:
        if kind is Kind.SET and isinstance(term, Function) and term.name == "set":
            term = term.arguments[0]
        last = self._extent[kind] - 1
        return 0 if term == EMPTY_SET else min(max(term, 0), last) if type(term) is int else last


class Choices:
    """Every literal of some lexicons over the variables of one clause, by number.

    Attributes:
        mentions: The variables of each, as bits.
        binds: Whether it gives those variables their values.
        ranks: Lower is plainer.
    """

    def __init__(self, lexicons: Sequence[Lexicon], kinds: Mapping[Variable, Kind]) -> None:
        self._variables, shape = list(kinds), list(kinds.values())
        self._blocks: list[tuple[Lexicon, Shape, Numbers]] = []
        entries: list[tuple[Feature, Sequence[int]]] = []
        for lexicon in lexicons:
            for wanted, features in lexicon.groups.items():
                ways = prod(perm(shape.count(kind), wanted.count(kind)) for kind in set(wanted))
                if 0 < ways <= _MOST_PLACINGS:
                    orders = permutations(range(len(shape)), len(wanted))
                    fitting = [o for o in orders if tuple(shape[p] for p in o) == wanted]
                    self._blocks.append((lexicon, wanted, np.array(fitting)))
                    entries += ((feature, order) for order in fitting for feature in features)
        self._negatable = np.flatnonzero([feature.predicate is not None for feature, _ in entries])
        self._positive = len(entries)
        self._entries = entries + [entries[number] for number in self._negatable]
        self.features = [feature for feature, _ in self._entries]
        self.mentions = np.array([sum(1 << p for p in order) for _, order in self._entries], int)
        self.binds = np.array([feature.binds for feature in self.features], bool)
        self.binds[self._positive :] = False
        self.ranks = np.array([feature.rank for feature in self.features], int)

    def __len__(self) -> int:
        return len(self._entries)

    def literals(self, number: int) -> tuple[Literal, ...]:
        """Spell a choice out."""
        feature, order = self._entries[number]
        values = zip(feature.slots, (self._variables[place] for place in order), strict=True)
        body = feature.filled(dict(values))
        return body if number < self._positive else (replace(body[0], sign=Sign.NOT),)

    def hold(self, states: Sequence[State], rows: Numbers) -> Bits:
        """Return whether each choice holds in each row: a state's number, then the variables."""
        parts = [np.zeros((len(rows), 0), bool)]
        for lexicon, shape, orders in self._blocks:
            table = lexicon.table(shape, states)
            places = rows[:, :1]
            for extent, variable in zip(table.shape[1:-1], orders.T, strict=True):
                places = places * extent + rows[:, variable + 1]
            found = table.reshape(-1, table.shape[-1]).take(places, axis=0)
            parts.append(found.reshape(len(rows), -1))
        positive = np.concatenate(parts, axis=1)
        return np.concatenate([positive, ~positive.take(self._negatable, axis=1)], axis=1)
