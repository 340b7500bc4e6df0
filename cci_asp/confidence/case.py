"""Gathers the evidence on each mark of a run, as the numbers that the calibration reads."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from cci_asp.confidence.premises import Basis, Grounds, Leaf, grounds_of
from cci_asp.engine.collecting import conflicting_claims
from cci_asp.engine.state import Run
from cci_asp.graphs.partial import Mark
from cci_asp.independence.protocol import Query
from cci_asp.language.program import Program
from cci_asp.search.robust.guide import GuidedTester
from cci_asp.search.skeleton import Pair, Triple, pair

_MOST_Z = 30
"""A p-value underflows soon after, and stronger evidence than this is no surer."""

_MOST_INFLATION, _MOST_COUNTED = 6, 3
"""Serial rows and counts of triples are cut off here, where the simulations end."""


class Features(NamedTuple):
    """What is known of the mark at y's end of the edge from x. A z is given as log(1 + z)."""

    tail: float
    # The best derivation's weakest premise of each kind.
    edge_premise: float
    dependence_premise: float
    independence_premise: float
    untested: float
    # The edge itself, and the unshielded triples x, y, k, for a collider at y and against it.
    edge: float
    restored: float
    for_collider: float
    against_collider: float
    colliders: float
    non_colliders: float
    ambiguous: float
    least_separation: float
    triangles: float
    # The same triples at the other end, and what stands there.
    for_collider_beyond: float
    against_collider_beyond: float
    arrow_beyond: float
    tail_beyond: float
    # The other marks at y, and disagreement among the rules.
    degree: float
    degree_beyond: float
    arrows_in: float
    two_headed: float
    conflict: float
    # The review's findings.
    doubtful: float
    not_linear: float
    model_agrees: float
    model_disagrees: float
    # The run as a whole.
    two_headed_share: float
    ambiguous_share: float
    reviewed: float
    selection: float
    critical: float
    serial: float


@dataclass(frozen=True)
class Case:
    """The evidence on the marks of one run.

    Attributes:
        rounds: The derivations, earliest first.
        p_values: Those of the leaves that are tests.
        edge_tests: The test that stands for each edge.
    """

    rounds: Sequence[Grounds]
    features: Mapping[Pair, Features]
    p_values: Mapping[Query, float]
    edge_tests: Mapping[Pair, Query]

    def test_of(self, leaf: Leaf) -> Query:
        """Return the test behind a leaf that is no mark."""
        return self.edge_tests[leaf.x, leaf.y] if leaf.basis is Basis.EDGE else leaf[1:]


def gather(
    program: Program, run: Run, edge_tests: Mapping[Pair, Query], inflation: float = 1
) -> Case:
    """Trace the marks and run the tests around them. Serial rows give an `inflation` above 1."""
    if not run.marks:
        return Case((), {}, {}, edge_tests)
    rounds, triples = grounds_of(program, run), dict(_triples(run))
    leaves = {leaf for grounds in rounds for step in grounds.steps for leaf in step.leaves}
    queries = {leaf[1:] for leaf in leaves if leaf.basis in (Basis.INDEPENDENCE, Basis.DEPENDENCE)}
    queries.update(edge_tests.values(), *triples.values())
    ordered = sorted(queries)
    p_values = dict(zip(ordered, run.tester.p_values(ordered), strict=True))
    features: dict[Pair, Features] = {}
    case = Case(rounds, features, p_values, edge_tests)
    surroundings = _Surroundings(run, case, triples, min(inflation, _MOST_INFLATION))
    for grounds in rounds:
        features.update(surroundings.features(grounds))
    return case


def deviates(p_values: Sequence[float]) -> list[float]:
    """Return the normal deviates that have these two-sided p-values."""
    return list(np.minimum(-ndtri(np.divide(p_values, 2)), _MOST_Z).tolist())


def _triples(run: Run) -> Iterator[tuple[Triple, tuple[Query, Query]]]:
    """Yield each unshielded triple near a mark, with its tests without and with the middle."""
    neighbours, marked = run.skeleton.neighbours, {pair(*end) for end in run.marks}
    for j in {vertex for edge in marked for vertex in edge}:
        for i, k in combinations(sorted(neighbours[j]), 2):
            if k not in neighbours[i] and (pair(i, j) in marked or pair(j, k) in marked):
                rest = {*run.skeleton.sepset(i, k).given} - {j}
                yield (i, j, k), ((i, k, tuple(sorted(rest))), (i, k, tuple(sorted({*rest, j}))))


class _Verdict(NamedTuple):
    """How far one triple's tests favour a collider, and the z of the one that separates."""

    contrast: float
    separation: float
    ambiguous: bool


