"""How far a check of the atlas got, and so what its verdict may say."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.proof.verdicts import LOST, Verdict
from cci_asp.audit.scope import CUT_SEARCHES
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.language.program import Program
from cci_asp.text.names import counted

ALL_UP_TO = 5
"""A model of five has at most 120 labellings. All those of six would take hours."""


def labellings_for(programs: Sequence[Program], assumptions: Assumptions, drawn: int) -> Labellings:
    """Return the labellings in which a proof runs some programs."""
    return Labellings.for_programs(programs, assumptions.separation, drawn, ALL_UP_TO)


def piece_for(labellings: Labellings) -> int:
    """Return how many models make a second or two of work."""
    return 200 if labellings.drawn is None else 20


@dataclass(frozen=True)
class Coverage:
    """What was gone through.

    Attributes:
        checked_up_to: Every graph with up to this many observed variables, in any labelling.
        note: Why that is less than was asked for.
    """

    checked_up_to: int
    note: str = ""

    @classmethod
    def of(cls, tour: Tour, labellings: Labellings) -> Coverage:
        """Sum up a tour that its caller did not break off."""
        reached = tour.checked_up_to
        whole = reached if labellings.cover_all(reached) else ALL_UP_TO
        if reached < tour.vertices and not tour.out_of_time:
            return cls(whole, LOST.note)
        if reached < tour.vertices:
            return cls(whole, "the time limit came first. Raise --time-limit, or lower --vertices")
        if whole < reached:
            return cls(
                whole,
                "a rule orders or numbers vertices, so their names can matter, and each model of "
                f"{reached} ran in about {counted(labellings.drawn or 0, 'labelling')} only. Write "
                f"!= for <, lower --vertices to {whole}, or give --labellings 720",
            )
        return cls(whole)

    def verdict(self, refuted: bool) -> Verdict:
        """Return what may be said, given whether a counterexample was found."""
        return Verdict.REFUTED if refuted else Verdict.UNDECIDED if self.note else Verdict.VERIFIED

    def extent(self, assumptions: Assumptions) -> str:
        """Word the graphs and runs that a verified verdict covers."""
        other = "sigma" if assumptions.separation == "d" else "d"
        rest = ["larger graphs", *[f"--separation {other}"] * assumptions.cycles]
        return (
            f"on every such graph with up to {counted(self.checked_up_to, 'observed variable')}, "
            "given a perfect test. Not covered: "
            + "; ".join((*rest, "background knowledge", "further assumptions", CUT_SEARCHES))
        )

    def doubt(self) -> str:
        """Word an undecided verdict."""
        return f"Undecided beyond {counted(self.checked_up_to, 'observed variable')}: {self.note}."
