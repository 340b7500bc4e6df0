"""Fits one sparse linear model to a component of the skeleton, with effort fixed by its size."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from cci_asp.independence.linear import LinearView
from cci_asp.search.robust.columns import Columns
from cci_asp.search.robust.likelihood import Climb
from cci_asp.search.robust.rotation import sparse_equations
from cci_asp.search.skeleton import Pair, Skeleton, Unfit

MAX_VARIABLES = 40
"""Beyond this, the fit and the rules on the restored edges would triple the time of a run."""

_ROWS_PER_VARIABLE = 10
"""No model is fitted to fewer rows, since its penalty and standard errors are asymptotic."""

_LEAST_EIGENVALUE = 1e-7
"""The fit inverts the correlation matrix, so a nearly singular one gets no model."""

_BIC_FACTOR = 1.5
"""A parameter costs this many times log(rows), its price in the Bayesian information criterion."""

_DECIMALS = 10
"""Correlations are rounded to drop the last digits, which depend on the order of the columns."""

_STARTS_PER_VARIABLE = 4
"""Caps the starts of a small component, for which `_ROTATION_WORK` would allow hundreds."""

_ROTATION_WORK = 10_000
"""Starts times variables squared: 25 starts at 20 variables, and 6 at 40."""

_CLIMB_WORK, _MOST_STEPS = 1_000_000, 150
"""Newton steps times variables cubed: 125 steps at 20 variables, and 15 at 40."""


class LinearModel(NamedTuple):
    """Direct effects as (cause, effect), and the pairs whose errors are correlated.

    `deviance` is twice the log-likelihood that it loses against the observed correlations. For a
    true model that is chi-squared, with `freedom` degrees of freedom.
    """

    vertices: Sequence[int]
    effects: list[Pair]
    correlated: list[Pair]
    deviance: float = 0.0
    freedom: int = 0


def fit_model(
    view: LinearView, skeleton: Skeleton, component: Sequence[int]
) -> LinearModel | Unfit:
    """Return a model of these variables, or why none is within reach."""
    columns = Columns(view, skeleton, component)
    used = list(columns.owners)
    size = len(used)
    if size > MAX_VARIABLES:
        return Unfit.LARGE
    if view.rows < _ROWS_PER_VARIABLE * size:
        return Unfit.SCANT
    # The fit is not exact, so the order of the variables matters. Rounding and sorting make
    # that order a function of the data alone, whatever the names and the order of the columns.
    rounded = view.correlation[np.ix_(used, used)].round(_DECIMALS)
    order = np.argsort(np.sort(rounded**2).sum(axis=1), kind="stable")
    correlation, used = rounded[np.ix_(order, order)], [used[place] for place in order]
    vertices = [columns.owners[column] for column in used]
    outer = np.array([vertex in skeleton.contexts for vertex in vertices])
    if np.linalg.eigvalsh(correlation)[0] < _LEAST_EIGENVALUE:
        return Unfit.SCANT
    adjacent = np.array([[y in skeleton.neighbours[x] for y in vertices] for x in vertices])

    penalty = _BIC_FACTOR * log(view.rows)
    starts = min(_ROTATION_WORK // size**2, _STARTS_PER_VARIABLE * size)
    climb = Climb(correlation, view.rows, penalty, min(_MOST_STEPS, _CLIMB_WORK // size**3), outer)
    try:
        with np.errstate(all="ignore"):
            equations = sparse_equations(correlation, view.rows, adjacent, penalty, starts, outer)
            fit = climb.run(equations)
    except np.linalg.LinAlgError:
        return Unfit.SCANT
    if fit is None:
        return Unfit.SCANT
    places = fit.places.tolist()
    return LinearModel(
        component,
        *columns.links(
            ((used[j - size], used[i]) for i, j in places if j >= size),
            ((used[i], used[j]) for i, j in places if i != j < size),
        ),
        view.rows * (fit.loss - size - float(np.linalg.slogdet(correlation)[1])),
        size * (size + 1) // 2 - len(places),
    )
