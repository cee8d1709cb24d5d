"""Least squares in Black's volatility, from fixed starting points."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base.convert import Floats
from .families import Family
from .targets import Targets

_SHIFT = 1e-6
#: Each start gets so many steps, and only the best goes on.
_TRIAL_STEPS, _MOST_STEPS = 7, 150
#: A step that gains less than this share of the squared miss ends the search.
_LEAST_GAIN = 1e-5
#: A later clock must gain this share of it, beyond a miss that is only the quotes' rounding.
_CLEAR_GAIN, _NO_MISS = 0.01, 2e-5


class Clock(NamedTuple):
    """For each expiry: the model's years, and the variance of the earnings jumps before it."""

    years: Floats
    jumps: Floats


class Found(NamedTuple):
    values: Floats
    volatilities: Floats
    #: The weighted sum of squared misses, which is infinite where no hedge exists.
    loss: float
    clock: Clock
    converged: bool = False


def best_fit(family: Family, targets: Targets, clocks: list[Clock], starts: list[Floats]) -> Found:
    """The starts are tried on the first clock, and the best of them on each."""
    search = _Search(family, targets)
    trials = [search.descend(start, clocks[0], _TRIAL_STEPS) for start in starts]
    best = search.descend(min(trials, key=_loss).values, clocks[0], _MOST_STEPS)
    for clock in clocks[1:]:
        other = search.descend(best.values, clock, _TRIAL_STEPS // 2)
        if other.loss < (1 - _CLEAR_GAIN) * best.loss - len(targets.weight) * _NO_MISS**2:
            best = search.descend(other.values, clock, _MOST_STEPS)
    return best


def _loss(found: Found) -> float:
    return found.loss


class _Search:
    """Levenberg and Marquardt's method. A parameter rests at a bound while the slope holds it."""

    def __init__(self, family: Family, targets: Targets) -> None:
        self._family, self._targets = family, targets
        bounds = np.array(list(family.bounds.values())).T
        self._logarithmic = bounds[0] > 0
        self._low, self._high = map(self._point, bounds)
        #: A signed parameter is counted in units that are about as telling as a logarithm's.
        self._unit = np.where(self._logarithmic, 1.0, (self._high - self._low) / 4)

    def _point(self, values: Floats) -> Floats:
        return np.log(values, out=np.array(values, float), where=self._logarithmic)

    def _values(self, point: Floats) -> Floats:
        return np.exp(point, out=point.copy(), where=self._logarithmic)

    def _cumulants(self, points: Floats, clock: Clock) -> Any:
        targets = self._targets
        years, jumps = (np.repeat(by_expiry, targets.sizes) for by_expiry in clock)
        own = self._family.cumulants(self._values(points), targets.frequencies, years)
        return own + jumps * targets.gaussian

    def _judge(self, point: Floats, clock: Clock) -> Found:
        targets = self._targets
        volatilities = targets.volatilities(np.exp(self._cumulants(point[None], clock)[0]))
        loss = np.sum((targets.weight * (volatilities - targets.volatility)) ** 2)
        return Found(self._values(point), volatilities, loss if loss >= 0 else np.inf, clock)

    def _jacobian(self, point: Floats, found: Found) -> Floats:
        shifts = np.where(point + _SHIFT > self._high, -_SHIFT, _SHIFT)
        cumulants = self._cumulants(np.vstack([point, point + np.diag(shifts)]), found.clock)
        changes = (cumulants[1:] - cumulants[0]) * np.exp(cumulants[0])
        changes[np.isnan(changes[:, 0])] = 0
        slopes = self._targets.slopes(changes, found.volatilities)
        return slopes * self._targets.weight[:, None] * (self._unit / shifts)

    def descend(self, start: Floats, clock: Clock, steps: int) -> Found:
        targets = self._targets
        point = self._point(np.clip(start, self._values(self._low), self._values(self._high)))
        found = self._judge(point, clock)
        if found.loss == np.inf:
            return found
        damping = found.loss
        for _ in range(steps):
            jacobian = self._jacobian(point, found)
            downhill = jacobian.T @ (targets.weight * (targets.volatility - found.volatilities))
            free = np.where(downhill > 0, point < self._high, point > self._low)
            curvature = (jacobian.T @ jacobian) * np.outer(free, free)
            while True:
                step = np.linalg.solve(curvature + damping * np.eye(len(point)), downhill * free)
                moved = np.clip(point + step * self._unit, self._low, self._high)
                trial = self._judge(moved, clock)
                if trial.loss < found.loss:
                    break
                if not np.abs(step).max() > _SHIFT:
                    return found._replace(converged=True)
                damping *= 4
            gain = 1 - trial.loss / found.loss
            point, found = moved, trial
            damping = max(damping / 6, 1e-9 * found.loss, 1e-18)
            if gain < _LEAST_GAIN:
                return found._replace(converged=True)
        return found
