"""Finds sparse linear equations, feedback allowed, that reproduce a correlation matrix.

Write the equations as Q X = e, with independent errors of variance 1. They fit the data exactly
when Q'Q is the inverse of the correlation matrix, and so does every rotation of Q. The true Q is
sparse, so the aim is the sparsest rotation, as in factor analysis. Unlike a method that
adds and removes edges, this can turn a whole loop round without ever fitting worse on the way.

Many starts run side by side as one stack of matrices. Each is then cut to its large entries and
refitted, and the best takes over every group of equations that another start solved better.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cci_asp.independence.fisher_z import Floats, Indices

Mask = NDArray[np.bool_]

_STEPS = 40
"""Every start takes this many steps, converged or not, so that size alone fixes the effort."""

_SPREAD = 0.3
"""The typical angle, in radians, by which a start is turned along each edge of the skeleton."""

_FIRST_FLOOR = 0.015
"""Squared entries below the floor count as small. It sinks from here to the sampling noise."""

_FIRST_NOISE, _LAST_NOISE = 10, 3
"""The least floor at the first and last step, in units of an entry's variance, 1 / rows."""

_LEAST_FLOOR = 1e-5
"""Bounds the weights, which grow as the floor sinks, however many rows there are."""

_STRANGER_WEIGHTS = (5, 2)
"""How much more an entry costs if the skeleton lacks its edge, at the first and last step."""

_STEP_SIZE = 0.8
"""The share of its best angle that a pair turns by. All turn at once, so it is less than 1."""

_MOMENTUM = 0.8
"""The share of the last step's angles that carries over to the next."""

_MAX_ANGLE = 0.3
"""In radians. A step is a rotation only to first order, so its angles must stay small."""

_LEAST_CURVATURE = 1e-9
"""Avoids a division by zero where turning a pair changes nothing."""

_SUPPORT_SHARE = 0.5
"""An entry survives the cut if it earns this share of its penalty. The refit judges it again."""

_REFIT_SWEEPS = 2
"""Each equation is fitted with the others held fixed. They all move, so the fit is repeated."""

_COUPLED = 0.1
"""An equation that holds more than this of another is a mixture, and is exchanged with it."""

_GAINS_PER_PENALTY = 1000
"""A borrowed group must gain one in this many of an entry's penalty, so that a tie is no gain."""


def sparse_equations(
    correlation: Floats,
    rows: int,
    skeleton: Mask,
    penalty: float,
    starts: int,
    outer: Mask | None = None,
) -> Floats:
    """Return a sparse Q whose row i is the equation of variable i; an entry costs `penalty`.

    The equations of the contexts, which `outer` marks, hold only contexts.
    """
    outer = np.zeros(len(correlation), bool) if outer is None else outer
    precision = np.linalg.inv(correlation)
    scale = np.sqrt(precision.diagonal())
    # In these units every entry of Q has a standard error of about 1 / sqrt(rows).
    rotated = _rotate(precision / np.outer(scale, scale), rows, skeleton, starts, outer)
    support = (rows * rotated**2 > penalty * _SUPPORT_SHARE) | np.eye(len(scale), dtype=bool)
    equations, strength = _refit(correlation, rotated * scale, support)
    weakest = (strength == strength.min(axis=2, keepdims=True)) & (rows * strength < penalty)
    equations, _ = _refit(correlation, equations, support & ~weakest)
    return _recombine(equations, penalty / rows)


def _rotate(precision: Floats, rows: int, skeleton: Mask, starts: int, outer: Mask) -> Floats:
    """Shrink a concave loss of the off-diagonal entries, by reweighted least squares."""
    root = _root(precision, outer).astype(np.float32)
    turning = outer[:, None] == outer  # An equation of the system never mixes with a context's.
    identity = np.eye(len(precision))
    angles = np.random.default_rng(0).normal(0, _SPREAD, (starts, *precision.shape))
    angles *= (skeleton & turning) * np.sign(
        precision
    )  # With the sign, negating a column changes nothing.
    angles = angles - _transposed(angles)
    # The Cayley transform makes a rotation of a skew-symmetric matrix.
    turn = np.linalg.solve(identity + angles, identity - angles).astype(np.float32)

    velocity = np.zeros_like(turn)
    first, last = max(_FIRST_FLOOR, _FIRST_NOISE / rows), max(_LAST_NOISE / rows, _LEAST_FLOOR)
    floors = np.geomspace(first, last, _STEPS)
    strangers = np.geomspace(*_STRANGER_WEIGHTS, _STEPS)[:, None, None]
    costs = (np.where(skeleton, 1, strangers) * (1 - identity)).astype(np.float32)
    for floor, cost in zip(floors.tolist(), costs, strict=True):
        equations = turn @ root
        columns = _transposed(equations)
        padded = equations * equations + floor
        weights = cost / (padded * np.sqrt(padded))
        slope = (weights * equations) @ columns
        curvature = weights @ (columns * columns)
        # Every pair of equations turns at once, each by the angle that would be best alone.
        velocity *= _MOMENTUM
        velocity += (
            _STEP_SIZE
            * (_transposed(slope) - slope)
            / (_transposed(curvature) + curvature + _LEAST_CURVATURE)
        )
        velocity *= turning
        turn += velocity.clip(-_MAX_ANGLE, _MAX_ANGLE, out=velocity) @ turn
        # One Newton-Schulz step leads back towards the nearest rotation.
        turn = 1.5 * turn - 0.5 * (turn @ _transposed(turn)) @ turn
    return np.asarray(turn @ root, np.float64)


