"""Choose the reader for whatever the caller passed."""

from __future__ import annotations

import gzip
import os
import tempfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import IO, TypeVar, Unpack, cast

import numpy as np

from cci_asp.data.dataset import Covariance, Dataset, Table
from cci_asp.data.refusal import Problem, Refusal, Remedy, merged, refuse_once
from cci_asp.data.tables.delimited import read_delimited
from cci_asp.data.tables.frames import read_object, read_parquet
from cci_asp.data.tables.options import MAX_FILE_BYTES, Reading, ReadOptions
from cci_asp.data.tables.pooling import conditions_of, pool
from cci_asp.data.tables.statistical import SIGNATURE_BYTES, read_statistical, statistical_format
from cci_asp.data.tables.workbook import read_workbook
from cci_asp.errors import InputError
from cci_asp.text.decoding import copy_bytes, open_bytes, source_name
from cci_asp.text.names import joined

_FOREIGN = {
    b"\x93NUMPY": "a NumPy file",
    b"%PDF": "a PDF file",
    b"**COMPRESSED**": "a SAS CPORT file",
    b"\0" * 12 + b"\xc2\xea\x81\x63": "a SAS catalogue, which holds no data",
}

_UNNAMED = "the data"

Outcome = TypeVar("Outcome")


def load_dataset(data: object, **options: Unpack[ReadOptions]) -> Dataset:
    """Read and check a table, or a covariance matrix.

    Args:
        data: A path, "-" for standard input, an array, a pandas, Polars or Arrow table, a
            mapping from names to columns, or a `Dataset`. Files are told apart by content. A list
            of such tables, or a mapping from the names of conditions to them, is pooled.
        **options: See `ReadOptions`.

    Returns:
        The data, with `notes` on what was used, dropped and assumed. An array of 64-bit floats
        is shared rather than copied, and never changed.

    Raises:
        InputError: The data are unfit or ambiguous. The message names every place, and the remedy.

    >>> rows = np.random.default_rng(0).normal(size=(50, 3))
    >>> load_dataset(rows, names=["a", "b", "c"], exclude=["b"]).notes
    ('Used 50 rows and 2 columns.', "Left out 'b'.")
    """
    loaded: Dataset = load_for(data, options, lambda dataset, *_: dataset)
    return loaded


def load_for(
    data: object, options: ReadOptions, use: Callable[[Dataset, Reading, Remedy], Outcome]
) -> Outcome:
    """Read the data and hand them to `use`, whose refusals join those of the readers.

    While a refusal is being worked out, `use` is called again with the remedies so far.
    """
    Reading.of("", options)  # A bad option is told before a missing file.
    with _opened(data) as (source, read):

        def attempt(remedy: Remedy) -> tuple[Outcome, Sequence[Problem]]:
            added = {key: remedy[key] for key in remedy if key in ReadOptions.__annotations__}
            reading = Reading.of(source, cast(ReadOptions, merged([options, added])), bool(remedy))
            outcome = use(read(reading), reading, remedy)
            return outcome, [Problem(reading.aside_remark(), {})] if reading.aside else []

        return refuse_once(source, attempt)


@contextmanager
def _opened(data: object) -> Iterator[tuple[str, Callable[[Reading], Dataset]]]:
    """Yield what messages call the data, and a function that can read them more than once."""
    if isinstance(data, Table | Covariance):
        yield data.source, partial(_read_again, data)
    elif conditions := conditions_of(data):
        with ExitStack() as stack:
            names, sources, readers = [name for name, _ in conditions], [], []
            for name, table in conditions:
                source, read = stack.enter_context(_opened(table))
                sources.append(name if source == _UNNAMED else source)
                readers.append(read)
            yield joined(sources, 3), partial(_read_pooled, names, sources, readers)
    elif not isinstance(data, str | os.PathLike):
        yield _UNNAMED, partial(read_object, data)
    else:
        source = source_name(data)
        with ExitStack() as stack:
            file = stack.enter_context(open_bytes(data, MAX_FILE_BYTES))
            if file.read(2) == b"\x1f\x8b":
                file = _unpacked(file, stack.enter_context(tempfile.TemporaryFile()), source)
            yield source, partial(_read_file, file)


def _read_pooled(
    names: Sequence[str],
    sources: Sequence[str],
    readers: Sequence[Callable[[Reading], Dataset]],
    reading: Reading,
) -> Dataset:
    datasets = []
    for source, read in zip(sources, readers, strict=True):
        own = replace(reading, source=source, notes=[], doubts=[], labels={}, aside=[])
        try:
            datasets.append(read(replace(own, typed_categorical=set())))
        except Refusal as refusal:
            raise Refusal.of(reading.source, _placed(source, refusal.problems)) from None
        reading.doubts.extend(_placed(source, own.doubts))
    return pool(names, datasets, reading) if len(datasets) > 1 else datasets[0]


def _placed(source: str, problems: Sequence[Problem]) -> list[Problem]:
    return [
        Problem(f"in {source}{f', line {line}' if line else ''}: {cause}", remedy)
        for cause, remedy, line in problems
    ]


def _unpacked(file: IO[bytes], plain: IO[bytes], source: str) -> IO[bytes]:
    file.seek(0)
    try:
        copy_bytes(gzip.GzipFile(fileobj=file, mode="rb"), plain, MAX_FILE_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source}: cannot be unpacked ({error})") from None
    if plain.tell() > MAX_FILE_BYTES:
        raise InputError(f"{source}: unpacks to more than the limit of {MAX_FILE_BYTES >> 30} GiB")
    return plain


def _read_file(file: IO[bytes], reading: Reading) -> Dataset:
    file.seek(0)
    start = file.read(SIGNATURE_BYTES)
    file.seek(0)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(file, reading)
    if start.startswith(b"PAR1\x15"):  # PAR1 alone is also the name of a protein.
        return read_parquet(file, reading)
    if package := statistical_format(start):
        return read_statistical(file, package, reading)
    for mark, kind in _FOREIGN.items():
        if start.startswith(mark):
            reading.fail(f"this is {kind}; export the table as CSV, xlsx or Parquet")
    return read_delimited(file, reading)


def _read_again(data: Dataset, reading: Reading) -> Dataset:
    """Apply a further choice of columns or of missing values to data that were read before."""
    changes = reading.columns or reading.exclude or reading.categorical or reading.missing_values
    if not (changes or reading.order) and reading.names is None:
        return data
    if isinstance(data, Covariance):
        again = replace(reading, n=data.rows, names=tuple(reading.rename(data.names)))
        result = read_object(data.matrix, again)
    else:
        columns = dict(zip(data.names, data.values.T, strict=True))
        for name, labels in data.categories.items():
            codes = np.nan_to_num(columns[name], nan=-1).astype(np.intp)
            columns[name] = np.array([*labels, ""])[codes]
        renamed = dict(zip(data.names, reading.rename(data.names), strict=True))
        reading.labels.update({renamed[name]: label for name, label in data.labels.items()})
        reading.typed_categorical.update(renamed[name] for name in data.categories)
        missing = "testwise" if data.has_gaps else reading.missing
        result = read_object(columns, replace(reading, missing=missing))
    notes, left_out = (*result.notes, *data.notes[1:]), data.left_out + result.left_out
    contexts = tuple(name for name in data.contexts if name in result.names)
    return replace(
        result, notes=notes, left_out=left_out, knowledge=data.knowledge, contexts=contexts
    )
