"""The columns that are contexts. They follow a design, so they may be collinear without fault."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import TypeVar

import numpy as np

from cci_asp.data.dataset import Covariance, Floats, Table

_DETERMINED = 1e-10
"""A context is a function of others if they leave less than this share of its variance."""

_MOST_CONDITIONS = 100
"""Up to so many combinations of the contexts' values each get a mean of their own."""

_ROWS_PER_CONDITION = 5

AnyDataset = TypeVar("AnyDataset", bound=Table | Covariance)


@dataclass(frozen=True)
class Design:
    """How the contexts of a data set hang together.

    Attributes:
        references: For each context that the others determine, those without which they do not.
            It can be compared only with one of them. Any other context has none.
        stranded: The contexts that stay determined without any one other, such as one of two that
            copy each other and sum to 1 with a third.
        linked: The pairs of two-valued contexts that lack a combination, as exclusive ones do.

    >>> arms = np.tile(np.eye(3), (5, 1))
    >>> design = Design.of(Table(("a", "b", "c"), arms, contexts=("a", "b", "c")))
    >>> design.references["a"], len(design.linked)
    (('b', 'c'), 3)
    """

    references: Mapping[str, tuple[str, ...]]
    stranded: tuple[str, ...]
    linked: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, dataset: Table | Covariance) -> Design:
        """Look at the contexts."""
        names = [dataset.names[i] for i in context_columns(dataset)]
        covariance, places = _covariance(dataset), range(len(names))

        def follows(own: int, left_out: int) -> bool:
            others = (place for place in places if place not in (own, left_out))
            return own in determined(covariance, [*others, own])

        references = dict.fromkeys(names, tuple[str, ...]())
        for own in (bound := [place for place in places if follows(place, place)]):
            references[names[own]] = tuple(names[each] for each in places if not follows(own, each))
        pairs = _linked(_complete(dataset)) if isinstance(dataset, Table) else []
        stranded = tuple(names[own] for own in bound if not references[names[own]])
        return cls(references, stranded, tuple((names[a], names[b]) for a, b in pairs))


def determined(covariance: Floats, columns: Iterable[int]) -> list[int]:
    """Return the columns that vary, and are linear functions of those listed before them.

    >>> determined(np.cov(np.eye(3)), [2, 1, 0])
    [0]
    """
    listed = list(columns)
    left = covariance[np.ix_(listed, listed)]
    found, variances = [], left.diagonal().copy()
    for place in np.flatnonzero(variances > 0):
        if left[place, place] < _DETERMINED * variances[place]:
            found.append(listed[place])
        else:
            left = left - np.outer(left[place], left[place]) / left[place, place]
    return found


def without_determined(dataset: AnyDataset) -> AnyDataset:
    """Return the data less each context that others determine, for checks of collinearity."""
    if len(places := context_columns(dataset)) < 2:
        return dataset
    spare = [places[each] for each in determined(_covariance(dataset), range(len(places)))]
    return with_columns(dataset, [i for i in range(len(dataset.names)) if i not in spare])


def _complete(table: Table) -> Floats:
    values = table.values[:, context_columns(table)]
    return np.asarray(values[~np.isnan(values).any(axis=1)])


def _covariance(dataset: Table | Covariance) -> Floats:
    places = context_columns(dataset)
    if isinstance(dataset, Covariance):
        return dataset.matrix[np.ix_(places, places)]
    values = _complete(dataset)
    return np.atleast_2d(np.cov(values.T)) if len(values) > len(places) else np.eye(len(places))


def _linked(values: Floats) -> list[tuple[int, int]]:
    high, low = (
        values == values.max(axis=0, initial=-np.inf),
        values == values.min(axis=0, initial=np.inf),
    )
    two_valued = np.flatnonzero((high != low).all(axis=0)).tolist()
    sides = high.astype(np.float64), low.astype(np.float64)
    fewest = np.minimum.reduce([a.T @ b for a, b in product(sides, sides)])
    return [pair for pair in combinations(two_valued, 2) if not fewest[pair]]


def context_columns(dataset: Table | Covariance) -> list[int]:
    """Return the places of the contexts."""
    return [i for i, name in enumerate(dataset.names) if name in dataset.contexts]


def with_columns(dataset: AnyDataset, kept: list[int]) -> AnyDataset:
    """Return the data in these columns."""
    if len(kept) == len(dataset.names):
        return dataset
    names = tuple(dataset.names[i] for i in kept)
    contexts = tuple(name for name in dataset.contexts if name in names)
    if isinstance(dataset, Covariance):
        matrix = dataset.matrix[np.ix_(kept, kept)]
        return replace(dataset, names=names, contexts=contexts, matrix=matrix)
    categories = {name: each for name, each in dataset.categories.items() if name in names}
    values = dataset.values[:, kept]
    return replace(dataset, names=names, contexts=contexts, values=values, categories=categories)


def within_contexts(values: Floats, contexts: Floats) -> Floats:
    """Return what the contexts leave of the values: those of shifted conditions mix into one shape.

    >>> within_contexts(np.arange(10.0)[:, None], np.repeat([[0.0], [1.0]], 5, axis=0))[3:7].T
    array([[ 1.,  2., -2., -1.]])
    """
    contexts = np.where(np.isnan(contexts), np.nanmean(contexts, axis=0), contexts)
    groups = np.unique(contexts, axis=0, return_inverse=True)[1].ravel()
    few = groups.max() < min(_MOST_CONDITIONS, len(values) / _ROWS_PER_CONDITION)
    terms = np.column_stack([np.ones(len(contexts)), contexts - contexts.mean(axis=0)])
    left = np.array(values, order="F")
    for column in left.T:
        known = ~np.isnan(column)
        if few:
            sums, counts = (np.bincount(groups, each) for each in (np.nan_to_num(column), known))
            column -= (sums / np.maximum(counts, 1))[groups]
        else:
            column -= terms @ np.linalg.lstsq(terms[known], column[known], rcond=None)[0]
    return left
