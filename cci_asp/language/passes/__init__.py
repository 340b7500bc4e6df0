"""The rewrites of one rule file. None changes what plain clingo would make of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import StrEnum

from cci_asp.errors import InputError, did_you_mean
from cci_asp.language.clauses import Clause, ParsedFile
from cci_asp.language.passes import anonymous, constants, intervals, pools


class Pass(StrEnum):
    """Every rewrite between a rule file and the text that clingo grounds, in order."""

    CONSTANTS = "constants"
    POOLS = "pools"
    INTERVALS = "intervals"
    ANONYMOUS = "anonymous"
    LINK = "link"
    SELECT = "select"
    CAUTIOUS = "cautious"
    SEPSETS = "sepsets"
    RUNS = "runs"

    @classmethod
    def named(cls, name: str | None) -> Pass:
        """Return the pass of that name, or the last one."""
        if name not in (None, *cls):
            near = did_you_mean(str(name), map(str, cls))
            raise InputError(f"unknown pass {name!r}: the passes are {', '.join(cls)}{near}")
        return cls(name or cls.RUNS)

    def reaches(self, other: Pass) -> bool:
        """Whether a program has been through `other` once it has been through this pass."""
        order = list(Pass)
        return order.index(other) <= order.index(self)


def rewritten(file: ParsedFile, last: Pass = Pass.ANONYMOUS) -> tuple[Clause, ...]:
    """Return the clauses of a file after the passes up to `last`."""
    passes: dict[Pass, Callable[[Clause], Iterable[Clause]]] = {
        Pass.CONSTANTS: lambda clause: [constants.fill_in(clause, file.constants)],
        Pass.POOLS: pools.split,
        Pass.INTERVALS: lambda clause: [intervals.name(clause)],
        Pass.ANONYMOUS: lambda clause: [anonymous.name(clause)],
    }
    clauses = file.clauses
    for name, rewrite in passes.items():
        if last.reaches(name):
            clauses = tuple(new for clause in clauses for new in rewrite(clause))
    return clauses
