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
"""Position of the search, chosen variables, and their squared partial correlation."""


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
        hits: dict[int, list[tuple[int, tuple[int, ...], float]]] = defaultdict(list)
        for position, chosen, square in self._hits(searches, smallest, largest):
            given = tuple(sorted((*chosen, *searches[position].required)))
            hits[len(given)].append((position, given, square))
        found: list[Separator | None] = [None] * len(searches)
        for size, sized in hits.items():
            p_values = self.fisher.p_value_of(np.array([hit[2] for hit in sized]), size)
            for (position, given, _), p_value in zip(sized, p_values.tolist(), strict=True):
                found[position] = better(found[position], Separator(given, p_value))
        return found

    def _hits(self, searches: Sequence[Search], smallest: int, largest: Sequence[int]) -> Hits:
        # Each call of NumPy has its cost, so small groups wait for others with sets of their size.
        waiting: dict[tuple[int, int], list[Indices]] = defaultdict(list)
        for group, sizes, tests in _groups(searches, smallest, largest):
            fixed = np.array([(s.x, s.y, *s.required) for s in map(searches.__getitem__, group)]).T
            pools = np.array([searches[position].candidates for position in group], np.intp).T
            if tests > _LISTED_TESTS and sizes[-1] >= 2 and len(pools) <= lattice.MAX_POOL:
                for row, chosen, square in self._walked(fixed, pools, sizes):
                    yield group[row], chosen, square
                sizes = range(smallest, 1)
            for size in sizes:
                listed = _listed(group, fixed, pools, size)
                if tests > _LISTED_TESTS:
                    yield from self._least(listed, len(fixed))
                else:
                    waiting[len(fixed), size].append(listed)
            self.count(tests)
        for (fixed_count, _), groups in waiting.items():
            yield from self._least(np.hstack(groups), fixed_count)

    def _least(self, listed: Indices, fixed: int) -> Hits:
        """Yield each search's weakest test, or the first of those, if it separates."""
        owners, variables = listed[0], listed[1:]
        squares = _without_noise(self.fisher.squared_partials(variables))
        low = np.flatnonzero(squares < self.fisher.threshold(self.alpha, len(variables) - 2))
        low = low[squares[low].argsort(kind="stable")]
        positions, firsts = np.unique(owners[low], return_index=True)
        chosen = variables[fixed:, low[firsts]].T.tolist()
        return zip(positions.tolist(), chosen, squares[low[firsts]].tolist(), strict=True)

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


def _groups(
    searches: Sequence[Search], smallest: int, largest: Sequence[int]
) -> Iterator[tuple[list[int], range, int]]:
    """Yield the positions of searches of one shape, the sizes to try, and the number of tests."""
    shapes: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    for position, (search, limit) in enumerate(zip(searches, largest, strict=True)):
        shapes[search.width, len(search.required), limit].append(position)
    for (pool, _, limit), positions in shapes.items():
        sizes = range(smallest, limit + 1)
        tests = sum(comb(pool, size) for size in sizes)
        step = max(1, _STEP_TESTS // max(tests, 4 * (pool + 2) ** min(limit, 2)))
        for start in range(0, len(positions), step):
            group = positions[start : start + step]
            yield group, sizes, tests * len(group)


def _listed(positions: list[int], fixed: Indices, pools: Indices, size: int) -> Indices:
    """Return a column for each test: the position of its search, x, y, *required, *chosen."""
    subsets = _subsets(len(pools), size)
    table = np.empty((1 + len(fixed) + size, subsets.shape[1], len(positions)), np.intp)
    table[0] = positions
    table[1 : 1 + len(fixed)] = fixed[:, None]
    table[1 + len(fixed) :] = pools[subsets]
    return table.reshape(len(table), -1)


def _without_noise(squares: Floats) -> Floats:
    """Let exact zeros, as of a population covariance, tie despite rounding error."""
    squares[squares < _ROUNDING_NOISE] = 0.0
    return squares


@lru_cache(maxsize=256)
def _subsets(pool: int, size: int) -> NDArray[np.int16]:
    """Return the subsets of range(pool) of one size as columns, in lexicographic order."""
    flat = np.fromiter(chain.from_iterable(combinations(range(pool), size)), np.int16)
    return flat.reshape(comb(pool, size), size).T
