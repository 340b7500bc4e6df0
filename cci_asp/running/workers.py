"""Runs work that comes in many pieces: here, on local processes, or on a Dask cluster.

Each piece carries its own seed and the text of its rule files, and results come back in order.
So the outcome is the same for any number of jobs, and workers need no shared disk.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from cci_asp.errors import InputError, import_extra

Piece = TypeVar("Piece")
Done = TypeVar("Done")

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`jobs` local processes (-1 for one a core), or the Dask scheduler at an address."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.jobs, int) or (self.jobs < 1 and self.jobs != -1):
            raise InputError(f"jobs must be 1 or more, or -1 for every core, not {self.jobs!r}")

    def map(self, function: Callable[[Piece], Done], pieces: Iterable[Piece]) -> Iterator[Done]:
        """Yield `function(piece)` for each piece, in order."""
        if self.scheduler is not None:
            return _on_cluster(self.scheduler, function, pieces)
        if self.jobs == 1:
            return map(function, pieces)
        return _on_processes(self.jobs, function, pieces)


def _on_processes(
    jobs: int, function: Callable[[Piece], Done], pieces: Iterable[Piece]
) -> Iterator[Done]:
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", initializer=_leave_ctrl_c_to_the_parent):
        results = Parallel(jobs, return_as="generator")(map(delayed(function), pieces))
    try:
        for result in results:  # noqa: UP028  (`yield from` would close it before the filter is set)
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # joblib objects when a caller stops early.
            results.close()


def _leave_ctrl_c_to_the_parent() -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _on_cluster(
    address: str, function: Callable[[Piece], Done], pieces: Iterable[Piece]
) -> Iterator[Done]:
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        # The scheduler runs again whatever a lost worker held.
        futures = [client.submit(function, piece, pure=False) for piece in pieces][::-1]
        while futures:
            yield futures.pop().result()
