"""Listed puts as static hedges of another put, on real option prices, beside a desk's rules.

It prints the table of docs/evidence.md, which gives the method. The closes have the columns
Date and Close, and the options date, expiry, type, strike and price. They must be European.

A chain's forward is the median of strike + call − put at the three strikes nearest the close. Its
at-the-money volatility is the median of those puts' Black volatilities, at no interest. The model
is given that of the expiry nearest 21 days.
"""

import argparse
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from markets import pool_of, print_table, run_tasks
from scipy.optimize import brentq
from scipy.special import ndtr

import quadhedge as qh

YEAR = 252
#: Deviations from the forward: the put that is sold, and the two legs.
STRIKES = np.array([-0.5, -1.2, 0.2])
DAYS, EVERY = range(15, 41), 5
#: The bootstrap draws runs of this many trades, so that those that overlap stay together.
RUN, DRAWS = 12, 4000


class Chain(NamedTuple):
    """The puts of one expiry on one date. Prices and strikes are in percent of the forward."""

    row: int
    days: int
    #: The forward over the close.
    basis: float
    volatility: float
    puts: pd.Series


def d1(forward: Any, strike: Any, spread: Any) -> Any:
    return np.log(forward / strike) / spread + spread / 2


def implied(strike: float, price: float, days: int) -> float:
    """A put's Black volatility at a forward of 100, or NaN."""

    def excess(spread: float) -> float:
        d = d1(100, strike, spread)
        return float(strike * ndtr(spread - d) - 100 * ndtr(-d) - price)

    if excess(1e-4) * excess(3) >= 0:
        return np.nan
    return float(brentq(excess, 1e-4, 3) / np.sqrt(days / YEAR))


def chains_of(closes: pd.Series, options: pd.DataFrame) -> Iterator[Chain]:
    table = options.pivot_table("price", ["date", "expiry", "strike"], "type")
    for (date, expiry), quotes in table.groupby(["date", "expiry"]):
        if date not in closes.index or expiry not in closes.index or expiry <= date:
            continue
        row, end = map(int, closes.index.get_indexer(pd.Index([date, expiry])))
        by_strike = quotes.droplevel([0, 1])
        pairs = by_strike.dropna()
        near = pairs.iloc[np.argsort(np.abs(pairs.index - closes.iloc[row]), kind="stable")[:3]]
        if len(near) < 3:
            continue
        forward = float(np.median(near.index + near["call"] - near["put"]))
        unit = 100 / forward
        found = [implied(k * unit, p * unit, end - row) for k, p in near["put"].items()]
        if np.isfinite(found).any():
            puts = by_strike["put"].dropna()
            puts = (puts * unit).set_axis(puts.index * unit)
            yield Chain(row, end - row, forward / closes.iloc[row], np.nanmedian(found), puts)


def chosen_strikes(chain: Chain) -> Any:
    wanted = 100 * np.exp(STRIKES * chain.volatility * np.sqrt(chain.days / YEAR))
    listed = chain.puts.index.to_numpy()
    return listed[np.abs(listed[:, None] - wanted).argmin(axis=0)]


