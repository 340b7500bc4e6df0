"""How results and reports show in a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cci_asp.errors import CciError
from cci_asp.io.report.markup import Html, join, tag

_MOST_PICTURES = 3
_TEXT_STYLE = "white-space: pre-wrap; font-size: 12px"


class Displayed:
    """Shows an object's own text in place of its fields, after its pictures if it has any."""

    def _pictures(self) -> Iterable[str]:
        """Yield svg elements. A report's are those of its first counterexamples."""
        for example in getattr(self, "counterexamples", ())[:_MOST_PICTURES]:
            yield from example._pictures()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        try:
            pictures = [tag("div", Html(svg), style="overflow-x: auto") for svg in self._pictures()]
        except CciError:  # The extra is missing, or the graph is too large.
            pictures = []
        lines = (part for line in str(self).splitlines() for part in (line, Html("\n")))
        return str(join([*pictures, tag("pre", *lines, style=_TEXT_STYLE)]))
