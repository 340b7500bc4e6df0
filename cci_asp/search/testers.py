"""Ways to find the best separating set among the subsets of a pool.

`Tester` works with any test, in batches and with a cache. Its subclasses use what they know
about the oracle and about Fisher's z, and find the same sets.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import combinations, islice
from math import comb
from typing import NamedTuple

import numpy as np

from cci_asp.data.design import Design
from cci_asp.graphs.bitsets import bitset, members
from cci_asp.independence.fisher_z import Floats
from cci_asp.independence.linear import LinearView
from cci_asp.independence.oracle import Oracle
from cci_asp.independence.protocol import LEAST_BUDGET, Correlating, IndependenceTest, Query
from cci_asp.search.deadline import Deadline
from cci_asp.search.skeleton import Separator

_BATCH, _WATCHED_BATCH = 256, 16
"""Tests that run at one go: usually, and between two looks at a deadline."""


class Search(NamedTuple):
    """Look for a separating set of x and y made of `required` and some of `pool`, both sorted."""

    x: int
    y: int
    pool: tuple[int, ...]
    required: tuple[int, ...] = ()
    skip: int | None = None
    """A place in the pool to pass over, so that all the edges of a vertex can share one pool."""

    @property
    def width(self) -> int:
        """The number of candidates."""
        return len(self.pool) - (self.skip is not None)

    @property
    def candidates(self) -> tuple[int, ...]:
        """The vertices to choose from."""
        skip = self.skip
        return self.pool if skip is None else self.pool[:skip] + self.pool[skip + 1 :]


class Tester:
    """Runs and counts the tests of one run. Vertex v is the test's column `columns[v]`."""

    default_budget: int = LEAST_BUDGET
    is_oracle = False

    def __init__(self, test: IndependenceTest, alpha: float, columns: Sequence[int]) -> None:
        self.alpha = alpha
        self.size = len(columns)
        self.max_given = self.size
        self.default_budget = getattr(test, "default_budget", None) or self.default_budget
        self.tests = 0
        self.on_progress: Callable[[int], None] | None = None
        self.on_outlook: Callable[[int], None] | None = None
        self.deadline: Deadline | None = None
        self.design: Design | None = None
        self._test = test
        self._columns = columns
        self._cache: dict[Query, float] = {}

    @cached_property
    def linear(self) -> LinearView | None:
        """The linear system behind the test, over the vertices, if it assumes one."""
        view: LinearView | None = getattr(self._test, "linear", None)
        return view and view.of_columns(self._columns)

    def partial_correlations(self, queries: Sequence[Query]) -> Sequence[float]:
        """Return one for each query, or NaN where the test has none. These count as no tests."""
        if not isinstance(self._test, Correlating):
            return [np.nan] * len(queries)
        return self._test.partial_correlations(self._in_columns(queries))

    def p_values(self, queries: Iterable[Query]) -> list[float]:
        """Return a p-value for each query, whose conditioning set must be sorted."""
        keys = [(x, y, given) if x < y else (y, x, given) for x, y, given in queries]
        fresh = (key for key in dict.fromkeys(keys) if key not in self._cache)
        while batch := list(islice(fresh, _WATCHED_BATCH if self.deadline else _BATCH)):
            asked = self._in_columns(batch)
            self._cache.update(zip(batch, self._test.p_values(asked), strict=True))
            self.count(len(batch))
        return [self._cache[key] for key in keys]

    def marginal(self) -> Floats:
        """Return the matrix of p-values given the empty set."""
        matrix = np.zeros((self.size, self.size))
        queries = ((x, y, ()) for x, y in combinations(range(self.size), 2))
        matrix[~np.tri(self.size, dtype=bool)] = self.p_values(queries)
        return matrix + matrix.T

    def may_separate(self, x: int, y: int, required: tuple[int, ...] = ()) -> bool:
        """Whether any superset of `required` might separate x and y. Only an oracle can say no."""
        return True

    def narrow(self, search: Search) -> Search | None:
        """Return a cheaper search with the same outcome, or None if it is sure to fail."""
        return search

    def best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        """Return each search's preferred set, taking `smallest` to `largest` from its pool."""
        found: list[Separator | None] = [None] * len(searches)
        for size in range(smallest, max(largest, default=-1) + 1):
            live = [
                place for place, limit in enumerate(largest) if size <= limit and not found[place]
            ]
            # Queries with one conditioning set go together, so a test can reuse its work.
            tried = sorted(
                (given, place) for place in live for given in _candidate_sets(searches[place], size)
            )
            p_values = self.p_values(
                (searches[place].x, searches[place].y, given) for given, place in tried
            )
            for (given, place), p_value in zip(tried, p_values, strict=True):
                if p_value > self.alpha:
                    found[place] = better(found[place], Separator(given, p_value))
        return found

    def count(self, tests: int) -> None:
        """Record that tests were run."""
        self.tests += tests
        if self.on_progress:
            self.on_progress(tests)
        if self.deadline:
            self.deadline.check()

    def _in_columns(self, queries: Iterable[Query]) -> list[Query]:
        column = self._columns.__getitem__
        return [(column(x), column(y), tuple(map(column, given))) for x, y, given in queries]


class OracleTester(Tester):
    """Asks the oracle whether any separating set exists before it looks for the smallest."""

    default_budget = 200_000_000
    is_oracle = True

    def __init__(self, oracle: Oracle, size: int) -> None:
        super().__init__(oracle, 0.5, range(size))
        self._oracle = oracle
        self._separable: dict[Query, bool] = {}

    def may_separate(self, x: int, y: int, required: tuple[int, ...] = ()) -> bool:
        key = (x, y, required) if x < y else (y, x, required)
        if key not in self._separable:
            self.count(1)
            self._separable[key] = self._oracle.separable(*key)
        return self._separable[key]

    def p_values(self, queries: Iterable[Query]) -> list[float]:
        p_values = self._oracle.p_values(list(queries))
        self.count(len(p_values))
        return p_values

    def narrow(self, search: Search) -> Search | None:
        self.count(1)
        pool = self._oracle.useful(search.x, search.y, search.required, search.candidates)
        return None if pool is None else Search(search.x, search.y, pool, search.required)

    def best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        return [
            self._first(search, range(smallest, limit + 1))
            for search, limit in zip(searches, largest, strict=True)
        ]

    def _first(self, search: Search, sizes: range) -> Separator | None:
        # All p-values tie, so the first set in name order is the preferred one.
        x, y, separated = search.x, search.y, self._oracle.separated
        required, bits = bitset(search.required), [1 << vertex for vertex in search.candidates]
        needed = self._oracle.needed(x, y, required, sum(bits))  # Most sets lack one of these.
        for size in sizes:
            sets = map(sum, combinations(bits, size)) if size >= needed.bit_count() else ()
            for tests, chosen in enumerate(sets, 1):
                if chosen & needed == needed and separated(x, y, required | chosen):
                    self.count(tests)
                    return Separator(tuple(members(required | chosen)), 1.0)
            self.count(comb(len(bits), size))
        return None


def better(rival: Separator | None, separator: Separator) -> Separator:
    """Return the preferred of two sets, of which the first may be missing."""
    return separator if rival is None or separator.rank < rival.rank else rival


def _candidate_sets(search: Search, size: int) -> Iterable[tuple[int, ...]]:
    subsets = combinations(search.candidates, size)
    if not search.required:
        return subsets
    return (tuple(sorted(search.required + subset)) for subset in subsets)
