"""Heston's stochastic volatility, and Bates's, which adds Merton's jumps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _core
from .._base.convert import named_numbers, optional_number
from .._base.periods import TRADING_DAY
from .model import Model
from .states import States, Variances

#: A state above 1, and above this many times theta, is more likely a volatility in percent.
_MOST_VARIANCE_RATIO = 100.0
#: Below this share of the usual step's variance, a position beside a kink is off by over 2e-3.
_CALM_SHARE = 0.2


class StochasticVolatility(Model):
    """What the two share."""

    mu: float | None
    kappa: float
    theta: float
    sigma: float
    rho: float

    @property
    def _states(self) -> States:
        return Variances(years=1)

    @property
    def _filter_period(self) -> float:
        return TRADING_DAY

    def _state_mistakes(self, state: Any) -> Iterator[str]:
        if isinstance(state, int | float) and state > max(1, _MOST_VARIANCE_RATIO * self.theta):
            yield (
                f"state is {state:g}, a yearly volatility of {math.sqrt(state):.0%}: it is the "
                "yearly variance in decimals, such as 0.2**2"
            )

    def _is_calm(self, states: Any, start: Any, maturity: float, steps: int) -> bool:
        def mean_variance(first: Any, years: float) -> Any:
            kept = -math.expm1(-self.kappa * years) / (self.kappa * years)
            return self.theta + kept * (np.asarray(first) - self.theta)

        start = self.theta if start is None else start
        of_step = mean_variance(start if states is None else states, maturity / steps)
        return bool(np.any(of_step < _CALM_SHARE * mean_variance(start, maturity)))

    def _next_state(self, hedge: _core.Hedge, log_return: float) -> float | None:
        # The filter doubts today's variance, so it would read far too much into one return.
        return _core.mean_next_variance(hedge, log_return)

    def _stated_volatility(self) -> float:
        return math.sqrt(self.theta)

    def _saved_version(self) -> int:
        return 2

    def _refit(self) -> tuple[str, dict[str, Any]]:
        raise ValueError(
            f"{type(self).__name__} is fitted to option quotes, not to a history of prices: use "
            "calibrate"
        )


class Heston(StochasticVolatility):
    """A yearly variance v with dv = kappa (theta - v) dt + sigma sqrt(v) dW.

    W has the correlation `rho` with the price. The state is v, which the hedger sees; by default it
    is `theta`. `filter` estimates it from prices that are a trading day apart.

    >>> import quadhedge as qh
    >>> model = qh.Heston(None, kappa=4, theta=0.25, sigma=1, rho=-0.5)
    >>> market = dict(spot=100, maturity=1, steps=12, rate=0.01, dividend=0.02, state=0.04)
    >>> round(qh.solve(model, qh.Call(100), **market).price, 3)
    16.07
    """

    _saved_as = "Heston"

    def __init__(
        self, mu: float | None, kappa: float, theta: float, sigma: float, rho: float
    ) -> None:
        mu = optional_number("mu", mu)
        values = named_numbers(kappa=kappa, theta=theta, sigma=sigma, rho=rho)
        self._freeze(_core.heston(mu, *values.values()), mu=mu, **values)


class Bates(StochasticVolatility):
    """`Heston`'s model plus `Merton`'s jumps: `intensity` a year, Gaussian in the log price.

    >>> import quadhedge as qh
    >>> model = qh.Bates(None, 2, 0.04, 0.25, -0.5, intensity=0.2, jump_mean=-0.5, jump_std=0.4)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=0.5, steps=26, rate=0.03).price, 3)
    8.079
    """

    intensity: float
    jump_mean: float
    jump_std: float
    _saved_as = "Bates"

    def __init__(
        self,
        mu: float | None,
        kappa: float,
        theta: float,
        sigma: float,
        rho: float,
        intensity: float,
        jump_mean: float,
        jump_std: float,
    ) -> None:
        mu = optional_number("mu", mu)
        values = named_numbers(kappa=kappa, theta=theta, sigma=sigma, rho=rho)
        values |= named_numbers(intensity=intensity, jump_mean=jump_mean, jump_std=jump_std)
        self._freeze(_core.bates(mu, *values.values()), mu=mu, **values)
