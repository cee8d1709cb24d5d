"""What the named GARCH models and their fits share.

Parameters are per period, for decimal log-returns, and the state is the variance h.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ... import _core
from ..._base.convert import Floats, named_numbers, optional_number, optional_positive
from ..._base.periods import TRADING_DAY
from ..estimator import Estimate, Estimator, Option, choice
from ..likelihood import CHECK_PRICES, FINE_STEP, Coordinate, Likelihood, guarded
from ..model import Model
from ..search import Maximum, conclude, highest, maximise, ranked
from .garch_type import Garch, Innovations, StudentT

_NO_LEVEL = "the variance has no long-run level, so try a longer history, or one without a break"
PERSISTENCE = Coordinate(0, 0.9999, "", _NO_LEVEL, "the persistence")
OMEGA = Coordinate(1e-8, 10, _NO_LEVEL, CHECK_PRICES, "omega")
SHARE = Coordinate(0, 1)
_INVERSE_DF = Coordinate(1 / 500, 1 / 2.05, "", "drop stale or faulty prices", "df")
_FIRST_DF = 8
#: Persistence, and the share of it that the last shock has.
_STARTS = ((0.98, 0.08), (0.995, 0.03), (0.9, 0.12), (0.6, 0.3), (0.2, 0.7))
#: Rival maxima come with short histories, weak clustering and outliers. The first maximum stands
#: with this many returns, this gain per return on a steady variance, and no return of more
#: deviations than this. Otherwise every start is searched.
_PLENTY, _CLEAR_GAIN, _OUTLIER = 2000, 0.03, 12

Weights = tuple[float, float, float, float]
#: Yearly. A state below it is plausible, however far it lies from the model's usual one.
_WILD_VOLATILITY = 1.5
#: A yearly variance is 252 times a daily one, and no crash has multiplied a variance by this.
_MOST_VARIANCE_RATIO = 100.0


class NamedGarch(Garch):
    """A GARCH type whose log-return is r + risk_premium sqrt(h) − h/2 + sqrt(h) e.

    Where `mean` is given it is mean + sqrt(h) e instead.
    """

    omega: float
    alpha: float
    beta: float
    risk_premium: float
    mean: float | None
    _factory: Callable[..., Any]

    def _build_named(
        self, weights: dict[str, Any], risk_premium: float, mean: Any, *shared: Any
    ) -> None:
        for name, value in weights.items():
            if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
                raise ValueError(
                    f"{name} has several entries, but a GARCH model has one asset: give one "
                    "number, or use RegimeSwitching for several assets"
                )
        values = named_numbers(**weights)
        premium = named_numbers(risk_premium=risk_premium) | {"mean": optional_number("mean", mean)}
        self._build(partial(type(self)._factory, *values.values()), {**values, **premium}, *shared)

    def _refit(self) -> tuple[str, dict[str, Any]]:
        law = self.innovations
        innovations = "normal" if law is None else "t" if isinstance(law, StudentT) else "empirical"
        mean = "premium" if self.mean is None else "constant"
        options = {"mean": mean, "innovations": innovations, "max_variance": self.max_variance}
        return self._fit_name, options

    @property
    def _has_duan_measure(self) -> bool:
        return self.innovations is None

    def _state_mistakes(self, state: Any) -> Iterator[str]:
        if not isinstance(state, float):
            return
        volatility = math.sqrt(state / self.period)
        with suppress(ValueError):  # an explosive model has no usual variance
            usual = self._core.resolve_state(None)[0]
            if volatility > _WILD_VOLATILITY and state > _MOST_VARIANCE_RATIO * usual:
                yield (
                    f"state is {state:g}, a yearly volatility of {volatility:.0%}: it is the "
                    "variance of one period's return, such as 0.2**2 / 252"
                )


class GammaGarch(NamedGarch):
    """The models whose asymmetry is called gamma."""

    gamma: float

    def __init__(
        self,
        omega: float,
        alpha: float,
        beta: float,
        gamma: float,
        *,
        risk_premium: float = 0,
        mean: float | None = None,
        innovations: Innovations = None,
        max_variance: float | None = None,
        period: float = TRADING_DAY,
    ) -> None:
        weights = {"omega": omega, "alpha": alpha, "beta": beta, "gamma": gamma}
        self._build_named(weights, risk_premium, mean, innovations, max_variance, period)


class GarchLikelihood(Likelihood):
    """The coordinates are those of the recursion, then the location, then 1 / df if Student."""

    kind: Any
    skew_name: str | None = "gamma"
    recursion_box: tuple[Coordinate, ...]
    kinked = True  # where a variance meets the cap

    def __init__(
        self, returns: Floats, period: float, constant: bool, student: bool, cap: float | None
    ) -> None:
        location = guarded("mean" if constant else "risk_premium", -1e3, 1e3)
        box = [*self.recursion_box, location] + [_INVERSE_DF] * student
        super().__init__(returns, period, box)
        self.constant, self.student = constant, student
        self.shared = {"max_variance": cap, "period": period}
        self.cap = float(_core.max_variance(self.kind(1.0, 0.0, 0.0, 0.0, **self.shared)._core))
        self.average, self.variance = float(returns.mean()), float(returns.var())
        self.deviation = math.sqrt(self.variance)
        self.location_unit = self.deviation if constant else self.premium_unit()

    def premium_unit(self) -> float:
        return 1.0

    @abstractmethod
    def weights(self, x: list[float]) -> Weights:
        """omega, alpha, beta and the skew. `x[1]` is the persistence."""

    @abstractmethod
    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]: ...

    def first_variance(self, weights: Weights, persistence: float, before: float) -> float:
        """One average step on from the variance `before`."""
        return weights[0] + persistence * before

    def natural(self, x: Floats) -> tuple[float, ...]:
        """The weights, the location and the starting variance: the order of the core's scores."""
        return self._natural(x.tolist())

    def _natural(self, point: list[float]) -> tuple[float, ...]:
        weights = self.weights(point)
        location = point[len(self.recursion_box)] * self.location_unit
        before = self.variance + (self.average - location) ** 2 * self.constant
        return *weights, location, min(self.first_variance(weights, point[1], before), self.cap)

    def params(self, x: Floats) -> dict[str, float]:
        location = "mean" if self.constant else "risk_premium"
        names = "omega", "alpha", "beta", self.skew_name, location
        params = {name: v for name, v in zip(names, self.natural(x), strict=False) if name}
        return {**params, "df": 1 / float(x[-1])} if self.student else params

    def build(self, x: Floats) -> tuple[Model, Any]:
        params = self.params(x)
        law = StudentT(params.pop("df")) if self.student else None
        return self.kind(**params, innovations=law, **self.shared), self.natural(x)[-1]

    def build_core(self, x: Floats) -> tuple[Any, Any]:
        *weights, location, start = self.natural(x)
        premium, mean = (0.0, location) if self.constant else (location, None)
        law = StudentT(1 / float(x[-1]))._core if self.student else None
        options = _core.GarchOptions(
            premium, mean, law, (), self.shared["max_variance"], self.period
        )
        return self.kind._factory(*weights, options), start

    def _jacobian(self, x: Floats) -> Floats:
        """The slopes of `natural`, as from `slope`, which would take longer than the scores."""
        point = x.tolist()
        moved, gaps = [], []
        for i, (own, edge) in enumerate(zip(point, self.box, strict=True)):
            high, low = min(own + FINE_STEP, edge.high), max(own - FINE_STEP, edge.low)
            for end in high, low:
                point[i] = end
                moved.append(self._natural(point))
            point[i] = own
            gaps.append([(high - low) or 1.0])
        ends = np.array(moved)
        slopes: Floats = (ends[::2] - ends[1::2]) / gaps
        return slopes

    def scores(self, x: Floats) -> Floats:
        by_natural = _core.estimation.garch_scores(*self.build_core(x), self.returns)
        scores: Floats = self._jacobian(x) @ by_natural
        if self.student:
            scores[-1] = self.slope(self.terms, x, len(x) - 1)
        return scores


