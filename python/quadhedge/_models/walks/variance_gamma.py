"""The variance gamma law, of one asset or several."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import Floats, Numbers, number, numbers, vector
from ..estimator import Estimate, Estimator
from ..likelihood import Coordinate, guarded
from ..model import Model
from ..search import NO_GAIN, Maximum, conclude, maximise, ranked
from .black_scholes import Correlation, correlation
from .drift import drifts
from .estimation import CENTRE, STEADY_CLOCK, WALK_RETURNS, WalkLikelihood

#: The least period / nu. At 1/2 the variance gamma density, and so the likelihood, is unbounded.
_LEAST_SHAPE = 0.55
#: In deviations. Exactly on a return, the height of a sharp peak would depend on rounding.
_BESIDE = 1e-8
#: A search that ends nearer than this to a return has been drawn into its cusp, by any distance.
_APART = 1e-3
#: Below these values of nu / period, a converged or an unconverged smooth search is far enough
#: from the cusp, which forms at 1, to stand.
_SMOOTH_IF_CONVERGED, _SMOOTH = 0.9, 0.7
#: The most returns on either side on which the peak is tried, and the most rounds of that.
_MOST_NEIGHBOURS, _MOST_ROUNDS = 150, 12


class VarianceGamma(Model):
    """Brownian motion with drift `theta` on a gamma clock of variance rate `nu`.

    Vectors and `corr` give several assets on one clock. E[S_t] = S_0 exp(mu t).

    >>> import quadhedge as qh
    >>> model = qh.VarianceGamma(0.1, sigma=0.12, nu=0.02, theta=-0.14)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    1.393
    """

    mu: Numbers | None
    sigma: Numbers
    nu: float
    theta: Numbers
    corr: Correlation
    _saved_as = "VarianceGamma"
    _fit_name = "variance-gamma"

    def __init__(
        self,
        mu: ArrayLike | None,
        sigma: ArrayLike,
        nu: float,
        theta: ArrayLike = 0,
        corr: ArrayLike | None = None,
    ) -> None:
        link, nu = correlation(corr), number("nu", nu)
        kept, drift = drifts(mu)
        core = _core.variance_gamma(
            drift, vector("sigma", sigma), nu, vector("theta", theta), link or 0.0
        )
        self._freeze(
            core,
            mu=kept,
            sigma=numbers("sigma", sigma),
            nu=nu,
            theta=numbers("theta", theta),
            corr=link,
        )


class VarianceGammaLikelihood(WalkLikelihood):
    """Then the log deviation, the signed share of it that theta gives, and nu / period."""

    kind, kinked = VarianceGamma, True

    def shape(self, x: Floats) -> dict[str, float]:
        deviation = self.unit * math.exp(x[1])
        return {
            "sigma": deviation * math.sqrt((1 - x[2] ** 2) / self.period),
            "nu": x[3] * self.period,
            "theta": self.unit * self.peak_to_mean(x) / self.period,
        }

    @staticmethod
    def peak_to_mean(x: Floats) -> float:
        return float(math.exp(x[1]) * x[2] / math.sqrt(x[3]))


class PeakedVarianceGammaLikelihood(VarianceGammaLikelihood):
    """The first coordinate is the place of the peak, not the mean."""

    kinked_in = (0,)

    def mean(self, x: Floats) -> float:
        return float(x[0] + self.peak_to_mean(x))

    def slope(self, f: Any, x: Floats, i: int, step: float = 1e-5) -> Floats:
        return super().slope(f, x, i, max(step, len(self.returns) ** -0.5) if i == 0 else step)

    def with_peak(self, x: Floats, peak: float) -> Floats:
        """Keeps the mean, which the data fix whatever the peak."""
        skew = (self.mean(x) - peak) * math.sqrt(x[3]) / math.exp(x[1])
        return np.array([peak, x[1], skew, x[3]]).clip(self.low, self.high)


def fit_variance_gamma(returns: Floats, period: float, names: Sequence[str]) -> Estimate:
    unbounded = "from nu = 2 periods up the likelihood is unbounded, and 'nig' has heavier tails"
    clock = Coordinate(STEADY_CLOCK, 1 / _LEAST_SHAPE, "", unbounded, "nu")
    box = [CENTRE, guarded("sigma", -4, 3), guarded("theta", -0.95, 0.95), clock]
    smooth = VarianceGammaLikelihood(returns, period, box)
    peaked = PeakedVarianceGammaLikelihood(returns, period, box)
    x = ranked(smooth, [(smooth.centre, 0, 0, k) for k in (0.02, 0.2, 0.5, 0.8, 1.1)])[0]
    if x[3] < 1:
        maximum = maximise(smooth, x, rounds=3)
        if maximum.x[3] < (_SMOOTH_IF_CONVERGED if maximum.converged else _SMOOTH):
            return conclude(smooth, maximum)
        x = np.array([maximum.x[0] - smooth.peak_to_mean(maximum.x), *maximum.x[1:]])
    else:
        x = peaked.with_peak(x, float(np.median(returns)) / peaked.unit)
    return conclude(peaked, _search_cusps(peaked, x))


def _search_cusps(likelihood: PeakedVarianceGammaLikelihood, x: Floats) -> Maximum:
    """From nu = period up, the density has a cusp and the likelihood a maximum at every return.

    So this alternates between trying the peak on the nearby returns and searching the rest.
    """
    returns = likelihood.returns
    places = np.unique((returns / likelihood.unit).round(11)) + _BESIDE
    reach = min(int(1.5 * math.sqrt(len(returns))), _MOST_NEIGHBOURS)
    maximum = Maximum(x, -np.inf, False)
    for _ in range(_MOST_ROUNDS):
        middle = int(np.searchsorted(places, x[0]))
        nearby = list(places[max(middle - reach, 0) : middle + reach])
        if np.abs(places - x[0]).min() > _APART:
            nearby.append(x[0])
        moved = max((likelihood.with_peak(x, peak) for peak in nearby), key=likelihood.value)
        if likelihood.value(moved) < maximum.loglik + NO_GAIN:
            return maximum
        box = [Coordinate(moved[0], moved[0]), *likelihood.box[1:]]
        maximum = maximise(PeakedVarianceGammaLikelihood(returns, likelihood.period, box), moved)
        x = maximum.x
    return maximum._replace(converged=False)


ESTIMATOR = Estimator(VarianceGamma._fit_name, fit_variance_gamma, WALK_RETURNS, in_auto=True)
