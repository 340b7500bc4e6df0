"""Gives each mark of a run its chance, and names the premise that is likeliest to fail."""

from __future__ import annotations

from collections.abc import Mapping

from scipy.special import ndtr

from cci_asp.confidence.calibration import MOST, shipped
from cci_asp.confidence.case import Case, deviates
from cci_asp.confidence.premises import Basis, Leaf
from cci_asp.engine.state import Run
from cci_asp.record.confidence import DECIMALS, Confidence
from cci_asp.record.evidence import End, given_text, strength_text
from cci_asp.record.explanation import MARK_WORDS
from cci_asp.search.skeleton import Pair

_TRUE_OF_ANY_PAIR = (
    "knowledge_tier",
    "knowledge_required",
    "knowledge_context_arrow",
    "knowledge_ancestor",
    "knowledge_non_ancestor",
)
"""These rules state what the user knows, which holds even if their edge is false."""


def assess(run: Run, case: Case) -> dict[End, Confidence]:
    """Return the confidence of each tail and arrowhead."""
    # In the first round no mark is there yet, so a claim of the knowledge rests on that alone.
    known = {
        end: MOST
        for end, claim in run.marks.items()
        if claim.rule in _TRUE_OF_ANY_PAIR and claim.round == 1
    }
    chances = {end: chance for end, _, chance in shipped().judge(case, known)}
    premises = _Premises(run, case, chances)
    return {
        (run.names[x], run.names[y]): Confidence(
            round(chances[x, y], DECIMALS),
            None if (x, y) in known else premises.weakest(grounds.shown_leaves((x, y))),
        )
        for grounds in case.rounds
        for x, y in grounds.goals
    }


class _Premises:
    """Puts marks and tests on one scale: the chance of being true, or of recurring."""

    def __init__(self, run: Run, case: Case, chances: Mapping[Pair, float]) -> None:
        self._run, self._case, self._chances = run, case, chances
        [critical] = deviates([run.tester.alpha])
        margins = [z - critical for z in deviates(list(case.p_values.values()))]
        self._rejects_again = dict(zip(case.p_values, map(float, ndtr(margins)), strict=True))

    def weakest(self, leaves: set[Leaf]) -> str | None:
        if not leaves:
            return None
        return self._text(min(leaves, key=lambda leaf: (self._chance(leaf), leaf[1:], leaf.basis)))

    def _chance(self, leaf: Leaf) -> float:
        if leaf.basis is Basis.MARK:
            return self._chances[leaf.x, leaf.y]
        rejects = self._rejects_again[self._case.test_of(leaf)]
        return 1 - rejects if leaf.basis is Basis.INDEPENDENCE else rejects

    def _text(self, leaf: Leaf) -> str:
        run = self._run
        a, b = run.names[leaf.x], run.names[leaf.y]
        if leaf.basis is Basis.MARK:
            mark = MARK_WORDS[run.marks[leaf.x, leaf.y].mark]
            chance = Confidence(self._chance(leaf))
            return f"the {mark} at {b} on the edge from {a} (confidence {chance})"
        test = self._case.test_of(leaf)
        given = given_text([run.names[vertex] for vertex in test[2]])
        strength = strength_text(self._case.p_values[test], oracle=False)
        if leaf.basis is Basis.EDGE:
            return f"{a} and {b} are adjacent (given {given}, {strength})"
        verdict = "independent" if leaf.basis is Basis.INDEPENDENCE else "dependent"
        return f"{a} and {b} are {verdict} given {given} ({strength})"
