"""Turns the evidence on a mark into a chance. `make calibration` fits the weights."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cache
from importlib.resources import files

import numpy as np
from scipy.special import expit, logit

from cci_asp.confidence.case import Case, Features
from cci_asp.confidence.premises import Basis
from cci_asp.data.dataset import Floats
from cci_asp.search.skeleton import Pair

INPUTS = (*Features._fields, "rests_on_marks", "mark_premise")
"""What a calibration reads. The last is the log-odds of the weakest earlier mark that is needed."""

LEAST, MOST = 0.01, 0.99
"""No sample makes a mark certain, or certainly false."""

FILE = "calibration.json"


@dataclass(frozen=True, eq=False)
class Calibration:
    """A logistic regression on the standardised inputs and on one hidden layer of tanh units."""

    mean: Floats
    spread: Floats
    hidden: Floats
    """A column for each unit. Here and in `output`, the last row is the intercept."""
    output: Floats
    """The weights of the units, and then of the inputs."""

    def design(self, inputs: Floats) -> Floats:
        """Standardise the inputs, and add a column of ones."""
        return np.column_stack([(inputs - self.mean) / self.spread, np.ones(len(inputs))])

    def log_odds(self, design: Floats) -> tuple[Floats, Floats]:
        """Return the log-odds for each row, and the terms that `output` weighs."""
        terms = np.hstack([np.tanh(design @ self.hidden), design])
        return terms @ self.output, terms

    def judge(
        self, case: Case, known: Mapping[Pair, float]
    ) -> Iterator[tuple[Pair, Floats, float]]:
        """Yield each end with its inputs and its chance, which is estimated unless `known`."""
        odds: dict[Pair, float] = {}
        for grounds in case.rounds:
            premises = grounds.strongest(
                lambda leaf: odds[leaf.x, leaf.y] if leaf.basis is Basis.MARK else math.inf
            )
            inputs = np.array(
                [
                    (*case.features[end], *((0, 0) if premise == math.inf else (1, premise)))
                    for end, premise in premises.items()
                ]
            )
            chances = expit(self.log_odds(self.design(inputs))[0]).clip(LEAST, MOST).tolist()
            for end, row, fitted in zip(premises, inputs, chances, strict=True):
                chance = known.get(end, fitted)
                odds[end] = logit(chance)
                yield end, row, chance

    def to_json(self) -> str:
        """Return the text of the file that `shipped` reads."""
        arrays = {each.name: getattr(self, each.name).round(4).tolist() for each in fields(self)}
        lines = (f' "{k}": {json.dumps(v)}' for k, v in {"inputs": INPUTS, **arrays}.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"


@cache
def shipped() -> Calibration:
    """Return the calibration that comes with the package."""
    document = json.loads(files(__package__).joinpath(FILE).read_text("utf-8"))
    assert tuple(document.pop("inputs")) == INPUTS, "the features changed; run `make calibration`"
    return Calibration(**{name: np.array(values) for name, values in document.items()})
