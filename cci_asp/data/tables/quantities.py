"""Answers that hold numbers: `5 - Always`, `2 days`, `18 - 24`, `65 or older`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

_CODE_FIRST = re.compile(
    r"[(\[]?(?P<code>[-+\u2212]?\d{1,3})"
    r"(?:(?P<mark>[.:)\]] | ?= ?| ?[-\u2013\u2014.:)] ?(?![\d ]))| (?=[^\W\d]|\())(?P<text>.+)"
)
_CODE_LAST = re.compile(r"(?P<text>\D+?) ?(?P<mark>[(\[])(?P<code>[-+\u2212]?\d{1,3})[)\]]")
_COUNTS = re.compile(r"(times?|x|per|or|to|and|[kmcµ]?[gml])\b")
"""After a bare number, these words show that it is an amount and no code."""

_WIDEST_STEP = 3
"""Codes without a mark after them must follow each other closely, or they may be amounts."""

_BOUNDS = {
    (-1, False): r"<=|≤|up to|at most|(or|and) (less|fewer|under|below|younger)|^bis",
    (
        1,
        False,
    ): r">=|≥|\+|at least|(or|and) (more|over|above|older|up|higher)|^ab|oder (mehr|älter)",
    (-1, True): r"<|(less|fewer|younger) than|under|below|unter|weniger als",
    (1, True): r">|(more|older|greater) than|over|above|über|mehr als",
}
"""Open ends: the side on which a band is open, and whether it leaves out the number it names."""
_BOUND_WORDS = {
    bound: re.compile(rf"(?<![^\W\d](?=\w))(?:{words})(?!(?<=\w)[^\W\d])")
    for bound, words in _BOUNDS.items()
}
_CURRENCY = re.compile("[$€£¥]")
_AMOUNT = r"(\d+(?:\.\d+)?)(k\b)?(?: ?%| ([^\W\d]\D*?)|([^\W\d]{2}\D*?))?"
_BAND = re.compile(rf"{_AMOUNT}(?: ?(?:[-\u2013\u2014]|to|bis) ?{_AMOUNT})?")
_DAYS = {"second": 1 / 86400, "sec": 1 / 86400, "minute": 1 / 1440, "min": 1 / 1440}
_DAYS |= {"hour": 1 / 24, "hr": 1 / 24, "day": 1, "week": 7, "month": 365 / 12, "year": 365}
_NOTHING = ("none", "never")
_JUST = 1e-9
"""How far short of its number a band such as "under 18" ends."""


class _Band(NamedTuple):
    low: float
    high: float


def split_code(answer: str) -> tuple[float, str, bool] | None:
    """Return an answer's code, its words, and whether a mark sets the two apart.

    >>> split_code("5 - Always"), split_code("Never (1)"), split_code("Group 2")
    ((5.0, 'Always', True), (1.0, 'Never', True), None)
    """
    if match := _CODE_FIRST.fullmatch(answer) or _CODE_LAST.fullmatch(answer):
        return float(match["code"].replace("\u2212", "-")), match["text"], bool(match["mark"])
    return None


def by_codes(answers: Sequence[str], numbers: Sequence[float]) -> dict[str, float] | None:
    """Give each answer the code that it carries. `numbers` are the column's bare numbers."""
    parts = [part for answer in answers if (part := split_code(answer))]
    if len(parts) < len(answers) or any(number % 1 for number in numbers):
        return None
    codes = sorted([*{(code, text.casefold()) for code, text, _ in parts}])
    steps = [b - a for a, b in pairwise(sorted([*numbers, *(code for code, _ in codes)]))]
    bare = [text for _, text, marked in parts if not marked]
    amounts = any(_COUNTS.match(text) or _unit(text.split()[0].lower()) in _DAYS for text in bare)
    if not steps or min(steps) == 0 or amounts or (bare and max(steps) > _WIDEST_STEP):
        return None
    return {answer: code for answer, (code, _, _) in zip(answers, parts, strict=True)}


