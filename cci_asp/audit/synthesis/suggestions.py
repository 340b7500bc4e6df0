"""What `suggest` found, and how that is told."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from cci_asp.audit.proof.verdicts import Proof
from cci_asp.audit.synthesis.patterns import comment
from cci_asp.audit.synthesis.repairs import refuse_input, verdict_text
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.io.atomic import write_atomically
from cci_asp.io.graph_files import graph_text
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike
from cci_asp.record.evidence import End


@dataclass(frozen=True)
class Suggestion(Displayed):
    """A verified rule that puts marks which the pack misses.

    Attributes:
        pattern: What it matches, in words and marks.
        graph: A small graph on which it puts such a mark.
        end: Where: at the second variable, on its edge to the first.
        proof: The verdict at the largest size that was settled.
        any_size: Whether it was also proved for any size, if that was tried.
    """

    name: str
    clause: str
    pattern: str
    graph: CausalGraph
    end: End
    proof: Proof
    any_size: bool | None

    def to_dict(self) -> dict[str, Any]:
        """Return the rule as plain JSON values."""
        return vars(self) | {"graph": asdict(self.graph), "proof": self.proof.to_dict()}

    def __str__(self) -> str:
        a, b = self.end
        lines = [
            *(line for each in self.pattern.splitlines() for line in comment(each, "  ")),
            "%",
            *comment(f"Verdict: {verdict_text(self.proof, self.any_size)}."),
            *comment(f"Example: it orients the end at {b} of the edge to {a}, in the graph"),
            *(f"%   {line}" for line in graph_text(self.graph).splitlines()),
        ]
        return "\n".join((*lines, self.clause))


@dataclass(frozen=True)
class SuggestionReport(Displayed):
    """The outcome of `suggest`.

    Attributes:
        checked_up_to: The pack was run on every independence model of up to so many variables.
        missed: The marks of those models' ceilings that it misses, in one labelling of each.
        left: Those that it still misses with the rules.
        refuted: How many guesses a stored state, the prover or an audit refuted.
        stopped: The resource, "time" or "memory", whose limit ended the search, or None.
        inputs: The user's files that were read.
    """

    pack: str
    without: tuple[str, ...]
    assumptions: Assumptions
    vertices: int
    seed: int
    rules: tuple[Suggestion, ...]
    checked_up_to: int
    missed: int
    left: int
    refuted: int
    stopped: str | None
    inputs: tuple[str, ...]

    @property
    def text(self) -> str | None:
        """The rule file. It has no rule if nothing is missing, and is None if none was found."""
        if not self.rules and (self.missed or self.checked_up_to < self.vertices):
            return None
        lines = (line for text in (self._heading, *self._closing()) for line in comment(text))
        return "\n\n".join(("\n".join(lines), *map(str, self.rules))) + "\n"

    def save(self, path: PathLike) -> None:
        """Write `text` to a file that is none of the inputs.

        Raises:
            InputError: If no rule was found, or the path is that of an input.
        """
        refuse_input(path, *self.inputs)
        if self.text is None:
            raise InputError(f"{path}: no rule was found, so there is nothing to write")
        write_atomically(path, self.text)

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        rules = [rule.to_dict() for rule in self.rules]
        return vars(self) | {"assumptions": asdict(self.assumptions), "rules": rules}

    def __str__(self) -> str:
        return "\n\n".join((self._heading, *map(str, self.rules), "\n".join(self._closing())))

    @property
    def _heading(self) -> str:
        less = f" without {', '.join(self.without)}" * bool(self.without)
        return f"Suggested rules for pack {self.pack}{less}, seed {self.seed}."

    def _closing(self) -> Iterator[str]:
        yield f"Graphs may have: {self.assumptions}."
        models = f"the independence models of up to {self.checked_up_to} observed variables"
        if self.checked_up_to < self.vertices:
            models += ", and some larger ones" * bool(self.missed)
        if not self.checked_up_to:
            yield "The pack's misses are not known yet."
        elif not self.missed:
            yield f"Nothing is missing on {models}."
        elif self.rules:
            found = f"{self.missed - self.left:,} of the {self.missed:,} marks"
            yield f"These rules put {found} that the pack misses on {models}."
        else:
            yield f"No rule was found for the {self.missed:,} marks missed on {models}."
        excluded = dict.fromkeys(each for rule in self.rules for each in rule.proof.excludes)
        if excluded:
            yield f"The verdicts do not cover: {'; '.join(excluded)}."
        if self.stopped:
            yield f"The search stopped at the {self.stopped} limit."
