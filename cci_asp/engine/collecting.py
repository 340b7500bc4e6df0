"""Turns a finished run, over numbers in name order, into values over the user's names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from cci_asp.engine.derivations import derive
from cci_asp.engine.facts import facts_of
from cci_asp.engine.passes.select import Read
from cci_asp.engine.state import Claim, Fate, Run
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.language.predicates import Input, Kind
from cci_asp.language.program import Program
from cci_asp.language.terms import Term
from cci_asp.language.vocabulary import INPUTS
from cci_asp.record.evidence import Conflict, Evidence, Finding, NamedRow
from cci_asp.search.skeleton import Pair


class Collector:
    """Reads a run. Everything comes out in the order of `nodes`."""

    def __init__(self, program: Program, run: Run, nodes: Sequence[str]) -> None:
        self.program = program
        self.run = run
        self.nodes = nodes
        self.position = {name: place for place, name in enumerate(nodes)}

    def edges(self) -> tuple[Edge, ...]:
        """Return the edges with their marks."""
        run = self.run
        edges = []
        for x, y in run.skeleton.edges():
            confirmed = (x, y) not in run.skeleton.unconfirmed
            edge = Edge(run.names[x], run.names[y], self._mark(y, x), self._mark(x, y), confirmed)
            edges.append(edge if self.position[edge.a] < self.position[edge.b] else edge.reversed())
        return tuple(sorted(edges, key=lambda edge: self.places(edge.a, edge.b)))

    def graph(self) -> PartialGraph:
        """Return the marks alone, without their reasons."""
        return PartialGraph(tuple(self.nodes), self.edges())

    def evidence(self) -> Evidence:
        """Return the tests, derivations and conflicts."""
        run = self.run
        disputes = conflicting_claims(run)
        claims = [*run.marks.values(), *(claim for side in disputes.values() for claim in side)]
        derived = derive(self.program, run, dict.fromkeys(claims))
        derivations = {self.named(*end): derived[claim] for end, claim in run.marks.items()}
        conflicts = [
            Conflict(
                run.names[x], run.names[y], self._mark(x, y), tuple(map(derived.__getitem__, side))
            )
            for (x, y), side in disputes.items()
        ]
        supseps = {}
        for (x, middle, y), found in run.supseps.items():
            finding = self.finding(x, y, *found)
            supseps[finding.a, run.names[middle], finding.b] = finding
        answers = {self.finding(x, y, *answer[:2]) for (x, y, _), answer in run.answers.items()}
        return Evidence(
            _Sepsets(self),
            {key: supseps[key] for key in sorted(supseps, key=lambda key: self.places(*key))},
            tuple(sorted(answers, key=lambda test: self.places(test.a, test.b, *test.given))),
            {
                (a, b): derivations[a, b]
                for a, b in sorted(derivations, key=lambda end: self.places(*end))
            },
            tuple(sorted(conflicts, key=lambda conflict: self.places(conflict.a, conflict.b))),
            tuple((a, b) for a, b in self.in_order(run.skeleton.restored)),
            tuple((a, middle, b) for a, middle, b in self.in_order(run.skeleton.ambiguous)),
            tuple(sorted(self.named(*run.skeleton.doubtful), key=self.position.__getitem__)),
            {
                name: rows
                for name, row in INPUTS.items()
                if row.stored is None and (rows := self._named_facts(row))
            },
        )

    def _named_facts(self, entry: Input) -> tuple[NamedRow, ...]:
        def named(term: Term, kind: Kind) -> str | int | tuple[str, ...]:
            if kind is Kind.SET:
                return self.named(*self.run.sets.members(term) or ())
            if isinstance(term, int):
                return self.run.names[term] if kind is Kind.VERTEX else term
            return str(term)

        rows = facts_of(self.run, Read(entry.name)).rows.values
        return tuple(sorted((tuple(map(named, row, entry.kinds)) for row in rows), key=str))

    def finding(self, x: int, y: int, given: Sequence[int], p_value: float) -> Finding:
        """Name a test."""
        a, b = sorted(self.named(x, y), key=self.position.__getitem__)
        return Finding(
            a, b, tuple(sorted(self.named(*given), key=self.position.__getitem__)), p_value
        )

    def named(self, *vertices: int) -> tuple[str, ...]:
        """Return the names of vertices."""
        return tuple(self.run.names[vertex] for vertex in vertices)

    def outward(self, *vertices: int) -> tuple[str, ...]:
        """Name a pair or triple so that its first end comes before its last."""
        names = self.named(*vertices)
        return min(names, names[::-1], key=lambda way: self.places(*way))

    def in_order(self, groups: Iterable[Sequence[int]]) -> list[tuple[str, ...]]:
        """Name pairs or triples, and sort them."""
        return sorted((self.outward(*group) for group in groups), key=lambda way: self.places(*way))

    def places(self, *names: str) -> list[int]:
        """Return a sort key."""
        return [self.position[name] for name in names]

    def _mark(self, x: int, y: int) -> Mark:
        claim = self.run.marks.get((x, y))
        return claim.mark if claim else Mark.CIRCLE


def conflicting_claims(run: Run) -> dict[Pair, list[Claim]]:
    """Return, for each end in conflict, the standing claim if any and then those that failed."""
    sides = defaultdict(list)
    for claim in run.claims.values():
        if claim.fate in (Fate.CONTESTED, Fate.OVERRULED):
            sides[claim.x, claim.y].append(claim)
    return {
        end: [run.marks[end], *side] if end in run.marks else side for end, side in sides.items()
    }


def with_members(sepsets: Mapping[tuple[str, str], Finding]) -> Iterable[Finding]:
    """Return the separating sets that are not empty, if possible without naming the others."""
    if isinstance(sepsets, _Sepsets):
        return sepsets.with_members()
    return (finding for finding in sepsets.values() if finding.given)


class _Sepsets(Mapping[tuple[str, str], Finding]):
    """Names separating sets on demand: there is one for nearly every pair of a large graph."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._skeleton = collector.run.skeleton
        self._numbers = {name: number for number, name in enumerate(collector.run.names)}

    def __getitem__(self, key: tuple[str, str]) -> Finding:
        x, y = (self._numbers[name] for name in key)
        first, second = self._collector.places(*key)
        if first >= second or not self._skeleton.is_separated(x, y):
            raise KeyError(key)
        return self._collector.finding(x, y, *self._skeleton.sepset(x, y))

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for a, b in combinations(self._collector.nodes, 2):
            if self._skeleton.is_separated(self._numbers[a], self._numbers[b]):
                yield a, b

    def __len__(self) -> int:
        return self._skeleton.separated_count

    def with_members(self) -> Iterator[Finding]:
        for (x, y), separator in self._skeleton.sepsets.items():
            yield self._collector.finding(x, y, *separator)
