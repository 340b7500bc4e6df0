"""Turn cells into numbers and labels, a block of rows at a time."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cci_asp.data.dataset import Floats
from cci_asp.data.refusal import Problem
from cci_asp.data.tables.numerals import MISSING, is_number, parse_number
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.orders import Stated, number_text
from cci_asp.text.names import listed, tidy

MAX_CATEGORIES = 100

_MOST_STRAYS, _STRAY_SHARE = 5, 0.5
"""Text among numbers can be taken for missing if it has so few spellings, in under this share."""

_FEW_CODES = 12
"""Numbers and text with so few values between them can be taken for categories."""

_DATE = re.compile(
    r"\d{4}[-/.]\d\d?([-/.]\d\d?([ T].*)?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}([ T,].*)?"
    r"|\d\d?:\d\d(:\d\d.*| ?[AaPp][Mm])?|(\d\d?\.?[- ]\w{3,9}\.?|\w{3,9} \d\d?,)[- ]\d{2,4}"
)


@dataclass
class Column:
    """Converts the cells of one column and remembers what kind they were.

    A cell of text is NaN among the values until the whole column is known. Only then can it be
    given the number of an ordered answer, or the code of a category.

    Attributes:
        missing: The user's further spellings of a missing value, and `missing_numbers` likewise.
        orders: The user's orders that may be meant for this column, those that name it first.
        told_categorical: The user says that the values are categories.
        declared: The user says so, or the type of a data frame's column does.
        labels: The texts that have no number yet, each with its code in `coded`.
        coded: For each block with text, its first row and a code for each cell, or -1.
        scale: The ordered answer that each number stands for.
        declined: Answers such as "Don't know", which have been taken for missing.
    """

    name: str
    unit: str = "line"
    missing: frozenset[str] = frozenset()
    missing_numbers: Sequence[float] = ()
    orders: Sequence[Stated] = ()
    told_categorical: bool = False
    declared: bool = False
    labels: dict[str, int] = field(default_factory=dict)
    coded: list[tuple[int, NDArray[np.int8]]] = field(default_factory=list)
    scale: Mapping[float, str] = field(default_factory=dict)
    declined: Sequence[str] = ()
    first_text: tuple[int, str] | None = None
    has_numbers: bool = False
    fault: Problem | None = None

    def convert(
        self, cells: Sequence[str], lines: Sequence[int], decimal: str, start: int = 0
    ) -> Floats:
        """Return each cell's number, or NaN. `start` is the row of the first cell."""
        missing = MISSING | self.missing
        values = None if self.declared else _plain_numbers(cells, decimal, missing)
        if values is not None:
            values = self.blanked(values)
            self.has_numbers |= not np.isnan(values).all()
        else:
            places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
            chosen = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
            firsts = np.unique(chosen, return_index=True)[1].tolist()
            read = [
                (np.nan, -1) if text in missing else self._read(text, lines[first], decimal)
                for text, first in zip(map(tidy, places), firsts, strict=True)
            ]
            values, codes = np.array(read).reshape(-1, 2)[chosen].T
            if (codes >= 0).any():
                self.coded.append((start, codes.astype(np.int8)))
        self.check_finite(values, lines)
        return values

    def blanked(self, values: Floats) -> Floats:
        """Return the values with NaN for each of the user's missing numbers."""
        numbers = self.missing_numbers
        return np.where(np.isin(values, numbers), np.nan, values) if numbers else values

    def check_finite(self, values: Floats, lines: Sequence[int]) -> None:
        """Record the first infinite value as a fault."""
        if not self.fault and (infinite := np.flatnonzero(np.isinf(values))).size:
            cause = f"is infinite in {self.unit} {lines[infinite[0]]} (correct it, or drop it)"
            self.fault = Problem(cause, {"missing_values": [str(values[infinite[0]])]})

    def unfit(self, cause: str) -> Problem:
        """Return a problem whose remedy is to do without this column."""
        return Problem(cause, {"exclude": [self.name]})

    def counts(self) -> dict[str, int]:
        """Return how many cells hold each label."""
        counts = np.zeros(len(self.labels), np.intp)
        for _, codes in self.coded:
            counts += np.bincount(codes[codes >= 0], minlength=len(counts))
        return dict(zip(self.labels, counts.tolist(), strict=True))

    def problem(self, values: Floats) -> Problem | None:
        """Say why the column cannot be a variable, if it cannot. `values` has its numbers."""
        if self.fault or not (self.first_text and self.labels):
            return self.fault
        cells = sum(self.counts().values())
        if self.declared or not (self.has_numbers or is_number(self.first_text[1])):
            return self.problem_with_text(cells)
        if is_number(self.first_text[1]):
            cause = f"has {self._example()}, unlike the decimal mark of other cells (see --decimal)"
        else:
            cause = (
                f"is numeric but has {self._example()} (correct it, or see --missing-values, "
                "--order and --categorical)"
            )
        numbers = np.count_nonzero(~np.isnan(values))
        if len(self.labels) <= _MOST_STRAYS and cells < _STRAY_SHARE * (cells + numbers):
            if others := [label for label in self.labels if label != self.first_text[1]]:
                cause += f", and also {listed(others)}"
            # A bare entry would be cut at its commas, and "1,5" would blank every 1 and 5.
            entries = [f"{self.name}={text}" if "," in text else text for text in self.labels]
            return Problem(cause, {"missing_values": entries})
        if len(self.labels) + len(np.unique(values)) <= _FEW_CODES:
            return Problem(cause, {"categorical": [self.name]})
        return (self.problem_with_text(cells) if cells > numbers else None) or self.unfit(cause)

    def problem_with_text(self, cells: int) -> Problem | None:
        """Say why so many cells with these labels are neither answers nor categories."""
        if not self.declared and all(map(_DATE.fullmatch, self.labels)):
            return self.unfit(f"holds dates or times, such as {self._example()}")
        if len(self.labels) <= min(MAX_CATEGORIES, max(cells / 2, 5)):
            return None
        if self.declared:
            return self.unfit("has too many different values to be categories")
        return self.unfit(f"holds identifiers or free text, such as {self._example()}")

    def put_answers(self, values: Floats, numbers: Mapping[str, float]) -> None:
        """Write each answer's number into `values`. A label that has none is missing."""
        before = values.copy()
        for answer, number in numbers.items():
            if answer not in self.labels:
                values[before == float(answer)] = number
        self.declined = [*self.declined, *(text for text in self.labels if text not in numbers)]
        self._put(values, [numbers.get(label, np.nan) for label in self.labels])
        self.scale = {numbers[answer]: answer for answer in sorted(numbers, reverse=True)}
        self.labels, self.coded = {}, []

    def put_categories(self, values: Floats) -> tuple[str, ...]:
        """Write codes that do not depend on the order of rows, and return their labels."""
        labels = sorted(self.labels)
        self._put(values, [labels.index(label) for label in self.labels])
        return tuple(labels)

    def _put(self, values: Floats, numbers: Sequence[float]) -> None:
        for start, codes in self.coded:
            rows = np.flatnonzero(codes >= 0)
            values[start + rows] = np.array(numbers)[codes[rows]]

    def _example(self) -> str:
        line, text = self.first_text or (0, "")
        return f"{text[:40]!r} in {self.unit} {line}"

    def _read(self, text: str, line: int, decimal: str) -> tuple[float, int]:
        """Return a cell's number and the code of its label, of which it has at most one."""
        number = parse_number(text, decimal)
        if number is not None:
            if number in self.missing_numbers:
                return np.nan, -1
            if not self.declared:
                self.has_numbers = True
                return number, -1
            text = number_text(number)
        self.first_text = self.first_text or (line, text)
        if len(self.labels) > MAX_CATEGORIES:  # The column will be refused: save the memory.
            return np.nan, 0
        return np.nan, self.labels.setdefault(text, len(self.labels))


def columns_for(
    names: Sequence[str], chosen: Sequence[int], reading: Reading, unit: str = "line"
) -> list[Column]:
    """Make a converter for each chosen column."""
    declared = reading.resolve("categorical", names)
    everywhere, in_column = reading.missing_cells(names)
    orders, columns = reading.orders(names), []
    for name in (names[i] for i in chosen):
        missing = everywhere | in_column[name] if name in in_column else everywhere
        numbers = (parse_number(text, reading.decimal or ".") for text in missing)
        codes = [number for number in numbers if number is not None]  # -99 also matches -99.0.
        own = [order for order in orders if order.columns is None or name in order.columns]
        columns.append(Column(name, unit, missing, codes, own, name in declared))
        columns[-1].declared = name in declared or name in reading.typed_categorical
    return columns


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
