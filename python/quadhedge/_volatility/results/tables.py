"""A surface's quotes and expiries as tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..fitted import FittedSurface
from ..formulas import batch_volatilities

#: Of the spot. A price this near its bid or ask differs from it by rounding alone.
_ROUNDING = 1e-9


def quote_table(surface: FittedSurface) -> pd.DataFrame:
    chain, live = surface.chain, surface.chain.expiry > surface.day
    contract = chain.sign, chain.strike, chain.expiry
    fitted = surface.price(*contract, surface.american)
    premium = fitted - surface.price(*contract, False)
    quoted = (np.array([chain.bid, chain.mid, chain.ask]) - premium) / surface.discount(
        chain.expiry
    )
    black = (
        surface.forward(chain.expiry),
        chain.strike,
        np.where(live, surface.years(chain.expiry), np.nan),
    )
    bid, mid, ask = batch_volatilities(quoted, chain.sign, *black)
    slack = _ROUNDING * surface.spot
    return pd.DataFrame(
        {
            "type": np.where(chain.sign > 0, "call", "put"),
            "strike": chain.strike,
            "expiry": chain.expiry.astype("datetime64[ns]"),
            "root": chain.root,
            "style": np.where(surface.american, "american", "european"),
            "bid": chain.bid,
            "ask": chain.ask,
            "mid": chain.mid,
            "fitted": np.where(chain.expiry < surface.day, np.nan, fitted),
            "implied_bid": bid,
            "implied": mid,
            "implied_ask": ask,
            "implied_fitted": np.where(
                live, surface.volatility(chain.strike, chain.expiry), np.nan
            ),
            "inside": (np.fmax(chain.bid, 0) - slack <= fitted)
            & (fitted <= chain.ask + slack)
            & (chain.expiry >= surface.day),
            "left_out": surface.left_out,
        }
    )


def expiry_table(surface: FittedSurface, quotes: pd.DataFrame) -> pd.DataFrame:
    """`borrow` is the yield that the rate and the declared dividends leave unexplained."""
    expiries, used = surface.expiries, quotes[quotes["left_out"] == ""]
    stamps = expiries.astype("datetime64[ns]")
    inside = used.groupby("expiry")["inside"].agg(["size", "mean"]).reindex(stamps)
    forwards = surface.forward(expiries)
    return pd.DataFrame(
        {
            "expiry": stamps,
            "days": (expiries - surface.day).astype(int),
            "forward": forwards,
            "discount": surface.discount(expiries),
            "rate": surface.rate(expiries),
            "borrow": surface.dividend(expiries),
            "volatility": surface.volatility(forwards, expiries),
            "quotes": inside["size"].fillna(0).to_numpy(int),
            "inside": inside["mean"].to_numpy(),
        }
    )


def earnings_table(surface: FittedSurface) -> pd.DataFrame:
    """A jump that was not declared falls on some day from `first` to `last`."""
    rows = [
        (pd.Timestamp(lump.first), pd.Timestamp(lump.last), lump.variance**0.5, lump.declared)
        for lump in surface.lumps
    ]
    return pd.DataFrame(rows, columns=["first", "last", "move", "declared"])
