"""Reviews the skeleton where the tests contradict one another, and leaves the rest as it is.

The outcome is evidence, never a mark: edges, separating sets, `ambiguous` triples and `doubtful`
variables. An oracle contradicts nothing, so under one the review changes nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

import numpy as np

from cci_asp.graphs.bitsets import bitset, closure, members
from cci_asp.independence.fisher_z import FisherZ
from cci_asp.search.gaussian import GaussianTester
from cci_asp.search.robust.contradictions import Allowance, contradicted, unconvincing_colliders
from cci_asp.search.robust.guide import Guide, GuidedTester, best_accepted
from cci_asp.search.robust.linear import LinearModel, fit_model
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import Skeleton
from cci_asp.search.testers import OracleTester, Tester

_EXACT = 0.999
"""A sample gives one true separation in a thousand a higher p-value than this."""


def review(skeleton: Skeleton, tester: Tester, schedule: Schedule) -> Tester:
    """Revise the skeleton in place, and return the tester for the searches still to come."""
    fisher = tester.fisher if isinstance(tester, GaussianTester) else None
    if isinstance(tester, OracleTester) or (fisher and _mostly_exact(skeleton)):
        return tester
    tests = Allowance(tester, schedule)
    suspects = unconvincing_colliders(skeleton, range(tester.size), tests)
    components = contradicted(skeleton, list(_components(skeleton)), suspects, tests)
    skeleton.doubtful = {vertex for component in components for vertex in component}
    skeleton.ambiguous = {triple for triple in suspects if triple[1] in skeleton.doubtful}
    guide = _fit_guide(skeleton, fisher, components) if fisher else None
    if guide is None:
        return tester
    _follow(guide, skeleton, tests)
    # The model alone never makes a collider: the test has to see it too.
    skeleton.ambiguous = {
        triple for triple in skeleton.ambiguous if triple[1] not in guide.vertices
    }
    skeleton.ambiguous.update(unconvincing_colliders(skeleton, guide.vertices, tests))
    return GuidedTester(tester, guide)


def _mostly_exact(skeleton: Skeleton) -> bool:
    """Whether most separations are exact, as in a covariance matrix worked out from a model."""
    exact = int(np.count_nonzero(np.triu(skeleton.marginal, 1) > _EXACT))
    exact += sum(found.p_value > _EXACT for found in skeleton.sepsets.values())
    return 2 * exact >= _separated_pairs(skeleton, range(len(skeleton.neighbours)))


def _separated_pairs(skeleton: Skeleton, component: Sequence[int]) -> int:
    return (
        comb(len(component), 2) - sum(len(skeleton.neighbours[vertex]) for vertex in component) // 2
    )


def _components(skeleton: Skeleton) -> Iterator[list[int]]:
    """Yield the connected components of the skeleton that can hold a triple."""
    # Every default run on data comes here, and loading networkx would cost more than this loop.
    steps = [bitset(neighbours) for neighbours in skeleton.neighbours]
    unseen = (1 << len(steps)) - 1
    while unseen:
        component = closure(steps, unseen & -unseen)
        unseen &= ~component
        if component.bit_count() > 2:
            yield list(members(component))


def _fit_guide(
    skeleton: Skeleton, test: FisherZ, components: Sequence[Sequence[int]]
) -> Guide | None:
    # A model would settle a cut search with sets larger than the limits allow.
    cut = {vertex for edge in skeleton.unconfirmed for vertex in edge}
    fits = (
        fit_model(test, skeleton, component)
        for component in components
        if cut.isdisjoint(component)
    )
    models = [model for model in fits if model]
    if not models:
        return None
    guide = Guide(len(skeleton.neighbours), models)
    kept = [model for model in models if not _overreaches(model, guide, skeleton)]
    if len(kept) == len(models):
        return guide
    return Guide(len(skeleton.neighbours), kept) if kept else None


def _overreaches(model: LinearModel, guide: Guide, skeleton: Skeleton) -> bool:
    """Whether the model denies most separations, as it does if no sparse linear system fits."""
    component = set(model.vertices)
    denied = sum(x in component and y not in skeleton.neighbours[x] for x, y in guide.inseparable)
    return denied > max(len(component), _separated_pairs(skeleton, model.vertices) / 2)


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
