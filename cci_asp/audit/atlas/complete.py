"""`prove --complete`: a pack beside the ceiling, on every small model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from cci_asp.audit.atlas.coverage import Coverage, labellings_for, piece_for
from cci_asp.audit.atlas.discrepancies import (
    Discrepancy,
    ceiling_command,
    explained,
    oracle_command,
    smallest_of_each,
)
from cci_asp.audit.atlas.judging import Grade, Ledger, Tally, grade, tally_table, total
from cci_asp.audit.atlas.labellings import DRAWN, Labellings
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.running import described, run_models
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.proof.verdicts import Verdict
from cci_asp.audit.trials import plan_for
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping


@dataclass(frozen=True)
class CeilingReport(Displayed):
    """The outcome of `prove_complete`.

    Attributes:
        verdict: Verified if the output is the ceiling on every graph, and refuted if it is not.
        by_size: The counts for each number of observed variables.
        false_edges, false_marks, misses: The smallest models with each: up to 20, or 200 misses.
    """

    pack: str
    assumptions: Assumptions
    vertices: int
    verdict: Verdict
    coverage: Coverage
    by_size: Mapping[int, Tally]
    false_edges: tuple[Discrepancy, ...]
    false_marks: tuple[Discrepancy, ...]
    misses: tuple[Discrepancy, ...]

    @property
    def counterexamples(self) -> tuple[Discrepancy, ...]:
        """The smallest of each kind."""
        return (*self.false_edges[:1], *self.false_marks[:1], *self.misses[:1])

    @property
    def undecided(self) -> bool:
        """Whether nothing was found, and yet not all was checked."""
        return self.verdict is Verdict.UNDECIDED

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        kinds = ("false_edges", "false_marks", "misses")
        return vars(self) | {
            "assumptions": asdict(self.assumptions),
            "coverage": asdict(self.coverage),
            "by_size": {size: asdict(tally) for size, tally in self.by_size.items()},
            **{kind: [each.to_dict() for each in getattr(self, kind)] for kind in kinds},
        }

    def __str__(self) -> str:
        blocks = [
            f"Completeness of pack {self.pack}, on each independence model\n"
            f"Graphs may have: {self.assumptions}",
            tally_table(self.by_size, failures=False),
            "The marks due are those of the ceiling. The last three columns count models.",
            *smallest_of_each((self.false_edges, self.false_marks, self.misses)),
        ]
        return "\n\n".join((*blocks, self._conclusion()))

    def _conclusion(self) -> str:
        if self.verdict is Verdict.VERIFIED:
            return f"Complete: the output is the ceiling {self.coverage.extent(self.assumptions)}."
        if self.undecided:
            return self.coverage.doubt()
        tally = total(self.by_size.values())
        sentences = [
            f"Not complete: it finds {tally.found:,} of the {tally.marks:,} marks."
            * bool(self.misses),
            "Not sound: it puts marks beyond the ceiling." * bool(self.false_marks),
            "Its search does not find the true edges." * bool(self.false_edges),
            f"The counts are partial: {self.coverage.note}." * bool(self.coverage.note),
        ]
        return " ".join(filter(None, sentences))


def prove_complete(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    vertices: int = 6,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    labellings: int = DRAWN,
    time_limit: float = 600,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CeilingReport:
    """Show that a pack's output is the ceiling on every small graph, or find the smallest misses.

    Args:
        pack, rules, without, stage: What runs, as for `discover`.
        vertices: The most observed variables, up to 6. Hidden variables are not bounded.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        labellings: For rules that order vertices, how many to run of each model of 6.
        time_limit: Seconds in all, after which the verdict is undecided.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with a phase, the models done and their total.

    Raises:
        InputError: A rule file, a name or an option is faulty.
        LimitError: A user's rule grounds or asks without end.

    >>> [prove_complete(pack, vertices=4).verdict.value for pack in ("fci", "cci")]
    ['verified', 'refuted']
    """
    program = load_program(pack, rules, without, stage=stage)
    plan = plan_for(program, cycles, latent, selection, separation)
    assumptions, ledger = plan.assumptions, Ledger()
    chosen = labellings_for([program], assumptions, labellings)
    tour = Tour(assumptions, vertices, time_limit, Workers(jobs, scheduler), progress)
    tour.piece = piece_for(chosen)
    commands = (oracle_command(plan), ceiling_command(assumptions))

    def report() -> CeilingReport:
        found = [
            tuple(replace(explained(flaw, run, assumptions), _commands=commands) for run in runs)
            for flaw, runs in ledger.flawed.items()
        ]
        coverage = Coverage.of(tour, chosen)
        verdict = coverage.verdict(refuted=any(found))
        return CeilingReport(
            described(program), assumptions, vertices, verdict, coverage, ledger.by_size, *found
        )

    with keeping(report):
        for model, graded in tour.through(partial(_grades, plan, chosen)):
            ledger.enter(model.size, graded)
    return report()


def _grades(plan: Plan, labellings: Labellings, models: Sequence[AtlasModel]) -> Iterator[Grade]:
    for runs in run_models(plan, models, labellings):
        yield grade([run.judged for run in runs])
