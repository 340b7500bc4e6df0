"""The ceiling: the marks common to every directed graph with the same independences."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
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
from cci_asp.record.evidence import End

MAX_OBSERVED = 10
"""The program doubles with each observed variable, and more."""


class Undecided(LimitError):
    """The solver reached its limit of time or memory."""


class EquivalenceClass:
    """The graphs within some assumptions that have the independences of a given graph."""

    def __init__(self, graph: CausalGraph, assumptions: Assumptions, time_limit: float) -> None:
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

    def common_marks(self) -> PartialGraph:
        """Return the marks on which all the graphs agree, by cautious reasoning."""
        names = self._names
        model = self._solve((), ("--enum-mode=cautious", "--models=0"))
        common = {(x, y): Mark(mark) for x, y, mark in model["mark"]}

        def mark(x: int, y: int) -> Mark:
            return common.get((x, y), Mark.CIRCLE)

        edges = (Edge(names[x], names[y], mark(y, x), mark(x, y)) for x, y in self._pairs)
        return PartialGraph(names, tuple(edges))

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
                f"no graph has these independences, if graphs may have: {self._assumptions}"
            )
        return model
