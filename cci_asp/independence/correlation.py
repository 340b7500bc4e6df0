"""Correlation matrices that do not depend on units, and the check for collinear columns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.errors import InputError, warn
from cci_asp.text.names import listed

COLLINEAR = 1e-10
"""A column is a function of the others if they leave less than this share of its variance."""

NEARLY_COLLINEAR = 2e-5
"""As above, but for rounding: a mean score that was saved with two decimals, for example."""

_STEP = 4096
"""Rows are centred this many at a time, so that the table is never copied whole."""

_LEAST_SCATTER_SHARE = 1e-3
"""If the mean leaves less than this of a sum of squares, subtracting it cancels three digits."""

_LEAST_SCATTER = 1e-200
"""A smaller sum of squares is too near to underflow to be trusted."""

_EXACT_WEIGHT, _NEAR_WEIGHT = 1e-4, 0.1
"""The share of the largest weight from which a column is named in a collinearity. In an inexact
one, noise gives every column some weight."""


def correlation_of(values: Floats) -> Floats:
    """Return the correlation matrix of the columns. A constant column has 0 on the diagonal.

    One matrix product serves most data. Only where means dwarf the spread, so that subtracting
    them afterwards would cancel digits, or where squares overflow, are the data centred first.
    """
    rows = len(values)
    with np.errstate(all="ignore"):
        products = values.T @ values
        sums = np.ones(rows) @ values
        scatter = products - np.outer(sums, sums / rows)
        accurate = scatter.diagonal() > np.maximum(
            _LEAST_SCATTER_SHARE * products.diagonal(), _LEAST_SCATTER
        )
    if not (accurate.all() and np.isfinite(scatter).all()):
        scatter = _centred_scatter(values)
    return to_correlation(scatter)


def to_correlation(covariance: Floats) -> Floats:
    """Scale a covariance matrix to a diagonal of ones, or zeros where there is no variance."""
    varies = covariance.diagonal() > 0
    scale = varies / np.sqrt(np.where(varies, covariance.diagonal(), 1))
    correlation: Floats = covariance * np.outer(scale, scale)
    np.fill_diagonal(correlation, varies)
    return correlation


def check_collinearity(correlation: Floats, names: Sequence[str], rows: int, source: str) -> None:
    """Refuse columns that are linear functions of each other, and warn of near misses."""
    wide = rows <= len(names)
    if wide:  # Any `rows` columns are collinear here, so only duplicates say something.
        off_diagonal = abs(np.triu(correlation, 1))
        pair = divmod(int(off_diagonal.argmax()), len(names))
        correlation, names = correlation[np.ix_(pair, pair)], [names[i] for i in pair]
    try:
        np.linalg.cholesky(correlation - NEARLY_COLLINEAR * np.eye(len(names)))
    except np.linalg.LinAlgError:
        pass
    else:
        return
    eigenvalues, vectors = np.linalg.eigh(correlation)
    smallest = eigenvalues[0]
    weights = np.linalg.norm(
        vectors[:, eigenvalues <= max(smallest, -COLLINEAR) + COLLINEAR], axis=1
    )
    least = _EXACT_WEIGHT if abs(smallest) < COLLINEAR else _NEAR_WEIGHT
    involved = listed(names[i] for i in np.flatnonzero(weights > least * weights.max()).tolist())
    if smallest < -COLLINEAR:
        raise InputError(
            f"{source}: no data can have this matrix, as it is not positive definite in "
            f"{involved}; check those entries, give more decimals, or --exclude one of them"
        )
    if smallest < COLLINEAR:
        raise InputError(
            f"{source}: the columns {involved} are collinear: one is a copy, sum or other linear "
            "function of the rest; leave it out with --exclude"
        )
    if rows > 2 * len(names) and not wide:
        warn(
            f"{source}: the columns {involved} are nearly collinear; if one was computed from "
            "the rest, leave it out with --exclude",
        )


def _centred_scatter(values: Floats) -> Floats:
    low, high = values.min(axis=0), values.max(axis=0)
    span = np.where(high > low, high / 2 - low / 2, 1)
    starts = range(0, len(values), _STEP)
    mean = sum(((values[i : i + _STEP] - low) / span).sum(axis=0) for i in starts) / len(values)
    scatter = np.zeros((len(span), len(span)))
    for start in starts:
        block = (values[start : start + _STEP] - low) / span - mean
        scatter += block.T @ block
    return scatter
