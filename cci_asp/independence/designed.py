"""Keeps a test from calling a context independent merely because other contexts determine it."""

from __future__ import annotations

from collections.abc import Sequence

from cci_asp.data.dataset import Floats
from cci_asp.data.design import determined
from cci_asp.independence.protocol import IndependenceTest, Query


class Designed:
    """Answers 0, which keeps the edge, where nothing is left to test. Other tests do so anyway."""

    def __init__(
        self, test: IndependenceTest, correlation: Floats, contexts: Sequence[int]
    ) -> None:
        self._test, self._correlation, self._contexts = test, correlation, set(contexts)
        self.default_budget = getattr(test, "default_budget", None)

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        possible = [query for query in queries if not self._is_void(*query)]
        answers = dict(zip(possible, self._test.p_values(possible), strict=True))
        return [answers.get(query, 0.0) for query in queries]

    def _is_void(self, x: int, y: int, given: tuple[int, ...]) -> bool:
        known = [column for column in given if column in self._contexts]
        ends = (end for end in (x, y) if known and end in self._contexts)
        return any(end in determined(self._correlation, [*known, end]) for end in ends)
