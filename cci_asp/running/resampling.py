"""Runs a plan again on resamples of the rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import takewhile
from math import ceil
from numbers import Integral

import numpy as np

from cci_asp.data.dataset import Dataset, Table
from cci_asp.engine.state import Run
from cci_asp.errors import InputError
from cci_asp.graphs.partial import Edge
from cci_asp.independence.choose import TESTS, test_name
from cci_asp.record.bootstrap import Bootstrap
from cci_asp.result import Result
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.testers import Criterion
from cci_asp.running.workers import Workers, keeping

_MOST_PIECES = 100
"""Each piece of work carries the table, so long runs put several resamples in one."""

Resampled = tuple[tuple[Edge, ...], bool]


@dataclass(frozen=True)
class Resampler:
    """All that a worker needs. Resample i depends only on the seed and i.

    Under `--serial` the table has a row for each block, so whole blocks are drawn. `linear` is
    false if the review found the original to be no linear system, which a resample cannot mend.
    """

    plan: Plan
    table: Table
    criterion: Criterion
    linear: bool = True

    @classmethod
    def of(cls, plan: Plan, dataset: Dataset, criterion: Criterion) -> Resampler:
        """Refuse what cannot be resampled, before any long work begins."""
        if not isinstance(dataset, Table):
            raise InputError(
                f"{dataset.source}: the bootstrap resamples rows, which a covariance matrix does "
                "not have; give the observations themselves, or drop --bootstrap"
            )
        if not isinstance(test := criterion.test, str):
            raise InputError(
                f"the test {test_name(test)} holds its own data, which the bootstrap cannot "
                f"resample; use one of {', '.join(TESTS)}"
            )
        return cls(plan, dataset, criterion)

    def after(self, run: Run) -> Resampler:
        """Adopt what the run on the original rows found out about them."""
        return replace(
            self, linear=not any(why.blames_data for why in run.skeleton.unmodelled.values())
        )

    def run(
        self, result: Result, resamples: int, workers: Workers, progress: Progress | None
    ) -> Result:
        """Return the result with the counts of edges and marks in that many resamples."""
        size, outcomes = ceil(resamples / _MOST_PIECES), list[Resampled]()
        pieces = [range(resamples)[start : start + size] for start in range(0, resamples, size)]
        report = progress or (lambda *_: None)
        report("bootstrap", 0, resamples)
        deadline = self.plan.schedule.deadline
        untimed = replace(self.plan, schedule=replace(self.plan.schedule, deadline=None))

        def counted() -> Result:
            counts = Bootstrap.tally(self.table.names, outcomes) if outcomes else None
            note = f"The bootstrap was stopped after {len(outcomes):,} of {resamples:,} resamples."
            notes = (*result.notes, *[note] * (len(outcomes) < resamples))
            return replace(result, bootstrap=counts, notes=notes)

        due = takewhile(lambda _: not (deadline and deadline.stops()), pieces)
        with keeping(counted):
            for done in workers.map(replace(self, plan=untimed)._piece, due):
                outcomes += done
                report("bootstrap", len(outcomes), resamples)
        return counted()

    def _piece(self, numbers: range) -> list[Resampled]:
        return [self._one(number) for number in numbers]

    def _one(self, number: int) -> Resampled:
        rng = np.random.default_rng(
            np.random.SeedSequence(self.criterion.seed, spawn_key=(number,))
        )
        tester = self.criterion.tester(self.table.resample(rng))
        tester.linear = (
            replace(tester.linear, resampled=True) if self.linear and tester.linear else None
        )
        result = self.plan.execute(tester, self.table.names)
        return result.edges, result.complete


def check_resamples(resamples: int) -> None:
    """Refuse a number of resamples that is no count."""
    if isinstance(resamples, bool) or not isinstance(resamples, Integral) or resamples < 0:
        raise InputError(f"bootstrap must be a number of resamples, such as 100, not {resamples!r}")
