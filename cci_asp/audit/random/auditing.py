"""The random audit: seeded runs against the oracle, tallied by rule."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import asdict, astuple, dataclass, field
from functools import partial
from random import Random
from typing import Any, NamedTuple

from cci_asp.audit.campaign import LOST_SAMPLE, Campaign
from cci_asp.audit.cases import Case, Options
from cci_asp.audit.counterexamples import Counterexample, shrink
from cci_asp.audit.random_graphs import random_graph, varied
from cci_asp.audit.tables import table
from cci_asp.audit.trials import Trial, marks_lost_without, plan_for, run_cases
from cci_asp.engine.state import Fate
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers, keeping

MAX_VERTICES = 30
DEFAULT_VERTICES = 10

_PIECE = 500
"""Graphs in one piece of parallel work. Variants stay inside a piece, so jobs change nothing."""

_SAMPLED_PIECES = 4
"""Counting lost marks doubles a graph's cost, so a small sample is shared among so many pieces."""

_WAVES = (0.6, 0.8, 1.0)
"""A piece is fresh graphs up to the first of these shares, then two waves of variants."""


@dataclass(frozen=True)
class RuleRecord:
    """What one rule did in an audit.

    Attributes:
        fired: Graphs on which it concluded anything.
        first: Ends that it oriented, no later than any other rule.
        lost: True marks that stay circles without it, on the report's `lost_sample`.
        wrong: Graphs on which it drew a false conclusion from true premises.
    """

    fired: int
    first: int
    lost: int
    wrong: int

    @property
    def verdict(self) -> str:
        """One of "refuted", "untested" (it never fired) and "passed"."""
        return "refuted" if self.wrong else "passed" if self.fired else "untested"


@dataclass(frozen=True)
class AuditReport(Displayed):
    """The outcome of `audit`, with one shrunk counterexample for each refuted rule.

    Attributes:
        drawn: The options that were drawn with each graph, since a user's rule reads them.
        idle: The places of a user's clauses that never fired.
        own: The rules in the user's files.
        lost_sample: On how many graphs lost marks were counted.
        concludes: Whether conclusions on ancestry were judged too.
    """

    pack: str
    assumptions: Assumptions
    graphs: int
    vertices: int
    seed: int
    rules: Mapping[str, RuleRecord]
    counterexamples: tuple[Counterexample, ...]
    drawn: tuple[str, ...] = ()
    idle: tuple[str, ...] = ()
    own: tuple[str, ...] = ()
    lost_sample: int | None = None
    concludes: bool = False

    @property
    def gaps(self) -> list[str]:
        """What the audit says nothing about: of the user's rules if there are any, else of all."""
        rules = [name for name in self.untested if name in self.own or not self.own]
        return [
            *(f"{name} never fired" for name in rules),
            *(f"{at} never fired" for at in self.idle),
        ]

    @property
    def untested(self) -> list[str]:
        """The rules that never fired, about which the audit says nothing."""
        return [name for name, record in self.rules.items() if not record.fired]

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        return vars(self) | {
            "assumptions": asdict(self.assumptions),
            "rules": {name: asdict(r) | {"verdict": r.verdict} for name, r in self.rules.items()},
            "counterexamples": [example.to_dict() for example in self.counterexamples],
        }

    def __str__(self) -> str:
        rows = [(name, *asdict(r).values(), r.verdict) for name, r in self.rules.items()]
        blocks = [
            f"Audit of pack {self.pack}: {self.graphs:,} graphs of up to {self.vertices} observed "
            f"variables, seed {self.seed}\nGraphs may have: {self.assumptions}"
            + (f"\nRuns may have: {', '.join(self.drawn)}" if self.drawn else ""),
            table(
                ("rule", "fired", "first to orient", "lost without it", "wrong", "verdict"), rows
            ),
            "`fired` and `wrong` count graphs; the other columns count marks."
            + self._sampled()
            + " For a rule of ancestry they count its conclusions." * self.concludes,
            *map(str, self.counterexamples),
        ]
        if self.untested:
            blocks.append(f"Untested, since they never fired: {', '.join(self.untested)}.")
        if self.idle:
            blocks.append(f"Clauses that never fired: {', '.join(self.idle)}.")
        if not self.counterexamples:
            blocks.append(
                "No wrong mark. That is evidence, not proof: `cci-asp prove` is exhaustive."
            )
        return "\n\n".join(blocks)

    def _sampled(self) -> str:
        if self.lost_sample is None or self.lost_sample >= self.graphs:
            return ""
        return f" Lost marks are those of {self.lost_sample:,} of the graphs: --lost-sample."


class _Piece(NamedTuple):
    seed: str
    size: int
    sample: Set[int]


class _Fired(NamedTuple):
    graph: CausalGraph
    rules: Sequence[str]


class _Failure(NamedTuple):
    case: Case
    shows: bool


@dataclass
class _Tally:
    graphs: int = 0
    sampled: int = 0
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    fired: set[str] = field(default_factory=set)
    failures: dict[str, _Failure] = field(default_factory=dict)

    def count(self, trial: Trial) -> None:
        self.graphs += 1
        claims = trial.run.claims.values()
        self.counts.update({(each.rule, "fired") for each in trial.conclusions})
        self.counts.update((claim.rule, "first") for claim in claims if claim.fate is Fate.PUT)
        self.counts.update((key[0], "first") for key in trial.run.relations)
        self.fired.update(clause.place for clause in trial.run.fired)
        for rule in trial.blamed:
            self.counts[rule, "wrong"] += 1
            self.fail(rule, _Failure(trial.case, trial.shows(rule)))

    def add(self, other: _Tally) -> None:
        self.graphs += other.graphs
        self.sampled += other.sampled
        self.counts += other.counts
        self.fired |= other.fired
        for rule, failure in other.failures.items():
            self.fail(rule, failure)

    def fail(self, rule: str, failure: _Failure) -> None:
        """Keep the smallest graph that refutes each rule, if possible with a wrong mark to show."""
        self.failures[rule] = min(
            (self.failures.get(rule, failure), failure),
            key=lambda each: (
                not each.shows,
                len(each.case.graph.vertices),
                len(each.case.graph.edges),
            ),
        )


