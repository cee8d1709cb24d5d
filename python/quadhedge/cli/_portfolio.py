"""`quadhedge portfolio`: from positions and chains to the evening's value, risk and orders."""

from __future__ import annotations

import os
import re
import warnings
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._desk.portfolio import words
from .._desk.portfolio.arguments import positions_of
from .._desk.portfolio.evening import Evening
from .._desk.portfolio.explain import explain_profit
from .._desk.portfolio.hedge import hedge_portfolio
from .._files.chains.read import read_chains
from .._files.events import read_events
from .._files.options.symbols import ticker_key
from .._files.positions.read import read_positions
from .._files.positions.saving import save_positions
from .._files.prices.read import read_prices
from .._marketdata.spots import adjusted_names
from .._portfolio.deals.reading import read_deals
from .._studies.replay.run import replay_portfolio
from .._tables.cells import listing
from .._volatility.market import Market
from ._arguments import add_notation, cost, day, decimal, number, positive, whole
from ._inputs import read_with_notation
from ._output import Result

_PASSED = ("legs", "risk_aversion", "risk_limit", "cost", "fee")
#: Headings of a file of one asset, which are also tickers.
_BARS = {"OPEN", "HIGH", "LOW", "LAST", "VOL"}

EXAMPLES = (
    "positions.csv --quotes chains/ --events events.csv --legs 2 --report evening.html",
    "positions.csv --quotes chains/ --prices ABC.csv XYZ.csv --risk-limit 5000 --legs any",
    "positions.csv --quotes chains/ --since 2025-03-03 --replay --legs 2 --cost 0.0002",
    "positions.csv --quotes chains/ --prices closes.csv --deals deals.toml --legs 2",
)


