"""Times a year's replay of a portfolio on one underlying, from raw American chains, against W.

    python benchmarks/replays.py [LEGS]

The chains are invented, with as many quotes a day as SPY has near the money. The exit status is 1
if the target is missed.
"""

from __future__ import annotations

import sys
import time

import numpy as np
import pandas as pd
from books import in_w
from run import yardstick

import quadhedge as qh

DATES = pd.bdate_range("2024-01-02", periods=252)
FRIDAYS = pd.date_range(DATES[0], periods=80, freq="W-FRI")
#: The portfolio outlives the replay.
LAST = FRIDAYS[60]
TARGET = 40.0


def chain(date: pd.Timestamp, spot: float) -> pd.DataFrame:
    later = FRIDAYS[date < FRIDAYS]
    expiries = later[:4].union(later[4:][(later[4:] - FRIDAYS[0]).days % 28 == 0][:4]).union([LAST])
    strikes = 2.0 * (np.round(spot / 2) + np.arange(-45, 36))
    grid = pd.MultiIndex.from_product([expiries, ["call", "put"], strikes])
    table = grid.to_frame(index=False, name=["expiry", "type", "strike"])
    years = (table.expiry - date).dt.days / 365
    away = 4 * np.tanh(np.log(table.strike / spot) / (0.15 * np.sqrt(years)) / 4)
    smile = 0.15 * (0.9 - 0.12 * away + 0.1 * np.hypot(1, away))
    mids = qh.option_price(table.type, spot, table.strike, years, smile, 0.04, style="american")
    half = 0.01 + 0.003 * mids
    quotes = {"bid": (mids - half).round(2).clip(0), "ask": (mids + half).round(2)}
    return table.assign(**quotes, date=date, underlying="FUND", spot=spot, style="american")


def main() -> int:
    legs, rng = int(sys.argv[1]) if sys.argv[1:] else 0, np.random.default_rng(1)
    spots = 500 * np.exp(np.cumsum(0.15 / np.sqrt(252) * rng.standard_normal(len(DATES))))
    quotes = pd.concat(map(chain, DATES, spots.round(2)), ignore_index=True)
    first = quotes[(quotes.date == DATES[0]) & (quotes.expiry == LAST)]
    positions = first.sample(30, random_state=1)[["underlying", "type", "strike", "expiry"]]
    w, start = yardstick()["W"], time.perf_counter()
    replay = qh.replay_portfolio(positions.assign(quantity=-20), qh.Market(quotes), legs=legs)
    seconds = time.perf_counter() - start
    print(f"{replay}\n\n{len(quotes):,} quotes, legs={legs}: {seconds:.1f} s, {in_w(seconds / w)}")
    print(f"The target is {in_w(TARGET)}.")
    return 0 if seconds / w <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
