"""The one door to z3."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from cci_asp.audit.theorem.obligations import Obligation
from cci_asp.errors import import_extra

_WITNESS = 100
"""The cost of a new vertex or set. Any other step adds 1, so a limit on cost bounds their depth."""

_COST = ("smt.qi.cost", f"(* weight (+ {_WITNESS} generation))")
"""z3 takes this option only for the whole process, so it is put back after each use."""

_SETTING_COST = threading.Lock()

_OPTIONS = {
    "auto_config": False,
    "mbqi": False,  # Only the triggers choose instances, so a hopeless attempt ends by itself.
    "case_split": 3,  # Follow the goal, and decide no atom that nothing depends on.
    "qi.eager_threshold": _WITNESS / 2,  # A witness is made only when all else is done.
    "qi.max_multi_patterns": 1000,
    "ctrl_c": False,  # Python's own handler stays.
}
_LONGEST_TIMEOUT = 2**31 - 1


class Effort(NamedTuple):
    """How deep witnesses may nest, and z3's count of steps, which no machine's load changes."""

    depth: int
    steps: int


class OutOfTime(Exception):
    """The time limit of a proof has passed."""


def require_z3() -> Any:
    """Return the module.

    Raises:
        InputError: If it is not installed.
    """
    try:
        import z3
    except ImportError:
        return import_extra("z3", "theorems", "A proof for any size")
    return z3


def discharge(obligation: Obligation, effort: Effort, deadline: float) -> Obligation | None:
    """Return the obligation with only the axioms that its proof used, or None if none is found.

    Raises:
        OutOfTime: At the deadline, which is a value of `time.monotonic`.
    """
    z3, left = require_z3(), deadline - time.monotonic()
    if left <= 0:
        raise OutOfTime
    with _our_cost(z3):
        context = z3.Context()  # A new one, so that no answer depends on earlier questions.
        solver = z3.SimpleSolver(ctx=context)
        limits = {
            "qi.lazy_threshold": _WITNESS * (effort.depth + 1) - 1.0,
            "rlimit": effort.steps,
            "timeout": int(min(1000 * left + 1, _LONGEST_TIMEOUT)),
        }
        for name, value in (_OPTIONS | limits).items():
            solver.set(name, value)
        solver.from_string("\n".join(obligation.hinted_commands()))
        switches = {f"axiom{number}": axiom for number, axiom in enumerate(obligation.axioms)}
        answer = solver.check([z3.Bool(name, context) for name in switches])
    if answer == z3.unsat:
        core = {switch.decl().name() for switch in solver.unsat_core()}
        return replace(
            obligation, axioms=tuple(switches[name] for name in switches if name in core)
        )
    if time.monotonic() >= deadline:
        raise OutOfTime
    return None


@contextmanager
def _our_cost(z3: Any) -> Iterator[None]:
    with _SETTING_COST:
        before = z3.get_param(_COST[0])
        z3.set_param(*_COST)
        try:
            yield
        finally:
            z3.set_param(_COST[0], before)
