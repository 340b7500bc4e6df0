"""Background knowledge: tiers, direct effects, ancestry and contexts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cci_asp.errors import InputError

PAIRED = ("forbidden", "required", "ancestors", "non_ancestors")
INPUT_OF = {
    "tiers": "tier",
    "forbidden": "forbidden",
    "required": "required",
    "ancestors": "known_ancestor",
    "non_ancestors": "known_non_ancestor",
    "contexts": "context",
}
"""Each kind of statement, and the predicate under which rules read it."""


@dataclass(frozen=True)
class Knowledge:
    """What is known before the data are seen.

    A name may use * as a wildcard. Any iterables are accepted, and stored as tuples.

    Attributes:
        tiers: Groups of names in time order. No variable causes one of an earlier tier.
        forbidden: Pairs (a, b): a is not a direct cause of b.
        required: Pairs (a, b): a is a direct cause of b. With (b, a), that is a feedback loop.
        ancestors: Pairs (a, b): a directed path leads from a to b.
        non_ancestors: Pairs (a, b): none does.
        contexts: Variables that are set from outside, such as experimental conditions. Nothing
            else that is observed causes them, or shares a latent cause with them.

    Raises:
        InputError: A value has the wrong form, or the statements contradict each other.

    >>> Knowledge(tiers=[["age"], ["income"]], required=[("income", "age")])
    Traceback (most recent call last):
    cci_asp.errors.InputError: the required effect income -> age points back across the tiers
    """

    tiers: Sequence[Sequence[str]] = ()
    forbidden: Sequence[tuple[str, str]] = ()
    required: Sequence[tuple[str, str]] = ()
    ancestors: Sequence[tuple[str, str]] = ()
    non_ancestors: Sequence[tuple[str, str]] = ()
    contexts: Sequence[str] = ()

    def __post_init__(self) -> None:
        tiers = _groups(self.tiers, "tiers", '[["a", "b"], ["c"]]')
        object.__setattr__(self, "tiers", tuple(tuple(dict.fromkeys(tier)) for tier in tiers))
        for field in PAIRED:
            object.__setattr__(self, field, _pairs(getattr(self, field), field))
        (contexts,) = _groups([self.contexts], "contexts", '["drug", "dose"]')
        object.__setattr__(self, "contexts", tuple(dict.fromkeys(contexts)))
        self._refuse_contradictions()

    @property
    def inputs(self) -> list[str]:
        """The predicates of the vocabulary that it gives facts."""
        return [name for field, name in INPUT_OF.items() if getattr(self, field)]

    @property
    def denials(self) -> list[str]:
        """Its kinds of statement that deny ancestry. Without selection, they give arrowheads."""
        kinds = {
            "tiers": sum(map(bool, self.tiers)) > 1,
            "non-ancestors": self.non_ancestors,
            "contexts": self.contexts,
        }
        return [kind for kind, present in kinds.items() if present]

    def about(self, names: Collection[str]) -> Knowledge:
        """Return the statements that name only these variables."""
        kept = set(names)
        pairs: dict[str, Any] = {
            field: [pair for pair in getattr(self, field) if kept.issuperset(pair)]
            for field in PAIRED
        }
        tiers = [[name for name in tier if name in kept] for tier in self.tiers]
        return Knowledge(tiers, **pairs, contexts=[name for name in self.contexts if name in kept])

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Knowledge:
        """Return the knowledge that `to_settings` stored."""
        stored = settings.get("knowledge", {})
        known = {field: stored[field] for field in INPUT_OF if field in stored}
        return cls(**known | {"contexts": settings.get("contexts", ())})

    def to_settings(self) -> dict[str, Any]:
        """Return it as a result stores it. Every reader of format 1 accepts this form."""
        parts = self.to_dict()
        settings: dict[str, Any] = {"contexts": names} if (names := parts.pop("contexts")) else {}
        if any(parts.values()):
            always = ("tiers", "forbidden", "required")
            settings["knowledge"] = {name: v for name, v in parts.items() if v or name in always}
        return settings

    def to_dict(self) -> dict[str, list[Any]]:
        """Return each kind of statement as plain JSON values."""
        return {
            field: [each if isinstance(each, str) else list(each) for each in statements]
            for field, statements in vars(self).items()
        }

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
        if self.ancestors or self.non_ancestors or self.contexts:
            for cause in self._ancestral_contradictions(tier_of):
                raise InputError(cause)

    def _ancestral_contradictions(self, tier_of: Mapping[str, int]) -> Iterator[str]:
        """Follow the chains of required effects and stated ancestors. Wildcards must wait."""
        effects, denied = defaultdict(list), set(self.non_ancestors)
        for cause, effect in (*self.required, *self.ancestors):
            if "*" not in cause + effect:
                effects[cause].append(effect)
        spelled_out = not any("*" in name for name in self.contexts)
        for start in list(effects):
            chains = {start: start}
            for name in (queue := [start]):
                fresh = [each for each in effects[name] if each not in chains]
                chains |= {each: f"{chains[name]} -> {each}" for each in fresh}
                queue += fresh
            for name, chain in chains.items():
                said = f"{start} is said to cause {name}" + f" ({chain})" * (
                    name not in effects[start]
                )
                if (start, name) in denied:
                    yield f"{said}, and also to be no ancestor of it"
                if tier_of.get(name, len(self.tiers)) < tier_of.get(start, 0):
                    yield f"{said}, which is in an earlier tier"
                if spelled_out and name in self.contexts and start not in self.contexts:
                    yield f"{said}, which is a context, and so set from outside"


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
