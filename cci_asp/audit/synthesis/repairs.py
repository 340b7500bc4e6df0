"""What `repair` found, and how that is told."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cci_asp.audit.proof.verdicts import Proof, Verdict
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.io.atomic import write_atomically
from cci_asp.io.notebook import Displayed
from cci_asp.language.program import PathLike


def verdict_text(proof: Proof, any_size: bool | None) -> str:
    """Say how far a rule that is not refuted has been checked."""
    note = f" ({proof.note})" * bool(proof.note)
    further = {True: "; proved for any size", False: "; not derived for any size", None: ""}
    return f"{proof.verdict} up to {proof.sound_up_to}{note}{further[any_size]}"


def refuse_input(path: PathLike, *inputs: PathLike) -> None:
    """Refuse to write over a file that the search read."""
    target = Path(path).expanduser()
    if target.is_file() and any(Path(each).is_file() and target.samefile(each) for each in inputs):
        raise InputError(f"{path}: that is an input of this command; choose another name")


@dataclass(frozen=True)
class Repair(Displayed):
    """A changed file whose rules are verified.

    Attributes:
        text: The whole file.
        edits: How many literals were added, replaced, turned round or dropped.
        kept: The share of the original's true conclusions that it draws too, in the stored states.
            None if the original drew none.
        proofs: The verdict on each rule.
        any_size: For each rule, whether it was also proved for any size, if that was tried.
    """

    text: str
    diff: str
    edits: int
    kept: float | None
    proofs: Mapping[str, Proof]
    any_size: Mapping[str, bool | None]

    def to_dict(self) -> dict[str, Any]:
        """Return the repair as plain JSON values."""
        return vars(self) | {"proofs": {rule: p.to_dict() for rule, p in self.proofs.items()}}

    def __str__(self) -> str:
        kept = "the original has no true conclusion to keep"
        if self.kept is not None:
            kept = f"keeps {self.kept:.0%} of the true conclusions"
        verdicts = (
            f"  {rule}: {verdict_text(proof, self.any_size.get(rule))}"
            for rule, proof in self.proofs.items()
        )
        heading = f"{self.edits} edit{'s' * (self.edits > 1)}, {kept}"
        return "\n".join((heading, *verdicts, *self.diff.splitlines()[2:]))


@dataclass(frozen=True)
class RepairReport(Displayed):
    """The outcome of `repair`.

    Attributes:
        rules: The rules of the file that were examined.
        verdict: On those rules as they were given. Only refuted ones are repaired.
        repairs: The best first.
        replaces: The pack's rules of the same names, which `--without` must take out of a run.
        screened: How many changes met the stored states.
        stopped: The resource, "time" or "memory", whose limit ended the search, or None.
    """

    file: str
    pack: str
    assumptions: Assumptions
    vertices: int
    seed: int
    rules: tuple[str, ...]
    verdict: Verdict
    repairs: tuple[Repair, ...]
    replaces: tuple[str, ...]
    screened: int
    stopped: str | None
    original: str

    @property
    def text(self) -> str | None:
        """The verified file: the best repair, or the original if it needs none."""
        if self.repairs:
            return self.repairs[0].text
        return self.original if self.verdict is Verdict.VERIFIED else None

    def save(self, path: PathLike) -> None:
        """Write `text` to a file other than the original.

        Raises:
            InputError: If there is no verified file, or the path is the original's.
        """
        refuse_input(path, self.file)
        if self.text is None:
            raise InputError(f"{path}: no repair was found, so there is nothing to write")
        write_atomically(path, self.text)

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain JSON values."""
        repairs = [repair.to_dict() for repair in self.repairs]
        return vars(self) | {"assumptions": asdict(self.assumptions), "repairs": repairs}

    def __str__(self) -> str:
        heading = (
            f"Repair of {', '.join(self.rules)} in {self.file}, for pack {self.pack}, "
            f"seed {self.seed}\nGraphs may have: {self.assumptions}"
        )
        repairs = (f"Repair {n}: {repair}" for n, repair in enumerate(self.repairs, 1))
        return "\n\n".join((heading, *repairs, "\n".join(self._closing())))

    def _closing(self) -> Iterator[str]:
        bound = f"{self.vertices} observed variables"
        if self.repairs:
            proofs = (proof for repair in self.repairs for proof in repair.proofs.values())
            excluded = dict.fromkeys(each for proof in proofs for each in proof.excludes)
            yield f"The original is refuted. {self.screened:,} changes were screened."
            if excluded:
                yield f"The verdicts do not cover: {'; '.join(excluded)}."
        else:
            yield {
                Verdict.VERIFIED: f"Nothing to repair: the file is verified up to {bound}.",
                Verdict.VACUOUS: f"Nothing to repair: up to {bound}, no rule errs, but one cannot "
                "fire. Raise --vertices.",
                Verdict.UNDECIDED: "No repair: the file is neither refuted nor verified. "
                "`cci-asp prove` says why.",
                Verdict.REFUTED: f"The original is refuted, and no repair was found among "
                f"{self.screened:,} changes. `cci-asp prove` shows a counterexample.",
            }[self.verdict]
        if self.stopped:
            yield f"The search stopped at the {self.stopped} limit."
        if self.replaces:
            names = ",".join(self.replaces)
            yield f"The file replaces rules of the pack: run it with --without {names}."
