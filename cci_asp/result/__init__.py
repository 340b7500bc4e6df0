"""What discovery returns: the record of a run, with every query and writer as a method."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from cci_asp.engine.ancestry import Ancestries
from cci_asp.errors import CciError, InputError
from cci_asp.io.formats import render_text, save
from cci_asp.io.notebook import Displayed
from cci_asp.io.result_json import read_record
from cci_asp.record.ancestry import Ancestry, Loop
from cci_asp.record.explanation import explain
from cci_asp.record.record import Record

__all__ = ["Result", "load"]

_MOST_SHOWN_INLINE = 400
"""A notebook shows a result by itself, and laying out more variables would stall it."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record, Displayed):
    """The outcome of `discover` or `oracle`. Get one from those, or from `load`.

    Attributes:
        nodes: The observed names, in input order.
        edges: The edges with their marks, in the order of `nodes`.
        settings: The pack, test, level and other choices of the run, as plain JSON values.
        notes: Sentences on the rows and columns used, and on anything assumed.
        cuts: The searches that a limit cut short.
        phases: The tests and time of each phase.
        underlines: The underlined triples, for a pack that derives any.
        bootstrap: How often each edge and mark recurred in resamples, if any were drawn.
        confidences: For each end (a, b) where a rule put a mark: its `.chance`, its `.weakest`
            premise in words, and the mark if it is `.withheld`. See also `confidence`.
        strengths: The `strength` of each edge that has one.
        torn: Pairs that are clearly dependent, although no edges connect them.
        contexts: The variables that were set from outside.
        ancestry_rules: The text of the user's rule files, if any of them concludes on ancestry.
    """

    _listing: Callable[[int, str | None], str] | None = field(default=None, kw_only=True)

    def explain(self, a: str, b: str) -> str:
        """Say why a and b are separated, or why each end of their edge has its mark.

        Raises:
            InputError: If a name is unknown, or both are the same.
        """
        return explain(self, a, b)

    def is_ancestor(
        self, a: str, b: str, *, rules: Iterable[str | os.PathLike[str]] = ()
    ) -> Ancestry:
        """Say whether a is a direct or indirect cause of b, by the rules of ancestry.

        Args:
            rules: Rule files that conclude on ancestry, besides those of the run.

        Returns:
            `.answer` is "yes", "no" or "unknown", `.reason` says why, and `.rule` decided it.

        Raises:
            InputError: If a name is unknown, both are the same, or a rule file is faulty.
        """
        return self._ancestries_with(rules).of_pair(a, b)

    def ancestry(
        self, *, rules: Iterable[str | os.PathLike[str]] = ()
    ) -> dict[tuple[str, str], Ancestry]:
        """Return `is_ancestor(a, b)` for every pair (a, b)."""
        return self._ancestries_with(rules).of_all()

    def loops(self, *, rules: Iterable[str | os.PathLike[str]] = ()) -> list[Loop]:
        """Return the groups that share a feedback loop or selection: `.members`, `.kind`."""
        return self._ancestries_with(rules).loops()

    def _ancestries_with(self, rules: Iterable[str | os.PathLike[str]]) -> Ancestries:
        return Ancestries(self, rules) if rules else self._ancestries

    @cached_property
    def _ancestries(self) -> Ancestries:
        return Ancestries(self)

    def program(self, round: int, after: str | None = None) -> str:
        """Return the program of a round, with its facts, in a form that plain clingo runs.

        Args:
            round: Counted from 1, as in explanations.
            after: The pass to stop after: docs/architecture.md. By default, the last.

        Raises:
            InputError: If there is no such round or pass, or the result was loaded.
        """
        if self._listing is None:
            raise InputError("only a fresh result of `discover` or `oracle` has its programs")
        return self._listing(round, after)

    def to_networkx(self) -> Any:
        """Return a `networkx.Graph` whose edges have the attributes of `Edge`."""
        from cci_asp.io.interchange import to_networkx

        return to_networkx(self)

    def to_causallearn(self) -> Any:
        """Return causal-learn's `GeneralGraph`. This needs the "causal-learn" extra."""
        from cci_asp.io.interchange import to_causallearn

        return to_causallearn(self)

    def render(self, format: str = "text") -> str:
        """Return the result in one of the text formats of docs/output.md."""
        return render_text(self, format)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the result atomically, in the format that the extension names by default."""
        save(self, path, format)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Result: {len(self.nodes)} nodes, {len(self.edges)} edges>"

    def _repr_svg_(self) -> str | None:
        """Show the picture in a notebook. Without the "draw" extra, the text is shown."""
        try:
            return self.render("svg") if len(self.nodes) <= _MOST_SHOWN_INLINE else None
        except CciError:
            return None

    def _pictures(self) -> Iterable[str]:
        return filter(None, [self._repr_svg_()])


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result that was saved as JSON.

    Raises:
        InputError: If the file is truncated, damaged, no result, or from a newer cci-asp.
    """
    record = read_record(path)
    return Result(**{each.name: getattr(record, each.name) for each in fields(record)})
