"""Hypothesis strategies and `assert_sound`, for the test suites of rule authors.

    from cci_asp.testing import assert_sound

    def test_my_rule():
        assert_sound(rules=["mine.lp"])

The strategies need the "testing" extra; `assert_sound` does not.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cci_asp.audit.campaign import Campaign
from cci_asp.audit.cases import Options
from cci_asp.audit.counterexamples import Counterexample, shrink
from cci_asp.audit.random.auditing import DEFAULT_VERTICES, audit_plan
from cci_asp.audit.random.probing import failure_like, failure_on
from cci_asp.audit.random.strategy import conformed, drawn, graph_strategy, outside_the_deadline
from cci_asp.audit.trials import plan_for
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.io.graph_files import as_graph
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.plan import Plan

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["assert_sound", "causal_graphs"]


def causal_graphs(
    max_observed: int = 7,
    *,
    min_observed: int = 2,
    cycles: bool = True,
    latent: bool = True,
    selection: bool = True,
) -> SearchStrategy[CausalGraph]:
    """Return a strategy for graphs on which slips in rules show.

    Most are dense or have a long ring, and so have shielded triples, covered edges and long paths
    of circles. Hypothesis can delete any one edge and leave the rest as it was.
    """
    if not 2 <= min_observed <= max_observed:
        raise InputError("causal_graphs needs 2 <= min_observed <= max_observed")
    assumptions = Assumptions(cycles, latent, selection)
    graphs: SearchStrategy[CausalGraph] = graph_strategy(assumptions, min_observed, max_observed)
    return graphs


def assert_sound(
    graph: Any = None,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    graphs: int = 500,
    seed: int = 0,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
) -> None:
    """Fail with a shrunk counterexample if a rule makes a false claim under an oracle.

    With `graph` (a `CausalGraph`, a `networkx.DiGraph` or a path), that graph is checked. Without,
    `graphs` random ones are, and a rule of the user's that never fires fails too, as untested.
    A graph from `causal_graphs` is first cut down to the pack's assumptions, and is checked with
    others of its size and kind, guided by where the user's rules fire. The time that this takes
    does not count towards Hypothesis's deadline. The other arguments are those of `audit`.

    Raises:
        AssertionError: With the counterexample as its message.
    """
    __tracebackhide__ = True
    with outside_the_deadline():
        program = load_program(pack, rules, without, stage=stage)
        plan = plan_for(program, cycles, latent, selection, separation)
        if graph is None:
            failure = _audit_failure(plan, Campaign(graphs, DEFAULT_VERTICES, seed))
        else:
            failure = _graph_failure(plan, graph, seed)
    if failure:
        raise AssertionError(failure)


def _audit_failure(plan: Plan, campaign: Campaign) -> str | None:
    report = audit_plan(plan, campaign)
    if report.counterexamples:
        return "\n\n".join(map(_with_command, report.counterexamples))
    if untested := sorted(set(report.own).intersection(report.untested)):
        return f"untested: {', '.join(untested)} never fired on {campaign.graphs:,} graphs"
    return None


def _graph_failure(plan: Plan, graph: Any, seed: int) -> str | None:
    options = Options.for_users_rules(plan)
    if isinstance(graph, CausalGraph) and graph in drawn:
        trial = failure_like(options, conformed(graph, plan.assumptions), seed)
    else:
        trial = failure_on(options, as_graph(graph), seed)
    return _with_command(shrink(trial.case, min(trial.blamed))) if trial else None


def _with_command(example: Counterexample) -> str:
    """A failing test writes no file, so the message says what to write."""
    path = f"counterexample-{example.rule}.txt"
    beside = [f"{file} holds:\n{text}" for file, text in list(example.files(path).items())[1:]]
    return "\n".join((str(example), *beside, f"With the graph in {path}: {example.command(path)}"))