def _root(precision: Floats, outer: Mask) -> Floats:
    """Return a Q that fits: for the system given the contexts, and for the contexts alone."""

    def symmetric(matrix: Floats) -> Floats:
        values, vectors = np.linalg.eigh(matrix)
        return np.asarray((vectors * np.sqrt(values)) @ vectors.T)

    if outer.all() or not outer.any():
        return symmetric(precision)
    root, inner = np.zeros_like(precision), ~outer
    root[inner] = np.linalg.solve(symmetric(precision[np.ix_(inner, inner)]), precision[inner])
    root[np.ix_(outer, outer)] = symmetric((precision - root.T @ root)[np.ix_(outer, outer)])
    return root


def _refit(correlation: Floats, equations: Floats, support: Mask) -> tuple[Floats, Floats]:
    """Fit each equation on its support. Also return each entry's squared t-value per row of data.

    The likelihood is the determinant of Q, which is linear in each row. So with the other
    equations held fixed, one equation has a closed form.
    """
    size = len(correlation)
    # Most starts agree on the support of most equations, so each support is inverted only once.
    distinct, which = _distinct_rows(support)
    width = int(distinct.sum(axis=1).max())
    columns = np.argsort(~distinct, axis=1, kind="stable")[:, :width]
    used = np.take_along_axis(distinct, columns, 1)
    blocks = correlation[columns[:, :, None], columns[:, None]]
    inverses = np.linalg.inv(np.where(used[:, :, None] & used[:, None], blocks, np.eye(width)))
    columns, used, inverses = columns[which], used[which], inverses[which]
    places = columns + np.arange(0, equations.size, size).reshape(-1, size, 1)
    for _ in range(_REFIT_SWEEPS):
        cofactors = _transposed(np.linalg.inv(equations)).take(places) * used
        entries = (inverses @ cofactors[..., None])[..., 0]
        entries /= np.sqrt((entries * cofactors).sum(axis=2, keepdims=True))
        equations = np.zeros_like(equations)
        equations.put(places, entries)
    strength = np.full_like(equations, np.inf)
    squares = np.where(used, entries**2 / inverses.diagonal(axis1=2, axis2=3), np.inf)
    strength.put(places, squares)
    return equations, np.where(np.eye(size, dtype=bool), np.inf, strength)


def _distinct_rows(masks: Mask) -> tuple[Mask, Indices]:
    """Return the distinct rows of a stack of masks, and for each row its place among them."""
    rows = masks.reshape(-1, masks.shape[-1])
    # As strings of bytes, rows sort many times faster than they do along an axis.
    keys = rows.view(np.dtype((np.void, rows.shape[1]))).ravel()
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return rows[firsts], which.reshape(masks.shape[:-1])


def _recombine(candidates: Floats, penalty: float) -> Floats:
    """Start from the best candidate, and borrow each group of equations that improves it."""
    sizes = np.count_nonzero(candidates, axis=(1, 2))
    losses = penalty * sizes - 2 * np.linalg.slogdet(candidates)[1]
    ranked = candidates[np.argsort(losses, kind="stable")]
    best, others = ranked[0], ranked[1:]
    # Few candidates have anything to lend, so all are judged at once, and again after each loan.
    while len(others):
        lenders, groups = _better_groups(best, others, penalty)
        if not len(lenders):
            break
        first = lenders[0]
        taken = groups[lenders == first].any(axis=0)
        best[taken] = others[first, taken]
        others = others[first + 1 :]
    return np.asarray(best)


def _better_groups(best: Floats, others: Floats, penalty: float) -> tuple[Indices, Mask]:
    """Return each group of equations that would improve `best`, and which of `others` has it."""
    # Equations that are mixtures of one another can only be exchanged together.
    mixing = others @ np.linalg.inv(best)
    owners, groups = _groups(np.abs(mixing) > _COUPLED)
    added = np.count_nonzero(others, axis=2) - np.count_nonzero(best, axis=1)
    gains = -penalty * (groups * added[owners]).sum(axis=1)
    sizes = groups.sum(axis=1)
    for size in set(sizes.tolist()):
        alike = sizes == size
        rows = groups[alike].nonzero()[1].reshape(-1, size)
        blocks = mixing[owners[alike, None, None], rows[:, :, None], rows[:, None]]
        gains[alike] += 2 * np.linalg.slogdet(blocks)[1]
    better = gains > penalty / _GAINS_PER_PENALTY
    return owners[better], groups[better]


def _groups(linked: Mask) -> tuple[Indices, Mask]:
    """Return the connected components of a stack of graphs, one a row, and the graph of each."""
    size = linked.shape[1]
    reach = (linked | linked.transpose(0, 2, 1)) + np.eye(size)
    for _ in range(size.bit_length()):
        reach = reach @ reach  # Counts of walks. They stay finite at the sizes that are fitted.
    joined = reach > 0
    owners, leaders = (joined.argmax(axis=2) == np.arange(size)).nonzero()
    return owners, joined[owners, leaders]


def _transposed(stack: NDArray[np.floating]) -> NDArray[np.floating]:
    # A copy, since NumPy multiplies stacks of contiguous matrices several times faster.
    return np.ascontiguousarray(stack.transpose(0, 2, 1))
