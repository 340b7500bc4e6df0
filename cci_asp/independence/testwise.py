"""Test-wise deletion: each test uses the rows that are complete in its own variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cci_asp.data.dataset import Table
from cci_asp.independence.protocol import IndependenceTest, Query

_MIN_SPARE_ROWS = 5


@dataclass(frozen=True, eq=False)
class TestwiseDeletion:
    """Builds the test anew on the complete rows of each query's columns."""

    __test__ = False  # for pytest, which goes by the name

    table: Table
    build: Callable[[Table], IndependenceTest]

    def p_values(self, queries: Sequence[Query]) -> list[float]:
        """Return one p-value for each query; 0, which keeps the edge, if too few rows are left."""
        by_columns: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for position, (x, y, given) in enumerate(queries):
            by_columns[tuple(sorted({x, y, *given}))].append(position)
        p_values = [0.0] * len(queries)
        for columns, positions in by_columns.items():
            values = self.table.values[:, columns]
            values = values[~np.isnan(values).any(axis=1)]
            if len(values) < len(columns) + _MIN_SPARE_ROWS:
                continue
            varies = (values != values[0]).any(axis=0)
            names = tuple(self.table.names[i] for i in columns)
            test = self.build(Table(names, values, categories=self.table.categories))
            for position in positions:
                x, y, given = queries[position]
                query = columns.index(x), columns.index(y), tuple(map(columns.index, given))
                if varies[query[0]] and varies[query[1]]:
                    p_values[position] = test.p_values([query])[0]
        return p_values
