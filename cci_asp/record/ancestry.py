"""The answers to questions of ancestry. The rules in rules/ancestry/ find them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NoReturn

YES, NO, TAIL = "ancestor", "non_ancestor", "ancestor_or_selected"

CLAIMS = {
    YES: "{} is an ancestor of {}",
    NO: "{} is not an ancestor of {}",
    TAIL: "{} is an ancestor of {} or of a selection variable",
}
"""What `conclude` can say of a pair."""

LoopKind = Literal["loop", "selection", "loop or selection", "contradictory"]


@dataclass(frozen=True)
class Ancestry:
    """Whether one variable is an ancestor of another, and why. `rule` decided it, if any did."""

    answer: Literal["yes", "no", "unknown"]
    reason: str
    rule: str | None = None

    def __str__(self) -> str:
        return f"{self.answer}: {self.reason}"

    def __bool__(self) -> NoReturn:
        raise TypeError('this has three values: compare .answer with "yes", "no" or "unknown"')


@dataclass(frozen=True)
class Loop:
    """Variables that are each an ancestor of the others or of selection, and what that shows."""

    members: tuple[str, ...]
    kind: LoopKind
    reason: str

    def __str__(self) -> str:
        return f"{', '.join(self.members)}: {self.reason}"
