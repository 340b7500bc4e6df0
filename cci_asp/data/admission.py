"""Admits data to a run: reads them, checks the columns together and has the test built.

Whatever fails on that way becomes part of one refusal.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from cci_asp.data.dataset import Covariance, Dataset, Table
from cci_asp.data.design import without_determined
from cci_asp.data.missing_codes import suspect_codes
from cci_asp.data.redundancy import recoded_columns, redundant_columns, rounded_totals
from cci_asp.data.refusal import DoubtWarning, Problem, Refusal, Remedy, option_text
from cci_asp.data.tables.load import load_for
from cci_asp.data.tables.options import Reading, ReadOptions
from cci_asp.errors import InputError, quietly, warn

Prepared = TypeVar("Prepared")


def admit(
    data: object,
    options: ReadOptions,
    test: object,
    prepare: Callable[[Dataset, Any], Prepared],
    contexts: Callable[[Dataset], Sequence[str]] = lambda dataset: dataset.contexts,
) -> tuple[Dataset, Prepared]:
    """Return the data, and what `prepare` makes of them and of a test.

    `test` is a built-in test's name. Any other test holds its own data, so that the columns are
    not judged. `contexts` names the columns that are set from outside, and may be collinear.

    Raises:
        InputError: It names every problem and, if options can get past them all, those options.

    Warns:
        DoubtWarning: The data can be used, but hold a likely missing-value code, or a column
            that was hardly meant to be a variable.
    """
    doubted: list[tuple[Dataset, Prepared, Sequence[Problem]]] = []

    def use(dataset: Dataset, reading: Reading, remedy: Remedy) -> tuple[Dataset, Prepared]:
        dataset = replace(dataset, contexts=tuple(contexts(dataset)))
        if not isinstance(test, str):
            return dataset, prepare(dataset, test)
        judged = without_determined(dataset)
        table = judged if isinstance(judged, Table) else None
        doubts = [*reading.doubts, *suspect_codes(table)] if table else []
        if not (doubts and reading.refusing):  # A code distorts whatever else is measured.
            _refuse(dataset, redundant_columns(judged))
            doubts += rounded_totals(table, named_only=not reading.refusing) if table else []
        if reading.refusing:
            _refuse(dataset, doubts or (recoded_columns(table) if table else []))
        dataset = replace(dataset, notes=(*dataset.notes, *map(_note, doubts)))
        prepared = _prepared(dataset, remedy.get("test", test), prepare)
        if doubts:  # The refusal that they would get supplies the warning's remedy.
            doubted.append((dataset, prepared, doubts))
            _refuse(dataset, doubts)
        return dataset, prepared

    try:
        return load_for(data, options, use)
    except InputError as error:
        if not doubted:
            raise
        dataset, prepared, doubts = doubted[0]
        refusal = error if isinstance(error, Refusal) else Refusal.of(dataset.source, doubts)
    warn(DoubtWarning.of(refusal), stacklevel=3)
    return dataset, prepared


def _prepared(dataset: Dataset, test: str, prepare: Callable[[Dataset, Any], Prepared]) -> Prepared:
    """Prepare the test. If it refuses the data, look for the columns or the test that would do."""
    try:
        return prepare(dataset, test)
    except InputError as error:
        for other in _other_tests(dataset, test):
            try:
                with quietly():
                    prepare(dataset, other)
            except InputError:
                continue
            cause = str(error).removeprefix(f"{dataset.source}: ")
            raise Refusal.of(dataset.source, [Problem(cause, {"test": other})]) from None
        if isinstance(dataset, Table):
            _refuse(dataset, redundant_columns(without_determined(_ranked(dataset)), in_ranks=True))
        raise


def _other_tests(dataset: Dataset, test: str) -> list[str]:
    """Return the tests that take kinds of columns which this one may not."""
    if isinstance(dataset, Covariance):
        return ["fisher-z"]
    if len(dataset.categories) == len(dataset.names):
        return ["g2"]
    return ["mixed"] if dataset.categories or test.lower() == "g2" else []


def _ranked(table: Table) -> Table:
    ranks = np.column_stack([np.unique(each, return_inverse=True)[1] for each in table.values.T])
    return replace(table, values=np.where(np.isnan(table.values), np.nan, ranks))


def _refuse(dataset: Dataset, problems: Sequence[Problem]) -> None:
    if problems:
        raise Refusal.of(dataset.source, problems)


def _note(doubt: Problem) -> str:
    cause = doubt.cause[0].upper() + doubt.cause[1:]
    return f"{cause}; it was used as data, which {option_text(doubt.remedy)} prevents."
