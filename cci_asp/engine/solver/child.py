"""Keeps child processes that run `server`, and says why one ended."""

from __future__ import annotations

import atexit
from enum import StrEnum
from typing import NamedTuple

from cci_asp.engine.solver import server
from cci_asp.errors import WorkerError
from cci_asp.processes.children import Child, Died, Idle

_USES, _MEGABYTES = 800, 300
"""clingo never frees a symbol, so a child that is kept for ever grows, and slows to half speed. It
is replaced after so many calls, or once it holds so much."""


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


_idle = Idle[Child]()


def solve(task: server.Task, quota: Quota) -> server.Answer:
    """Run `server.solve` in an idle child, or in a new one."""
    child = _take()
    try:
        reply: tuple[server.Answer, float] = child.ask((*quota, task))
    except BaseException as error:
        child.end()
        if isinstance(error, Died):
            raise _cause_of(error) from None
        raise
    answer, megabytes = reply
    if child.requests < _USES and megabytes < _MEGABYTES:
        _idle.put(child)
    else:
        child.end()
    return answer


def _cause_of(death: Died) -> Exception:
    if death.status in (server.OUT_OF_TIME, server.OUT_OF_MEMORY):
        return Stopped(Resource.TIME if death.status == server.OUT_OF_TIME else Resource.MEMORY)
    return WorkerError(f"the solver's process {death}")


def _take() -> Child:
    for child in _idle.taken():
        if child.process.poll() is None:
            return child
        child.end()
    return Child(server.__file__, server.GREETING, "the solver's")


@atexit.register
def end_idle() -> None:
    """End the children that wait for work."""
    for child in _idle.taken():
        child.end()
