"""Finds every independence model that has one skeleton, with its ceiling.

The solver is asked for a graph, again and again. Each either has a new model, whose ceiling starts
as all the marks of that graph, or differs from the ceiling so far, which then loses those marks.
Every graph that has a known model and agrees with its ceiling is ruled out. So when no graph is
left, no model is missing and each mark that remains is common to all. No pack has a part in this.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

from cci_asp.audit.atlas.independences import Statement, all_labellings, independences, statements
from cci_asp.audit.atlas.model import SIGNS, AtlasModel, Link, link_weight, linked_graph
from cci_asp.audit.truth import graph_program, one_skeleton, truth_file
from cci_asp.engine.solver import encoder
from cci_asp.engine.solver.encoder import fact
from cci_asp.engine.solver.sweeping import sweep
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import PCALG_CODES, Mark
from cci_asp.independence.oracle import Oracle
from cci_asp.language.clauses import Atom
from cci_asp.search.skeleton import Pair, pair

_Answers = tuple[bool, ...]
"""For each question of a region, whether its pair is dependent."""


@cache
def skeletons(size: int) -> tuple[frozenset[Pair], ...]:
    """Return every undirected graph on `size` vertices, up to relabelling."""
    import networkx as nx

    sized = (graph for graph in nx.graph_atlas_g() if len(graph) == size)
    return tuple(frozenset(pair(*edge) for edge in graph.edges) for graph in sized)


@dataclass(frozen=True)
class Region:
    """The graphs within some assumptions that have one skeleton.

    Attributes:
        known: Models of narrower classes. Their graphs are simpler, so they stand for the same
            models here.
    """

    assumptions: Assumptions
    size: int
    skeleton: frozenset[Pair]
    known: tuple[AtlasModel, ...] = ()

    def chart(self, seconds: float) -> list[AtlasModel]:
        """Return each model once, up to relabelling.

        Raises:
            Stopped: If the time runs out before the solver has shown that none is left.
        """
        asked, bits = len(self._questions), len(self._questions) + len(self._ends)
        links = [Link(kind, x, y) for kind in SIGNS for x, y in self._ends]
        tails: dict[_Answers, dict[int, bool]] = {}
        graphs: dict[_Answers, list[Link]] = {}

        def visit(values: Sequence[bool]) -> Iterable[int]:
            answers, marks = tuple(values[:asked]), dict(enumerate(values[asked:bits]))
            graph = [link for link, there in zip(links, values[bits:], strict=True) if there]
            graphs[answers] = min(graphs.get(answers, graph), graph, key=link_weight)
            tails[answers] = dict(tails.get(answers, marks).items() & marks.items())
            return [*range(asked), *(asked + end for end in sorted(tails[answers]))]

        watched = [Atom("bit", (place,)) for place in range(bits)]
        watched += [Atom(kind, (x, y)) for kind, x, y in links]
        sweep(self._program(), watched, visit, seconds)
        simpler = {
            self._answers(model.links): model.links
            for model in sorted(self.known, key=lambda model: model.weight, reverse=True)
        }
        return [
            AtlasModel(
                self._codes(tails[answers]), simpler.get(answers) or self._pruned(graph, answers)
            )
            for answers, graph in graphs.items()
        ]

    @cached_property
    def _questions(self) -> list[Statement]:
        return [each for each in statements(self.size) if (each.x, each.y) not in self.skeleton]

    @cached_property
    def _ends(self) -> list[Pair]:
        return [end for end in permutations(range(self.size), 2) if pair(*end) in self.skeleton]

    def _program(self) -> Iterator[encoder.Statement]:
        yield from graph_program(self.size, self.assumptions)
        yield from map(truth_file, ("connection.lp", "atlas.lp"))
        yield from one_skeleton(self.size, self.skeleton)
        places = {question: place for place, question in enumerate(self._questions)}
        yield from (fact("question", place, *question) for question, place in places.items())
        yield from (fact("end", place, *end) for place, end in enumerate(self._ends, len(places)))
        # Without edges there is one graph, and so nothing to choose among.
        for symmetry, new in enumerate(all_labellings(self.size)[1:] if self.skeleton else ()):
            if all(pair(new[x], new[y]) in self.skeleton for x, y in self.skeleton):
                for question, place in places.items():
                    yield fact("image", symmetry, place, places[question.relabelled(new)])

    def _answers(self, links: Iterable[Link]) -> _Answers:
        graph = linked_graph(links, self.size)
        true = set(independences(graph, self.assumptions.separation, self._questions))
        return tuple(question not in true for question in self._questions)

    def _pruned(self, links: list[Link], answers: _Answers) -> tuple[Link, ...]:
        """Drop the links that can go. One pass does, since no dependence ever comes back."""
        assert self._answers(links) == answers, "the solver and the oracle disagree on a graph"
        questions = zip(self._questions, answers, strict=True)
        apart = [question for question, dependent in questions if dependent]
        for link in links[::-1]:
            rest = [other for other in links if other != link]
            oracle = Oracle(linked_graph(rest, self.size), self.assumptions.separation)
            edges = (pair(link.x, link.y), *self.skeleton)
            if not any(oracle.separable(*edge, ()) for edge in edges) and not any(
                oracle.separated(*question) for question in apart
            ):
                links = rest
        return tuple(links)

    def _codes(self, tails: dict[int, bool]) -> str:
        cells = [0] * self.size**2
        for end, (x, y) in enumerate(self._ends):
            mark = {None: Mark.CIRCLE, True: Mark.TAIL, False: Mark.ARROW}[tails.get(end)]
            cells[x * self.size + y] = PCALG_CODES[mark]
        return "".join(map(str, cells))
