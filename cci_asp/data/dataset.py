"""Data in the form that the independence tests take: a table, or only its covariance matrix."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cci_asp.text.decoding import Passage

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Table:
    """Observations in rows and variables in columns.

    Attributes:
        names: The columns in use, in input order.
        values: The numbers. NaN is a missing value that was kept for test-wise deletion.
        source: What messages call the data, such as its path.
        notes: Sentences on what was used, dropped or assumed while reading.
        left_out: Columns of the input that are not in use.
        categories: The labels of each column of categories. Its values are positions in them.
        has_gaps: Whether `values` holds any NaN.
        resampled: Whether this is a bootstrap sample. Chance can make a column of one constant
            or collinear, so the tests do not refuse it for that.
        labels: What a column means, where the file says so: a variable label or a question.
        knowledge: Background knowledge that stands below the data in their file.
        contexts: The columns that are set from outside.
        scales: For each column of ordered answers, the answer that each value stands for.
    """

    names: tuple[str, ...]
    values: Floats = field(repr=False)
    source: str = "the data"
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    categories: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    has_gaps: bool = False
    resampled: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    knowledge: Passage | None = None
    contexts: tuple[str, ...] = ()
    scales: Mapping[str, Mapping[float, str]] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        """The number of observations."""
        return len(self.values)

    def resample(self, rng: np.random.Generator) -> Table:
        """Return a bootstrap sample: as many rows, drawn with replacement."""
        drawn = rng.integers(self.rows, size=self.rows)
        return replace(self, values=self.values[drawn], resampled=True)


@dataclass(frozen=True, eq=False)
class Covariance:
    """A covariance or correlation matrix that was estimated from `rows` observations.

    The other attributes are those of `Table`.
    """

    names: tuple[str, ...]
    matrix: Floats = field(repr=False)
    rows: int
    source: str = "the matrix"
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    knowledge: Passage | None = None
    contexts: tuple[str, ...] = ()


Dataset = Table | Covariance
