"""The runs that a verdict speaks of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cci_asp.graphs.assumptions import FEATURES, Assumptions
from cci_asp.language.clauses import Clause
from cci_asp.running.plan import Plan

CUT_SEARCHES = "a search that --max-depth or --budget cuts short"


@dataclass(frozen=True)
class Scope:
    """What a proof of some clauses ranges over.

    Attributes:
        graphs: What the true graph may have.
        always_assumed: The `assumed` facts of every run. A run may add any other that is true.
        phases: The pack's search. Without "pdsep" it can leave edges that the MAAG lacks.
        cuts: Whether a limit may have cut that search.
    """

    graphs: Assumptions
    always_assumed: tuple[str, ...]
    phases: tuple[str, ...]
    cuts: bool

    @classmethod
    def of(cls, plan: Plan, clauses: Sequence[Clause] = (), cuts: bool | None = None) -> Scope:
        """Cut searches are covered on request, and whenever the clauses read `unconfirmed`."""
        pack = plan.program.pack
        # `--selection-bias` takes back that one assumption of a pack.
        fixed = set(pack.assumptions.constants()) - {"no_selection"}
        always = tuple(name for name in plan.assumptions.constants() if name in fixed)
        cuts = "unconfirmed" in plan.program.inputs_of(clauses) if cuts is None else cuts
        return cls(plan.assumptions, always, pack.phases, cuts)

    @property
    def maybe_assumed(self) -> list[str]:
        """The `assumed` facts that some runs have and others lack."""
        return [name for name in FEATURES if name not in self.always_assumed]

    @property
    def exclusions(self) -> tuple[str, ...]:
        """The options that a verdict in this scope must name as not covered."""
        return () if self.cuts else (CUT_SEARCHES,)
