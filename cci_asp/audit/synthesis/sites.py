"""The places where a draft can be changed, and how each change there does on stored states."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cci_asp.audit.synthesis.bench import Bench, Draft
from cci_asp.audit.synthesis.circuit import Circuit
from cci_asp.audit.synthesis.editing import Statement
from cci_asp.audit.synthesis.lexicon import Choices, Feature, Lexicon, Numbers, own_features
from cci_asp.audit.synthesis.states import Claim, Origin, State
from cci_asp.errors import RuleError
from cci_asp.language.clauses import (
    Atom,
    Comparison,
    Condition,
    Literal,
    Predicate,
    Role,
    Sign,
    holds,
)
from cci_asp.language.kinds import likely_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import Row, Variable, variables

_OPPOSITES = {"tail": "arrow", "arrow": "tail", "ancestor": "non_ancestor", "solid": "dotted"}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}
_ORDERS = ("<", "<=", ">", ">=", "=", "!=")

_FORGOTTEN = 1.25
"""A helper of the file that nothing reads is likely to be what was forgotten."""

_ROWS_AT_ONCE = 2000
"""A row takes a byte for each choice before it is packed."""

FALSE, RELIES, KEPT, KEPT_ELSEWHERE, OTHER = COUNTS = range(5)
"""What is counted of a draft's claims: the false; those that are false only before the earlier
stages have run; the original's true conclusions in real rounds, and in other states; further true
conclusions."""

_ELSEWHERE, _OTHER, _MANY = 0.1, 0.01, 20
"""The last two counts serve to break ties, and for a rule that fires in no real round."""

_RELYING, _STRANDED = 0.95, 0.01
"""A rule that is sound only after the earlier stages gets a narrower verdict. If it keeps nothing
of real rounds either, it is likely to be sound there only because it cannot fire."""


def worth(counts: Numbers, due: Numbers) -> NDArray[np.float64]:
    """Return about the share of the original's true conclusions that is kept. It has `due`."""
    kept, elsewhere = (counts[each] / max(due[each], 1) for each in (KEPT, KEPT_ELSEWHERE))
    share = kept + _ELSEWHERE * elsewhere + _OTHER * counts[OTHER] / (counts[OTHER] + _MANY)
    relying = np.where(counts[KEPT] == 0, _STRANDED if due[KEPT] else _RELYING, _RELYING)
    return np.asarray(share * np.where(counts[RELIES], relying, 1))


@dataclass(frozen=True)
class Task:
    """The rules to repair, as they were, and the literals that any draft may use."""

    bench: Bench
    original: Draft
    rules: tuple[str, ...]
    lexicon: Lexicon
    size: int

    def claims(self, draft: Draft, states: Sequence[State]) -> list[frozenset[Claim]]:
        """Return what a draft's rules claim in each state."""
        return self.bench.claims(draft, self.rules, states)

    def count_of(self, state: State, claim: Claim, originals: frozenset[Claim]) -> int | None:
        """Return what a claim counts as, if anything."""
        if not state.bears_out(claim):
            return RELIES if state.origin is Origin.ARBITRARY else FALSE
        if not state.lacks(claim):
            return None
        if claim not in originals:
            return OTHER
        return KEPT if state.origin is Origin.ROUND else KEPT_ELSEWHERE

    def counts(self, draft: Draft, states: Sequence[State]) -> Numbers:
        """Return the `COUNTS` of a draft, state by state."""
        counts = np.zeros((len(states), len(COUNTS)), np.intp)
        both = zip(self.claims(draft, states), self.claims(self.original, states), strict=True)
        for row, state, (claims, originals) in zip(counts, states, both, strict=True):
            for claim in claims:
                if (count := self.count_of(state, claim, originals)) is not None:
                    row[count] += 1
        return counts


class Node(NamedTuple):
    """A draft, the statements that were changed to make it, and how many edits that counts as."""

    draft: Draft
    edited: tuple[int, ...] = ()
    edits: int = 0