def by_amounts(answers: Sequence[str]) -> dict[str, float] | None:
    """Order amounts and bands. Amounts keep their numbers, and bands are counted from 1.

    >>> by_amounts(["25-34", "Under 18", "35+", "18 - 24"])
    {'Under 18': 1, '18 - 24': 2, '25-34': 3, '35+': 4}
    >>> by_amounts(["2 weeks", "3 days"])
    {'3 days': 3.0, '2 weeks': 14.0}
    """
    if not (bands := _bands(answers)):
        return None
    ordered = sorted(set(bands.values()))
    for before, after in pairwise(ordered):
        # Bands may touch, as 0-10 and 10-20 do. But "2-3" beside 2 and 3 is a double answer.
        single = before.low == before.high or after.low == after.high
        if before.high > after.low or (before.high == after.low and single and after.high < inf):
            return None
    if all(low == high or high - low == inf for low, high in ordered):
        values = [_value(band, ordered) for band in ordered]
    else:
        values = [1]
        gaps = [after.low - before.high for before, after in pairwise(ordered)]
        usual = max(sorted(gaps)[(len(gaps) - 1) // 2], 1) if gaps else 0
        for gap, (before, after) in zip(gaps, pairwise(ordered), strict=True):
            # A hole as wide as half of a band beside it is a band that nobody chose.
            width = min(before.high - before.low, after.high - after.low)
            values.append(values[-1] + 1 + (gap > usual and gap > width / 2 > 0))
    value_of = dict(zip(ordered, values, strict=True))
    return {answer: value_of[bands[answer]] for answer in sorted(answers, key=bands.__getitem__)}


def _value(band: _Band, ordered: Sequence[_Band]) -> float:
    """Return an amount's number. An open end goes one further, if its number is not its own."""
    if band.low == band.high:
        return band.low
    number, outward = (band.low, 1) if band.high == inf else (band.high, -1)
    named = round(number, 6)
    return named + outward * (named != number or _Band(number, number) in ordered)


def _bands(answers: Sequence[str]) -> dict[str, _Band] | None:
    decimal = re.search(r"\d([.,])(\d\d?|\d{4,})(?!\d)|(?<![\d.,])0([.,])\d", "\n".join(answers))
    mark = (decimal[1] or decimal[3]) if decimal else ""
    grouping = re.compile(rf"(?<=\d)[{'.,'.replace(mark, '')}' ](?=\d{{3}}(?!\d))")
    read = {}
    for answer in answers:
        text = grouping.sub("", _CURRENCY.sub("", answer.casefold())).replace(",", ".")
        text, bound = "0" if text in _NOTHING else text, None
        for kind, words in _BOUND_WORDS.items():
            if not bound and words.search(text):
                text, bound = words.sub(" ", text), kind
        if not (match := _BAND.fullmatch(" ".join(text.split()))) or (bound and match[5]):
            return None
        first, second = match.groups()[:4], match.groups()[4:] if match[5] else match.groups()[:4]
        last_unit = _unit(second[2] or second[3] or "")
        low = float(first[0]) * (1000 if first[1] or second[1] else 1)
        high = float(second[0]) * (1000 if second[1] else 1)
        read[answer] = (low, _unit(first[2] or first[3] or "") or last_unit, high, last_unit, bound)

    units = {unit for _, a, _, b, _ in read.values() for unit in (a, b) if unit}
    bare = any(high and not unit for _, _, high, unit, _ in read.values())
    if len(units) > 1 and (bare or not units <= _DAYS.keys()):
        return None
    if units and bare and all(low == high and not end for low, _, high, _, end in read.values()):
        return None  # One "12 kg" among plain numbers may not be in their unit.
    sizes = {unit: _DAYS[unit] for unit in units} if len(units) > 1 else {}
    least = min(sizes.values(), default=1)
    bands = {}
    for answer, (low, low_unit, high, high_unit, bound) in read.items():
        low = round(low * sizes.get(low_unit, least) / least, 6)
        high = round(high * sizes.get(high_unit, least) / least, 6)
        if low > high:
            return None
        if bound:
            side, strict = bound
            low, high = (low + _JUST * strict, inf) if side > 0 else (-inf, high - _JUST * strict)
        bands[answer] = _Band(low, high)
    return bands


def _unit(text: str) -> str:
    return " ".join(word.removesuffix("s") for word in text.split() if word != "old")
