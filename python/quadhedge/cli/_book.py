"""`quadhedge book`: from prices and a list of positions to today's trades."""

from __future__ import annotations

import os
import warnings
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import pandas as pd

from .._desk.book.hedge import hedge_book
from .._desk.book.positions import STYLES, check_ticker, underlying_of
from .._files.chains.read import read_options_of
from .._files.positions.read import read_book
from ._arguments import add_costs, add_events, add_model, add_prices, number, whole
from ._inputs import (
    all_fit_options,
    events_of,
    model_of,
    prices_of,
    read_with_notation,
    source_of,
    ticker_of,
)
from ._output import Result, advice_on

_PASSED = ("legs", "holding", "cost", "risk_aversion", "calendar", "style")

EXAMPLES = (
    "prices.csv examples/book.csv --calendar XNYS",
    "prices.csv examples/book.csv --quotes examples/chain.csv --legs 2 --report book.html",
    "prices.csv statement.csv --underlying ABC --american --quotes chain.csv --events events.csv",
    "prices.csv examples/book.csv --implied 24 --cost 0.0002 --holding -300 --export book.xlsx",
)


def add_arguments(parser: ArgumentParser) -> None:
    add_prices(parser)
    group = parser.add_argument_group("the book")
    add = group.add_argument
    add(
        "book", metavar="BOOK", help="a broker's export, or a table: type, strike, expiry, quantity"
    )
    add("--underlying", metavar="TICKER", help="the one to keep, if a file has several")
    add("--holding", type=number, metavar="N", help="the shares held now (default: the book's)")
    add(
        "--calendar",
        metavar="CODE",
        help="the exchange whose days count to each expiry, such as XNYS (default: weekdays)",
    )
    add(
        "--style",
        type=str.lower,
        choices=STYLES,
        help="how every line is exercised (default: as the book says, or else european)",
    )
    add("--american", dest="style", action="store_const", const="american", help="--style american")
    add_events(group)
    add = parser.add_argument_group("the trades").add_argument
    add(
        "--quotes",
        action="append",
        metavar="CHAIN",
        help="a chain of quotes, which gives the forwards, the implied volatility and the market's "
        "values; repeat it for several files",
    )
    add("--legs", type=whole, default=0, metavar="N", help="choose up to N options of the chain")
    add("--export", metavar="FILE.xlsx", help="also write the tables to a workbook, or to .csv")
    add_costs(parser)
    add_model(parser, "adaptive")


def _read(reader: Any, path: Any, arguments: Namespace) -> Any:
    return read_with_notation(reader, path, arguments, underlying=arguments.underlying)


def _refuse_swapped_files(arguments: Namespace) -> None:
    # A pipe cannot be read again.
    if not os.path.isfile(os.path.expanduser(arguments.file)):
        return
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = _read(read_book, arguments.file, arguments)
    except ValueError:
        return
    if book["strike"].notna().any():
        raise ValueError(f"{arguments.file} is a book: give the prices first, and then the book")


def run(arguments: Namespace) -> Result:
    model = model_of(arguments)
    try:
        prices, book = prices_of(arguments), _read(read_book, arguments.book, arguments)
    except ValueError:
        _refuse_swapped_files(arguments)
        raise
    underlying = underlying_of("book", book) or arguments.underlying or ticker_of(arguments, prices)
    day = prices.index[-1].date() if isinstance(prices.index, pd.DatetimeIndex) else None
    read_chain = partial(read_options_of, day)
    result = hedge_book(
        prices,
        book,
        quotes=arguments.quotes and _read(read_chain, arguments.quotes, arguments),
        model=model,
        **{name: getattr(arguments, name) for name in _PASSED},
        **events_of(arguments, underlying),
        # Only as they were parsed can a rate or a yield of 0 be told from one that is omitted.
        **all_fit_options(arguments) | {"rate": arguments.rate, "dividend": arguments.dividend},
    )
    if (ticker := ticker_of(arguments, prices)) != str(prices.name):
        check_ticker(result._solved.book.underlying, ticker)
    if arguments.export is not None:
        result.export(arguments.export)
    advice = advice_on(model)

    def write_report(path: str, doubts: list[str]) -> None:
        book, *chains = map(os.path.basename, [arguments.book, *(arguments.quotes or [])])
        source = f"The book from {book}, prices from {source_of(arguments)}"
        source += f", quotes from {' and '.join(chains)}" * bool(chains)
        result.to_html(path, source, [*(f"Warning: {doubt}" for doubt in doubts), *advice])

    return Result("\n\n".join([str(result), *advice]), result.to_dict(), write_report)
