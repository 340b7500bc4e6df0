"""Read CSV, TSV and text separated by white space."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import IO

import numpy as np

from cci_asp.data.dataset import Dataset, Floats
from cci_asp.data.tables.grid import Grid
from cci_asp.data.tables.layout import SAMPLE_ROWS, find_layout
from cci_asp.data.tables.matrix import (
    is_tetrad_matrix,
    matrix_from_rows,
    opens_as_tetrad_writes,
    tetrad_rows,
)
from cci_asp.data.tables.numerals import Row
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.splitting import find_delimiter
from cci_asp.text.decoding import MAX_TEXT_BYTES, Passage, decode

_BLOCK = 2**20
_MAX_LINE = 16 * 2**20
_EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[,;\t]*$', re.MULTILINE)
_KNOWLEDGE = re.compile(r"\n */knowledge[ \t,;]*$", re.MULTILINE | re.IGNORECASE)


def read_delimited(file: IO[bytes], reading: Reading) -> Dataset:
    """Read a text file in blocks, so that memory stays near the size of the final array."""
    stream, assumed = decode(file, reading.source, reading.encoding)
    if assumed:
        reading.notes.append(f"The file {assumed}; if that is wrong, give --encoding.")
    below: list[Passage] = []
    try:
        dataset = _read_blocks(partial(_blocks, stream, below, reading), reading)
    finally:
        stream.detach()  # The caller may read the file again.
    return replace(dataset, knowledge=below[-1]) if below else dataset


def _read_blocks(read: Callable[[], Iterator[tuple[int, str]]], reading: Reading) -> Dataset:
    head = next(read(), (1, ""))[1]
    delimiter = reading.delimiter
    if hint := _EXCEL_HINT.match(head):
        delimiter, head = delimiter or hint[1], head[hint.end() :]
    if not delimiter and opens_as_tetrad_writes(head):
        return matrix_from_rows(tetrad_rows(read()), reading)
    delimiter = delimiter or find_delimiter(head, lambda: (text for _, text in read()), reading)

    sample_size = SAMPLE_ROWS + (reading.data_row or reading.header_row or 0)
    sample = list(islice(_rows(head, 1, delimiter, reading), sample_size))
    blocks = chain([(1, head)], islice(read(), 1, None))
    if reading.n is not None or is_tetrad_matrix(sample):
        rows = (row for line, text in blocks for row in _rows(text, line, delimiter, reading))
        return matrix_from_rows(rows, reading, point_is_usual=delimiter != ";")

    grid = Grid(find_layout(sample, reading), reading, point_is_usual=delimiter != ";")
    for line, text in blocks:
        if (above := grid.layout.first_line - line) > 0:
            line, text = line + above, "".join(text.split("\n", above)[above:])
        if grid.has_text or not _add_plain_numbers(grid, text, delimiter):
            grid.add_cells(list(_rows(text, line, delimiter, reading)))
    return grid.table()


def _blocks(stream: IO[str], below: list[Passage], reading: Reading) -> Iterator[tuple[int, str]]:
    """Yield runs of whole lines from the start, each with the number of its first line.

    Tetrad lets knowledge follow the data. That goes into `below` instead.
    """
    stream.seek(0)
    line = 1
    while text := stream.read(_BLOCK):
        rest = stream.readline(_MAX_LINE)
        if len(rest) == _MAX_LINE:
            reading.fail(f"a line is over the limit of {_MAX_LINE:,} characters")
        text += rest
        if text.count('"') % 2:  # A quoted cell may go on over several lines.
            for rest in islice(iter(lambda: stream.readline(_MAX_LINE), ""), 1000):
                text += rest
                if rest.count('"') % 2:
                    break
        text = text.replace("\ufeff", "").rstrip("\x1a")
        if "/" in text and (heading := _KNOWLEDGE.search(text)):
            text, rest = text[: heading.start()], text[heading.start() :]
            rest += stream.read(MAX_TEXT_BYTES)
            below.append(Passage(reading.source, rest, line + text.count("\n")))
            yield line, text
            return
        yield line, text
        line += text.count("\n")


def _rows(text: str, first_line: int, delimiter: str, reading: Reading) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (" ".join(line.split()) + "\n" for line in lines)
    # An unclosed quote swallows the empty line that is added here, which gives it away.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=delimiter, skipinitialspace=True)
    line, last = first_line, None
    try:
        for cells in reader:
            last = line if cells else None
            if any(map(str.strip, cells)):
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        reading.fail("a cell is far too long; is a quotation mark left open?", line)
    if last:
        reading.fail("a quotation mark is never closed", last)


def _add_plain_numbers(grid: Grid, text: str, delimiter: str) -> bool:
    """Hand a block of nothing but numbers to NumPy's parser, which is several times faster."""
    has_points = "." in text
    if grid.decimal == ",":
        if has_points or delimiter == ",":
            return False
        text = text.replace(",", ".")
    elif has_points and grid.decimal is None and not grid.point_is_usual:
        return False
    lines = [line for line in text.split("\n") if line.strip(delimiter).strip()]
    if not lines:
        return True
    block = _parse(lines, delimiter)
    if block is None:
        block = _parse(_with_nan(lines, delimiter), delimiter)
    if block is None or len(block) != len(lines) or not grid.add_numbers(block):
        return False
    if has_points:
        grid.decimal = "."
    return True


def _parse(lines: list[str], delimiter: str) -> Floats | None:
    separator = None if delimiter == " " else delimiter
    try:
        return np.loadtxt(lines, delimiter=separator, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None


def _with_nan(lines: list[str], mark: str) -> list[str]:
    """Respell the commonest missing values in the way that NumPy knows."""
    text = mark + f"{mark}\n{mark}".join(lines) + mark
    for missing in ("NA", "*") if mark == " " else ("NA", "*", ""):
        for _ in range(2):  # Neighbouring gaps share a delimiter, so one pass finds every other.
            text = text.replace(f"{mark}{missing}{mark}", f"{mark}nan{mark}")
    return [line[1:-1] for line in text.split("\n")]
