"""Two stocks with flat smiles and no interest, whose closes are given, for the tests of deals."""

import numpy as np
import pandas as pd

import quadhedge as qh

DATES = pd.bdate_range("2025-03-03", periods=4)
EXPIRY = "2025-04-11"
VOLATILITIES = {"ABC": 0.25, "XYZ": 0.4}
LAST_CLOSES = {"ABC": [100.0, 98.0, 94.0, 97.0], "XYZ": [100.0, 101.0, 99.0, 103.0]}


def closes():
    """Of 200 days that stay within 8% of 100, and then `DATES`."""
    shocks = np.random.default_rng(3).standard_normal((2, 200))
    shocks[1] = 0.6 * shocks[0] + 0.8 * shocks[1]
    index = pd.bdate_range(end=DATES[-1], periods=204)
    return {
        name: pd.Series(np.r_[100 * np.exp(0.01 * own), last], index)
        for (name, last), own in zip(LAST_CLOSES.items(), shocks, strict=True)
    }


def quotes():
    """Time runs by weekdays. One expiry, so that the model is a quick one."""
    tables = []
    for name, volatility in VOLATILITIES.items():
        for date, spot in zip(DATES, LAST_CLOSES[name], strict=True):
            pairs = [(kind, strike) for kind in ("call", "put") for strike in range(76, 130, 2)]
            table = pd.DataFrame(pairs, columns=["type", "strike"])
            years = np.busday_count(date.date(), EXPIRY) / 252
            mid = qh.option_price(table["type"], spot, table["strike"], years, volatility)
            table = table.assign(bid=np.maximum(mid - 0.002, 0), ask=mid + 0.002, spot=spot)
            tables.append(table.assign(date=date, underlying=name))
    return pd.concat(tables, ignore_index=True).assign(
        expiry=pd.Timestamp(EXPIRY), style="european"
    )


def market(until=DATES[-1], **changes):
    table, prices = quotes(), {name: one[:until] for name, one in closes().items()}
    return qh.Market(table[table["date"] <= until], **{"prices": prices, "rate": 0, **changes})
