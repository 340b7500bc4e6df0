"""Runs the rules of ancestry on a record, and words what they conclude. It concludes nothing.

As with marks, opposite conclusions leave a question open. So does one that needs a mark about which
rules disagreed: the rules run a second time, with circles at such ends.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, permutations
from typing import Any

from cci_asp.engine.derivations import derive
from cci_asp.engine.reopening import reopen
from cci_asp.engine.rounds import Engine
from cci_asp.engine.state import Relating, Run
from cci_asp.errors import InputError
from cci_asp.graphs.partial import Mark
from cci_asp.language.carrying import ancestry_program
from cci_asp.language.program import PathLike, Program
from cci_asp.record.ancestry import CLAIMS, NO, TAIL, YES, Ancestry, Loop
from cci_asp.record.evidence import End
from cci_asp.record.explanation import allows_cycles, allows_selection, credit, premise_lines
from cci_asp.record.record import Record

_MOST_AT_ONCE = 12
"""Up to so many variables, one question costs nearly as much as all of them."""

Found = Mapping[str, Relating]
"""For each relation that was concluded of a pair, the first clause to do so."""


class Ancestries:
    """Answers questions of ancestry about one record. `rules` are further files."""

    def __init__(self, record: Record, rules: Iterable[PathLike] | PathLike = ()) -> None:
        self._record, self._known = record, dict[End, Ancestry]()
        without = map(str, record.settings.get("without", ()))
        self._program = ancestry_program(record.ancestry_rules, without, rules)

    def of_pair(self, a: str, b: str) -> Ancestry:
        """Say whether a directed path leads from a to b in the true graph."""
        record = self._record
        if record.position(a) == record.position(b):
            raise InputError(f"the question needs two different variables, not {a!r} twice")
        if (a, b) not in self._known:
            few = len(record.nodes) <= _MOST_AT_ONCE
            self._answer(list(permutations(record.nodes, 2)) if few else [(a, b)])
        return self._known[a, b]

    def of_all(self) -> dict[End, Ancestry]:
        """Answer for every pair, in the order of the nodes."""
        pairs = list(permutations(self._record.nodes, 2))
        self._answer([pair for pair in pairs if pair not in self._known])
        return {pair: self._known[pair] for pair in pairs}

    def loops(self) -> list[Loop]:
        """Return the groups whose members are each an ancestor of the others, or of selection."""
        record, program = self._record, self._program
        ends = list(record.marks())
        denying = {c for c in program.stages[-1].clauses if c.head.arguments[3] == NO}
        linked = _Conclusions(program.dropping(denying), self._standing, ends)
        if not (found := _mutual(pair for pair in ends if linked[pair].keys() - {NO})):
            return []
        groups = sorted(
            (sorted(group, key=record.position) for group in found),
            key=lambda members: record.position(members[0]),
        )
        pairs = [pair for members in groups for pair in permutations(members, 2)]
        standing = _Conclusions(program, self._standing, pairs)
        agreed = _Conclusions(program, self._agreed, pairs) if self._disputed else standing
        return [self._loop(members, standing, agreed) for members in groups]

    def _loop(self, members: Sequence[str], standing: _Conclusions, agreed: _Conclusions) -> Loop:
        names, pairs = tuple(members), list(permutations(members, 2))
        if not self._disputed.isdisjoint(pairs) or not all(agreed[p].keys() - {NO} for p in pairs):
            reason = "they seem to form a cycle, but rules disagreed about a mark that it needs."
            return Loop(names, "contradictory", reason)
        for a, b in pairs:
            if YES in (found := standing[a, b]) and NO in found:
                denial = f"{CLAIMS[NO].format(a, b)}, by {found[NO].rule}"
                return Loop(names, "contradictory", f"they seem to form a cycle, but {denial}.")
        if all(YES in agreed[pair] for pair in pairs):
            rules = ", ".join(dict.fromkeys(agreed[pair][YES].rule for pair in pairs))
            reason = f"they share a feedback loop, since each causes the others, by {rules}."
            return Loop(names, "loop", reason)
        if not allows_cycles(self._record):
            reason = "all are ancestors of selection; loops are assumed absent."
            return Loop(names, "selection", reason)
        reason = "they share a feedback loop, or all cause selection."
        return Loop(names, "loop or selection", reason)

    def _answer(self, pairs: Sequence[End]) -> None:
        if (common := self._record.evidence.common_ancestry) is not None:
            self._known |= {pair: _of_ceiling(*pair, common.get(pair)) for pair in pairs}
            return
        standing = _Conclusions(self._program, self._standing, pairs)
        agreed = _Conclusions(self._program, self._agreed, pairs) if self._disputed else standing
        settled = {
            pair: agreed[pair][relation]
            for pair in pairs
            for relation, opposite in ((YES, NO), (NO, YES))
            if relation in agreed[pair] and opposite not in {*agreed[pair], *standing[pair]}
        }
        reasons = agreed.reasons(self._record, settled.values())
        for pair, found in settled.items():
            answer = Ancestry("yes" if found.relation == YES else "no", reasons[found], found.rule)
            self._known[pair] = answer
        if left := [pair for pair in pairs if pair not in settled]:
            doubts = self._doubts(left, standing, agreed)
            self._known |= {pair: Ancestry("unknown", why) for pair, why in doubts}

    def _doubts(
        self, pairs: Sequence[End], standing: _Conclusions, agreed: _Conclusions
    ) -> Iterator[tuple[End, str]]:
        record = self._record
        reasons = standing.reasons(record, (c for pair in pairs for c in standing[pair].values()))
        further = (c for pair in pairs for c in agreed[pair].values() if c not in reasons)
        reasons |= agreed.reasons(record, further)
        supposed = pairs if allows_selection(record) else []
        unbiased = _Conclusions(self._program, self._without_selection, supposed)
        for a, b in pairs:
            found = {**agreed[a, b], **standing[a, b]}
            if YES in found and NO in found:
                sides = f"For: {reasons[found[YES]]}\nAgainst: {reasons[found[NO]]}"
                yield (a, b), f"The evidence contradicts itself.\n{sides}"
            elif claim := found.get(YES) or found.get(NO):
                said = f"The marks say {'yes' if YES in found else 'no'}"
                why = f"{said}, but only through one about which rules disagreed."
                yield (a, b), f"{why}\n{reasons[claim]}"
            else:
                tail = [reasons[found[TAIL]]] if found else []
                yield (a, b), "\n".join((" ".join(self._hints(a, b, unbiased[a, b])), *tail))

    def _hints(self, a: str, b: str, without_selection: Found) -> Iterator[str]:
        yield f"No rule decides whether {CLAIMS[YES].format(a, b)}."
        if chain := self._open_chain(a, b):
            yield f"No arrowhead points back along {chain}."
        elif allows_selection(self._record):
            yield f"{a} could reach {b} only through a selection variable."
        if (YES in without_selection) != (NO in without_selection):
            answer = "yes" if YES in without_selection else "no"
            yield f"If there is no selection bias (--no-selection-bias), the marks say {answer}."
        if torn := self._record.torn:
            x, y = next((pair for pair in torn if a in pair or b in pair), torn[0])
            yield (
                f"No edges connect {x} with {y}, yet they are dependent. The tests contradict one "
                "another, so an edge may be missing."
            )

    def _open_chain(self, a: str, b: str) -> str:
        """Write a shortest path that a reader might take for causal, if there is one."""
        import networkx as nx

        try:
            path = nx.shortest_path(self._open_steps, a, b)
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return ""
        edges = filter(None, (self._record.edge(*step) for step in pairwise(path)))
        return a + "".join(f" {edge.symbol} {edge.b}" for edge in edges)

    @cached_property
    def _open_steps(self) -> Any:
        import networkx as nx

        marks = self._record.marks().items()
        return nx.DiGraph([(b, a) for (a, b), mark in marks if mark is not Mark.ARROW])

    @cached_property
    def _disputed(self) -> set[End]:
        return {(conflict.a, conflict.b) for conflict in self._record.conflicts}

    @cached_property
    def _standing(self) -> Run:
        return reopen(self._record, self._program.inputs_of(self._program.stages[-1].clauses))

    @cached_property
    def _agreed(self) -> Run:
        run = self._standing
        ends = {(run.number(a), run.number(b)) for a, b in self._disputed}
        agreed: dict[str, Any] = {
            "mark": [
                (x, y, Mark.CIRCLE if (x, y) in ends else m) for x, y, m in run.stated["mark"]
            ],
            "unconfirmed_arrow": [
                end for end in run.stated["unconfirmed_arrow"] if end not in ends
            ],
        }
        return replace(run, stated={**run.stated, **agreed}, facts={})

    @cached_property
    def _without_selection(self) -> Run:
        run = self._agreed
        return replace(run, assumptions=run.assumptions.override(selection=False), facts={})


class _Conclusions:
    """What the rules conclude of some pairs, from the facts of a run."""

    def __init__(self, program: Program, base: Run, pairs: Sequence[End]) -> None:
        asked = [(base.number(a), base.number(b)) for a, b in pairs]
        stated = {**base.stated, "queried": asked}
        run = replace(base, stated=stated, rounds=[], relations={}, fired=set())
        run.facts = dict(base.facts)
        if pairs:
            Engine(program).conclude([run])
        # The other facts serve the next question too.
        base.facts = {read: facts for read, facts in run.facts.items() if read.name != "queried"}
        self._program, self._run = program, run
        self._found: dict[End, dict[str, Relating]] = defaultdict(dict)
        for each in run.relations.values():
            self._found[run.names[each.y], run.names[each.x]].setdefault(each.relation, each)

    def __getitem__(self, pair: End) -> Found:
        return self._found.get(pair, {})

    def reasons(self, record: Record, claims: Iterable[Relating]) -> dict[Relating, str]:
        """Word conclusions, down to the marks. `explain` goes on from there."""
        marks = {end: replace(d, premises=()) for end, d in record.evidence.derivations.items()}
        claims, worded = list(claims), {}
        derivations = derive(self._program, self._run, claims)
        for claim in claims:
            found = derivations[claim]
            heading = f"{CLAIMS[claim.relation].format(found.b, found.a)}, {credit(found)}"
            worded[claim] = "\n".join((heading, *premise_lines(found.premises, marks, set(), "")))
        return worded


def _mutual(steps: Iterable[End]) -> list[set[str]]:
    """Return the groups of several variables that steps lead around."""
    if not (listed := list(steps)):
        return []
    import networkx as nx

    groups = nx.strongly_connected_components(nx.DiGraph(listed))
    return [group for group in groups if len(group) > 1]


def _of_ceiling(a: str, b: str, holds: bool | None) -> Ancestry:
    if holds is None:
        claim = CLAIMS[YES].format(a, b)
        return Ancestry("unknown", f"{claim} in some graphs of this ceiling, and not in others.")
    claim = CLAIMS[YES if holds else NO].format(a, b)
    return Ancestry("yes" if holds else "no", f"{claim} in any graph of this ceiling.", "ceiling")
