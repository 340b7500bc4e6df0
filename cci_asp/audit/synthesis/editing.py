"""Changes one literal in the text of a rule file, and leaves every other character alone."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from cci_asp.language.clauses import Atom, Clause, Conditional, Literal
from cci_asp.language.comments import without_comments
from cci_asp.language.files import RuleFile
from cci_asp.language.parsing import layout
from cci_asp.language.terms import listed

WIDTH = 100


def written(literal: Literal | Atom) -> str:
    """Write a literal as the built-in files do.

    >>> written(Literal(Atom("mark", ("a", 1))).opposite)
    'not mark(a, 1)'
    """
    sign, atom = (literal.sign, literal.formula) if isinstance(literal, Literal) else ("", literal)
    if not isinstance(atom, Atom) or not atom.arguments or atom.alternatives:
        return str(literal)
    return f"{sign}{atom.name}({listed(atom.arguments, ', ')})"


@dataclass(frozen=True)
class Statement:
    """One rule of a file. Each edit returns the text of the whole file."""

    file: RuleFile
    number: int

    @property
    def clause(self) -> Clause:
        """The rule as written."""
        return self.file.parsed.clauses[self.number]

    @property
    def editable(self) -> list[int]:
        """The conditions that can be replaced: atoms and comparisons, with or without `not`."""
        spans = zip(self.clause.body, self._spans[1:], strict=True)
        return [
            n for n, (c, at) in enumerate(spans) if isinstance(c, Literal) and at.start < at.stop
        ]

    def with_head(self, head: Atom) -> str:
        """Put another head in."""
        return self._spliced(self._spans[0], written(head))

    def replacing(self, place: int, *literals: Literal) -> str:
        """Put literals in place of a condition. With none, it goes, and so does a comma."""
        span, spans = self._spans[place + 1], self._spans
        if literals or len(spans) == 2:
            return self._spliced(span, ", ".join(map(written, literals)) or "#true")
        last = place + 2 == len(spans)
        gap = slice(spans[place].stop, span.start)
        gap = gap if last else slice(span.stop, spans[place + 2].start)
        between = self.file.text[gap]
        if between.strip() in (",", ";"):
            return self._spliced(slice(min(gap.start, span.start), max(gap.stop, span.stop)), "")
        comma = gap.start + self._first_mark(between)
        text = self.file.text
        text = f"{text[:comma]} {text[comma + 1 :]}"  # A comment stands between the two.
        return text[: span.start] + text[span.stop :]

    def adding(self, literal: Literal) -> str:
        """Add a last condition, on a line of its own if there is no room."""
        text, new = self.file.text, written(literal)
        end = max(span.stop for span in self._spans if span.start < span.stop)
        body = self.clause.body
        joint = " :-" if not body else ";" if isinstance(body[-1], Conditional) else ","
        start = text.rfind("\n", 0, end) + 1
        line = text[start:].partition("\n")[0]
        gap = " "
        if len(line.rstrip()) + len(new) + 2 > WIDTH:
            indent = line[: len(line) - len(line.lstrip())] or "    "
            gap = ("\r\n" if "\r\n" in text else "\n") + indent
        return self._spliced(slice(end, end), joint + gap + new)

    @cached_property
    def _spans(self) -> list[slice]:
        return layout(self.file.path, self.file.text)[self.number]

    def _first_mark(self, gap: str) -> int:
        lines = zip(
            gap.split("\n"), without_comments(self.file.path, gap).split("\n"), strict=False
        )
        code = "\n".join(kept.ljust(len(line)) for line, kept in lines)
        return len(code) - len(code.lstrip())

    def _spliced(self, span: slice, new: str) -> str:
        return self.file.text[: span.start] + new + self.file.text[span.stop :]
