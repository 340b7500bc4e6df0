"""Find columns that say nothing of their own: constants, copies, and totals of other columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence, Sized
from typing import NamedTuple

import numpy as np

from cci_asp.data.dataset import Covariance, Dataset, Floats, Table
from cci_asp.data.refusal import Problem
from cci_asp.text.names import listed

_EXACT = 1e-10
"""A column is a function of others if they leave less than this share of its variance."""

_ROUNDED, _MOST_DECIMALS = 0.02, 7
"""A mean of items that was saved with one decimal keeps up to this share. With so many
decimals it keeps less than `_EXACT`."""

_EVEN = 0.2
"""The weights of a sum or mean agree within this share, in spite of rounding."""

_LEAST_WEIGHT, _LEAST_ROUNDED_WEIGHT = 1e-4, 0.2
"""The share of the largest weight from which a column is part of a total. Rounding gives every
column some weight."""

_SCREENED_ROWS = 400
"""What is not redundant in some rows is not in all, so that most tables need only a sample."""

_FEW_VALUES = 100
"""A total has more different values than its items. Beyond so many, the count tells nothing."""

_TOTAL = re.compile(r"total|sum|score|mean|avg|average|index|scale|gesamt|(?<![a-z])tot(?![a-z])")


class _Relation(NamedTuple):
    """The column `total` is a constant plus the sum of other columns with these weights."""

    total: int
    weights: dict[int, float]

    @property
    def kind(self) -> str:
        sizes = np.abs(list(self.weights.values()))
        if len(sizes) == 1:
            return "a copy"
        for kind, size in (("the sum", 1), ("the mean", 1 / len(sizes))):
            # Some items may be scored in reverse, but not all.
            if np.allclose(sizes, size, rtol=_EVEN, atol=0) and max(self.weights.values()) > 0:
                return kind
        return "a linear function"

    def problem(self, names: Sequence[str], how: str) -> Problem:
        items = listed((names[item] for item in sorted(self.weights)), 3)
        cause = f"column {names[self.total]!r} is {self.kind} of {items}{how}"
        return Problem(cause, {"exclude": [names[self.total]]})


def redundant_columns(dataset: Dataset, in_ranks: bool = False) -> list[Problem]:
    """Return a problem for the constant columns, and for each that others determine.

    Where a set of columns is collinear, the one that is named is the total, not its items.
    """
    names, how = dataset.names, f"{' in its ranks' * in_ranks}, which makes them collinear"
    if isinstance(dataset, Covariance):
        correlation = _scaled(dataset.matrix)
        if _exceeds(correlation, _EXACT) or not _exceeds(correlation, -_EXACT):
            return []  # In the second case no data have this matrix, as the test will say.
        keys = [(_is_total(name), 0) for name in names]
        spreads = np.sqrt(dataset.matrix.diagonal())
        found = _relations(keys, correlation, spreads, dataset.rows, _EXACT)
        return [relation.problem(names, how) for relation in found]
    complete = _complete_rows(dataset)
    sample = _sample(complete)
    if len(sample) > len(names) and _exceeds(_moments(sample)[0], _EXACT):
        return []

    problems = []
    varies = np.fmax.reduce(dataset.values) > np.fmin.reduce(dataset.values)
    if constant := [names[i] for i in np.flatnonzero(~varies).tolist()]:
        subject = "column" if len(constant) == 1 else "each of"
        cause = f"{subject} {listed(constant, len(constant))} is constant in the rows used"
        problems.append(Problem(cause, {"exclude": constant}))
    if not dataset.has_gaps or len(complete) > _enough_rows(names):
        found = _relations(_keys(names, sample), *_moments(complete), len(complete), _EXACT)
        problems += (relation.problem(names, how) for relation in found)
    return problems


def rounded_totals(table: Table, named_only: bool) -> list[Problem]:
    """Return the sums and means that only rounding keeps from being collinear with their items.

    With `named_only`, the search is spared where no column has a name such as "total".
    """
    if named_only and not any(map(_is_total, table.names)):
        return []
    if len(values := _complete_rows(table)) <= _enough_rows(table.names):
        return []
    keys = _keys(table.names, _sample(values))
    found = _relations(
        keys, *_moments(values), len(values), _ROUNDED, lambda found: _is_rounded(found, values)
    )
    return [relation.problem(table.names, ", but for rounding") for relation in found]


def recoded_columns(table: Table) -> list[Problem]:
    """Return the columns that part the rows exactly as another does, where one has categories."""
    first: dict[bytes, str] = {}
    problems = []
    for name, column in zip(table.names, table.values.T, strict=True) if table.categories else ():
        levels, starts, codes = np.unique(column, return_index=True, return_inverse=True)
        if len(levels) <= _FEW_VALUES:
            pattern = np.argsort(np.argsort(starts))[codes].astype(np.uint8).tobytes()
            other = first.setdefault(pattern, name)
            if other != name and (name in table.categories or other in table.categories):
                cause = f"column {name!r} is a copy of {other!r} under other labels"
                problems.append(Problem(cause, {"exclude": [name]}))
    return problems


def _relations(
    keys: Sequence[tuple[bool, int]],
    correlation: Floats,
    spreads: Floats,
    rows: int,
    limit: float,
    holds: Callable[[_Relation], bool] = lambda _: True,
) -> Iterator[_Relation]:
    """Take the columns in the order of their keys, and find each that earlier ones determine."""
    order = [i for i in sorted(range(len(keys)), key=keys.__getitem__) if correlation[i, i]]
    if rows <= len(order):  # So few rows make any set collinear, and only copies count.
        copies = np.tril(correlation[np.ix_(order, order)] ** 2 > 1 - limit, -1)
        for place in np.flatnonzero(copies.any(axis=1)).tolist():
            yield _Relation(order[place], {order[copies[place].argmax()]: 1})
        return
    kept: list[int] = []
    inverse = np.zeros((len(order), len(order)))  # Of the Cholesky factor of the kept columns.
    least = _LEAST_WEIGHT if limit == _EXACT else _LEAST_ROUNDED_WEIGHT
    for column in order:
        size = len(kept)
        projection = inverse[:size, :size] @ correlation[kept, column]
        weights, left = projection @ inverse[:size, :size], 1 - projection @ projection
        if left < limit:
            items = np.flatnonzero(abs(weights) > least * abs(weights).max()).tolist()
            raw = {kept[i]: weights[i] * spreads[column] / spreads[kept[i]] for i in items}
            if holds(relation := _upright(_Relation(column, raw), keys)):
                yield relation
                continue
        inverse[size, : size + 1] = np.append(-weights, 1) / max(float(left), _EXACT) ** 0.5
        kept.append(column)


def _upright(relation: _Relation, keys: Sequence[tuple[bool, int]]) -> _Relation:
    """If c = a + b came up as b = c - a, then c is the column whose sign stands alone."""
    column, weights = relation
    positive = [item for item, weight in weights.items() if weight > 0]
    if len(weights) == 1 or len(positive) != 1 or keys[positive[0]] != keys[column]:
        return relation
    total, scale = positive[0], weights[positive[0]]
    others = {item: -weight / scale for item, weight in weights.items() if item != total}
    return _Relation(total, others | {column: 1 / scale})


def _is_rounded(relation: _Relation, values: Floats) -> bool:
    """Tell a computed score from a strong dependence: no row is further off than rounding."""
    if relation.kind not in ("the sum", "the mean"):
        return False
    total, signs = values[:, relation.total], np.sign([*relation.weights.values()])
    items = values[:, list(relation.weights)]
    steps = (10.0**-digits for digits in range(1, _MOST_DECIMALS))
    step = next((s for s in steps if np.allclose(total / s, np.round(total / s), 0, 1e-3)), 0)
    share = 1 / len(signs) if relation.kind == "the mean" else 1
    roundings = 1 + share * len(signs) * bool((items % 1).any())
    return bool(np.ptp(total - items @ signs * share) <= 1.001 * step * roundings)


def _is_total(name: str) -> bool:
    return bool(_TOTAL.search(name.lower()))


def _keys(names: Sequence[str], sample: Floats) -> list[tuple[bool, int]]:
    """Return keys that sort items before totals."""
    counts = (min(len(np.unique(column)), _FEW_VALUES, len(sample) // 2) for column in sample.T)
    return list(zip(map(_is_total, names), counts, strict=True))


def _enough_rows(names: Sized) -> int:
    """Return the number of rows from which chance makes no columns nearly collinear."""
    return 2 * len(names) + 10


def _complete_rows(table: Table) -> Floats:
    return table.values[~np.isnan(table.values).any(axis=1)] if table.has_gaps else table.values


def _sample(values: Floats) -> Floats:
    wanted = max(_SCREENED_ROWS, _enough_rows(values.T))
    return values[:: max(1, len(values) // wanted)]


def _moments(values: Floats) -> tuple[Floats, Floats]:
    """Return correlations and relative spreads, without copying more than a block of rows."""
    low, high = values.min(axis=0), values.max(axis=0)
    span = np.where(high > low, high / 2 - low / 2, 1)  # Squares of the data may overflow.
    blocks = np.array_split(values, len(values) // 4096 + 1)
    mean = sum(((block - low) / span).sum(axis=0) for block in blocks) / len(values)
    scatter = np.zeros((len(span), len(span)))
    for block in blocks:
        centred = (block - low) / span - mean
        scatter += centred.T @ centred
    return _scaled(scatter), np.sqrt(scatter.diagonal() / len(values)) * span


def _scaled(scatter: Floats) -> Floats:
    spreads = np.sqrt(np.where(scatter.diagonal() > 0, scatter.diagonal(), 1))
    correlation: Floats = scatter / np.outer(spreads, spreads)
    return correlation


def _exceeds(correlation: Floats, floor: float) -> bool:
    """Tell whether every eigenvalue is above the floor."""
    try:
        np.linalg.cholesky(correlation - floor * np.eye(len(correlation)))
    except np.linalg.LinAlgError:
        return False
    return True
