"""An output beside the ceiling: what is wrong with it, and the sum of that over many models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from operator import add
from typing import NamedTuple

from cci_asp.audit.tables import table
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Mark, PartialGraph
from cci_asp.record.evidence import End

KEPT, MISSES_KEPT = 20, 200
"""The models with a flaw of one kind that a report lists. A false mark costs a solver's call."""


class Flaw(StrEnum):
    """How an output can differ from the ceiling."""

    FALSE_EDGE = "false edge"
    """An edge between variables that some set separates, or none where no set does."""
    FALSE_MARK = "false mark"
    """A mark that is false of some graph with these independences."""
    MISS = "miss"
    """A circle where all those graphs have one mark."""


class Judged(NamedTuple):
    """The output on a graph, and the most that it may say.

    Attributes:
        required: The least that it must say, if that is not the ceiling.
        case: The graph's name in a suite.
    """

    graph: CausalGraph
    output: PartialGraph
    ceiling: PartialGraph
    required: PartialGraph | None = None
    case: str = ""

    def standard(self, flaw: Flaw) -> PartialGraph:
        """Return the graph from which that flaw is a departure."""
        return (self.required or self.ceiling) if flaw is Flaw.MISS else self.ceiling

    def ends(self, flaw: Flaw) -> list[End]:
        """Return the places of a flaw. Only the marks on true edges are judged."""
        put, due = self.output.marks(), self.standard(flaw).marks()
        if flaw is Flaw.FALSE_EDGE:
            place = self.ceiling.position
            return sorted((a, b) for a, b in put.keys() ^ due.keys() if place(a) < place(b))
        differing = (end for end in due if put.get(end, due[end]) is not due[end])
        return [end for end in differing if (put[end] is Mark.CIRCLE) == (flaw is Flaw.MISS)]

    @property
    def found(self) -> int:
        """How many of the marks that are due the output has."""
        put, due = self.output.marks(), self.standard(Flaw.MISS).marks()
        return sum(mark is not Mark.CIRCLE and put.get(end) is mark for end, mark in due.items())


@dataclass(frozen=True)
class Tally:
    """Counts over some models. A model has a flaw if it has it in any labelling that was run.

    Attributes:
        runs: The labellings that were run.
        marks: The tails and arrowheads that are due.
        found: Those in the outputs, counting each model in its worst labelling.
        false_edges, false_marks, misses: The models with each `Flaw`.
        failures: The models on which an outside algorithm gave no usable answer.
    """

    models: int = 0
    runs: int = 0
    marks: int = 0
    found: int = 0
    false_edges: int = 0
    false_marks: int = 0
    misses: int = 0
    failures: int = 0

    def __add__(self, other: Tally) -> Tally:
        return Tally(*map(add, vars(self).values(), vars(other).values()))


class Grade(NamedTuple):
    """One model's counts, and the first of its labellings that has each flaw."""

    tally: Tally
    flawed: dict[Flaw, Judged]


def marks_in(graph: PartialGraph) -> int:
    """Count tails and arrowheads."""
    return sum(mark is not Mark.CIRCLE for mark in graph.marks().values())


def grade(runs: Sequence[Judged]) -> Grade:
    """Sum up the runs on one model."""
    flawed = {flaw: run for run in reversed(runs) for flaw in Flaw if run.ends(flaw)}
    tally = Tally(
        models=1,
        runs=len(runs),
        marks=marks_in(runs[0].standard(Flaw.MISS)) if runs else 0,
        found=min((run.found for run in runs), default=0),
        false_edges=int(Flaw.FALSE_EDGE in flawed),
        false_marks=int(Flaw.FALSE_MARK in flawed),
        misses=int(Flaw.MISS in flawed),
    )
    return Grade(tally, flawed)


@dataclass
class Ledger:
    """The tallies by size, and the first models with each flaw."""

    by_size: dict[int, Tally] = field(default_factory=dict)
    flawed: dict[Flaw, list[Judged]] = field(default_factory=lambda: {flaw: [] for flaw in Flaw})

    def enter(self, size: int, graded: Grade) -> None:
        """Add one model."""
        self.by_size[size] = self.by_size.get(size, Tally()) + graded.tally
        for flaw, judged in graded.flawed.items():
            if len(self.flawed[flaw]) < (MISSES_KEPT if flaw is Flaw.MISS else KEPT):
                self.flawed[flaw].append(judged)


def total(tallies: Iterable[Tally]) -> Tally:
    """Add tallies up."""
    return sum(tallies, Tally())


def tally_table(by_size: Mapping[int, Tally], unit: str = "models", failures: bool = True) -> str:
    """Lay tallies out, with a row for each number of observed variables and one for all."""
    rows = [(str(size), *vars(tally).values()) for size, tally in sorted(by_size.items())]
    rows.append(("all", *vars(total(by_size.values())).values()))
    header = ("observed", unit, "runs", "marks due", "found", "false edges", "false marks")
    columns = (*header, "misses", *["failures"] * failures)
    return table(columns, [row[: len(columns)] for row in rows])
