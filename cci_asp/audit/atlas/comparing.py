"""`prove --implied` and `prove --same-as`: whether two programs put the same marks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, astuple, dataclass, replace
from typing import Any, TypeVar

from cci_asp.audit.atlas.coverage import Coverage, labellings_for, piece_for
from cci_asp.audit.atlas.discrepancies import Discrepancy, oracle_command, place
from cci_asp.audit.atlas.labellings import DRAWN
from cci_asp.audit.atlas.rivals import Contest, Parting, Rival, Score, removable
from cci_asp.audit.atlas.running import described
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.proof.verdicts import Verdict
from cci_asp.audit.tables import table
from cci_asp.audit.trials import plan_for
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import Mark
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike, load_program
from cci_asp.record.explanation import MARK_WORDS
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

Report = TypeVar("Report")

_GRAPHS_SHOWN = 3
_WORDS = {Verdict.VERIFIED: "implied", Verdict.REFUTED: "needed", Verdict.UNDECIDED: "undecided"}


@dataclass(frozen=True)
class ComparisonReport(Displayed):
    """The outcome of `prove_same`.

    Attributes:
        verdicts: For each rival: verified if it puts the same marks on every graph, or refuted.
        differences: For each refuted one, a graph with the fewest variables on which it does not.
        models: How many were run. The check ends once every rival has differed.
    """

    pack: str
    assumptions: Assumptions
    vertices: int
    verdicts: Mapping[str, Verdict]
    differences: Mapping[str, Discrepancy]
    coverage: Coverage
    models: int

    @property
    def verdict(self) -> Verdict:
        """The verdict on all the rivals."""
        return self.coverage.verdict(refuted=bool(self.differences))

    @property
    def counterexamples(self) -> tuple[Discrepancy, ...]:
        """One for each refuted rival."""
        return tuple(self.differences.values())

    @property
    def undecided(self) -> bool:
        """Whether nothing was found, and yet not all was checked."""
        return self.verdict is Verdict.UNDECIDED

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        return vars(self) | {
            "verdict": self.verdict,
            "assumptions": asdict(self.assumptions),
            "coverage": asdict(self.coverage),
            "differences": {name: each.to_dict() for name, each in self.differences.items()},
        }

    def __str__(self) -> str:
        (other,) = self.verdicts
        heading = f"Pack {self.pack} beside pack {other}\nGraphs may have: {self.assumptions}"
        if self.differences:
            body = self.differences[other].told("They differ. The smallest graph:")
        elif self.undecided:
            body = self.coverage.doubt()
        else:
            body = (
                f"They agree on all {self.models:,} independence models. So they find the same "
                f"edges and marks {self.coverage.extent(self.assumptions)}; underlines; ancestry."
            )
        return f"{heading}\n\n{body}"


@dataclass(frozen=True)
class ImplicationReport(ComparisonReport):
    """The outcome of `prove_implied`. The rivals are named for the rules that they lack.

    Attributes:
        fired: For each rule that is not needed, the models on which it claims anything.
    """

    fired: Mapping[str, int]

    def __str__(self) -> str:
        rows = [(name, _WORDS[each], self._remark(name)) for name, each in self.verdicts.items()]
        blocks = [
            f"Rules of pack {self.pack}, each left out in turn, on {self.models:,} independence "
            f"models\nGraphs may have: {self.assumptions}",
            table(("rule", "verdict", ""), rows),
        ]
        if len(self.differences) <= _GRAPHS_SHOWN:
            needs = self.differences.items()
            blocks += [each.told(f"The smallest graph that needs {name}:") for name, each in needs]
        if self.fired and self.coverage.note:
            blocks.append(f"{', '.join(self.fired)}:\n{self.coverage.doubt()}")
        elif self.fired:
            extent = self.coverage.extent(self.assumptions)
            which = "it" if len(self.fired) == 1 else "any one of these"
            blocks.append(
                f"{', '.join(self.fired)}:\nWithout {which}, the pack finds the same marks "
                f"{extent}{'; leaving out two at once' * (len(self.fired) > 1)}."
            )
        return "\n\n".join(blocks)

    def _remark(self, name: str) -> str:
        if name in self.differences:
            return f"on {len(self.differences[name].graph.observed)} observed variables"
        return f"fires on {self.fired[name]:,} of the models" if self.fired[name] else "never fires"


def prove_implied(
    rule: str | Iterable[str] | None = None,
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
) -> ImplicationReport:
    """Show that a pack finds the same marks without a rule, or find a graph that needs it.

    Each name in `rule` is left out in turn, with all its parts. By default, every rule and every
    part is. The other arguments and the errors are those of `prove_complete`.

    >>> prove_implied("rule3", "fci", vertices=4).differences["rule3"].findings
    ('at X3 on its edge to X1, the arrowhead becomes a circle',)
    """
    program = load_program(pack, rules, without, stage=stage)
    plan = plan_for(program, cycles, latent, selection, separation)
    names = ([rule] if isinstance(rule, str) else list(rule or ())) or removable(program)
    if not names:
        raise InputError(f"pack {described(program)} has no rule to leave out")
    rivals = {name: Rival.lacking(plan, name) for name in names}
    tour = Tour(plan.assumptions, vertices, time_limit, Workers(jobs, scheduler), progress)
    return _compared(plan, rivals, labellings, tour, _with_fired)


def prove_same(
    other: PathLike,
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
) -> ComparisonReport:
    """Show that a pack finds the same edges and marks as `other`, or find where they differ.

    Both run under the assumptions of `pack`, and `rules` and `without` change only that one. The
    other arguments and the errors are those of `prove_complete`.
    """
    program, theirs = load_program(pack, rules, without, stage=stage), load_program(other)
    plan = plan_for(program, cycles, latent, selection, separation)
    rivals = {theirs.choice.pack: Rival(replace(plan, program=theirs))}
    tour = Tour(plan.assumptions, vertices, time_limit, Workers(jobs, scheduler), progress)
    return _compared(plan, rivals, labellings, tour, lambda report, _: report)


def _compared(
    plan: Plan,
    rivals: Mapping[str, Rival],
    drawn: int,
    tour: Tour,
    present: Callable[[ComparisonReport, Score], Report],
) -> Report:
    programs = [plan.program, *(rival.plan.program for rival in rivals.values())]
    chosen, score = labellings_for(programs, plan.assumptions, drawn), Score()
    tour.piece = piece_for(chosen)

    def report() -> Report:
        parted = {name: score.first[name] for name in rivals if name in score.first}
        broken_off = len(parted) == len(rivals)
        coverage = Coverage(tour.checked_up_to) if broken_off else Coverage.of(tour, chosen)
        plain = ComparisonReport(
            described(plan.program),
            plan.assumptions,
            tour.vertices,
            {name: coverage.verdict(refuted=name in parted) for name in rivals},
            {name: _difference(plan, name, rivals[name], each) for name, each in parted.items()},
            coverage,
            score.models,
        )
        return present(plain, score)

    with keeping(report):
        Contest(plan, rivals, chosen).hold(tour, score)
    return report()


def _with_fired(report: ComparisonReport, score: Score) -> ImplicationReport:
    fired = {name: score.fired[name] for name in report.verdicts if name not in score.first}
    return ImplicationReport(**vars(report), fired=fired)


def _difference(plan: Plan, name: str, rival: Rival, parting: Parting) -> Discrepancy:
    ours, theirs, position = parting.ours.marks(), parting.theirs.marks(), parting.ours.position
    ends = [
        (a, b)
        for a, b in sorted(ours.keys() | theirs.keys())
        if ours.get((a, b)) is not theirs.get((a, b))
        and (position(a) < position(b) or ((a, b) in ours and (a, b) in theirs))
    ]
    titles = (
        (f"with {name}", f"without {name}") if rival.dropped else (described(plan.program), name)
    )
    return Discrepancy(
        "difference",
        parting.graph,
        tuple(_finding(a, b, ours.get((a, b)), theirs.get((a, b)), titles) for a, b in ends),
        parting.ours,
        parting.theirs,
        tuple(ends),
        name,
        _commands=tuple(oracle_command(each) for each in (plan, rival.plan) if _loads_so(each)),
        _titles=titles,
    )


def _loads_so(plan: Plan) -> bool:
    """Whether its options give that program. --without spares a user's rule of a pack's name."""
    pack, rules, without, stage = astuple(plan.program.choice)
    return load_program(pack, rules, without, stage=stage).rules.keys() == plan.program.rules.keys()


def _finding(
    a: str, b: str, ours: Mark | None, theirs: Mark | None, titles: tuple[str, str]
) -> str:
    if ours is None or theirs is None:
        return f"only {titles[ours is None]} has an edge between {a} and {b}"
    article = "an" if theirs is Mark.ARROW else "a"
    return f"{place(a, b)}, the {MARK_WORDS[ours]} becomes {article} {MARK_WORDS[theirs]}"
