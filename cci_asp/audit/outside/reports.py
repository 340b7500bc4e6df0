"""What was found of outside code, and how that is told."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from cci_asp.audit.atlas.discrepancies import Discrepancy, smallest_of_each
from cci_asp.audit.atlas.judging import Tally, tally_table, total
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import Mark
from cci_asp.io.notebook import Displayed
from cci_asp.text.names import counted, joined

_CAUSES_SHOWN = 5


@dataclass(frozen=True)
class OutsideReport(Displayed):
    """What the two reports on outside code have in common.

    Attributes:
        by_size: The counts for each number of observed variables.
        false_edges, false_marks, misses: The smallest graphs with each: up to 20, or 200 misses.
        failures: For each way in which no usable answer came, the smallest graph.
    """

    assumptions: Assumptions
    by_size: Mapping[int, Tally]
    false_edges: tuple[Discrepancy, ...]
    false_marks: tuple[Discrepancy, ...]
    misses: tuple[Discrepancy, ...]
    failures: tuple[Discrepancy, ...]

    @property
    def passed(self) -> bool:
        """Whether every graph got an answer, with nothing false in it."""
        return not (self.false_edges or self.false_marks or self.failures)

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        kinds = ("false_edges", "false_marks", "misses", "failures")
        return vars(self) | {
            "passed": self.passed,
            "assumptions": asdict(self.assumptions),
            "by_size": {size: asdict(tally) for size, tally in self.by_size.items()},
            **{kind: [each.to_dict() for each in getattr(self, kind)] for kind in kinds},
        }

    def _findings(self) -> Iterator[str]:
        for number, each in enumerate(self.failures[:_CAUSES_SHOWN]):
            where = f", in {each.subject}" * bool(each.subject)
            yield each.told(f"{'Another kind of' if number else 'The smallest'} failure{where}:")
        if more := len(self.failures[_CAUSES_SHOWN:]):
            yield f"--format json lists {counted(more, 'more kind')} of failure."
        yield from smallest_of_each((self.false_edges, self.false_marks, self.misses))
        if len(self.false_marks) > 1 and all(map(_sound_if_transposed, self.false_marks)):
            yield (
                "Each listed answer with a false mark would be sound if it were transposed. Row i "
                "and column j must have the mark at j."
            )

    def _summary(self, unit: str) -> str:
        tally = total(self.by_size.values())
        counts = {
            "false edges": tally.false_edges,
            "false marks": tally.false_marks,
            "no usable answer": tally.failures,
            "missed marks": tally.misses,
        }
        found = joined(f"{words} on {count:,}" for words, count in counts.items() if count)
        whole = counted(tally.models, unit)
        if not found:
            return f"Nothing false and nothing missed, on {whole}."
        return f"{'Nothing false' if self.passed else 'Failed'}: {found} of {whole}."


def _sound_if_transposed(false: Discrepancy) -> bool:
    put, due = (graph.marks() if graph else {} for graph in (false.output, false.expected))
    return all(mark in (Mark.CIRCLE, due.get((b, a))) for (a, b), mark in put.items())


@dataclass(frozen=True)
class AlgorithmReport(OutsideReport):
    """The outcome of `audit_algorithm`.

    Attributes:
        exhaustive_up_to: Up to this size every independence model ran. Larger graphs are random.
        whole: False if workers were lost, and these are the graphs that had been run by then.
    """

    algorithm: str
    exhaustive_up_to: int
    seed: int
    whole: bool = True

    @property
    def counterexamples(self) -> tuple[Discrepancy, ...]:
        """The smallest false edge, false mark and failure."""
        return (*self.false_edges[:1], *self.false_marks[:1], *self.failures[:1])

    def __str__(self) -> str:
        beyond = ", and random graphs beyond" * (max(self.by_size) > self.exhaustive_up_to)
        rest = beyond if self.whole else ", and more until workers were lost"
        blocks = [
            f"Audit of {self.algorithm}: every independence model of up to {self.exhaustive_up_to} "
            f"observed variables{rest}, seed {self.seed}\n"
            f"Graphs may have: {self.assumptions}",
            tally_table(self.by_size, "graphs"),
            "The marks due are those of the ceiling. The last four columns count graphs.",
            *self._findings(),
            self._summary("graph")
            + " That is evidence, not proof: other labellings may differ." * self.passed,
        ]
        return "\n\n".join(blocks)


@dataclass(frozen=True)
class SuiteReport(OutsideReport):
    """The outcome of `score_suite`.

    Attributes:
        witness: Whether it is a witness suite, which a miss fails too.
        failed: The cases that fail, each with the rules that it is there for.
    """

    pack: str
    witness: bool
    failed: Mapping[str, tuple[str, ...]]

    @property
    def passed(self) -> bool:
        """Whether no case fails."""
        return not self.failed

    @property
    def counterexamples(self) -> tuple[Discrepancy, ...]:
        """The smallest of each kind that fails a case."""
        misses = self.misses[: self.witness]
        return (*self.false_edges[:1], *self.false_marks[:1], *self.failures[:1], *misses)

    def __str__(self) -> str:
        needs = [f"  {case}: {', '.join(rules)}" for case, rules in self.failed.items() if rules]
        due = f"those that pack {self.pack} finds" if self.witness else "those of the ceiling"
        blocks = [
            f"Answers to {'the witness' if self.witness else 'a'} suite of pack {self.pack}\n"
            f"Graphs may have: {self.assumptions}",
            tally_table(self.by_size, "cases"),
            f"The marks due are {due}. The last four columns count cases.",
            *self._findings(),
            *["\n".join(("The failed cases are there for these rules:", *needs))] * bool(needs),
            self._summary("case"),
        ]
        return "\n\n".join(blocks)
