"""Looks for the smallest model on which a plan and each of its rivals put different marks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import NamedTuple

from cci_asp.audit.atlas.coverage import piece_for
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.running import output_of, run_models
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.trials import Trial, run_trials
from cci_asp.engine.state import Fate, Run
from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import PartialGraph
from cci_asp.language.program import Program
from cci_asp.running.plan import Plan


class Parting(NamedTuple):
    """A graph, the plan's output on it, and the rival's."""

    graph: CausalGraph
    ours: PartialGraph
    theirs: PartialGraph


@dataclass(frozen=True)
class Rival:
    """Another plan.

    Attributes:
        dropped: If it is the first plan less some rules, their names.
        same_questions: Whether it is that, and asks all that the first plan does.
    """

    plan: Plan
    dropped: frozenset[str] = frozenset()
    same_questions: bool = False

    @classmethod
    def lacking(cls, plan: Plan, name: str) -> Rival:
        """Return a plan less the rules that a name covers.

        Raises:
            InputError: If there are none, or one is about ancestry.
        """
        program, dropped = plan.program, frozenset(plan.program.matching(name))
        if _concludes(program, name):
            raise InputError(
                f"{name} concludes ancestry, and only marks are compared; `cci-asp audit` counts "
                "what is lost without it"
            )
        choice = replace(program.choice, without=(*program.choice.without, name))
        less = replace(program.without(dropped), choice=choice)
        return cls(replace(plan, program=less), dropped, _asking(less) == _asking(program))

    def fired_in(self, run: Run) -> bool:
        """Whether a dropped rule claimed anything."""
        return any(claim.rule in self.dropped for claim in run.claims.values())

    def may_part_from(self, run: Run) -> bool:
        """False if each round is sure to go as it did: no dropped claim settled an end alone."""
        if not self.same_questions:
            return True
        claims = run.claims.values()
        shared = {(c.x, c.y) for c in claims if c.fate is Fate.PUT and c.rule not in self.dropped}
        return any(
            c.fate is Fate.CONTESTED or (c.fate is Fate.PUT and (c.x, c.y) not in shared)
            for c in claims
            if c.rule in self.dropped
        )

    def partings(self, trials: Sequence[Trial]) -> Iterator[tuple[int, Parting]]:
        """Yield the places of the first plan's trials on which this one has another output."""
        places = [place for place, trial in enumerate(trials) if self.may_part_from(trial.run)]
        reruns = run_trials(self.plan, (trials[place].graph for place in places))
        for place, rerun in zip(places, reruns, strict=True):
            if (ours := output_of(trials[place])) != (theirs := output_of(rerun)):
                yield place, Parting(rerun.graph, ours, theirs)


def _concludes(program: Program, name: str) -> bool:
    return any(program.rules[rule].concludes for rule in program.matching(name))


def _asking(program: Program) -> int:
    return sum(clause.head.is_("ask") for stage in program.stages for clause in stage.clauses)


def removable(program: Program) -> list[str]:
    """Return each rule's name, and before its parts each name that covers several, but not all."""
    names: dict[tuple[str, ...], str] = {}
    for rule in program.rules:
        words = rule.split("_")
        for name in filter(None, ("_".join(words[:count]) for count in range(1, len(words)))):
            if len(covered := tuple(program.matching(name))) < len(program.rules):
                names[covered] = name  # Of names that cover the same, the longest stays.
        names[tuple(program.matching(rule))] = rule
    return [name for name in names.values() if not _concludes(program, name)]


class _Outcome(NamedTuple):
    """On one model or graph: the rivals whose dropped rules fired, and those that parted."""

    fired: set[str]
    parted: dict[str, Parting]


@dataclass
class Score:
    """Each rival's first parting, the models on which its rules fired, and all models run."""

    first: dict[str, Parting] = field(default_factory=dict)
    fired: Counter[str] = field(default_factory=Counter)
    models: int = 0


@dataclass
class Contest:
    """A plan, and the rivals that have not yet parted from it.

    `rivals` shrinks as results come in. A worker that has an older copy only does needless work.

    Attributes:
        counts: Which partings count. By default, all.
    """

    plan: Plan
    rivals: Mapping[str, Rival]
    labellings: Labellings
    counts: Callable[[Parting], bool] = bool

    def hold(self, tour: Tour, score: Score) -> None:
        """Go through the atlas, until no rival is left."""
        self._enter((outcome for _, outcome in tour.through(self._on_models)), score)

    def hold_on(self, graphs: Sequence[CausalGraph], tour: Tour, score: Score) -> None:
        """Likewise through some graphs, on the tour's workers and clock."""
        outcomes = tour.over("random graphs", self._on_graphs, graphs)
        self._enter((outcome for _, outcome in outcomes), score)

    def _enter(self, outcomes: Iterator[_Outcome], score: Score) -> None:
        while self.rivals and (outcome := next(outcomes, None)):
            score.models += 1
            score.fired.update(outcome.fired)
            score.first = outcome.parted | score.first
            self.rivals = {n: each for n, each in self.rivals.items() if n not in score.first}

    def _on_models(self, models: Iterable[AtlasModel]) -> Iterator[_Outcome]:
        runs = run_models(self.plan, models, self.labellings)
        return self._outcomes([run.trial for run in each] for each in runs)

    def _on_graphs(self, graphs: Iterable[CausalGraph]) -> Iterator[_Outcome]:
        return self._outcomes([trial] for trial in run_trials(self.plan, graphs))

    def _outcomes(self, remaining: Iterator[list[Trial]]) -> Iterator[_Outcome]:
        rivals = dict(self.rivals)
        # Reruns are gathered over many models, so that a rule which seldom matters fills batches.
        while group := list(islice(remaining, piece_for(self.labellings) // 2)):
            owners = [number for number, trials in enumerate(group) for _ in trials]
            parted = defaultdict[int, dict[str, Parting]](dict)
            for name, rival in list(rivals.items()):
                for place, parting in rival.partings(list(chain.from_iterable(group))):
                    if self.counts(parting):
                        parted[owners[place]][name] = parting
                        del rivals[name]
                        break
            for number, trials in enumerate(group):
                fired = (n for n in rivals if any(rivals[n].fired_in(t.run) for t in trials))
                yield _Outcome(set(fired), parted[number])
