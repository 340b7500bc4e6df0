"""Find a feedback loop in simulated data, although one cause was never measured.

Run: python examples/demo.py [PICTURE]

The model is the worked example of Strobl's paper, with names:

    genes (not measured) -> headache        stress -> insomnia -> fatigue -> stress
    genes (not measured) -> stress          caffeine -> insomnia

PICTURE is a path such as demo.svg, demo.png or demo.html, and needs the "draw" extra.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

import cci_asp

ROWS = 5000
MEASURED = ["headache", "caffeine", "stress", "insomnia", "fatigue"]
EFFECTS = {
    ("genes", "headache"): 1.0,
    ("genes", "stress"): 1.0,
    ("stress", "insomnia"): 0.7,
    ("insomnia", "fatigue"): 0.7,
    ("fatigue", "stress"): 0.7,
    ("caffeine", "insomnia"): 0.9,
}


def simulate(seed: int = 0) -> np.ndarray:
    """Return the measured variables at equilibrium, where x = x @ weights + noise."""
    names = [*MEASURED, "genes"]
    weights = np.zeros((len(names), len(names)))
    for (cause, effect), weight in EFFECTS.items():
        weights[names.index(cause), names.index(effect)] = weight
    noise = np.random.default_rng(seed).normal(size=(ROWS, len(names)))
    return (noise @ np.linalg.inv(np.eye(len(names)) - weights))[:, : len(MEASURED)]


def write_data(path: Path) -> None:
    """Save the data, as `cci-asp examples` does."""
    np.savetxt(path, simulate(), "%.6f", ",", header=",".join(MEASURED), comments="")


def main(picture: str | None = None) -> None:
    result = cci_asp.discover(simulate(), names=MEASURED)
    print(result)
    print(*result.loops(), sep="\n", end="\n\n")
    print(result.explain("insomnia", "fatigue"))
    if picture:
        result.save(picture)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:2])
    except cci_asp.CciError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
