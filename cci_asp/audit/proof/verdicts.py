"""What a bounded proof found, and how that is told."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.tables import table
from cci_asp.graphs.assumptions import Assumptions


class Verdict(StrEnum):
    """What a bounded proof found."""

    VERIFIED = "verified"
    """No false conclusion within the bound, and the rule can fire there."""
    VACUOUS = "vacuous"
    """The rule cannot orient any circle within the bound, so the proof says nothing."""
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    """A limit of time or memory came first."""


@dataclass(frozen=True)
class Proof:
    """The outcome for one rule.

    Attributes:
        sound_up_to: No graph with up to this many observed variables refutes the rule.
        note: A further assumption of this proof, or the limit that stopped it.
    """

    verdict: Verdict
    sound_up_to: int
    note: str = ""
    counterexample: Counterexample | None = None
    seconds: float = field(default=0.0, compare=False)


@dataclass(frozen=True)
class ProofReport:
    """The outcome of `prove`, rule by rule."""

    pack: str
    assumptions: Assumptions
    vertices: int
    proofs: Mapping[str, Proof]

    @property
    def counterexamples(self) -> tuple[Counterexample, ...]:
        """One for each refuted rule."""
        return tuple(p.counterexample for p in self.proofs.values() if p.counterexample)

    @property
    def verified(self) -> bool:
        """Whether every rule is verified, and none vacuously."""
        return all(proof.verdict is Verdict.VERIFIED for proof in self.proofs.values())

    def with_verdict(self, verdict: Verdict) -> list[str]:
        """Return the names of the rules that have a verdict."""
        return [rule for rule, proof in self.proofs.items() if proof.verdict is verdict]

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        proofs = {
            rule: vars(p) | {"counterexample": p.counterexample and p.counterexample.to_dict()}
            for rule, p in self.proofs.items()
        }
        return vars(self) | {"assumptions": asdict(self.assumptions), "proofs": proofs}

    def __str__(self) -> str:
        rows = [
            (rule, p.verdict, p.sound_up_to, f"{p.seconds:.1f} s", p.note)
            for rule, p in self.proofs.items()
        ]
        blocks = [
            f"Bounded proof for pack {self.pack}\nGraphs may have: {self.assumptions}",
            table(("rule", "verdict", "sound up to", "time", ""), rows),
            *map(str, self.counterexamples),
        ]
        closing = {
            Verdict.VERIFIED: f"Sound for every such graph with up to {self.vertices} observed "
            "variables, given a perfect test, a complete search and true marks so far. Larger "
            "graphs are not covered",
            Verdict.VACUOUS: f"The proof is vacuous: no graph with up to {self.vertices} observed "
            "variables lets the rule orient a circle. Raise --vertices",
            Verdict.UNDECIDED: "Undecided: raise --time-limit, or lower --vertices",
        }
        for verdict, text in closing.items():
            if rules := self.with_verdict(verdict):
                blocks.append(f"{', '.join(rules)}:\n{text}.")
        return "\n\n".join(blocks)
