"""The search for repairs: screen every change, try the best on all states, and then prove it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from cci_asp.audit.proof.verdicts import Proof
from cci_asp.audit.synthesis.lexicon import Numbers
from cci_asp.audit.synthesis.sites import FALSE, KEPT, Node, Site, Task, sites, worth
from cci_asp.audit.synthesis.states import State
from cci_asp.errors import RuleError

MOST_EDITS = 3

_INSTANCES = 6000
"""A site is screened on further states until it has met so many instances of its clauses."""

_PROBES, _CROWDED = 2, 150
"""A site first meets so many states with few circles. If each has this many instances, one with
many could have 100,000. Such a crowded site takes its states in the order of their circles."""

_MOST_CROWDED, _LEAST_STATES = 24, 12
"""A crowded site meets at most so many states at a time, and any other at least so many."""

_WIDER = (4, 16)
"""The right rule may fire far more seldom than the faulty one. So while no change is seen to keep
anything of real runs, the additions are screened on so many times the instances."""

_NEW_HARD = 4
"""How many of the states on which a draft fails are kept for all later drafts."""

_MOST_EXPANSIONS, _IMPROVING_EXPANSIONS = 24, 3
"""The drafts that are still refuted and get a further edit: before any repair, and after one."""

_IMPROVING_TRIES, _TRIES = 30, 10
"""The changes that are tried for a better repair than the first, and for each further one."""

_UNPROVED = 0.5
"""A repair may pass the bound only because its next counterexample is larger. So one that is not
proved for any size must keep twice as much as one that is."""


class Merit(NamedTuple):
    """Orders repairs. A further edit must double what is kept, and the plainer wins a tie."""

    score: float
    plainness: int


@dataclass(frozen=True, eq=False)
class Candidate:
    """A draft that no stored state refutes, with its `COUNTS` over the drawn ones."""

    node: Node
    counts: Numbers
    merit: Merit
    site: Site
    number: int


class Mended(NamedTuple):
    """A candidate, and the verdict on each of its rules."""

    candidate: Candidate
    proofs: Mapping[str, Proof]
    any_size: Mapping[str, bool | None]

    @property
    def is_sure(self) -> bool:
        """Whether no search for a proof for any size has failed."""
        return False not in self.any_size.values()

    @property
    def merit(self) -> Merit:
        merit = self.candidate.merit
        return merit._replace(score=merit.score * (1 if self.is_sure else _UNPROVED))


class _Change(NamedTuple):
    merit: Merit
    site: Site
    number: int


class Mender:
    """Finds verified drafts. `found` holds those so far, whenever the search is stopped."""

    def __init__(
        self,
        task: Task,
        states: Sequence[State],
        judge: Callable[[Node], Mapping[str, Proof] | None],
        report: Callable[[str, int, int | None], None],
    ) -> None:
        self._task, self._judge, self._report = task, judge, report
        counts = task.counts(task.original, states)
        self.due = counts.sum(axis=0)
        self._states = [states[n] for n in np.argsort(~counts.any(axis=1), kind="stable")]
        telling = (state for state, row in zip(states, counts, strict=True) if row.any())
        self._light_first = sorted(telling, key=attrgetter("circles"))
        self._sites: list[Site] = []
        self._ready: list[Candidate] = []
        self._seen = {task.original.file.text}
        self._improving = True
        self.found: list[Mended] = []
        self.screened = self.tried = 0

    def search(self) -> Iterator[None]:
        """Pause at the first repair, and then after each further attempt."""
        root = Node(self._task.original)
        self._is_refuted(root, self._states)
        self._open(root)
        expansions, wider = 0, list(_WIDER)
        while not self.found:
            if wider and self.due[KEPT] and not self._is_promising():
                self._widen(_INSTANCES * wider.pop(0))
            elif not self._step():
                if expansions == _MOST_EXPANSIONS or not self._expand(0):
                    return
                expansions += 1
        yield
        for _ in range(_IMPROVING_EXPANSIONS):
            self._expand(self.found[0].merit.score)
        for _ in range(_IMPROVING_TRIES):
            if self._step(self.found[0].merit.score):
                yield

    def alternatives(self, wanted: int) -> Iterator[None]:
        """Look for repairs that conclude something else, and pause after each attempt."""
        self._improving = False
        for _ in range(_TRIES * (wanted - 1)):
            if len(self.found) >= wanted or not self._step():
                return
            yield

    def _open(self, node: Node, only_add: bool = False) -> None:
        new = list(sites(self._task, node, only_add))
        for done, site in enumerate(new):
            self._report(f"screen edit {len(node.edited) + 1}", done, len(new))
            self._screen(site)
            self.screened += int(site.open.sum())
        self._sites += new

    def _screen(self, site: Site) -> None:
        """Show a new site the counterexamples, and as many further states as it can afford."""
        hard = self._task.bench.hard
        site.screen(
            [*sorted(hard, key=attrgetter("circles"))[:1], *self._light_first[: _PROBES - 1]]
        )
        crowded = site.instances > _CROWDED * len(site.screened)
        if not crowded:
            site.screen([*hard, *self._states[:_LEAST_STATES]])
        _fill(site, self._light_first if crowded else self._states, _INSTANCES, crowded)

    def _is_promising(self) -> bool:
        """Whether what would be tried next keeps any conclusion of a real round."""
        best = self._next()
        if isinstance(best, Candidate):
            return bool(best.counts[KEPT])
        return best is not None and bool(best.site.counts[KEPT, best.number])

    def _widen(self, instances: int) -> None:
        additions = [site for site in self._sites if site.widest is site.parent.draft]
        for done, site in enumerate(additions):
            self._report("screen more states", done, len(additions))
            _fill(site, self._light_first, instances, crowded=True)

    def _next(self) -> Candidate | _Change | None:
        """Return what has most merit. On a tie, a candidate comes before an untried change."""
        rivals: list[Candidate | _Change | None] = [*self._ready, self._best_change()]
        return max(filter(None, rivals), key=attrgetter("merit"), default=None)

    def _step(self, above: float = -1) -> bool:
        """Try the most promising change, or prove it. Return whether there was one."""
        best = self._next()
        if best is None or best.merit.score <= above:
            return False
        if isinstance(best, Candidate):
            self._ready.remove(best)
            self._prove(best)
        else:
            self._try(best)
        return True

    def _best_change(self) -> _Change | None:
        """Only the site that leads needs to meet the latest counterexamples."""
        hard = self._task.bench.hard
        while True:
            changes = filter(None, map(_best_at, self._sites))
            best = max(changes, key=lambda change: change.merit, default=None)
            if best is None or best.site.screened.issuperset(hard):
                return best
            best.site.screen(hard)

    def _try(self, change: _Change) -> None:
        site = change.site
        if not (node := self._taken(site, change.number)):
            return
        self.tried += 1
        self._report("try changes", self.tried, self.tried + 1)
        if self._is_refuted(node, self._states):
            site.refuted(change.number)
            return
        counts = self._task.counts(node.draft, self._states).sum(axis=0)
        if self._is_known(counts):
            site.close_like(change.number)
        else:
            score = float(worth(counts, self.due) * site.weights[change.number])
            merit = change.merit._replace(score=score)
            self._ready.append(Candidate(node, counts, merit, site, change.number))

    def _prove(self, candidate: Candidate) -> None:
        node, hard = candidate.node, self._task.bench.hard
        site, number = candidate.site, candidate.number
        if self._is_known(candidate.counts):
            return
        if not self._is_refuted(node, hard) and (proofs := self._judge(node)):
            any_size = {rule: self._task.bench.is_theorem(node.draft, rule) for rule in proofs}
            ranked = [*self.found, Mended(candidate, proofs, any_size)]
            ranked.sort(key=lambda each: each.merit, reverse=True)
            distinct: dict[bytes, Mended] = {}
            for each in ranked:
                distinct.setdefault(each.candidate.counts.tobytes(), each)
            self.found = list(distinct.values())
            if self._is_known(candidate.counts):
                site.close_like(number)
        elif self._is_refuted(node, hard):
            site.refuted(number)

    def _is_known(self, counts: Numbers) -> bool:
        """Whether a repair concludes the same. One that is not sure may yield to its twin."""
        twins = (each for each in self.found if np.array_equal(counts, each.candidate.counts))
        return any(each.is_sure or not self._improving for each in twins)

    def _is_refuted(self, node: Node, states: Sequence[State]) -> bool:
        hard = self._task.bench.hard
        false = self._task.counts(node.draft, states)[:, FALSE]
        failing = [state for state, count in zip(states, false, strict=True) if count]
        hard += sorted((s for s in failing if s not in hard), key=lambda s: s.size)[:_NEW_HARD]
        return bool(failing)

    def _taken(self, site: Site, number: int) -> Node | None:
        site.open[number] = False
        if (text := site.text(number)) not in self._seen:
            self._seen.add(text)
            with suppress(RuleError):
                edited = (*site.parent.edited, site.statement)
                return Node(self._task.bench.draft(text), edited, int(site.edits[number]))
        return None

    def _expand(self, above: float) -> bool:
        """Open the refuted draft that keeps most and errs least, if it could score above that."""
        best: tuple[float, Site, int] | None = None
        for site in (each for each in self._sites if len(each.parent.edited) + 1 < MOST_EDITS):
            site.screen(self._task.bench.hard)
            false, score = site.counts[FALSE], worth(site.counts, site.due) * site.weights
            gain = score * np.log((site.wrong + 1) / (false + 1))
            gain *= site.open & site.live & (false > 0) & (score / 2 > above)
            number = int(np.lexsort((site.ranks, -gain))[0])
            if gain[number] > (best[0] if best else 0):
                best = float(gain[number]), site, number
        if best is None:
            return False
        _, site, number = best
        self._seen.discard(site.text(number))
        node = self._taken(site, number)
        site.close_like(number)
        if node:
            self._is_refuted(node, self._states)
            self._open(node, only_add=bool(self.found))
        return True


def _fill(site: Site, states: Sequence[State], instances: int, crowded: bool) -> None:
    """Screen a site on further states, until it has met so many instances or no change stands."""
    while site.instances < instances and (site.open & (site.counts[FALSE] == 0)).any():
        met = len(site.screened)
        room = int(met * (instances / max(site.instances, 1) - 1))
        room = min(room + 1, met, _MOST_CROWDED) if crowded else room + _LEAST_STATES
        if not (more := list(islice((s for s in states if s not in site.screened), room))):
            break
        site.screen(more)


def _best_at(site: Site) -> _Change | None:
    counts = site.counts
    scores = worth(counts, site.due) * site.weights * (site.open & site.live & (counts[FALSE] == 0))
    if not scores.any():
        return None
    best = int(np.lexsort((site.ranks, -scores))[0])
    merit = Merit(float(scores[best]), -int(site.ranks[best]))
    return _Change(merit, site, best)
