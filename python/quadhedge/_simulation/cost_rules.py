"""The published rules for hedging with a proportional cost: the rivals of a planned band."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import optional_positive, vector
from .._hedging.hedge import Hedge
from .._hedging.setup import checked_cost
from .strategies import DeltaHedge


class _CostRule(DeltaHedge):
    """A delta that is adjusted for a cost. It takes the volatilities of `DeltaHedge`."""

    cost: float | None
    risk_aversion: float | None = None

    def _set(self, sigma: ArrayLike | str | None, cost: float | None, **more: float | None) -> None:
        super().__init__(sigma)
        self._freeze(
            None, sigma=self.sigma, cost=None if cost is None else checked_cost(cost), **more
        )

    def _charged_rule(self, hedge: Hedge, cost: float) -> Any:
        name = type(self).__name__
        if hedge.model.assets > 1:
            raise ValueError(
                f"{name} is for one asset, but there are {hedge.model.assets}: use DeltaHedge"
            )
        given = self.sigma is not None and not isinstance(self.sigma, str)
        return _core.cost_rule(
            hedge._core,
            self._name,
            vector("sigma", self.sigma) if given else [],
            self.sigma == "forecast",
            self._from_history,
            cost if self.cost is None else self.cost,
            self.risk_aversion,
        )


class LelandHedge(_CostRule):
    """Holds the Black-Scholes delta at a volatility raised by the cost, after Leland (1985).

    The variance is σ² (1 + 2 `cost` √(2 / π) / (σ √Δt)), which also gives the price that it starts
    from. It trades at every date. `sigma` is as for `DeltaHedge`, and `cost` is by default the one
    that is charged.

    >>> LelandHedge("forecast", cost=0.002)
    LelandHedge(sigma='forecast', cost=0.002)
    """

    _name = "leland"

    def __init__(self, sigma: ArrayLike | str | None = None, *, cost: float | None = None) -> None:
        self._set(sigma, cost)


class _BandRule(_CostRule):
    def __init__(
        self,
        sigma: ArrayLike | str | None = None,
        *,
        cost: float | None = None,
        risk_aversion: float | None = None,
    ) -> None:
        self._set(sigma, cost, risk_aversion=optional_positive("risk_aversion", risk_aversion))


class WhalleyWilmottHedge(_BandRule):
    """Trades only to stay within the band of Whalley and Wilmott (1997) around the delta.

    The band is the Black-Scholes delta ± (3 `cost` S D Γ² / (2 `risk_aversion`))^(1/3), with D the
    discount factor to the horizon. It starts from the Black-Scholes price. `sigma` is as for
    `DeltaHedge`. By default `cost` is the one that is charged, and `risk_aversion` the hedge's, or
    1 / its `rmse` if it has none.

    >>> WhalleyWilmottHedge(risk_aversion=2)
    WhalleyWilmottHedge(risk_aversion=2.0)
    """

    _name = "whalley_wilmott"


class ZakamoulineHedge(_BandRule):
    """Trades only to stay within the band of Zakamouline (2006) around a smoothed delta.

    The band is his approximation to the best one under exponential utility: it lies around the
    delta at a raised volatility, and stays open where gamma vanishes. It starts from the
    Black-Scholes price. The arguments are those of `WhalleyWilmottHedge`.

    With c the cost, a the aversion, t the time to the last date, D its discount factor and Γ the
    Black-Scholes gamma, the variance is σ² (1 + K) and the band's half width is H:

        K = 4.76 c^0.78 t^−0.02 (D / σ)^0.25 (a S² |Γ|)^0.15
        H = c / (a S σ² t) + 1.12 c^0.31 t^0.05 (D / σ)^0.25 (|Γ| / a)^0.5

    >>> ZakamoulineHedge(0.2)
    ZakamoulineHedge(sigma=0.2)
    """

    _name = "zakamouline"
