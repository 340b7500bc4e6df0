"""The one door to clingo's grounder and solver.

Values go in through `encoder` and come back through `decoder`. Nothing else in the package writes
or reads the text of a program or a model. `server` calls clingo, and `child` runs that in a process
that can be stopped.
"""

from __future__ import annotations

from cci_asp.engine.solver import child, server
from cci_asp.engine.solver.child import Quota, Stopped
from cci_asp.engine.solver.decoder import Model, decode, of_lone_run
from cci_asp.engine.solver.encoder import Problem

__all__ = ["GaveUp", "Model", "Problem", "Quota", "Stopped", "solve"]


class GaveUp(Exception):
    """The solver reached a limit among the problem's options, so there may still be a model."""


def solve(problem: Problem, quota: Quota | None = None) -> Model | None:
    """Return the shown atoms of the last model, or None if there is none.

    With a quota the work runs in a child process, and otherwise here. Rows start with their run,
    even if the atoms of the problem do not.

    Raises:
        GaveUp: If the search ends early, with no model.
        Stopped: If the work needs more time or memory than it is allowed.
        WorkerError: If the child process ends for any other reason.
    """
    task = problem.task()
    written = server.solve(*task) if quota is None else child.solve(task, quota)
    if written == "gave up":
        raise GaveUp
    if written == "no model":
        return None
    model = decode(*written)
    return model if problem.tagged else of_lone_run(model)
