"""What the search needs from a test of conditional independence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

Query = tuple[int, int, tuple[int, ...]]
"""Two variables and a conditioning set, as column numbers."""

LEAST_BUDGET = 200_000
"""The tests that a phase may run by default, with a test that says nothing of its speed."""

SHARES = 100
"""At one go, a single search may take at most one of this many shares of the budget."""


class IndependenceTest(Protocol):
    """Answers "are x and y independent given this set?" with a p-value.

    A test that assumes a linear system says so with a `LinearView` in the attribute `linear`.
    One that is cheap enough for more tests than the usual budget says so in `default_budget`.
    """

    def p_values(self, queries: Sequence[Query]) -> Sequence[float]:
        """Return one p-value for each query. The search caches them."""


@runtime_checkable
class Correlating(Protocol):
    """A test that also measures dependence, which gives edges their strength."""

    def partial_correlations(self, queries: Sequence[Query]) -> Sequence[float]:
        """Return one for each query, or NaN where there is none."""
