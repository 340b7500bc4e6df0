"""Notices rows that are correlated in file order, and turns them into nearly independent blocks.

Every test counts each row as fresh evidence. Serial rows hold less than that, so chance passes for
dependence. The mean of a block of rows obeys the same linear equations as each row does, and
successive means are far less correlated.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from cci_asp.data.dataset import Floats, Table
from cci_asp.data.design import context_columns, within_contexts
from cci_asp.independence.linear import sample_of
from cci_asp.independence.rank import normal_scores
from cci_asp.text.names import counted, listed

_LOOKED_AT = 20_000
"""The first so many rows fix a correlation to within 0.01."""

_LEVEL = 0.002
"""The chance that any column of a table with independent rows is called serial."""

_LEAST_CORRELATION = 0.1
"""Below this, the variance of a test statistic is off by at most 2%."""

_TAILS = 0.05
"""Values beyond these quantiles are pulled in, so that no outlier hides the correlation."""

_SORTED_GROUPS = 20
"""The effect of the column that a table is sorted by is removed in up to so many steps."""

_MOST_CORRELATION = 0.99
"""Bounds the length of the memory, which is endless for a trend."""

_BLOCK_PER_MEMORY = 1.1
"""A block is this many times as long as the memory, the rows that are worth one independent row.
Shorter blocks leave more false marks, and longer ones fewer true marks: docs/serial.md."""

_LEAST_BLOCKS, _BLOCKS_PER_COLUMN = 50, 3
"""Blocks are shortened to leave so many, in all and for each column."""


@dataclass(frozen=True)
class Serial:
    """The columns that are correlated with their own previous row, and a typical correlation."""

    columns: tuple[str, ...] = ()
    correlation: float = 0.0

    @classmethod
    def of(cls, table: Table) -> Serial:
        """Look at a table. Rows that are only sorted by a column or by contexts are not serial."""
        values = table.values[:_LOOKED_AT]
        if contexts := context_columns(table):
            values = within_contexts(values, values[:, contexts])
            values[:, contexts] = 0
        # A column at a time stays in the processor's cache, and the table is not copied.
        centred: Iterable[Floats] = map(_centred, values.T)
        if (key := _sort_key(values)) is not None:
            left = _without(np.array(list(centred)).T, values[:, key])
            left[:, key] = 0
            centred = left.T
        correlations, z = np.array(list(map(_with_previous, centred))).T
        serial = (abs(z) > -ndtri(_LEVEL / 2 / len(z))) & (abs(correlations) >= _LEAST_CORRELATION)
        if not serial.any():
            return cls()
        names = tuple(table.names[i] for i in np.flatnonzero(serial))
        return cls(names, float(np.quantile(correlations[serial], 0.5, method="higher")))

    def inflation(self, table: Table) -> float:
        """Return the factor by which a typical test overstates its evidence, after Bartlett."""
        share = len(self.columns) / max(1, len(table.names) - len(table.contexts))
        product = min(abs(self.correlation) * share, _MOST_CORRELATION) ** 2
        return (1 + product) / (1 - product)

    def warning(self) -> str:
        """Say what is wrong with running on these rows as they are."""
        return (
            f"{self._finding()}, so tests overstate their evidence. For a time series, give "
            "--serial; if the rows come in groups, add a column that names the group."
        )

    def blocks(self, table: Table, scale: str | None) -> tuple[Table, int, str]:
        """Return a table with a row for each block, the length of a block, and a note.

        Args:
            scale: Blocks are averaged as "values" or as normal "scores". With None, for tests that
                no mean would suit, each gives its first row.
        """
        if not self.columns:
            return table, 1, "--serial changes nothing: successive rows are not correlated."
        size = min(abs(self.correlation), _MOST_CORRELATION)
        wanted = round(_BLOCK_PER_MEMORY * (1 + size) / (1 - size))
        most = table.rows // max(_LEAST_BLOCKS, _BLOCKS_PER_COLUMN * len(table.names))
        length = min(wanted, most)
        if length < 2:
            return table, 1, f"{self._finding()}, but too few for --serial to join them in blocks."
        values = normal_scores(table.values) if scale == "scores" else table.values
        blocks = values[: table.rows // length * length].reshape(-1, length, len(table.names))
        if scale is None:
            table = replace(table, values=blocks[:, 0].copy())
            used = f"one row in {length}, {len(blocks):,} in all"
        else:
            table = replace(table, values=blocks.mean(axis=1), categories={})
            used = f"{counted(len(blocks), 'mean')} of {length} successive rows"
        short = f" Blocks of {wanted} would be safer, but leave too few." if length < wanted else ""
        return table, length, f"{self._finding()}, so the tests use {used}.{short}"

    def _finding(self) -> str:
        return (
            f"The rows are serial: each correlates with the next at about {self.correlation:.2f} "
            f"in {listed(self.columns, most=3)}"
        )


def _centred(column: Floats) -> Floats:
    """Return the column on a scale of about 1 around its mean, which also fills its gaps."""
    centred = column.copy()
    if (gaps := np.isnan(centred)).any():
        centred[~gaps] = 0 if gaps.all() else _centred(column[~gaps])
        centred[gaps] = 0
        return centred
    ordered = np.sort(sample_of(centred))
    cut = int(_TAILS * len(ordered))
    low, high = ordered[cut], ordered[-1 - cut]
    centred.clip(low, high, out=centred)
    centred -= low
    centred /= high - low or 1
    centred -= centred.mean()
    return centred


def _with_previous(centred: Floats) -> tuple[float, float]:
    """Return a column's correlation with its previous row, and the z-score of that."""
    products = centred[1:] * centred[:-1]
    total, tiny = float(products.sum()), sys.float_info.min
    # Scaled by its own terms, the sum is near normal even if a few rare values make it up.
    z = total / math.sqrt(max(float(products @ products), tiny))
    return total / max(float(centred @ centred), tiny), z


def _sort_key(values: Floats) -> int | None:
    """Return the column, if any, whose equal values stand together and otherwise rise or fall."""
    # Only a column with few changes, or one that starts in order, can be a key.
    start = np.diff(values[: 2 * _SORTED_GROUPS], axis=0)
    few = np.count_nonzero(start, axis=0) < _SORTED_GROUPS
    if not (few | (start >= 0).all(axis=0) | (start <= 0).all(axis=0)).any():
        return None
    steps = np.diff(values, axis=0)
    changes = np.count_nonzero(steps, axis=0)
    monotone = np.asarray((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0))
    for i in np.flatnonzero(changes < min(_SORTED_GROUPS, math.isqrt(len(values)))):
        monotone[i] |= len(np.unique(values[:, i])) == changes[i] + 1
    finest = int((changes * monotone).argmax())
    return finest if monotone[finest] and changes[finest] else None


def _without(centred: Floats, key: Floats) -> Floats:
    """Remove what a line in the key's ranks, and a step for each of its groups, can explain."""
    values, groups, counts = np.unique(key, return_inverse=True, return_counts=True)
    if len(values) > _SORTED_GROUPS:
        steps = min(_SORTED_GROUPS, math.isqrt(len(key)) // 2)
        groups = ((np.cumsum(counts) - counts) * steps // len(key))[groups]
    indicators = groups[:, None] == np.unique(groups)
    terms = np.hstack([indicators, indicators * normal_scores(key[:, None])])
    left = centred - terms @ np.linalg.lstsq(terms, centred, rcond=None)[0]
    # Of a column that the key determines, only smooth crumbs are left, which would look serial.
    return np.asarray(left * (left.var(axis=0) > (1 - _MOST_CORRELATION) * centred.var(axis=0)))
