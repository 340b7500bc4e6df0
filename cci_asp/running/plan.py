"""One run from an independence test to a result: search, then rounds. Internal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from cci_asp.engine.collecting import Collector
from cci_asp.engine.listing import round_listing
from cci_asp.engine.rounds import Engine
from cci_asp.engine.state import Run
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.knowledge import Knowledge
from cci_asp.language.carrying import carried_rules
from cci_asp.language.program import Program
from cci_asp.record.evidence import finding_text
from cci_asp.record.record import Cut, Underline
from cci_asp.result import Result
from cci_asp.running.progress import Phases, Progress
from cci_asp.search.adjacency import find_skeleton
from cci_asp.search.barred import drop_barred
from cci_asp.search.contexts import ContextTester
from cci_asp.search.pdsep import refine_skeleton
from cci_asp.search.robust.notes import review_notes
from cci_asp.search.robust.parts import torn_pairs
from cci_asp.search.robust.review import review
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import pair
from cci_asp.search.testers import Tester
from cci_asp.search.triples import check_triples

_REFINEMENTS = {"pdsep": refine_skeleton, "triples": check_triples}
"""The search phases that a pack may add to the skeleton search, in the order in which they run."""


@dataclass(frozen=True)
class Plan:
    """Every choice of a run but its data. It can be sent to another process."""

    program: Program
    assumptions: Assumptions
    schedule: Schedule = field(default_factory=Schedule)
    knowledge: Knowledge = field(default_factory=Knowledge)

    def start(self, tester: Tester, nodes: Sequence[str], phases: Phases | None = None) -> Run:
        """Search, and return a run that is ready for its first round."""
        names, schedule, phases = tuple(sorted(nodes)), self.schedule, phases or Phases()
        number = {name: place for place, name in enumerate(names)}
        required = frozenset(pair(number[a], number[b]) for a, b in self.knowledge.required)
        robust, searcher = schedule.strategy == "robust", tester
        if robust and tester.design:
            searcher = ContextTester(tester, tester.design, number)
        with phases.phase("skeleton"):
            skeleton = find_skeleton(searcher, schedule, required)
        skeleton.contexts = frozenset(number[name] for name in self.knowledge.contexts)
        for name, refine in _REFINEMENTS.items():
            if name in self.program.pack.phases:
                with phases.phase(name):
                    refine(skeleton, searcher, schedule)
        if robust:
            with phases.phase("review"):
                tester = review(skeleton, tester, schedule)
                if isinstance(searcher, ContextTester):
                    skeleton.ambiguous.update(searcher.unconvincing(skeleton))
        if self.assumptions.direct_edges and (barred := self.knowledge.barred_pairs()):
            drop_barred(skeleton, lambda x, y: frozenset((names[x], names[y])) in barred)
        return Run(names, skeleton, tester, schedule, self.assumptions, self.knowledge)

    def execute(
        self,
        tester: Tester,
        nodes: Sequence[str],
        settings: Mapping[str, Any] | None = None,
        notes: Sequence[str] = (),
        progress: Progress | None = None,
    ) -> Result:
        """Run to the end, and present the result."""
        phases = Phases(progress)
        return self.result(self.run(tester, nodes, phases), nodes, settings or {}, notes, phases)

    def run(self, tester: Tester, nodes: Sequence[str], phases: Phases) -> Run:
        """Search, and take the run through every stage."""
        tester.on_progress, tester.on_outlook = phases.count, phases.outlook
        tester.deadline = self.schedule.deadline
        run = self.start(tester, nodes, phases)
        Engine(self.program, phases).run([run])
        return run

    def result(
        self,
        run: Run,
        nodes: Sequence[str],
        settings: Mapping[str, Any],
        notes: Sequence[str] = (),
        phases: Phases | None = None,
    ) -> Result:
        """Present a finished run."""
        collector = Collector(self.program, run, nodes)
        cuts = [
            Cut(cut.phase, collector.outward(*cut.vertices), cut.depth)
            for cut in (*run.skeleton.cuts, *run.supsep_cuts)
        ]
        underlines = [(collector.outward(*triple), style) for *triple, style in run.underlines]
        underlines.sort(key=lambda line: (collector.places(*line[0]), line[1]))
        return Result(
            tuple(nodes),
            collector.edges(),
            {**settings, **self._settings(run.tester)},
            (*notes, *review_notes(run.skeleton, run.names), *_contradictions(collector)),
            tuple(sorted(cuts, key=lambda cut: collector.places(*cut.variables))),
            tuple(phases.finished) if phases else (),
            tuple(Underline(a, middle, b, style) for (a, middle, b), style in underlines),
            torn=tuple((a, b) for a, b in collector.in_order(torn_pairs(run.skeleton))),
            ancestry_rules=carried_rules(self.program),
            _evidence=collector.evidence,
            _listing=partial(round_listing, self.program, run),
        )

    def _settings(self, tester: Tester) -> dict[str, Any]:
        depth, budget = self.schedule.max_depth, self.schedule.budget
        settings: dict[str, Any] = {
            "pack": self.program.pack.name,
            "strategy": self.schedule.strategy,
            "assumed": self.assumptions.constants(),
            "max_depth": None if depth is None else int(depth),
            "budget": tester.default_budget if budget is None else int(budget),
        }
        if (deadline := self.schedule.deadline) and deadline.bit:
            settings["time_limit"] = deadline.seconds
        if self.program.choice.stage is not None:
            settings["stage"] = self.program.choice.stage
        return settings | self.knowledge.to_settings()


def _contradictions(collector: Collector) -> Iterator[str]:
    oracle = collector.run.tester.is_oracle
    for (x, y), separator in sorted(collector.run.skeleton.kept_against_data.items()):
        found = finding_text(collector.finding(x, y, *separator), True, oracle)
        yield f"The knowledge contradicts the data: an edge is required, and kept, but {found}."