def audit(
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    graphs: int = 500,
    vertices: int = DEFAULT_VERTICES,
    seed: int = 0,
    lost_sample: int = LOST_SAMPLE,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    knowledge: bool = False,
    ancestry: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> AuditReport:
    """Run a pack and a user's rules on random graphs with an oracle, and judge every claim.

    Args:
        pack, rules, without, stage: What to run, as for `discover`.
        graphs: How many graphs. Two in five are variants of those on which rare rules fired.
        vertices: The most observed variables in a graph.
        seed: The same seed gives the same report, for any number of jobs.
        lost_sample: On how many of the graphs to count the marks that are lost without each rule.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        knowledge: Give each run true knowledge of every kind, contexts too, and judge its rules.
        ancestry: Judge the rules of ancestry too. A user's rule that concludes implies this.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with "audit", the graphs done and their total.

    Raises:
        InputError: A rule file or an option is faulty.
        LimitError: A user's rule grounds or asks without end.
    """
    program = load_program(pack, rules, without, knowledge, stage)
    program = program.with_ancestral_knowledge if knowledge else program
    program = program.with_ancestry if ancestry else program
    plan = plan_for(program, cycles, latent, selection, separation)
    campaign = Campaign(graphs, vertices, seed, lost_sample)
    return audit_plan(plan, campaign, Workers(jobs, scheduler), progress)


def audit_plan(
    plan: Plan,
    campaign: Campaign,
    workers: Workers | None = None,
    progress: Progress | None = None,
) -> AuditReport:
    """Audit a program that is already loaded."""
    graphs, vertices, seed, sample = astuple(campaign.checked(MAX_VERTICES))
    options = Options.for_users_rules(plan)
    pieces = _pieces(graphs, min(sample, graphs), seed)
    total, report = _Tally(), progress or (lambda *_: None)
    report("audit", 0, graphs)
    tallies = (workers or Workers()).map(partial(_audit_piece, options, vertices), pieces)
    with keeping(lambda: _report(plan, options, campaign, total) if total.graphs else None):
        for tally in tallies:
            total.add(tally)
            report("audit", total.graphs, graphs)
    return _report(plan, options, campaign, total)


def _pieces(graphs: int, sample: int, seed: int) -> list[_Piece]:
    span, places = min(graphs, max(sample, _SAMPLED_PIECES * _PIECE)), defaultdict(set)
    for number in range(sample):
        piece, place = divmod(number * span // sample, _PIECE)
        places[piece].add(place)
    return [
        _Piece(f"{seed}/{at}", min(_PIECE, graphs - at), places[at // _PIECE])
        for at in range(0, graphs, _PIECE)
    ]


def _report(plan: Plan, options: Options, campaign: Campaign, total: _Tally) -> AuditReport:
    program = plan.program
    records = {
        rule: RuleRecord(*(total.counts[rule, key] for key in ("fired", "first", "lost", "wrong")))
        for rule in options.plan.program.claimants
        if rule in program.claimants or total.counts[rule, "wrong"]
    }
    examples = tuple(
        shrink(total.failures[rule].case, rule) for rule in records if rule in total.failures
    )
    places = dict.fromkeys(c.place for c in program.users_clauses if not c.head.is_("ask"))
    return AuditReport(
        program.pack.name,
        plan.assumptions,
        total.graphs,
        campaign.vertices,
        campaign.seed,
        records,
        examples,
        drawn=tuple(options.varied),
        idle=tuple(place for place in places if place not in total.fired),
        own=tuple(program.users_claimants),
        lost_sample=total.sampled,
        concludes=program.stages[-1].concludes,
    )


def _audit_piece(options: Options, vertices: int, piece: _Piece) -> _Tally:
    seed, size, sample = piece
    rng, assumptions, program = Random(seed), options.plan.assumptions, options.plan.program
    tally, fired = _Tally(), list[_Fired]()
    # A finished run is large, and the garbage collector would go through all that were kept.
    sampled: list[Trial] = []
    for share in _WAVES:
        count = round(size * share) - tally.graphs
        if parents := _where_rare_rules_fired(rng, fired, count):
            graphs = [varied(rng, parent, assumptions, vertices) for parent in parents]
        else:
            graphs = [
                random_graph(rng, assumptions, min(4, vertices), vertices) for _ in range(count)
            ]
        for trial in run_cases([options.draw(rng, graph) for graph in graphs]):
            if tally.graphs in sample:
                sampled.append(trial)
            tally.count(trial)
            fired.append(_Fired(trial.graph, sorted({each.rule for each in trial.conclusions})))
    tally.sampled = len(sampled)
    for rule in program.rules if sample else ():
        tally.counts[rule, "lost"] = marks_lost_without(program, rule, sampled)
    return tally


def _where_rare_rules_fired(rng: Random, fired: Sequence[_Fired], count: int) -> list[CausalGraph]:
    """Draw graphs so that each rule that fired gets an equal share, however seldom it fired."""
    frequency = Counter(rule for each in fired for rule in each.rules)
    weights = [sum(1 / frequency[rule] for rule in each.rules) for each in fired]
    return [each.graph for each in rng.choices(fired, weights, k=count)] if frequency else []
