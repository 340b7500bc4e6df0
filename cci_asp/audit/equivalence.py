"""`ceiling`: the marks common to all equivalent graphs, as a result that explains itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, cast

from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.data.refusal import as_texts
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Mark, PartialGraph
from cci_asp.io.background import Background
from cci_asp.io.graph_files import as_graph
from cci_asp.knowledge import Knowledge
from cci_asp.language.program import PathLike, load_program
from cci_asp.record.evidence import Derivation, End, Evidence, Premise
from cci_asp.result import Result
from cci_asp.running.conformity import refuse_false
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester


class _Unsaid(int):
    """True as a default, which knowledge may take back. It can be told from a caller's True."""

    def __repr__(self) -> str:
        return "True"


_UNSAID = cast(bool, _Unsaid(True))


def ceiling(
    digraph: Any,
    latent: Iterable[str] = (),
    selection: Iterable[str] = (),
    *,
    allow_cycles: bool = True,
    allow_latent: bool = True,
    allow_selection: bool = _UNSAID,
    knowledge: Knowledge | PathLike | None = None,
    contexts: Iterable[str] = (),
    separation: str = "d",
    time_limit: float = 600,
) -> Result:
    """Return the marks that the independences of a graph determine. No sound method finds more.

    For a circle, `explain` shows two graphs with these independences that disagree at that end.
    `is_ancestor` answers "yes" or "no" exactly where all such graphs agree.

    Args:
        digraph, latent, selection: The graph, as for `oracle`.
        allow_cycles, allow_latent, allow_selection: What the equivalent graphs may have.
        knowledge, contexts: Count only the graphs of which this is true. As in `oracle`, tiers,
            non-ancestors and contexts then rule out selection, unless the graph has some or
            `allow_selection` is given.
        separation: "d" or "sigma".
        time_limit: Seconds for each call of the solver.

    Raises:
        InputError: The graph is faulty or contradicts the knowledge, or no allowed graph has its
            independences.
        LimitError: It has more than 10 observed variables, or the time ran out.

    >>> import networkx as nx
    >>> [str(edge) for edge in ceiling(nx.DiGraph([("A", "C"), ("B", "C"), ("C", "D")])).edges]
    ['A o-> C', 'C <-o B', 'C --> D']
    """
    graph = as_graph(digraph, latent, selection)
    said = None if allow_selection is _UNSAID and not graph.selection else bool(allow_selection)
    program, hidden = load_program(), graph.latent + graph.selection
    known = Background.resolve(knowledge, program, graph.observed, hidden, said, as_texts(contexts))
    refuse_false(graph, known.knowledge)
    assumptions = Assumptions(allow_cycles, allow_latent, known.assumptions.selection, separation)
    equivalents = EquivalenceClass(graph, assumptions, time_limit, known.knowledge)
    common = equivalents.common_marks()
    # A run of the search alone supplies the separating sets that explain the absent edges.
    plan = Plan(program, assumptions)
    searched = plan.result(
        plan.start(oracle_tester(graph, separation), graph.observed), graph.observed, {}
    )
    settings = {
        "test": "oracle",
        "separation": separation,
        "latent": list(graph.latent),
        "selection": list(graph.selection),
        "assumed": assumptions.constants(),
        **known.knowledge.to_settings(),
    }
    alike = f"these independences{' and this knowledge' * bool(known.knowledge.inputs)}"
    note = f"The marks common to all graphs with {alike}. Graphs may have: {assumptions}."
    evidence = partial(_evidence, searched.evidence, common, equivalents, alike)
    return replace(
        searched,
        edges=common.edges,
        settings=settings,
        notes=(note, *known.notes),
        _evidence=evidence,
        _listing=None,
    )


def _evidence(
    tests: Evidence, common: PartialGraph, equivalents: EquivalenceClass, alike: str
) -> Evidence:
    marks = common.marks()
    witnesses = equivalents.witnesses(end for end, mark in marks.items() if mark is Mark.CIRCLE)
    derivations = {
        end: Derivation(
            *end, mark, "ceiling", "ceiling", 0, "", tuple(_reasons(end, mark, witnesses, alike))
        )
        for end, mark in marks.items()
    }
    return replace(tests, derivations=derivations, common_ancestry=equivalents.common_ancestry())


def _reasons(
    end: End, mark: Mark, witnesses: dict[tuple[End, Mark], CausalGraph], alike: str
) -> Iterator[Premise]:
    if mark is not Mark.CIRCLE:
        yield Premise(f"every graph with {alike} has that mark")
        return
    for option, word in ((Mark.TAIL, "a tail"), (Mark.ARROW, "an arrowhead")):
        graph = witnesses[end, option]
        lines = [", ".join(f"{cause} -> {effect}" for cause, effect in graph.edges)]
        hidden = {"latent": graph.latent, "selection": graph.selection}
        lines += [f"{role}: {', '.join(names)}" for role, names in hidden.items() if names]
        yield Premise(f"a graph with {alike} and {word} there", tuple(map(Premise, lines)))
