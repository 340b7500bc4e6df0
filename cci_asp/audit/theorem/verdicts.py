"""What a proof for any size found, and how that is told."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from textwrap import TextWrapper
from typing import Any

from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.verdicts import Proof, Verdict
from cci_asp.audit.tables import table
from cci_asp.audit.theorem.obligations import Obligation, script
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.atomic import write_atomically
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike

_INDENTED = TextWrapper(100, "  ", "    ", break_long_words=False, break_on_hyphens=False)


class Standing(StrEnum):
    """What is known of a rule on graphs of any size."""

    PROVED = "proved"
    REFUTED = "refuted"
    NOT_DERIVED = "not derived"
    """No proof was found, and no counterexample. The rule may be sound or not."""


@dataclass(frozen=True)
class Theorem:
    """The outcome for one rule.

    Attributes:
        lemmas: The lemmas that its proof uses, directly or through an invariant.
        invariants: The invariants in rule files that it uses. Each has been proved.
        after_earlier_stages: Whether it uses that the earlier stages have done their work.
        excludes: The options under which a run is not covered.
        idle: The places of the clauses that are sound because their premises never hold.
        reasons: Why no proof was found, and each invariant of the user's that is not proved.
        bounded: What the bounded prover found, if there is no proof.
    """

    standing: Standing
    lemmas: tuple[str, ...] = ()
    invariants: tuple[str, ...] = ()
    after_earlier_stages: bool = False
    excludes: tuple[str, ...] = ()
    idle: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    bounded: Proof | None = None
    seconds: float = field(default=0.0, compare=False)
    _obligations: Mapping[Obligation, bool] = field(default_factory=dict, compare=False, repr=False)

    @property
    def counterexample(self) -> Counterexample | None:
        return self.bounded.counterexample if self.bounded else None

    @property
    def note(self) -> str:
        """A condition of the proof, or else how far the rule is verified."""
        if self.bounded is None:
            return "after the earlier stages" * self.after_earlier_stages
        verdict, size = self.bounded.verdict, self.bounded.sound_up_to
        if verdict is Verdict.UNDECIDED:
            return f"{f'no counterexample up to {size}; ' * (size > 1)}{self.bounded.note}"
        return "" if verdict is Verdict.REFUTED else f"{verdict} up to {size}"

    def to_dict(self) -> dict[str, Any]:
        """Return the outcome as plain JSON values."""
        public = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return public | {"bounded": self.bounded and self.bounded.to_dict()}


@dataclass(frozen=True)
class TheoremReport(Displayed):
    """The outcome of `prove_any_size`, rule by rule. `own` names those in the user's files."""

    pack: str
    assumptions: Assumptions
    theorems: Mapping[str, Theorem]
    own: tuple[str, ...] = ()

    @property
    def proved(self) -> bool:
        """Whether every rule is proved."""
        return all(each.standing is Standing.PROVED for each in self.theorems.values())

    @property
    def counterexamples(self) -> tuple[Counterexample, ...]:
        """One for each refuted rule."""
        return tuple(t.counterexample for t in self.theorems.values() if t.counterexample)

    @property
    def gaps(self) -> list[str]:
        """The clauses shown never to fire: of the user's rules if there are any, else of all."""
        idle = (place for rule in self.own or self.theorems for place in self.theorems[rule].idle)
        return [f"{place} cannot fire" for place in dict.fromkeys(idle)]

    def with_standing(self, standing: Standing) -> list[str]:
        """Return the names of the rules that have a standing."""
        return [rule for rule, each in self.theorems.items() if each.standing is standing]

    def to_smtlib(self) -> str:
        """Return every obligation in SMT-LIB. A proved one has only the axioms that it used."""
        found = (pair for each in self.theorems.values() for pair in each._obligations.items())
        return script({str(list(o.commands())): (o, proved) for o, proved in found}.values())

    def save_obligations(self, path: PathLike) -> None:
        """Write `to_smtlib` to a file."""
        write_atomically(path, self.to_smtlib())

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        theorems = {rule: each.to_dict() for rule, each in self.theorems.items()}
        return vars(self) | {"assumptions": asdict(self.assumptions), "theorems": theorems}

    def __str__(self) -> str:
        rows = [(r, t.standing, f"{t.seconds:.1f} s", t.note) for r, t in self.theorems.items()]
        blocks = [
            f"Proof for graphs of any size, for pack {self.pack}\n"
            f"Graphs may have: {self.assumptions}",
            table(("rule", "verdict", "time", ""), rows),
            *filter(None, (self._details(rule, each) for rule, each in self.theorems.items())),
            *map(str, self.counterexamples),
            *self._closing(),
        ]
        return "\n\n".join(blocks)

    def _details(self, rule: str, theorem: Theorem) -> str:
        lines = []
        if theorem.standing is Standing.PROVED:
            lines.append(f"lemmas: {', '.join(theorem.lemmas) or 'none, only definitions'}")
            if theorem.invariants:
                lines.append(f"invariants: {', '.join(theorem.invariants)}")
            lines += (f"{place} is sound only because it can never fire" for place in theorem.idle)
        if theorem.standing is not Standing.REFUTED:
            lines += theorem.reasons
        return "\n".join((f"{rule}:", *map(_INDENTED.fill, lines))) if lines else ""

    def _closing(self) -> Iterator[str]:
        groups = defaultdict(list)
        for rule in self.with_standing(Standing.PROVED):
            groups[self.theorems[rule].excludes].append(rule)
        for excludes, rules in groups.items():
            uncovered = f" Not covered: {'; '.join(excludes)}." if excludes else ""
            yield (
                f"{', '.join(rules)}:\nSound for every such graph, of any size, given a perfect "
                f"test, and marks, knowledge and assumptions that are true.{uncovered}"
            )
        if rules := self.with_standing(Standing.NOT_DERIVED):
            yield (
                f"{', '.join(rules)}:\nNot derived: this says neither that a rule is sound on "
                "larger graphs, nor that it is not."
            )
