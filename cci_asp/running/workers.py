"""Runs work that comes in many pieces: here, on local processes, or on a Dask cluster.

Each piece carries its own seed and the text of its rule files, and results come back in order.
So the outcome is the same for any number of jobs, and workers need no shared disk.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Generic, TypeVar

from cci_asp.errors import InputError, WorkerError
from cci_asp.running.pools import Cluster, Pool, Processes

Piece = TypeVar("Piece")
Done = TypeVar("Done")

_ATTEMPTS = 3
"""So many losses in a row, with no piece finished in between, are no accident."""

_AHEAD = 2
"""Pieces handed out for each worker, so that none waits for the next."""

_CHECK_SECONDS = 1


@dataclass(frozen=True)
class Workers:
    """`jobs` local processes (-1 for one a core), or the Dask scheduler at an address."""

    jobs: int = 1
    scheduler: str | None = None
    _reached: set[str] = field(default_factory=set, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.jobs, int) or (self.jobs < 1 and self.jobs != -1):
            raise InputError(f"jobs must be 1 or more, or -1 for every core, not {self.jobs!r}")

    def map(self, function: Callable[[Piece], Done], pieces: Iterable[Piece]) -> Iterator[Done]:
        """Yield `function(piece)` for each piece, in order. A lost worker's pieces run again.

        Raises:
            WorkerError: If workers or the scheduler are lost, and cannot be replaced.
        """
        if self.scheduler is None and self.jobs == 1:
            return map(function, pieces)
        return _Queue(function, pieces).results(self._pool)

    def _pool(self) -> Pool:
        if (address := self.scheduler) is None:
            return Processes(self.jobs)
        try:
            cluster = Cluster(address)
        except (OSError, ValueError) as error:
            if address in self._reached:
                raise WorkerError(f"the Dask scheduler at {address} was lost") from None
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._reached.add(address)
        return cluster


@contextmanager
def keeping(finished: Callable[[], object]) -> Iterator[None]:
    """If workers are lost within the block, let the error carry what was finished before."""
    try:
        yield
    except WorkerError as error:
        error.finished = finished()
        raise


@dataclass
class _Entry(Generic[Piece, Done]):
    piece: Piece
    future: Future[Done] | None = None

    @property
    def succeeded(self) -> bool:
        future = self.future
        return bool(future and future.done() and not future.cancelled() and not future.exception())


class _Queue(Generic[Piece, Done]):
    """The pieces that are handed out, and whose results are not yet handed back."""

    def __init__(self, function: Callable[[Piece], Done], pieces: Iterable[Piece]) -> None:
        self._function, self._pieces = function, iter(pieces)
        self._open: deque[_Entry[Piece, Done]] = deque()

    def results(self, new_pool: Callable[[], Pool]) -> Iterator[Done]:
        losses = 0
        while losses < _ATTEMPTS:
            pool, idle = new_pool(), False
            try:
                for done in self._results_from(pool):
                    losses = 0
                    yield done
                idle = True
                return
            except (BrokenExecutor, CancelledError):
                losses += 1
            finally:
                pool.close(idle or all(entry.succeeded for entry in self._open))
        raise WorkerError(
            f"worker processes were lost {_ATTEMPTS} times in a row; if memory ran out, "
            "use fewer --jobs"
        )

    def _results_from(self, pool: Pool) -> Iterator[Done]:
        for entry in self._open:
            if not entry.succeeded:
                entry.future = pool.submit(self._function, entry.piece)
        while True:
            self._hand_out(pool)
            if not self._open:
                return
            first = self._open[0].future
            assert first is not None
            if not first.done():
                if not wait(self._running(), _CHECK_SECONDS, FIRST_COMPLETED).done:
                    pool.check()
                continue
            try:
                done = first.result()
            except Exception as error:
                pool.check(error)
                raise
            self._open.popleft()
            yield done

    def _hand_out(self, pool: Pool) -> None:
        room = _AHEAD * pool.width - len(self._running())
        for piece in islice(self._pieces, max(0, room)):
            self._open.append(_Entry(piece))  # First, so that a failure to start loses no piece.
            self._open[-1].future = pool.submit(self._function, piece)

    def _running(self) -> list[Future[Done]]:
        return [each.future for each in self._open if each.future and not each.future.done()]
