"""Reviews the skeleton where the tests contradict one another, and leaves the rest as it is.

The outcome is evidence, never a mark: edges, separating sets, `ambiguous` triples and `doubtful`
variables. An oracle contradicts nothing, so under one the review changes nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from cci_asp.independence.linear import LinearView
from cci_asp.search.gaussian import GaussianTester
from cci_asp.search.robust.belief import judge
from cci_asp.search.robust.contradictions import Allowance, contradicted, unconvincing_colliders
from cci_asp.search.robust.guide import Guide, GuidedTester, best_accepted
from cci_asp.search.robust.parts import parts
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import Pair, Skeleton, Triple, pair
from cci_asp.search.testers import OracleTester, Tester

_EXACT = 0.999
"""A sample gives one true separation in a thousand a higher p-value than this."""


def review(skeleton: Skeleton, tester: Tester, schedule: Schedule) -> Tester:
    """Revise the skeleton in place, and return the tester for the searches still to come."""
    if isinstance(tester, OracleTester) or (
        isinstance(tester, GaussianTester) and _mostly_exact(skeleton)
    ):
        return tester
    tests = Allowance(tester, schedule)
    guide = _revise(skeleton, tester, tests)
    skeleton.cuts += tests.cuts()
    return GuidedTester(tester, guide) if guide else tester


def _revise(skeleton: Skeleton, tester: Tester, tests: Allowance) -> Guide | None:
    suspects = unconvincing_colliders(skeleton, range(tester.size), tests)
    components = contradicted(
        skeleton, [part for part in parts(skeleton) if len(part) > 2], suspects, tests
    )
    skeleton.doubtful = {vertex for component in components for vertex in component}
    skeleton.ambiguous = {triple for triple in suspects if triple[1] in skeleton.doubtful}
    guide = None
    if components and tester.linear:
        guide = _fit_guide(skeleton, tester.linear, components)
    if guide is None:
        return None
    searched = {ends: skeleton.sepset(*ends).given for ends in _with_contexts(skeleton)}
    _follow(guide, skeleton, tests)
    # The model alone never makes a collider: the test has to see it too.
    skeleton.ambiguous = {
        triple for triple in skeleton.ambiguous if triple[1] not in guide.vertices
    }
    skeleton.ambiguous.update(unconvincing_colliders(skeleton, guide.vertices, tests))
    skeleton.ambiguous.update(_disputed(guide, skeleton))
    # A context's edge has its arrowhead for free, so there a non-collider would be a tail at once.
    # The model alone does not make that either.
    for (i, j), given in searched.items():
        if j not in skeleton.neighbours[i]:
            added = set(skeleton.sepset(i, j).given).difference(given, skeleton.contexts)
            middles = added & skeleton.neighbours[i] & skeleton.neighbours[j]
            skeleton.ambiguous.update((i, k, j) for k in middles)
    return guide


def _with_contexts(skeleton: Skeleton) -> set[Pair]:
    """Return the separated pairs of which one is a context."""
    neighbours = skeleton.neighbours
    others = range(len(neighbours))
    return {pair(k, x) for k in skeleton.contexts for x in others if x not in {k, *neighbours[k]}}


def _mostly_exact(skeleton: Skeleton) -> bool:
    """Whether most separations are exact, as in a covariance matrix worked out from a model."""
    exact = int(np.count_nonzero(np.triu(skeleton.marginal, 1) > _EXACT))
    exact += sum(found.p_value > _EXACT for found in skeleton.sepsets.values())
    return 2 * exact >= skeleton.separated_count


def _fit_guide(
    skeleton: Skeleton, view: LinearView, components: Sequence[Sequence[int]]
) -> Guide | None:
    # A model would settle a cut search with sets larger than the limits allow.
    cut = {vertex for edge in skeleton.unconfirmed for vertex in edge}
    models = []
    for component in filter(cut.isdisjoint, components):
        model, unfit = judge(view, skeleton, component)
        if unfit:
            skeleton.unmodelled[tuple(component)] = unfit
        if model and unfit:
            skeleton.ambiguous.update(_disputed(Guide(len(skeleton.neighbours), [model]), skeleton))
        elif model:
            models.append(model)
    return Guide(len(skeleton.neighbours), models) if models else None


def _disputed(guide: Guide, skeleton: Skeleton) -> Iterator[Triple]:
    """Yield the unshielded triples that the model shields, or reads otherwise than the test."""
    for k in guide.vertices:
        for i, j in combinations(sorted(skeleton.neighbours[k]), 2):
            if j not in skeleton.neighbours[i]:
                passes = guide.is_ancestor(k, i) or guide.is_ancestor(k, j)
                if (i, j) in guide.inseparable or passes != skeleton.in_sepset(i, k, j):
                    yield i, k, j


def _follow(guide: Guide, skeleton: Skeleton, tests: Allowance) -> None:
    """Restore the guide's edges, and adopt each set that it proposes and the test accepts."""
    neighbours = skeleton.neighbours
    for x, y in guide.inseparable:
        if y not in neighbours[x]:
            skeleton.restore(x, y)
    # The rules that doubtful variables still appear in read only the sets of near pairs.
    near = {ends for k in guide.vertices for ends in combinations(sorted({k, *neighbours[k]}), 2)}
    proposals = {
        (x, y): guide.proposals(x, y)
        for x, y in sorted(near - guide.inseparable - skeleton.required)
        if y in neighbours[x] or not guide.separates(x, y, skeleton.sepset(x, y).given)
    }
    p_values = tests.p_values(query for queries in proposals.values() for query in queries)
    for (x, y), queries in proposals.items():
        answers = ((query, p_values[query]) for query in queries if query in p_values)
        if separator := best_accepted(answers, tests.alpha):
            skeleton.revise(x, y, separator)
