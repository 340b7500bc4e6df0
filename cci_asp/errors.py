"""The errors that cci-asp raises on purpose, and the helpers that word them."""

from __future__ import annotations

import difflib
import importlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import Any


class CciError(Exception):
    """Base of every deliberate error. The command prints it and exits with status 2."""


class InputError(CciError, ValueError):
    """A file, value or option cannot be used. The message names the place and the cause."""


class RuleError(InputError):
    """A rule file or a pack is faulty."""


class LimitError(CciError):
    """A stated limit of size, time or memory stopped the work."""


class WorkerError(CciError):
    """A process that did some of the work was lost. The command exits with status 4.

    Attributes:
        finished: The call's report or result for the work that was done by then, or None.
    """

    finished: Any = None


class CciWarning(UserWarning):
    """The run finished, but its reader should know something, such as that a search was cut."""


_QUIET = ContextVar("quiet", default=False)


def warn(warning: str | CciWarning, stacklevel: int = 2) -> None:
    """Issue a `CciWarning`, unless this thread is working `quietly`."""
    if not _QUIET.get():
        warnings.warn(warning, CciWarning, stacklevel + 1)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop what a block would `warn` of. Python's own filters would reach other threads too."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a suggestion to append to a message, or nothing if no known word is near.

    >>> did_you_mean("adjacnet", ["adjacent", "mark"])
    "; did you mean 'adjacent'?"
    """
    by_lower_case = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[near[0]]!r}?" if near else ""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the package {module.partition('.')[0]}: install cci-asp with its "
            f'"{extra}" extra (in a checkout: pip install ".[{extra}]")'
        ) from error
