"""Read a sheet of an Excel or OpenDocument workbook."""

from __future__ import annotations

from typing import IO, Any

from cci_asp.data.dataset import Dataset
from cci_asp.data.tables.cells import as_cell
from cci_asp.data.tables.grid import Grid
from cci_asp.data.tables.layout import SAMPLE_ROWS, find_layout
from cci_asp.data.tables.matrix import is_tetrad_matrix, matrix_from_rows
from cci_asp.data.tables.numerals import Row
from cci_asp.data.tables.options import Reading
from cci_asp.errors import did_you_mean, import_extra
from cci_asp.text.names import listed

MAX_WORKBOOK_BYTES = 256 * 2**20


def read_workbook(file: IO[bytes], reading: Reading) -> Dataset:
    """Read the sheet that the user named, or else the only one with a table."""
    calamine = import_extra("python_calamine", "excel", "Reading a workbook")
    if file.seek(0, 2) > MAX_WORKBOOK_BYTES:
        reading.fail(f"over the limit of {MAX_WORKBOOK_BYTES >> 20} MiB for workbooks; use CSV")
    file.seek(0)
    try:
        book = calamine.CalamineWorkbook.from_filelike(file)
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        values = _pick_sheet(book, visible, reading).to_python(skip_empty_area=False)
    except calamine.CalamineError as error:
        reading.fail(f"not a readable workbook ({error}); unpack it, or save it as xlsx or CSV")

    rows: list[Row] = []
    for line, row in enumerate(values, 1):
        cells = [as_cell(value, reading.decimal or ".") for value in row]
        if any(map(str.strip, cells)):
            rows.append((line, cells))
    sample = rows[: SAMPLE_ROWS + (reading.data_row or reading.header_row or 0)]
    if reading.n is not None or is_tetrad_matrix(sample):
        return matrix_from_rows(rows, reading)
    grid = Grid(find_layout(sample, reading), reading)
    grid.add_cells(rows)
    return grid.table()


def _pick_sheet(book: Any, visible: list[str], reading: Reading) -> Any:
    names: list[str] = book.sheet_names
    if reading.sheet is not None:
        wanted = str(reading.sheet)
        if wanted not in names and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            wanted = names[int(wanted) - 1]
        if wanted not in names:
            hint = did_you_mean(wanted, names) or f"; there are {listed(names)}"
            reading.fail(f"there is no sheet {wanted!r}{hint}")
        return book.get_sheet_by_name(wanted)
    sheets = map(book.get_sheet_by_name, visible)
    tables = [sheet for sheet in sheets if sheet.width > 1 and sheet.height > 2]
    if not tables:
        reading.fail("no sheet holds a table")
    if len(tables) > 1:
        found = listed(sheet.name for sheet in tables)
        cause = f"the sheets {found} all hold tables; pick one with --sheet"
        reading.refuse(cause, {"sheet": tables[0].name})
    if len(names) > 1:
        reading.notes.append(f"Read the sheet {tables[0].name!r}.")
    return tables[0]
