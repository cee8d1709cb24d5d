"""Small books and chains with known prices, by formulas that share nothing with the package."""

import numpy as np
import pandas as pd
from scipy.stats import norm

import quadhedge as qh

TODAY = "2025-05-09"
#: The weekdays from that Friday, counted on a wall calendar.
DAYS = {"2025-05-23": 10, "2025-06-20": 30}
CALM = qh.BlackScholes(None, 0.2)


def closes(spot=100, end=TODAY):
    return pd.Series([1.01 * spot, spot], pd.bdate_range(end=end, periods=2))


def book(*lines, **columns):
    return pd.DataFrame(lines, columns=["type", "strike", "expiry", "quantity"]).assign(**columns)


def hedged(positions, spot=100, **options):
    return qh.hedge_book(closes(spot), positions, **{"model": CALM, **options})


def european(kind, strike, years, sigma=0.2, rate=0.0, dividend=0.0, spot=100):
    sign, width = (1 if kind == "call" else -1), sigma * np.sqrt(years)
    share, cash = spot * np.exp(-dividend * years), strike * np.exp(-rate * years)
    d = np.log(share / cash) / width + width / 2
    return sign * (share * norm.cdf(sign * d) - cash * norm.cdf(sign * (d - width)))


def american(kind, strike, years, sigma=0.2, rate=0.0, dividend=0.0, spot=100, count=300):
    """Cox, Ross and Rubinstein's tree, whose last step is the European price."""
    sign, step = (1 if kind == "call" else -1), years / count
    up = np.exp(sigma * np.sqrt(step))
    chance = (np.exp((rate - dividend) * step) - 1 / up) / (up - 1 / up)
    for date in range(count - 1, -1, -1):
        prices = spot * up ** np.arange(-date, date + 1, 2.0)
        if date == count - 1:
            values = european(kind, strike, step, sigma, rate, dividend, prices)
        else:
            values = (chance * values[1:] + (1 - chance) * values[:-1]) * np.exp(-rate * step)
        values = np.maximum(values, sign * (prices - strike))
    return values[0]


def chain(price=european, strikes=range(88, 113, 3), half_spread=0.005, days=DAYS, **market):
    rows = [
        (kind, float(strike), expiry, price(kind, strike, count / 252, **market))
        for expiry, count in days.items()
        for strike in strikes
        for kind in ("call", "put")
    ]
    quotes = pd.DataFrame(rows, columns=["type", "strike", "expiry", "fair"])
    fair = quotes.pop("fair")
    return quotes.assign(bid=np.maximum(fair - half_spread, 0), ask=fair + half_spread)