def fit_garch(
    family: type[GarchLikelihood],
    returns: Floats,
    period: float,
    names: Sequence[str],
    *,
    mean: str,
    innovations: str,
    max_variance: float | None,
) -> Estimate:
    """`returns` are in excess of the rate unless `mean` is "constant"."""
    student = innovations == "t"
    likelihood = family(returns, period, mean == "constant", student, max_variance)
    rest = [likelihood.average / likelihood.deviation] + [1 / _FIRST_DF] * student
    starts = [(*guess, *rest) for start in _STARTS for guess in likelihood.guesses(*start)]
    # The best guess at each persistence, since that is where rival maxima differ.
    distinct: dict[float, Floats] = {}
    for x in ranked(likelihood, starts):
        distinct.setdefault(x[1], x)
    first, *others = distinct.values()
    maxima = [maximise(likelihood, first)]
    if not _is_clear(likelihood, maxima[0]):
        maxima += [maximise(likelihood, x) for x in others]
    estimate = conclude(likelihood, highest(maxima), robust=innovations == "empirical")
    if innovations != "empirical":
        return estimate
    residuals = _core.estimation.residuals(estimate.model._core, estimate.start, returns)
    return replace(estimate, model=estimate.model._replace(innovations=residuals))


def _is_clear(likelihood: GarchLikelihood, maximum: Maximum) -> bool:
    n = len(likelihood.returns)
    steady = -n * (math.log(2 * math.pi * likelihood.variance) + 1) / 2
    largest = np.abs(likelihood.returns - likelihood.average).max() / likelihood.deviation
    inside = maximum.converged and maximum.x[1] < PERSISTENCE.high
    return bool(
        inside and n >= _PLENTY and maximum.loglik > steady + _CLEAR_GAIN * n and largest < _OUTLIER
    )


def garch_estimator(family: type[GarchLikelihood], name: str = "") -> Estimator:
    options = {
        "mean": choice("premium", "constant"),
        "innovations": choice("normal", "t", "empirical"),
        "max_variance": Option(None, lambda name, value, _: optional_positive(name, value)),
    }
    estimate = partial(fit_garch, family)
    return Estimator(name or family.kind._fit_name, estimate, (50, 250), options, in_auto=True)
