"""Finds short bodies that hold at many missed ends, and at no end where their mark is wrong.

A body speaks of the two vertices of an end and of a few more. For each end, one bit stands for each
way to choose those, so a conjunction is a bitwise and. A beam search grows the bodies.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cci_asp.audit.synthesis.bench import Deadline
from cci_asp.audit.synthesis.lexicon import Bits, Choices, Feature, Lexicon, Numbers
from cci_asp.audit.synthesis.states import State
from cci_asp.language.clauses import Literal, Sign, holds
from cci_asp.language.predicates import Kind
from cci_asp.language.terms import Variable

Words = NDArray[np.uint64]
Body = tuple[int, ...]

VARIABLES = tuple(map(Variable, "ABCDE"))
"""A rule puts its mark at B, on the edge from A."""

_SET = Variable("S")
_LONGEST = 5
_BEAM = 48
_KEPT = 300
"""The bodies that one search returns, so that most counterexamples need no new search."""

_LITERAL = 0.5
"""A further literal must cover twice as much. Short rules reach the rest in later rounds."""

_PRIOR = 3
"""The power of a literal's prior. A few misses are easier to fit by chance than a whole rule."""

_GENERALITY = 1
"""The weight of true marks in other states, which tell a general rule from one that just fits."""


def memberships() -> Iterator[Feature]:
    """Yield the features that say whether a vertex is in a separating set."""
    for name, arity in (("sepset", 2), ("supsep", 3)):
        *ends, vertex = slots = VARIABLES[: arity + 1]
        for sign in (Sign.PLAIN, Sign.NOT):
            guard = [holds("node", vertex)] * (sign is Sign.NOT)
            body = holds(name, *ends, _SET), *guard, holds("member", _SET, vertex, sign=sign)
            yield Feature(body, slots, (Kind.VERTEX,) * len(slots), 5)


class End(NamedTuple):
    """The end at y of the edge from x, in a state."""

    state: State
    x: int
    y: int


class Guess(NamedTuple):
    """A body, and how well it does."""

    score: float
    body: Body


class _Table(NamedTuple):
    """The words of some ends, with a column for each choice, and the end that owns each word."""

    words: Words
    owners: Numbers

    def narrowed(self, held: _Held, choice: int) -> _Held:
        bits = held.bits & self.words[held.rows, choice]
        return _Held(held.rows[bits != 0], bits[bits != 0])

    def whole(self) -> _Held:
        return _Held(np.arange(len(self.words)), np.full(len(self.words), ~np.uint64(0)))

    def hits(self, held: _Held, choices: Numbers) -> Bits:
        return np.asarray(self.words[held.rows].take(choices, axis=1) & held.bits[:, None] != 0)

    def ends(self, held: _Held, choices: Numbers) -> Numbers:
        """Count the ends at which a body still holds, with each of some further literals."""
        hits, owners = self.hits(held, choices), self.owners[held.rows]
        if len(firsts := np.flatnonzero(np.diff(owners, prepend=-1))) < len(owners):
            hits = np.logical_or.reduceat(hits, firsts, axis=0)
        return np.asarray(hits.sum(axis=0))


class _Held(NamedTuple):
    """The words in which a body holds at all, and their bits."""

    rows: Numbers
    bits: Words


class _Partial(NamedTuple):
    body: Body
    bound: int
    wanted: _Held
    wrong: _Held
    other: _Held


