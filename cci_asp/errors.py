"""The errors that cci-asp raises on purpose, and the helpers that word them."""

from __future__ import annotations

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class CciError(Exception):
    """Base of every deliberate error. The command prints it and exits with status 2."""


class InputError(CciError, ValueError):
    """A file, value or option cannot be used. The message names the place and the cause."""


class RuleError(InputError):
    """A rule file or a pack is faulty."""


class LimitError(CciError):
    """A stated limit of size, time or memory stopped the work."""


class WorkerError(CciError):
    """A process that did some of the work was lost. The command exits with status 4."""


class CciWarning(UserWarning):
    """The run finished, but its reader should know something, such as that a search was cut."""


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
