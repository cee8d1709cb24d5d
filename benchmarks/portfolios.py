"""Times a portfolio's evening, from raw American chains to its orders, against W.

    python benchmarks/portfolios.py

The chains are invented. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import sys
from functools import partial

import numpy as np
import pandas as pd
from books import in_w
from cases import median_seconds, peak_bytes
from run import yardstick

import quadhedge as qh

TODAY = pd.Timestamp("2025-03-04")
EXPIRIES = pd.Timestamp("2025-03-07") + pd.to_timedelta([0, 1, 2, 4, 6, 10, 15, 19], "W")
TICKERS = [f"STOCK{letter}" for letter in "ABCDEFGH"]
#: Every other underlying pays it.
DIVIDENDS = {ticker: {pd.Timestamp("2025-03-27"): 0.5} for ticker in TICKERS[::2]}


def chain(ticker: str, volatility: float, skew: float) -> pd.DataFrame:
    """640 quotes, on a smile that is a hyperbola."""
    grid = pd.MultiIndex.from_product([EXPIRIES, ["call", "put"], np.linspace(-3, 2.5, 40)])
    table = grid.to_frame(index=False, name=["expiry", "type", "away"])
    years = (table.expiry - TODAY).dt.days / 365
    strikes = (100 * np.exp(table.away * volatility * np.sqrt(years))).round(2)
    smile = volatility * (0.9 + skew * table.away + 0.1 * np.hypot(1, table.away))
    cash = {(day - TODAY).days / 365: cash for day, cash in DIVIDENDS.get(ticker, {}).items()}
    mids = qh.option_price(table.type, 100, strikes, years, smile, 0.04, 0, "american", cash)
    half = 0.01 + 0.003 * mids
    quotes = {"bid": (mids - half).round(2).clip(0), "ask": (mids + half).round(2)}
    stated = {"date": TODAY, "underlying": ticker, "spot": 100.0, "style": "american"}
    return table[["type", "expiry"]].assign(strike=strikes, **quotes, **stated)


def evening(quotes: pd.DataFrame, lines: int) -> str:
    sizes = np.random.default_rng(1).integers(-60, 30, lines)
    positions = quotes.sample(lines, random_state=1)[["underlying", "type", "strike", "expiry"]]
    positions = positions.assign(quantity=np.where(sizes == 0, 1, sizes), multiplier=100)
    result = qh.hedge_portfolio(positions, qh.Market(quotes, dividends=DIVIDENDS), legs=5)
    options = (result.orders["type"] != "shares").sum()
    return f"{options} options, value at risk {result.var():,.0f} from {result.untraded.var():,.0f}"


def main() -> int:
    smiles = zip(TICKERS, np.linspace(0.18, 0.6, 8), np.linspace(-0.12, 0, 8), strict=True)
    quotes = pd.concat([chain(*terms) for terms in smiles], ignore_index=True)
    w, target, met = yardstick()["W"], 2.0, True
    print("| work | time | at most | peak | result |\n| --- | --- | --- | --- | --- |")
    for lines in (500, 5000):
        result, peak = evening(quotes, lines), peak_bytes()
        seconds = median_seconds(partial(evening, quotes, lines))
        met &= seconds / w <= target and (lines > 500 or peak <= 1e9)
        time = f"{1000 * seconds:,.0f} ms, {in_w(seconds / w)}"
        print(f"| {lines:,} lines | {time} | {in_w(target)} | {peak / 1e6:.0f} MB | {result} |")
        target = 10 * seconds / w
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
