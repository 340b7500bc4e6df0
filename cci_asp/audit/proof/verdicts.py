"""What a bounded proof found, and how that is told."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.coverage import IdleClause
from cci_asp.audit.tables import table
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.notebook import Displayed


class Verdict(StrEnum):
    """What a bounded proof found."""

    VERIFIED = "verified"
    """No false conclusion within the bound, and the rule can fire there."""
    VACUOUS = "vacuous"
    """The rule cannot orient any circle within the bound, so the proof says nothing."""
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    """A limit of time or memory came first, or the rule does what the prover cannot model."""


@dataclass(frozen=True)
class Proof:
    """The outcome for one rule.

    Attributes:
        sound_up_to: No graph with up to this many observed variables refutes the rule.
        note: A further assumption of this proof, or why it is undecided.
        excludes: The options under which a run is not covered.
        idle: The clauses that cannot fire within the bound, and of which nothing is proved.
    """

    verdict: Verdict
    sound_up_to: int
    note: str = ""
    counterexample: Counterexample | None = None
    seconds: float = field(default=0.0, compare=False)
    excludes: tuple[str, ...] = ()
    idle: tuple[IdleClause, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the outcome as plain JSON values."""
        example = self.counterexample and self.counterexample.to_dict()
        return vars(self) | {"counterexample": example, "idle": list(map(asdict, self.idle))}


LOST = Proof(Verdict.UNDECIDED, 0, "the workers were lost first")


@dataclass(frozen=True)
class ProofReport(Displayed):
    """The outcome of `prove`, rule by rule. `own` names those in the user's files."""

    pack: str
    assumptions: Assumptions
    vertices: int
    proofs: Mapping[str, Proof]
    own: tuple[str, ...] = ()

    @property
    def counterexamples(self) -> tuple[Counterexample, ...]:
        """One for each refuted rule."""
        return tuple(p.counterexample for p in self.proofs.values() if p.counterexample)

    @property
    def verified(self) -> bool:
        """Whether every rule is verified, and none vacuously."""
        return all(proof.verdict is Verdict.VERIFIED for proof in self.proofs.values())

    @property
    def gaps(self) -> list[str]:
        """What a verdict says nothing about: of the user's rules if there are any, else of all."""
        proofs = {rule: self.proofs[rule] for rule in self.own or self.proofs}
        vacuous = (
            f"{rule} is vacuous" for rule, p in proofs.items() if p.verdict is Verdict.VACUOUS
        )
        idle = (f"{each.place} cannot fire" for proof in proofs.values() for each in proof.idle)
        return [*vacuous, *dict.fromkeys(idle)]

    def with_verdict(self, verdict: Verdict) -> list[str]:
        """Return the names of the rules that have a verdict."""
        return [rule for rule, proof in self.proofs.items() if proof.verdict is verdict]

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        proofs = {rule: proof.to_dict() for rule, proof in self.proofs.items()}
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
        return "\n\n".join((*blocks, *self._idle(), *self._sound(), *self._open()))

    def _idle(self) -> Iterator[str]:
        lines = [f"  {rule}: {each}" for rule, proof in self.proofs.items() for each in proof.idle]
        if lines:
            yield "\n".join(("These clauses cannot fire, so nothing is proved of them:", *lines))

    def _sound(self) -> Iterator[str]:
        groups = defaultdict(list)
        for rule in self.with_verdict(Verdict.VERIFIED):
            groups[self.proofs[rule].excludes].append(rule)
        other = "sigma" if self.assumptions.separation == "d" else "d"
        always = ["larger graphs", *[f"--separation {other}"] * self.assumptions.cycles]
        for excludes, rules in groups.items():
            yield (
                f"{', '.join(rules)}:\nSound for every such graph with up to {self.vertices} "
                "observed variables, given a perfect test, and marks, knowledge and assumptions "
                "that are true. Not covered: " + "; ".join((*always, *excludes)) + "."
            )

    def _open(self) -> Iterator[str]:
        if rules := self.with_verdict(Verdict.VACUOUS):
            yield (
                f"{', '.join(rules)}:\nThe proof is vacuous: no graph with up to {self.vertices} "
                "observed variables lets the rule orient a circle. Raise --vertices."
            )
        for rule in self.with_verdict(Verdict.UNDECIDED):
            note = self.proofs[rule].note
            advice = " Raise --time-limit, or lower --vertices." * note.endswith(" limit")
            yield f"{rule}:\nUndecided: {note}.{advice}"
