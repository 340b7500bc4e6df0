"""Goes through the models of a program, while the caller rules out more of them at each step."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence

import clingo

from cci_asp.engine.solver.child import Resource, Stopped
from cci_asp.engine.solver.encoder import Statement, encode
from cci_asp.language.clauses import Atom

_WATCH_SECONDS = 0.1
"""How long Ctrl-C and the time limit may go unnoticed."""


def sweep(
    statements: Iterable[Statement],
    watched: Sequence[Atom],
    visit: Callable[[Sequence[bool]], Iterable[int]],
    seconds: float,
) -> None:
    """Call `visit` with the truth of the watched atoms in model after model, until none is left.

    `visit` returns some places in `watched`. No later model agrees with this one at all of them.

    Raises:
        Stopped: If the time runs out first.
    """
    deadline = time.monotonic() + seconds
    control = clingo.Control(["--warn=none", "--models=0"])
    control.add("base", [], encode(statements).text)
    control.ground([("base", [])])
    atoms = (control.symbolic_atoms[clingo.parse_term(str(atom))] for atom in watched)
    literals = [0 if atom is None else atom.literal for atom in atoms]  # 0 is never true.

    def rule_out(model: clingo.Model) -> None:
        values = [literal != 0 and model.is_true(literal) for literal in literals]
        places = (place for place in visit(values) if literals[place])
        model.context.add_nogood([literals[p] if values[p] else -literals[p] for p in places])

    with control.solve(on_model=rule_out, async_=True) as search:
        while not search.wait(_WATCH_SECONDS):
            if time.monotonic() > deadline:
                raise Stopped(Resource.TIME)
        if not search.get().exhausted:
            raise Stopped(Resource.TIME)
