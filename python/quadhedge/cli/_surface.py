"""`quadhedge surface`: from a chain to forwards and smiles."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from .._models.storage import save
from .._show.export import PERCENT, export_tables
from .._tables.cells import listing
from .._volatility.results.tables import earnings_table, expiry_table
from ._arguments import day, decimal, positive
from ._output import Result
from ._quotes import calibration_of, surface_of

EXAMPLES = (
    "examples/chain.csv --report surface.html",
    "examples/chain.csv --model bates --save bates.json",
    "chains/ --underlying ABC --date 2025-03-07 --events events.csv --export surface.xlsx",
)

_PERCENTS = ["rate", "borrow", "volatility", "inside", "move"]
_PERCENTS += ["implied_bid", "implied", "implied_ask", "implied_fitted", "miss"]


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
    add = parser.add_argument_group("a model").add_argument
    add("--model", metavar="NAME", help="also calibrate bates, heston, merton, kou, nig or another")
    add("--save", metavar="FILE.json", help="write that model")


def _records(table: pd.DataFrame) -> list[Any]:
    dates = table.select_dtypes("datetime")
    days = {name: dates[name].dt.strftime("%Y-%m-%d") for name in dates.columns}
    return table.assign(**days).to_dict("records")


def run(arguments: Namespace) -> Result:
    if arguments.save is not None and arguments.model is None:
        raise ValueError("--save writes a calibrated model: give --model, such as bates")
    given = {name: getattr(arguments, name) for name in ("date", "expiry", "spot")}
    surface = surface_of(arguments, arguments.quotes, arguments.rate, **given)
    fit = None if arguments.model is None else calibration_of(surface, arguments.model)
    fitted, quotes = surface._fitted, surface.quotes
    tables = {
        "expiries": expiry_table(fitted, quotes),
        "earnings": earnings_table(fitted),
        "quotes": quotes,
    }
    text, figures = str(surface), None
    if fit is not None:
        tables["model_quotes"], text = fit.quotes, f"{text}\n\n{fit}"
        figures = {**fit.model._arguments, "state": fit.state, "error": fit.error}
        if arguments.save is not None:
            save(fit.model, arguments.save)
            text += "\nThe saved model lacks today's variance, which a chain tells." * bool(
                fit.state
            )
    if arguments.export is not None:
        export_tables(arguments.export, tables, dict.fromkeys(_PERCENTS, PERCENT))
    data = {
        "underlying": surface.underlying,
        "date": str(fitted.day),
        "spot": surface.spot,
        "style": fitted.style,
        "inside": quotes["inside"][quotes["left_out"] == ""].mean(),
        "notes": surface.notes,
        "model": figures,
        **{name: _records(table) for name, table in tables.items()},
    }

    def write_report(path: str, doubts: list[str]) -> None:
        from .._fitting.calibration.plots import fit_section
        from .._volatility.results.page import write_page

        names = [os.path.basename(os.path.normpath(name)) for name in arguments.quotes]
        more = [] if fit is None else fit_section(str(fit), fit.quotes)
        write_page(path, fitted, quotes, f"Quotes from {listing(names)}.", doubts, more)

    return Result(text, data, write_report)
