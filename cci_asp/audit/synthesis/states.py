"""Stored examples: true facts from which a rule could take one step."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from random import Random

from cci_asp.audit.cases import Options
from cci_asp.audit.falsity import is_true_relation, is_true_underline
from cci_asp.audit.random.awkward_graphs import awkward_graph, entered_loop
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.trials import Trial, run_cases
from cci_asp.engine.state import Run
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_mark
from cci_asp.graphs.partial import Mark
from cci_asp.language.terms import Row
from cci_asp.record.record import Underline
from cci_asp.search.skeleton import Pair

LARGEST = 7
"""The most observed variables of a drawn graph."""

_LOOP_EVERY = 5
"""Where cycles are allowed, one graph in so many is a loop with its parents. Chance makes few."""

_SHARES_KNOWN = (0.25, 0.5, 0.8)
"""Rules need both marks and circles, so some states know few of the true marks and some most."""

Claim = tuple[str, Row]
"""The name of an output, and its arguments after the rule's name."""


class Origin(Enum):
    """Which true marks a state knows."""

    ROUND = auto()
    """Those that a round of a real run began with."""
    SETTLED = auto()
    """Those of the earlier stages, on which a rule may rely, and any others."""
    ARBITRARY = auto()


@dataclass(frozen=True, eq=False)
class State:
    """A graph, and a run on it that knows these marks."""

    graph: CausalGraph
    run: Run
    marks: Mapping[Pair, str]
    origin: Origin

    @classmethod
    def of(cls, graph: CausalGraph, run: Run, known: Iterable[Pair], origin: Origin) -> State:
        """Return the run with the true mark at each known end, and circles elsewhere."""
        names = run.names
        marks = dict.fromkeys(run.ends(), Mark.CIRCLE.value)
        marks |= {(x, y): true_mark(graph, names[x], names[y]).value for x, y in known}
        stated = {**run.stated, "mark": [(*end, mark) for end, mark in marks.items()]}
        return cls(graph, replace(run, stated=stated, facts={}), marks, origin)

    @property
    def size(self) -> int:
        return len(self.run.names)

    @property
    def circles(self) -> int:
        """The more there are, the more instances most clauses have."""
        return sum(mark == Mark.CIRCLE for mark in self.marks.values())

    def bears_out(self, claim: Claim) -> bool:
        """Whether a claim is well formed and true."""
        output, (*vertices, word) = claim
        if not self.run.are_vertices(*vertices):
            return False
        names = [self.run.names[v] for v in vertices if isinstance(v, int)]
        if output == "orient":
            return tuple(vertices) in self.marks and true_mark(self.graph, *names) == word
        if output == "conclude":
            return is_true_relation(self.graph, names[0], names[1], word)
        line = Underline(names[0], names[1], names[2], str(word))
        return is_true_underline(self.graph, line, self.run.assumptions.separation)

    def lacks(self, claim: Claim) -> bool:
        """Whether a true claim says anything new."""
        output, (x, y, *_) = claim
        if output == "orient":
            return self.marks[x, y] == Mark.CIRCLE  # type: ignore[index]
        return output != "conclude" or x != y


def drawn_states(options: Options, stage: int, graphs: int, rng: Random) -> Iterator[State]:
    """Yield states that a stage could meet on random graphs, and some with arbitrary true marks."""
    assumptions = options.plan.assumptions
    drawn = [
        awkward_graph(rng, assumptions, rng.randint(4, LARGEST - 1))
        if number % 2
        else random_graph(rng, assumptions, 4, LARGEST)
        for number in range(graphs)
    ]
    for number in range(0, graphs, _LOOP_EVERY) if assumptions.cycles else ():
        drawn[number] = entered_loop(rng, rng.randint(4, LARGEST - 1))
    for trial in run_cases([options.draw(rng, graph) for graph in drawn]):
        if trial.run.skeleton.edge_count:
            yield from _states_of(trial, stage, rng)


def _states_of(trial: Trial, stage: int, rng: Random) -> Iterator[State]:
    run = trial.run
    if run.supsep_stage is not None and run.supsep_stage > stage:
        run = replace(run, supseps={})

    def some() -> list[Pair]:
        share = rng.choice(_SHARES_KNOWN)
        return [end for end in run.ends() if rng.random() < share]

    known = [end for end, claim in run.marks.items() if claim.stage < stage]
    yield State.of(trial.graph, run, known + some(), Origin.SETTLED)
    may_rely = stage > 0 and not trial.case.plan.program.stages[stage].concludes
    if rng.random() < 0.3:
        yield State.of(trial.graph, run, some(), Origin.ARBITRARY if may_rely else Origin.SETTLED)
    yield State.of(trial.graph, run, known, Origin.ROUND)
    for number in sorted({claim.round for claim in run.marks.values() if claim.stage == stage}):
        known = [end for end, claim in run.marks.items() if claim.round <= number]
        yield State.of(trial.graph, run, known, Origin.ROUND)
