"""All that one run knows, and the round in which it learnt each thing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from cci_asp.engine.passes.select import Read
from cci_asp.engine.solver.encoder import Rows
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import Mark
from cci_asp.knowledge import Knowledge
from cci_asp.language.clauses import Clause
from cci_asp.language.predicates import Answer, News, Question
from cci_asp.language.program import underline_name
from cci_asp.language.sets import SetNames
from cci_asp.language.terms import Row
from cci_asp.language.vocabulary import INPUTS
from cci_asp.record.ancestry import NO
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import CutSearch, Pair, Separator, Skeleton, Triple
from cci_asp.search.testers import Tester


class Fate(StrEnum):
    """What became of a claim. rules/engine/round.lp decides it."""

    PUT = "put"
    AGREED = "agreed"
    CONTESTED = "contested"
    OVERRULED = "overruled"


class Claim(NamedTuple):
    """A clause's conclusion about y's end of the edge from x."""

    clause: Clause
    x: int
    y: int
    mark: Mark
    fate: Fate
    stage: int
    round: int

    @property
    def rule(self) -> str:
        return self.clause.rule or ""

    @property
    def arguments(self) -> Row:
        return self.x, self.y, self.mark.value


class Underlining(NamedTuple):
    """A clause's conclusion about the triple x, y, z. Like a mark, it is about y."""

    clause: Clause
    x: int
    y: int
    z: int
    style: str
    stage: int
    round: int

    @property
    def rule(self) -> str:
        return underline_name(self.style)

    @property
    def mark(self) -> Mark:
        return Mark.TAIL if self.style == "solid" else Mark.ARROW

    @property
    def arguments(self) -> Row:
        return self.x, self.y, self.z, self.style


class Relating(NamedTuple):
    """A clause's conclusion on whether y is an ancestor of x. Like a mark, it is about y."""

    clause: Clause
    x: int
    y: int
    relation: str
    stage: int
    round: int

    @property
    def rule(self) -> str:
        return self.clause.rule or ""

    @property
    def mark(self) -> Mark:
        return Mark.ARROW if self.relation == NO else Mark.TAIL

    @property
    def arguments(self) -> Row:
        return self.y, self.x, self.relation


Conclusion = Claim | Underlining | Relating


class Round(NamedTuple):
    """The stage of a round, and the outputs that it could have news about."""

    stage: int
    outputs: Set[str]


class Facts(NamedTuple):
    """The facts of an input, and the members of the sets that they name."""

    rows: Rows
    members: Rows


@dataclass(eq=False)
class Run:
    """One graph on its way through the stages. Vertices are numbered in name order.

    Attributes:
        stated: Facts that stand in for what the vocabulary's rows would supply.
        fired: The clauses that have concluded anything.
        facts: The facts that have been supplied, and that no news has outdated.
    """

    names: tuple[str, ...]
    skeleton: Skeleton
    tester: Tester
    schedule: Schedule = field(default_factory=Schedule)
    assumptions: Assumptions = field(default_factory=Assumptions)
    knowledge: Knowledge = field(default_factory=Knowledge)
    stated: Mapping[str, Iterable[tuple[Any, ...]]] = field(default_factory=dict)
    sets: SetNames = field(default_factory=SetNames)
    rounds: list[Round] = field(default_factory=list)
    claims: dict[tuple[str, int, int, Mark], Claim] = field(default_factory=dict)
    marks: dict[Pair, Claim] = field(default_factory=dict)
    answers: dict[Question, Answer] = field(default_factory=dict)
    underlines: dict[tuple[int, int, int, str], Underlining] = field(default_factory=dict)
    relations: dict[tuple[str, int, int, str], Relating] = field(default_factory=dict)
    fired: set[Clause] = field(default_factory=set)
    supseps: dict[Triple, Separator] = field(default_factory=dict)
    supsep_cuts: list[CutSearch] = field(default_factory=list)
    supsep_stage: int | None = None
    facts: dict[Read, Facts] = field(default_factory=dict)

    @property
    def round(self) -> int:
        """The number of the latest round."""
        return len(self.rounds)

    def number(self, name: str) -> int:
        """Return the vertex of that name."""
        return self._numbers[name]

    def ends(self) -> dict[Pair, str]:
        """Return each end's mark: (x, y) is y's end."""
        return self._circles | {end: str(claim.mark) for end, claim in self.marks.items()}

    def are_vertices(self, *terms: object) -> bool:
        """Whether each term is the number of a vertex."""
        return all(isinstance(term, int) and 0 <= term < len(self.names) for term in terms)

    def record(self, claim: Claim) -> bool:
        """Keep a claim unless its rule made it before. Return whether it changed a circle."""
        self.fired.add(claim.clause)
        self.claims.setdefault((claim.rule, claim.x, claim.y, claim.mark), claim)
        put = claim.fate is Fate.PUT
        return put and self.marks.setdefault((claim.x, claim.y), claim) is claim

    def underline(self, line: Underlining) -> None:
        """Keep an underline unless it is there already."""
        self.fired.add(line.clause)
        self.underlines.setdefault(
            (min(line.x, line.z), line.y, max(line.x, line.z), line.style), line
        )

    def relate(self, found: Relating) -> None:
        """Keep a conclusion on ancestry unless its rule drew it before."""
        self.fired.add(found.clause)
        self.relations.setdefault((found.rule, found.y, found.x, found.relation), found)

    def hear(self, news: Set[News]) -> None:
        """Drop the facts that the news has outdated."""
        self.facts = self._facts_despite(news)

    def rewound(self, round: int) -> Run:
        """Return the run as it was when a round began."""
        stage = self.rounds[round - 1].stage
        searched = self.supsep_stage is not None and self.supsep_stage <= stage
        return replace(
            self,
            rounds=self.rounds[: round - 1],
            claims={key: claim for key, claim in self.claims.items() if claim.round < round},
            marks={end: claim for end, claim in self.marks.items() if claim.round < round},
            answers={key: answer for key, answer in self.answers.items() if answer.round < round},
            underlines={},
            relations={},
            fired=set(),
            supseps=self.supseps if searched else {},
            supsep_stage=self.supsep_stage if searched else None,
            facts=self._facts_despite(set(News)),
        )

    def _facts_despite(self, news: Set[News]) -> dict[Read, Facts]:
        return {read: f for read, f in self.facts.items() if not INPUTS[read.name].changes & news}

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def _circles(self) -> dict[Pair, str]:
        rows = enumerate(self.skeleton.neighbours)
        return dict.fromkeys([(x, y) for x, row in rows for y in row], Mark.CIRCLE.value)
