"""Keeps child processes that run `server`, and says why one ended."""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import tempfile
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from cci_asp.engine.solver import server
from cci_asp.errors import WorkerError
from cci_asp.processes.starting import child_running, ending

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
        try:
            self.process = subprocess.Popen(
                **child_running(server.__file__),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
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
        return WorkerError(f"the solver's process {ending(status, self._errors.read())}")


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
