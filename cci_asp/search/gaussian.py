"""The tuned tester for Fisher's z: searches of one shape run together, as array operations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from cci_asp.independence import lattice
from cci_asp.independence.fisher_z import FisherZ, Floats, Indices, condition_on_last
from cci_asp.independence.protocol import Query
from cci_asp.search.skeleton import Separator
from cci_asp.search.testers import Search, Tester, better

_LISTED_TESTS = 2000
"""A group of fewer tests than this is cheaper to list and gather than to reach by a walk."""

_STEP_TESTS = 2**20
"""Searches are taken in groups of about this many tests, to bound memory and show progress."""

_ROUNDING_NOISE = 1e-26
"""A partial correlation below 1e-13, the root of this, is zero but for rounding error."""

Hits = Iterator[tuple[int, list[int], float]]
"""Row of the search, chosen variables, and their squared partial correlation."""


class GaussianTester(Tester):
    """Finds the same sets as `Tester`, at tens of millions of tests a second."""

    default_budget = 200_000_000

    def __init__(self, test: FisherZ, alpha: float, columns: Sequence[int]) -> None:
        super().__init__(test, alpha, columns)
        self.fisher = FisherZ(test.correlation[np.ix_(columns, columns)], test.rows)
        self.max_given = test.max_given

    def p_values(self, queries: Iterable[Query]) -> list[float]:
        p_values = self.fisher.p_values(list(queries))
        self.count(len(p_values))
        return p_values

    def partial_correlations(self, queries: Sequence[Query]) -> Sequence[float]:
        return self.fisher.partial_correlations(queries)

    def marginal(self) -> Floats:
        self.count(comb(self.size, 2))
        upper = np.triu(self.fisher.p_value_of(self.fisher.correlation**2, 0), 1)
        return upper + upper.T

    def best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        shapes: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for position, (search, limit) in enumerate(zip(searches, largest, strict=True)):
            shapes[search.width, len(search.required), limit].append(position)
        hits: dict[int, list[tuple[int, tuple[int, ...], float]]] = defaultdict(list)
        for (pool, _, limit), positions in shapes.items():
            sizes = range(smallest, limit + 1)
            tests = sum(comb(pool, size) for size in sizes)
            step = max(1, _STEP_TESTS // max(tests, 4 * (pool + 2) ** min(limit, 2)))
            for start in range(0, len(positions), step):
                group = positions[start : start + step]
                for row, chosen, square in self._hits([searches[i] for i in group], sizes):
                    given = tuple(sorted((*chosen, *searches[group[row]].required)))
                    hits[len(given)].append((group[row], given, square))
                self.count(tests * len(group))
        found: list[Separator | None] = [None] * len(searches)
        for size, sized in hits.items():
            p_values = self.fisher.p_value_of(np.array([hit[2] for hit in sized]), size)
            for (position, given, _), p_value in zip(sized, p_values.tolist(), strict=True):
                found[position] = better(found[position], Separator(given, p_value))
        return found

    def _hits(self, searches: Sequence[Search], sizes: range) -> Hits:
        fixed = np.array([(s.x, s.y, *s.required) for s in searches], np.intp).T
        pools = np.array([s.candidates for s in searches], np.intp).T
        many = len(searches) * sum(comb(len(pools), size) for size in sizes) > _LISTED_TESTS
        walks = many and sizes[-1] >= 2 and len(pools) <= lattice.MAX_POOL
        if walks:
            yield from self._walked(fixed, pools, sizes)
        for size in sizes:
            if not walks or size == 0:
                yield from self._listed(fixed, pools, size)

    def _listed(self, fixed: Indices, pools: Indices, size: int) -> Hits:
        subsets = _subsets(len(pools), size)
        variables = np.empty((len(fixed) + size, subsets.shape[1], fixed.shape[1]), np.intp)
        variables[: len(fixed)] = fixed[:, None]
        variables[len(fixed) :] = pools[subsets]
        squares = self.fisher.squared_partials(variables.reshape(len(variables), -1))
        squares = _without_noise(squares).reshape(variables.shape[1:])
        threshold = self.fisher.threshold(self.alpha, len(variables) - 2)
        rows = np.flatnonzero(squares.min(axis=0) < threshold)
        winners = squares[:, rows].argmin(axis=0)
        chosen = variables[len(fixed) :, winners, rows].T.tolist()
        return zip(rows.tolist(), chosen, squares[winners, rows].tolist(), strict=True)

    def _walked(self, fixed: Indices, pools: Indices, sizes: range) -> Hits:
        # With the pool reversed, the larger of two subset tags comes first in name order.
        pools, required = pools[::-1], len(fixed) - 2
        matrices = self.fisher.submatrices(np.concatenate((fixed[:2], pools, fixed[2:])))
        for _ in range(required):
            matrices = condition_on_last(matrices)
        limits = np.zeros(sizes.stop)
        limits[sizes] = [self.fisher.threshold(self.alpha, required + size) for size in sizes]
        for rows, subsets, taken, squares in lattice.walk(matrices, sizes[-1], limits.max()):
            squares = _without_noise(squares)
            order = np.lexsort((-subsets, squares, taken))
            order = order[squares[order] < limits[taken[order]]]
            for hit in order[np.unique(rows[order], return_index=True)[1]]:
                chosen = pools[subsets[hit] >> np.arange(len(pools)) & 1 == 1, rows[hit]]
                yield int(rows[hit]), chosen.tolist(), float(squares[hit])


def _without_noise(squares: Floats) -> Floats:
    """Let exact zeros, as of a population covariance, tie despite rounding error."""
    squares[squares < _ROUNDING_NOISE] = 0.0
    return squares


@lru_cache(maxsize=256)
def _subsets(pool: int, size: int) -> NDArray[np.int16]:
    """Return the subsets of range(pool) of one size as columns, in lexicographic order."""
    flat = np.fromiter(chain.from_iterable(combinations(range(pool), size)), np.int16)
    return flat.reshape(comb(pool, size), size).T
