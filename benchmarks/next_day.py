"""Measures `hedge_portfolio` on real daily chains, out of sample, beside the rules of a desk.

    python benchmarks/next_day.py FOLDER [--events FILE] [--only shares legs kept] [--books N]

Each NAME.csv or NAME.csv.gz in the folder is a panel of chains, as `read_chains` takes them, with
a spot. NAME-closes.csv may hold the closes of its one underlying. Intervals hold 90% of the
results on weeks drawn with replacement. The rivals use Black's Greeks on the forwards of parity.
"""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import quadhedge as qh
from quadhedge._files.events import read_events

KEY = ["underlying", "type", "strike", "expiry"]
LINES, KEPT_DAYS = 12, 15


def with_outcomes(quotes: pd.DataFrame) -> pd.DataFrame:
    """The two-sided quotes that have one on the next date too, with Greeks and what then came."""
    table = quotes[(quotes.bid > 0) & (quotes.ask >= quotes.bid) & (quotes.expiry > quotes.date)]
    table = table[["date", *KEY, "bid", "ask", "spot"]].assign(mid=(table.bid + table.ask) / 2)
    expiry, strike = ["date", "underlying", "expiry"], ["date", "underlying", "expiry", "strike"]
    calls, puts = (table[table.type == kind].set_index(strike).mid for kind in ("call", "put"))
    parity = (calls - puts).dropna().rename("gap").reset_index()
    nearest = parity[parity.gap.abs().groupby([parity[k] for k in expiry]).rank("first") <= 3]
    forwards = nearest.assign(forward=nearest.strike + nearest.gap).groupby(expiry).forward.median()
    table = table.merge(forwards.reset_index())
    table["days"] = np.busday_count(*(table[k].to_numpy("M8[D]") for k in ("date", "expiry")))
    table["otm"] = (table.type == "call") == (table.strike > table.forward)
    terms = (table.type, table.forward, table.strike, table.days / 252)
    table["implied"] = qh.implied_volatility(table.mid, *terms)
    outer = table.implied.where(table.otm).groupby([table[k] for k in strike]).transform("max")
    table["implied"] = outer.fillna(table.implied)
    table[["delta", "gamma", "vega"]] = qh.greeks(*terms, table.implied)[["delta", "gamma", "vega"]]

    dates = pd.Series(sorted(set(table.date)))
    before = dates.shift().where(dates.diff() <= pd.Timedelta(days=5)).set_axis(dates)
    later = table[[*KEY, "mid", "forward"]].assign(date=table.date.map(before))
    table = table.merge(later, on=["date", *KEY], suffixes=("", "_then")).dropna(subset="delta")
    growth = (table.forward_then / table.forward).groupby([table.date, table.underlying])
    table["move"] = table.spot * (growth.transform("median") - 1)
    table["gain"] = table.mid_then - table.mid
    table["liquid"] = table.otm & table.delta.abs().between(0.05, 0.55) & table.days.between(10, 90)
    return table.sort_values(["date", *KEY], ignore_index=True)


@dataclass
class Evening:
    """Some contracts on one date. Quantities are arrays over them."""

    market: qh.Market
    rows: pd.DataFrame

    def hedge(self, quantities: Any, **options: Any) -> Any:
        positions = self.rows[KEY].assign(quantity=quantities, multiplier=100)
        positions = positions[positions.quantity != 0]
        return qh.hedge_portfolio(positions, self.market, date=self.rows.date.iloc[0], **options)

    def book(self, rng: np.random.Generator) -> Any:
        """On each underlying. Two lines in three are sold, each on 2 to 10 million."""
        found = np.zeros(len(self.rows))
        for places in self.rows.groupby("underlying").indices.values():
            picked = rng.permutation(places[self.rows.liquid.to_numpy()[places]])[:LINES]
            money = rng.uniform(2e6, 1e7, LINES) * np.where(rng.random(LINES) < 2 / 3, -1, 1)
            found[picked] = np.round(money / 100 / self.rows.spot.to_numpy()[picked])
        return found

    def neutral(self, book: Any) -> Any:
        """The book, with the options at the money of 10 and 63 days that cancel gamma and vega."""
        rows, legs = self.rows.reset_index(drop=True), []
        free = rows[book == 0].assign(away=np.log(rows.strike / rows.forward).abs())
        for days in (10, 63):
            legs.append(
                free.assign(off=abs(free.days - days)).sort_values(["off", "away"]).index[0]
            )
            free = free[free.days != rows.days[legs[-1]]]
        greeks, found = rows[["gamma", "vega"]].to_numpy(), book.copy()
        found[legs] = np.linalg.lstsq(greeks[legs].T, -book @ greeks, rcond=None)[0]
        return found

    def delta_profit(self, quantities: Any) -> float:
        return float(100 * quantities @ (self.rows.gain - self.rows.delta * self.rows.move))

    def filled(self, quantities: Any, result: Any) -> tuple[Any, float]:
        """The options after a result's orders, and their profit with its shares."""
        orders = result.orders.set_index(KEY).quantity
        found = quantities + orders.reindex(pd.MultiIndex.from_frame(self.rows[KEY])).fillna(0)
        shares = result.orders.query("type == 'shares'").set_index("underlying").quantity
        gains = (shares * self.rows.groupby("underlying").move.first()).sum()
        return found.to_numpy(), float(100 * found.to_numpy() @ self.rows.gain + gains)