class Site:
    """The changes to one statement that add a literal to `widest`. The last adds none.

    Attributes:
        counts: The `COUNTS` of each change, over the states that have been screened.
        open: The changes that make a safe rule, and have not been taken yet.
        edits: What each counts as, with the parent's.
        weights: What its `worth` is multiplied by, for those edits and for being likely.
        due: The original's `COUNTS` in those states.
        wrong: The parent's false claims there.
    """

    def __init__(
        self,
        task: Task,
        parent: Node,
        statement: int,
        widest: Draft,
        write: Callable[..., str],
        lexicons: Sequence[Lexicon] = (),
        loose: Sequence[Variable] = (),
        replaced: Condition | None = None,
    ) -> None:
        self.parent, self.statement, self.widest = parent, statement, widest
        self._task, self._write = task, write
        kinds = _kinds(widest, task.rules, statement) if lexicons else {}
        self._shape = tuple(kinds.values())
        self._choices = choices = Choices(lexicons, kinds)
        self._circuit = Circuit(widest, task.rules, statement, list(kinds))
        needed = sum(1 << place for place, each in enumerate(kinds) if each in loose)
        safe = (choices.binds & ((~choices.mentions & needed) == 0)) | (not loose)
        apart = [feature.predicate not in self._circuit.affected for feature in choices.features]
        self.open = np.append(safe & np.array(apart, bool), not loose)
        self.ranks = np.append(choices.ranks, -1)
        self.counts = np.zeros((len(COUNTS), len(self.open)), np.intp)
        self.live = np.zeros(len(self.open), bool)
        self.screened: set[State] = set()
        self.due = np.zeros(len(COUNTS), np.intp)
        self.instances = self.wrong = 0
        self.edits = np.full(len(self.open), parent.edits + 1)
        if replaced is not None:
            self.edits[:-1] += 1
            names = {atom.name for atom in replaced.atoms}
            for number, feature in enumerate(choices.features):
                if feature.predicate and feature.predicate.name in names:
                    self.edits[number] -= _is_slip(replaced, choices.literals(number)[0])
        own = widest.clauses(task.rules)
        read = {clause.head.predicate for clause in widest.program.needs(own)}
        priors = (_prior(feature, widest, read) for feature in choices.features)
        self.weights = np.array([*priors, 1]) / 2**self.edits

    def text(self, change: int) -> str:
        """Return the file with one change made."""
        return self._write(*(self._choices.literals(change) if change < len(self._choices) else ()))

    def refuted(self, change: int) -> None:
        """Put a change back as a refuted one, which may yet be the first of two edits."""
        self.open[change] = True
        self.counts[FALSE, change] += 1

    def close_like(self, change: int) -> None:
        """Close the changes that the states do not tell from this one."""
        self.open &= (self.counts[:, change] != self.counts.T).any(axis=1)

    def screen(self, states: Sequence[State]) -> None:
        """Add the states that are new to the counts."""
        if not (states := [each for each in dict.fromkeys(states) if each not in self.screened]):
            return
        task, size = self._task, len(self.open)
        allowed = lambda rows: list(self._allowed(states, rows))  # noqa: E731
        outcome = self._circuit.evaluate(task.bench, states, allowed, (1 << size) - 1)
        originals = task.claims(task.original, states)
        masks: list[list[int]] = [[] for _ in COUNTS]
        for number, claim, mask in outcome.claims:
            if (count := task.count_of(states[number], claim, originals[number])) is not None:
                masks[count].append(mask)
        self.counts += np.stack([_sums(each, size) for each in masks])
        self.live |= _sums([outcome.live], size) > 0
        self.due += task.counts(task.original, states).sum(axis=0)
        self.wrong += int(task.counts(self.parent.draft, states)[:, FALSE].sum())
        self.instances += outcome.instances
        self.screened.update(states)

    def _allowed(self, states: Sequence[State], rows: list[Row]) -> Iterator[int]:
        coded, last = self._task.lexicon.coded(rows, self._shape), 1 << len(self._choices)
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            self._task.bench.deadline.check()
            bits = self._choices.hold(states, coded[start : start + _ROWS_AT_ONCE])
            for row in np.packbits(bits, axis=1, bitorder="little"):
                yield int.from_bytes(row.tobytes(), "little") | last


def _prior(feature: Feature, draft: Draft, read: Set[Predicate]) -> float:
    predicate, scope = feature.predicate, draft.program.files[draft.file].scope
    forgotten = predicate is not None and predicate.scope == scope and predicate not in read
    return feature.prior * (_FORGOTTEN if forgotten else 1)


def _is_slip(old: Condition, new: Literal) -> bool:
    """Whether one literal differs from another in its sign, its order or one argument alone.

    Any other replacement drops one condition and adds another, and so counts as two edits.
    """
    if not isinstance(old, Literal) or len(old.terms) != len(new.terms):
        return False
    differences = sum(a != b for a, b in zip(old.terms, new.terms, strict=True))
    if old.sign is not new.sign:
        return not differences
    return differences == 1 or Counter(old.terms) == Counter(new.terms)


def _sums(masks: Sequence[int], size: int) -> Numbers:
    """Count the masks that have each bit."""
    length, total = (size + 7) // 8, np.zeros(size, np.intp)
    for start in range(0, len(masks), _ROWS_AT_ONCE):
        data = b"".join(m.to_bytes(length, "little") for m in masks[start : start + _ROWS_AT_ONCE])
        packed = np.frombuffer(data, np.uint8).reshape(-1, length)
        total += np.unpackbits(packed, axis=1, count=size, bitorder="little").sum(0, np.uint16)
    return total


