"""Choose the reader for whatever the caller passed."""

from __future__ import annotations

import gzip
import os
import tempfile
import zlib
from dataclasses import replace
from typing import IO, Unpack

import numpy as np

from cci_asp.data.dataset import Covariance, Dataset, Table
from cci_asp.data.tables.delimited import read_delimited
from cci_asp.data.tables.frames import read_object, read_parquet
from cci_asp.data.tables.options import MAX_FILE_BYTES, Reading, ReadOptions
from cci_asp.data.tables.workbook import read_workbook
from cci_asp.text.decoding import copy_bytes, open_bytes, source_name

_FOREIGN = {
    b"$FL2": "an SPSS file",
    b"$FL3": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"\x93NUMPY": "a NumPy file",
    b"%PDF": "a PDF file",
}


def load_dataset(data: object, **options: Unpack[ReadOptions]) -> Dataset:
    """Read and check a table, or a covariance matrix.

    Args:
        data: A path, "-" for standard input, an array, a pandas, Polars or Arrow table, a
            mapping from names to columns, or a `Dataset`. Files are told apart by content.
        **options: See `ReadOptions`.

    Returns:
        The data, with `notes` on what was used, dropped and assumed. An array of 64-bit floats
        is shared rather than copied, and never changed.

    Raises:
        InputError: The data are unfit or ambiguous. The message names the place and the remedy.

    >>> rows = np.random.default_rng(0).normal(size=(50, 3))
    >>> load_dataset(rows, names=["a", "b", "c"], exclude=["b"]).notes
    ('Used 50 rows and 2 columns.', "Left out 'b'.")
    """
    if isinstance(data, str | os.PathLike):
        reading = Reading.of(source_name(data), options)
        with open_bytes(data, MAX_FILE_BYTES) as file:
            return _read_file(file, reading)
    if isinstance(data, Table | Covariance):
        return _read_again(data, Reading.of(data.source, options))
    return read_object(data, Reading.of("the data", options))


def _read_file(file: IO[bytes], reading: Reading, unpack: bool = True) -> Dataset:
    start = file.read(16)
    file.seek(0)
    if start.startswith(b"\x1f\x8b") and unpack:
        with tempfile.TemporaryFile() as plain:
            try:
                copy_bytes(gzip.GzipFile(fileobj=file, mode="rb"), plain, MAX_FILE_BYTES)
            except (OSError, EOFError, zlib.error) as error:
                reading.fail(f"cannot be unpacked ({error})")
            if plain.tell() > MAX_FILE_BYTES:
                reading.fail(f"unpacks to more than the limit of {MAX_FILE_BYTES >> 30} GiB")
            plain.seek(0)
            return _read_file(plain, reading, unpack=False)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(file, reading)
    if start.startswith(b"PAR1\x15"):  # PAR1 alone is also the name of a protein.
        return read_parquet(file, reading)
    for mark, kind in _FOREIGN.items():
        if start.startswith(mark):
            reading.fail(f"this is {kind}; export the table as CSV, xlsx or Parquet")
    return read_delimited(file, reading)


def _read_again(data: Dataset, reading: Reading) -> Dataset:
    """Apply a further choice of columns or of missing values to data that were read before."""
    changes = reading.columns or reading.exclude or reading.categorical or reading.missing_values
    if not changes and reading.names is None:
        return data
    if isinstance(data, Covariance):
        again = replace(reading, n=data.rows, names=tuple(reading.rename(data.names)))
        result = read_object(data.matrix, again)
    else:
        columns = dict(zip(data.names, data.values.T, strict=True))
        for name, labels in data.categories.items():
            codes = np.nan_to_num(columns[name], nan=-1).astype(np.intp)
            columns[name] = np.array([*labels, ""])[codes]
        renamed = zip(data.names, reading.rename(data.names), strict=True)
        declared = [new for old, new in renamed if old in data.categories]
        missing = "testwise" if data.has_gaps else reading.missing
        again = replace(reading, categorical=(*reading.categorical, *declared), missing=missing)
        result = read_object(columns, again)
    notes = (*result.notes, *data.notes[1:])
    return replace(result, notes=notes, left_out=data.left_out + result.left_out)
