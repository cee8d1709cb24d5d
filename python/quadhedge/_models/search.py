"""Maximising a likelihood, and judging whether that worked."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._base.convert import Floats
from .._base.wording import setting
from .estimator import Estimate
from .likelihood import Likelihood, standard_errors

#: A search has converged once a Newton step would add less than this to the log-likelihood.
_TOLERANCE = 1e-4
#: On a kink the slope never vanishes. There, this much is allowed if a fresh search gains nothing.
_TOLERANCE_ON_KINK = 0.02
#: A gain in log-likelihood that counts as nothing.
NO_GAIN = 1e-6
#: Runs of the optimiser, and iterations in each. A fresh run has a fresh curvature, so several
#: short ones go further than a long one.
_ROUNDS, _ITERATIONS = 6, 100
#: A point this near an end of its range is put on it, so that the fault is seen.
_SNAP = 1e-10
#: What the optimiser is told of a point that is no model, since it cannot take infinity.
_WORST_LOSS = 1e10


class Maximum(NamedTuple):
    """Where a search ended."""

    x: Floats
    loglik: float
    converged: bool


def maximise(likelihood: Likelihood, start: Floats, rounds: int = _ROUNDS) -> Maximum:
    """Searches from `start`, and judges the end by the slope there, not by the optimiser's flag."""
    x = np.clip(start, likelihood.low, likelihood.high)
    value, gained = likelihood.value(x), np.inf
    if not np.isfinite(value):
        return Maximum(x, value, False)
    for done in range(rounds + 1):
        with np.errstate(all="ignore"):
            gradient, curvature = likelihood.local(x)
        if not np.isfinite(curvature).all():
            break
        left = _left_to_gain(likelihood, x, gradient, curvature)
        stalled = gained < NO_GAIN
        allowed = _TOLERANCE_ON_KINK if stalled and likelihood.kinked else _TOLERANCE
        if done and left < allowed:
            return Maximum(x, value, True)
        if stalled or done == rounds:
            break
        found = _optimise(likelihood, x, value, curvature)
        reached = likelihood.value(found)
        gained = reached - value
        if gained > 0:
            x, value = found, reached
    return Maximum(x, value, False)


def _left_to_gain(likelihood: Likelihood, x: Floats, gradient: Floats, curvature: Floats) -> float:
    free = np.where(gradient > 0, x < likelihood.high, x > likelihood.low)
    slope = gradient[free]
    if curvature.ndim == 1:
        return float(slope @ (slope / curvature[free])) / 2
    return float(slope @ np.linalg.solve(curvature[np.ix_(free, free)], slope)) / 2


def _optimise(likelihood: Likelihood, x: Floats, value: float, curvature: Floats) -> Floats:
    """One run of SciPy's optimiser, in coordinates that make `curvature` the identity."""
    from scipy.optimize import minimize

    low, high = likelihood.low, likelihood.high
    free = low < high
    settings: dict[str, Any]
    if curvature.ndim == 1:
        basis = 1 / np.sqrt(curvature)
        apply: Any = np.multiply
        settings = {
            "method": "L-BFGS-B",
            "bounds": list(zip((low - x) / basis, (high - x) / basis, strict=True)),
            "options": {"maxiter": 3 * _ITERATIONS, "ftol": 1e-11, "gtol": 1e-5, "maxcor": 30},
        }
    else:
        basis = np.zeros((len(x), free.sum()))
        basis[free] = np.linalg.inv(np.linalg.cholesky(curvature[np.ix_(free, free)])).T
        apply = np.matmul
        walls = np.vstack([basis[free], -basis[free]])
        room = np.concatenate([(x - low)[free], (high - x)[free]])
        inside = {"type": "ineq", "fun": lambda u: room + walls @ u, "jac": lambda _: walls}
        settings = {
            "method": "SLSQP",
            "constraints": inside,
            "options": {"maxiter": _ITERATIONS, "ftol": 1e-10},
        }
    best: list[Any] = [0.0, x]
    floor, ceiling = low + _SNAP, high - _SNAP

    def place(u: Floats) -> Floats:
        point = x + apply(basis, u)
        return np.where(point < floor, low, np.where(point < ceiling, point, high))

    def loss(u: Floats) -> float:
        point = place(u)
        lost = min(value - likelihood.value(point), _WORST_LOSS)
        if lost < best[0]:
            best[:] = lost, point
        return lost

    def slope(u: Floats) -> Floats:
        try:
            gradient = likelihood.gradient(place(u))
        except ValueError:
            return np.zeros_like(u)
        return np.asarray(-apply(gradient, basis) if np.isfinite(gradient).all() else 0 * u)

    with np.errstate(all="ignore"):
        minimize(loss, np.zeros(basis.shape[-1]), jac=slope, **settings)
    return np.asarray(best[1])


def ranked(likelihood: Likelihood, starts: Sequence[Sequence[float]]) -> list[Floats]:
    """The starts that are models, the most likely first."""
    points = [np.clip(start, likelihood.low, likelihood.high) for start in starts]
    values = np.array([likelihood.value(x) for x in points])
    if not np.isfinite(values).any():
        raise ValueError(
            f"prices moves too wildly for this model, with log-returns up to "
            f"{np.abs(likelihood.returns).max():.3g} in size: check the prices, and "
            + setting("period")
        )
    return [points[i] for i in np.argsort(-values, kind="stable") if np.isfinite(values[i])]


def highest(maxima: Sequence[Maximum]) -> Maximum:
    """The first of those that are as high as any, so that rounding does not choose among them."""
    top = max(maximum.loglik for maximum in maxima)
    level = [maximum for maximum in maxima if maximum.loglik >= top - 10 * _TOLERANCE]
    return next((maximum for maximum in level if maximum.converged), level[0])


def conclude(likelihood: Likelihood, maximum: Maximum, robust: bool = False) -> Estimate:
    model, start = likelihood.build(maximum.x)
    errors = partial(standard_errors, likelihood, maximum.x, robust)
    params = likelihood.params(maximum.x)
    faults = [
        f"{c.name} reached its bound of {params.get(c.name, x):.4g}; {advice}"
        for c, x in zip(likelihood.box, maximum.x, strict=True)
        if (advice := c.at_low if x <= c.low else c.at_high if x >= c.high else "")
    ]
    if not maximum.converged:
        faults.append(
            "the search stopped where the likelihood still rises; try a simpler model or more data"
        )
    return Estimate(model, start, params, maximum.loglik, errors, tuple(dict.fromkeys(faults)))
