"""Runs stages to their fixpoints. A round is one grounding of a stratified program.

Several runs can go in step, sharing each grounding; each gets the result it would get alone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from itertools import chain
from typing import Protocol

from cci_asp.engine import limits
from cci_asp.engine.grounding import round_problem, select
from cci_asp.engine.passes.select import Slice, stage_slices
from cci_asp.engine.questions import Malformed, answer
from cci_asp.engine.solver import Model
from cci_asp.engine.state import Claim, Fate, Relating, Round, Run, Underlining
from cci_asp.errors import RuleError
from cci_asp.graphs.partial import Mark
from cci_asp.language.clauses import Atom
from cci_asp.language.predicates import Kind, News
from cci_asp.language.program import Program
from cci_asp.language.terms import Row, Term
from cci_asp.language.vocabulary import CONSTANTS
from cci_asp.search.supsep import find_supseps

_MARKS = {"tail": (Mark.TAIL, News.TAIL), "arrow": (Mark.ARROW, News.ARROW)}


class Clock(Protocol):
    """Books time to phases."""

    def phase(self, name: str) -> AbstractContextManager[None]:
        """Book a block to a phase."""

    def in_clingo(self) -> AbstractContextManager[None]:
        """Book a block to clingo as well."""


class _NoClock:
    def phase(self, name: str) -> AbstractContextManager[None]:
        return nullcontext()

    def in_clingo(self) -> AbstractContextManager[None]:
        return nullcontext()


@dataclass(frozen=True)
class Engine:
    """Runs a program. With `agreements`, a rule that repeats a standing mark is recorded too."""

    program: Program
    clock: Clock = field(default_factory=_NoClock)
    agreements: bool = False

    def run(self, runs: Sequence[Run]) -> None:
        """Take the runs through every stage that puts marks."""
        for number, stage in enumerate(self.program.stages):
            if not stage.concludes:
                self.run_stage(number, runs)

    def conclude(self, runs: Sequence[Run]) -> None:
        """Take finished runs through the stage of ancestry, if the program has one."""
        if self.program.stages[-1].concludes:
            self.run_stage(len(self.program.stages) - 1, runs)

    def run_stage(
        self, number: int, runs: Sequence[Run], done: Callable[[Run], bool] = lambda _: False
    ) -> None:
        """Repeat rounds of one stage until each run has nothing new, or is `done`."""
        stage = self.program.stages[number]
        if stage.phase == "supsep":
            with self.clock.phase("supsep"):
                for run in runs:
                    if run.supsep_stage is None:
                        _search_supseps(run, number)
        slices = stage_slices(self.program, stage)
        awake = {run: set(slices) for run in runs}
        with self.clock.phase(stage.name):
            while awake := {run: names for run, names in awake.items() if names and not done(run)}:
                news = self._round(number, awake, runs if len(awake) > 1 else list(awake))
                for run in awake:
                    run.hear(news[run])
                    awake[run] = {name for name in slices if slices[name].woken_by & news[run]}

    def _round(
        self, number: int, awake: Mapping[Run, Set[str]], runs: Sequence[Run]
    ) -> dict[Run, set[News]]:
        """Ground once, record the claims, and return the news. A run's number is its place."""
        news = defaultdict[Run, set[News]](set)
        for run, outputs in awake.items():
            run.rounds.append(Round(number, outputs))
        selection = select(self.program, self.program.stages[number], awake)
        if not (slices := selection.slices):
            return news
        tags = [tag for tag, run in enumerate(runs) if run in awake]
        problem = round_problem(selection, awake, self.agreements, tags)
        with self.clock.in_clingo():
            model = limits.ground(self.program, list(awake), problem)
        if "orient" in slices:
            _record_claims(model, slices["orient"], runs, news)
        for tag, clause, x, y, z, style in sorted(
            model["underlined"], key=lambda row: (row[:2], str(row))
        ):
            run, made_by = runs[tag], slices["underline"].targets[clause]
            _record_underline(run, Underlining(made_by, x, y, z, style, number, run.round))
        for tag, clause, cause, effect, relation in sorted(
            model["related"], key=lambda row: (row[:2], str(row))
        ):
            run, made_by = runs[tag], slices["conclude"].targets[clause]
            _record_relation(run, Relating(made_by, effect, cause, relation, number, run.round))
        asked = defaultdict(list)
        for row in model["ask"]:
            asked[runs[row[0]]].append(row[1:])
        for run, questions in asked.items():
            try:
                news[run] |= answer(self.program, run, questions)
            except Malformed as question:
                raise self._malformed(slices["ask"], question.args) from None
        return news

    def _malformed(self, asking: Slice, question: Row) -> RuleError:
        users = {file.path for file in self.program.files if not file.built_in}
        places = ", ".join(dict.fromkeys(c.place for c in asking.targets if c.file in users))
        return RuleError(
            f"{places}: {Atom('ask', question)} needs two vertices, and a set or plus(Set,V)"
        )


def _search_supseps(run: Run, stage: int) -> None:
    arrowheads = {end for end, claim in run.marks.items() if claim.mark is Mark.ARROW}
    run.supseps, run.supsep_cuts = find_supseps(run.skeleton, arrowheads, run.tester, run.schedule)
    run.supsep_stage = stage
    run.hear({News.SUPSEPS})


def _record_claims(
    model: Model, orienting: Slice, runs: Sequence[Run], news: Mapping[Run, set[News]]
) -> None:
    claims = [(row, fate) for fate in Fate for row in model[fate]]
    no_marks = (row for row, _ in claims if row[-1] not in _MARKS)
    for tag, clause, x, y, mark in chain(model["faulty"], no_marks):
        raise _faulty_claim(runs[tag], orienting.targets[clause].place, x, y, mark)
    for (tag, clause, x, y, word), fate in sorted(claims):
        run, (mark, kind) = runs[tag], _MARKS[word]
        stage = run.rounds[-1].stage
        if run.record(Claim(orienting.targets[clause], x, y, mark, fate, stage, run.round)):
            news[run].add(kind)


def _faulty_claim(run: Run, place: str, x: int, y: int, mark: Term) -> RuleError:
    if not run.are_vertices(x, y):
        return RuleError(f"{place}: the rule orients {x} and {y}, which are not both vertices")
    if mark not in _MARKS:
        return RuleError(f"{place}: the rule derives the mark {mark}; it may put tail or arrow")
    return RuleError(
        f"{place}: the rule orients a non-edge: {run.names[x]} and {run.names[y]} are "
        "not adjacent. Add mark(X,Y,circle) or adjacent(X,Y) to its body"
    )


def _record_underline(run: Run, line: Underlining) -> None:
    if not run.are_vertices(line.x, line.y, line.z) or line.style not in CONSTANTS[Kind.STYLE]:
        raise RuleError(
            f"{line.clause.place}: {Atom('underline', line.arguments)} needs three vertices, and "
            "solid or dotted"
        )
    run.underline(line)


def _record_relation(run: Run, found: Relating) -> None:
    if not run.are_vertices(found.x, found.y) or found.relation not in CONSTANTS[Kind.RELATION]:
        raise RuleError(
            f"{found.clause.place}: {Atom('conclude', (found.rule, *found.arguments))} needs two "
            f"vertices, and one of {', '.join(CONSTANTS[Kind.RELATION])}"
        )
    if found.x != found.y:  # Nobody asks whether a variable causes itself.
        run.relate(found)
