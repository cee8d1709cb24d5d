"""A family of models as a function to maximise, and the standard errors at its maximum."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.convert import Floats
from .model import Model

CHECK_PRICES = "check the prices, or try another model"
#: Steps of difference quotients: of log-densities, whose noise asks for a wide one, and of the
#: exact maps from coordinates to parameters.
_STEP, FINE_STEP = 1e-5, 1e-6
#: Steps of the Hessian, in standard errors. Across many kinks, a wide one sees the trend.
_HESSIAN_STEP, _HESSIAN_STEP_ON_KINKS = 1e-2, 2
#: A direction with less than this share of the largest information is rounding noise.
_NO_INFORMATION = 1e-13
#: A parameter is undetermined if such directions move it by this share of its standard error.
_UNDETERMINED = 1e-4
#: The usual floor under a mixture's narrowest deviation, as a share of the returns' own.
_DEVIATION_FLOOR = 0.1


class Coordinate(NamedTuple):
    """A range to search. An end has advice where reaching it is a fault, not an answer."""

    low: float
    high: float
    at_low: str = ""
    at_high: str = ""
    #: The parameter that the range limits, or else what the coordinate itself is called.
    name: str = ""


def guarded(name: str, low: float, high: float) -> Coordinate:
    """A range so wide that only faulty prices or the wrong model reach an end."""
    return Coordinate(low, high, CHECK_PRICES, CHECK_PRICES, name)


class Likelihood(ABC):
    """A family of models on given returns, in coordinates `x` of order one that lie in a box."""

    #: Coordinates in which the likelihood has a kink at each return.
    kinked_in: tuple[int, ...] = ()
    #: Whether the likelihood can have a kink at all.
    kinked = False

    def __init__(self, returns: Floats, period: float, box: Sequence[Coordinate]) -> None:
        self.returns, self.period, self.box = returns, period, list(box)
        self.low = np.array([c.low for c in box], dtype=float)
        self.high = np.array([c.high for c in box], dtype=float)

    @abstractmethod
    def params(self, x: Floats) -> dict[str, float]: ...

    @abstractmethod
    def build(self, x: Floats) -> tuple[Model, Any]:
        """The model and its starting state."""

    def build_core(self, x: Floats) -> tuple[Any, Any]:
        """The same with the model's core alone, which may be much quicker to make."""
        model, start = self.build(x)
        return model._core, start

    def terms(self, x: Floats) -> Floats:
        """The log-density of each return."""
        core, start = self.build_core(x)
        return np.asarray(_core.estimation.log_densities(core, start, self.returns, self.period))

    def value(self, x: Floats) -> float:
        try:
            total = float(self.terms(x).sum())
        except ValueError:  # the box has corners that are no model, as with no second moment
            return -np.inf
        return total if np.isfinite(total) else -np.inf

    def slope(self, f: Callable[[Floats], Any], x: Floats, i: int, step: float = _STEP) -> Floats:
        """A difference quotient in coordinate `i`: central, but one-sided at an edge."""
        ends = []
        for change in (step, -step):
            moved = x.copy()
            moved[i] = min(max(x[i] + change, self.box[i].low), self.box[i].high)
            try:
                ends.append((moved[i], np.asarray(f(moved))))
            except ValueError:
                ends.append((x[i], np.asarray(f(x))))
        (right, above), (left, below) = ends
        return np.asarray((above - below) / ((right - left) or 1.0))

    def scores(self, x: Floats) -> Floats:
        """The slopes of `terms`, with a row per coordinate."""
        free = self.low < self.high
        flat = np.zeros(len(self.returns))
        return np.array([self.slope(self.terms, x, i) if free[i] else flat for i in range(len(x))])

    def gradient(self, x: Floats) -> Floats:
        return np.asarray(self.scores(x).sum(axis=1))

    def local(self, x: Floats) -> tuple[Floats, Floats]:
        """The gradient and a positive stand-in for the curvature: a matrix, or its diagonal."""
        scores = self.scores(x)
        # The ridge keeps steps of order one in directions that the data leave open.
        ridge = 1 + 1e-12 * np.einsum("ij,ij->i", scores, scores)
        return scores.sum(axis=1), scores @ scores.T + np.diag(ridge)


def standard_errors(likelihood: Likelihood, x: Floats, robust: bool) -> Floats:
    """From the inverse Hessian, or if `robust` from the sandwich, by the delta method."""
    curvature = likelihood.local(x)[1]
    unit = 1 / np.sqrt(curvature if curvature.ndim == 1 else np.diag(curvature))
    steps = unit * _HESSIAN_STEP
    steps[list(likelihood.kinked_in)] *= _HESSIAN_STEP_ON_KINKS / _HESSIAN_STEP
    hessian = np.array([likelihood.slope(likelihood.gradient, x, *s) for s in enumerate(steps)])
    for i in likelihood.kinked_in:
        hessian[:, i] = hessian[i]
    information = -(hessian + hessian.T) / 2 * np.outer(unit, unit)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
        # At a bound the likelihood need not be concave, but the scores' variance is still positive.
        scores = np.nan_to_num(likelihood.scores(x)) * unit[:, None]
        information = scores @ scores.T
    sizes, directions = np.linalg.eigh(information)

    def values(point: Floats) -> list[float]:
        return list(likelihood.params(point).values())

    jacobian = np.array([likelihood.slope(values, x, i, FINE_STEP) for i in range(len(x))]).T * unit
    loadings = jacobian @ directions
    known = sizes > _NO_INFORMATION * max(sizes[-1], 1)
    spread = loadings[:, known] / np.sqrt(sizes[known])
    if robust:
        scores = likelihood.scores(x) * unit[:, None]
        spread = (spread / np.sqrt(sizes[known])) @ directions[:, known].T @ scores
    errors = np.linalg.norm(spread, axis=1)
    undetermined = np.linalg.norm(loadings[:, ~known], axis=1) > _UNDETERMINED * errors
    return np.where(undetermined, np.inf, errors)


def least_deviation(standardised: Floats) -> float:
    """The floor under one component's deviation, for returns of deviation 1.

    Without it, a mixture's likelihood grows without limit as a component shrinks on equal returns.
    It gives way where a quarter of the distinct returns really are that close together.
    """
    distinct = np.unique(standardised.round(8))
    quartile = float(np.quantile(np.abs(distinct - np.median(distinct)), 0.25))
    return min(_DEVIATION_FLOOR, quartile / 2) or _DEVIATION_FLOOR
