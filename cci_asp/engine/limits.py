"""The limits that stop a user's rule from grounding, or asking, without end."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence

from cci_asp.engine.solver import Model, Problem, Quota, Stopped, solve
from cci_asp.engine.solver.child import Resource
from cci_asp.engine.state import Run
from cci_asp.errors import InputError, LimitError
from cci_asp.language.program import Program

MAX_NESTING = 20
"""How deep `plus` may nest in a question."""

MOST_EDGES_IN_PROCESS = 1500
"""Beyond this, a round may take long enough that Ctrl-C must be able to stop it."""

_BUILT_IN = Quota(math.inf, 8192)
"""Built-in rules always end, but a dense graph can exhaust an ordinary machine first."""

_SETTINGS = {
    Resource.TIME: ("CCI_ASP_RULE_SECONDS", 30, "s"),
    Resource.MEMORY: ("CCI_ASP_RULE_MB", 2048, "MB"),
}


def max_questions(vertices: int) -> int:
    """Return how many questions one run may ask. The built-in packs stay far below it."""
    return 50_000 + 4 * vertices**3


def limit(resource: Resource) -> float:
    """Return the limit for one round with a user's rules."""
    variable, default, _ = _SETTINGS[resource]
    try:
        return float(os.environ.get(variable, default))
    except ValueError:
        raise InputError(f"{variable} must be a number, not {os.environ[variable]!r}") from None


def quota_for(program: Program, runs: Sequence[Run]) -> Quota | None:
    """Return what a child process may use, or None if the work can be done in this process.

    Runs in step go to a child, which takes their symbols along when it is replaced.
    """
    if not program.built_in:
        return Quota(limit(Resource.TIME), limit(Resource.MEMORY))
    small = len(runs) == 1 and runs[0].skeleton.edge_count <= MOST_EDGES_IN_PROCESS
    return None if small else _BUILT_IN


def ground(program: Program, runs: Sequence[Run], problem: Problem) -> Model:
    """Return the one model of a stratified program."""
    try:
        model = solve(problem, quota_for(program, runs))
    except Stopped as stopped:
        if program.built_in:
            raise LimitError(
                f"the graph is too dense to orient in {_BUILT_IN.megabytes:,} MB; use fewer "
                "variables, a lower --alpha or a higher --budget"
            ) from None
        variable, _, unit = _SETTINGS[stopped.resource]
        raise LimitError(
            f"{user_files(program)}: grounding was stopped at the {stopped.resource} limit of "
            f"{limit(stopped.resource):g} {unit}. Look for a recursion that builds ever larger "
            f"terms or numbers, or raise {variable}"
        ) from None
    assert model is not None
    return model


def user_files(program: Program) -> str:
    """Name the files that a message about a limit should point to."""
    return ", ".join(file.path for file in program.files if not file.built_in) or program.pack.name
