"""Read data that come in typed columns: arrays, data frames and Parquet files.

No data frame library is imported. Each of them hands its columns to NumPy.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any

import numpy as np

from cci_asp.data.dataset import Dataset, Floats
from cci_asp.data.tables.cells import Column, as_cell, columns_for
from cci_asp.data.tables.cleaning import clean_table
from cci_asp.data.tables.matrix import clean_matrix
from cci_asp.data.tables.numerals import find_decimal
from cci_asp.data.tables.options import Reading, default_names
from cci_asp.errors import import_extra
from cci_asp.text.names import tidy

_NUMERIC = "biuf"


def read_object(data: Any, reading: Reading) -> Dataset:
    """Read an array, a list of rows, a mapping of columns, or a pandas, Polars or Arrow table."""
    if hasattr(data, "collect") and hasattr(data, "collect_schema"):
        data = data.collect()
    if hasattr(data, "column_names"):
        return _from_columns(data.column_names, data.column, reading)
    if hasattr(data, "to_series") and hasattr(data, "columns"):
        return _from_columns(data.columns, data.to_series, reading)
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return _from_pandas(data, reading)
    if isinstance(data, Mapping):
        return _from_columns(list(data), list(data.values()).__getitem__, reading)
    try:
        array = np.asanyarray(data)
    except ValueError:
        reading.fail("the rows differ in length")
    if fields := array.dtype.names:
        return _from_columns(fields, lambda i: array[fields[i]], reading)
    if array.ndim != 2:
        found = f"an array of shape {array.shape}" if array.ndim else f"a {type(data).__name__}"
        reading.fail(f"expected a path, a data frame or an array of rows and columns, not {found}")
    return _from_array(array, default_names(array.shape[1]), reading)


def read_parquet(file: IO[bytes], reading: Reading) -> Dataset:
    """Read the chosen columns of a Parquet file, one at a time."""
    parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")
    arrow = import_extra("pyarrow", "parquet", "Reading Parquet")
    try:
        stored = parquet.ParquetFile(file)
        index = (stored.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        names = [name for name in stored.schema_arrow.names if name not in index]
        if len(names) < len(stored.schema_arrow.names):
            reading.notes.append("Took the stored pandas index for row names.")
        reading.check_size(stored.metadata.num_rows, len(reading.select(reading.rename(names))))
        return _from_columns(names, lambda i: stored.read([names[i]]).column(0), reading)
    except (arrow.ArrowException, OSError) as error:
        reading.fail(f"not a readable Parquet file ({' '.join(str(error).split())})")


def _from_pandas(frame: Any, reading: Reading) -> Dataset:
    names = [str(name) for name in frame.columns]
    if reading.n is not None:
        labels = [str(label) for label in frame.index]
        if labels != names and sorted(labels) == sorted(names):
            reading.fail("the rows of the matrix are not in the order of its columns")
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in frame.dtypes):
        return _from_array(frame.to_numpy(), names, reading)
    return _from_columns(names, lambda i: frame.iloc[:, i], reading)


def _from_array(array: Any, own_names: Sequence[str], reading: Reading) -> Dataset:
    """Use an array of floats as it is, without a copy, wherever nothing has to change."""
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(float if array.dtype.kind in _NUMERIC else "O"), np.nan)
    array = np.asarray(array)
    changes = reading.categorical or reading.missing_values or reading.order
    if array.dtype.kind not in _NUMERIC or changes:
        return _from_columns(own_names, lambda i: array[:, i], reading)
    names = reading.rename(own_names)
    if reading.n is not None:
        return clean_matrix(array.astype(np.float64), names, reading.n, reading)
    chosen = reading.select(names)
    reading.check_size(len(array), len(chosen))
    values = np.asarray(array if len(chosen) == len(names) else array[:, chosen], np.float64)
    columns = [Column(names[i], "row") for i in chosen]
    return clean_table(values, columns, names, reading, owned=False)


def _from_columns(
    own_names: Sequence[object], fetch: Callable[[int], Any], reading: Reading
) -> Dataset:
    return read_columns(own_names, lambda position, _: fetch(position), reading)


def read_columns(
    own_names: Sequence[object], fetch: Callable[[int, Column], Any], reading: Reading
) -> Dataset:
    """Make a table of the chosen columns, which `fetch` is asked for from left to right."""
    names = reading.rename([str(name) for name in own_names])
    chosen = reading.select(names) if reading.n is None else range(len(names))
    columns = columns_for(names, chosen, reading, "row")
    values = np.empty((0, 0))
    for place, (position, column) in enumerate(zip(chosen, columns, strict=True)):
        numbers = _convert(fetch(position, column), column, reading)
        if place == 0:
            reading.check_size(len(numbers), len(chosen))
            values = np.empty((len(numbers), len(chosen)))
        if len(numbers) != len(values):
            reading.fail(f"the columns {columns[0].name!r} and {column.name!r} differ in length")
        values[:, place] = numbers
    if reading.n is None:
        return clean_table(values, columns, names, reading, owned=True)
    for column in columns:
        if column.first_text or column.fault:
            reading.fail(f"column {column.name!r} of the matrix must hold finite numbers only")
    return clean_matrix(values, names, reading.n, reading)


def _ordered_codes(series: Any, kind: Any) -> tuple[Floats, list[object]] | None:
    """Return the codes and the levels of a column whose type orders its categories."""
    if type(kind).__name__ == "Enum":  # Polars' ordered type. Its `Categorical` has no order.
        return np.asarray(series.to_physical().to_numpy(), np.float64), list(kind.categories)
    if not getattr(kind, "ordered", False):
        return None
    if hasattr(series, "chunks"):
        series = series.combine_chunks()
        codes = series.indices.to_numpy(zero_copy_only=False)
        return np.asarray(codes, np.float64), series.dictionary.to_pylist()
    codes = np.asarray(getattr(series, "cat", series).codes)
    return np.where(codes < 0, np.nan, codes), list(kind.categories)


def _convert(series: Any, column: Column, reading: Reading) -> Floats:
    kind = getattr(series, "dtype", getattr(series, "type", None))
    if not column.declared and (ordered := _ordered_codes(series, kind)):
        codes, levels = ordered
        texts = [tidy(as_cell(level)) for level in levels]
        if not any(stated.order(texts) for stated in column.orders):
            gone = [code for code, text in enumerate(texts) if text in column.missing]
            column.scale = {code: text for code, text in enumerate(texts) if code not in gone}
            return np.where(np.isin(codes, gone), np.nan, codes)
    elif str(kind) == "category":
        column.declared = True
    # Arrow's own conversion of categories loses their gaps.
    arrow_labels = hasattr(kind, "index_type") and hasattr(series, "chunks")
    array = np.array(series.to_pylist(), object) if arrow_labels else np.asarray(series)
    if array.ndim != 1:
        reading.fail(f"column {column.name!r} must hold one value in each row")
    if array.dtype.kind in "mMc":
        held = "complex numbers" if array.dtype.kind == "c" else "dates or times"
        column.fault = column.unfit(f"holds {held} (convert them to real numbers)")
        return np.zeros(len(array))
    if array.dtype.kind in _NUMERIC and not column.declared:
        return column.blanked(np.asarray(array, np.float64))
    cells = [as_cell(value, reading.decimal or ".") for value in array.tolist()]
    decimal = reading.decimal or find_decimal([(0, cells)], reading, point_is_usual=True)
    return column.convert(cells, range(1, len(cells) + 1), decimal or ".")
