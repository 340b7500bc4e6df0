"""What the marks of a round rest on: earlier marks, edges and tests, in all their derivations."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any, NamedTuple

from cci_asp.engine.derivations import smallest
from cci_asp.engine.state import Claim, Run
from cci_asp.engine.tracing import Goal, Instance, trace
from cci_asp.graphs.partial import Mark
from cci_asp.language.clauses import Role
from cci_asp.language.program import Program
from cci_asp.language.vocabulary import INPUTS
from cci_asp.search.skeleton import Pair, pair


class Basis(IntEnum):
    """What a premise says of x and y."""

    MARK = auto()
    EDGE = auto()
    INDEPENDENCE = auto()
    DEPENDENCE = auto()


class Leaf(NamedTuple):
    """A premise that a sample can get wrong. A mark is at y's end."""

    basis: Basis
    x: int
    y: int
    given: tuple[int, ...] = ()


class Step(NamedTuple):
    """One way to derive a numbered goal, from leaves and other goals."""

    goal: int
    leaves: tuple[Leaf, ...]
    needs: frozenset[int]


@dataclass(frozen=True)
class Grounds:
    """Every derivation of the marks of one round.

    Attributes:
        goals: The goal of each end.
        shown: For each goal, the step that an explanation shows.
    """

    goals: Mapping[Pair, int]
    steps: Sequence[Step]
    shown: Mapping[int, Step]

    def strongest(self, worth: Callable[[Leaf], float]) -> dict[Pair, float]:
        """Return, for each end, the worth of the weakest leaf of its best derivation.

        Unlike any one derivation, that does not depend on how the variables are named.
        """
        waiting = defaultdict(list)
        missing = [len(step.needs) for step in self.steps]
        own = [min(map(worth, step.leaves), default=math.inf) for step in self.steps]
        for number, step in enumerate(self.steps):
            for goal in step.needs:
                waiting[goal].append(number)
        ready = [(-own[n], step.goal) for n, step in enumerate(self.steps) if not step.needs]
        heapq.heapify(ready)
        best: dict[int, float] = {}
        while ready:  # Goals are settled from the best down, so the last need is the weakest.
            negated, goal = heapq.heappop(ready)
            if goal not in best:
                best[goal] = -negated
                for number in waiting[goal]:
                    missing[number] -= 1
                    if not missing[number]:
                        heapq.heappush(ready, (max(negated, -own[number]), self.steps[number].goal))
        return {end: best[goal] for end, goal in self.goals.items()}

    def shown_leaves(self, end: Pair) -> set[Leaf]:
        """Return the leaves of the derivation that an explanation shows."""
        leaves: set[Leaf] = set()
        seen, pending = set[int](), [self.goals[end]]
        while pending:
            step = self.shown[pending.pop()]
            leaves.update(step.leaves)
            pending += step.needs - seen
            seen |= step.needs
        return leaves


def grounds_of(program: Program, run: Run) -> list[Grounds]:
    """Trace each round that put a mark, in order."""
    by_round = defaultdict(list)
    for claim in run.marks.values():
        by_round[claim.round].append(claim)
    return [_trace(program, run.rewound(round), made) for round, made in sorted(by_round.items())]


def _trace(program: Program, run: Run, claims: Sequence[Claim]) -> Grounds:
    goals, instances = trace(program, run, claims)
    numbers: dict[Goal, int] = defaultdict(lambda: len(numbers))
    steps = {
        each: Step(
            numbers[each.head],
            tuple(_leaves(run, each)),
            frozenset(map(numbers.__getitem__, each.needs.values())),
        )
        for each in instances
    }
    return Grounds(
        {(claim.x, claim.y): numbers[goal] for claim, goal in goals.items()},
        list(steps.values()),
        {numbers[goal]: steps[each] for goal, each in smallest(instances).items()},
    )


def _leaves(run: Run, instance: Instance) -> Iterator[Leaf]:
    separations: dict[Any, Leaf] = {}
    memberships = []
    for place, condition in enumerate(instance.traced.premises):
        atom = condition.atoms[0]
        if atom.is_helper or (condition.role is not Role.POSITIVE and atom.name != "member"):
            continue
        arguments: Any = instance.arguments(place)
        if atom.name == "member":
            memberships.append(arguments)
        elif atom.name == "mark" and arguments[2] != Mark.CIRCLE:
            yield Leaf(Basis.MARK, *arguments[:2])
        elif atom.name in ("mark", "adjacent"):
            yield Leaf(Basis.EDGE, *pair(*arguments[:2]))
        elif lookup := INPUTS[atom.name].test:
            test = lookup(run, *arguments)
            basis = Basis.INDEPENDENCE if test.p_value > run.tester.alpha else Basis.DEPENDENCE
            yield (leaf := Leaf(basis, *pair(arguments[0], arguments[-2]), test.given))
            if basis is Basis.INDEPENDENCE:
                separations[arguments[-1]] = leaf
    # That a vertex is in a separating set, or is not, tells only if the other way fails.
    for term, vertex in memberships:
        if (found := separations.get(term)) and run.are_vertices(vertex):
            _, x, y, given = found
            if vertex not in (x, y):
                yield Leaf(Basis.DEPENDENCE, x, y, tuple(sorted({*given} ^ {vertex})))
