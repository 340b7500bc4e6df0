"""Collect the rows of a text file or sheet into one array that grows in place."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from cci_asp.data.dataset import Floats, Table
from cci_asp.data.tables.cells import columns_for
from cci_asp.data.tables.cleaning import clean_table
from cci_asp.data.tables.layout import Layout, is_remark
from cci_asp.data.tables.numerals import Row, find_decimal, is_text
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.survey_tools import TRIAL_CHANNELS
from cci_asp.text.names import counted

_TOTAL = re.compile(r"(grand )?totals?:?|sum(me)?:?|gesamt:?|mean:?|mittelwert:?", re.IGNORECASE)


class Grid:
    """Takes blocks of rows, as cells or as numbers, and makes a table of them."""

    def __init__(self, layout: Layout, reading: Reading, point_is_usual: bool = True) -> None:
        chosen = reading.select(layout.names)
        self.layout, self.reading, self.point_is_usual = layout, reading, point_is_usual
        self.decimal = reading.decimal
        self.columns = columns_for(layout.names, chosen, reading)
        self.positions = [layout.positions[i] for i in chosen]
        self.values = np.empty((0, len(chosen)))
        self.skipped: list[int] = []
        self.trials = 0
        self.width = layout.positions[-1] + 1
        self.spacers = set(range(self.width)) - {*layout.positions, layout.index}

    @property
    def has_text(self) -> bool:
        """Whether any column holds labels, so that each block must be taken cell by cell."""
        return any(column.declared or column.labels for column in self.columns)

    def add_numbers(self, block: Floats) -> bool:
        """Take a block that was parsed already. Return False if it needs a closer look."""
        if block.shape[1] < self.width or np.isinf(block).any():
            return False
        if not np.isnan(block[:, [*self.spacers, *range(self.width, block.shape[1])]]).all():
            return False
        block = block[:, self.positions]
        for i, column in enumerate(self.columns if self.reading.missing_values else ()):
            block[:, i] = column.blanked(block[:, i])
        for i in np.flatnonzero(~np.isnan(block).all(axis=0)).tolist():
            self.columns[i].has_numbers = True
        self._append(block)
        return True

    def add_cells(self, rows: Sequence[Row]) -> None:
        """Take a block of rows that are not empty."""
        rows = [row for row in rows if row[0] >= self.layout.first_line and self._is_data(row)]
        if not rows:
            return
        first = self.layout.positions[0] if self.layout.index is None else self.layout.index
        label = rows[-1][1][first].strip()
        if _TOTAL.fullmatch(label) and all(cells[first].strip() != label for _, cells in rows[:-1]):
            self.reading.fail(f"the row {label!r} is not an observation; delete it", rows[-1][0])
        if self.decimal is None:
            marked = (row for row in rows if "." in (text := "".join(row[1])) or "," in text)
            used = ((line, [cells[i] for i in self.positions]) for line, cells in marked)
            self.decimal = find_decimal(used, self.reading, self.point_is_usual)
        lines = [line for line, _ in rows]
        by_position = list(zip(*(cells for _, cells in rows), strict=False))
        converted = [
            column.convert(by_position[position], lines, self.decimal or ".", len(self.values))
            for column, position in zip(self.columns, self.positions, strict=True)
        ]
        self._append(np.column_stack(converted))

    def table(self) -> Table:
        """Return the checked table."""
        if self.decimal == "," and self.reading.decimal is None:
            self.reading.notes.append("Read commas as decimal marks.")
        if self.trials:
            keeping = f"--data-row {self.layout.first_line} keeps them"
            if not len(self.values):
                self.reading.fail(f"every response is a preview or a test; {keeping}")
            skipped = counted(self.trials, "preview or test response")
            self.reading.notes.append(f"Skipped {skipped}; {keeping}.")
        if self.skipped:
            self.reading.notes.append(
                f"Skipped {counted(len(self.skipped), 'line')} of comment or text among the data, "
                f"from line {self.skipped[0]}."
            )
        return clean_table(self.values, self.columns, self.layout.names, self.reading, owned=True)

    def _is_data(self, row: Row) -> bool:
        line, cells = row
        footnote = self.width > 2 and not any(cells[1:]) and is_text(cells[0].strip())
        if footnote or is_remark(cells):
            self.skipped.append(line)
            return False
        if len(cells) < self.width or "".join(cells[self.width :]).strip():
            self.reading.fail(
                f"{counted(len(cells), 'cell')} where the table has {self.width}; correct the "
                "line, or name the --delimiter",
                line,
            )
        for position in self.spacers:
            if cells[position].strip():
                self.reading.fail(f"{cells[position]!r} is in a column without a name", line)
        if self.layout.channel is not None and cells[self.layout.channel] in TRIAL_CHANNELS:
            self.trials += 1
            return False
        return True

    def _append(self, block: Floats) -> None:
        start, width = self.values.shape
        self.reading.check_size(start + len(block), width)
        # Reallocation moves pages rather than bytes, so the data are never held twice.
        self.values.resize((start + len(block), width), refcheck=False)
        self.values[start:] = block
