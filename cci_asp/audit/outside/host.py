"""The child process in which an outside algorithm runs, so that it can hang or crash harmlessly.

This file is the child's whole program. Only plain values go back, each reply under a word:
"ready", "answer", or what went wrong.
"""

from __future__ import annotations

import operator
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from cci_asp.processes import tether

GREETING = b"cci-asp host ready\n"
"""Ends whatever the interpreter printed on its way up."""

_CAUSAL_LEARN_CODES = {0: 0, 2: 1, 1: 2, -1: 3}
_MOST_CELLS = 10_000
_LONGEST = 300

Reply = tuple[Any, ...]


class _OutOfTime(BaseException):
    """Passes through the algorithm's `except Exception`."""


def _load(code: bytes, path: str, attribute: str) -> Any:
    if not path:
        return pickle.loads(code)
    module = sys.modules["outside_algorithm"] = ModuleType("outside_algorithm")
    if Path(path).is_absolute():
        module.__file__, sys.argv = path, [path]
        sys.path.insert(0, str(Path(path).parent))
    exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    if not callable(function := vars(module).get(attribute)):
        own = (n for n, f in vars(module).items() if getattr(f, "__module__", 0) == module.__name__)
        raise LookupError(f"it has no function {attribute}; it defines: {', '.join(own) or 'none'}")
    return function


def _perfect_test(size: int, independent: Collection[object]) -> Callable[..., float]:
    def test(x: int, y: int, given: Iterable[int] | None = ()) -> float:
        others = tuple(sorted({operator.index(each) for each in (() if given is None else given)}))
        ends = sorted(map(operator.index, (x, y)))
        if len({*ends, *others}.intersection(range(size))) != len(others) + 2:
            raise ValueError(f"test({x}, {y}, {others}) needs distinct positions below {size}")
        return float((*ends, others) in independent)

    return test


def _plain(answer: Any) -> tuple[Any, list[str] | None, bool]:
    """Return a matrix in pcalg's coding, its names if any, and whether it may be a CPDAG."""
    if isinstance(answer, tuple) and answer and hasattr(answer[0], "get_nodes"):
        answer = answer[0]  # causal-learn's FCI returns the edges too.
    answer = getattr(answer, "G", answer)
    if hasattr(answer, "get_nodes"):
        codes = answer.graph.T.tolist()
        rows = [[_CAUSAL_LEARN_CODES.get(c, f"causal-learn's {c}") for c in row] for row in codes]
        return rows, [str(node.get_name()) for node in answer.get_nodes()], not answer.is_pag()
    if hasattr(answer, "to_amat"):
        return answer.to_amat().tolist(), list(answer.nodes), False
    if hasattr(answer, "iloc") and set(answer.index) == set(getattr(answer, "columns", ())):
        return _cells(answer.loc[answer.columns].values), list(map(str, answer.columns)), False
    return _cells(answer.to_numpy() if hasattr(answer, "to_numpy") else answer), None, False


def _cells(value: Any, depth: int = 2) -> Any:
    """Keep two levels of lists, and numbers. Anything else becomes its description."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if depth and isinstance(value, list | tuple) and len(value) <= _MOST_CELLS:
        return [_cells(each, depth - 1) for each in value]
    if isinstance(value, int | float):
        return int(value) if isinstance(value, int) else float(value)
    return "None" if value is None else f"a value of type {type(value).__name__}"


def _trouble(word: str, error: BaseException) -> Reply:
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if frame.filename != __file__]
    own = [frame for frame in theirs if frame.filename == theirs[0].filename]
    places = (
        f"{Path(frame.filename).name}, line {frame.lineno}" for frame in theirs[-1:] + own[-1:]
    )
    where = ", from ".join(dict.fromkeys(places))
    said = " ".join(str(error).split())[:_LONGEST]
    return word, type(error).__name__, said, where


def _interrupt(*_: object) -> None:
    raise _OutOfTime


def _alarm(seconds: float) -> None:
    if hasattr(signal, "setitimer"):  # Elsewhere, the parent's kill is the only limit.
        signal.signal(signal.SIGALRM, _interrupt)
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _call(
    function: Callable[..., Any], nodes: Sequence[str], true: Iterable[object], seconds: float
) -> Reply:
    test = _perfect_test(len(nodes), frozenset(true))
    try:
        try:
            _alarm(seconds)
            answer = function(test, list(nodes))
        finally:
            _alarm(0)
    except _OutOfTime as error:
        return _trouble("hung", error)
    except BaseException as error:
        return _trouble("raised", error)
    try:
        return "answer", *_plain(answer)
    except Exception:
        return "answer", _cells(answer, 0), None, False


def _serve() -> None:
    tether.follow(int(sys.argv[1]))
    with (
        os.fdopen(os.dup(0), "rb") as requests,
        os.fdopen(os.dup(1), "wb") as replies,
        suppress(EOFError),
    ):
        for stream in (0, 1):  # The algorithm may read and print what it likes.
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)

        def reply(words: Reply) -> None:
            pickle.dump(words, replies)
            replies.flush()

        replies.write(GREETING)
        replies.flush()
        code = pickle.load(requests)
        try:
            function = _load(*code)
        except BaseException as error:
            reply(_trouble("raised", error))
            return
        reply(("ready",))
        while True:
            reply(_call(function, *pickle.load(requests)))


if __name__ == "__main__":
    _serve()
