"""Find the order of a column's answers: as the user states it, or as their wording shows it."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cci_asp.data.tables.quantities import by_amounts, by_codes, split_code
from cci_asp.data.tables.scales import SCALES, declines, wording
from cci_asp.errors import InputError
from cci_asp.text.names import listed, spelled_out, tidy

MOST_LEVELS = 21
"""Beside more bare numbers than a scale from 0 to 20 has, `<5` is a censored measurement."""

Levels = tuple[str, ...]


class Order(NamedTuple):
    """The number for each answer, and whether it is only the answer's place among those seen."""

    values: Mapping[str, float]
    by_place: bool = False


class Stated(NamedTuple):
    """An order from `--order`, with the columns that it is for if it names any."""

    levels: Levels
    columns: frozenset[str] | None

    def order(self, answers: Iterable[str]) -> dict[str, float]:
        """Return the place of each answer that is among the levels."""
        exact = {level: place for place, level in enumerate(self.levels, 1)}
        places = {level.casefold(): place for level, place in exact.items()} | exact
        found = {answer: places.get(answer, places.get(answer.casefold())) for answer in answers}
        return {answer: place for answer, place in found.items() if place}


def is_refusal(answer: str) -> bool:
    """Tell whether an answer, with or without a code, is one like "Don't know"."""
    return declines(answer) or bool((parts := split_code(answer)) and declines(parts[1]))


def known_order(answers: Sequence[str], numbers: Sequence[float] = ()) -> Order | None:
    """Return the order that the answers show, if any. `numbers` are the bare ones among them.

    >>> known_order(["Often", "never", "Sometimes"]).values
    {'Often': 3, 'never': 1, 'Sometimes': 2}
    >>> known_order(["North", "South"])
    """
    if len(answers) + len(numbers) < 2:
        return None
    if not numbers and (places := _by_words(answers)):
        return Order(places, by_place=True)
    if len(numbers) <= MOST_LEVELS and not any(number % 1 for number in numbers):
        amounts = by_amounts([*answers, *map(number_text, numbers)])
        if amounts and len(set(amounts.values())) > 1:
            return Order(amounts)
    codes = by_codes(answers, numbers)
    return Order(codes | {number_text(number): number for number in numbers}) if codes else None


def strays(answers: Sequence[str]) -> list[str]:
    """Return the one or two answers that keep a column off a scale that the rest are on."""
    unworded = ([answer for answer in answers if wording(answer) not in scale] for scale in SCALES)
    for off in (*unworded, [answer for answer in answers if not split_code(answer)]):
        if 0 < len(off) <= 2 < len(answers) - len(off):
            return off
    return []


def number_text(number: float) -> str:
    """Spell a number as an answer."""
    return repr(float(number) + 0).removesuffix(".0")


def order_entries(value: object) -> tuple[tuple[str | None, str | Levels], ...]:
    """Bring the forms that `order` takes into one: columns if named, and text or levels."""
    if isinstance(value, Mapping):
        return tuple((str(columns), _entry(levels)) for columns, levels in value.items())
    entries = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if len(entries) > 1 and any(isinstance(e, str) and len(_levels(e)) < 2 for e in entries):
        entries = [entries]  # The levels of one order, rather than several orders.
    return tuple((None, _entry(entry)) for entry in entries)


def stated_orders(
    entries: Iterable[tuple[str | None, str | Levels]], names: Sequence[str]
) -> list[Stated]:
    """Tie orders to columns. Those that name columns come first.

    Raises:
        InputError: An order is malformed, or for no column.
    """
    orders = []
    for scope, text in entries:
        columns = None if scope is None else spelled_out(scope, names)
        if scope is not None and not columns:
            raise InputError(f"--order is for {scope!r}, which is not a column")
        if scope is None and isinstance(text, str):
            for place in (i for i, character in enumerate(text) if character == "="):
                if columns := spelled_out(text[:place], names) or None:
                    text = text[place + 1 :]
                    break
        levels = _levels(text) if isinstance(text, str) else text
        if len(levels) < 2:
            raise InputError(f"--order needs two answers or more, as in 'low,high', not {text!r}")
        if twice := [level for level, count in Counter(levels).items() if count > 1]:
            raise InputError(f"--order has {listed(twice)} twice")
        orders.append(Stated(levels, frozenset(columns) if columns else None))
    return sorted(orders, key=lambda order: order.columns is None)


def _entry(value: object) -> str | Levels:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(tidy(str(level)) for level in value)
    return str(value)


def _levels(text: str) -> Levels:
    """Cut at " < ", or else at commas, or else at "<"."""
    text = tidy(text)
    if " < " in text:
        pieces = text.split(" < ")
    else:
        pieces = next(csv.reader([text], skipinitialspace=True)) if "," in text else text.split("<")
    return tuple(filter(None, map(tidy, pieces)))


def _by_words(answers: Sequence[str]) -> dict[str, float] | None:
    wordings = set(map(wording, answers))
    for scale in SCALES:
        if wordings <= scale.keys():
            ranks = sorted({scale[words] for words in wordings})
            if len(ranks) == len(wordings) > 1:
                return {answer: ranks.index(scale[wording(answer)]) + 1 for answer in answers}
    return None
