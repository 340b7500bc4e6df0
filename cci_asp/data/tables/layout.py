"""Find the table in the first rows of a file: titles, header, row names and empty columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cci_asp.data.tables.numerals import MISSING, Row, is_number, is_text
from cci_asp.data.tables.options import Reading, default_names
from cci_asp.data.tables.orders import is_refusal, known_order
from cci_asp.data.tables.survey_tools import QualtricsHeader, qualtrics_header
from cci_asp.text.names import counted, tidy

SAMPLE_ROWS = 100
COMMENT_MARKS = ("#", "//")

_REPEATS = 4
"""Where each label recurs so often, a row of labels that never recur is no observation."""

_INDEX_NAME = re.compile(r"|Unnamed: 0(\.\d+)?|\.\.\.1|rownames|row\.names")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Layout:
    """Where the table is.

    Attributes:
        names: The name of each variable.
        positions: The cell of a row that holds each variable.
        index: The cell that holds row names, if any.
        first_line: No data come before this line.
        channel: In an export of Qualtrics, the cell that tells trials from responses.
    """

    names: list[str]
    positions: list[int]
    index: int | None
    first_line: int
    channel: int | None = None


def find_layout(sample: Sequence[Row], reading: Reading) -> Layout:
    """Work out the layout from the first rows that are not empty."""
    rows = [(line, [tidy(cell) for cell in cells]) for line, cells in sample]
    if not rows:
        reading.fail("there are no data")
    qualtrics = None if reading.data_row else qualtrics_header(rows)
    header: Row | None
    if qualtrics and reading.header_row in (None, qualtrics.line):
        header, first_line = (qualtrics.line, qualtrics.names), qualtrics.last_line + 1
    else:
        broken = {line for line, cells in sample if any("\n" in cell for cell in cells)}
        header, first_line = _find_header(rows, broken, reading)
        first_line = max(first_line, qualtrics.last_line + 1) if qualtrics else first_line
    first_line = reading.data_row or first_line
    if header and first_line <= header[0]:
        reading.fail(f"--data-row must be below the header, which is on line {header[0]}")
    body = [cells for line, cells in rows if line >= first_line and not is_remark(cells)]
    if not body:
        reading.fail("there are no rows of data below the header")
    # A header with line breaks in its cells takes more than one line.
    first_line = next(line for line, _ in rows if line >= first_line)
    top = header[0] if header else first_line
    if above := [cells for line, cells in rows if line < top]:
        title = " ".join(filter(None, above[0]))[:60]
        reading.notes.append(f"Skipped {counted(len(above), 'line')} above the table: {title!r}.")

    if header is None:
        positions = _filled(body)
        if reading.names is None and reading.header_row is None:
            reading.notes.append(
                f"Found no header, so the columns are named X1 to X{len(positions)}; if line "
                f"{first_line} holds names, give --header-row {first_line}."
            )
        return Layout(reading.rename(default_names(len(positions))), positions, None, first_line)

    titles = _align(header, body, reading)
    positions = sorted({*_filled([titles]), *(i for i in _filled(body) if i < len(titles))})
    index = None
    if _INDEX_NAME.fullmatch(titles[positions[0]]):
        index = positions.pop(0)
        reading.notes.append("Took the first column, which has no name, for row names.")
    for position in positions:
        if not titles[position]:
            titles[position] = f"column{position + 1}"
            reading.notes.append(f"Called a column without a name {titles[position]!r}.")
    names = reading.rename([titles[i] for i in positions])
    if qualtrics:
        _take_qualtrics(qualtrics, dict(zip(positions, names, strict=True)), reading)
    return Layout(names, positions, index, first_line, qualtrics.channel if qualtrics else None)


def _take_qualtrics(header: QualtricsHeader, names: dict[int, str], reading: Reading) -> None:
    """Keep the questions as labels, and set the columns aside that are not answers."""
    reading.notes.append(f"Read the header of a Qualtrics export, down to line {header.last_line}.")
    for position, text in enumerate(header.texts):
        if position in names and text != names[position]:
            reading.labels[names[position]] = text
    if not reading.columns:
        answers = {name for position, name in names.items() if not header.is_own(position)}
        reading.aside.extend(name for name in names.values() if name not in answers)


def is_remark(cells: Sequence[str]) -> bool:
    """Tell whether a row among the data is a comment."""
    if not cells[0].startswith(COMMENT_MARKS) or cells[0] in MISSING:
        return False
    # "#12" may be an identifier and "#WERT!" an error of Excel's. Neither may vanish.
    return cells[0].split()[0].strip("#/") == "" or not any(cells[1:])


def _find_header(rows: Sequence[Row], broken: set[int], reading: Reading) -> tuple[Row | None, int]:
    """Return the header, if there is one, and the first line that may hold data.

    The rows that begin on the `broken` lines go on over further ones.
    """
    if reading.header_row == 0:
        return None, rows[0][0]
    if reading.header_row:
        for row in rows:
            if row[0] == reading.header_row:
                return row, row[0] + 1
        reading.fail(f"--header-row is {reading.header_row}, but that line is empty")

    plain = [row for row in rows if not is_remark(row[1])] or rows
    counts = sorted(sum(map(bool, cells)) for _, cells in plain)
    width = counts[len(counts) * 3 // 4]
    wide = [row for row in plain if sum(map(bool, row[1])) > width / 2] or plain
    # A title with delimiters in it is still narrower, or wider, than the table below it.
    while len(wide) > 2 and is_header(wide[1], wide[2:]):
        if width <= sum(map(bool, wide[0][1])) <= max(len(cells) for _, cells in wide[2:]):
            break
        wide = wide[1:]

    line = wide[0][0]
    if is_header(wide[0], wide[1:]) or _numbers_the_columns(wide):
        if not reading.data_row and wide[2:] and _is_second_header(wide[1], wide[2:], reading):
            third = wide[3:] and _is_second_header(wide[2], wide[3:], reading)
            # A line that stands apart is more likely a title than the names.
            apart = wide[1][0] == line + 2 and line not in broken
            reading.refuse(
                f"lines {line} and {wide[1][0]} could both be the header; say which",
                {"header_row": wide[apart][0], "data_row": wide[3 if third else 2][0]},
            )
        return wide[0], line + 1

    before = [row for row in rows if row[0] < line]
    if before and is_remark(before[-1][1]):  # NumPy writes its header as a comment.
        first, *rest = before[-1][1]
        first = first.lstrip("#/ ")
        titles = [first, *rest] if first or len(rest) < width else rest
        if len(titles) == width:
            return (before[-1][0], titles), line
    # Rows with many gaps can open a table that has no header.
    return None, min([line, *(at for at, cells in before if not any(map(is_text, cells)))])


def is_header(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether a row names the columns of those below it."""
    words = [i for i, cell in enumerate(row[1]) if is_text(cell)]
    if not words or sum(bool(_FRACTION.fullmatch(cell)) for cell in row[1]) > len(words):
        return False
    columns = [[cells[i] for _, cells in below if i < len(cells)] for i in words]
    if any(_is_numeric(column) for column in columns):
        return True
    recurring = sum(row[1][i] in column for i, column in zip(words, columns, strict=True))
    return recurring <= len(words) / 2 and not any(map(is_number, row[1]))


