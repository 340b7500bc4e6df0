"""How much of the ceiling a pack finds, and the smallest graphs on which it misses a mark."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from random import Random
from typing import Any

from cci_asp.audit.campaign import Campaign
from cci_asp.audit.cases import Case
from cci_asp.audit.ceiling.equivalence_class import MAX_OBSERVED, EquivalenceClass
from cci_asp.audit.counterexamples import Counterexample, shrink
from cci_asp.audit.random_graphs import random_graph, smaller
from cci_asp.audit.tables import table
from cci_asp.audit.trials import Trial, plan_for, run_trials
from cci_asp.engine.collecting import Collector
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Mark, PartialGraph
from cci_asp.io.graph_files import graph_text
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike, load_program
from cci_asp.record.evidence import End
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

_PIECE = 20
_SHOWN = 5
_SECONDS = 600


@dataclass(frozen=True)
class Miss(Displayed):
    """A graph on which a pack leaves a circle that the independences determine.

    No edge or vertex of it can go. `count` random graphs shrank to this output and ceiling, up to
    a renaming of the variables.
    """

    graph: CausalGraph
    output: PartialGraph
    ceiling: PartialGraph
    count: int = 1

    @property
    def ends(self) -> list[End]:
        """The ends that are missed."""
        marks = self.ceiling.marks().items()
        return [
            end
            for end, mark in marks
            if mark is not Mark.CIRCLE and self.output.mark(*end) is not mark
        ]

    def __str__(self) -> str:
        missed = (f"{self.ceiling.mark(a, b)} at {b} on its edge to {a}" for a, b in self.ends)
        lines = [
            *graph_text(self.graph).splitlines(),
            f"output: {', '.join(str(edge.forward()) for edge in self.output.edges)}",
            f"missed: {'; '.join(missed)}",
        ]
        return "\n  ".join((f"Reached from {self.count:,} of the graphs:", *lines))


@dataclass(frozen=True)
class CompletenessReport(Displayed):
    """The outcome of `completeness`.

    Attributes:
        by_size: For each number of observed variables: graphs, marks in the ceiling, marks found.
        misses: The smallest graphs with a missed mark, most frequent first.
        counterexamples: One for each rule that made a false claim on the way.
    """

    pack: str
    assumptions: Assumptions
    seed: int
    by_size: dict[int, tuple[int, int, int]]
    misses: tuple[Miss, ...]
    counterexamples: tuple[Counterexample, ...]

    @property
    def share(self) -> float:
        """The share of the ceiling's marks that the pack found."""
        _, marks, found = self._total
        return found / marks if marks else 1.0

    @property
    def _total(self) -> list[int]:
        return [sum(column) for column in zip(*self.by_size.values(), strict=True)]

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        return vars(self) | {
            "assumptions": asdict(self.assumptions),
            "share": self.share,
            "misses": [asdict(m.graph) | {"count": m.count, "missed": m.ends} for m in self.misses],
            "counterexamples": [example.to_dict() for example in self.counterexamples],
        }

    def __str__(self) -> str:
        rows = [
            (str(size), graphs, marks, found, f"{found / marks:.2%}" if marks else "")
            for size, (graphs, marks, found) in (*self.by_size.items(), ("all", self._total))
        ]
        blocks = [
            f"Completeness of pack {self.pack}, seed {self.seed}\n"
            f"Graphs may have: {self.assumptions}",
            table(("observed", "graphs", "marks in the ceiling", "found", "share"), rows),
            *map(str, self.misses[:_SHOWN]),
        ]
        if len(self.misses) > _SHOWN:
            blocks.append(f"--format json lists {len(self.misses) - _SHOWN} rarer kinds too.")
        return "\n\n".join((*blocks, *map(str, self.counterexamples)))


