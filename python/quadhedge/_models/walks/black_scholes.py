"""Gaussian log-returns, of one asset or several."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import Floats, Numbers, floats, number, numbers, rows, vector
from ..estimator import Estimate, Estimator
from ..model import Model
from .drift import drifts

Correlation = float | tuple[tuple[float, ...], ...] | None


def correlation(corr: Any) -> Correlation:
    if corr is None:
        return None
    return number("corr", corr) if floats("corr", corr).ndim == 0 else rows("corr", corr)


class BlackScholes(Model):
    """Gaussian log-returns, with E[S_t] = S_0 exp(mu t) and yearly volatility `sigma`.

    With `mu` None there is no drift: with its dividends the asset earns the rate, and a hedge's
    `price` is the usual option price. That holds for every model that has a `mu`.

    Vectors give several assets. `corr` is one number or a matrix; None is no correlation.

    >>> BlackScholes(0.09, 0.06)
    BlackScholes(mu=0.09, sigma=0.06)
    """

    mu: Numbers | None
    sigma: Numbers
    corr: Correlation
    _saved_as = "BlackScholes"
    _fit_name = "black-scholes"

    def __init__(
        self, mu: ArrayLike | None, sigma: ArrayLike, corr: ArrayLike | None = None
    ) -> None:
        link, (kept, drift) = correlation(corr), drifts(mu)
        core = _core.black_scholes(drift, vector("sigma", sigma), link or 0.0)
        self._freeze(core, mu=kept, sigma=numbers("sigma", sigma), corr=link)


def gaussian(mean: Floats, covariance: Floats, period: float) -> BlackScholes:
    """The model whose log-returns over `period` have this mean and covariance."""
    deviation = np.sqrt(covariance.diagonal())
    sigma = deviation / math.sqrt(period)
    mu = mean / period + sigma**2 / 2
    if len(mean) == 1:
        return BlackScholes(float(mu[0]), float(sigma[0]))
    corr = covariance / np.outer(deviation, deviation)
    corr = (corr + corr.T) / 2
    np.fill_diagonal(corr, 1)
    return BlackScholes(mu, sigma, corr)


def gaussian_params(model: Any, names: Sequence[str], *regime: str) -> dict[str, float]:
    def key(name: str, *assets: str) -> str:
        return f"{name}[{','.join(regime + assets)}]" if regime or assets else name

    if model.assets == 1:
        return {key("mu"): model.mu, key("sigma"): model.sigma}
    pairs = combinations(enumerate(names), 2)
    return {
        **{key("mu", name): value for name, value in zip(names, model.mu, strict=True)},
        **{key("sigma", name): value for name, value in zip(names, model.sigma, strict=True)},
        **{key("corr", a, b): model.corr[i][j] for (i, a), (j, b) in pairs},
    }


def moments(returns: Floats) -> tuple[Floats, Floats]:
    mean = returns.mean(axis=0)
    centred = returns - mean
    return mean, centred.T @ centred / len(returns)


def fit_black_scholes(returns: Floats, period: float, names: Sequence[str]) -> Estimate:
    model = gaussian(*moments(returns), period)
    params = gaussian_params(model, names)
    _, sigma, corr = np.split(np.array(list(params.values())), [len(names), 2 * len(names)])
    errors = np.concatenate(
        [np.sqrt(sigma**2 / period + sigma**4 / 2), sigma / math.sqrt(2), 1 - corr**2]
    ) / math.sqrt(len(returns))
    loglik = float(_core.estimation.log_densities(model._core, None, returns, period).sum())
    return Estimate(model, None, params, loglik, errors.copy)


def moment_returns_needed(assets: int) -> tuple[int, int]:
    """For a fit that estimates only means and covariances."""
    return assets + 4, max(60, 5 * assets)


ESTIMATOR = Estimator(
    BlackScholes._fit_name,
    fit_black_scholes,
    moment_returns_needed,
    several_assets=True,
    in_auto=True,
)