def _kinds(draft: Draft, rules: Sequence[str], statement: int) -> dict[Variable, Kind]:
    """Return the vertices and sets that a statement names."""
    own = draft.clauses(rules)
    place = draft.file.path, statement
    linked = [c for c in (*own, *draft.program.needs(own)) if (c.file, c.statement) == place]
    kinds = likely_variables(linked[0], draft.program.likely_kinds)
    named = sorted(draft.file.parsed.clauses[statement].global_variables, key=str)
    shared = (each for each in named if all(each in c.global_variables for c in linked))
    return {each: kinds[each] for each in shared if kinds.get(each) in (Kind.VERTEX, Kind.SET)}


def sites(task: Task, node: Node, only_add: bool = False) -> Iterator[Site]:
    """Yield the sites of each statement of the file on which the rules rest."""
    draft = node.draft
    own = draft.clauses(task.rules)
    used = (c for c in (*own, *draft.program.needs(own)) if c.file == draft.file.path)
    lexicons = task.lexicon, Lexicon(task.bench, draft, own_features(draft), task.size)
    for number in sorted({clause.statement for clause in used}):
        statement, kinds = Statement(draft.file, number), _kinds(draft, task.rules, number)
        site = Site(task, node, number, draft, statement.adding, lexicons)
        site.open[-1] = False
        yield site
        if only_add:
            continue
        for text in _turned(statement, kinds):
            with suppress(RuleError):
                yield Site(task, node, number, task.bench.draft(text), text.__str__)
        for place in statement.editable:
            literal, loose = statement.clause.body[place], left_loose(statement, place)
            nodes = [holds("node", each) for each in loose]
            if literal not in nodes and all(kinds.get(each) is Kind.VERTEX for each in loose):
                with suppress(RuleError):
                    widest = task.bench.draft(statement.replacing(place, *nodes))
                    write = partial(statement.replacing, place)
                    yield Site(task, node, number, widest, write, lexicons, loose, literal)


def left_loose(statement: Statement, place: int) -> list[Variable]:
    """Return the variables that are still used without a condition, and that only it binds."""
    clause = statement.clause
    rest = replace(clause, body=clause.body[:place] + clause.body[place + 1 :])
    bound = variables(*(term for atom in rest.atoms(Role.POSITIVE) for term in atom.arguments))
    gone = variables(*clause.body[place].terms) if clause.body[place].role is Role.POSITIVE else []
    return [each for each in rest.global_variables if each in gone and each not in bound]


def _turned(statement: Statement, kinds: dict[Variable, Kind]) -> Iterator[str]:
    """Yield the changes that the lexicon does not hold: to the head, and to unusual literals."""
    clause = statement.clause
    head = clause.head
    heads = list(_swapped(head, kinds))
    if not head.alternatives and head.arguments and head.arguments[-1] in _OPPOSITES:
        other = _OPPOSITES[str(head.arguments[-1])]
        heads += [replace(h, arguments=(*h.arguments[:-1], other)) for h in (head, *heads)]
    yield from map(statement.with_head, heads)
    for place in statement.editable:
        literal = clause.body[place]
        assert isinstance(literal, Literal)
        formula, named = literal.formula, variables(*literal.terms)
        usual = all(kinds.get(each) is Kind.VERTEX for each in named)
        changed: list[Literal] = []
        if isinstance(formula, Comparison) and len(formula.operators) == 1:
            if not (usual and formula.operators == ("!=",)):
                others = (each for each in _ORDERS if (each,) != formula.operators)
                changed += (Literal(replace(formula, operators=(each,))) for each in others)
        elif not usual:
            if isinstance(formula, Atom):
                changed += (replace(literal, formula=each) for each in _swapped(formula, kinds))
            changed.append(Literal(formula, Sign.PLAIN if literal.sign is Sign.NOT else Sign.NOT))
        yield from (statement.replacing(place, each) for each in changed)


def _swapped(atom: Atom, kinds: dict[Variable, Kind]) -> Iterator[Atom]:
    """Yield the atom with each two of its vertices exchanged."""
    row = atom.arguments if not atom.alternatives else ()
    places = [
        p
        for p, term in enumerate(row)
        if isinstance(term, Variable) and kinds.get(term) is Kind.VERTEX
    ]
    for first, second in combinations(places, 2):
        if row[first] != row[second]:
            other = {first: row[second], second: row[first]}
            yield replace(atom, arguments=tuple(other.get(p, term) for p, term in enumerate(row)))
