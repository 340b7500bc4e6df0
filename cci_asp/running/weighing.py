"""Adds strengths and confidence to the result of a run on data, and withholds weak marks."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real

from cci_asp.confidence.assessing import assess
from cci_asp.confidence.case import gather
from cci_asp.confidence.edges import weakest_correlations, weakest_tests
from cci_asp.engine.state import Run
from cci_asp.errors import InputError
from cci_asp.graphs.partial import Mark
from cci_asp.language.program import Program
from cci_asp.result import Result
from cci_asp.running.progress import Phases
from cci_asp.text.names import counted

_STRENGTH_DECIMALS = 4
"""Further digits are noise, and the last ones depend on the order of the columns."""


@dataclass(frozen=True)
class Weighing:
    """Whether marks get a confidence, and the least that a mark needs to be shown."""

    confidence: bool = True
    least: float | None = None

    def __post_init__(self) -> None:
        if (least := self.least) is None:
            return
        if isinstance(least, bool) or not isinstance(least, Real) or not 0 <= least <= 1:
            raise InputError(f"min_confidence must be from 0 to 1, such as 0.9, not {least!r}")
        if not self.confidence:
            raise InputError("min_confidence needs the confidence of marks, which is turned off")

    def apply(
        self, result: Result, program: Program, run: Run, inflation: float, phases: Phases
    ) -> Result:
        """Weigh the result of this run. Serial rows give an `inflation` above 1."""
        correlations = weakest_correlations(run.skeleton, run.tester)
        found = {
            frozenset((run.names[x], run.names[y])): round(correlation, _STRENGTH_DECIMALS)
            for (x, y), (_, correlation) in correlations.items()
        }
        pairs = [(edge.a, edge.b) for edge in result.edges]
        strengths = {pair: found[key] for pair in pairs if (key := frozenset(pair)) in found}
        if not self.confidence:
            return replace(result, strengths=strengths)
        with phases.phase("confidence"):
            tests = weakest_tests(run.skeleton, run.tester, correlations)
            assessed = assess(run, gather(program, run, tests, inflation))
        confidences = {end: assessed[end] for end in result.marks() if end in assessed}
        result = replace(
            result, strengths=strengths, confidences=confidences, phases=tuple(phases.finished)
        )
        return result if self.least is None else _withhold(result, float(self.least))


def _withhold(result: Result, least: float) -> Result:
    """Show a circle for each weaker mark. Its derivation stays, for explanations."""
    marks, confidences = result.marks(), dict(result.confidences)
    weak = [end for end, confidence in confidences.items() if confidence.chance < least]
    for end in weak:
        confidences[end] = replace(confidences[end], withheld=marks[end])
        marks[end] = Mark.CIRCLE
    edges = (replace(e, mark_a=marks[e.b, e.a], mark_b=marks[e.a, e.b]) for e in result.edges)
    note = (
        f"Withheld {len(weak):,} of {counted(len(confidences), 'mark')} for a confidence below "
        f"{least:g}; circles stand in their place."
    )
    return replace(
        result,
        edges=tuple(edges),
        confidences=confidences,
        settings={**result.settings, "min_confidence": least},
        notes=(*result.notes, *[note] * bool(weak)),
    )
