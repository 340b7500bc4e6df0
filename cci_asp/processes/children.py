"""A child process that answers pickled requests, and a store for those that wait for work."""

from __future__ import annotations

import os
import pickle
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Generic, TypeVar

from cci_asp.errors import WorkerError
from cci_asp.processes.starting import child_running, ending

Kept = TypeVar("Kept")

_LAST_WORDS = 2000
"""The bytes of a child's standard error in which its cause of death is looked for."""


class Died(Exception):
    """A child ended without an answer. The message says how, with its last words."""

    def __init__(self, status: int, said: bytes) -> None:
        super().__init__(ending(status, said))
        self.status = status


class Child:
    """Runs a script that writes `greeting`, and then one answer to each request.

    Args:
        greeting: Ends whatever the interpreter printed on its way up.
        whose: Names the child in an error.
        defaults: Variables of its environment, unless ours sets them.
        own_session: Whether it leads a process group, which holds whatever it starts.
    """

    def __init__(
        self,
        script: str,
        greeting: bytes,
        whose: str,
        defaults: dict[str, str] | None = None,
        own_session: bool = False,
    ) -> None:
        self.requests, self._greeting = 0, greeting
        # A file, since a pipe that nobody reads would block a child with much to say.
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115  (`end` closes it)
        command = child_running(script)
        command["env"] = (defaults or {}) | command["env"]
        command |= {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._errors}
        try:
            self.process = subprocess.Popen(**command, start_new_session=own_session)
        except OSError as error:
            self._errors.close()
            raise WorkerError(f"{whose} process could not be started: {error}") from None

    def ask(self, request: object) -> Any:
        """Return the answer to a request.

        Raises:
            Died: If the child ends first.
        """
        requests, answers = self.process.stdin, self.process.stdout
        assert requests is not None
        assert answers is not None
        if self.requests:
            self._errors.truncate(0)  # What it said of earlier requests is no cause of death.
        try:
            if not self.requests and not any(line.endswith(self._greeting) for line in answers):
                raise EOFError
            self.requests += 1
            pickle.dump(request, requests)
            requests.flush()
            return pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self.process.wait()
            self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - _LAST_WORDS))
            raise Died(status, self._errors.read()) from None

    def end(self) -> None:
        """Kill the child, and wait for it."""
        self.process.kill()
        with suppress(OSError), self._errors, self.process:
            pass  # Leaving the block closes the pipes and waits.


class Idle(Generic[Kept]):
    """Whatever waits to be used again. Threads share the store, and a fork sees it empty."""

    def __init__(self) -> None:
        self._kept: list[tuple[int, Kept]] = []

    def __len__(self) -> int:
        return len(self._kept)

    def put(self, kept: Kept) -> None:
        """Hand one in."""
        self._kept.append((os.getpid(), kept))

    def taken(self) -> Iterator[Kept]:
        """Take them out one at a time, the latest first."""
        with suppress(IndexError):
            while True:
                owner, kept = self._kept.pop()
                if owner == os.getpid():
                    yield kept
