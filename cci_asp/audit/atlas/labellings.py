"""The labellings of a model that can make a difference to a run.

With a perfect test, names enter the search in one way: among minimal separating sets of one size,
it takes the first. Labellings that rank all such rivals alike give the same facts, and so the same
marks, unless a rule can tell vertices apart by their numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import factorial
from random import Random

import numpy as np
from numpy.typing import NDArray

from cci_asp.audit.atlas.independences import Statement, all_labellings, relabelled_models
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.proof.sorts import Sorts
from cci_asp.errors import InputError
from cci_asp.language.program import Program

DRAWN = 3


@dataclass(frozen=True)
class Labellings:
    """Chooses labellings of a model, no two of which have the same independences.

    Attributes:
        choices: Whether to cover every choice that the search can make among separating sets.
        supseps: Whether those include SupSep.
        spare_edges: Whether the search may leave edges that the model lacks.
        drawn: How many to run at least: the atlas's own, its reverse, and random ones. None if
            names matter in no other way than by those choices.
        all_up_to: Unless `drawn` is None, models of up to this size are run in every labelling.
    """

    separation: str
    choices: bool = False
    supseps: bool = False
    spare_edges: bool = False
    drawn: int | None = None
    all_up_to: int = 4
    seed: int = 0

    def __post_init__(self) -> None:
        if self.drawn is not None:
            _check(self.drawn)

    @classmethod
    def for_programs(
        cls, programs: Sequence[Program], separation: str, drawn: int = DRAWN, all_up_to: int = 4
    ) -> Labellings:
        """Return what covers the runs of some programs, as far as that can be done."""
        _check(drawn)
        return cls(
            separation,
            choices=True,
            supseps=any(stage.phase == "supsep" for each in programs for stage in each.stages),
            spare_edges=any("pdsep" not in each.pack.phases for each in programs),
            drawn=None if all(map(_ignores_names, programs)) else drawn,
            all_up_to=all_up_to,
        )

    def cover_all(self, size: int) -> bool:
        """Whether what is run stands for every labelling, up to a size."""
        return self.drawn is None or size <= self.all_up_to or self.drawn >= factorial(size)

    def of(self, model: AtlasModel) -> list[AtlasModel]:
        """Return the model in each labelling to run, the atlas's own first."""
        size, true = model.size, model.independences(self.separation)
        rivals = sorted(set(self._rivals(model, true))) if self.choices else []
        if not rivals and self.drawn is None:
            return [model]
        keys = relabelled_models(true, size)
        chosen: dict[bytes, int] = {}
        if self.drawn is not None:
            rest = list(range(1, len(keys) - 1))
            Random(f"{self.seed} {model}").shuffle(rest)
            for place in (0, len(keys) - 1, *rest):
                if size <= self.all_up_to or len(chosen) < self.drawn:
                    chosen.setdefault(keys[place], place)
        if rivals:
            chosen |= _one_for_each_ranking(size, rivals, keys, set(chosen))
        return [model.relabelled(all_labellings(size)[place]) for place in chosen.values()]

    def _rivals(self, model: AtlasModel, true: Iterable[Statement]) -> Iterator[tuple[int, int]]:
        """Yield the pairs of sets between which a search may have to choose."""
        separating = defaultdict(list)
        for x, y, given in true:
            separating[x, y].append(given)
        for (x, y), sets in separating.items():
            bases = [0]
            if self.supseps:
                middles = [
                    v
                    for v in range(model.size)
                    if self.spare_edges or (model.adjacent(x, v) and model.adjacent(y, v))
                ]
                bases += [base | 1 << v for base in _minimal(sets, 0) for v in middles]
            for base in bases:
                for one, other in combinations(_minimal(sets, base), 2):
                    if one.bit_count() == other.bit_count():
                        yield one, other


def _check(drawn: int) -> None:
    if not isinstance(drawn, int) or drawn < 1:
        raise InputError(f"labellings must be 1 or more, not {drawn!r}")


def _ignores_names(program: Program) -> bool:
    clauses = [c for stage in program.stages if not stage.concludes for c in stage.clauses]
    sorts = Sorts((*clauses, *program.needs(clauses)))
    return sorts.vertices_alike and sorts.sets_opaque


def _minimal(sets: Iterable[int], base: int) -> list[int]:
    """Return the minimal ones among those that hold `base`. Small sets must come first."""
    found: list[int] = []
    for bits in sets:
        if bits & base == base and not any(bits & less == less for less in found):
            found.append(bits)
    return found


def _one_for_each_ranking(
    size: int, rivals: Sequence[tuple[int, int]], keys: Sequence[bytes], taken: set[bytes]
) -> dict[bytes, int]:
    """Return further labellings by their keys, so that each way to rank the rivals has one."""
    earliness, (ones, others) = _earliness(size), np.array(rivals).T
    rankings = [row.tobytes() for row in np.packbits(earliness[:, ones] > earliness[:, others], 1)]
    # A symmetry of the model lets one labelled model stand for several rankings.
    stands_for = defaultdict(set)
    for key, ranking in zip(keys, rankings, strict=True):
        stands_for[key].add(ranking)
    covered = {ranking for key in taken for ranking in stands_for[key]}
    added = {}
    for place, ranking in enumerate(rankings):
        if ranking not in covered:
            added[keys[place]] = place
            covered |= stands_for[keys[place]]
    return added


@cache
def _earliness(size: int) -> NDArray[np.int_]:
    """For each labelling and bit set, a number that is larger for the first of two equal sizes."""
    holds = np.arange(2**size) >> np.arange(size)[:, None] & 1
    weights: NDArray[np.int_] = (1 << size - np.array(all_labellings(size))) @ holds
    return weights
