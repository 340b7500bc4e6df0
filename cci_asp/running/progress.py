"""Counts and times the phases of a run, and tells a listener how far it is."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cci_asp.record.record import Phase

Progress = Callable[[str, int, int | None], None]
"""Called with a phase's name, the units of work done, and their total or upper bound if known."""


class Phases:
    """The log of one run."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.finished: list[Phase] = []
        self._progress = progress
        self._name = ""
        self._tests = 0
        self._total: int | None = None
        self._clingo_seconds = 0.0

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Book the tests and time of a block to a phase."""
        self._name, self._tests, self._clingo_seconds = name, 0, 0.0
        self._total = None
        self.count(0)
        start = time.perf_counter()
        yield
        seconds = time.perf_counter() - start
        self.finished.append(Phase(name, self._tests, seconds, self._clingo_seconds))

    @contextmanager
    def in_clingo(self) -> Iterator[None]:
        """Book the time of a block to clingo as well."""
        start = time.perf_counter()
        yield
        self._clingo_seconds += time.perf_counter() - start

    def count(self, tests: int) -> None:
        """Add tests to the current phase."""
        self._tests += tests
        if self._progress:
            self._progress(self._name, self._tests, self._total and max(self._total, self._tests))

    @property
    def outlook(self) -> Callable[[int], None] | None:
        """What takes the most tests that the phase may still need, if anyone listens."""
        return self._expect if self._progress else None

    def _expect(self, tests: int) -> None:
        self._total = self._tests + tests or None
