"""Spends a phase's budget of tests on its searches, so that no run is endless or arbitrary.

Sets are tried in order of size, and a size is tried whole or not at all. So a set that is found
is minimal even in a cut search. Unless there is a deadline, neither the clock nor the order of
columns affects the cut.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from math import comb
from typing import NamedTuple, TypeVar

from cci_asp.independence.protocol import SHARES
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import Separator
from cci_asp.search.testers import Search, Tester, better

Key = TypeVar("Key")

_LARGE = 4
"""Sets of this size and above wait until every search has tried its smaller ones."""

_GROUP_SECONDS = 0.5
"""Under a deadline, searches run in groups of about this long, since the last group is lost."""


class Outcome(NamedTuple):
    """A search's set, or the size of the largest sets tried if it was cut. Else none exists."""

    separator: Separator | None = None
    cut_at: int | None = None


_NOTHING = Outcome()


class Budget:
    """The tests that one phase has left."""

    def __init__(self, tester: Tester, schedule: Schedule) -> None:
        self._tester, self._deadline = tester, schedule.deadline
        self._total = tester.default_budget if schedule.budget is None else schedule.budget
        self._start = tester.tests
        self._max_given = tester.max_given
        if schedule.max_depth is not None:
            self._max_given = min(self._max_given, schedule.max_depth)

    def exhaust_groups(
        self, groups: Mapping[Key, Sequence[Search]], smallest: int
    ) -> dict[Key, tuple[Separator | None, list[int]]]:
        """Exhaust groups of searches. Return each group's best set, and the depths of its cuts."""
        outcomes = iter(
            self.exhaust([each for group in groups.values() for each in group], smallest)
        )
        tried = {key: [next(outcomes) for _ in group] for key, group in groups.items()}
        return {
            key: (preferred(group), [each.cut_at for each in group if each.cut_at is not None])
            for key, group in tried.items()
        }

    def exhaust(self, searches: Sequence[Search], smallest: int) -> list[Outcome]:
        """Try every size from `smallest` up. Small sets go first, to spare most large lattices."""
        outcomes = self.spend(searches, range(smallest, _LARGE))
        live = [
            position
            for position, outcome in enumerate(outcomes)
            if outcome == _NOTHING and searches[position].width >= _LARGE
        ]
        deeper = self.spend(
            [searches[position] for position in live], range(_LARGE, self._tester.size)
        )
        for position, outcome in zip(live, deeper, strict=True):
            outcomes[position] = outcome
        return outcomes

    def spend(self, searches: Sequence[Search], sizes: range) -> list[Outcome]:
        """Try the subsets of these sizes, as far as the budget reaches."""
        if not searches:
            return []
        narrowed = {
            position: search
            for position, search in enumerate(map(self._tester.narrow, searches))
            if search is not None and search.width >= sizes.start
        }
        shapes = [(search.width, len(search.required)) for search in narrowed.values()]
        depths = self._depths(shapes, sizes)
        outcomes = [_NOTHING] * len(searches)
        running = {}
        for position, (pool, required) in zip(narrowed, shapes, strict=True):
            depth = depths[pool, required]
            if depth < min(pool, sizes[-1]):
                outcomes[position] = Outcome(cut_at=required + depth)
            if depth >= sizes.start:
                running[position] = depth
        if self._tester.on_outlook:
            self._tester.on_outlook(self._most_tests(shapes, sizes.start))
        found = self._best(
            [narrowed[position] for position in running], sizes.start, list(running.values())
        )
        for position, separator in zip(running, found, strict=False):
            if separator is not None:
                outcomes[position] = Outcome(separator)
        for position in list(running)[len(found) :]:
            tried = len(narrowed[position].required) + sizes.start - 1
            outcomes[position] = Outcome(cut_at=max(tried, 0))
        return outcomes

    def _best(
        self, searches: Sequence[Search], smallest: int, largest: Sequence[int]
    ) -> list[Separator | None]:
        """Return the sets of the searches, in order, as far as the deadline lets them finish."""
        if self._deadline is None:
            return self._tester.best(searches, smallest, largest)
        found: list[Separator | None] = []
        count = 1
        with self._deadline.interrupting():
            while len(found) < len(searches):
                self._deadline.check()
                start, group = time.monotonic(), slice(len(found), len(found) + count)
                found += self._tester.best(searches[group], smallest, largest[group])
                count = 4 * count if time.monotonic() - start < _GROUP_SECONDS / 4 else count
        return found

    def _most_tests(self, shapes: list[tuple[int, int]], smallest: int) -> int:
        """Return what these searches would take if no set were found, within the limits."""
        depths = self._depths(shapes, range(smallest, self._tester.size))
        each = {
            (pool, required): sum(comb(pool, size) for size in range(smallest, depth + 1))
            for (pool, required), depth in depths.items()
        }
        return sum(map(each.__getitem__, shapes))

    def _depths(self, shapes: list[tuple[int, int]], sizes: range) -> dict[tuple[int, int], int]:
        """Deepen searches a size at a time, cheapest first, while the budget lasts."""
        counts = Counter(shapes)
        steps = []
        for pool, required in counts:
            spent = 0
            for size in range(sizes.start, min(sizes.stop, pool + 1)):
                spent += comb(pool, size)
                if required + size > self._max_given or spent > max(1, self._total // SHARES):
                    break
                steps.append((spent, pool, required, size))
        left = self._total - (self._tester.tests - self._start)
        depths = dict.fromkeys(counts, sizes.start - 1)
        for _, pool, required, size in sorted(steps):
            left -= counts[pool, required] * comb(pool, size)
            if left < 0:
                break
            depths[pool, required] = size
        return depths


def preferred(outcomes: Sequence[Outcome]) -> Separator | None:
    """Return the best set that any of these searches found."""
    found = [outcome.separator for outcome in outcomes if outcome.separator is not None]
    return reduce(better, found) if found else None
