"""Runs a pack on models of the atlas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice, tee
from typing import NamedTuple

from cci_asp.audit.atlas.judging import Flaw, Judged
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.store import models
from cci_asp.audit.trials import Trial, run_trials
from cci_asp.engine.collecting import Collector
from cci_asp.graphs.partial import PartialGraph
from cci_asp.language.program import Program
from cci_asp.running.plan import Plan


class ModelRun(NamedTuple):
    """A model in one labelling, and the finished run on its graph."""

    model: AtlasModel
    trial: Trial

    @property
    def judged(self) -> Judged:
        """The output beside the ceiling."""
        return Judged(self.model.graph, output_of(self.trial), self.model.ceiling)


def output_of(trial: Trial) -> PartialGraph:
    """Return the marks at the end of a run."""
    return Collector(trial.case.plan.program, trial.run, trial.graph.observed).graph()


def run_models(
    plan: Plan, asked: Iterable[AtlasModel], labellings: Labellings | None = None
) -> Iterator[list[ModelRun]]:
    """Yield the runs on each model: by default, in each labelling that can matter to the plan."""
    chosen = labellings or Labellings.for_programs([plan.program], plan.assumptions.separation)
    groups, ahead = tee(map(chosen.of, asked))
    trials = run_trials(plan, (model.graph for model in chain.from_iterable(ahead)))
    for group in groups:
        yield list(map(ModelRun, group, islice(trials, len(group))))


def misses(plan: Plan, size: int) -> Iterator[ModelRun]:
    """Yield a run for each model of a size on which the plan misses a mark, the smallest first."""
    for runs in run_models(plan, models(plan.assumptions, size)):
        yield from islice((run for run in runs if run.judged.ends(Flaw.MISS)), 1)


def described(program: Program) -> str:
    """Name a pack, with what was added to it and left out."""
    changes = {"with": program.choice.rules, "without": program.choice.without}
    words = (f"{word} {', '.join(names)}" for word, names in changes.items() if names)
    return " ".join((program.pack.name, *words))
