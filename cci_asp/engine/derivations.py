"""Recovers why claims were made, as a smallest proof in which nothing rests on itself.

A run records only which clause claimed what, and when. Its rounds are traced when a result is first
explained, so explanations cost nothing until they are wanted.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from cci_asp.engine.phrasing import Phraser
from cci_asp.engine.state import Conclusion, Run
from cci_asp.engine.tracing import Goal, Instance, trace
from cci_asp.language.clauses import Role
from cci_asp.language.program import Program
from cci_asp.record.evidence import Derivation, Premise

Proofs = Mapping[Goal, tuple[Premise, ...]]


def derive(
    program: Program, run: Run, claims: Iterable[Conclusion]
) -> dict[Conclusion, Derivation]:
    """Return a smallest derivation of each claim."""
    by_round = defaultdict(list)
    for claim in claims:
        by_round[claim.round].append(claim)
    derivations: dict[Conclusion, Derivation] = {}
    for round, made in sorted(by_round.items()):
        earlier = run.rewound(round)
        goals, instances = trace(program, earlier, made)
        proofs = _worded(smallest(instances), goals.values(), Phraser(program, earlier))
        for claim, goal in goals.items():
            a, b, stage = run.names[claim.x], run.names[claim.y], program.stages[claim.stage]
            derivations[claim] = Derivation(
                a, b, claim.mark, claim.rule, stage.name, round, claim.clause.place, proofs[goal]
            )
    return derivations


def smallest(instances: Sequence[Instance]) -> dict[Goal, Instance]:
    """Settle goals from the leaves up, smallest proof first. Each comes after those it needs."""
    waiting, heads = defaultdict(list), dict[Goal, int]()
    missing, sizes = {}, {}
    for instance in instances:
        needs = set(instance.needs.values())
        heads.setdefault(instance.head, len(heads))
        missing[instance], sizes[instance] = len(needs), len(instance.premises)
        for goal in needs:
            waiting[goal].append(instance)
    ready = [(sizes[each], heads[each.head], each) for each in instances if not missing[each]]
    heapq.heapify(ready)
    chosen: dict[Goal, Instance] = {}
    while ready:
        size, _, instance = heapq.heappop(ready)
        if chosen.setdefault(instance.head, instance) is not instance:
            continue
        for other in waiting[instance.head]:
            missing[other] -= 1
            sizes[other] += size
            if not missing[other] and other.head not in chosen:
                heapq.heappush(ready, (sizes[other], heads[other.head], other))
    return chosen


def _worded(chosen: Mapping[Goal, Instance], goals: Iterable[Goal], phraser: Phraser) -> Proofs:
    """Put into words the instances that the goals rest on."""
    used = set(goals)
    for goal, instance in reversed(list(chosen.items())):
        if goal in used:
            used.update(instance.needs.values())
    proofs: dict[Goal, tuple[Premise, ...]] = {}
    for goal, instance in chosen.items():
        if goal in used:
            proofs[goal] = tuple(dict.fromkeys(_premises(instance, proofs, phraser)))
    return proofs


def _premises(instance: Instance, proofs: Proofs, phraser: Phraser) -> Iterator[Premise]:
    clause, needs = instance.traced.clause, instance.needs
    places = iter(range(len(instance.premises)))
    for condition in clause.body:
        if condition.role is Role.NESTED:
            values = dict(zip(instance.traced.shared_variables, instance.values, strict=True))
            yield phraser.nested(clause, condition, values)
        elif condition.role is not Role.COMPARISON:
            place = next(places)
            because = proofs[needs[place]] if place in needs else ()
            if place in needs and condition.atoms[0].predicate == clause.head.predicate:
                yield from because  # A path reads better as a list than as a staircase.
            elif premise := phraser.premise(clause, condition, instance.arguments(place), because):
                yield premise