class Inducer:
    """Searches the bodies over a number of variables."""

    def __init__(self, lexicon: Lexicon, variables: int, deadline: Deadline) -> None:
        self._lexicon, self._variables, self._deadline = lexicon, variables, deadline
        self._choices = choices = Choices(
            [lexicon], dict.fromkeys(VARIABLES[:variables], Kind.VERTEX)
        )
        # A rule must be sound however few marks are known, so the lack of one tells it nothing.
        marks = np.array([any(a.is_("mark") for a in f.body[0].atoms) for f in choices.features])
        self._useful = choices.binds | ~marks
        self._priors = np.array([feature.prior for feature in choices.features]) ** _PRIOR
        self._words: dict[End, Words] = {}

    def literals(self, body: Body) -> list[Literal]:
        """Spell a body out. Each separating set gets a variable of its own."""
        found: list[Literal] = []
        names = iter("STUVW")
        for number in body:
            literals = self._choices.literals(number)
            if len(literals) > 1:
                literals = Feature(literals, (), ()).filled({_SET: Variable(next(names))})
            found += literals
        bound = {term for each in found if _binds(each) for term in each.terms} | {*VARIABLES[:2]}
        return [
            e for e in found if not (e.atoms and e.atoms[0].is_("node") and e.terms[0] in bound)
        ]

    def hold_nowhere(self, bodies: Sequence[Body], ends: Sequence[End]) -> list[bool]:
        """Return whether each body fails at all these ends."""
        words = self._table(ends).words
        return [not np.bitwise_and.reduce(words[:, body], axis=1).any() for body in bodies]

    def search(
        self, wanted: Sequence[End], wrong: Sequence[End], other: Sequence[End]
    ) -> list[Guess]:
        """Return the best bodies that hold at no `wrong` end. The mark is true at `other` ends."""
        tables = good, bad, more = self._table(wanted), self._table(wrong), self._table(other)
        beam = [_Partial((), 0b11, *(table.whole() for table in tables))]
        found: dict[frozenset[int], Guess] = {}
        prior = np.log(len(wanted) / (len(wanted) + len(bad.words)))
        for length in range(1, _LONGEST + 1):
            best = max((guess.score for guess in found.values()), default=0)
            growing: dict[tuple[int, int], tuple[float, int, _Partial, int]] = {}
            for partial in beam:
                self._deadline.check()
                choices = self._admissible(partial.bound)
                covered = good.ends(partial.wanted, choices)
                keep = (covered > 0) & (covered * _LITERAL**length > best / 2)
                choices, covered = choices[keep], covered[keep]
                false = bad.hits(partial.wrong, choices).sum(axis=0)
                done, ranks = false == 0, self._choices.ranks[choices]
                general = more.ends(partial.other, choices[done]) / max(len(other), 1)
                scores = covered[done] * (1 + _GENERALITY * general**0.5) * _LITERAL**length
                scores *= self._priors[choices[done]] * self._priors[list(partial.body)].prod()
                for choice, score in zip(choices[done].tolist(), scores.tolist(), strict=True):
                    body = (*partial.body, choice)
                    found.setdefault(frozenset(body), Guess(score, body))
                gains = covered * (np.log(covered / (covered + false)) - prior) * ~done
                gains *= self._priors[choices]
                for n in np.lexsort((ranks, -gains))[: 2 * _BEAM]:
                    fresh = self._choices.mentions[choices[n]] & ~partial.bound
                    if gains[n] > 0 and (fresh or false[n] < len(partial.wrong.rows)):
                        step = float(gains[n]), -int(ranks[n]), partial, int(choices[n])
                        growing.setdefault((int(covered[n]), int(false[n])), step)
            steps = sorted(growing.values(), key=lambda step: step[:2], reverse=True)[:_BEAM]
            beam = [self._grown(partial, choice, tables) for _, _, partial, choice in steps]
        ranks = self._choices.ranks
        return sorted(found.values(), key=lambda g: (-g.score, ranks[list(g.body)].sum()))[:_KEPT]

    def _grown(self, partial: _Partial, choice: int, tables: Sequence[_Table]) -> _Partial:
        held = (t.narrowed(each, choice) for t, each in zip(tables, partial[2:], strict=True))
        bound = partial.bound | int(self._choices.mentions[choice])
        return _Partial((*partial.body, choice), bound, *held)

    def _admissible(self, bound: int) -> Numbers:
        """A literal joins on to the body, and only a positive one names the next variables."""
        mentions, after = self._choices.mentions, self._choices.mentions | bound
        fits = (after == bound) | (self._choices.binds & (after & (after + 1) == 0))
        return np.flatnonzero(self._useful & fits & (mentions & bound != 0))

    def _table(self, ends: Sequence[End]) -> _Table:
        new = [end for end in dict.fromkeys(ends) if end not in self._words]
        self._lexicon.learn(list(dict.fromkeys(end.state for end in new)))
        for state, group in groupby(new, lambda end: end.state):
            self._deadline.check()
            self._pack(state, list(group))
        parts = [self._words[end] for end in ends]
        words = np.concatenate([np.zeros((0, len(self._choices)), np.uint64), *parts])
        return _Table(words, np.repeat(np.arange(len(parts)), list(map(len, parts))))

    def _pack(self, state: State, ends: Sequence[End]) -> None:
        others = list(product(range(state.size), repeat=self._variables - 2))
        rows = np.array([(0, end.x, end.y, *rest) for end in ends for rest in others])
        bits = self._choices.hold([state], rows).reshape(len(ends), len(others), -1)
        words = np.zeros((len(ends), (len(others) + 63) // 64, bits.shape[-1], 8), np.uint8)
        for place in range(len(others)):
            words[:, place // 64, :, place // 8 % 8] |= bits[:, place].view(np.uint8) << place % 8
        self._words.update(zip(ends, words.view(np.uint64)[..., 0], strict=True))


def _binds(literal: Literal) -> bool:
    return literal.sign is Sign.PLAIN and any(not atom.is_("node") for atom in literal.atoms)
