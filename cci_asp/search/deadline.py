"""The moment after which no search goes on."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from numbers import Real

from cci_asp.errors import InputError


class _Interrupted(Exception):
    """The deadline passed in the middle of some tests."""


class Deadline:
    """So many seconds from now. `bit` says whether it has stopped anything."""

    def __init__(self, seconds: float) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, float | Real) or not seconds > 0:
            raise InputError(f"time_limit must be a number of seconds above 0, not {seconds!r}")
        self.seconds, self.bit = float(seconds), False
        self._end, self._armed = time.monotonic() + self.seconds, False

    def stops(self) -> bool:
        """Whether the work that the caller has at hand must be left undone."""
        self.bit = self.bit or time.monotonic() > self._end
        return self.bit

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Let `check` end the block early."""
        self._armed = True
        try:
            with suppress(_Interrupted):
                yield
        finally:
            self._armed = False

    def check(self) -> None:
        """Leave the block of `interrupting`, if there is one and the time is up."""
        if self._armed and self.stops():
            raise _Interrupted