def shares(market: qh.Market, table: pd.DataFrame, books: int) -> Iterator[dict[str, Any]]:
    """Each liquid option alone, hedged with shares. Hull and White's fit uses earlier dates."""
    sums: dict[str, list[Any]] = {}
    for (date, name), rows in table[table.liquid].groupby(["date", "underlying"]):
        delta, move = rows.delta.to_numpy(), (rows.move / rows.spot).to_numpy()
        missed = (rows.gain / rows.spot).to_numpy() - delta * move
        powers = np.c_[delta > 0, delta < 0][:, :, None] * delta[:, None, None] ** np.arange(3)
        scale = (rows.vega / rows.spot / np.sqrt(rows.days)).to_numpy()
        terms, earlier = powers.reshape(-1, 6) * (scale * move)[:, None], sums.setdefault(name, [])
        moments = sum(earlier) if len(earlier) >= 20 else np.zeros((6, 7))
        fitted = terms @ np.linalg.lstsq(moments[:, :6], moments[:, 6], rcond=None)[0]
        earlier.append(terms.T @ np.c_[terms, missed])
        ours = -Evening(market, rows).hedge(1).lines.shares.to_numpy() / 100
        yield {
            "date": date,
            "delta": np.sum(missed**2),
            "rival": np.sum((missed - fitted) ** 2),
            "ours": np.sum((missed + (delta - ours) * move) ** 2),
        }


def tradable(table: pd.DataFrame) -> pd.DataFrame:
    table = table[table.otm & (table.delta.abs() > 0.02) & table.days.between(5, 95)]
    each = table.groupby(["date", "underlying"])
    return table[(each.liquid.transform("sum") >= 16) & (each.days.transform("nunique") > 1)]


def legs(market: qh.Market, table: pd.DataFrame, books: int) -> Iterator[dict[str, Any]]:
    """Random books, hedged with two other options, whatever they cost."""
    rng = np.random.default_rng(11)
    for (date, _), rows in tradable(table).groupby(["date", "underlying"]):
        evening = Evening(market, rows)
        for book in (evening.book(rng) for _ in range(books)):
            aversion = 1000 / evening.hedge(book).rmse
            result = evening.hedge(
                book, legs=2, instruments=rows[book == 0][KEY], risk_aversion=aversion
            )
            profit = evening.filled(book, result)[1]
            yield {
                "date": date,
                "delta": evening.delta_profit(book) ** 2,
                "rival": evening.delta_profit(evening.neutral(book)) ** 2,
                "ours": profit**2,
                "ratio": (profit / result.rmse) ** 2,
                "one": 1.0,
            }


def forecasts(market: qh.Market, table: pd.DataFrame, books: int) -> Iterator[dict[str, Any]]:
    """Random books on all the underlyings at once, hedged with shares."""
    rng = np.random.default_rng(12)
    for date, rows in tradable(table).groupby("date"):
        evening = Evening(market, rows)
        for book in (evening.book(rng) for _ in range(books)):
            result = evening.hedge(book)
            profit = evening.filled(book, result)[1]
            beyond = 100.0 * (-profit > result.var(0.99))
            yield {"date": date, "ratio": (profit / result.rmse) ** 2, "beyond": beyond, "one": 1.0}


