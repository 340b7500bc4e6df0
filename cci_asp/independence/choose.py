"""Build the test that the user asked for, after checking that the data suit it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from cci_asp.data.dataset import Covariance, Dataset, Floats, Table
from cci_asp.data.design import context_columns, determined
from cci_asp.errors import InputError, did_you_mean, warn
from cci_asp.independence.correlation import check_collinearity, correlation_of, to_correlation
from cci_asp.independence.designed import Designed
from cci_asp.independence.external import External
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.independence.g2 import GSquared
from cci_asp.independence.linear import sample_of
from cci_asp.independence.mixed import Mixed
from cci_asp.independence.protocol import IndependenceTest
from cci_asp.independence.rank import OrdinalCopula, normal_scores, untied
from cci_asp.independence.rcot import Rcot
from cci_asp.independence.testwise import TestwiseDeletion
from cci_asp.text.names import listed

TESTS = ("fisher-z", "rank", "g2", "mixed", "rcot", "normal-scores")

AUTO = "auto"
"""Stands for the one of `TESTS` that `auto.py` chooses."""

_ON_RANKS = ("rank", "rcot", "normal-scores")

TestChoice = str | IndependenceTest | Callable[[int, int, list[int]], float]
"""One of `TESTS`, an object with `p_values`, or a function `f(x, y, given)` of column numbers."""

_MIN_ROWS = 10
_MIN_RCOT_ROWS = 50
MAX_G2_LEVELS = 20
MAX_CODED_LEVELS = 5


def make_test(test: TestChoice, dataset: Dataset, *, seed: int = 0) -> IndependenceTest:
    """Return the test, ready for queries over the dataset's column numbers.

    Raises:
        InputError: The test is unknown, or the data do not suit it.

    Warns:
        CciWarning: There are no more rows than columns, or columns are nearly collinear.
    """
    if not isinstance(test, str):
        return _external(test, dataset)
    name = test_name(test)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"--seed must be a whole number of at least 0, not {seed!r}")
    if isinstance(dataset, Covariance):
        _check_rows(name, dataset)
        if name != "fisher-z":
            raise InputError(
                f"{dataset.source}: the test {name} needs the observations themselves; a "
                "covariance matrix allows only --test fisher-z"
            )
        correlation = to_correlation(dataset.matrix)
        _check_columns(dataset, correlation, dataset.rows, dataset.source)
        return FisherZ(correlation, dataset.rows)

    check = not dataset.resampled
    if check:
        _check_rows(name, dataset)
        check_table(name, dataset)
    if name == "mixed":
        dataset = replace(dataset, categories=dict.fromkeys(_categories(dataset), ()))
    if not dataset.has_gaps:
        return _build(name, dataset, seed=seed, check=check)
    if check:
        _check_table_with_gaps(name, dataset)
    return TestwiseDeletion(dataset, partial(_build, name, seed=seed, check=False))


def test_name(test: TestChoice) -> str:
    """Return the name under which a result records the test.

    >>> test_name("Fisher_Z")
    'fisher-z'
    """
    if isinstance(test, str):
        by_letters = {name.replace("-", ""): name for name in (AUTO, *TESTS)}
        if name := by_letters.get("".join(filter(str.isalnum, test.lower()))):
            return name
        hint = did_you_mean(test, (AUTO, *TESTS)) or f"; the tests are {', '.join(TESTS)}"
        raise InputError(f"unknown test {test!r}{hint}")
    if _is_causal_learn(test):
        return f"causal-learn {getattr(test, 'method', type(test).__name__)}"
    return str(getattr(test, "__name__", type(test).__name__))


def test_notes(test: TestChoice, dataset: Dataset) -> tuple[str, ...]:
    """Return sentences on what the test assumes about these data, to go with `dataset.notes`."""
    if isinstance(test, str) and test_name(test) == "mixed" and isinstance(dataset, Table):
        guessed = [name for name in _categories(dataset) if name not in dataset.categories]
        if guessed:
            return (
                f"The mixed test takes {listed(guessed)} for categories, having at most "
                f"{MAX_CODED_LEVELS} whole numbers as values.",
            )
    if isinstance(test, str) and test_name(test) == "rank" and dataset.contexts:
        return ("No hidden variable lies behind a context, so rank makes no allowance for ties.",)
    return ()


def _build(name: str, table: Table, *, seed: int, check: bool) -> IndependenceTest:
    values = normal_scores(table.values) if name in _ON_RANKS else table.values
    correlation = correlation_of(values)
    if check:
        _refuse_constants(table, correlation.diagonal() == 0)
        _check_collinearity(name, table, correlation)
    np.fill_diagonal(correlation, 1)  # A column that is constant by chance depends on nothing.
    sample = sample_of(values) if check else None
    if name == "rank" and not untied(values) and not table.contexts:
        return OrdinalCopula(values, correlation, sample)
    if name == "g2":
        return GSquared(values)
    if name == "rcot":
        rcot = Rcot(values, table.names, seed)
        return Designed(rcot, correlation, context_columns(table)) if table.contexts else rcot
    if name == "mixed" or _many_labelled(table):
        categorical = [column in table.categories for column in table.names]
        return Mixed(values, categorical, sample, context_columns(table))
    return FisherZ(correlation, table.rows, sample)


def _many_labelled(table: Table) -> list[str]:
    """Return the columns of over two categories. Two labels have an order, whichever is first."""
    return [name for name in table.names if len(table.categories.get(name, ())) > 2]


def _check_rows(name: str, dataset: Dataset) -> None:
    least = _MIN_RCOT_ROWS if name == "rcot" else _MIN_ROWS
    if dataset.rows < least:
        raise InputError(
            f"{dataset.source}: too few rows: {dataset.rows}, where the test {name} needs at "
            f"least {least}"
        )
    if dataset.rows <= len(dataset.names):
        warn(
            f"{dataset.source} has {len(dataset.names)} columns but only {dataset.rows} rows, so "
            "only strong edges of a sparse graph can be found; check that rows are observations",
            stacklevel=3,
        )


def check_table(name: str, table: Table) -> None:
    """Refuse columns of a kind that the test cannot take."""
    unordered = _many_labelled(table) if name == "rank" else list(table.categories)
    if unordered and name not in ("g2", "mixed", "normal-scores"):
        first, labels = unordered[0], table.categories[unordered[0]]
        right = "g2" if len(table.categories) == len(table.names) else "mixed"
        raise InputError(
            f"{table.source}: the test {name} needs numbers, but there are categories in "
            f"{listed(unordered)} ({first!r} has {listed(labels, 3)}); use --test {right}, "
            "code ordered answers as numbers for --test rank, or --exclude such columns"
        )
    if name == "g2":
        measured = [
            column
            for column, values in zip(table.names, table.values.T, strict=True)
            if column not in table.categories and len(levels_of(values)) > MAX_G2_LEVELS
        ]
        if measured:
            raise InputError(
                f"{table.source}: the test g2 needs categories, but there are more than "
                f"{MAX_G2_LEVELS} different numbers in {listed(measured)}; use --test mixed or "
                "rank, or name true categories in --categorical"
            )


def _refuse_constants(table: Table, constant: NDArray[np.bool_]) -> None:
    if constant.any():
        names = [table.names[i] for i in np.flatnonzero(constant)]
        subject = "column {} is" if len(names) == 1 else "the columns {} are"
        raise InputError(
            f"{table.source}: {subject.format(listed(names))} constant in the rows used; leave "
            f"{'it' if len(names) == 1 else 'them'} out with --exclude"
        )


def _check_collinearity(name: str, table: Table, correlation: Floats) -> None:
    # Codes of categories are checked too: what is linear in the codes is determined by them.
    source = f"{table.source} (as ranks)" if name in _ON_RANKS else table.source
    _check_columns(table, correlation, table.rows, source)


def _check_columns(dataset: Dataset, correlation: Floats, rows: int, source: str) -> None:
    """Refuse collinear columns, but for contexts among themselves."""
    names = dataset.names
    if spare := determined(correlation, context_columns(dataset)):
        kept = [i for i in range(len(names)) if i not in spare]
        correlation, names = correlation[np.ix_(kept, kept)], tuple(names[i] for i in kept)
    check_collinearity(correlation, names, rows, source)


def _check_table_with_gaps(name: str, table: Table) -> None:
    _refuse_constants(table, np.nanmin(table.values, axis=0) == np.nanmax(table.values, axis=0))
    complete = table.values[~np.isnan(table.values).any(axis=1)]
    if len(complete) > 2 * len(table.names) + _MIN_ROWS:
        correlation = correlation_of(complete)
        np.fill_diagonal(correlation, 1)
        _check_columns(table, correlation, len(complete), table.source)


def _categories(table: Table) -> list[str]:
    """Return the columns that the mixed test treats as categories."""
    return [
        name
        for name, values in zip(table.names, table.values.T, strict=True)
        if name in table.categories
        or (len(levels := levels_of(values)) <= MAX_CODED_LEVELS and (levels % 1 == 0).all())
    ]


def levels_of(column: Floats) -> Floats:
    """Return the distinct values of a column."""
    return np.unique(column[~np.isnan(column)])


def _external(test: object, dataset: Dataset) -> IndependenceTest:
    if isinstance(test, type) or not (callable(test) or hasattr(test, "p_values")):
        raise InputError(
            f"the test must be one of {', '.join(TESTS)}, a function f(x, y, given) or an object "
            f"with p_values, not {test!r}"
        )
    name = test_name(test)
    if isinstance(dataset, Table) and dataset.resampled:
        raise InputError(
            f"the test {name} holds its own data, which the bootstrap cannot resample; use one "
            f"of {', '.join(TESTS)}"
        )
    if _is_causal_learn(test) and (width := getattr(test, "num_features", 0)) != len(dataset.names):
        raise InputError(
            f"the test {name} was built on {width} columns, but {dataset.source} has "
            f"{len(dataset.names)} in use; build it on the same columns, in the same order"
        )
    return External(test, name, dataset.names)


def _is_causal_learn(test: object) -> bool:
    return any(kind.__module__.startswith("causallearn.") for kind in type(test).__mro__)
