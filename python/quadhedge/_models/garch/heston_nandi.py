"""The affine GARCH of Heston and Nandi."""

from __future__ import annotations

import math

from ... import _core
from ..likelihood import CHECK_PRICES, Coordinate
from .named import PERSISTENCE, GammaGarch, GarchLikelihood, Weights, garch_estimator


class HestonNandi(GammaGarch):
    """h' = omega + alpha (e − gamma sqrt(h))² + beta h.

    The log-return is r + risk_premium h + sqrt(h) e, or mean + sqrt(h) e.

    >>> import quadhedge as qh
    >>> model = qh.HestonNandi(2.3e-6, alpha=2.9e-6, beta=0.85, gamma=184)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    1.813
    """

    _factory = _core.heston_nandi
    _saved_as = "HestonNandi"
    _fit_name = "heston-nandi"


class HestonNandiLikelihood(GarchLikelihood):
    """omega, the persistence, ln alpha (for returns of variance 1) and gamma's signed share."""

    kind = HestonNandi
    recursion_box = (
        Coordinate(0, 10, "", CHECK_PRICES, "omega"),
        PERSISTENCE._replace(low=1e-4),
        Coordinate(-14, 2, "", CHECK_PRICES, "alpha"),
        Coordinate(-1, 1),
    )

    def premium_unit(self) -> float:
        return 1 / self.deviation

    def weights(self, x: list[float]) -> Weights:
        alpha = self.variance * math.exp(x[2])
        return x[0] * self.variance, alpha, x[1] * (1 - x[3] ** 2), x[3] * math.sqrt(x[1] / alpha)

    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]:
        rest = 1 - persistence
        return [
            (0.2 * rest, persistence, math.log(0.8 * rest), share_of_gamma)
            for share_of_gamma in (0, 0.35)
        ]

    def first_variance(self, weights: Weights, persistence: float, before: float) -> float:
        return weights[0] + weights[1] + persistence * before


ESTIMATOR = garch_estimator(HestonNandiLikelihood)
