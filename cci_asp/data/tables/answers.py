"""Settle what each column with text is: ordered answers, categories, or unfit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.data.missing_codes import codes_among_words
from cci_asp.data.tables.cells import MAX_CATEGORIES, Column
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.orders import Order, Stated, is_refusal, known_order, number_text, strays
from cci_asp.data.tables.scales import wording
from cci_asp.text.names import joined, listed

_RARE = 10
"""Next to an answer that fewer gave, an answer that nobody gave is believable."""

_MOST_SHOWN = 12
"""A note shows an order of so many answers whole, and only the ends of a longer one."""


def settle_answers(values: Floats, columns: Sequence[Column], reading: Reading) -> list[str]:
    """Put the numbers of ordered answers into `values`, and return notes on them.

    Other text stays in its column's `labels`.
    """
    used: set[Stated] = set()
    orders = {
        i: order
        for i, column in enumerate(columns)
        if (column.labels or column.orders) and not column.fault
        if (order := _order_of(column, values[:, i], used, reading))
    }
    for stated in columns[0].orders:
        if stated.columns is None and stated not in used:
            _refuse_unused(stated, columns, reading)
    scales = {_levels(order.values) for order in orders.values() if order.by_place}
    for i, order in orders.items():
        places = _widened(order, columns[i], scales) if order.by_place else order.values
        columns[i].put_answers(values[:, i], places)
    return [*_order_notes(columns), *_declined_note(columns), *_stray_note(columns)]


def _order_of(column: Column, values: Floats, used: set[Stated], reading: Reading) -> Order | None:
    """Find a column's order, and add it to `used` if it is one of the user's."""
    named = [stated for stated in column.orders if stated.columns is not None][:1]
    if not (column.labels or named):
        return None
    bare: list[float] = np.unique(values[~np.isnan(values)]).tolist()
    answers = [label for label in column.labels if not is_refusal(label)]
    if len(answers) > 1 and (codes := codes_among_words(bare)):
        values[np.isin(values, codes)] = np.nan
        bare = [number for number in bare if number not in codes]
        column.declined, column.has_numbers = list(map(number_text, codes)), bool(bare)

    if len(bare) <= MAX_CATEGORIES + 1 and not column.told_categorical:
        spelled = [*column.labels, *map(number_text, bare)]
        for stated in named or column.orders:
            places = stated.order(spelled)
            if places and all(answer in places or is_refusal(answer) for answer in spelled):
                used.add(stated)
                return Order(places)
    if named:
        _refuse_order(column, bare, named[0], reading)
    if column.declared:
        return None
    if bare and not answers:
        return Order({})  # Numbers, but for a "Don't know".
    return None if column.problem_with_text(len(values)) else known_order(answers, bare)


def _refuse_order(column: Column, bare: Sequence[float], stated: Stated, reading: Reading) -> None:
    if column.told_categorical:
        reading.fail(f"column {column.name!r} is named in both --order and --categorical")
    answers = [*column.labels, *map(number_text, bare)]
    places = stated.order(answers)
    lacking = [answer for answer in answers if answer not in places and not is_refusal(answer)]
    reading.fail(
        f"--order lacks {listed(lacking or answers)}, of column {column.name!r}; give every "
        "answer a place, or list it in --missing-values"
    )


def _refuse_unused(stated: Stated, columns: Sequence[Column], reading: Reading) -> None:
    nearest = max(columns, key=lambda column: len(stated.order(column.labels)))
    if stated.order(nearest.labels) and not nearest.told_categorical:
        _refuse_order(nearest, (), stated, reading)
    reading.fail(f"no column of text in use has the answers {listed(stated.levels)} of --order")


def _levels(values: Mapping[str, float]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(wording, sorted(values, key=values.__getitem__))))


def _widened(order: Order, column: Column, scales: set[tuple[str, ...]]) -> Mapping[str, float]:
    """Place answers on the scale of another column, which shows an answer that none here gave."""
    own, counts = _levels(order.values), defaultdict[str, int](int)
    for label, count in column.counts().items():
        counts[wording(label)] += count
    for scale in sorted(scales, key=lambda levels: (-len(levels), levels)):
        if [level for level in scale if level in own] == list(own) and all(
            scale.index(b) - scale.index(a) == 1 or min(counts[a], counts[b]) < _RARE
            for a, b in pairwise(own)
        ):
            return {answer: scale.index(wording(answer)) + 1 for answer in order.values}
    return order.values


def _order_notes(columns: Sequence[Column]) -> Iterator[str]:
    """Yield a note for each order. A column that lacks some answers joins one that has them."""
    groups: dict[frozenset[tuple[float, str]], tuple[Mapping[float, str], set[str]]] = {}
    for column in sorted(columns, key=lambda column: -len(column.scale)):
        if column.scale:
            own = frozenset((value, text.casefold()) for value, text in column.scale.items())
            key = next((key for key in groups if own <= key), own)
            groups.setdefault(key, (column.scale, set()))[1].add(column.name)
    for place, (scale, names) in enumerate(groups.values(), 1):
        steps = [repr(scale[value]) for value in sorted(scale)]
        if len(steps) > _MOST_SHOWN:
            steps[3:-3] = ["..."]
        hint = "; --order or --categorical changes that" * (place == len(groups))
        in_order = (column.name for column in columns if column.name in names)
        yield f"Read {listed(in_order)} in the order {' < '.join(steps)}{hint}."


def _declined_note(columns: Sequence[Column]) -> Iterator[str]:
    if declined := {column.name: column.declined for column in columns if column.declined}:
        answers = dict.fromkeys(answer for answers in declined.values() for answer in answers)
        yield f"Took {listed(answers)} for missing in {listed(declined)}."


def _stray_note(columns: Sequence[Column]) -> Iterator[str]:
    phrases = [
        f"{column.name!r} but for {listed(off)}"
        for column in columns
        if column.labels
        and not column.declared
        and (off := strays([label for label in column.labels if not is_refusal(label)]))
    ]
    if phrases:
        yield (
            f"A known scale would fit {joined(phrases)}; place such answers with --order, or "
            "list them in --missing-values."
        )
