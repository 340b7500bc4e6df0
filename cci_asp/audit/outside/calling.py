"""Calls an outside algorithm in a child process, and says how a call failed."""

from __future__ import annotations

import atexit
import os
import secrets
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from cci_asp.audit.atlas.independences import independences
from cci_asp.audit.outside import host
from cci_asp.audit.outside.algorithms import Algorithm
from cci_asp.audit.outside.answers import Failure, marks_of, undirected_as_circles
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.bitsets import members
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import PartialGraph
from cci_asp.independence.protocol import Query
from cci_asp.processes.children import Child, Died, Idle

HANG, CRASH = "hang", "crash"

_LOADING_SECONDS = 120
_GRACE_SECONDS = 1.0
"""The child interrupts Python code itself, which saves loading again. Anything else is killed."""

_PATIENCE, _LEAST_SECONDS, _SLACK = 3, 0.25, 20
"""After so many hangs, a call gets only so long, or so many times the slowest that answered."""

_LONGEST_SECONDS = 10**6
"""Timers overflow, so a higher limit counts as this one."""


def queries(graph: CausalGraph, separation: str) -> list[Query]:
    """Return the independences of a graph, over the positions of its observed variables."""
    return [(x, y, tuple(members(given))) for x, y, given in independences(graph, separation)]


@dataclass(frozen=True)
class Subject:
    """An algorithm under audit. `token` keeps one audit from using the child of another."""

    algorithm: Algorithm
    assumptions: Assumptions
    seconds: float
    token: str = field(default_factory=secrets.token_hex)

    def run(self, graph: CausalGraph) -> PartialGraph:
        """Return the algorithm's output for a graph's independences.

        Raises:
            Failure: If the algorithm raises, hangs, ends its process or returns no valid graph.
            InputError: If it cannot be loaded.
        """
        with _borrowed(self) as caller:
            rows, names, cpdag = caller.call(graph)
        output = marks_of(rows, names, graph.observed)
        return undirected_as_circles(output) if cpdag and self.assumptions.direct_edges else output

    def script(self, graph: CausalGraph) -> str:
        """Return a program that repeats that run."""
        return self.algorithm.script(graph.observed, queries(graph, self.assumptions.separation))


class _Host:
    """The child in which an algorithm runs. A timer kills it if it does not answer."""

    def __init__(self) -> None:
        # With one order of sets, an algorithm does the same in every process.
        order = {"PYTHONHASHSEED": "0"}
        self._child = Child(
            host.__file__, host.GREETING, "the algorithm's", order, own_session=True
        )
        self._process, self._killed = self._child.process, False

    def ask(self, request: object, seconds: float) -> host.Reply:
        timer = threading.Timer(seconds + _GRACE_SECONDS, self._kill)
        timer.start()
        try:
            reply: host.Reply = self._child.ask(request)
        except Died as death:
            return ("hung", "", "", "") if self._killed else ("died", str(death))
        finally:
            timer.cancel()
        return reply

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    def end(self) -> None:
        self._kill()
        self._child.end()

    def _kill(self) -> None:
        """End the child, and whatever the algorithm started."""
        self._killed = True
        if sys.platform != "win32" and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()


class _Caller:
    """Keeps a child running for one subject, and remembers how long its calls take."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._child: _Host | None = None
        self._hangs, self._slowest = 0, 0.0

    def call(self, graph: CausalGraph) -> host.Reply:
        seconds = min(self.subject.seconds, _LONGEST_SECONDS)
        if self._hangs >= _PATIENCE:
            seconds = min(seconds, max(_LEAST_SECONDS, _SLACK * self._slowest))
        request = (graph.observed, queries(graph, self.subject.assumptions.separation), seconds)
        child, start = self._ready(), time.monotonic()
        word, *details = child.ask(request, seconds)
        if word == "answer":
            self._slowest = max(self._slowest, time.monotonic() - start)
            return tuple(details)
        self._hangs += word == "hung"
        raise _failure(word, details, seconds)

    def end(self) -> None:
        if self._child:
            self._child.end()
        self._child = None

    def _ready(self) -> _Host:
        if self._child and self._child.alive:
            return self._child
        self.end()
        self._child, algorithm = _Host(), self.subject.algorithm
        code = (algorithm.code, algorithm.path, algorithm.attribute)
        word, *details = self._child.ask(code, _LOADING_SECONDS)
        if word == "raised" and details[0] == "LookupError" and not details[2]:
            raise InputError(f"{algorithm.name}: {details[1]}")
        if word != "ready":
            why = _failure(word, details, _LOADING_SECONDS)
            raise InputError(f"{algorithm.name} cannot be loaded: {why}")
        return self._child


def _failure(word: str, details: list[str], seconds: float) -> Failure:
    if word == "died":
        return Failure(CRASH, f"its process {details[0]}")
    kind, said, where = details
    at = f" in {where}" * bool(where)
    if word == "hung":
        return Failure(HANG, f"it was still running{at} after {seconds:.3g} s")
    return Failure(kind + at, f"it raised {kind}{at}{f': {said}' * bool(said)}")


_idle = Idle[_Caller]()


@contextmanager
def _borrowed(subject: Subject) -> Iterator[_Caller]:
    waiting = (each for each in _idle.taken() if _serves(each, subject))
    caller = next(waiting, None) or _Caller(subject)
    try:
        yield caller
    except BaseException as error:
        if not isinstance(error, Failure):
            caller.end()
        raise
    finally:
        _idle.put(caller)


def _serves(caller: _Caller, subject: Subject) -> bool:
    if caller.subject.token != subject.token:
        caller.end()
    return caller.subject.token == subject.token


@atexit.register
def end_idle() -> None:
    """End the children that wait for work."""
    for caller in _idle.taken():
        caller.end()
