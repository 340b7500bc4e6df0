"""Notice numbers that probably stand for "no answer", such as -99, or 9 on a five-point item."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cci_asp.data.dataset import Floats, Table
from cci_asp.data.refusal import Problem
from cci_asp.text.names import counted, listed

_LONG = {
    int(digit * length) - less
    for length in range(2, 9)
    for digit, less in (("9", 0), ("9", 1), ("9", 2), ("9", 3), ("8", 0), ("7", 0), ("6", 0))
}
_HIGH = frozenset({8, 9, *_LONG})
_LOW = frozenset({*range(-9, 0), *(-code for code in _LONG)})

_HIGHEST_POINT = 7
"""One digit is a code only beside a scale that ends at 7 or below."""

_OFTEN, _NEAR = 3, 0.2
"""A code stands further off than the other values are wide. If it recurs so often, this share of
that width is enough, as with 99 among ages."""


def suspect_codes(table: Table) -> list[Problem]:
    """Return a problem for each value that looks like a code for a missing answer."""
    values = table.values
    lows, highs = np.fmin.reduce(values).tolist(), np.fmax.reduce(values).tolist()
    found: dict[int, dict[str, int]] = defaultdict(dict)
    for i, name in enumerate(table.names):
        if (lows[i] in _LOW or highs[i] in _HIGH) and name not in table.categories:
            for code, count in _codes(values[:, i]):
                found[code][name] = count
    problems = []
    for code, counts in sorted(found.items()):
        # Where the number is a true value of another column, such as an age, it must stay there.
        holders = int(np.count_nonzero((values == code).any(axis=0)))
        entries = [str(code)] if holders == len(counts) else _in_columns(list(counts), code)
        cause = (
            f"{code} looks like a code for a missing answer, in "
            f"{counted(sum(counts.values()), 'cell')} of {listed(counts, len(counts))}"
        )
        problems.append(Problem(cause, {"missing_values": entries}))
    return problems


def codes_among_words(numbers: Sequence[float]) -> list[float]:
    """Return the codes among the bare numbers of a column whose answers are text.

    >>> codes_among_words([-99, 2, 3]), codes_among_words([35, 64, 88])
    ([-99], [])
    """
    codes = [number for number in numbers if abs(number) in _LONG or number in (-9, -8)]
    rest = [number for number in numbers if number not in codes]
    return codes if all(-_HIGHEST_POINT < number < min(_LONG) / 2 for number in rest) else []


def _in_columns(names: list[str], code: int) -> list[str]:
    apart = [name for name in names if "," in name or "*" in name]
    together = ",".join(name for name in names if name not in apart)
    return [f"{columns}={code}" for columns in (together, *apart) if columns]


def _codes(column: Floats) -> Iterator[tuple[int, int]]:
    """Yield the values at either end that stand apart from the rest, with their counts."""
    levels, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    start, stop = 0, len(levels)
    while start < stop and levels[start] in _LOW:
        start += 1
    while stop > start and levels[stop - 1] in _HIGH:
        stop -= 1
    # From the inside out: the first that stands apart is a code, and so is each beyond it.
    for top in range(max(stop, start + 2), len(levels)):
        if _stands_apart(levels[top], counts[top:].sum(), levels[start:top], counts[top - 1]):
            yield from zip(levels[top:].astype(int).tolist(), counts[top:].tolist(), strict=True)
            levels = levels[:top]
            break
    if levels[0] == -levels[-1]:
        return  # A scale that is balanced around 0.
    for end in range(min(start, len(levels) - 2), 0, -1):
        if _stands_apart(levels[end - 1], counts[end - 1], levels[end:], counts[end]):
            yield from zip(levels[:end].astype(int).tolist(), counts[:end].tolist(), strict=True)
            break


def _stands_apart(code: float, count: int, rest: Floats, nearest_count: int) -> bool:
    gap, width = max(rest[0] - code, code - rest[-1]), rest[-1] - rest[0]
    if code < 0 <= rest[0]:
        # -1 right below 0 is a code only if it is much more frequent, unlike the end of a tail.
        piled = count > _OFTEN * nearest_count and width > _HIGHEST_POINT and code == -1
        return bool(gap > 1 or piled)
    if 0 < code < 10:
        is_scale = rest[0] >= 0 and rest[-1] <= _HIGHEST_POINT and (rest % 1 == 0).all()
        unbroken = width < len(rest) + (len(rest) > 3)  # A longer scale may lack a point.
        # The tail of a count thins out, and may skip a number by chance. A scale just ends.
        ends = nearest_count >= _OFTEN or count >= _OFTEN
        clear = gap > 2 or (gap == 2 and rest[0] == 1 and nearest_count >= _OFTEN <= count)
        return bool(is_scale and unbroken and ends and clear)
    return bool(gap > max(width, 1) or (count >= _OFTEN and gap > max(_NEAR * width, 2)))
