"""`quadhedge surface`: from a chain to forwards and smiles."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from .._files.chains.read import read_chains
from .._files.events import read_events
from .._show.export import PERCENT, export_tables
from .._tables.cells import listing
from .._volatility.market import Market
from .._volatility.results.tables import earnings_table, expiry_table
from .._volatility.surface import Surface
from ._arguments import day, decimal, positive
from ._output import Result

EXAMPLES = (
    "examples/chain.csv --report surface.html",
    "chains/ --underlying ABC --date 2025-03-07 --events events.csv --export surface.xlsx",
)

_PERCENTS = ["rate", "borrow", "volatility", "inside", "move"]
_PERCENTS += ["implied_bid", "implied", "implied_ask", "implied_fitted"]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the quotes").add_argument
    add("quotes", nargs="+", metavar="CHAIN", help="files of quotes, or folders of them")
    add("--underlying", metavar="TICKER", help="the one to fit, if there are several")
    add("--date", type=day, help="the day of the quotes to fit (default: the last)")
    add("--expiry", type=day, metavar="DATE", help="of a file that does not state it")
    add("--spot", type=positive, help="the underlying's price, in place of the file's")
    add = parser.add_argument_group("the market").add_argument
    add("--events", metavar="FILE", help="a table of underlying, date, event and amount")
    add("--rate", type=decimal, help="the interest rate (default: read from the quotes)")
    add("--calendar", metavar="CODE", help="the exchange, such as XNYS (default: weekdays)")
    add("--export", metavar="FILE.xlsx", help="also write the tables to a workbook, or to .csv")


def _surface_of(arguments: Namespace) -> Surface:
    selection = {name: getattr(arguments, name) for name in ("underlying", "date", "expiry")}
    quotes = read_chains(arguments.quotes, **selection)
    if (quotes["date"] == arguments.date).any():
        quotes = quotes[quotes["date"] == arguments.date].copy()
    if arguments.spot is not None:
        quotes["spot"] = arguments.spot
    dividends, earnings = (
        (None, None) if arguments.events is None else read_events(arguments.events)
    )
    market = Market(
        quotes,
        dividends=dividends,
        earnings=earnings,
        rate=arguments.rate,
        calendar=arguments.calendar,
    )
    if len(market.underlyings) > 1:
        raise ValueError(f"the quotes are of {listing(market.underlyings)}: give --underlying")
    return market.surface(market.underlyings[0], arguments.date)


def _records(table: pd.DataFrame) -> list[Any]:
    dates = table.select_dtypes("datetime")
    days = {name: dates[name].dt.strftime("%Y-%m-%d") for name in dates.columns}
    return table.assign(**days).to_dict("records")


def run(arguments: Namespace) -> Result:
    surface = _surface_of(arguments)
    fitted, quotes = surface._fitted, surface.quotes
    tables = {
        "expiries": expiry_table(fitted, quotes),
        "earnings": earnings_table(fitted),
        "quotes": quotes,
    }
    if arguments.export is not None:
        export_tables(arguments.export, tables, dict.fromkeys(_PERCENTS, PERCENT))
    data = {
        "underlying": surface.underlying,
        "date": str(fitted.day),
        "spot": surface.spot,
        "style": fitted.style,
        "inside": quotes["inside"][quotes["left_out"] == ""].mean(),
        "notes": surface.notes,
        **{name: _records(table) for name, table in tables.items()},
    }

    def write_report(path: str, doubts: list[str]) -> None:
        from .._volatility.results.page import write_page

        names = [os.path.basename(os.path.normpath(name)) for name in arguments.quotes]
        write_page(path, fitted, quotes, f"Quotes from {listing(names)}.", doubts)

    return Result(str(surface), data, write_report)