class _Surroundings:
    def __init__(
        self, run: Run, case: Case, triples: Mapping[Triple, tuple[Query, Query]], inflation: float
    ) -> None:
        self._run, self._case, self._inflation = run, case, inflation
        self._z = dict(zip(case.p_values, deviates(list(case.p_values.values())), strict=True))
        [self._critical] = deviates([run.tester.alpha])
        self._verdicts: dict[Pair, list[_Verdict]] = defaultdict(list)
        unclear = 0
        for (i, j, k), tests in triples.items():
            without, within = map(self._z.__getitem__, tests)
            ambiguous = max(without, within) < self._critical
            root = math.sqrt(abs(within**2 - without**2))  # Of twice the log-likelihood ratio.
            verdict = _Verdict(
                math.copysign(root, within - without), min(without, within), ambiguous
            )
            self._verdicts[i, j].append(verdict)
            self._verdicts[k, j].append(verdict)
            unclear += ambiguous
        self._ambiguous_share = unclear / max(1, len(triples))
        self._arrows = {end for end, claim in run.marks.items() if claim.mark is Mark.ARROW}
        self._two_headed = {(x, y) for x, y in self._arrows if (y, x) in self._arrows}
        self._disputed = {pair(*end) for end in conflicting_claims(run)}
        unfit = run.skeleton.unmodelled.items()
        self._not_linear = {vertex for part, why in unfit if why.blames_data for vertex in part}

    def features(self, grounds: Grounds) -> Iterator[tuple[Pair, Features]]:
        def weakest(basis: Basis, sign: int) -> dict[Pair, float]:
            z, test_of = self._z, self._case.test_of
            return grounds.strongest(
                lambda leaf: sign * z[test_of(leaf)] if leaf.basis is basis else math.inf
            )

        edges, dependences = weakest(Basis.EDGE, 1), weakest(Basis.DEPENDENCE, 1)
        independences = weakest(Basis.INDEPENDENCE, -1)
        for end in grounds.goals:
            yield end, self._of(*end, edges[end], dependences[end], -independences[end])

    def _of(self, x: int, y: int, edge: float, dependence: float, independence: float) -> Features:
        run, skeleton, neighbours = self._run, self._run.skeleton, self._run.skeleton.neighbours
        tail, beyond = run.marks[x, y].mark is Mark.TAIL, run.marks.get((y, x))
        here, there = self._verdicts[x, y], self._verdicts[y, x]
        clear = [verdict for verdict in here if not verdict.ambiguous]
        agrees = None
        if isinstance(run.tester, GuidedTester) and y in run.tester.guide.vertices:
            agrees = run.tester.guide.is_ancestor(y, x) == tail
        return Features(
            tail=tail,
            edge_premise=_softened(edge),
            dependence_premise=_softened(dependence),
            independence_premise=max(independence, 0),
            untested=dependence == math.inf,
            edge=_softened(self._z[self._case.edge_tests[pair(x, y)]]),
            restored=pair(x, y) in skeleton.restored,
            for_collider=_best(here, 1),
            against_collider=_best(here, -1),
            colliders=min(sum(verdict.contrast > 0 for verdict in clear), _MOST_COUNTED),
            non_colliders=min(sum(verdict.contrast < 0 for verdict in clear), _MOST_COUNTED),
            ambiguous=min(len(here) - len(clear), _MOST_COUNTED),
            least_separation=min((verdict.separation for verdict in clear), default=0),
            triangles=min(len(neighbours[x] & neighbours[y]), _MOST_COUNTED),
            for_collider_beyond=_best(there, 1),
            against_collider_beyond=_best(there, -1),
            arrow_beyond=beyond is not None and beyond.mark is Mark.ARROW,
            tail_beyond=beyond is not None and beyond.mark is Mark.TAIL,
            degree=math.log(len(neighbours[y])),
            degree_beyond=math.log(len(neighbours[x])),
            arrows_in=sum((k, y) in self._arrows for k in neighbours[y]) / len(neighbours[y]),
            two_headed=sum((k, y) in self._two_headed for k in neighbours[y]) / len(neighbours[y]),
            conflict=pair(x, y) in self._disputed,
            doubtful=y in skeleton.doubtful,
            not_linear=y in self._not_linear,
            model_agrees=agrees is True,
            model_disagrees=agrees is False,
            two_headed_share=len(self._two_headed) / (2 * skeleton.edge_count),
            ambiguous_share=self._ambiguous_share,
            reviewed=run.schedule.strategy == "robust",
            selection=run.assumptions.selection,
            critical=self._critical,
            serial=math.log(self._inflation),
        )


def _softened(z: float) -> float:
    return math.log1p(min(z, _MOST_Z))


def _best(verdicts: Sequence[_Verdict], sign: int) -> float:
    return _softened(max([0, *(sign * verdict.contrast for verdict in verdicts)]))
