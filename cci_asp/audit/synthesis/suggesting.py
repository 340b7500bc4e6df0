"""`suggest`: short verified rules for the marks that a pack misses."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random
from typing import NamedTuple

from cci_asp.audit.atlas.judging import Flaw
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.running import ModelRun, run_models
from cci_asp.audit.atlas.store import check_vertices, models
from cci_asp.audit.synthesis.bench import Bench, Deadline
from cci_asp.audit.synthesis.inventing import Gap, Inventor
from cci_asp.audit.synthesis.states import Origin, State
from cci_asp.audit.synthesis.suggestions import Suggestion, SuggestionReport
from cci_asp.audit.trials import plan_for
from cci_asp.audit.truth import check_time_limit
from cci_asp.engine.solver import Stopped
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.progress import Progress

_FILE = "<suggested rules>"

_TOGETHER = 5
"""Sizes up to this one are learnt at once. The next takes minutes to run, so it comes after."""

_SURVEY = 0.5
"""The share of the remaining time that may go into finding the misses of that next size."""


def suggest(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    vertices: int = 5,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    seed: int = 0,
    time_limit: float = 300,
    progress: Progress | None = None,
) -> SuggestionReport:
    """Find few short rules that put the marks which a pack misses on small graphs.

    The misses are those on every independence model of up to `vertices` observed variables. Each
    rule is verified up to that size, and tried on the next and for any size. It reads the
    vocabulary, the library, and those files of the pack that hold no rule. Nothing is written until
    the report's `save` is called.

    Args:
        pack, rules, without, stage: What runs, as for `discover`. The new rules join `stage`.
        cycles, latent, selection, separation: As for `prove`.
        seed: Draws the graphs on which guesses are screened.
        time_limit: Seconds, after which the report has the rules so far.
        progress: Called with the name of a phase, the work done and its total.

    Raises:
        InputError: A rule file, a name or an option is faulty.
    """
    check_time_limit(time_limit)
    deadline = Deadline(time.monotonic() + time_limit)
    program = load_program(pack, rules, without, stage=stage)
    plan = plan_for(program, cycles, latent, selection, separation)
    check_vertices(plan.assumptions, vertices)
    search = _Search(Bench(plan, _FILE, deadline), Random(seed), progress or (lambda *_: None))
    try:
        for size in sorted({min(vertices, _TOGETHER), vertices}):
            search.survey(size)
            search.cover(size)
        search.prune()
    except Stopped as limit:
        search.stopped = str(limit.resource)
    return SuggestionReport(
        program.pack.name,
        program.choice.without,
        plan.assumptions,
        vertices,
        seed,
        search.numbered(),
        search.checked_up_to,
        search.missed,
        _total(search.short),
        search.inventor.refuted if search.inventor else 0,
        search.stopped,
        tuple(file.path for file in program.files if not file.built_in),
    )


class _Short(NamedTuple):
    """A model of the atlas, and the run on it that misses most."""

    model: AtlasModel
    run: ModelRun
    marks: int


def _total(short: Iterable[_Short]) -> int:
    return sum(each.marks for each in short)


class _Search:
    """Adds one rule at a time, since the pack's own rules carry each new mark further."""

    def __init__(self, bench: Bench, rng: Random, report: Progress) -> None:
        self._bench, self._rng, self._report = bench, rng, report
        self._missing: list[AtlasModel] = []
        self.rules: list[Suggestion] = []
        self.short: list[_Short] = []
        self.inventor: Inventor | None = None
        self.checked_up_to = self.missed = 0
        self.stopped: str | None = None

    def survey(self, size: int) -> None:
        """Find the pack's misses up to a size, and those that the rules so far leave."""
        bench, found = self._bench, list[_Short]()
        sizes = range(self.checked_up_to + 1, size + 1)
        asked = [model for each in sizes for model in models(bench.plan.assumptions, each)]
        enough = time.monotonic() + bench.deadline.left * (_SURVEY if size > _TOGETHER else 1)
        for each in self._runs((), asked, f"run up to {size} variables"):
            found += [each] * bool(each.marks)
            if time.monotonic() > enough:
                self.stopped = "time"
                break
        new = [each.model for each in found]
        left = self._short(self.rules, new) if self.rules else found
        self._missing, self.short = self._missing + new, self.short + left
        self.missed += _total(found)
        self.checked_up_to = self.checked_up_to if self.stopped else size

    def cover(self, size: int) -> None:
        """Add rules for as long as one is found that helps."""
        if self.short and not self.inventor:
            self._report("draw graphs", 0, 1)
            self.inventor = Inventor(self._bench, self._rng, self._report)
        while self.short and self.inventor:
            self._report("cover misses", self.missed - _total(self.short), self.missed)
            gaps = [_gap(each.run) for each in self.short]
            for rule in self.inventor.rules(gaps, next(self._free_names(self.rules)), size):
                left = self._short([*self.rules, rule], [each.model for each in self.short])
                if _total(left) < _total(self.short):
                    self.rules, self.short = [*self.rules, rule], left
                    break
            else:
                return

    def prune(self) -> None:
        """Drop each rule whose marks the others find too. The last rule added always found some."""
        for rule in self.rules[-2::-1]:
            rest = [each for each in self.rules if each is not rule]
            known = {each.model for each in self.short}
            runs = self._runs(rest, self._missing, "drop spare rules")
            if any(each.marks and each.model not in known for each in runs):
                continue
            if _total(left := self._short(rest, list(known))) <= _total(self.short):
                self.rules, self.short = rest, left

    def _short(self, rules: Sequence[Suggestion], asked: Sequence[AtlasModel]) -> list[_Short]:
        return [each for each in self._runs(rules, asked, "run the new rules") if each.marks]

    def _runs(
        self, rules: Sequence[Suggestion], asked: Sequence[AtlasModel], phase: str
    ) -> Iterator[_Short]:
        plan = self._bench.plan
        if rules:
            text = "\n".join(rule.clause for rule in rules)
            plan = replace(plan, program=self._bench.draft(text).program)
        for done, (model, runs) in enumerate(zip(asked, run_models(plan, asked), strict=True)):
            self._bench.deadline.check()
            self._report(phase, done, len(asked))
            each = (_Short(model, run, len(run.judged.ends(Flaw.MISS))) for run in runs)
            yield max(each, key=lambda short: short.marks)

    def numbered(self) -> tuple[Suggestion, ...]:
        """Return the rules, without the gaps in their names that pruning has left."""
        return tuple(
            replace(rule, name=name, clause=rule.clause.replace(rule.name, name, 1))
            for rule, name in zip(self.rules, self._free_names(()), strict=False)
        )

    def _free_names(self, rules: Sequence[Suggestion]) -> Iterator[str]:
        taken = {*self._bench.plan.program.claimants, *(rule.name for rule in rules)}
        return (name for name in (f"suggested{n}" for n in count(1)) if name not in taken)


def _gap(run: ModelRun) -> Gap:
    engine = run.trial.run
    state = State.of(run.trial.graph, engine, engine.marks, Origin.ROUND)
    ceiling = run.model.ceiling.marks().items()
    return Gap(state, {(engine.number(a), engine.number(b)): mark for (a, b), mark in ceiling})
