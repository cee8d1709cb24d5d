"""Why the optimal position differs from the Black-Scholes delta."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ... import _core
from ..._claims.contracts import American, Contract, Lookback
from ..solution import Solution
from .implied import black_scholes_price
from .scenarios import after_move, require_one_asset

#: Draws of the first step. The volatility's part is then good to about 0.001 shares.
_DRAWS = 2**17
#: Gamma's bump, in deviations of one step. Less would magnify the solve's error, and more blur.
_BUMP = 0.1
_POINT = 0.01


def explain(hedge: Solution) -> pd.DataFrame:
    """A `value` and a `meaning` for each part of the position, and for gamma, vega and theta."""
    require_one_asset("explain", hedge)
    shares, planned = hedge.shares, bool(hedge.cost)
    hedge = hedge._costless() if planned else hedge
    spot = hedge.spot
    sigma = math.sqrt(_core.covariance_to_maturity(hedge._core)[0, 0] / hedge.maturity)
    delta = _core.black_scholes_curve(hedge._core, np.array([[spot]]))[1][0, 0]
    from_value = hedge.position(0, spot)
    volatility = _volatility_part(hedge)

    calmer, wilder = (black_scholes_price(hedge, sigma * (1 + x)) for x in (-_POINT, _POINT))
    still = after_move(hedge, 0.0)
    # At the last date the value is the payment itself.
    paid = still.get("payment", 0) if hedge.steps > 1 else 0
    # pandas cuts a meaning of 50 characters or more short when it prints the table.
    rows = {
        "delta": (delta, f"of Black-Scholes, at {_forecast_in_words(hedge, sigma)}"),
        "shape": (
            from_value - delta - volatility,
            "due to skew, tails, drift and discrete trading",
        ),
        "volatility": (volatility, "due to volatility moving with the price"),
        "wealth": (hedge.shares - from_value, "due to wealth above or below the value"),
        "cost": (shares - hedge.shares, "due to trading no further than the no-trade band"),
        "shares": (shares, "the sum: the position to hold"),
        "gamma": (_gamma(hedge, sigma), "the value's second derivative in the spot"),
        "vega": (
            (wilder - calmer) / (2 * sigma),
            "of Black-Scholes, for one point of volatility",
        ),
        "theta": (
            still["value"] + paid - hedge.price,
            "the change by the next date, if the price stays",
        ),
    }
    if not planned:
        del rows["cost"]
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=["value", "meaning"])


def _forecast_in_words(hedge: Solution, sigma: float) -> str:
    """Contracts, and all terms under cash dividends, take the forecast to the last date."""
    dates = {term.step for term in hedge.payoff._terms() if not isinstance(term.payoff, Contract)}
    varies = hedge.model._states.exist or hedge._setup.earnings
    if varies and dates - {None, hedge.steps} and not hedge._setup.cash_dividends:
        return "each expiry's forecast"
    return f"the forecast of {sigma:.1%}"


def _gamma(hedge: Solution, sigma: float) -> float:
    deviation = hedge.spot * sigma * math.sqrt(hedge.maturity / hedge.steps)
    # A lookback's value has a kink at its record, which may be the spot. So its gamma is taken on
    # the next date, when today's price is in the record, and over a whole deviation.
    date, bump = (1, deviation) if hedge.payoff._has(Lookback) else (0, _BUMP * deviation)
    spots, past = hedge.spot + bump * np.array([-1, 0, 1]), np.full(date, hedge.spot)
    return float(np.diff(hedge._core.value(date, spots, None, past)[0], 2)[0] / bump**2)


def _volatility_part(hedge: Solution) -> float:
    """The shares that offset the change of value which the next state, not the price, brings.

    It is the regression on the next price of the value less the value at the mean next state.
    """
    space = hedge.model._states
    if not space.exist or hedge.steps == 1:
        return 0.0
    step = hedge._setup.first_step()
    paths, states = _core.Source(hedge.model._core, step.core(), 1, 0, 0, _DRAWS).draw(None)
    prices, states = paths[:, -1, 0], space.rows(space.simulated(states)[:, -1])
    # An exercise would make the value jump with the state, so date 0, which has none, stands in.
    date = 0 if hedge.payoff._has(American) else 1
    past = np.full(date, hedge.spot)
    change = hedge._core.value(date, prices, states, past)[0]
    change -= hedge._core.value(date, prices, states.mean(axis=0), past)[0]
    centred = prices - prices.mean()
    return float(change @ centred / (centred @ centred))
