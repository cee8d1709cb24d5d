"""Chains made from known parameters, and the check for arbitrage."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

import quadhedge as qh

TODAY = pd.Timestamp("2025-03-07")
DAYS = (7, 14, 28, 42, 70, 98, 182)


def after(days):
    return TODAY + pd.Timedelta(days=days)


def black(sign, forward, strike, deviation):
    d1 = np.log(forward / strike) / deviation + deviation / 2
    return sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation)))


def true_volatility(strike, days, level=0.25, skew=-0.6):
    """Gatheral and Jacquier's SSVI about 100, with a curvature that is free of arbitrage."""
    variance = level**2 * days / 365
    x = 0.9 / np.sqrt(variance * (1 + variance)) * np.log(strike / 100)
    return level * np.sqrt((1 + skew * x + np.sqrt((x + skew) ** 2 + 1 - skew**2)) / 2)


def contracts(days=DAYS, strikes=range(70, 131, 2)):
    rows = [(kind, float(k), d) for d in days for k in strikes for kind in ("call", "put")]
    return pd.DataFrame(rows, columns=["type", "strike", "days"])


def quoted(table, prices, style, half=0.01):
    """In whole cents, about prices that stay in the column `true`."""
    return table.assign(
        expiry=TODAY + pd.to_timedelta(table["days"], "D"),
        bid=np.maximum(np.floor(100 * (prices - half)) / 100, 0),
        ask=np.ceil(100 * (prices + half)) / 100,
        true=prices,
        date=TODAY,
        underlying="ABC",
        spot=100.0,
        style=style,
    )


def made_chain(style="european", rate=0.04, borrow=0.01, level=0.25, half=0.01, **grid):
    table = contracts(**grid)
    volatility = true_volatility(table["strike"], table["days"], level)
    terms = table["type"], 100, table["strike"], table["days"] / 365, volatility
    return quoted(table, qh.option_price(*terms, rate, borrow, style), style, half)


def assert_no_arbitrage(surface, days=(1, 2, 3, 5, 7, 10, 14, 21, 28, 35, 60, 98, 182, 400, 1500)):
    """By Black's formula on the surface's volatilities, in units of the forward."""
    grid = np.exp(np.linspace(-3, 2, 401))
    calls = []
    for day in days:
        expiry = surface.date + pd.Timedelta(days=day)
        volatility = surface.volatility(grid * surface.forward(expiry), expiry)
        assert np.isfinite(volatility).all() and volatility.min() > 0
        calls.append(black(1, 1, grid, volatility * np.sqrt(day / 365)))
    slopes = np.diff(calls) / np.diff(grid)
    assert slopes.min() > -1 - 1e-9 and slopes.max() < 1e-9
    assert np.diff(slopes).min() > -1e-8
    assert np.diff(calls, axis=0).min() > -1e-11
