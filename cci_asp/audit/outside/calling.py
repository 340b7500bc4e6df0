"""Calls an outside algorithm in a child process, and says how a call failed."""

from __future__ import annotations

import atexit
import os
import pickle
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from cci_asp.audit.atlas.independences import independences
from cci_asp.audit.outside import host
from cci_asp.audit.outside.algorithms import Algorithm, Query
from cci_asp.audit.outside.answers import Failure, marks_of, undirected_as_circles
from cci_asp.errors import InputError, WorkerError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.bitsets import members
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import PartialGraph
from cci_asp.processes.starting import child_running, ending

HANG, CRASH = "hang", "crash"

_LOADING_SECONDS = 120
_GRACE_SECONDS = 1.0
"""The child interrupts Python code itself, which saves loading again. Anything else is killed."""

_PATIENCE, _LEAST_SECONDS, _SLACK = 3, 0.25, 20
"""After so many hangs, a call gets only so long, or so many times the slowest that answered."""

_LONGEST_SECONDS = 10**6
"""Timers overflow, so a higher limit counts as this one."""

_LAST_WORDS = 300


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


class _Child:
    def __init__(self) -> None:
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115  (`end` closes it)
        command = child_running(host.__file__)
        # With one order of sets, an algorithm does the same in every process.
        command["env"].setdefault("PYTHONHASHSEED", "0")
        command |= {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._errors}
        try:
            self._process = subprocess.Popen(**command, start_new_session=True)
        except OSError as error:
            self._errors.close()
            raise WorkerError(f"the algorithm's process could not be started: {error}") from None
        self._greeted = self._killed = False

    def ask(self, request: object, seconds: float) -> host.Reply:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        timer = threading.Timer(seconds + _GRACE_SECONDS, self._kill)
        timer.start()
        self._errors.truncate(0)
        try:
            if not self._greeted and not any(line.endswith(host.GREETING) for line in replies):
                raise EOFError
            self._greeted = True
            pickle.dump(request, requests)
            requests.flush()
            reply: host.Reply = pickle.load(replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self._process.wait()
            self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - _LAST_WORDS))
            died = ("died", ending(status, self._errors.read()))
            return ("hung", "", "", "") if self._killed else died
        finally:
            timer.cancel()
        return reply

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    def end(self) -> None:
        self._kill()
        with suppress(OSError), self._errors, self._process:
            pass  # Leaving the block closes the pipes and waits.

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
        self.subject, self.owner = subject, os.getpid()
        self._child: _Child | None = None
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

    def _ready(self) -> _Child:
        if self._child and self._child.alive:
            return self._child
        self.end()
        self._child, algorithm = _Child(), self.subject.algorithm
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


_idle: list[_Caller] = []


@contextmanager
def _borrowed(subject: Subject) -> Iterator[_Caller]:
    caller = next((each for each in _taken() if _serves(each, subject)), None) or _Caller(subject)
    try:
        yield caller
    except BaseException as error:
        if not isinstance(error, Failure):
            caller.end()
        raise
    finally:
        _idle.append(caller)


def _taken() -> Iterator[_Caller]:
    with suppress(IndexError):
        while True:
            if (caller := _idle.pop()).owner == os.getpid():  # A fork must not share a child.
                yield caller


def _serves(caller: _Caller, subject: Subject) -> bool:
    if caller.subject.token != subject.token:
        caller.end()
    return caller.subject.token == subject.token


@atexit.register
def end_idle() -> None:
    """End the children that wait for work."""
    for caller in _taken():
        caller.end()
