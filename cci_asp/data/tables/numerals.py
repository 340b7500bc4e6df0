"""Numbers and missing values as they are spelled in cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from cci_asp.data.tables.options import Reading

Row = tuple[int, list[str]]
"""A line number and the cells on that line."""

MISSING = frozenset(
    {"", ".", "*", "?", "NA", "na", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NaT", "NULL"}
    | {"null", "\\N", "#N/A", "#NV", "#NULL!", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"}
)
"""Cells that are missing values. "None" is not one: it is a common answer in questionnaires."""

_WORDS = {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0} | {
    sign + word: float(sign + word) for sign in ("", "+", "-") for word in ("inf", "infinity")
}
_SPACERS = " '\u2019\u00a0\u202f\u2009"


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACERS}]\d{{3}})+|\d+"
    return re.compile(
        rf"[-+\u2212]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?(?:\s?%)?"
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {
    decimal: str.maketrans({decimal: ".", "\u2212": "-"} | dict.fromkeys(f"{group}{_SPACERS}%", ""))
    for decimal, group in (".,", ",.")
}


def parse_number(cell: str, decimal: str) -> float | None:
    """Return the number in a cell without padding, or None.

    >>> parse_number("1.234,5", ","), parse_number("50%", "."), parse_number("1,5", ".")
    (1234.5, 0.5, None)
    """
    cell = unicodedata.normalize("NFKC", cell) if max(cell, default="") > "\uff00" else cell
    if not _GRAMMARS[decimal].fullmatch(cell):
        return _WORDS.get(cell.lower())
    number = float(cell.translate(_TO_PYTHON[decimal]))
    return number / 100 if cell.endswith("%") else number


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return any(parse_number(cell, decimal) is not None for decimal in ".,")


def is_text(cell: str) -> bool:
    """Tell whether a cell is neither a number nor missing."""
    return cell not in MISSING and not is_number(cell)


def find_decimal(rows: Iterable[Row], reading: Reading, point_is_usual: bool) -> str | None:
    """Return the decimal mark that the cells show, or None if they have no marks.

    One cell such as 1,5 or 0.250 settles it. Cells such as 1,500 alone do not.
    """
    doubtful: tuple[int, str] | None = None
    seen = None
    for line, cells in rows:
        for cell in cells:
            if "." in cell or "," in cell:
                fits = [mark for mark in ".," if _GRAMMARS[mark].fullmatch(cell.strip())]
                if len(fits) == 1:
                    return fits[0]
                if fits and point_is_usual and "." in cell:
                    seen = "."
                elif fits:
                    doubtful = doubtful or (line, cell.strip())
    if doubtful:
        reading.refuse(
            f"the mark in {doubtful[1]!r} could be a decimal mark or group thousands; give the "
            "decimal mark as --decimal . or --decimal ,",
            {"decimal": "." if point_is_usual else ","},
            doubtful[0],
        )
    return seen
