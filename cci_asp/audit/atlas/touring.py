"""Takes a task through the atlas, from the smallest model up, for as long as time allows."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.store import check_vertices, models
from cci_asp.audit.truth import check_time_limit
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers

Item = TypeVar("Item")
Done = TypeVar("Done")

Task = Callable[[Sequence[Item]], Iterable[Done]]
"""Yields one result for each item, as soon as it has it."""


@dataclass
class Tour:
    """The models of up to `vertices` observed variables. The clock starts when it is made.

    Attributes:
        piece: How many models go to a worker at a time.
        checked_up_to: Every model of up to this size has been handed over.
    """

    assumptions: Assumptions
    vertices: int
    time_limit: float = 600
    workers: Workers = field(default_factory=Workers)
    progress: Progress | None = None
    piece: int = 200
    checked_up_to: int = 0

    def __post_init__(self) -> None:
        check_vertices(self.assumptions, self.vertices)
        check_time_limit(self.time_limit)
        self._deadline = time.time() + self.time_limit  # Other machines must understand it.

    @property
    def out_of_time(self) -> bool:
        """Whether the time limit has passed."""
        return time.time() >= self._deadline

    def through(
        self, task: Task[AtlasModel, Done], least: int = 1
    ) -> Iterator[tuple[AtlasModel, Done]]:
        """Yield each model with its result, in the same order for any number of jobs."""
        for size in range(least, self.vertices + 1):
            sized, count = models(self.assumptions, size), 0
            for pair in self.over(f"models of {size}", task, sized):
                count += 1
                yield pair
            if count < len(sized):
                return
            self.checked_up_to = size

    def over(
        self, phase: str, task: Task[Item, Done], items: Sequence[Item], piece: int | None = None
    ) -> Iterator[tuple[Item, Done]]:
        """Yield any items with their results, until the time runs out."""
        if not items:
            return
        step = piece or self.piece
        pieces = [items[start : start + step] for start in range(0, len(items), step)]
        report, count = self.progress or (lambda *_: None), 0
        report(phase, 0, len(items))
        results = self.workers.map(partial(_until, self._deadline, task), pieces)
        for asked, done in zip(pieces, results, strict=True):
            yield from zip(asked, done, strict=False)
            report(phase, count := count + len(done), len(items))
            if len(done) < len(asked):
                return


def _until(deadline: float, task: Task[Item, Done], items: Sequence[Item]) -> list[Done]:
    done: list[Done] = []
    results = iter(task(items))
    while len(done) < len(items) and time.time() < deadline:
        done.append(next(results))
    return done
