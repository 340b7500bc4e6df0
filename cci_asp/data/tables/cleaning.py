"""What happens to every table, whatever its source: unfit columns, gaps, and the report."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cci_asp.data.dataset import Floats, Table
from cci_asp.data.tables.cells import Column
from cci_asp.data.tables.options import Reading
from cci_asp.text.names import counted, listed

MIN_ROWS = 10

_MOST_CAUSES, _MOST_EXCLUDED = 4, 12
"""To stay readable, a refusal lists at most so many causes, and so many names to exclude."""

_STEP = 8192
_IDENTIFIER = re.compile(
    r"(?i:(.*[\W_])?id|id[\W_].*|index|subject|subj|participant|respondent|case|patient|nr|vpn?)"
    r"|.*[a-z]I[Dd]"
)


def clean_table(
    values: Floats, columns: Sequence[Column], offered: Sequence[str], reading: Reading, owned: bool
) -> Table:
    """Check the columns and deal with missing values. Only `owned` values may be changed."""
    total, names = len(values), tuple(column.name for column in columns)
    if total == 0:
        reading.fail("there are no rows of data")
    _refuse_matrix(values, reading)
    gaps = _count_gaps(values, columns)
    _refuse_unfit_columns(values, columns, gaps, reading)
    categories = {
        column.name: column.sort_labels(values[:, i])
        for i, column in enumerate(columns)
        if column.labels
    }

    notes = []
    worst = ", ".join(
        f"{names[i]!r} ({gaps[i]:,})" for i in np.argsort(-gaps, kind="stable")[:3] if gaps[i]
    )
    testwise = bool(worst) and reading.missing == "testwise"
    if testwise:
        notes.append(
            f"Each test drops the rows that it cannot use: {counted(gaps.sum(), 'missing value')}, "
            f"most in {worst}."
        )
    elif worst:
        values = _complete_rows(values, owned)
        notes.append(
            f"Dropped {total - len(values):,} of {total:,} rows for missing values, most in "
            f"{worst}; --missing testwise keeps them."
        )
    if len(values) < MIN_ROWS:
        cause = f"too few rows: {len(values)}, where at least {MIN_ROWS} are needed"
        if len(values) < total:
            cause += (
                f"; {total - len(values):,} more have missing values, most in {worst}, so "
                "--exclude such columns or give --missing testwise"
            )
        reading.fail(cause)

    in_use = set(names)
    left_out = tuple(name for name in offered if name not in in_use)
    if left_out:
        notes.append(f"Left out {listed(left_out)}.")
    if categories:
        notes.append(f"Read {listed(categories)} as categories.")
    for name, labels in categories.items():
        spellings = Counter(label.casefold() for label in labels)
        if alike := [label for label in labels if spellings[label.casefold()] > 1]:
            notes.append(f"Kept {listed(alike)} apart in {name!r}, though only their case differs.")
    used = f"Used {counted(len(values), 'row')} and {len(names):,} columns."
    report = (used, *notes, *reading.notes)
    return Table(names, values, reading.source, report, left_out, categories, testwise)


def _refuse_matrix(values: Floats, reading: Reading) -> None:
    square = values[:, -len(values) :]  # A first column may hold the names of the rows.
    if values.shape[1] - len(values) in (0, 1) and len(values) > 1:
        mirrored = np.isclose(square, square.T, atol=0) | np.isnan(square) | np.isnan(square.T)
        if mirrored.all() and (square.diagonal() > 0).all():
            reading.fail(
                "this looks like a covariance or correlation matrix; give its sample size with --n"
            )


def _count_gaps(values: Floats, columns: Sequence[Column]) -> NDArray[np.intp]:
    """Count NaN in each column. Clean data cost one pass, as a sum shows any NaN or infinity."""
    gaps = np.zeros(len(columns), np.intp)
    with np.errstate(all="ignore"):
        sums = np.ones(len(values)) @ values
    for i in np.flatnonzero(~np.isfinite(sums)).tolist():
        gaps[i] = np.isnan(values[:, i]).sum()
        columns[i].check_finite(values[:, i], range(1, len(values) + 1))
    return gaps


def _refuse_unfit_columns(
    values: Floats, columns: Sequence[Column], gaps: NDArray[np.intp], reading: Reading
) -> None:
    """Name all unfit columns at once, so that one more run is enough."""
    asked_for = {*reading.columns, *",".join(reading.columns).split(",")}
    counts_up = (np.diff(values[:MIN_ROWS], axis=0) == 1).all(axis=0)
    problems = {}
    for i, column in enumerate(columns):
        if problem := column.problem(len(values) - gaps[i]):
            problems[column.name] = problem
        elif gaps[i] == len(values):
            problems[column.name] = "has no values"
        elif column.labels or column.name in asked_for or len(values) < MIN_ROWS:
            continue
        elif (counts_up[i] and (np.diff(values[:, i]) == 1).all()) or (
            _IDENTIFIER.fullmatch(column.name) and _identifies_rows(values[:, i])
        ):
            problems[column.name] = "looks like an identifier (naming it in --columns keeps it)"
    if problems:
        causes = [f"column {name!r} {problem}" for name, problem in problems.items()]
        if len(causes) > _MOST_CAUSES:
            shown = _MOST_CAUSES - 1
            causes[shown:] = [f"{len(causes) - shown} more columns are unfit"]
        option = (
            shlex.quote(",".join(problems))
            if len(problems) <= _MOST_EXCLUDED
            else "and their names"
        )
        them = "it" if len(problems) == 1 else "them"
        reading.fail(f"{'; '.join(causes)}; to leave {them} out, give --exclude {option}")


def _identifies_rows(column: Floats) -> bool:
    present = column[~np.isnan(column)]
    return bool((present % 1 == 0).all()) and len(np.unique(present)) > max(9, len(present) / 4)


def _complete_rows(values: Floats, owned: bool) -> Floats:
    """Drop rows with gaps, in steps and in place where allowed, to hold the data only once."""
    target = values if owned else np.empty(values.shape)
    kept = 0
    for start in range(0, len(values), _STEP):
        block = values[start : start + _STEP]
        block = block[~np.isnan(block).any(axis=1)]
        target[kept : kept + len(block)] = block
        kept += len(block)
    return target[:kept]
