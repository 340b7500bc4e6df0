"""Improves a linear model one parameter at a time, by penalised Gaussian likelihood.

The model is X = B X + e. B may have cycles, and errors may be correlated, which is how a latent
common cause shows. With p variables, the parameter at place (i, j) is the covariance of errors i
and j if j < p, and otherwise the effect of variable j - p on variable i.

Each parameter changes the inverse covariance along u v' + v u', where u and v are columns i and j
of one p by 2p basis. So the gradient and Fisher information of all parameters, in the model or
not, are read off two small matrices, and one solve forecasts every addition and swap.
Only the most promising moves are then fitted. An addition's forecast is the score (Lagrange
multiplier) statistic, and a removal's is the Wald statistic.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cci_asp.independence.fisher_z import Floats, Indices
from cci_asp.search.robust.rotation import Mask

_CORRELATED_SURCHARGE = 1.15
"""Where a direct effect and correlated errors fit alike, the effect is preferred."""

_TRIED_ADDITIONS = 12
"""Fitting a move costs far more than forecasting it, so only this many of the best are fitted."""

_NEWTON_STEPS = 5
"""The most steps in one fit. It starts from the last fit's values, so near its optimum."""

_FORECAST_STEPS = 4
"""A forecast costs about as much as this many Newton steps."""

_NEGLIGIBLE_DEVIANCE = 0.05
"""A smaller gain in twice the log-likelihood is none: even an idle parameter gains 1 on average."""

_PROMISING = 4
"""A move is fitted only if its forecast gain is this many times the negligible one."""

_BACKTRACK, _STEP_LENGTHS = 0.4, 6
"""A step that does not lower the loss is shortened by this factor, and tried at so many lengths."""

_BEST_SAVING_WEIGHT, _ALL_SAVINGS_WEIGHT = 0.7, 0.3
"""Savings overlap. The weights sum to 1, so the largest counts in full and the others partly."""

_FORECAST_RIDGE = 1e-5
"""Keeps a forecast finite for a new parameter that the present ones can imitate exactly."""

_INFORMATION_RIDGE = 1e-7
"""Keeps the information invertible when a loop's coefficients are not identified."""

