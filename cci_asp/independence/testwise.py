"""Test-wise deletion: each test uses the rows that are complete in its own variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cci_asp.data.dataset import Table
from cci_asp.independence.protocol import Correlating, IndependenceTest, Query

_MIN_SPARE_ROWS = 5


@dataclass(frozen=True, eq=False)
class TestwiseDeletion:
    """Builds the test anew on the complete rows of each query's columns."""

    __test__ = False  # for pytest, which goes by the name

    table: Table
    build: Callable[[Table], IndependenceTest]

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query; 0, which keeps the edge, if too few rows are left."""
        p_values = [0.0] * len(queries)
        for position, test, query in self._tests(queries):
            p_values[position] = test.p_values([query])[0]
        return p_values

    def partial_correlations(self, queries: Sequence[Query]) -> list[float]:
        """Return one for each query, or NaN if the test has none or too few rows are left."""
        correlations = [np.nan] * len(queries)
        for position, test, query in self._tests(queries):
            if not isinstance(test, Correlating):
                break
            correlations[position] = test.partial_correlations([query])[0]
        return correlations

    def _tests(self, queries: Sequence[Query]) -> Iterator[tuple[int, IndependenceTest, Query]]:
        """Yield each possible query's position, its test, and the query in that test's columns."""
        by_columns: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for position, (x, y, given) in enumerate(queries):
            by_columns[tuple(sorted({x, y, *given}))].append(position)
        for columns, positions in by_columns.items():
            values = self.table.values[:, columns]
            values = values[~np.isnan(values).any(axis=1)]
            if len(values) < len(columns) + _MIN_SPARE_ROWS:
                continue
            varies = (values != values[0]).any(axis=0)
            names = tuple(self.table.names[i] for i in columns)
            table = self.table
            test = self.build(
                Table(names, values, categories=table.categories, contexts=table.contexts)
            )
            for position in positions:
                x, y, given = queries[position]
                query = columns.index(x), columns.index(y), tuple(map(columns.index, given))
                if varies[query[0]] and varies[query[1]]:
                    yield position, test, query
