"""The ceiling: the marks common to every directed graph with the same independences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from cci_asp.audit.truth import (
    GRAPH_SHOWN,
    MEGABYTES,
    check_time_limit,
    graph_program,
    guessed_graph,
    truth_file,
)
from cci_asp.engine.solver import Model, Problem, Quota, Stopped, solve
from cci_asp.engine.solver.encoder import Statement, fact
from cci_asp.errors import InputError, LimitError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_mark
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.independence.oracle import Oracle
from cci_asp.knowledge import INPUT_OF, PAIRED, Knowledge
from cci_asp.record.evidence import End

MAX_OBSERVED = 10
"""The program doubles with each observed variable, and more."""

_CAUTIOUS = ("--enum-mode=cautious", "--models=0")


class Undecided(LimitError):
    """The solver reached its limit of time or memory."""


class EquivalenceClass:
    """The graphs within some assumptions that have the independences of a given graph.

    With `knowledge`, only those of which it is true.
    """

    def __init__(
        self,
        graph: CausalGraph,
        assumptions: Assumptions,
        time_limit: float,
        knowledge: Knowledge | None = None,
    ) -> None:
        size = len(graph.observed)
        if size > MAX_OBSERVED:
            raise Undecided(
                f"the graph has {size} observed variables, and a ceiling is limited to "
                f"{MAX_OBSERVED}; hide some with --latent"
            )
        check_time_limit(time_limit)
        self._names, self._assumptions, self._time_limit = graph.observed, assumptions, time_limit
        oracle = Oracle(graph, assumptions.separation)
        separations = [
            (x, y, bits)
            for x, y in combinations(range(size), 2)
            for bits in range(2**size)
            if not bits & (1 << x | 1 << y) and oracle.separated(x, y, bits)
        ]
        apart = {(x, y) for x, y, _ in separations}
        self._pairs = [pair for pair in combinations(range(size), 2) if pair not in apart]
        self._program = [
            *graph_program(size, assumptions),
            *map(truth_file, ("connection.lp", "equivalent.lp")),
            *(fact("separated", *each) for each in separations),
        ]
        self._knows = bool(knowledge and knowledge.inputs)
        if knowledge and self._knows:
            self._program += _statements(knowledge, graph.observed)

    def common_marks(self) -> PartialGraph:
        """Return the marks on which all the graphs agree, by cautious reasoning."""
        names = self._names
        model = self._solve((), _CAUTIOUS)
        common = {(x, y): Mark(mark) for x, y, mark in model["mark"]}

        def mark(x: int, y: int) -> Mark:
            return common.get((x, y), Mark.CIRCLE)

        edges = (Edge(names[x], names[y], mark(y, x), mark(x, y)) for x, y in self._pairs)
        return PartialGraph(names, tuple(edges))

    def common_ancestry(self) -> dict[End, bool]:
        """Return whether a is an ancestor of b, for each pair (a, b) on which the graphs agree."""
        files = ["real_ancestry.lp"] * (not self._knows) + ["common_ancestry.lp"]
        model, names = self._solve(list(map(truth_file, files)), _CAUTIOUS), self._names
        rows = sorted(model["relation"])
        return {(names[x], names[y]): relation == "ancestor" for x, y, relation in rows}

    def witnesses(self, circles: Iterable[End]) -> dict[tuple[End, Mark], CausalGraph]:
        """Return for each circle a graph with a tail there, and one with an arrowhead."""
        number = self._names.index
        wanted = [(end, mark) for end in circles for mark in (Mark.TAIL, Mark.ARROW)]
        found: dict[tuple[End, Mark], CausalGraph] = {}
        while missing := [each for each in wanted if each not in found]:
            sought = (fact("sought", number(a), number(b), mark) for (a, b), mark in missing)
            steering = map(truth_file, ("witness.lp", "simplest.lp"))
            model = self._solve([*sought, *steering, *GRAPH_SHOWN], ("--heuristic=Domain",))
            graph = guessed_graph(model, self._names)
            found |= {(end, mark): graph for end, mark in missing if true_mark(graph, *end) is mark}
        return found

    def _solve(self, extra: Sequence[Statement], options: tuple[str, ...]) -> Model:
        problem = Problem([*self._program, *extra], options=options)
        try:
            model = solve(problem, Quota(self._time_limit, MEGABYTES))
        except Stopped as stopped:
            raise Undecided(f"undecided: the solver reached its {stopped.resource} limit") from None
        if model is None:
            raise InputError(
                f"no graph has these independences{' and fits the knowledge' * self._knows}, if "
                f"graphs may have: {self._assumptions}"
            )
        return model


def _statements(knowledge: Knowledge, names: Sequence[str]) -> Iterator[Statement]:
    number = names.index
    yield from map(truth_file, ("real_ancestry.lp", "knowledge.lp", "stated.lp"))
    yield from (fact("reads", name) for name in knowledge.inputs)
    yield fact("tiers", len(knowledge.tiers))
    for place, tier in enumerate(knowledge.tiers, 1):
        yield from (fact("stated", "tier", number(name), place) for name in tier)
    for field in PAIRED:
        pairs = getattr(knowledge, field)
        yield from (fact("stated", INPUT_OF[field], number(a), number(b)) for a, b in pairs)
    yield from (fact("stated", "context", number(name)) for name in knowledge.contexts)