_LEAST_SHIFT = 1e-9
"""A swap divides by the old parameter's shift, so one that is nearly zero allows no swap."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A model at given values.

    Attributes:
        places: One row (i, j) for each parameter.
        loss: Minus twice the log-likelihood per row of data, up to a constant.
        basis: The directions in which the parameters act.
        precision: The inverse of the covariance matrix that the model implies.
        observed: The correlations that it is fitted to.
    """

    places: Indices
    values: Floats
    loss: float
    basis: Floats
    precision: Floats
    observed: Floats

    @cached_property
    def products(self) -> Floats:
        """The products of the basis, which give the information of any parameters."""
        return self.basis.T @ self._implied @ self.basis

    @cached_property
    def gradients(self) -> Floats:
        """The gradient at every place, in the model or not."""
        return self.basis.T @ (self.observed - self._implied) @ self.basis

    @cached_property
    def information(self) -> Floats:
        """The Fisher information of the model's parameters."""
        information = _information(self.products, self.places, self.places)
        information.flat[:: len(self.places) + 1] *= 1 + _INFORMATION_RIDGE
        return information

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of their estimates, times the number of rows."""
        return np.asarray(np.linalg.inv(self.information))

    @cached_property
    def _implied(self) -> Floats:
        return np.asarray(np.linalg.inv(self.precision))


class Climb:
    """A greedy ascent that stops at a local optimum, or after `steps` Newton steps in all.

    `outer` marks contexts: no other variable acts on them, or has an error that goes with theirs.
    """

    def __init__(
        self, correlation: Floats, rows: int, penalty: float, steps: int, outer: Mask | None = None
    ) -> None:
        self._outer = np.zeros(len(correlation), bool) if outer is None else outer
        self._correlation = correlation
        self._size = len(correlation)
        self._penalty = penalty / rows
        self._negligible = _NEGLIGIBLE_DEVIANCE / rows
        self._steps_left = steps

    def run(self, equations: Floats) -> Fit | None:
        """Start from the equations Q X = e. Return None if they are degenerate."""
        own = equations.diagonal()
        effects = np.eye(self._size) - equations / own[:, None]
        # `_evaluate` adds the table of errors to its transpose, so it holds half of each variance.
        table = np.hstack((np.diag(0.5 / own**2), effects))
        fit = self._pruned(self._fit(np.argwhere(table), table[table != 0]))
        while fit is not None and self._steps_left > 0:
            goal = self._score(fit) - self._negligible
            rivals = (self._pruned(self._fit(*move)) for move in self._moves(fit))
            better = next((rival for rival in rivals if rival and self._score(rival) < goal), None)
            if better is None:
                break
            fit = better
        return fit

    def _score(self, fit: Fit) -> float:
        return fit.loss + float(self._prices(fit.places).sum())

    def _prices(self, places: Indices) -> Floats:
        i, j = places.T
        factors = np.where(j < self._size, _CORRELATED_SURCHARGE, 1)
        return np.where(i == j, 0.0, self._penalty * factors)

    def _evaluate(self, places: Indices, values: Floats) -> Fit | None:
        size, identity = self._size, np.eye(self._size)
        table = np.zeros((size, 2 * size))
        table[places[:, 0], places[:, 1]] = values
        errors, equations = table[:, :size] + table[:, :size].T, identity - table[:, size:]
        try:
            whitening = np.linalg.inv(np.linalg.cholesky(errors))
        except np.linalg.LinAlgError:  # A step went beyond the valid error covariances.
            return None
        root = whitening @ equations
        precision = root.T @ root
        loss = float((precision * self._correlation).sum() - 2 * np.linalg.slogdet(root)[1])
        basis = np.concatenate((root.T @ whitening, identity), axis=1)
        fit = Fit(places, values, loss, basis, precision, self._correlation)
        return fit if np.isfinite(loss) else None

    def _fit(self, places: Indices, values: Floats) -> Fit | None:
        """Maximise the likelihood by Fisher scoring."""
        fit = self._evaluate(places, values)
        for _ in range(_NEWTON_STEPS):
            if fit is None or self._steps_left <= 0:
                break
            self._steps_left -= 1
            gradient = fit.gradients[places[:, 0], places[:, 1]]
            step = np.linalg.solve(fit.information, gradient)
            if gradient @ step < self._negligible:
                break
            shortened = (
                self._evaluate(places, fit.values + step * _BACKTRACK**k)
                for k in range(_STEP_LENGTHS)
            )
            better = next((each for each in shortened if each and each.loss < fit.loss), None)
            if better is None:
                break
            fit = better
        return fit

    def _pruned(self, fit: Fit | None) -> Fit | None:
        """Remove idle parameters, the idlest first. A swap often pays only after this."""
        while fit is not None and self._steps_left > 0:
            self._steps_left -= 1
            covariance = fit.covariance
            savings = self._prices(fit.places) - fit.values**2 / covariance.diagonal()
            old = savings.argmax()
            if savings[old] <= 0:
                break
            moved = fit.values - covariance[old] * fit.values[old] / covariance[old, old]
            smaller = self._fit(np.delete(fit.places, old, 0), np.delete(moved, old))
            if smaller is None or self._score(smaller) >= self._score(fit):
                break
            fit = smaller
        return fit

    def _moves(self, fit: Fit) -> Iterator[tuple[Indices, Floats]]:
        """Yield models with a parameter added or swapped, and starting values; the best first."""
        self._steps_left -= _FORECAST_STEPS
        places, values = fit.places, fit.values
        products, gradients, covariance = fit.products, fit.gradients, fit.covariance
        variances, prices = covariance.diagonal(), self._prices(places)

        absent = self._absent(places)
        i, j = absent.T
        shared = _information(products, places, absent)
        shifts = covariance @ shared  # How each value gives way to one unit of a new parameter.
        whole = products[i, i] * products[j, j] + products[i, j] ** 2
        unexplained = whole * (1 + _FORECAST_RIDGE) - (shared * shifts).sum(axis=0)
        slopes = gradients[i, j] - gradients[places[:, 0], places[:, 1]] @ shifts
        estimates = slopes / unexplained
        additions = slopes * estimates - self._prices(absent)
        # A new parameter may make others idle.
        left = (values[:, None] - shifts * estimates) ** 2
        savings = (prices[:, None] - left / (variances[:, None] + shifts**2 / unexplained)).clip(0)
        gains = (
            additions
            + _BEST_SAVING_WEIGHT * savings.max(axis=0)
            + _ALL_SAVINGS_WEIGHT * savings.sum(axis=0)
        )

        for new in np.argsort(-gains, kind="stable")[:_TRIED_ADDITIONS]:
            if gains[new] < _PROMISING * self._negligible or self._steps_left <= 0:
                return
            old, grown = savings[:, new].argmax(), np.vstack((places, absent[new]))
            if additions[new] > 0:
                yield grown, np.append(values, 0)
            elif abs(shifts[old, new]) > _LEAST_SHIFT:
                value = values[old] / shifts[old, new]
                moved = np.append(values - shifts[:, new] * value, value)
                yield np.delete(grown, old, 0), np.delete(moved, old)

    def _absent(self, places: Indices) -> Indices:
        other = ~np.eye(self._size, dtype=bool)
        inwards = self._outer[:, None] & ~self._outer
        free = np.hstack((np.triu(other) & ~(inwards | inwards.T), other & ~inwards))
        free[places[:, 0], places[:, 1]] = False
        return np.argwhere(free)


def _information(products: Floats, first: Indices, second: Indices) -> Floats:
    u, v = products[first[:, 0]], products[first[:, 1]]
    i, j = second.T
    return np.asarray(u.take(i, 1) * v.take(j, 1) + u.take(j, 1) * v.take(i, 1))
