"""Decides whether a linear model of a part of the skeleton is to be believed.

On data that are no sparse linear system, the model makes up for what it cannot express with further
parameters. Each restores edges, until no triple is unshielded and nothing can be oriented. Such a
model often passes a test of fit, so its shape and that of the data are judged as well.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from cci_asp.data.dataset import Floats
from cci_asp.data.design import within_contexts
from cci_asp.independence.curvature import curvature
from cci_asp.independence.linear import LinearView
from cci_asp.search.robust.guide import Guide
from cci_asp.search.robust.linear import MAX_VARIABLES, LinearModel, fit_model
from cci_asp.search.skeleton import Pair, Skeleton, Unfit

_CURVED, _SLIGHTLY_CURVED = 0.015, 0.004
"""Curvatures. Linear systems with skewed errors stay below the first, and Gaussian ones below the
second; most measured tables exceed the first."""

_CURVATURE_NOISE = 2
"""In units of 1 / rows: what chance adds to the curvature of a few pairs."""

_FIT_LEVEL, _MISFIT = 0.001, 2
"""A model is rejected at this level, if its deviance is also so many times its degrees of freedom.
The second allows for the weak effects that the penalty leaves out."""

_FEW_RESTORED = 1 / 3
"""A model that fits may always restore this share of the edges that the tests left."""

_STRONG = 0.25
"""Edges that tests miss in a sparse system are weak, and their pairs rarely correlate this much."""


class Belief(NamedTuple):
    """A model to follow, a reason to have none, or both: a model that may only raise doubts."""

    model: LinearModel | None
    unfit: Unfit | None = None


def judge(view: LinearView, skeleton: Skeleton, component: Sequence[int]) -> Belief:
    """Fit a model to these variables, unless that is futile, and say how far to believe it."""
    bend = noise = 0.0
    if view.sample is not None and len(component) <= MAX_VARIABLES:
        noise = _CURVATURE_NOISE / len(view.sample)
        bend = curvature(_system(view.sample, skeleton, component)) - noise
    if bend > _CURVED:
        return Belief(None, Unfit.CURVED)
    model = fit_model(view, skeleton, component)
    if isinstance(model, Unfit):
        return Belief(None, model)
    if not view.resampled and _is_rejected(model):
        return Belief(None, Unfit.REJECTED)
    neighbours = skeleton.neighbours
    edges = sum(len(neighbours[vertex]) for vertex in component) // 2
    implied = Guide(len(neighbours), [model]).inseparable
    restored = [(x, y) for x, y in implied if y not in neighbours[x]]
    if len(restored) <= _FEW_RESTORED * edges:
        return Belief(model)
    if bend > _SLIGHTLY_CURVED:
        return Belief(None, Unfit.DENSE)
    if len(restored) <= edges and not _are_strong(view, restored):
        return Belief(model)
    # The system may truly be dense, but only rows enough to show a slight bend can suggest that.
    return Belief(model, Unfit.CROWDED) if noise <= _SLIGHTLY_CURVED else Belief(None, Unfit.DENSE)


def _system(sample: Floats, skeleton: Skeleton, component: Sequence[int]) -> Floats:
    """Return the rows without the shifts between contexts, which would pass for a bend."""
    inner = [vertex for vertex in component if vertex not in skeleton.contexts]
    if len(inner) in (0, len(component)):
        return sample[:, component]
    return within_contexts(sample[:, inner], sample[:, sorted(skeleton.contexts)])


def _is_rejected(model: LinearModel) -> bool:
    freedom = max(model.freedom, 1)
    return model.deviance > _MISFIT * freedom and chdtrc(freedom, model.deviance) < _FIT_LEVEL


def _are_strong(view: LinearView, pairs: Sequence[Pair]) -> bool:
    return bool(np.median([abs(view.correlation[pair]) for pair in pairs]) > _STRONG)