def _is_second_header(row: Row, below: Sequence[Row], reading: Reading) -> bool:
    """Survey tools and instruments put questions or units between the names and the data."""
    missing = reading.missing_cells(())[0]
    words = {
        i: cell
        for i, cell in enumerate(row[1])
        if is_text(cell) and cell not in missing and not is_refusal(cell)
    }
    if len(words) <= len(row[1]) / 2 or any(map(is_number, row[1])):
        return False
    out_of_place = lone_labels = recurring = 0
    for i, word in words.items():
        column = [cells[i] for _, cells in below if i < len(cells) and cells[i] not in MISSING]
        answers = [cell for cell in dict.fromkeys(column) if is_text(cell) and not is_refusal(cell)]
        numbers = [float(cell) for cell in set(column) if cell.isdecimal()]
        if word in column or known_order([word, *answers], numbers):
            recurring += 1
        elif any(map(is_number, column[:3])) or known_order(answers):
            out_of_place += 1
        elif 1 < len(answers) <= len(column) / _REPEATS:
            lone_labels += 1
    return (out_of_place > 0 and recurring <= len(words) / 2) or lone_labels == len(row[1]) > 1


def _numbers_the_columns(rows: Sequence[Row]) -> bool:
    """pandas heads columns without names with 0, 1, 2 and so on."""
    cells = [cell for cell in rows[0][1] if cell]
    fractions = any(_FRACTION.fullmatch(cell) for _, below in rows[1:3] for cell in below)
    return cells == [str(i) for i in range(len(cells))] and (fractions or not rows[0][1][0])


def _is_numeric(column: Sequence[str]) -> bool:
    present = [cell for cell in column[:10] if cell not in MISSING]
    return sum(map(is_number, present)) > len(present) / 2


def _align(header: Row, body: Sequence[list[str]], reading: Reading) -> list[str]:
    """Return the header's cells, moved right if it has none for the row names, as R's has."""
    line, titles = header
    longer = [cells for cells in body if any(cells[len(titles) :])]
    if len(longer) <= len(body) / 2:
        return list(titles)
    labels = [cells[0] for cells in body]
    if (
        any(any(cells[len(titles) + 1 :]) for cells in longer)
        or len(set(labels)) < len(labels)
        or any(map(_FRACTION.fullmatch, labels))
    ):
        reading.fail(
            f"the header has {counted(len(titles), 'name')}, but the rows have {len(longer[0])} "
            "cells; name every column, or give the right --delimiter or --header-row",
            line,
        )
    return ["", *titles]


def _filled(rows: Sequence[Sequence[str]]) -> list[int]:
    return sorted({i for cells in rows for i, cell in enumerate(cells) if cell})
