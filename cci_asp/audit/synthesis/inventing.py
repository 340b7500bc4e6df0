"""Turns guessed bodies into one verified rule, and learns from each guess that is refuted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from cci_asp.audit.cases import Options
from cci_asp.audit.proof.verdicts import Verdict
from cci_asp.audit.random.awkward_graphs import awkward_graph
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.synthesis.bench import Bench, Draft
from cci_asp.audit.synthesis.induction import VARIABLES, End, Guess, Inducer, memberships
from cci_asp.audit.synthesis.lexicon import Lexicon, given_features
from cci_asp.audit.synthesis.patterns import clause_text, pattern
from cci_asp.audit.synthesis.states import LARGEST, State, drawn_states
from cci_asp.audit.synthesis.suggestions import Suggestion
from cci_asp.audit.trials import run_trials
from cci_asp.graphs.partial import Mark
from cci_asp.language.clauses import Atom, holds
from cci_asp.language.predicates import Kind
from cci_asp.running.progress import Progress
from cci_asp.search.skeleton import Pair

_GRAPHS = 200
_WANTED, _WRONG, _OTHER = 200, 500, 200
"""The ends of each kind that a search starts with. Counterexamples add to the wrong ones."""

_NEW_HARD = 3
_GUESSES = 40
"""The guesses over one number of variables that may be refuted before the next is tried."""

_STALE = 0.8
"""A search is repeated once the best guess that is left has fallen to this share of the first."""

_RIVALS = 3
"""How many verified rules are compared, in the hope of one that is proved for any size."""

_AUDITED, _AUDITED_SIZE = 300, 10
"""A rule without such a proof must pass so many larger graphs, of up to this size."""

_LARGER_PROOF = 0.15
"""The share of the remaining time that the proof at the next size may take."""

_MARKS = (Mark.TAIL, Mark.ARROW)


class Gap(NamedTuple):
    """The end of a run that misses a mark, and the ceiling there."""

    state: State
    ceiling: Mapping[Pair, Mark]

    def circles(self, *marks: Mark) -> list[End]:
        """Return the circles at which the ceiling has one of these marks."""
        return [end for end in _circles(self.state) if self.ceiling[end[1:]] in marks]


def _circles(state: State) -> list[End]:
    return [End(state, *end) for end, mark in state.marks.items() if mark == Mark.CIRCLE]


def _ends(states: Sequence[State], mark: Mark, true: bool) -> list[End]:
    """Return the circles at which a mark is true, or those at which it is false."""
    circles = (end for state in states for end in _circles(state))
    return [e for e in circles if e.state.bears_out(("orient", (e.x, e.y, mark.value))) == true]


class Inventor:
    """Keeps the stored states and the counterexamples from one rule to the next."""

    def __init__(self, bench: Bench, rng: Random, report: Progress) -> None:
        self._bench, self._rng, self._report = bench, rng, report
        probe = bench.draft("orient(probe, A, B, tail) :- mark(A, B, tail).")
        stage = min(probe.program.claimants["probe"])
        self._states = []
        for state in drawn_states(Options(bench.plan, frozenset()), stage, _GRAPHS, rng):
            bench.deadline.check()
            self._states.append(state)
        features = [
            each
            for each in (*given_features(probe), *memberships())
            if Kind.SET not in each.shape and Mark.CIRCLE not in each.body[0].terms
        ]
        lexicon = Lexicon(bench, probe, features, LARGEST)
        self._inducers = [Inducer(lexicon, n, bench.deadline) for n in (4, len(VARIABLES))]
        self._wrong = {m: self._some(_ends(self._states, m, False), _WRONG) for m in _MARKS}
        self._other = {m: self._some(_ends(self._states, m, True), _OTHER) for m in _MARKS}
        self.refuted = 0

    def rules(self, gaps: Sequence[Gap], name: str, vertices: int) -> Iterator[Suggestion]:
        """Yield verified rules for some of the gaps: the best first, on few variables if any."""
        for inducer in self._inducers:
            unproved: list[Suggestion] = []
            enough = 0.0
            for score, mark, guess in self._guesses(inducer, gaps):
                if unproved and (score < enough or len(unproved) == _RIVALS):
                    break
                rule = self._verified(inducer, guess, mark, gaps, name, vertices)
                if rule and rule.any_size is False:
                    unproved, enough = [*unproved, rule], enough or score / 2
                elif rule:
                    yield rule
            yield from unproved

    def _guesses(
        self, inducer: Inducer, gaps: Sequence[Gap]
    ) -> Iterator[tuple[float, Mark, Guess]]:
        """Yield the best guess that no counterexample so far refutes, again and again."""
        wanted, scale, wrong = {}, {}, {}
        for mark in _MARKS:
            if every := [end for gap in gaps for end in gap.circles(mark)]:
                wanted[mark] = self._some(every, _WANTED)
                scale[mark] = len(every) / len(wanted[mark])
                near, others = {end.state for end in wanted[mark]}, set(Mark) - {mark}
                beside = [e for gap in gaps if gap.state in near for e in gap.circles(*others)]
                wrong[mark] = self._wrong[mark] + self._some(beside, _WANTED)
        pools: dict[Mark, list[Guess]] = {mark: [] for mark in wanted}
        tops = dict.fromkeys(wanted, float("inf"))
        taken: set[tuple[Mark, frozenset[int]]] = set()
        for done in range(_GUESSES):
            self._report("try guesses", done, _GUESSES)
            for mark, pool in pools.items():
                hard = _ends(self._bench.hard, mark, False)
                stand = inducer.hold_nowhere([guess.body for guess in pool], hard)
                pool[:] = (guess for guess, stands in zip(pool, stand, strict=True) if stands)
                if (pool[0].score if pool else 0) < tops[mark] * _STALE:
                    found = inducer.search(wanted[mark], wrong[mark] + hard, self._other[mark])
                    pool[:] = (each for each in found if (mark, frozenset(each.body)) not in taken)
                    tops[mark] = pool[0].score if pool else 0
            firsts = [(pool[0].score * scale[mark], mark) for mark, pool in pools.items() if pool]
            if not firsts:
                return
            score, mark = max(firsts)
            taken.add((mark, frozenset(pools[mark][0].body)))
            yield score, mark, pools[mark].pop(0)

    def _verified(
        self,
        inducer: Inducer,
        guess: Guess,
        mark: Mark,
        gaps: Sequence[Gap],
        name: str,
        vertices: int,
    ) -> Suggestion | None:
        bench, (a, b) = self._bench, VARIABLES[:2]
        head = Atom("orient", (name, a, b, mark.value))
        body = [holds("mark", a, b, Mark.CIRCLE.value), *inducer.literals(guess.body)]
        text = clause_text(head, body)
        draft = bench.draft(text)
        self.refuted += 1
        if self._fails_on_states(draft, name):
            return None
        if (proof := bench.prove(draft, name, max(vertices, 2))).verdict is not Verdict.VERIFIED:
            return None
        larger = bench.prove(draft, name, vertices + 1, bench.deadline.left * _LARGER_PROOF)
        if larger.verdict is Verdict.REFUTED:
            return None
        any_size = bench.is_theorem(draft, name)
        if not any_size and self._fails_audit(draft, name):
            return None
        self.refuted -= 1
        claims = bench.claims(draft, [name], [gap.state for gap in gaps])
        state, said = next((g.state, c) for g, c in zip(gaps, claims, strict=True) if c)
        x, y = min(end for end in state.marks if ("orient", (*end, mark.value)) in said)
        return Suggestion(
            name,
            text,
            pattern(head, body, draft.program.phrases),
            state.graph,
            (state.run.names[x], state.run.names[y]),
            larger if larger.verdict is Verdict.VERIFIED else proof,
            any_size,
        )

    def _fails_on_states(self, draft: Draft, name: str) -> bool:
        claims = zip(self._states, self._bench.claims(draft, [name], self._states), strict=True)
        failing = [state for state, said in claims if not all(map(state.bears_out, said))]
        self._bench.hard += sorted(failing, key=lambda state: state.size)[:_NEW_HARD]
        return bool(failing)

    def _fails_audit(self, draft: Draft, name: str) -> bool:
        plan = replace(self._bench.plan, program=draft.program)
        graphs = [
            random_graph(self._rng, plan.assumptions, LARGEST, _AUDITED_SIZE)
            if number % 2
            else awkward_graph(self._rng, plan.assumptions, LARGEST)
            for number in range(_AUDITED)
        ]
        for done, trial in enumerate(run_trials(plan, graphs)):
            self._bench.deadline.check()
            self._report("audit", done, _AUDITED)
            if name in trial.blamed:
                return True
        return False

    def _some(self, ends: list[End], most: int) -> list[End]:
        """Keep the order, in which the ends of a state stand together."""
        chosen = self._rng.sample(range(len(ends)), min(most, len(ends)))
        return [ends[place] for place in sorted(chosen)]
