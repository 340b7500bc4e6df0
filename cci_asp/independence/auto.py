"""Chooses a test by looking at the columns. docs/independence-tests.md has the measurements."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cci_asp.data.dataset import Covariance, Dataset, Floats, Table
from cci_asp.data.design import context_columns, with_columns, within_contexts
from cci_asp.independence.choose import MAX_CODED_LEVELS, MAX_G2_LEVELS, levels_of
from cci_asp.independence.codes import unordered
from cci_asp.independence.correlation import COLLINEAR, correlation_of
from cci_asp.independence.curvature import closest_pairs, curvature
from cci_asp.independence.linear import spread_rows
from cci_asp.independence.rank import OrdinalCopula, kept_variance, normal_scores, untied
from cci_asp.text.names import listed

_LOOKED_AT = 5000
"""So many rows, and those with each column's extremes, show the shape of a table."""

_NEARLY_NORMAL, _SHAPE_NOISE = 0.99, 7
"""A column is Gaussian if normal quantiles explain this share of it (Shapiro and Francia's W),
less 7 / rows, by which about one Gaussian column in a thousand falls short."""

_LEAST_NORMAL = 0.8
"""However few the rows, a column below this is not called Gaussian."""

_COARSE = 0.97
"""A column is coarse if its ties leave less than this of a normal variable: some ten values."""

_COARSE_SHARE = 0.4
"""From this share of coarse columns on, a table is taken for ratings of hidden traits."""

_LEAST_CONDITION = 0.2
"""If allowing for ties leaves less than this of the least eigenvalue, the hidden variables are
nearly collinear, and a test on them removes true edges wholesale."""

_STRAIGHT = 0.015
"""Columns that are not Gaussian stay as they are only if their curvature is below this."""

_RELATED, _LEAST_CLOSENESS = 0.05, 0.4
"""Nor may a pair whose scores share more than the first of their variance keep less than the second
of that share. It loses more if a wild value drowns one column."""

_ROWS_PER_CODE = 5
"""Whole numbers that repeat less often than this, on average, do not look like codes."""


class Choice(NamedTuple):
    """The name of a test, and sentences that say why and what else to consider."""

    test: str
    notes: tuple[str, ...]


def choose_test(dataset: Dataset) -> Choice:
    """Return the test that suits the data.

    >>> rows = np.exp(np.random.default_rng(0).normal(size=(500, 2)).cumsum(axis=1))
    >>> choose_test(Table(("a", "b"), rows)).notes
    ("Chose the test rank, since 'a' and 'b' are not Gaussian; --test overrides that.",)
    """
    if isinstance(dataset, Covariance):
        return Choice("fisher-z", ("Chose the test fisher-z, the only --test for a matrix.",))
    if 0 < len(dataset.contexts) < len(dataset.names):
        columns = _Columns(_system(dataset))
        test, reason = _with_contexts(dataset, *columns.choice())
    else:
        columns = _Columns(dataset)
        test, reason = columns.choice()
    chosen = f"Chose the test {test}, since {reason}; --test overrides that."
    return Choice(test, (chosen, *columns.code_notes(test)))


def _system(table: Table) -> Table:
    """Return the columns that are no contexts. Shifts between conditions would distort a shape."""
    values, contexts = _looked_at(table), context_columns(table)
    others = [i for i in range(len(table.names)) if i not in contexts]
    fine = [i for i in others if len(levels_of(values[:, i])) > MAX_G2_LEVELS]
    fine = [i for i in fine if table.names[i] not in table.categories]
    centred = values.copy()
    centred[:, fine] = within_contexts(values[:, fine], values[:, contexts])
    return with_columns(replace(table, values=centred), others)


def _with_contexts(table: Table, test: str, reason: str) -> tuple[str, str]:
    """Return the nearest test that takes the contexts too."""
    reason = f"within contexts, {reason}"
    if test == "rank":
        return "normal-scores", reason
    if test == "fisher-z" and not set(table.contexts).isdisjoint(table.categories):
        return "mixed", f"{reason}, and a context holds categories"
    levels = (len(levels_of(table.values[:, i])) for i in context_columns(table))
    if test == "g2" and max(levels) > MAX_G2_LEVELS:
        return "mixed", f"{reason}, and a context has many values"
    return test, reason


