"""Keeps child processes that run `server`, and says why one ended."""

from __future__ import annotations

import atexit
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from cci_asp.engine.solver import server
from cci_asp.errors import WorkerError

_USES = 800
"""clingo never frees a symbol, so a child that is kept for ever grows, and slows to half speed."""

_LAST_WORDS = 2000
"""The bytes of a child's standard error in which its cause of death is looked for."""


class Quota(NamedTuple):
    """What one call of the solver may use."""

    seconds: float
    megabytes: float


class Resource(StrEnum):
    """What a child can run out of."""

    TIME = "time"
    MEMORY = "memory"


class Stopped(Exception):
    """The child process reached the limit of a resource."""

    def __init__(self, resource: Resource) -> None:
        super().__init__(resource)
        self.resource = resource


class _Child:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.uses = 0
        # A file, since a pipe that nobody reads would block a child with much to say.
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (`end` closes it)
        # Python's imports pass over any entry that is not a string.
        paths = (entry for entry in sys.path if entry and isinstance(entry, str))
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", server.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            )
        except OSError as error:
            self._errors.close()
            raise WorkerError(f"the solver's process could not be started: {error}") from None

    def solve(self, task: server.Task, quota: Quota) -> server.Written | None:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests is not None
        assert answers is not None
        try:
            if not self.uses and not any(line.endswith(server.GREETING) for line in answers):
                raise EOFError
            self.uses += 1
            pickle.dump((*quota, task), requests)
            requests.flush()
            answer: server.Written | None = pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise self._cause_of_death() from None
        return answer

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self._errors, self.process:
            pass  # Leaving the block closes the pipes and waits.

    def _cause_of_death(self) -> Exception:
        status = self.process.wait()
        if status in (server.OUT_OF_TIME, server.OUT_OF_MEMORY):
            return Stopped(Resource.TIME if status == server.OUT_OF_TIME else Resource.MEMORY)
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - _LAST_WORDS))
        said = self._errors.read().decode(errors="replace").strip().splitlines()
        how = f"with status {status}"
        if status < 0:
            how = f"by signal {-status} ({signal.strsignal(-status)})"
        return WorkerError(f"the solver's process ended {how}" + (f": {said[-1]}" if said else ""))


_idle: list[_Child] = []


def solve(task: server.Task, quota: Quota) -> server.Written | None:
    """Run `server.solve` in an idle child, or in a new one."""
    child = _take()
    try:
        answer = child.solve(task, quota)
    except BaseException:
        child.end()
        raise
    if child.uses < _USES:
        _idle.append(child)
    else:
        child.end()
    return answer


def _take() -> _Child:
    with suppress(IndexError):
        while True:
            child = _idle.pop()
            if child.owner == os.getpid():  # A fork must not share a child.
                if child.process.poll() is None:
                    return child
                child.end()
    return _Child()


@atexit.register
def end_idle() -> None:
    """End the children that wait for work."""
    while _idle:
        if (child := _idle.pop()).owner == os.getpid():
            child.end()
