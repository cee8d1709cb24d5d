"""An invented market whose law is known, for the tests of portfolios.

An expiry's law is a mixture of two lognormals, so that its prices have no arbitrage. Its level and
its lean move from day to day, and less for the longer expiries.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

import quadhedge as qh

TODAY = pd.Timestamp("2025-03-04")
TOMORROW = pd.Timestamp("2025-03-05")
EXPIRIES = pd.to_datetime(["2025-03-14", "2025-03-28", "2025-04-17", "2025-05-16", "2025-06-20"])


def black(sign, forward, strike, deviation):
    above = np.log(forward / strike) / deviation + deviation / 2
    return sign * (forward * ndtr(sign * above) - strike * ndtr(sign * (above - deviation)))


def trading_days(date, expiry):
    return np.busday_count(np.datetime64(date, "D"), np.asarray(expiry, "M8[D]"))


@dataclass(frozen=True)
class Stock:
    name: str = "ABC"
    spot: float = 100.0
    volatility: float = 0.3
    #: How far below the forward the wilder of the two lognormals lies, in deviations.
    lean: float = 0.3
    #: The deviation of the jump on `news`.
    jump: float = 0.0
    news: pd.Timestamp = TOMORROW
    half_spread: float = 0.01

    def price(self, sign, strike, expiry, date=TODAY, spot=None, level=0.0, lean=0.0):
        days = trading_days(date, expiry)
        spot = self.spot if spot is None else spot
        deviation = self.volatility * np.sqrt(days / 252) * np.exp(level / np.sqrt(0.2 + days / 25))
        lump = self.jump**2 * (date < self.news) * (np.asarray(expiry, "M8[ns]") >= self.news)
        low = np.exp(-(self.lean + lean / np.sqrt(days / 21)) * deviation)
        wild = black(sign, spot * low, strike, np.sqrt((1.35 * deviation) ** 2 + lump))
        high = (1 - 0.3 * low) / 0.7
        calm = black(sign, spot * high, strike, np.sqrt((0.78 * deviation) ** 2 + lump))
        return 0.3 * wild + 0.7 * calm

    def chain(self, date=TODAY, spot=None, expiries=EXPIRIES, step=0.025):
        strikes = np.round(self.spot * np.arange(0.7, 1.301, step), 2)
        index = pd.MultiIndex.from_product([expiries, ["call", "put"], strikes])
        table = index.to_frame(index=False, name=["expiry", "type", "strike"])
        sign = np.where(table["type"] == "call", 1.0, -1.0)
        mids = self.price(sign, table["strike"].to_numpy(), table["expiry"].to_numpy(), date, spot)
        return table.assign(
            bid=np.maximum(mids - self.half_spread, 0),
            ask=mids + self.half_spread,
            date=date,
            underlying=self.name,
            spot=self.spot if spot is None else spot,
            style="european",
        )

    def profits(self, positions, moves, rng):
        """Of the lines on this stock by tomorrow, for returns in daily deviations."""
        returns = moves * self.volatility / np.sqrt(252)
        returns = returns + self.jump * (self.news == TOMORROW) * rng.standard_normal(len(moves))
        spots = self.spot * np.exp(returns) / np.exp(returns).mean()
        levels = 0.03 * rng.standard_normal(len(moves)) - 0.07 * self.lean * moves
        levels += 0.03 * (np.abs(moves) - 0.8)
        leans = 0.07 * rng.standard_normal(len(moves))
        total = np.zeros(len(moves))
        for line in positions[positions["underlying"] == self.name].itertuples():
            if line.type == "shares":
                total += line.quantity * (spots - self.spot)
                continue
            terms = (1 if line.type == "call" else -1, line.strike, line.expiry.to_datetime64())
            change = self.price(*terms, TOMORROW, spots, levels, leans) - self.price(*terms)
            total += 100 * line.quantity * change
        return total


def market_of(*stocks, **given):
    return qh.Market(pd.concat([stock.chain() for stock in stocks]), rate=0.0, **given)


def lines(*rows, underlying="ABC"):
    """From (quantity, type, strike, the expiry or its place in EXPIRIES), or (quantity,) shares."""
    found = []
    for quantity, *terms in rows:
        kind, strike, expiry = terms or ("shares", np.nan, pd.NaT)
        expiry = EXPIRIES[expiry] if isinstance(expiry, int) else pd.Timestamp(expiry)
        found.append((underlying, kind, strike, expiry, quantity, 100 if terms else 1))
    columns = ["underlying", "type", "strike", "expiry", "quantity", "multiplier"]
    return pd.DataFrame(found, columns=columns)


def sold_book(underlying="ABC", size=1):
    rows = [(-40, "put", 95, 1), (-30, "call", 105, 2), (15, "put", 90, 3), (-25, "call", 100, 0)]
    return lines(*[(size * quantity, *terms) for quantity, *terms in rows], underlying=underlying)


def options_in(orders):
    return orders[orders["type"] != "shares"]
