"""An obligation: formulas that cannot all be true if something is to be proved. And its SMT-LIB."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from cci_asp.audit.theorem import logic, triggers
from cci_asp.audit.theorem.logic import Expression, Symbol
from cci_asp.audit.theorem.theory import Invariant


class Ground(StrEnum):
    """Why an axiom may be used."""

    LEMMA = "lemma"
    GIVEN = "given"
    DEFINITION = "definition"
    INVARIANT = "invariant"
    SCOPE = "scope"
    EARLIER_STAGE = "earlier stage"


@dataclass(frozen=True, eq=False)
class Axiom:
    """A formula that is true in every run that a verdict covers.

    Attributes:
        about: The relation that a definition defines, or that an invariant starts from.
        unfolds: Whether it says that each fact of that relation comes from a clause.
        bounded: Whether the witnesses that it makes cannot lead to its making more without end.
        eager: Whether it is used for all vertices of the goal, wanted or not.
    """

    ground: Ground
    name: str
    formula: Expression
    invariant: Invariant | None = field(default=None, repr=False)
    about: Symbol | None = None
    unfolds: bool = False
    bounded: bool = False
    eager: bool = False

    @cached_property
    def signs(self) -> list[tuple[Symbol, bool]]:
        return list(dict.fromkeys(logic.signs(self.formula)))

    @cached_property
    def reads(self) -> list[tuple[Symbol, bool]]:
        """The occurrences for whose sake further axioms are wanted."""
        return [each for each in self.signs if each[0] != self.about]

    @cached_property
    def guided(self) -> Expression:
        if self.unfolds:
            return triggers.unfolding(self.formula)
        defined = self.about if self.ground is Ground.DEFINITION else None
        return triggers.demanded(self.formula, defined)

    @cached_property
    def hinted(self) -> str:
        return triggers.hinted(self.guided, self.bounded, self.eager)


@dataclass(frozen=True, eq=False)
class Obligation:
    """`failure` says that what `title` names is false. The axioms are to rule that out."""

    title: str
    failure: Expression
    axioms: tuple[Axiom, ...]

    def commands(self) -> Iterator[str]:
        """Yield the SMT-LIB commands that state it, in plain first-order logic."""
        yield from logic.declarations([*(axiom.formula for axiom in self.axioms), self.failure])
        for axiom in self.axioms:
            yield _comment(f"{axiom.ground}: {axiom.name}")
            yield f"(assert {axiom.formula})"
        yield _comment("Suppose that it fails.")
        yield f"(assert {self.failure})"

    def hinted_commands(self) -> Iterator[str]:
        """Yield the same with triggers. Axiom N counts only where the constant `axiomN` is true."""
        failure = triggers.demanded(self.failure)
        yield from logic.declarations([*(a.guided for a in self.axioms), failure], triggers.ANSWER)
        yield triggers.PRELUDE
        for number, axiom in enumerate(self.axioms):
            yield f"(declare-const axiom{number} Bool)"
            yield f"(assert (=> axiom{number} {axiom.hinted}))"
        yield f"(assert {triggers.hinted_goal(failure)})"


def script(obligations: Iterable[tuple[Obligation, bool]]) -> str:
    """Write obligations, each with whether it was proved, as one file for any SMT solver."""
    blocks = []
    for obligation, proved in obligations:
        lines = (
            _comment(f"{'Proved' if proved else 'Not derived'}: {obligation.title}"),
            "(set-logic UFLIA)",
            f"(set-info :status {'unsat' if proved else 'unknown'})",
            *obligation.commands(),
            "(check-sat)",
        )
        blocks.append("\n".join(lines) + "\n")
    heading = _comment("Each obligation stands alone, and `unsat` confirms it.")
    return heading + "\n\n" + "(reset)\n\n".join(blocks)


def _comment(text: str) -> str:
    """A file's name may hold a line break, which would end the comment."""
    return "; " + "".join(c if c.isascii() and c.isprintable() else "?" for c in text)
