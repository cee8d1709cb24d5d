"""The normal inverse Gaussian law."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ... import _core
from ..._base.convert import Floats, named_numbers, optional_number
from ..estimator import Estimate, Estimator
from ..likelihood import Coordinate, guarded
from ..model import Model
from ..search import conclude, maximise, ranked
from .estimation import CENTRE, STEADY_CLOCK, WALK_RETURNS, WalkLikelihood


class NormalInverseGaussian(Model):
    """Yearly cumulant function delta (sqrt(alpha² − beta²) − sqrt(alpha² − (beta + z)²)).

    A drift is added so that E[S_t] = S_0 exp(mu t).

    >>> import quadhedge as qh
    >>> model = qh.NormalInverseGaussian(0.08, alpha=40, beta=-6, delta=1.5)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    2.23
    """

    mu: float | None
    alpha: float
    beta: float
    delta: float
    _saved_as = "NormalInverseGaussian"
    _fit_name = "nig"

    def __init__(self, mu: float | None, alpha: float, beta: float, delta: float) -> None:
        mu = optional_number("mu", mu)
        values = named_numbers(alpha=alpha, beta=beta, delta=delta)
        self._freeze(_core.nig(mu, *values.values()), mu=mu, **values)


class NigLikelihood(WalkLikelihood):
    """Then the log deviation, beta / alpha, and the clock's relative variance."""

    kind = NormalInverseGaussian

    def shape(self, x: Floats) -> dict[str, float]:
        _, log_deviation, skew, clock = x
        alpha = 1 / (math.sqrt(clock) * self.unit * math.exp(log_deviation) * (1 - skew**2))
        delta = 1 / (clock * alpha * math.sqrt(1 - skew**2) * self.period)
        return {"alpha": alpha, "beta": skew * alpha, "delta": delta}


def fit_nig(returns: Floats, period: float, names: Sequence[str]) -> Estimate:
    stale = "the law collapses on equal returns, so drop stale prices, or try another model"
    clock = Coordinate(STEADY_CLOCK, 100, "", stale, "alpha")
    box = [CENTRE, guarded("delta", -4, 3), guarded("beta / alpha", -0.95, 0.95), clock]
    likelihood = NigLikelihood(returns, period, box)
    starts = [(likelihood.centre, 0, 0, k) for k in (0.02, 0.3, 1, 3)]
    return conclude(likelihood, maximise(likelihood, ranked(likelihood, starts)[0]))


ESTIMATOR = Estimator(NormalInverseGaussian._fit_name, fit_nig, WALK_RETURNS, in_auto=True)
