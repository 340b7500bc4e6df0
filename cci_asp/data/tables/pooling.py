"""Pools several tables, one for each condition, and gives each a context column."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from cci_asp.data.dataset import Dataset, Floats, Table
from cci_asp.data.tables.options import Reading
from cci_asp.errors import InputError
from cci_asp.text.names import counted, joined, listed, tidy

_MOST_LISTED = 12


def conditions_of(data: object) -> list[tuple[str, object]] | None:
    """Return each condition's name and table, if the data are a list or a mapping of tables.

    >>> conditions_of(["lab/control.csv.gz", "lab/a/drug.csv", "lab/b/drug.csv"])[1:]
    [('a_drug', 'lab/a/drug.csv'), ('b_drug', 'lab/b/drug.csv')]
    >>> conditions_of({"x": [1, 2], "y": [3, 4]}) is None
    True

    Raises:
        InputError: A file is given twice.
    """
    if not isinstance(data, Mapping | list | tuple) or not data:
        return None
    tables = list(data.values() if isinstance(data, Mapping) else data)
    if not all(map(_is_table, tables)):
        return None
    paths = [os.fspath(each) for each in tables if isinstance(each, str | os.PathLike)]
    if twice := [path for path, n in Counter(map(os.path.realpath, paths)).items() if n > 1]:
        raise InputError(f"{twice[0]}: the file is given twice; give one file for each condition")
    names = [tidy(str(key)) for key in data] if isinstance(data, Mapping) else _names(tables)
    return list(zip(names, tables, strict=True))


def pool(names: Sequence[str], datasets: Sequence[Dataset], reading: Reading) -> Table:
    """Stack the tables by the names of their columns. Each context is 1 in its table's rows.

    Raises:
        InputError: They are not tables of the same columns, read in the same way.
    """
    for each in datasets:
        if not isinstance(each, Table):
            raise InputError(f"{each.source}: a covariance matrix has no rows to pool")
    tables = [each for each in datasets if isinstance(each, Table)]
    columns = _common_columns(tables, reading)
    contexts = _context_names(names, {name for t in tables for name in (*t.names, *t.left_out)})
    categories = {name: labels for name in columns if (labels := _labels(name, tables, reading))}
    reading.check_size(sum(table.rows for table in tables), len(columns) + len(tables))
    values = np.vstack([_aligned(table, columns, categories) for table in tables])
    indicators = np.repeat(np.eye(len(tables)), [table.rows for table in tables], axis=0)
    sizes = (f"{name} ({table.rows:,})" for name, table in zip(contexts, tables, strict=True))
    pooled = (
        f"Pooled {counted(len(values), 'row')} and {len(columns):,} columns, with a context for "
        f"each table: {joined(sizes, _MOST_LISTED)}."
    )
    return Table(
        (*columns, *contexts),
        np.hstack([values, indicators]),
        reading.source,
        (pooled, *_notes(tables)),
        tuple(dict.fromkeys(name for table in tables for name in table.left_out)),
        categories,
        any(table.has_gaps for table in tables),
        labels={name: label for table in tables[::-1] for name, label in table.labels.items()},
        knowledge=next((table.knowledge for table in tables if table.knowledge), None),
        contexts=contexts,
    )


def _is_table(value: Any) -> bool:
    if isinstance(value, str | os.PathLike | Table | Mapping):
        return True
    return hasattr(value, "columns") or getattr(value, "ndim", 0) == 2


def _names(tables: Sequence[object]) -> list[str]:
    """Name a file's condition by its stem, with as many folders as tell the files apart."""
    parts = [
        (*PurePath(each).parent.parts, PurePath(os.fspath(each).removesuffix(".gz")).stem)
        if isinstance(each, str | os.PathLike) and each != "-"
        else (f"condition{number}",)
        for number, each in enumerate(tables, 1)
    ]

    def name(own: tuple[str, ...]) -> str:
        sizes = range(1, len(own) + 1)
        unique = (n for n in sizes if sum(other[-n:] == own[-n:] for other in parts) == 1)
        return tidy("_".join(own[-next(unique, 1) :]))

    return list(map(name, parts))


def _context_names(names: Sequence[str], taken: set[str]) -> tuple[str, ...]:
    """An experiment is often named after its target, which is a column already."""
    found: list[str] = []
    for name in names:
        new = f"{name}_condition" if name in taken else name or "condition"
        numbered = (f"{new}{n if n > 1 else ''}" for n in range(1, len(taken) + len(names) + 2))
        found.append(next(each for each in numbered if each not in taken and each not in found))
    return tuple(found)


def _common_columns(tables: Sequence[Table], reading: Reading) -> list[str]:
    every = list(dict.fromkeys(name for table in tables for name in table.names))
    common = [name for name in every if all(name in table.names for table in tables)]
    if lacking := [(t, [n for n in every if n not in t.names]) for t in tables if common != every]:
        cause = "; ".join(f"{t.source} lacks {listed(names)}" for t, names in lacking if names)
        cause = f"the tables need the same columns, but {cause}"
        if len(common) < 2:
            reading.fail(cause)
        reading.refuse(cause, {"columns": common})
    return common


def _labels(name: str, tables: Sequence[Table], reading: Reading) -> tuple[str, ...]:
    """Return a column's categories in all tables. Each must have read it in the same way."""
    labelled = [table for table in tables if name in table.categories]
    if other := next((t for t in tables if labelled and name not in t.categories), None):
        cause = f"column {name!r} holds categories in {labelled[0].source}, but not in"
        reading.refuse(f"{cause} {other.source}", {"categorical": [name]})
    steps = [step for table in tables for step in table.scales.get(name, {}).items()]
    steps = list({(value, text.casefold()) for value, text in steps})
    if any(len(steps) > len(set(side)) for side in zip(*steps, strict=True)):
        cause = f"the tables put the answers of column {name!r} on different scales"
        reading.fail(f"{cause}; list all answers in --order, or name it in --categorical")
    return tuple(dict.fromkeys(label for table in labelled for label in table.categories[name]))


def _aligned(
    table: Table, columns: Sequence[str], categories: Mapping[str, tuple[str, ...]]
) -> Floats:
    values = table.values[:, [table.names.index(name) for name in columns]]
    for name, labels in categories.items():
        column = values[:, columns.index(name)]
        codes = np.array([*map(labels.index, table.categories[name]), np.nan])
        column[:] = codes[np.nan_to_num(column, nan=-1).astype(np.intp)]
    return values


def _notes(tables: Sequence[Table]) -> Iterator[str]:
    """Yield what the readers noted, but for their counts. What all tables share is said once."""
    for note in dict.fromkeys(note for table in tables for note in table.notes[1:]):
        sources = [table.source for table in tables if note in table.notes]
        yield note if len(sources) == len(tables) else f"{joined(sources)}: {note}"
