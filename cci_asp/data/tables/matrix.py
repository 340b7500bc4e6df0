"""Read covariance and correlation matrices: Tetrad's format, a square or either triangle."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from cci_asp.data.dataset import Covariance, Floats
from cci_asp.data.tables.layout import is_remark
from cci_asp.data.tables.numerals import MISSING, Row, find_decimal, is_number, parse_number
from cci_asp.data.tables.options import Reading, default_names
from cci_asp.text.names import counted, listed, tidy

_ASYMMETRY = 1e-6
"""Mirrored entries may differ by this much, as correlations, since files round their numbers."""

_NUMBER = r"[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?"
_TETRAD_START = re.compile(
    rf"\s*\d+ *\n(?P<names>.+)\n[ \t]*{_NUMBER}[ \t]*\n[ \t]*{_NUMBER}[ \t]+{_NUMBER}[ \t]*$",
    re.MULTILINE,
)


def opens_as_tetrad_writes(text: str) -> bool:
    """Tell whether the text has a sample size, names between tabs and a triangle."""
    return bool((match := _TETRAD_START.match(text)) and "\t" in match["names"].strip())


def tetrad_rows(blocks: Iterable[tuple[int, str]]) -> Iterator[Row]:
    """Cut such a text. A name there may hold commas, semicolons and quotation marks."""
    seen = 0
    for first, text in blocks:
        for line, row in enumerate(text.split("\n"), first):
            if row.strip():
                seen += 1
                cells = row.split("\t" if seen == 2 else None)
                yield line, [re.sub(r'^"(.+)"$', r"\1", cell.strip()) for cell in cells]


def is_tetrad_matrix(sample: Sequence[Row]) -> bool:
    """Tell whether the rows begin with a sample size, names and a triangle or square."""
    rows = [cells for _, cells in _compact(sample[:12])]
    if len(rows) < 4 or len(rows[0]) != 1 or not rows[0][0].isdecimal():
        return False
    if (len(rows[2]), len(rows[3])) == (1, 2):
        return True
    return len(rows[2]) > 1 and rows[2][1] == rows[3][0] and len(sample) <= len(rows[1]) + 3


def matrix_from_rows(
    cells: Iterable[Row], reading: Reading, point_is_usual: bool = True
) -> Covariance:
    """Read a matrix with optional sample size, column names and row names."""
    rows: list[Row] = []
    for row in _compact(cells):
        rows.append(row)
        reading.check_size(0, len(rows) - 2)
    size = reading.n
    lone_count = len(rows) > 2 and len(rows[0][1]) == 1 and rows[0][1][0].isdecimal()
    # Above a triangle, even numbers are names.
    named = lone_count and len(rows[2][1]) == 1 and len(rows[1][1]) == len(rows) - 2 > 1
    if named or (lone_count and not all(map(is_number, rows[1][1]))):
        line, (stated,) = rows.pop(0)
        if size not in (None, int(stated)):
            reading.fail(f"the file gives the sample size {stated}, but --n is {size}", line)
        size = int(stated)
    if size is None:
        reading.fail("this looks like a matrix without names; give its sample size with --n")
    # The header is the last row without numbers, unless pandas has numbered the columns.
    start = next((i for i, (_, row) in enumerate(rows) if any(map(is_number, row))), len(rows))
    if start < len(rows) and rows[start][1] == [str(i) for i in range(len(rows) - start - 1)]:
        start += 1
    if named:
        start = 1
    if reading.header_row is not None:
        start = sum(line <= reading.header_row for line, _ in rows)
    body, order = rows[start:], len(rows) - start
    if not body:
        reading.fail("there is no matrix of numbers")

    titles = rows[start - 1][1] if start else []
    labels = [row[0] for _, row in body]
    if not named and (labels == titles[-order:] or not any(map(is_number, labels))):
        if titles[-order:] != labels and sorted(titles[-order:]) == sorted(labels):
            reading.fail("the rows of the matrix are not in the order of its columns")
        titles, body = labels, [(line, row[1:]) for line, row in body]
    if titles and len(titles) != order:
        hint = "; --n is only for covariance and correlation matrices" if reading.n else ""
        reading.fail(
            f"the matrix has {counted(len(titles), 'name')} but {counted(order, 'row')}{hint}",
            rows[start - 1][0],
        )
    values = _fill(body, reading, reading.decimal or find_decimal(body, reading, point_is_usual))
    return clean_matrix(values, reading.rename(titles or default_names(order)), size, reading)


def clean_matrix(values: Floats, names: Sequence[str], size: int, reading: Reading) -> Covariance:
    """Complete a triangle, check the matrix and keep the chosen variables."""
    if values.shape != (len(names), len(names)):
        reading.fail(
            f"--n is for a square covariance or correlation matrix, but there are "
            f"{counted(len(values), 'row')} and {len(names)} columns"
        )
    chosen = reading.select(names)
    used = tuple(names[i] for i in chosen)
    matrix = values[np.ix_(chosen, chosen)]
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    for i, j in np.argwhere(~np.isfinite(matrix))[:1]:
        reading.fail(f"the entry for {used[i]!r} and {used[j]!r} is missing or infinite")
    if flat := [name for name, value in zip(used, matrix.diagonal(), strict=True) if value <= 0]:
        reading.fail(f"the variance of {listed(flat)} is not positive; correct it, or --exclude")
    spread = np.sqrt(matrix.diagonal())
    for i, j in np.argwhere(abs(matrix - matrix.T) > _ASYMMETRY * np.outer(spread, spread))[:1]:
        reading.fail(
            f"the matrix is not symmetric: {used[i]!r} and {used[j]!r} have both "
            f"{matrix[i, j]:g} and {matrix[j, i]:g}; correct it, or leave one triangle empty"
        )
    left_out = tuple(name for name in names if name not in used)
    notes = [f"Used a matrix of {len(used)} variables from {counted(size, 'observation')}."]
    if left_out:
        notes.append(f"Left out {listed(left_out)}.")
    symmetric = (matrix + matrix.T) / 2
    return Covariance(used, symmetric, size, reading.source, (*notes, *reading.notes), left_out)


def _compact(rows: Iterable[Row]) -> Iterable[Row]:
    """Drop empty cells, comments and Tetrad's optional first line."""
    for line, cells in rows:
        filled = [cell for cell in map(tidy, cells) if cell]
        if filled and not is_remark(filled) and filled[0].lower() != "/covariance":
            yield line, filled


def _fill(body: Sequence[Row], reading: Reading, decimal: str | None) -> Floats:
    order = len(body)
    values = np.full((order, order), np.nan)
    lower, upper = len(body[0][1]) == 1, len(body[-1][1]) == 1
    for i, (line, cells) in enumerate(body):
        span = range(i + 1) if lower else range(i if upper else 0, order)
        if len(cells) != len(span):
            reading.fail(
                f"row {i + 1} of the matrix needs {counted(len(span), 'number')}, "
                f"but has {len(cells)}",
                line,
            )
        for j, cell in zip(span, cells, strict=True):
            number = np.nan if cell in MISSING else parse_number(cell, decimal or ".")
            if number is None:
                reading.fail(f"{cell!r} is not a number", line)
            values[i, j] = number
    return values
