"""Nelson's exponential GARCH."""

from __future__ import annotations

import math

from ... import _core
from ..likelihood import CHECK_PRICES, Coordinate, guarded
from .named import PERSISTENCE, GammaGarch, GarchLikelihood, Weights, garch_estimator


class EGarch(GammaGarch):
    """ln h' = omega + alpha (|e| − sqrt(2/π)) + gamma e + beta ln h, with the log-return of
    `NGarch`.

    >>> import quadhedge as qh
    >>> model = qh.EGarch(-0.25, alpha=0.13, beta=0.97, gamma=-0.15)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    2.868
    """

    _factory = _core.egarch
    _saved_as = "EGarch"
    _fit_name = "egarch"


class EGarchLikelihood(GarchLikelihood):
    """omega for returns of variance 1, then beta, alpha and gamma."""

    kind = EGarch
    # With a negative alpha the filter can amplify its own errors, and the likelihood is erratic.
    recursion_box = (
        guarded("omega", -10, 10),
        PERSISTENCE._replace(name="beta"),
        Coordinate(0, 10, "", CHECK_PRICES, "alpha"),
        guarded("gamma", -10, 10),
    )
    kinked_in = (4,)

    def weights(self, x: list[float]) -> Weights:
        return x[0] + (1 - x[1]) * math.log(self.variance), x[2], x[1], x[3]

    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]:
        return [(0, persistence, min(2 * share, 0.4), gamma) for gamma in (0, -min(share, 0.1))]

    def first_variance(self, weights: Weights, persistence: float, before: float) -> float:
        return math.exp(weights[0] + persistence * math.log(before))


ESTIMATOR = garch_estimator(EGarchLikelihood)
