"""Tests that the user supplies: functions, objects with `p_values`, and causal-learn's CIT."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from cci_asp.errors import InputError
from cci_asp.independence.protocol import Query
from cci_asp.text.names import listed

_SLACK = 1e-9
"""Rounding can carry a p-value this far beyond 0 or 1."""


@dataclass(frozen=True, eq=False)
class External:
    """Calls the user's test, and checks that what comes back are p-values."""

    test: Any
    name: str
    columns: tuple[str, ...]

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query."""
        if hasattr(self.test, "p_values"):
            answers = list(self.test.p_values(queries))
            if len(answers) != len(queries):
                raise InputError(
                    f"the test {self.name} returned {len(answers)} p-values for "
                    f"{len(queries)} queries"
                )
        else:
            answers = [self.test(int(x), int(y), [*map(int, given)]) for x, y, given in queries]
        return [self._checked(*pair) for pair in zip(answers, queries, strict=True)]

    def _checked(self, answer: object, query: Query) -> float:
        if isinstance(answer, np.ndarray) and answer.size == 1:
            answer = answer.item()
        # True and False are refused: either could mean "independent".
        is_number = isinstance(answer, Real) and not isinstance(answer, bool)
        if is_number and -_SLACK <= (p_value := float(answer)) <= 1 + _SLACK:  # type: ignore[arg-type]
            return min(max(p_value, 0.0), 1.0)
        given = listed(self.columns[i] for i in query[2]) or "nothing"
        raise InputError(
            f"the test {self.name} returned {answer!r} for "
            f"{listed(self.columns[i] for i in query[:2])} given {given}; it must return one "
            "p-value between 0 and 1"
        )
