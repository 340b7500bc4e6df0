"""What the marks imply about ancestry between any two variables, adjacent or not.

A tail at X on an edge to Y says that X is an ancestor of Y *or of a selection variable*. Call X
unselected if it is known to be no ancestor of a selection variable: it has an arrowhead, or
selection is assumed absent. A tail at an unselected X is true ancestry, and leaves Y unselected
too. Every answer here follows from that; none puts or changes a mark.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NoReturn

from cci_asp.errors import InputError
from cci_asp.graphs.partial import Mark
from cci_asp.record.evidence import End, set_text
from cci_asp.record.record import Record

Steps = Mapping[str, list[str]]
Trail = dict[str, str | None]
"""The variables that were reached, each with the one it came from."""

LoopKind = Literal["loop", "selection", "loop or selection", "contradictory"]


@dataclass(frozen=True)
class Ancestry:
    """Whether one variable is an ancestor of another, and why."""

    answer: Literal["yes", "no", "unknown"]
    reason: str

    def __str__(self) -> str:
        return f"{self.answer}: {self.reason}"

    def __bool__(self) -> NoReturn:
        raise TypeError('this has three values: compare .answer with "yes", "no" or "unknown"')


@dataclass(frozen=True)
class Loop:
    """Variables that all reach each other along tails, and what that shows."""

    members: tuple[str, ...]
    kind: LoopKind
    reason: str

    def __str__(self) -> str:
        return f"{', '.join(self.members)}: {self.reason}"


def is_ancestor(result: Record, a: str, b: str) -> Ancestry:
    """Say whether a directed path leads from a to b in the true graph."""
    if result.position(a) == result.position(b):
        raise InputError(f"the question needs two different variables, not {a!r} twice")
    standing = _Marks(result)
    yes, no = standing.proof(a, b), standing.refutation(a, b)
    if (known := _from_knowledge(result, a, b)) is not None:
        if not (no if known.answer == "yes" else yes):
            return known
        yes, no = (known.reason, no) if known.answer == "yes" else (yes, known.reason)
    if yes and no:
        return Ancestry("unknown", f"The evidence contradicts itself. For: {yes} Against: {no}")
    if not (yes or no):
        return Ancestry("unknown", standing.doubt(a, b))
    agreed = _Marks(result, _disputed(result))
    if reason := agreed.proof(a, b) if yes else agreed.refutation(a, b):
        return Ancestry("yes" if yes else "no", reason)
    return Ancestry(
        "unknown",
        f"The marks say {'yes' if yes else 'no'}, but only through one about which rules "
        f"disagreed. {yes or no}",
    )


def loops(result: Record) -> list[Loop]:
    """Return the groups that share a feedback loop or selection, in the order of the nodes."""
    marks, disputed = _Marks(result), _disputed(result)
    agreed = _Marks(result, disputed)
    found: list[Loop] = []
    seen: set[str] = set()
    for name in result.nodes:
        if name not in seen and len(group := marks.group(name)) > 1:
            seen |= group
            members = tuple(sorted(group, key=result.position))
            if agreed.group(name) != group or any(group.issuperset(end) for end in disputed):
                reason = "tails join them in a cycle, but rules disagreed about a mark among them."
                found.append(Loop(members, "contradictory", reason))
            else:
                found.append(Loop(members, *agreed.nature(members)))
    return found


def _from_knowledge(result: Record, a: str, b: str) -> Ancestry | None:
    knowledge = result.settings.get("knowledge", {})
    if [a, b] in knowledge.get("required", ()):
        return Ancestry("yes", f"Background knowledge says that {a} causes {b} directly.")
    tiers = {name: place for place, tier in enumerate(knowledge.get("tiers", ())) for name in tier}
    if a in tiers and b in tiers and tiers[a] > tiers[b]:
        return Ancestry("no", f"Background knowledge puts {a} in a later tier than {b}.")
    return None


def _disputed(result: Record) -> set[End]:
    return {(conflict.a, conflict.b) for conflict in result.conflicts}


class _Marks:
    """The marks of a result, with the ends in `doubted` read as circles."""

    def __init__(self, result: Record, doubted: Collection[End] = ()) -> None:
        self.result = result
        assumed = result.settings.get("assumed", ())
        self.selection, self.cycles = "no_selection" not in assumed, "acyclic" not in assumed
        marks = {end: Mark.CIRCLE if end in doubted else m for end, m in result.marks().items()}
        self.down, self.up = self._steps(end for end in marks if marks[end] is Mark.TAIL)
        self.may_down, self.may_up = self._steps(e for e in marks if marks[e] is not Mark.ARROW)
        # An arrowhead at X on the edge to Y bars X from being an ancestor of Y.
        self.barred, _ = self._steps(end for end in marks if marks[end] is Mark.ARROW)
        self.unselected = _reach(self.down, (name for name in result.nodes if self.barred[name]))

    def proof(self, a: str, b: str) -> str | None:
        """Return why a is an ancestor of b, if the marks show that."""
        below = _reach(self.down, [a])
        if b in below and self._is_unselected(a):
            return f"Tails lead from {a} to {b} ({self._chain(below, b)}), and {self._because(a)}."
        return None

    def refutation(self, a: str, b: str) -> str | None:
        """Return why a is no ancestor of b, if the marks show that."""
        above, below = _reach(self.up, [a]), _reach(self.down, [b])
        for x in above:
            for y in self.barred[x]:
                if y in below:
                    return self._clash(a, b, x, y, above, below)
        if not self._is_unselected(a):
            return None
        if not self.cycles and b in above:
            chain = self._chain(above, b, backwards=True)
            return f"Tails lead from {b} to {a} ({chain}), and loops are assumed absent."
        if block := self._block(a, b):
            return f"{block}, and {self._because(a)}."
        return None

    def doubt(self, a: str, b: str) -> str:
        """Return why the marks decide nothing."""
        remedy = "If there is no selection bias (--no-selection-bias), the marks say"
        below = _reach(self.down, [a])
        if b in below:
            return (
                f"Tails lead from {a} to {b} ({self._chain(below, b)}), so {a} is an ancestor of "
                f"{b} or of a selection variable, and no arrowhead tells which. {remedy} yes."
            )
        if torn := self._torn(a, b):
            return (
                f"No edges connect {a} with {b}, yet {torn[0]} and {torn[1]} are dependent. The "
                "tests contradict one another, so an edge may be missing."
            )
        if block := self._block(a, b):
            return (
                f"{block}, so {a} could reach {b} only through a selection variable. {remedy} no."
            )
        chain = self._chain(_reach(self.may_down, [a], self._impassable(a, b)), b)
        return f"The marks allow a causal path ({chain}), but do not prove one."

    def group(self, name: str) -> set[str]:
        """Return the variables that tails lead to from `name`, and back."""
        return self._groups[name]

    @cached_property
    def _groups(self) -> dict[str, set[str]]:
        import networkx as nx

        components = nx.strongly_connected_components(nx.DiGraph(self.down))
        return {name: component for component in components for name in component}

    def nature(self, members: tuple[str, ...]) -> tuple[LoopKind, str]:
        """Say what a cycle of tails shows. Its members are all selected, or all unselected."""
        for x in members:
            if y := next((y for y in self.barred[x] if y in members), None):
                edge = self.result.edge(y, x)
                return "contradictory", f"tails join them in a cycle, which contradicts {edge}."
        if not self._is_unselected(members[0]):
            if not self.cycles:
                return "selection", "all are ancestors of selection; loops are assumed absent."
            return "loop or selection", "they share a feedback loop, or all cause selection."
        if not self.cycles:
            return "contradictory", "tails join them in a cycle, but loops are assumed absent."
        witness = next((name for name in members if self.barred[name]), members[0])
        return "loop", f"they share a feedback loop, since {self._because(witness)}."

    def _clash(self, a: str, b: str, x: str, y: str, above: Trail, below: Trail) -> str:
        arrow = f"arrowhead at {x} in {self.result.edge(y, x)}"
        if (x, y) == (a, b):
            return f"The {arrow} says that {a} is not an ancestor of {b}."
        chains = (self._chain(above, x, backwards=True), self._chain(below, y))
        return (
            f"If {a} were an ancestor of {b}, then by {' and '.join(filter(None, chains))}, {x} "
            f"would be an ancestor of {y}{' or of a selection variable' * self.selection}. "
            f"The {arrow} denies that."
        )

    def _impassable(self, a: str, b: str) -> set[str]:
        """Return the variables that cannot be both below a and above b."""
        above, below = _reach(self.up, [a]), _reach(self.down, [b])
        not_below = {y for x in above for y in self.barred[x]}
        not_above = {x for x, ys in self.barred.items() if any(y in below for y in ys)}
        return (not_below | not_above) - {a, b}

    def _block(self, a: str, b: str) -> str | None:
        """Return why no directed path that avoids selection variables leads from a to b.

        The observed variables on one are adjacent in turn, with no arrowhead pointing back, and
        one of them is in every set that separates a from b.
        """
        avoid = self._impassable(a, b)
        reached = _reach(self.may_down, [a], avoid)
        if b not in reached:
            if b not in _reach(self._neighbours(), [a]):
                return None if self._torn(a, b) else f"No edges connect {a} with {b}"
            return f"Arrowheads rule out every path from {a} to {b}"
        if separation := self.result.sepset(a, b):
            on_the_way = reached.keys() & _reach(self.may_up, [b], avoid).keys()
            if on_the_way.isdisjoint(separation.given):
                return (
                    f"{a} and {b} are independent given {set_text(separation.given)}, a set that "
                    "blocks none of the causal paths that the marks allow"
                )
        return None

    def _torn(self, a: str, b: str) -> End | None:
        """Return a dependent pair between the parts of a and b, if no edges connect those."""
        near, far = (_reach(self._neighbours(), [end]) for end in (a, b))
        if b in near:
            return None
        if (separation := self.result.sepset(a, b)) and separation.given:
            return a, b
        ways = (way for pair in self.result.torn for way in (pair, pair[::-1]))
        return next(((x, y) for x, y in ways if x in near and y in far), None)

    def _is_unselected(self, name: str) -> bool:
        return not self.selection or name in self.unselected

    def _because(self, name: str) -> str:
        if not self.selection:
            return "selection bias is assumed absent"
        source = _path(self.unselected, name)[0]
        edge = self.result.edge(self.barred[source][0], source)
        via = f", with {self._chain(self.unselected, name)}," if source != name else ""
        return f"the arrowhead at {source} in {edge}{via} rules out that {name} causes selection"

    def _chain(self, trail: Trail, last: str, backwards: bool = False) -> str:
        """Write the path to `last` as edges, or nothing if it has none."""
        path = _path(trail, last)[:: -1 if backwards else 1]
        edges = [edge for pair in pairwise(path) if (edge := self.result.edge(*pair))]
        return path[0] + "".join(f" {edge.symbol} {edge.b}" for edge in edges) if edges else ""

    def _neighbours(self) -> Steps:
        return self._steps(self.result.marks())[0]

    def _steps(self, ends: Iterable[End]) -> tuple[Steps, Steps]:
        """Return the steps away from the marked variable of each end, and those towards it."""
        away: Steps = {name: [] for name in self.result.nodes}
        towards: Steps = {name: [] for name in self.result.nodes}
        for other, marked in ends:
            away[marked].append(other)
            towards[other].append(marked)
        return away, towards


def _reach(steps: Steps, starts: Iterable[str], avoid: Collection[str] = ()) -> Trail:
    """Go breadth first from all starts at once. networkx keeps such a trail only from one."""
    trail: Trail = dict.fromkeys(starts)
    queue = deque(trail)
    while queue:
        here = queue.popleft()
        for there in steps[here]:
            if there not in trail and there not in avoid:
                trail[there] = here
                queue.append(there)
    return trail


def _path(trail: Trail, last: str) -> list[str]:
    path = [last]
    while (earlier := trail[path[-1]]) is not None:
        path.append(earlier)
    return path[::-1]
