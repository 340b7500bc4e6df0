"""The linear system behind a test, for the review to fit its model to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cci_asp.data.dataset import Floats

_SAMPLED_ROWS = 2000
"""The noise in a curvature is then a tenth of the least that matters."""


@dataclass(frozen=True, eq=False)
class LinearView:
    """Correlations among which the test's independences are vanishing partial correlations.

    Attributes:
        rows: How many Gaussian rows would estimate them as well.
        sample: Some of the rows, on the scale that the test takes for linear, if there are any.
        resampled: Whether the rows are a resample. Repeated rows would fail any test of fit.
        further: For a variable with over two categories, the indicators besides its own column.
            They stand after the variables' columns in `correlation`.
    """

    correlation: Floats
    rows: int
    sample: Floats | None = None
    resampled: bool = False
    further: Mapping[int, Sequence[int]] = field(default_factory=dict)

    def of_columns(self, columns: Sequence[int]) -> LinearView:
        """Return the view of these columns, in this order."""
        sample = None if self.sample is None else self.sample[:, columns]
        kept = [*columns, *range(len(columns), len(self.correlation))] if self.further else columns
        further = {new: self.further[old] for new, old in enumerate(columns) if old in self.further}
        correlation = self.correlation[np.ix_(kept, kept)]
        return replace(self, correlation=correlation, sample=sample, further=further)


@lru_cache(maxsize=8)
def spread_rows(rows: int, most: int) -> NDArray[np.intp]:
    """Return the numbers of at most so many rows, evenly spread."""
    numbers = np.linspace(0, rows - 1, min(most, rows)).astype(np.intp)
    numbers.flags.writeable = False
    return numbers


def sample_of(values: Floats) -> Floats:
    """Return a copy of enough rows to judge their shape by."""
    return values[spread_rows(len(values), _SAMPLED_ROWS)]
