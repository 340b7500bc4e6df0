"""Answers what the rules of a round asked."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cci_asp.engine import limits
from cci_asp.engine.state import Run
from cci_asp.errors import LimitError
from cci_asp.language.predicates import Answer, News, Question
from cci_asp.language.program import Program
from cci_asp.language.sets import Members, taken_apart
from cci_asp.language.terms import Term


class Malformed(Exception):
    """A question, whose arguments these are, is not about two vertices and a set."""


def answer(program: Program, run: Run, asked: Iterable[tuple[Any, ...]]) -> set[News]:
    """Test what is newly asked, and return the kinds of answer."""
    vertices = set(range(len(run.names)))
    sets: dict[Term, Members | None] = {}
    fresh: dict[Question, Members] = {}
    for x, y, term in asked:
        given = sets[term] if term in sets else sets.setdefault(term, _members(program, run, term))
        if given is None or x not in vertices or y not in vertices:
            raise Malformed(x, y, term)
        question = (x, y, term) if x < y else (y, x, term)
        if x != y and x not in given and y not in given and question not in run.answers:
            fresh[question] = given
    if len(run.answers) + len(fresh) > (most := limits.max_questions(len(run.names))):
        raise _endless(program, f"{most:,} questions")
    p_values = run.tester.p_values([(x, y, given) for (x, y, _), given in fresh.items()])
    alpha, round = run.tester.alpha, run.round
    for (question, given), p_value in zip(fresh.items(), p_values, strict=True):
        run.answers[question] = Answer(given, p_value, p_value > alpha, round)
    return {
        News.INDEPENDENT if found else News.DEPENDENT for found in {p > alpha for p in p_values}
    }


def _members(program: Program, run: Run, term: Term) -> Members | None:
    if len(taken_apart(term)[1]) > limits.MAX_NESTING:
        raise _endless(program, f"plus nested {limits.MAX_NESTING} deep")
    given = run.sets.members(term)
    return given if not given or given[-1] < len(run.names) else None


def _endless(program: Program, reached: str) -> LimitError:
    return LimitError(
        f"{limits.user_files(program)}: the rules ask without end; stopped at the limit of "
        f"{reached}. Does each answer lead to a new question?"
    )
