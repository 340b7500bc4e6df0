"""Measure how often each independence test rejects: its level under the null, and its power.

Run: python benchmarks/calibration.py [--repeats 1000] [--rows 400] [--alpha 0.05]
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np

from cci_asp.data.dataset import Floats, Table
from cci_asp.errors import InputError
from cci_asp.independence.choose import TESTS, make_test

Model = Callable[[np.random.Generator, int, float], Floats]
"""Draws the columns x, y and their common causes. The last argument is x's effect on y."""


def linear(rng: np.random.Generator, rows: int, effect: float, causes: int = 1) -> Floats:
    z = rng.normal(size=(rows, causes))
    common = z.sum(axis=1) / causes**0.5
    noise = rng.normal(size=rows)
    y = common + effect * noise + rng.normal(size=rows)
    return np.column_stack([(common + noise) / 2**0.5, y / 2**0.5, z])


def skewed(rng: np.random.Generator, rows: int, effect: float) -> Floats:
    return np.exp(linear(rng, rows, effect))


def likert(
    rng: np.random.Generator,
    rows: int,
    effect: float,
    causes: int = 1,
    cuts: tuple[float, ...] = (-1.3, -0.5, 0.5, 1.3),
) -> Floats:
    return np.digitize(linear(rng, rows, effect, causes), cuts).astype(float)


def categories(rng: np.random.Generator, rows: int, effect: float, causes: int = 1) -> Floats:
    """Three unordered values each: x and y copy a function of the causes, or are random."""
    z = rng.integers(3, size=(rows, causes))
    x, y = np.where(rng.random((2, rows)) < 0.4, z.sum(axis=1) % 3, rng.integers(3, size=(2, rows)))
    y = np.where(rng.random(rows) < effect * 0.75, (x + 1) % 3, y)
    return np.column_stack([x, y, z]).astype(float)


def groups(rng: np.random.Generator, rows: int, effect: float) -> Floats:
    """The cause has three groups, and the middle one stands out. x is binary."""
    z = rng.integers(3, size=rows)
    x = rng.random(rows) < np.where(z == 1, 0.75, 0.3)
    return np.column_stack([x, 1.5 * (z == 1) + 2 * effect * x + rng.normal(size=rows), z])


def curved_cause(rng: np.random.Generator, rows: int, effect: float, causes: int = 1) -> Floats:
    z, noise = rng.normal(size=(rows, causes)), rng.normal(size=rows)
    common = (z**2).sum(axis=1) / (2 * causes) ** 0.5
    return np.column_stack([common + noise, common + effect * noise + rng.normal(size=rows), z])


def curved_effect(rng: np.random.Generator, rows: int, effect: float) -> Floats:
    z, noise = rng.normal(size=(2, rows))
    y = 0.5 * z + 4 * effect * np.abs(noise) + rng.normal(size=rows)
    return np.column_stack([0.5 * z + noise, y, z])


MODELS: dict[str, Model] = {
    "normal, given 1": linear,
    "normal, given 4": partial(linear, causes=4),
    "log-normal, given 1": skewed,
    "five-point, given 1": likert,
    "five-point, given 3": partial(likert, causes=3),
    "skewed five-point, given 1": partial(likert, cuts=(0, 0.7, 1.2, 1.7)),
    "normal cut in two, given 1": partial(likert, cuts=(0.5,)),
    "categories, given 1": categories,
    "categories, given 4": partial(categories, causes=4),
    "groups and numbers, given 1": groups,
    "U-shaped cause, given 1": curved_cause,
    "U-shaped cause, given 3": partial(curved_cause, causes=3),
    "V-shaped effect, given 1": curved_effect,
}


def rejection_rate(
    test: str, model: Model, effect: float, *, rows: int, repeats: int, alpha: float = 0.05
) -> float:
    """Return the share of simulated tables in which the test finds x and y dependent."""
    rng, rejected = np.random.default_rng(1), 0
    for seed in range(repeats):
        values = model(rng, rows, effect)
        table = Table(tuple(f"v{i}" for i in range(values.shape[1])), values)
        query = 0, 1, tuple(range(2, values.shape[1]))
        rejected += make_test(test, table, seed=seed).p_values([query])[0] < alpha
    return rejected / repeats


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1000)
    parser.add_argument("--rows", type=int, default=400)
    parser.add_argument("--alpha", type=float, default=0.05)
    settings = vars(parser.parse_args())
    print(f"| level / power, % | {' | '.join(TESTS)} |\n|{' --- |' * (len(TESTS) + 1)}")
    for name, model in MODELS.items():
        cells = []
        for test in TESTS:
            try:
                level, power = (rejection_rate(test, model, e, **settings) for e in (0, 0.2))
                cells.append(f"{100 * level:.1f} / {100 * power:.0f}")
            except InputError:
                cells.append("refused")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
