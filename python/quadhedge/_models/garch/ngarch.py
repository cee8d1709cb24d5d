"""The nonlinear GARCH of Engle and Ng, and the plain GARCH that is its case theta = 0."""

from __future__ import annotations

from typing import Any

from ... import _core
from ..._base.periods import TRADING_DAY
from ..likelihood import guarded
from .garch_type import Innovations
from .named import (
    OMEGA,
    PERSISTENCE,
    SHARE,
    GarchLikelihood,
    NamedGarch,
    Weights,
    garch_estimator,
)


class NGarch(NamedGarch):
    """h' = omega + alpha h (e − theta)² + beta h.

    The log-return is r + risk_premium sqrt(h) − h/2 + sqrt(h) e, or mean + sqrt(h) e.

    >>> import quadhedge as qh
    >>> model = qh.NGarch(2e-6, alpha=0.08, beta=0.85, theta=0.8)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    1.81
    """

    theta: float
    _factory = _core.ngarch
    _saved_as = "NGarch"
    _fit_name = "ngarch"

    def __init__(
        self,
        omega: float,
        alpha: float,
        beta: float,
        theta: float = 0,
        *,
        risk_premium: float = 0,
        mean: float | None = None,
        innovations: Innovations = None,
        max_variance: float | None = None,
        period: float = TRADING_DAY,
    ) -> None:
        weights = {"omega": omega, "alpha": alpha, "beta": beta, "theta": theta}
        self._build_named(weights, risk_premium, mean, innovations, max_variance, period)

    def _refit(self) -> tuple[str, dict[str, Any]]:
        name, options = super()._refit()
        return name if self.theta else PLAIN.name, options


class PlainLikelihood(GarchLikelihood):
    """omega over the sample variance, the persistence, and alpha's share of it."""

    kind, skew_name = NGarch, None
    recursion_box = (OMEGA, PERSISTENCE, SHARE)

    def weights(self, x: list[float]) -> Weights:
        return x[0] * self.variance, x[1] * x[2], x[1] * (1 - x[2]), 0.0

    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]:
        return [(1 - persistence, persistence, share)]


class NGarchLikelihood(GarchLikelihood):
    """As for the plain model, then theta."""

    kind, skew_name = NGarch, "theta"
    recursion_box = (OMEGA, PERSISTENCE, SHARE, guarded("theta", -10, 10))

    def weights(self, x: list[float]) -> Weights:
        return x[0] * self.variance, x[1] * x[2] / (1 + x[3] ** 2), x[1] * (1 - x[2]), x[3]

    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]:
        return [(1 - persistence, persistence, share * (1 + t * t), t) for t in (0, 1)]


PLAIN = garch_estimator(PlainLikelihood, "garch")
ESTIMATOR = garch_estimator(NGarchLikelihood)
