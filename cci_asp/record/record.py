"""All that is kept of a run. Writers and queries take this; `Result` adds them as methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import combinations
from math import comb
from typing import Any

from cci_asp.graphs.partial import Mark, PartialGraph
from cci_asp.record.bootstrap import Bootstrap
from cci_asp.record.confidence import Confidence
from cci_asp.record.evidence import Conflict, Derivation, End, Evidence, Finding


@dataclass(frozen=True)
class Phase:
    """The cost of one search phase or stage of rules."""

    name: str
    tests: int
    seconds: float
    clingo_seconds: float


@dataclass(frozen=True)
class Cut:
    """A search over a pair, or a triple for SupSep, that tried sets only up to size `depth`."""

    phase: str
    variables: tuple[str, ...]
    depth: int


@dataclass(frozen=True)
class Underline:
    """Richardson's underlining of the triple a, middle, b: "solid" or "dotted"."""

    a: str
    middle: str
    b: str
    style: str


@dataclass(frozen=True)
class RuleText:
    """A rule file that a result carries, since its conclusions on ancestry need it."""

    path: str
    text: str
    of_pack: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Record(PartialGraph):
    """A partially oriented MAAG, with its reasons. `Result` describes the attributes."""

    settings: Mapping[str, Any]
    notes: tuple[str, ...]
    cuts: tuple[Cut, ...]
    phases: tuple[Phase, ...]
    underlines: tuple[Underline, ...]
    bootstrap: Bootstrap | None = None
    confidences: Mapping[End, Confidence] = field(default_factory=dict, kw_only=True)
    strengths: Mapping[End, float] = field(default_factory=dict, kw_only=True)
    torn: tuple[End, ...] = field(default=(), kw_only=True)
    ancestry_rules: tuple[RuleText, ...] = field(default=(), kw_only=True)
    _evidence: Evidence | Callable[[], Evidence] = field(kw_only=True)

    @cached_property
    def evidence(self) -> Evidence:
        """The tests, derivations and conflicts. Derivations are worked out on first use."""
        return self._evidence() if callable(self._evidence) else self._evidence

    @property
    def complete(self) -> bool:
        """False if a limit cut any search short."""
        return not self.cuts

    @property
    def contexts(self) -> tuple[str, ...]:
        """The variables that were set from outside."""
        return tuple(self.settings.get("contexts", ()))

    @property
    def barred(self) -> list[End]:
        """The pairs that have neither an edge nor a separating set: knowledge parted them."""
        sepsets = self.evidence.sepsets
        if len(sepsets) + len(self.edges) == comb(len(self.nodes), 2):
            return []
        pairs = combinations(self.nodes, 2)
        return [pair for pair in pairs if pair not in sepsets and not self.edge(*pair)]

    @property
    def conflicts(self) -> list[Conflict]:
        """The ends about which rules disagreed, each with the reasons of both sides."""
        return list(self.evidence.conflicts)

    def sepset(self, a: str, b: str) -> Finding | None:
        """Return the test that separated a and b, or None if no test did."""
        first, second = sorted((a, b), key=self.position)
        return self.evidence.sepsets.get((first, second))

    def derivation(self, a: str, b: str) -> Derivation | None:
        """Return how the tail or arrowhead at b's end was put, or None if there is neither."""
        shown = self.edge(a, b) and not self.withheld(a, b)
        return self.evidence.derivations.get((a, b)) if shown else None

    def confidence(self, a: str, b: str) -> float | None:
        """Return the estimated chance that the tail or arrowhead at b's end is true.

        It is None for a circle or a missing edge, under an oracle, and with `confidence=False`.
        """
        found = self.confidences.get((a, b)) if self.edge(a, b) else None
        return found.chance if found and not found.withheld else None

    def withheld(self, a: str, b: str) -> Mark | None:
        """Return the mark that a rule put at b's end, if `min_confidence` left a circle there."""
        found = self.confidences.get((a, b)) if self.edge(a, b) else None
        return found.withheld if found else None

    def strength(self, a: str, b: str) -> float | None:
        """Return the edge's weakest partial correlation, or None if it or the test has none."""
        first, second = sorted((a, b), key=self.position)
        return self.strengths.get((first, second))

    def resampled_only(self) -> list[tuple[str, str]]:
        """Return the pairs that have an edge only in resamples, the most frequent first."""
        pairs = self.bootstrap.pairs if self.bootstrap else ()
        return [pair for pair in pairs if not self.edge(*pair)]

    def __eq__(self, other: object) -> bool:
        """Records are equal if they differ at most in the cost of their phases."""
        compared = [each.name.lstrip("_") for each in fields(Record) if each.name != "phases"]
        return isinstance(other, Record) and all(
            getattr(self, name) == getattr(other, name) for name in compared
        )

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the evidence itself, not the run and the test that it comes from."""
        state = {each.name: getattr(self, each.name) for each in fields(Record)}
        return state | {"_evidence": replace(self.evidence, sepsets=dict(self.evidence.sepsets))}
