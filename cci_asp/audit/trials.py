"""Full runs against the oracle, judged by the true graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from cci_asp.audit.cases import Case
from cci_asp.audit.falsity import is_true_relation, is_true_underline, underline_of
from cci_asp.engine.rounds import Engine
from cci_asp.engine.state import Claim, Conclusion, Fate, Relating, Run
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_mark
from cci_asp.language.program import Program
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester

BATCH = 20
"""Graphs that share each grounding, and so the limits on a user's rules."""

_BUILT_IN_BATCH = 50
"""Beyond this, the fixed cost of a round no longer shows."""


@dataclass(frozen=True)
class Trial:
    """A case, and the finished run on it."""

    case: Case
    run: Run

    @property
    def graph(self) -> CausalGraph:
        return self.case.graph

    @property
    def conclusions(self) -> list[Conclusion]:
        """The claims and underlines of the run, and what it concluded on ancestry."""
        run = self.run
        return [*run.claims.values(), *run.underlines.values(), *run.relations.values()]

    def is_false(self, conclusion: Conclusion) -> bool:
        """Whether the graph refutes a conclusion."""
        names = self.run.names
        if line := underline_of(names, conclusion):
            return not is_true_underline(self.graph, line, self.case.plan.assumptions.separation)
        if isinstance(conclusion, Relating):
            cause, effect = names[conclusion.y], names[conclusion.x]
            return not is_true_relation(self.graph, cause, effect, conclusion.relation)
        return true_mark(self.graph, names[conclusion.x], names[conclusion.y]) != conclusion.mark

    @cached_property
    def blamed(self) -> dict[str, Conclusion]:
        """Each rule's false conclusion from true premises. Rules misled by one are not blamed."""
        false = sorted(filter(self.is_false, self.conclusions), key=_stands, reverse=True)
        marks = (each for each in false if isinstance(each, Claim) and _stands(each))
        tainted = min((claim.round for claim in marks), default=self.run.round)
        return {each.rule: each for each in reversed(false) if each.round <= tainted}

    def shows(self, rule: str) -> bool:
        """Whether the rule is blamed for something in the output, not just for a conflict."""
        return rule in self.blamed and _stands(self.blamed[rule])


def _stands(conclusion: Conclusion) -> bool:
    return not isinstance(conclusion, Claim) or conclusion.fate is Fate.PUT


def run_cases(cases: Iterable[Case]) -> Iterator[Trial]:
    """Run cases that share one program, a batch at a time."""
    remaining = iter(cases)
    for first in remaining:
        batch = [first, *islice(remaining, _batch_size(first.plan.program) - 1)]
        runs = [
            plan.start(oracle_tester(graph, plan.assumptions.separation), graph.observed)
            for graph, plan in batch
        ]
        engine = Engine(batch[0].plan.program, agreements=True)
        engine.run(runs)
        engine.conclude(runs)
        yield from map(Trial, batch, runs)


def _batch_size(program: Program) -> int:
    return _BUILT_IN_BATCH if program.built_in else BATCH


def run_trials(plan: Plan, graphs: Iterable[CausalGraph]) -> Iterator[Trial]:
    """Run one plan on each graph."""
    return run_cases(Case(graph, plan) for graph in graphs)


def marks_lost_without(program: Program, rule: str, trials: Sequence[Trial]) -> int:
    """Count the true marks that stay circles when the runs are repeated without a rule."""
    if program.rules[rule].concludes:  # No conclusion rests on another.
        return sum(len(_concluded_alone(trial, rule)) for trial in trials)
    turns = [(trial, claim) for trial in trials if (claim := _first_put_alone(trial.run, rule))]
    reduced, size, lost = Engine(program.without([rule])), _batch_size(program), 0
    for start in range(0, len(turns), size):
        batch = turns[start : start + size]
        # Until that claim, a run without the rule goes as the original did.
        originals = {trial.run.rewound(claim.round): trial for trial, claim in batch}
        behind = {rerun: claim.stage for rerun, (_, claim) in zip(originals, batch, strict=True)}
        orienting = sum(not stage.concludes for stage in program.stages)
        for stage in range(min(behind.values()), orienting):
            caught_up = partial(_has_caught_up, originals, stage)
            due = [rerun for rerun, first in behind.items() if first <= stage]
            reduced.run_stage(stage, due, done=caught_up)
            for rerun in filter(caught_up, due):
                del behind[rerun]
        lost += sum(
            end not in rerun.marks and not originals[rerun].is_false(claim)
            for rerun in behind
            for end, claim in originals[rerun].run.marks.items()
        )
    return lost


def _concluded_alone(trial: Trial, rule: str) -> set[tuple[int, int, str]]:
    true = [key for key, found in trial.run.relations.items() if not trial.is_false(found)]
    return {key[1:] for key in true} - {key[1:] for key in true if key[0] != rule}


def _has_caught_up(originals: Mapping[Run, Trial], stage: int, rerun: Run) -> bool:
    """Whether a rerun has the marks that the original had after a stage, and so goes on alike."""
    marks = originals[rerun].run.marks
    return rerun.marks.keys() == {end for end, claim in marks.items() if claim.stage <= stage}


def _first_put_alone(run: Run, rule: str) -> Claim | None:
    """Return the rule's first mark that no other rule made in the same round."""
    put = [claim for claim in run.claims.values() if claim.fate is Fate.PUT]
    shared = {(claim.x, claim.y) for claim in put if claim.rule != rule}
    return next((claim for claim in put if (claim.x, claim.y) not in shared), None)


def plan_for(
    program: Program,
    cycles: bool | None,
    latent: bool | None,
    selection: bool | None,
    separation: str | None,
) -> Plan:
    """Return a plan under the pack's assumptions, changed by the switches that are not None."""
    return Plan(program, program.pack.assumptions.override(cycles, latent, selection, separation))
