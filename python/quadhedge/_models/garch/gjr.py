"""The threshold GARCH of Glosten, Jagannathan and Runkle."""

from __future__ import annotations

from ... import _core
from ..likelihood import Coordinate
from .named import (
    OMEGA,
    PERSISTENCE,
    SHARE,
    GammaGarch,
    GarchLikelihood,
    Weights,
    garch_estimator,
)


class GjrGarch(GammaGarch):
    """h' = omega + (alpha + gamma [e < 0]) h e² + beta h, with the log-return of `NGarch`.

    >>> import quadhedge as qh
    >>> model = qh.GjrGarch(2e-6, alpha=0.02, beta=0.88, gamma=0.15)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    1.571
    """

    _factory = _core.gjr
    _saved_as = "GjrGarch"
    _fit_name = "gjr"


class GjrLikelihood(GarchLikelihood):
    """omega over the sample variance, the persistence, the last shock's share of it, and a tilt
    from only rises counting (−1) to only falls (1).
    """

    kind = GjrGarch
    recursion_box = (OMEGA, PERSISTENCE, SHARE, Coordinate(-1, 1))

    def weights(self, x: list[float]) -> Weights:
        shock = x[1] * x[2]
        rise, fall = shock * (1 - x[3]), shock * (1 + x[3])
        return x[0] * self.variance, rise, x[1] * (1 - x[2]), fall - rise

    def guesses(self, persistence: float, share: float) -> list[tuple[float, ...]]:
        return [(1 - persistence, persistence, share, tilt) for tilt in (0, 0.7)]


ESTIMATOR = garch_estimator(GjrLikelihood)
