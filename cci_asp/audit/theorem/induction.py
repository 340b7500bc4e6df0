"""What must be shown of an invariant, and in which order invariants are taken.

An invariant whose first premise is recursive is proved by induction on how that fact was derived:
for each clause, if the invariant holds of the clause's premises, then it holds of its head. That is
valid because a helper is the least relation that its clauses allow. Neighbouring invariants of one
recursion are proved together. Beyond that, each may rest only on those before it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from cci_asp.audit.theorem import logic, theory
from cci_asp.audit.theorem.logic import Applied, Expression
from cci_asp.audit.theorem.theory import Invariant
from cci_asp.audit.theorem.translation import Translation, at
from cci_asp.language.clauses import Clause
from cci_asp.language.program import Program


@dataclass(frozen=True, eq=False)
class Group:
    """Invariants that are proved together, and those that their proofs may use."""

    members: tuple[Invariant, ...]
    usable: tuple[Invariant, ...]


def groups(program: Program, translation: Translation) -> list[Group]:
    """Return all groups in order: those of the lemmas first, and a helper's before its readers'."""

    def recursion(invariant: Invariant) -> object:
        together = invariant.keyword != "step" and invariant.subject
        return (together and translation.recursion(together)) or invariant

    ranked: list[tuple[int, Invariant]] = []
    for of_file in theory.invariants(program):
        height, heights = 0, []
        for each in reversed(of_file):  # A step stays with the invariant that it leads to.
            if each.keyword != "step":
                height = max(len({topic, *translation.below(topic)}) for topic in each.topics)
            heights.append(height)
        ranked += zip(reversed(heights), of_file, strict=True)
    ranked.sort(key=lambda pair: pair[0])
    ordered = (*theory.general_invariants(), *(each for _, each in ranked))

    found: list[Group] = []
    earlier: list[Invariant] = []
    for _, run in groupby(ordered, recursion):
        found.append(Group(tuple(run), tuple(earlier)))
        earlier += found[-1].members
        if earlier[-1].keyword != "step":
            earlier = [each for each in earlier if each.keyword != "step"]
    return found


def failures(
    invariant: Invariant, together: Sequence[Invariant], translation: Translation
) -> Iterator[tuple[Clause | None, Expression]]:
    """Yield each way in which an invariant could fail: by some clause, or else outright."""

    def fails(each: Invariant, fact: Applied) -> Expression:
        cases = translation.bodies.cases(each.statement)
        return logic.disjunction(at(case, case.premises[0], fact) for case in cases)

    if invariant.subject is None or not translation.recursion(invariant.subject):
        yield None, logic.negation(translation.statement(invariant.statement))
        return
    for clause, case, fact in translation.derivations(invariant.subject):
        held = (logic.negation(fails(each, fact)) for each in together for fact in case.premises)
        step = logic.conjunction((*case.conditions, *held, fact, fails(invariant, fact)))
        yield clause, logic.exists(case.bound, step)