def trade(closes: pd.Series, quotes: pd.Series, chain: Chain) -> dict[str, float]:
    """Each rule's profit from selling the put."""
    days, strikes = chain.days, chosen_strikes(chain)
    left = np.arange(days, -1, -1)
    path = closes.to_numpy()[chain.row : chain.row + days + 1] * chain.basis ** (left / days)
    path *= 100 / path[0]
    prices = chain.puts[strikes].to_numpy()
    unhedged = prices - np.maximum(strikes - path[-1], 0)

    sigmas = np.array([implied(k, p, days) for k, p in zip(strikes, prices, strict=True)])
    d = d1(path[:-1, None], strikes, sigmas * np.sqrt(left[:-1, None] / YEAR))
    hedged = unhedged + np.diff(path) @ (ndtr(d) - 1)
    vegas = np.exp(-(d[0] ** 2) / 2)
    lower = (strikes[2] - strikes[0]) / (strikes[2] - strikes[1])
    profits = {
        "desk 0": hedged[0],
        "desk 1": hedged[0] - vegas[0] / vegas[1] * hedged[1],
        "desk 2": hedged @ [1, -lower, lower - 1],
    }

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qh.AccuracyWarning)  # of a path's far end, in a crash
        fitted = qh.fit(closes.iloc[: chain.row + 1], "adaptive", implied=quotes)
        market = {"spot": 100, "maturity": days / YEAR, "steps": days, "state": fitted.state}
        sold, *legs = map(qh.Put, strikes)
        for count in range(3):
            if count:
                static = qh.static_hedge(fitted.model, sold, legs[:count], **market)
                hedge, bought = static.hedge, static.quantities
            else:
                hedge, bought = qh.solve(fitted.model, sold, **market), np.zeros(0)
            gains = hedge.replay(path)["shares"].to_numpy()[:-1] @ np.diff(path)
            profits[f"ours {count}"] = unhedged[0] - bought @ unhedged[1 : count + 1] + gains
    return profits


def with_error(estimates: Any, digits: int) -> str:
    """The first is the sample's, and the others the bootstrap's."""
    return f"{estimates[0]:.{digits}f} ± {estimates[1:].std():.{digits}f}"


def summary(profits: pd.DataFrame) -> pd.DataFrame:
    count = len(profits)
    firsts = np.random.default_rng(0).integers(count, size=(DRAWS, count // RUN, 1))
    samples = [np.arange(count), *((firsts + np.arange(RUN)) % count).reshape(DRAWS, -1)]
    values = profits.to_numpy()
    risk = dict(zip(profits, np.array([values[s].std(axis=0) for s in samples]).T, strict=True))
    rows = {
        legs: {
            "the desk's rule": rule,
            "its risk": with_error(risk[f"desk {i}"], 3),
            "adaptive": with_error(risk[f"ours {i}"], 3),
            "over the desk's": with_error(risk[f"ours {i}"] / risk[f"desk {i}"], 2),
            "over the delta's": with_error(risk[f"ours {i}"] / risk["desk 0"], 2),
        }
        for i, (legs, rule) in enumerate(
            {"none": "delta", "one": "vega-neutral", "two": "weights linear in the strike"}.items()
        )
    }
    return pd.DataFrame(rows).T.rename_axis("legs")


def read_trades(closes: pd.Series, path: Path) -> tuple[pd.Series, list[Chain]]:
    """The at-the-money volatility of the expiry nearest 21 days, and the chains to trade on."""
    options = pd.read_csv(path, parse_dates=["date", "expiry"])
    chains = list(chains_of(closes, options))
    nearest = {c.row: c.volatility for c in sorted(chains, key=lambda c: -abs(c.days - 21))}
    rows = sorted(nearest)
    quotes = pd.Series([nearest[row] for row in rows], closes.index[rows])
    dates = set(np.unique(closes.index.get_indexer(pd.Index(options["date"])))[::EVERY])
    traded = [c for c in chains if c.row in dates and c.days in DAYS]
    return quotes, [chain for chain in traded if len(set(chosen_strikes(chain))) == 3]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("closes", type=Path)
    parser.add_argument("options", type=Path)
    parser.add_argument("--processes", type=int, metavar="N", help="share out the trades")
    arguments = parser.parse_args()
    closes = qh.read_prices(arguments.closes)
    quotes, chains = read_trades(closes, arguments.options)
    tasks = {i: partial(trade, closes, quotes, chain) for i, chain in enumerate(chains)}
    with pool_of(arguments) as pool:
        profits = run_tasks(tasks, pool).dropna()
    title = f"Standard deviation of the profit in percent of the forward, {len(profits)} trades"
    print_table(title, summary(profits))


if __name__ == "__main__":
    main()
