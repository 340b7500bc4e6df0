"""What the studies compare, and the settings that their results depend on."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

from cci_asp.errors import InputError
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from cci_asp.search.schedule import Schedule

SIZES = (500, 1_000, 5_000, 10_000, 50_000, 100_000)
PANEL_ROWS = 2_008
"""As many as the paper's Framingham data have."""

_FEWEST_ROWS = 10
_MOST_ROWS = 10_000_000


class Algorithm(NamedTuple):
    """A built-in pack, less some rules."""

    pack: str
    without: tuple[str, ...] = ()


ALGORITHMS = {
    "CCI": Algorithm("cci"),
    "CCI-OR": Algorithm("cci", tuple(f"rule{number}" for number in range(1, 8))),
    "CCD": Algorithm("ccd"),
    "CCD+OR": Algorithm("ccd-plus-or"),
    "FCI": Algorithm("fci"),
    "RFCI": Algorithm("rfci"),
}


class Study(NamedTuple):
    """The algorithms of a study, and its number of graphs at full scale."""

    algorithms: tuple[str, ...]
    graphs: int


STUDIES = {
    "cyclic": Study(("CCI", "CCI-OR", "CCD", "CCD+OR"), 1000),
    "acyclic": Study(("CCI", "FCI", "RFCI"), 1000),
    "oracle": Study(("CCI", "FCI"), 1000),
    "panel": Study(("CCI", "FCI", "RFCI", "CCD"), 200),
}


@dataclass(frozen=True)
class Settings:
    """The choices that must be the same for all the trials of one folder."""

    seed: int = 0
    vertices: int = 20
    sizes: tuple[int, ...] = SIZES
    strategy: str = "paper"
    budget: int | None = None
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_whole("seed", self.seed, 0)
        check_whole("vertices", self.vertices, 3)
        Schedule(self.strategy, budget=self.budget)
        if not self.sizes:
            raise InputError("give at least one sample size")
        for size in self.sizes:
            check_whole("a sample size", size, _FEWEST_ROWS)
            if size > _MOST_ROWS:
                raise InputError(f"a sample size of {size:,} is over the limit of {_MOST_ROWS:,}")
        for name in self.without:
            if not any(_has_rule(pack, name) for pack, _ in ALGORITHMS.values()):
                raise InputError(f"unknown rule {name!r}: no algorithm of the studies has it")

    def plan(self, algorithm: str) -> Plan:
        """Return how an algorithm is run."""
        pack, without = ALGORITHMS[algorithm]
        without += tuple(name for name in self.without if _has_rule(pack, name))
        program = load_program(pack, without=without)
        return Plan(program, program.pack.assumptions, Schedule(self.strategy, budget=self.budget))


def _has_rule(pack: str, name: str) -> bool:
    program = load_program(pack)
    try:
        return bool(program.matching(name))
    except InputError:
        return False


def alpha_for(rows: int) -> float:
    """Return the paper's level of Fisher's z for a sample size.

    >>> [alpha_for(rows) for rows in SIZES]
    [0.01, 0.01, 0.001, 0.001, 0.0001, 0.0001]
    """
    return 0.01 if rows < 5_000 else 0.001 if rows < 50_000 else 0.0001


def check_whole(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
