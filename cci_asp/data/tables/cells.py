"""Turn cells into numbers and categories, a block of rows at a time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.data.tables.numerals import MISSING, is_number, parse_number
from cci_asp.data.tables.options import Reading
from cci_asp.text.names import tidy

MAX_CATEGORIES = 100

_DATE = re.compile(
    r"\d{4}[-/.]\d\d?([-/.]\d\d?([ T].*)?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}([ T,].*)?"
    r"|\d\d?:\d\d(:\d\d.*| ?[AaPp][Mm])?|(\d\d?\.?[- ]\w{3,9}\.?|\w{3,9} \d\d?,)[- ]\d{2,4}"
)


@dataclass
class Column:
    """Converts the cells of one column and remembers what kind they were."""

    name: str
    reading: Reading
    declared: bool = False
    """The user, or a data frame's type, says that the values are categories."""
    unit: str = "line"
    labels: dict[str, int] = field(default_factory=dict)
    first_text: tuple[int, str] | None = None
    has_numbers: bool = False
    fault: str | None = None

    def convert(self, cells: Sequence[str], lines: Sequence[int], decimal: str) -> Floats:
        """Return a number for each cell: its value, the code of its label, or NaN."""
        missing = MISSING.union(self.reading.missing_values)
        values = None if self.declared else _plain_numbers(cells, decimal, missing)
        if values is not None:
            values = blank_missing(values, self.reading)
            self.has_numbers |= not np.isnan(values).all()
        else:
            codes: dict[str, float] = {}
            for line, cell in zip(lines, cells, strict=True):
                if cell not in codes:
                    text = tidy(cell)
                    codes[cell] = np.nan if text in missing else self._code(text, line, decimal)
            values = np.array([codes[cell] for cell in cells], np.float64)
        self.check_finite(values, lines)
        return values

    def check_finite(self, values: Floats, lines: Sequence[int]) -> None:
        """Record the first infinite value as a fault."""
        if not self.fault and (infinite := np.flatnonzero(np.isinf(values))).size:
            self.fault = (
                f"is infinite in {self.unit} {lines[infinite[0]]} (correct it, or give "
                f"--missing-values={values[infinite[0]]})"
            )

    def problem(self, rows: int) -> str | None:
        """Say why the column cannot be a variable, if it cannot."""
        if self.fault or not self.first_text:
            return self.fault
        line, text = self.first_text
        where = f"{text[:40]!r} in {self.unit} {line}"
        if not self.declared and is_number(text):
            return f"has {where}, unlike the decimal mark of other cells (see --decimal)"
        if not self.declared and self.has_numbers:
            return (
                f"is numeric but has {where} (correct it, list it in --missing-values, or name "
                "the column in --categorical)"
            )
        if not self.declared and all(map(_DATE.fullmatch, self.labels)):
            return f"holds dates or times, such as {where} (convert them to numbers)"
        if len(self.labels) > min(MAX_CATEGORIES, max(rows / 2, 5)):
            if self.declared:
                return "has too many different values to be categories"
            return f"holds identifiers or free text, not numbers or categories, such as {where}"
        return None

    def sort_labels(self, values: Floats) -> tuple[str, ...]:
        """Recode `values` in place so that codes do not depend on the order of rows."""
        labels = sorted(self.labels)
        codes = np.argsort([self.labels[label] for label in labels])
        present = ~np.isnan(values)
        values[present] = codes[values[present].astype(np.intp)]
        return tuple(labels)

    def _code(self, text: str, line: int, decimal: str) -> float:
        number = parse_number(text, decimal)
        if number is not None:
            if number in missing_numbers(self.reading):
                return np.nan
            if not self.declared:
                self.has_numbers = True
                return number
            text = repr(number).removesuffix(".0")
        self.first_text = self.first_text or (line, text)
        if len(self.labels) > MAX_CATEGORIES:  # The column will be refused: save the memory.
            return 0
        return self.labels.setdefault(text, len(self.labels))


def columns_for(names: Sequence[str], chosen: Sequence[int], reading: Reading) -> list[Column]:
    """Make a converter for each chosen column."""
    declared = reading.resolve("categorical", names)
    return [Column(names[i], reading, names[i] in declared) for i in chosen]


def missing_numbers(reading: Reading) -> list[float]:
    """Return the user's missing values that are numbers, so that -99 also matches -99.0."""
    numbers = (parse_number(text, reading.decimal or ".") for text in reading.missing_values)
    return [number for number in numbers if number is not None]


def blank_missing(values: Floats, reading: Reading) -> Floats:
    """Return the values with NaN for each of the user's missing numbers."""
    numbers = missing_numbers(reading)
    return np.where(np.isin(values, numbers), np.nan, values) if numbers else values


def as_cell(value: object, decimal: str = ".") -> str:
    """Spell a value from a workbook or data frame as a text file would."""
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0").replace(".", decimal)
    return "" if value is None else str(value)


def _plain_numbers(cells: Sequence[str], decimal: str, missing: frozenset[str]) -> Floats | None:
    """Convert quickly where Python's own `float` reads every cell as it is meant."""
    joined = "".join(cells)
    if "_" in joined or (decimal == "," and "." in joined):
        return None
    with suppress(ValueError):
        return np.array(
            [np.nan if cell in missing else float(cell.replace(decimal, ".")) for cell in cells],
            np.float64,
        )
    return None