def kept(market: qh.Market, table: pd.DataFrame, books: int) -> Iterator[dict[str, Any]]:
    """Books kept for three weeks. The desk resets its two options weekly, and both unwind."""
    rng, dates = np.random.default_rng(13), sorted(set(table.date))
    for _, whole in table[table.days >= 3].groupby("underlying"):
        for start in range(0, len(dates) - KEPT_DAYS, 10):
            rows = whole[whole.date.isin(dates[start : start + KEPT_DAYS])]
            first = rows[(rows.date == dates[start]) & rows.otm & (rows.delta.abs() > 0.03)]
            rows = rows.merge(first[KEY])
            rows = rows[rows.groupby(KEY).date.transform("count") == KEPT_DAYS]
            evenings = [Evening(market, day) for _, day in rows.groupby("date")]
            if evenings and evenings[0].rows.liquid.sum() >= 18 and rows.expiry.nunique() > 1:
                yield from _kept(evenings, evenings[0].book(rng))


def _kept(evenings: list[Evening], book: Any) -> Iterator[dict[str, Any]]:
    held = {"rival": book, "ours": book}
    for count, evening in enumerate(evenings):
        rows, aversion = evening.rows, 3 / evening.hedge(book).rmse
        allowed = rows[book == 0][KEY]
        result = evening.hedge(held["ours"], legs=None, instruments=allowed, risk_aversion=aversion)
        ours, profit = evening.filled(held["ours"], result)
        new = {"rival": held["rival"] if count % 5 else evening.neutral(book), "ours": ours}
        unwound = evening is evenings[-1]
        traded = {who: abs(new[who] - held[who]) + unwound * abs(new[who] - book) for who in new}
        held = new
        yield {
            "date": rows.date.iloc[0],
            "delta": evening.delta_profit(book) ** 2,
            "rival": evening.delta_profit(new["rival"]) ** 2,
            "ours": profit**2,
            **{f"{who} paid": 50 * traded[who] @ (rows.ask - rows.bid) for who in new},
        }


#: For each experiment, its figures: a title, two sums, and the power of their ratio.
EXPERIMENTS = {
    shares: [
        ("shares: Hull and White's risk over the delta's", "rival", "delta", 0.5),
        ("shares: ours over the delta's", "ours", "delta", 0.5),
    ],
    legs: [
        ("two options: the desk's risk over the delta's", "rival", "delta", 0.5),
        ("two options: ours over the desk's", "ours", "rival", 0.5),
        ("two options: realised over predicted risk", "ratio", "one", 0.5),
    ],
    forecasts: [
        ("realised over predicted risk", "ratio", "one", 0.5),
        ("losses beyond the 99% value at risk, %", "beyond", "one", 1),
    ],
    kept: [
        ("kept up: our risk over the desk's", "ours", "rival", 0.5),
        ("kept up: our spreads over the desk's", "ours paid", "rival paid", 1),
    ],
}


def figure(records: pd.DataFrame, above: str, below: str, power: float) -> str:
    weeks = records.groupby(records.date.dt.to_period("W"))[[above, below]].sum().to_numpy()
    drawn = np.random.default_rng(0).choice(weeks, (2000, len(weeks))).sum(axis=1)
    low, high = np.quantile((drawn[:, 0] / drawn[:, 1]) ** power, [0.05, 0.95])
    return f"{(weeks[:, 0].sum() / weeks[:, 1].sum()) ** power:.3f} ({low:.2f} to {high:.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--events", type=Path, help="a file of dividends and earnings")
    parser.add_argument("--only", nargs="+", choices=[one.__name__ for one in EXPERIMENTS])
    parser.add_argument("--books", type=int, default=2, help="for each date and underlying")
    arguments = parser.parse_args()
    dividends, earnings = read_events(arguments.events) if arguments.events else ({}, {})
    warnings.simplefilter("ignore")
    for path in sorted(arguments.folder.glob("*.csv*")):
        name = path.name.split(".")[0]
        if name.endswith("-closes"):
            continue
        quotes, closes = qh.read_chains(path), path.with_name(f"{name}-closes.csv")
        given = {
            kind: {ticker: events[ticker] for ticker in set(quotes.underlying) & set(events)}
            for kind, events in (("dividends", dividends), ("earnings", earnings))
        }
        prices = {quotes.underlying[0]: qh.read_prices(closes)} if closes.exists() else None
        market, table = (
            qh.Market(quotes, prices=prices, calendar="XNYS", **given),
            with_outcomes(quotes),
        )
        for experiment, figures in EXPERIMENTS.items():
            if experiment.__name__ in (arguments.only or [experiment.__name__]):
                records = pd.DataFrame(experiment(market, table, arguments.books))
                for title, *terms in figures:
                    print(f"| {name} | {title} | {figure(records, *terms)} |", flush=True)


if __name__ == "__main__":
    main()
