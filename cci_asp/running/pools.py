"""Where pieces of work can run: on processes of this machine, or on a Dask cluster."""

from __future__ import annotations

import atexit
import gc
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, Protocol

from cci_asp.errors import WorkerError, import_extra
from cci_asp.processes.tether import follow

_CONNECT_SECONDS = 10

_DESERTED_SECONDS = 60
"""How long a cluster may be without any worker. Its own restarts take a few seconds."""

_IDLE_SECONDS = 300
"""Local workers wait this long for the next call, which spares it their start."""

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""A batch of runs holds many small tuples and few cycles. At Python's 700, looking for garbage
takes a tenth of a worker's time."""

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Pool(Protocol):
    """Runs functions elsewhere, for one caller at a time."""

    width: int
    """How many it can run at once."""

    def submit(self, function: Callable[[Any], Any], piece: Any) -> Future[Any]:
        """Start `function(piece)`.

        Raises:
            BrokenExecutor: Here or from the future, if a new pool might still do the work.
        """

    def check(self, error: BaseException | None = None) -> None:
        """Raise WorkerError if the pool is lost for good, or if that is what the error means."""

    def close(self, idle: bool) -> None:
        """Give the pool up. Unless it is `idle`, its work is ended."""


def _start_worker(parent: int) -> None:
    follow(parent)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


class Processes:
    """Processes of this machine."""

    def __init__(self, jobs: int) -> None:
        from joblib import cpu_count
        from joblib.externals.loky import ProcessPoolExecutor

        self.width = cpu_count() if jobs == -1 else jobs
        self._key = os.getpid(), self.width, os.getcwd(), tuple(os.environ.items())  # noqa: PTH109
        threads = str(max(1, cpu_count() // self.width))
        self._executor = _kept.pop(self._key, None) or ProcessPoolExecutor(
            self.width,
            timeout=_IDLE_SECONDS,
            initializer=_start_worker,
            initargs=(os.getpid(),),
            env={name: os.environ.get(name, threads) for name in _THREAD_LIMITS},
        )

    def submit(self, function: Callable[[Any], Any], piece: Any) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(function, piece)
        except OSError as error:
            raise WorkerError(f"a worker process could not be started: {error}") from None
        return future

    def check(self, error: BaseException | None = None) -> None:
        """Do nothing: a lost process breaks its futures."""

    def close(self, idle: bool) -> None:
        if not idle:
            self._executor.shutdown(kill_workers=True)
            return
        with suppress(KeyError):  # One set of idle workers is enough.
            while True:
                (owner, *_), executor = _kept.popitem()
                if owner == os.getpid():
                    executor.shutdown()
        _kept[self._key] = self._executor


_kept: dict[tuple[int, int, str, object], Any] = {}
"""Idle workers, by all that they inherited."""

atexit.register(_kept.clear)  # An executor that outlives its library's modules complains.


class Cluster:
    """A Dask cluster. Its scheduler runs again whatever a lost worker held."""

    def __init__(self, address: str) -> None:
        """Connect.

        Raises:
            OSError, ValueError: If no scheduler answers at the address.
        """
        self._dask = import_extra("distributed", "dask", "--scheduler")
        self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        self._executor = self._client.get_executor(pure=False)
        self._address, self._staffed = address, time.monotonic()
        self.width = 1
        self.check()

    def submit(self, function: Callable[[Any], Any], piece: Any) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(function, piece)
        except Exception:
            self.check()
            raise
        return future

    def check(self, error: BaseException | None = None) -> None:
        if isinstance(error, self._dask.KilledWorker):
            raise WorkerError("every Dask worker that took one piece of the work was lost")
        try:
            if self._client.status != "running":
                raise OSError
            threads = self._client.sync(
                self._client.scheduler.ncores, callback_timeout=_DESERTED_SECONDS
            )
        except (OSError, AttributeError, RuntimeError):  # A client that is closing raises any.
            raise WorkerError(f"the Dask scheduler at {self._address} was lost") from None
        if threads:
            self.width, self._staffed = sum(threads.values()), time.monotonic()
        elif time.monotonic() - self._staffed > _DESERTED_SECONDS:
            raise WorkerError(
                f"the Dask scheduler at {self._address} has had no worker for {_DESERTED_SECONDS} s"
            )

    def close(self, idle: bool) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
