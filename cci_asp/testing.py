"""Hypothesis strategies and `assert_sound`, for the test suites of rule authors.

    from cci_asp.testing import assert_sound

    def test_my_rule():
        assert_sound(rules=["mine.lp"])

The strategies need the "testing" extra; `assert_sound` does not.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import TYPE_CHECKING, Any

from cci_asp.audit.campaign import Campaign
from cci_asp.audit.counterexamples import shrink
from cci_asp.audit.random.auditing import DEFAULT_VERTICES, audit_plan
from cci_asp.audit.trials import plan_for, run_trials
from cci_asp.errors import InputError, import_extra
from cci_asp.graphs.directed import CausalGraph
from cci_asp.io.graph_files import as_graph
from cci_asp.language.program import PathLike, load_program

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
    """Return a strategy for graphs with up to three latent and two selection variables.

    Edges, loops and hidden variables are drawn as lists of independent items, so Hypothesis can
    delete any one of them and leave the rest as it was.
    """
    st = import_extra("hypothesis.strategies", "testing", "cci_asp.testing.causal_graphs")
    if not 2 <= min_observed <= max_observed:
        raise InputError("causal_graphs needs 2 <= min_observed <= max_observed")
    names = [f"X{number + 1}" for number in range(max_observed)]
    name = st.sampled_from(names)
    forward = st.sampled_from(sorted(combinations(names, 2), key=lambda e: names.index(e[1])))
    group = st.lists(name, min_size=2, max_size=4, unique=True)
    # Hypothesis favours short lists, so several are joined to reach graphs of a useful density.
    edges = st.tuples(*[st.lists(forward, max_size=max_observed)] * 3)

    def build(size: int, lists: Any, loops: Any, confounded: Any, selected: Any) -> CausalGraph:
        arcs = [edge for each in lists for edge in each]
        arcs += [edge for loop in loops for edge in zip(loop, loop[1:] + loop[:1], strict=True)]
        arcs += [(f"L{n}", child) for n, group in enumerate(confounded, 1) for child in group]
        arcs += [(parent, f"S{n}") for n, group in enumerate(selected, 1) for parent in group]
        used = {vertex for arc in arcs for vertex in arc}
        return CausalGraph(
            tuple(each for place, each in enumerate(names) if each in used or place < size),
            tuple(dict.fromkeys(arcs)),
            tuple(f"L{n + 1}" for n in range(len(confounded))),
            tuple(f"S{n + 1}" for n in range(len(selected))),
        )

    def groups(allowed: bool, most: int) -> Any:
        return st.just([]) | st.lists(group, max_size=most) if allowed else st.just([])

    parts = groups(cycles, 2), groups(latent, 3), groups(selection, 2)
    graphs: SearchStrategy[CausalGraph] = st.builds(build, st.just(min_observed), edges, *parts)
    return graphs


def assert_sound(
    graph: Any = None,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    graphs: int = 500,
    seed: int = 0,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
) -> None:
    """Fail with a shrunk counterexample if a rule makes a false claim under an oracle.

    With `graph` (a `CausalGraph`, a `networkx.DiGraph` or a path), that graph is checked. Without,
    `graphs` random ones are, and a rule of the user's that never fires fails too, as untested.
    The other arguments are those of `cci_asp.audit.audit`.

    Raises:
        AssertionError: With the counterexample as its message.
    """
    __tracebackhide__ = True
    program = load_program(pack, rules, without)
    plan = plan_for(program, cycles, latent, selection, separation)
    if graph is not None:
        trial = next(run_trials(plan, [as_graph(graph)]))
        if trial.blamed:
            raise AssertionError(str(shrink(plan, trial.graph, min(trial.blamed))))
        return
    report = audit_plan(plan, Campaign(graphs, DEFAULT_VERTICES, seed))
    if report.counterexamples:
        raise AssertionError("\n\n".join(map(str, report.counterexamples)))
    own = {rule for file in program.files if not file.built_in for rule in file.rules}
    if untested := sorted(own.intersection(report.untested)):
        raise AssertionError(f"untested: {', '.join(untested)} never fired on {graphs:,} graphs")
