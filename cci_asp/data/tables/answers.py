"""Settle what each column with text is: ordered answers, categories, or unfit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from cci_asp.data.dataset import Floats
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
    unused = list(dict.fromkeys(order for column in columns for order in column.orders))
    orders: dict[int, Order] = {}
    declined: dict[str, Sequence[str]] = {}
    for i, column in enumerate(columns):
        own = column.orders
        named = bool(own) and own[0].columns is not None
        if column.fault or not (column.labels or named):
            continue
        numbers = np.unique(values[:, i]) if column.has_numbers or named else np.empty(0)
        bare: list[float] = numbers[~np.isnan(numbers)].tolist()
        order = None
        if len(bare) <= MAX_CATEGORIES + 1 and not column.told_categorical:
            order = _stated_order(column, bare, own[:1] if named else own, unused)
        if named and not order:
            _refuse_order(column, bare, own[0], reading)
        answers = [label for label in column.labels if not is_refusal(label)]
        if not (order or column.declared):
            if not answers and bare:
                order = Order({})
            elif not column.problem_with_text(len(values)):
                order = known_order(answers, bare)
        if order:
            orders[i] = order
            if gone := [label for label in column.labels if label not in order.values]:
                declined[column.name] = gone
    for missed in unused:
        if missed.columns is None:
            _refuse_unused(missed, columns, reading)

    scales = {_levels(order.values) for order in orders.values() if order.by_place}
    for i, order in orders.items():
        places = _widened(order, columns[i], scales) if order.by_place else order.values
        columns[i].put_answers(values[:, i], places)
    for column in columns:
        if column.declined:
            declined[column.name] = column.declined
    return [*_order_notes(columns), *_declined_note(declined), *_stray_note(columns)]


def _stated_order(
    column: Column, bare: Sequence[float], own: Sequence[Stated], unused: list[Stated]
) -> Order | None:
    answers = [*column.labels, *map(number_text, bare)]
    for stated in own:
        places = stated.order(answers)
        if places and all(answer in places or is_refusal(answer) for answer in answers):
            if stated in unused:
                unused.remove(stated)
            return Order(places)
    return None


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


def _declined_note(declined: Mapping[str, Sequence[str]]) -> Iterator[str]:
    if declined:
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