def _legs(text: str) -> int | None:
    return None if text.lower() == "any" else whole(text)


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the positions and the market")
    add = group.add_argument
    add(
        "positions",
        metavar="POSITIONS",
        nargs="?",
        help="a broker's export, or a table: underlying, type, strike, expiry, quantity",
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--quotes", **several, required=True, metavar="CHAIN", help="files of quotes, or folders")
    add(
        "--prices",
        **several,
        metavar="FILE",
        help="past closes: a file named after its ticker, one with a column for each, or ABC=FILE",
    )
    add("--events", metavar="FILE", help="a table of underlying, date, event and amount")
    add("--deals", metavar="FILE", help="barriers, notes and other deals, as TOML")
    add("--date", type=day, help="the evening (default: the last date of the quotes)")
    add("--rate", type=decimal, metavar="R", help="yearly interest (default: from the quotes)")
    add("--calendar", metavar="CODE", help="the exchange, such as XNYS (default: weekdays)")
    add_notation(group)
    add = parser.add_argument_group("the orders").add_argument
    add("--legs", type=_legs, default=0, metavar="N|any", help="the most options (default: 0)")
    add("--risk-limit", type=positive, metavar="X", help="the cheapest orders with an rmse under X")
    add("--risk-aversion", type=positive, metavar="A", help="minimise cost + A / 2 x variance")
    add("--cost", type=cost, default=0.0, metavar="C", help="of shares: 0.0005 is 5 basis points")
    add("--fee", type=number, default=0.0, metavar="F", help="the money paid for each order")
    add = parser.add_argument_group("the past").add_argument
    add("--since", type=day, metavar="DATE", help="explain the profit from then (default: a day's)")
    add(
        "--replay",
        action="store_true",
        help="start with the positions on --since or the first date, and hedge each evening",
    )
    add = parser.add_argument_group("files to write").add_argument
    add("--save-positions", metavar="FILE.csv", help="those after the orders: tomorrow's input")
    add("--export", metavar="FILE.xlsx", help="the tables, as a workbook or as .csv")


def closes_alone(path: str, arguments: Namespace) -> Any:
    """Of a file of one asset. A deal's past needs them as traded, if the file has those too."""
    closes = read_with_notation(read_prices, path, arguments)
    if arguments.deals is not None and adjusted_names(closes, [path]):
        with suppress(ValueError):
            return read_with_notation(read_prices, path, arguments, column="Close")
    return closes


def closes_in_file(given: str, tickers: list[str], arguments: Namespace) -> dict[str, Any]:
    ticker, equals, path = given.partition("=")
    if equals and not os.path.exists(given):
        return {ticker_key(ticker): closes_alone(path, arguments)}
    found = {}
    for ticker in set(tickers) - _BARS - {""}:
        with warnings.catch_warnings(record=True) as caught:
            try:
                found[ticker] = read_with_notation(read_prices, given, arguments, column=ticker)
            except ValueError:
                continue
        for one in caught:
            warnings.warn(one.message, stacklevel=1)
    if found:
        return found
    stem = os.path.splitext(os.path.basename(given).removesuffix(".gz"))[0]
    named = {ticker_key(word) for word in (stem, *re.split(r"[\s_.-]+", stem))} & set(tickers)
    if len(named := named or set(tickers)) > 1:
        raise ValueError(
            f"{given} does not say whose closes it has, of {listing(tickers)}: name it after its "
            f"ticker, or give --prices {tickers[0]}={given}"
        )
    return {named.pop(): closes_alone(given, arguments)}


def _market_of(arguments: Namespace) -> Market:
    quotes = read_with_notation(read_chains, arguments.quotes, arguments, date=arguments.date)
    tickers, prices = sorted(quotes["underlying"].unique()), {}
    for given in arguments.prices or ():
        for ticker, closes in sorted(closes_in_file(given, tickers, arguments).items()):
            if ticker in prices:
                raise ValueError(f"--prices has the closes of {ticker} twice: leave one file out")
            prices[ticker] = closes
    events = {}
    if arguments.events is not None:
        events = read_with_notation(read_events, arguments.events, arguments)._asdict()
    return Market(quotes, prices=prices, rate=arguments.rate, calendar=arguments.calendar, **events)


def _source(arguments: Namespace) -> str:
    def names(paths: list[str]) -> str:
        return listing([os.path.basename(os.path.normpath(path)) for path in paths])

    held = [path for path in (arguments.positions, arguments.deals) if path]
    return f"Positions from {names(held)}, quotes from {names(arguments.quotes)}."


def run(arguments: Namespace) -> Result:
    if arguments.positions is None and arguments.deals is None:
        raise ValueError("there is nothing to hedge: give POSITIONS before --quotes, or --deals")
    positions = None
    if arguments.positions is not None:
        positions = read_with_notation(read_positions, arguments.positions, arguments)
    deals = [] if arguments.deals is None else read_deals(arguments.deals)
    market, since, date = _market_of(arguments), arguments.since, arguments.date
    preferences = {name: getattr(arguments, name) for name in _PASSED}
    replay, read = None, positions_of(positions)
    if arguments.replay:
        replay = replay_portfolio(positions, market, since, date, deals=deals, **preferences)
        positions, deals = replay.positions, replay.deals
    hedge = hedge_portfolio(positions, market, date=date, deals=deals, **preferences)
    if since is None or replay is not None:
        evening = replace(hedge._evening, read=read, replayed=replay is not None)
    else:
        evening = Evening(hedge, read, explain_profit(positions, market, since, date, deals=deals))
    text, data, sheets = words.text(evening), evening.to_dict(), {}
    if replay is not None:
        text = f"{replay}\n\n{text}"
        data["replay"] = replay.to_dict()
        sheets = {f"replay_{name}": table for name, table in replay._findings.tables().items()}
    if arguments.export is not None:
        evening.export(arguments.export, sheets)
    if arguments.save_positions is not None:
        save_positions(hedge.positions, arguments.save_positions, hedge.date)

    def write_report(path: str, doubts: list[str]) -> None:
        from .._desk.portfolio.page import write_page
        from .._studies.replay.page import section

        more = [] if replay is None else section(replay._findings, headed=True)
        write_page(path, evening, _source(arguments), doubts, more)

    return Result(text, data, write_report)
