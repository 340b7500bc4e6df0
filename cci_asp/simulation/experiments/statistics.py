"""Means with 95% intervals over graphs, and paired differences between algorithms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import copysign, inf, nan
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from cci_asp.simulation.experiments.replicates import Measurement


class Estimate(NamedTuple):
    """A mean with Student's 95% interval, and the two-sided test that it is zero."""

    graphs: int
    mean: float
    low: float
    high: float
    standard_error: float
    median: float
    t: float
    p: float


def estimate(values: Sequence[float]) -> Estimate:
    """Summarise one value for each graph. A single value has no interval.

    >>> found = estimate([1, 2, 3, 4, 5])
    >>> found.mean, round(found.low, 3), round(found.high, 3), round(found.p, 4)
    (3.0, 1.037, 4.963, 0.0132)
    """
    count, mean, median = len(values), float(np.mean(values)), float(np.median(values))
    if count < 2:
        return Estimate(count, mean, nan, nan, nan, median, nan, nan)
    error = float(np.std(values, ddof=1) / np.sqrt(count))
    margin = float(stdtrit(count - 1, 0.975)) * error
    t = mean / error if error else copysign(inf, mean) if mean else 0.0
    p = float(2 * stdtr(count - 1, -abs(t)))
    return Estimate(count, mean, mean - margin, mean + margin, error, median, t, p)


class Cell(NamedTuple):
    """One measure of one algorithm in one setting."""

    study: str
    rows: int | None
    algorithm: str
    measure: str


class Results:
    """Measurements, indexed for summaries."""

    def __init__(self, measurements: Iterable[Measurement]) -> None:
        self.records = tuple(measurements)
        values: dict[Cell, dict[int, float]] = defaultdict(dict)
        for study, graph, rows, algorithm, measures in self.records:
            for measure, value in measures.items():
                values[Cell(study, rows, algorithm, measure)][graph] = value
        self._values = dict(values)

    def cells(self) -> list[Cell]:
        """Return every cell that has a value."""
        return list(self._values)

    def sizes(self, study: str) -> list[int]:
        """Return a study's sample sizes."""
        return sorted({cell.rows for cell in self._values if cell.study == study and cell.rows})

    def values(self, study: str, rows: int | None, algorithm: str, measure: str) -> list[float]:
        """Return a cell's value for each graph that has one."""
        return list(self._values.get(Cell(study, rows, algorithm, measure), {}).values())

    def difference(
        self, study: str, rows: int | None, first: str, second: str, measure: str
    ) -> Estimate:
        """Estimate the first algorithm's measure less the second's, paired by graph."""
        ours, theirs = (self._values[Cell(study, rows, name, measure)] for name in (first, second))
        return estimate([ours[graph] - theirs[graph] for graph in ours])
