"""What happens to every table, whatever its source: unfit columns, gaps, and the report."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cci_asp.data.dataset import Floats, Table
from cci_asp.data.refusal import Problem, Refusal, merged
from cci_asp.data.tables.answers import settle_answers
from cci_asp.data.tables.cells import Column
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.survey_tools import bookkeeping
from cci_asp.text.names import counted, listed

MIN_ROWS = 10

_SPARSE = 0.5
"""A column with gaps in more than this share of the rows costs the other columns too much."""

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
    if not any(column.labels for column in columns[1:]):
        _refuse_matrix(values, reading)
    answer_notes = settle_answers(values, columns, reading)
    problems = {i: found for i, each in enumerate(columns) if (found := each.problem(values[:, i]))}
    categories = {
        column.name: column.put_categories(values[:, i])
        for i, column in enumerate(columns)
        if column.labels
    }
    gaps = _count_gaps(values, columns)
    for i, problem in _unfit_numbers(values, columns, gaps, reading):
        problems.setdefault(i, problem)
    unwanted = _unwanted(total, columns, gaps, problems, offered, reading)
    if problems or (unwanted and reading.refusing):
        raise Refusal.of(reading.source, _by_cause(names, problems | unwanted))
    reading.doubts.extend(_by_cause(names, unwanted))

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
        if total < MIN_ROWS:
            reading.fail(cause)
        sparse = [names[i] for i in np.flatnonzero(gaps > _SPARSE * total).tolist()]
        reading.refuse(
            f"{cause}; {total - len(values):,} more have missing values, most in {worst}",
            {"exclude": sparse} if 0 < len(sparse) < len(names) / 2 else {"missing": "testwise"},
        )

    in_use = set(names)
    left_out = tuple(name for name in dict.fromkeys(offered) if name not in in_use)
    if excluded := [name for name in left_out if name not in reading.aside]:
        notes.append(f"Left out {listed(excluded)}.")
    if reading.aside:
        notes.append(f"S{reading.aside_remark()[1:]}.")
    notes += [*answer_notes, *_category_notes(categories)]
    used = f"Used {counted(len(values), 'row')} and {len(names):,} columns."
    return Table(
        names,
        values,
        reading.source,
        (used, *notes, *reading.notes),
        left_out,
        categories,
        testwise,
        labels={name: reading.labels[name] for name in names if reading.labels.get(name)},
        scales={column.name: column.scale for column in columns if column.scale},
    )


def _category_notes(categories: dict[str, tuple[str, ...]]) -> Iterator[str]:
    if categories:
        yield f"Read {listed(categories)} as categories."
    for name, labels in categories.items():
        spellings = Counter(label.casefold() for label in labels)
        if alike := [label for label in labels if spellings[label.casefold()] > 1]:
            yield f"Kept {listed(alike)} apart in {name!r}, though only their case differs."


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


def _unfit_numbers(
    values: Floats, columns: Sequence[Column], gaps: NDArray[np.intp], reading: Reading
) -> Iterator[tuple[int, Problem]]:
    counts_up = (np.diff(values[:MIN_ROWS], axis=0) == 1).all(axis=0)
    for i, column in enumerate(columns):
        if column.fault:
            yield i, column.fault
        elif gaps[i] == len(values):
            yield i, column.unfit("has no values")
        elif column.labels or column.name in reading.asked_for or len(values) < MIN_ROWS:
            continue
        elif (counts_up[i] and (np.diff(values[:, i]) == 1).all()) or (
            _IDENTIFIER.fullmatch(column.name) and _identifies_rows(values[:, i])
        ):
            yield i, column.unfit("looks like an identifier (naming it in --columns keeps it)")


def _unwanted(
    rows: int,
    columns: Sequence[Column],
    gaps: NDArray[np.intp],
    unfit: dict[int, Problem],
    offered: Sequence[str],
    reading: Reading,
) -> dict[int, Problem]:
    """Find the columns that are no reason to refuse a table, but that its remedy should drop."""
    tools, found = bookkeeping(offered), {}
    others = [
        i for i, each in enumerate(columns) if i not in unfit and each.name not in reading.asked_for
    ]
    sparse = {i for i in others if gaps[i] > _SPARSE * rows and reading.missing == "listwise"}
    for i in others:
        if tool := tools.get(columns[i].name):
            found[i] = columns[i].unfit(f"is bookkeeping by {tool}, not an answer")
        elif i in sparse and len(sparse) < len(others) / 2:
            found[i] = columns[i].unfit(
                f"is empty in {gaps[i]:,} of {rows:,} rows (only --missing testwise keeps those)"
            )
    return found


def _by_cause(names: Sequence[str], problems: dict[int, Problem]) -> list[Problem]:
    """Name the columns, with one line for those that have the same fault."""
    alike = defaultdict(list)
    for i in sorted(problems):
        alike[problems[i].cause].append(i)
    return [
        Problem(
            f"{'column' if len(places) == 1 else 'each of'} "
            f"{listed((names[i] for i in places), len(places))} {cause}",
            merged(problems[i].remedy for i in places),
        )
        for cause, places in alike.items()
    ]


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
