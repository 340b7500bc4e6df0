"""Calls clingo. Run as a script, it serves a parent process, and ends itself at a limit.

clingo cannot be interrupted while it grounds, and a user's rule may ground without end. This file
is the child's whole program and imports little but clingo, so that a child starts quickly.
"""

from __future__ import annotations

import os
import pickle
import sys
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import ClassVar, Literal

import clingo

from cci_asp.processes.tether import follow

OUT_OF_TIME, OUT_OF_MEMORY = 101, 102
"""The child's exit statuses."""

GREETING = b"cci-asp solver ready\n"
"""Ends whatever the interpreter printed on its way up. Only answers follow."""

_WATCH_SECONDS = 0.05
"""Between two looks, clingo can take some tens of megabytes."""

Texts = Mapping[str, Sequence[str]]

Task = tuple[str, Sequence[str], Texts, bool]

Written = tuple[int, str]
"""The number of atoms, and the text of a tuple that has an empty string after each."""

Answer = Written | Literal["no model", "gave up"]


class _Tables:
    """Answers `@rows(name)` with the terms of a table, which comes in one part for each run."""

    _latest: ClassVar[deque[dict[str, list[clingo.Symbol]]]] = deque(maxlen=4)
    """Most parts are the same from one round to the next, so their terms are kept for a few."""

    def __init__(self, tables: Texts) -> None:
        known = dict(chain.from_iterable(each.items() for each in self._latest.copy()))
        self._tables = tables
        self._terms = {
            part: known.get(part) or clingo.parse_term(part).arguments
            for parts in tables.values()
            for part in parts
        }
        self._latest.append(self._terms)

    def rows(self, name: clingo.Symbol) -> Sequence[clingo.Symbol]:
        return list(chain.from_iterable(map(self._terms.__getitem__, self._tables[name.name])))


class _Facts(clingo.Observer):
    """Takes the solver's place, and notes the shown atoms as the grounder finds them."""

    def __init__(self) -> None:
        self.shown: list[clingo.Symbol] = []
        self.certain = True

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.shown.append(symbol)
        if atom:  # Only a fact has the number 0.
            self.certain = False


def solve(text: str, options: Sequence[str], tables: Texts, stratified: bool) -> Answer:
    """Return the shown atoms of the last model, or why there is none.

    The grounder alone works out a `stratified` program, which spares handing each atom to the
    solver. It does not promise to, so the solver has its turn if any shown atom is left open.
    """
    if stratified:
        _grounded(text, options, tables, facts := _Facts())
        if facts.certain:
            return _written(facts.shown)
    shown = None
    control = _grounded(text, options, tables)
    with control.solve(yield_=True) as models:
        for model in models:
            shown = model.symbols(shown=True)
        if shown is None:
            return "no model" if models.get().unsatisfiable else "gave up"
    return _written(shown)


def _grounded(
    text: str, options: Sequence[str], tables: Texts, facts: _Facts | None = None
) -> clingo.Control:
    control = clingo.Control(["--warn=none", *options])
    if facts:
        control.register_observer(facts, replace=True)
    control.add("base", [], text)
    try:
        control.ground([("base", [])], _Tables(tables))
    except SystemExit as copy:
        # A signal's handler ran in a callback. clingo wraps what it raised, and the status is lost.
        raise (copy.code if isinstance(copy.code, SystemExit) else copy) from None
    return control


def _written(atoms: Sequence[clingo.Symbol]) -> Written:
    # One string for the whole model: reading symbols one by one costs more than grounding them.
    items = [clingo.String("")] * (2 * len(atoms))
    items[::2] = atoms
    return len(atoms), str(clingo.Function("", items))


def _megabytes() -> float:
    if sys.platform == "win32":
        return 0.0
    if sys.platform == "linux":  # There, getrusage would count the parent's peak too.
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _watch(limits: list[tuple[float, float]]) -> None:
    while True:
        for deadline, megabytes in limits[:]:
            if time.monotonic() > deadline:
                os._exit(OUT_OF_TIME)
            if _megabytes() > megabytes:
                os._exit(OUT_OF_MEMORY)
        time.sleep(_WATCH_SECONDS)


def _serve() -> None:
    follow(int(sys.argv[1]))
    limits: list[tuple[float, float]] = []
    threading.Thread(target=_watch, args=(limits,), daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError):
        os.dup2(2, 1)  # From here on, nothing that prints can reach the parent's pipe.
        answers.write(GREETING)
        while True:
            answers.flush()
            seconds, megabytes, task = pickle.load(sys.stdin.buffer)
            limits.append((time.monotonic() + seconds, megabytes))
            try:
                answer = solve(*task)
            except MemoryError:
                os._exit(OUT_OF_MEMORY)
            limits.clear()
            pickle.dump((answer, _megabytes()), answers)


if __name__ == "__main__":
    _serve()
