"""Background knowledge: tiers, and forbidden and required direct effects."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from cci_asp.errors import InputError


@dataclass(frozen=True)
class Knowledge:
    """What is known before the data are seen.

    A name may use * as a wildcard. Any iterables are accepted, and stored as tuples.

    Attributes:
        tiers: Groups of names in time order. No variable causes one of an earlier tier.
        forbidden: Pairs (a, b): a is not a direct cause of b.
        required: Pairs (a, b): a is a direct cause of b. With (b, a), that is a feedback loop.

    Raises:
        InputError: A value has the wrong form, or the statements contradict each other.

    >>> Knowledge(tiers=[["age"], ["income"]], required=[("income", "age")])
    Traceback (most recent call last):
    cci_asp.errors.InputError: the required effect income -> age points back across the tiers
    """

    tiers: Sequence[Sequence[str]] = ()
    forbidden: Sequence[tuple[str, str]] = ()
    required: Sequence[tuple[str, str]] = ()

    def __post_init__(self) -> None:
        tiers = _groups(self.tiers, "tiers", '[["a", "b"], ["c"]]')
        object.__setattr__(self, "tiers", tuple(tuple(dict.fromkeys(tier)) for tier in tiers))
        for field in ("forbidden", "required"):
            object.__setattr__(self, field, _pairs(getattr(self, field), field))
        self._refuse_contradictions()

    def barred_pairs(self) -> set[frozenset[str]]:
        """Return the pairs that can have no direct effect in either direction.

        >>> Knowledge([["a"], ["b"]], forbidden=[("a", "b")]).barred_pairs() == {frozenset("ab")}
        True
        """
        tier_of = {name: number for number, tier in enumerate(self.tiers) for name in tier}
        forbidden = set(self.forbidden)
        return {
            frozenset((a, b))
            for a, b in forbidden
            if (b, a) in forbidden or tier_of.get(a, len(self.tiers)) < tier_of.get(b, 0)
        }

    def _refuse_contradictions(self) -> None:
        tier_of: dict[str, int] = {}
        for number, tier in enumerate(self.tiers):
            for name in tier:
                if tier_of.setdefault(name, number) != number:
                    raise InputError(f"{name!r} is in two tiers")
        forbidden, effects = set(self.forbidden), defaultdict(list)
        for cause, effect in self.required:
            if (cause, effect) in forbidden:
                raise InputError(f"the effect {cause} -> {effect} is both required and forbidden")
            effects[cause].append(effect)
        # A chain of required effects can also lead back through variables that have no tier.
        # The message names the first chain in this order, which no traversal of networkx follows.
        for start in [name for name in tier_of if name in effects]:
            paths, seen = [[start]], {start}
            while paths:
                path = paths.pop()
                for name in effects.get(path[-1], ()):
                    if tier_of.get(name, len(self.tiers)) < tier_of[start]:
                        chain = " -> ".join([*path, name])
                        raise InputError(
                            f"the required effect {chain} points back across the tiers"
                        )
                    if name not in seen and name not in tier_of:
                        seen.add(name)
                        paths.append([*path, name])


def _groups(value: object, field: str, example: str) -> list[tuple[str, ...]]:
    def items(collection: object) -> tuple[object, ...]:
        if not isinstance(collection, Iterable) or isinstance(collection, str | bytes | Mapping):
            raise InputError(f"{field} must look like {example}, but has {collection!r}")
        return tuple(collection)

    groups = [items(group) for group in items(value)]
    for name in (name for group in groups for name in group):
        if not isinstance(name, str) or not name:
            raise InputError(f"{field} must hold names of columns, but has {name!r}")
    return [tuple(map(str, group)) for group in groups]


def _pairs(value: object, field: str) -> tuple[tuple[str, ...], ...]:
    pairs = _groups(value, field, '[("cause", "effect")]')
    for pair in pairs:
        if len(pair) != 2:
            raise InputError(f"{field} must hold pairs (cause, effect), but has {pair!r}")
        if pair[0] == pair[1] and "*" not in pair[0]:
            raise InputError(f"{field} pairs {pair[0]!r} with itself")
    return tuple(dict.fromkeys(pairs))
