"""`rules check`: the checks of loading, and a trial for the faults that only a run shows."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from random import Random

from cci_asp.audit.cases import Options
from cci_asp.audit.random_graphs import random_graph
from cci_asp.audit.trials import run_cases
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.plan import Plan


def check_rules(
    rules: Iterable[PathLike] | PathLike,
    pack: PathLike = "cci",
    without: Iterable[str] = (),
    *,
    stage: str | int | None = None,
) -> list[str]:
    """Check rule files for faults, and return the names of their rules. Soundness is not checked.

    Raises:
        RuleError: With the file and line of each fault, such as orienting a non-edge.
        LimitError: The rules ground or ask without end.
    """
    program = load_program(pack, rules, without, stage=stage)
    options, rng = Options.for_users_rules(Plan(program, program.pack.assumptions)), Random(0)
    # One small graph goes first and alone, since it shows an endless program soonest.
    for count, most in ((1, 5), (100, 7)):
        graphs = [random_graph(rng, program.pack.assumptions, 5, most) for _ in range(count)]
        deque(run_cases(options.draw(rng, graph) for graph in graphs), maxlen=0)
    users = {file: names for file, names in program.files.items() if not file.built_in}
    named = (names.link(clause).rule for file, names in users.items() for clause in file.clauses)
    return list(dict.fromkeys(filter(None, named)))
