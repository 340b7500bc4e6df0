"""The reasons behind a result: tests, derivations and conflicts, over the user's names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cci_asp.graphs.partial import Mark

End = tuple[str, str]
"""(a, b) is b's end of the edge between a and b."""

NamedRow = tuple[str | int | tuple[str, ...], ...]
"""A fact's arguments, with a name for each vertex and a tuple of names for each set."""


@dataclass(frozen=True)
class Finding:
    """One test of a and b given a set."""

    a: str
    b: str
    given: tuple[str, ...]
    p_value: float


@dataclass(frozen=True)
class Premise:
    """One condition of a rule, as it held.

    Attributes:
        text: The condition in words.
        because: The premises of a helper predicate.
        end: For a tail or an arrowhead, its end, which has a derivation of its own.
        p_value: For a test, its p-value.
    """

    text: str
    because: tuple[Premise, ...] = ()
    end: End | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Derivation:
    """How a rule, written at `source`, came to claim a mark at b's end of the edge from a."""

    a: str
    b: str
    mark: Mark
    rule: str
    stage: str
    round: int
    source: str
    premises: tuple[Premise, ...]


@dataclass(frozen=True)
class Conflict:
    """Opposite claims about b's end of an edge.

    `kept` is the earlier round's mark, or a circle if the claims came in the same round.
    """

    a: str
    b: str
    kept: Mark
    reasons: tuple[Derivation, ...]

    def __str__(self) -> str:
        def rules(mark: Mark) -> str:
            return ", ".join(dict.fromkeys(r.rule for r in self.reasons if r.mark is mark))

        return (
            f"at {self.b}, on the edge to {self.a}: tail by {rules(Mark.TAIL)}, arrow by "
            f"{rules(Mark.ARROW)}; the {self.kept} stands"
        )


@dataclass(frozen=True)
class Evidence:
    """All that `explain` needs without the data. Pairs are keyed in the order of the nodes.

    Attributes:
        sepsets: The separating set of each non-adjacent pair.
        supseps: For a v-structure (a, middle, b), a separating set that holds the middle.
        answers: The tests that rules asked for.
        derivations: For each tail and arrowhead, the claim that put it.
        restored: The edges that a test removed and the robust strategy put back.
        ambiguous: The triples (a, middle, b) that it takes as neither collider nor non-collider.
        doubtful: The variables around which tests contradict one another.
        facts: The facts of each input that no other part of a result holds.
        common_ancestry: Only of a ceiling: for each pair (a, b) on which all its graphs agree,
            whether a is an ancestor of b.
    """

    sepsets: Mapping[tuple[str, str], Finding]
    supseps: Mapping[tuple[str, str, str], Finding]
    answers: tuple[Finding, ...]
    derivations: Mapping[End, Derivation]
    conflicts: tuple[Conflict, ...]
    restored: tuple[tuple[str, str], ...] = ()
    ambiguous: tuple[tuple[str, str, str], ...] = ()
    doubtful: tuple[str, ...] = ()
    facts: Mapping[str, tuple[NamedRow, ...]] = field(default_factory=dict)
    common_ancestry: Mapping[End, bool] | None = None


def set_text(names: Iterable[str]) -> str:
    """Write a conditioning set.

    >>> set_text(["a", "b"]), set_text([])
    ('{a, b}', '{}')
    """
    return "{" + ", ".join(names) + "}"


def given_text(names: Sequence[str]) -> str:
    """Write what a test conditions on."""
    return set_text(names) if names else "nothing"


def strength_text(p_value: float, oracle: bool) -> str:
    """Write a p-value. An oracle has none worth showing."""
    if oracle:
        return "oracle"
    return "p < 1e-300" if p_value < 1e-300 else f"p = {p_value:.3g}"


def finding_text(finding: Finding, independent: bool, oracle: bool) -> str:
    """Say what a test found."""
    verdict = "independent" if independent else "dependent"
    given, strength = given_text(finding.given), strength_text(finding.p_value, oracle)
    return f"{finding.a} and {finding.b} are {verdict} given {given} ({strength})"