class _Columns:
    """What the columns of a table look like. Lists hold column numbers."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.values = _looked_at(table)
        everything = range(len(table.names))
        self.categories = [i for i in everything if table.names[i] in table.categories]
        self.numbers = [i for i in everything if table.names[i] not in table.categories]
        ordered = [np.sort(column[~np.isnan(column)]) for column in self.values.T]
        self.counts = [_counts(column) for column in ordered]
        self.skewed = [i for i in self.numbers if not _is_gaussian(ordered[i])]
        self.binary = [i for i in self.skewed if len(self.counts[i]) <= 2]
        self.coarse = [
            i
            for i in self.skewed
            if i not in self.binary and kept_variance(self.counts[i]) < _COARSE
        ]
        self.codes = [
            i
            for i in self.numbers
            if 2 < len(self.counts[i]) <= min(MAX_G2_LEVELS, len(ordered[i]) / _ROWS_PER_CODE)
            and (ordered[i] % 1 == 0).all()
        ]

    def choice(self) -> tuple[str, str]:
        """Return a test, and the reason for it."""
        if not self.numbers:
            return "g2", "every column holds categories"
        if self._are_all_codes():
            return (
                "g2",
                f"the numbers in {self._listed(self.unordered)} act as unordered categories",
            )
        shaped = [i for i in self.skewed if i not in self.binary]
        if shaped and (twins := self._rank_twins()):
            reason = f"ranks cannot tell {self._listed(twins)} apart"
            return "mixed" if self.categories else "fisher-z", reason
        if self._are_ratings():
            return "rank", f"{self._say(self.coarse, 'has', 'have')} few values, or many ties"
        if self.categories:
            held = f"{self._say(self.categories, 'holds', 'hold')} categories"
            if not shaped or (self._are_linear() and not self._mixed_would_guess()):
                return "mixed", f"{held}, and the rest numbers"
            return "normal-scores", f"{held}, and {self._say(shaped, 'is', 'are')} not Gaussian"
        if not shaped:
            kinds = ["close to Gaussian"] * (self.binary != self.numbers)
            kinds += ["two-valued"] * bool(self.binary)
            return "fisher-z", f"every column is {' or '.join(kinds)}"
        shape = f"{self._say(shaped, 'is', 'are')} not Gaussian"
        if self._are_linear():
            return "fisher-z", f"the relations are straight lines, although {shape}"
        # Without ties the two are one test, and it goes by the name that is better known.
        tied = not all(untied(normal_scores(each[~np.isnan(each), None])) for each in self.values.T)
        return "normal-scores" if tied else "rank", shape

    def code_notes(self, test: str) -> Iterator[str]:
        """Point out whole numbers that may be codes, and say how the test takes them."""
        if test == "g2" and self.codes:
            yield (
                f"The numbers in {self._listed(self.codes)} are taken as codes, as --categorical "
                "would say. If they are ordered, give --test rank."
            )
        elif self.unordered:
            yield (
                f"The numbers in {self._listed(self.unordered)} relate to other columns in no "
                "steady order. If they are codes for categories, name them in --categorical."
            )
        elif bare := [i for i in self.codes if self.table.names[i] not in self.table.scales]:
            yield (
                f"The few whole numbers in {self._listed(bare)} are taken as ordered. If "
                "they are codes for categories, name them in --categorical."
            )

    @cached_property
    def filled(self) -> Floats:
        """The complete rows if they are most, and else all rows with medians in their gaps."""
        gaps = np.isnan(self.values)
        complete = ~gaps.any(axis=1)
        if 2 * complete.sum() >= len(gaps):
            return np.asarray(self.values[complete])
        return np.where(gaps, np.nanmedian(self.values, axis=0), self.values)

    @cached_property
    def scores(self) -> Floats:
        return normal_scores(self.filled)

    @cached_property
    def unordered(self) -> list[int]:
        return unordered(self.scores, self.codes, self.categories) if self.codes else []

    def _are_all_codes(self) -> bool:
        """Whether every column has few values, and most of those that could have order lack it."""
        return (
            0 < len(self.codes) == len(self.numbers) - len(self.binary)
            and 2 * len(self.unordered) > len(self.codes)
            and all(len(levels_of(self.table.values[:, i])) <= MAX_G2_LEVELS for i in self.codes)
        )

    def _rank_twins(self) -> list[int]:
        """Return two columns of which one is a rising or falling function of the other, if any."""
        squares = np.triu(correlation_of(self.scores) ** 2, 1)
        return list(divmod(int(squares.argmax()), len(squares))) * bool(
            squares.max() > 1 - COLLINEAR
        )

    def _are_ratings(self) -> bool:
        if len(self.coarse) < _COARSE_SHARE * len(self.counts):
            return False
        if any(len(self.table.categories[self.table.names[i]]) > 2 for i in self.categories):
            return False
        plain = correlation_of(self.scores)
        hidden = OrdinalCopula(self.scores, plain).correlation
        return bool(np.linalg.eigvalsh(hidden)[0] > _LEAST_CONDITION * np.linalg.eigvalsh(plain)[0])

    def _are_linear(self) -> bool:
        """Whether the numbers relate as straightly as their scores, and nearly as closely."""
        values, scores = self.filled[:, self.numbers], self.scores[:, self.numbers]
        raw, ranked = correlation_of(values) ** 2, correlation_of(scores) ** 2
        pairs = [pair for pair in closest_pairs(ranked) if ranked[pair] > _RELATED]
        close = bool(pairs) and all(raw[pair] > _LEAST_CLOSENESS * ranked[pair] for pair in pairs)
        return close and curvature(values) <= min(_STRAIGHT, curvature(scores))

    def _mixed_would_guess(self) -> bool:
        return any(2 < len(self.counts[i]) <= MAX_CODED_LEVELS for i in self.numbers)

    def _listed(self, columns: list[int]) -> str:
        return listed((self.table.names[i] for i in columns), most=3)

    def _say(self, columns: list[int], singular: str, plural: str) -> str:
        return f"{self._listed(columns)} {singular if len(columns) == 1 else plural}"


def _looked_at(table: Table) -> Floats:
    values = table.values
    if len(values) <= _LOOKED_AT:
        return values
    # One wild value is enough to spoil a correlation, so the extremes must be seen.
    finders = (np.nanargmin, np.nanargmax) if table.has_gaps else (np.argmin, np.argmax)
    extremes = [find(column) for column in values.T for find in finders]
    return np.asarray(values[np.union1d(spread_rows(len(values), _LOOKED_AT), extremes)])


def _counts(ordered: Floats) -> NDArray[np.intp]:
    return np.diff(np.flatnonzero(np.diff(ordered)), prepend=-1, append=len(ordered) - 1)


def _is_gaussian(ordered: Floats) -> bool:
    rows = len(ordered)
    quantiles = ndtri((np.arange(rows) + 0.625) / (rows + 0.25))  # Blom's positions.
    explained = correlation_of(np.column_stack([ordered, quantiles]))[0, 1] ** 2
    return bool(explained > max(_NEARLY_NORMAL - _SHAPE_NOISE / rows, _LEAST_NORMAL))
