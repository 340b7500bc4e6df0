"""How hard the search phases try."""

from __future__ import annotations

from dataclasses import dataclass

from cci_asp.errors import InputError, did_you_mean
from cci_asp.search.deadline import Deadline

STRATEGIES = ("robust", "paper")


@dataclass(frozen=True)
class Schedule:
    """The strategy, and the user's limits: the size of a set, the tests of a phase, the time."""

    strategy: str = "robust"
    max_depth: int | None = None
    budget: int | None = None
    deadline: Deadline | None = None

    def __post_init__(self) -> None:
        if self.strategy not in STRATEGIES:
            hint = did_you_mean(str(self.strategy), STRATEGIES)
            raise InputError(f"strategy must be 'robust' or 'paper', not {self.strategy!r}{hint}")
        for name, value in (("max_depth", self.max_depth), ("budget", self.budget)):
            if value is not None and (not hasattr(value, "__index__") or value < 0):
                raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")

    @property
    def prune(self) -> bool:
        """Whether PD-SEP and SupSep skip what docs/searching.md shows to be useless."""
        return self.strategy != "paper"
