"""Measure `discover` with its default options, as Markdown tables.

Run: python benchmarks/default.py [--models 200] [--seed 3] [--jobs 1] [GROUP ...]

marks: true and false marks on simulated columns of each kind
choice: the same under each test, which is what `auto` was chosen by
public: edges and marks on the public tables, against --strategy paper
serial: the public feedback networks, and false alarms on independent rows

The exit status is 1 if a figure misses its target. Those on public data need ../shared/data.
"""

from __future__ import annotations

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from tables import DATA, KINDS, PUBLIC, Recipe, feedback_networks, print_table, verdicts

import cci_asp
from cci_asp.data.dataset import Table
from cci_asp.independence.serial import Serial
from cci_asp.running.workers import Workers

MAIN_KINDS = ("as drawn", "exponentiated", "five points", "five equal points")
COMPARED_TESTS = ("auto", "fisher-z", "rank")
ALARM_TABLES_PER_MODEL = 2


def count(recipe: Recipe, test: str, seed: tuple[int, ...]) -> tuple[str, int, int] | None:
    """Return the test that ran, and its true and false marks."""
    warnings.simplefilter("ignore", cci_asp.CciWarning)
    values, graph = recipe.draw(seed)
    try:
        result = cci_asp.discover(values, test=test, names=graph.observed, confidence=False)
    except cci_asp.CciError:  # A loop with a gain near 1 can make two columns the same.
        return None
    true = list(verdicts(result, graph).values())
    return result.settings["test"], sum(true), len(true) - sum(true)


def measure(kind: str, test: str, options: argparse.Namespace) -> tuple[str, float, float]:
    """Return the usual test, the mean number of true marks, and the share of false ones."""
    seeds = [(options.seed, number) for number in range(options.models)]
    runs = filter(None, Workers(options.jobs).map(partial(count, Recipe(kind), test), seeds))
    tests, true, false = zip(*runs, strict=True)
    return Counter(tests).most_common(1)[0][0], np.mean(true), sum(false) / sum(true + false)


def marks(options: argparse.Namespace) -> Iterator[bool]:
    rows = {kind: measure(kind, "auto", options) for kind in MAIN_KINDS}
    print_table(
        ("columns", "test", "true marks", "false"),
        [(kind, test, f"{true:.1f}", f"{false:.1%}") for kind, (test, true, false) in rows.items()],
    )
    for _, true, false in rows.values():
        yield true >= 6.5 and false <= 0.22 and abs(false - rows["as drawn"][2]) <= 0.05


def choice(options: argparse.Namespace) -> Iterator[bool]:
    def cells(kind: str) -> Iterator[str]:
        for test in COMPARED_TESTS:
            chosen, true, false = measure(kind, test, options)
            yield from [f"`{chosen}`"] * (test == "auto")
            yield f"{true:.1f}, {false:.0%}"

    header = ("columns", "usual choice", *(f"`{test}`" for test in COMPARED_TESTS))
    print_table(header, ((kind, *cells(kind)) for kind in KINDS))
    yield True


def public(options: argparse.Namespace) -> Iterator[bool]:
    rows = []
    for name, file in PUBLIC.items():
        result = cci_asp.discover(DATA / file)
        paper = cci_asp.discover(DATA / file, test=result.settings["test"], strategy="paper")
        edges, chances = len(result.edges), [each.chance for each in result.confidences.values()]
        oriented = f"{len(chances)} of {2 * edges}"
        figures = edges, len(paper.edges), oriented, f"{np.mean(chances):.2f}", max(chances)
        rows.append((name, f"`{result.settings['test']}`", *figures))
        yield 3 * edges <= 4 * len(paper.edges) and 4 * len(chances) >= 2 * edges
    header = (
        "data",
        "test",
        "edges",
        "under `paper`",
        "ends oriented",
        "mean confidence",
        "highest",
    )
    print_table(header, rows)


def serial(options: argparse.Namespace) -> Iterator[bool]:
    rows = []
    for handled in (False, True):
        true, noted = [], []
        for path, graph in feedback_networks():
            result = cci_asp.discover(path, 0.001, pack="cci-plus", serial=handled)
            true += verdicts(result, graph).values()
            noted.append(any("serial" in note for note in result.notes))
        found, false = sum(true) / len(noted), 1 - np.mean(true)
        label = "`--serial`" if handled else "as they are"
        rows.append((label, f"{found:.1f}", f"{false:.1%}", f"{sum(noted)} of {len(noted)}"))
        yield all(noted) and (not handled or (found >= 6 and false <= 0.15))
    print_table(("rows", "true marks", "false", "with the note"), rows)

    alarms: dict[str, list[bool]] = {"as drawn": [], "sorted by a column": []}
    for number in range(options.models * ALARM_TABLES_PER_MODEL * len(KINDS)):
        recipe = replace(
            Recipe(KINDS[number % len(KINDS)]), rows=(30, 200, 2000)[number // len(KINDS) % 3]
        )
        with np.errstate(invalid="ignore"):
            values, graph = recipe.draw((options.seed, number))
        orders = (values, values[np.argsort(values[:, 0], kind="stable")])
        for seen, ordered in zip(alarms.values(), orders, strict=True):
            seen.append(bool(Serial.of(Table(graph.observed, ordered)).columns))
    print_table(
        ("independent rows", "tables", "with the note"),
        [(order, f"{len(seen):,}", f"{np.mean(seen):.2%}") for order, seen in alarms.items()],
    )
    yield np.mean(alarms["as drawn"]) < 0.01


GROUPS = {group.__name__: group for group in (marks, choice, public, serial)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--models", type=int, default=200, help="models for each figure")
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if options.models < 1 or not GROUPS.keys() >= set(options.groups):
        parser.error(f"give 1 or more models, and groups among {', '.join(GROUPS)}")
    try:
        met = [each for group in options.groups or GROUPS for each in GROUPS[group](options)]
    except cci_asp.CciError as error:
        parser.error(str(error))
    print(f"Figures that miss their target: {len(met) - sum(met)}")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
