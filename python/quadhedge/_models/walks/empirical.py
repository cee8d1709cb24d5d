"""The returns of a history, taken as the law of each move."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import Floats, frozen_array, number
from ..._base.periods import TRADING_DAY
from ..estimator import Estimate, Estimator
from ..model import Model
from .black_scholes import moment_returns_needed


class Empirical(Model):
    """Exactly these log-returns, one drawn independently each period.

    A 2-D array has a column per asset, and its rows are drawn whole. `weights` are relative.

    >>> import quadhedge as qh
    >>> model = qh.Empirical([-0.02, 0.0, 0.015], weights=[2, 5, 3])
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    2.241
    """

    log_returns: Floats
    weights: Floats | None
    period: float
    _saved_as = "Empirical"
    _fit_name = "empirical"

    def __init__(
        self, log_returns: ArrayLike, weights: ArrayLike | None = None, period: float = TRADING_DAY
    ) -> None:
        returns, period = frozen_array("log_returns", log_returns), number("period", period)
        if returns.ndim not in (1, 2):
            raise ValueError(
                f"log_returns has shape {returns.shape}: give a list, or a column per asset"
            )
        given = None if weights is None else frozen_array("weights", weights)
        if given is not None and given.shape != returns.shape[:1]:
            raise ValueError(
                f"weights has shape {given.shape}: give one for each of the {len(returns)} returns"
            )
        assets = returns.shape[1] if returns.ndim == 2 else 1
        core = _core.empirical(assets, returns, () if given is None else given, period)
        self._freeze(core, log_returns=returns, weights=given, period=period)

    def _stated_volatility(self) -> float:
        return float(self.log_returns.std(axis=0).max()) / math.sqrt(self.period)


def fit_empirical(returns: Floats, period: float, names: Sequence[str]) -> Estimate:
    """The returns themselves. The parameters only describe them."""
    model = Empirical(returns[:, 0] if len(names) == 1 else returns, period=period)
    growth = np.exp(returns).mean(axis=0)
    values = np.concatenate([np.log(growth) / period, returns.std(axis=0) / math.sqrt(period)])
    tags = [""] if len(names) == 1 else [f"[{name}]" for name in names]
    keys = [name + tag for name in ("mu", "sigma") for tag in tags]
    counts = np.unique(returns.round(10) + 0.0, axis=0, return_counts=True)[1]
    loglik = float(counts @ np.log(counts / len(returns)))
    params = dict(zip(keys, values.tolist(), strict=True))
    return Estimate(model, None, params, loglik, partial(_moment_errors, returns, period))


def _moment_errors(returns: Floats, period: float) -> Floats:
    growth, squares = np.exp(returns), (returns - returns.mean(axis=0)) ** 2
    of_mu = growth.std(axis=0) / growth.mean(axis=0) / period
    of_sigma = squares.std(axis=0) / (2 * returns.std(axis=0) * math.sqrt(period))
    return np.asarray(np.concatenate([of_mu, of_sigma]) / math.sqrt(len(returns)))


ESTIMATOR = Estimator(
    Empirical._fit_name,
    fit_empirical,
    moment_returns_needed,
    several_assets=True,
    summary="the file's own returns",
)
