"""The rewrites of linked clauses, after `select` has chosen those of a round or a proof."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from cci_asp.engine.passes import cautious, runs, sepsets
from cci_asp.language.clauses import Clause
from cci_asp.language.passes import Pass


@dataclass(frozen=True)
class Rewriting:
    """Which passes a program needs.

    Attributes:
        cautious: Whether some edge may be unconfirmed.
        sparse: Whether the facts leave out the empty separating sets.
        run: The one run that the clauses speak of. By default they serve every run.
        last: The pass to stop after.
    """

    cautious: bool = False
    sparse: bool = True
    run: str | None = None
    last: Pass = Pass.RUNS

    @property
    def tags(self) -> bool:
        """Whether every atom gets its run as a first argument."""
        return self.last.reaches(Pass.RUNS)

    def apply(self, clauses: Iterable[Clause]) -> list[Clause]:
        """Return the clauses as they are grounded."""
        done = list(clauses)
        if self.cautious and self.last.reaches(Pass.CAUTIOUS):
            done = cautious.evaluate_twice(done)
        if self.sparse and self.last.reaches(Pass.SEPSETS):
            done = sepsets.match_on_demand(done)
        if self.tags:
            done = [runs.tag(clause, self.run) for clause in done]
        return done