def completeness(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    graphs: int = 200,
    vertices: int = 6,
    seed: int = 0,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CompletenessReport:
    """Compare a pack with the ceiling on random graphs of 5 to `vertices` observed variables.

    The arguments and errors are those of `audit`.
    """
    Campaign(graphs, vertices, seed).checked(MAX_OBSERVED)
    plan = plan_for(
        load_program(pack, rules, without, stage=stage), cycles, latent, selection, separation
    )
    rng = Random(seed)
    drawn = [random_graph(rng, plan.assumptions, min(5, vertices), vertices) for _ in range(graphs)]
    pieces = [drawn[start : start + _PIECE] for start in range(0, graphs, _PIECE)]
    scores: list[_Score] = []
    with keeping(lambda: _report(plan, seed, scores) if scores else None):
        for piece in Workers(jobs, scheduler).map(partial(_score_piece, plan), pieces):
            scores += piece
            if progress:
                progress("completeness", len(scores), graphs)
    return _report(plan, seed, scores)


def _report(plan: Plan, seed: int, scores: list[_Score]) -> CompletenessReport:
    by_size = {}
    for size in sorted({len(score.graph.observed) for score in scores}):
        sized = [score for score in scores if len(score.graph.observed) == size]
        by_size[size] = len(sized), sum(s.marks for s in sized), sum(s.found for s in sized)
    failures = {rule: score.graph for score in scores for rule in score.blamed}
    return CompletenessReport(
        plan.program.pack.name,
        plan.assumptions,
        seed,
        by_size,
        _grouped(score.miss for score in scores if score.miss),
        tuple(shrink(Case(graph, plan), rule) for rule, graph in failures.items()),
    )


@dataclass(frozen=True)
class _Score:
    graph: CausalGraph
    marks: int
    found: int
    miss: Miss | None
    blamed: tuple[str, ...]


def _score_piece(plan: Plan, graphs: Sequence[CausalGraph]) -> list[_Score]:
    scores = []
    for trial in run_trials(plan, graphs):
        compared = _compare(plan, trial)
        marks = sum(mark is not Mark.CIRCLE for mark in compared.ceiling.marks().values())
        miss = _smallest(plan, compared) if compared.ends else None
        scores.append(
            _Score(trial.graph, marks, marks - len(compared.ends), miss, tuple(trial.blamed))
        )
    return scores


def _compare(plan: Plan, trial: Trial) -> Miss:
    output = Collector(plan.program, trial.run, trial.graph.observed).graph()
    return Miss(
        trial.graph,
        output,
        EquivalenceClass(trial.graph, plan.assumptions, _SECONDS).common_marks(),
    )


def _may_miss(trial: Trial) -> bool:
    edges, size = len(trial.run.skeleton.edges()), len(trial.run.names)
    return len(trial.run.marks) < 2 * edges < size * (size - 1)


def _smallest(plan: Plan, miss: Miss) -> Miss:
    def nearby() -> Iterator[Miss]:
        trials = run_trials(plan, smaller(miss.graph))
        # Without a separating set there is nothing to reason from, and without a circle no miss.
        return (_compare(plan, trial) for trial in trials if _may_miss(trial))

    while found := next((each for each in nearby() if each.ends), None):
        miss = found
    return miss


def _grouped(misses: Iterable[Miss]) -> tuple[Miss, ...]:
    import networkx as nx

    kinds: list[tuple[Any, Miss]] = []
    for miss in sorted(misses, key=lambda each: (len(each.graph.vertices), len(each.graph.edges))):
        shape = nx.DiGraph()
        for end, mark in miss.ceiling.marks().items():
            shape.add_edge(*end, marks=(mark, miss.output.mark(*end)))
        for place, (other, first) in enumerate(kinds):
            if nx.is_isomorphic(shape, other, edge_match=dict.__eq__):
                kinds[place] = other, replace(first, count=first.count + 1)
                break
        else:
            kinds.append((shape, miss))
    return tuple(sorted((miss for _, miss in kinds), key=lambda each: -each.count))
