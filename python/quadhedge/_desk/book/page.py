"""The report of a book: today's trades in a sentence, then the risks that they leave."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from ..._show import charts, markup
from ..sections import ROUGH_SCENARIOS
from . import words as book_words
from .names import orders
from .words import Figures, amount

#: Moves on the curve of profit. Each takes a replay.
CURVE_POINTS = 41
_CURVES = {"profit": "after today's trades", "profit_untraded": "if nothing is traded today"}


def write_book(
    path: markup.Path,
    figures: Figures,
    tables: Mapping[str, pd.DataFrame],
    setting: Sequence[str],
    notes: Sequence[str],
    costs: Sequence[str],
    rough: bool,
) -> None:
    """`costs` are ready parts of the page. Notes that start with "Warning" stand out.

    `rough` is whether some scenarios are.
    """
    legs = tables.get("legs")
    parts = [
        markup.notes(notes),
        markup.table(book_words.summary(figures, legs), kind="words"),
        markup.heading("If the price moves by the next close"),
        markup.pair(
            markup.figure(
                _profits(tables["curve"][list(_CURVES)], "Profit by the next close"),
                "The profit of the options and the shares, at model values"
                + ", so without what the legs cost over theirs" * (len(tables.get("legs", ())) > 0)
                + ". Each move also changes the volatility, as it would after such a day.",
            ),
            markup.figure(
                _profits(tables["curve"][["profit"]], "After today's trades"),
                "The hedged line, magnified." + f" {ROUGH_SCENARIOS}" * rough,
            ),
        ),
        _table(tables["scenarios"]),
        markup.heading("From the delta to the shares"),
        markup.table(book_words.why(tables["explain"]), kind="words"),
        *_greeks_section(tables),
        markup.heading("Risk by expiry"),
        _risks(
            tables["by_expiry"],
            "Each expiry, hedged alone with shares",
            "These risks do not add up: one expiry may offset another, and legs are left out.",
        ),
        *_legs_section(tables),
        *costs,
        markup.heading("The lines"),
        _table(tables["lines"]),
        markup.paragraph(
            "Prices are per share. The value is that of the whole line, and the shares are those "
            "that hedge it. A volatility is Black and Scholes's, with any early exercise, for "
            "the quote's middle or the model's price.",
            "aside",
        ),
        markup.heading("Inputs"),
        markup.notes(setting),
    ]
    on = f" on {figures['underlying']}" if figures["underlying"] else ""
    markup.write_page(
        path, f"Hedge of a book{on}, {figures['date']}", _verdict(figures, legs), parts
    )


def _verdict(figures: Figures, legs: pd.DataFrame | None) -> str:
    trades, before, price = book_words.share_order(figures), "", ""
    if legs is not None and len(legs):
        trades = f"{orders(legs)}; {trades}"
        before = f", against {amount(figures['rmse_without_legs'])} with shares alone"
        price = f" {book_words.price_of_legs(legs)}"
    return (
        f"{trades[0].upper()}{trades[1:]}. If the model is right and the shares are adjusted on "
        f"every date, the risk until the last expiry is then {amount(figures['rmse'])} (root mean "
        f"square){before}.{price}"
    )


def _greeks_section(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if "greeks" not in tables:
        return []
    headings, *rows = book_words.compared(tables["greeks"])
    meaning = (
        "The market's are Black and Scholes's, at each option's own quoted volatility. The model's "
        "delta is minus its hedge, so it counts volatility moving with the price."
    )
    title = markup.heading(book_words.greeks_title(tables))
    return [title, markup.table(rows, headings), markup.paragraph(meaning, "aside")]


def _legs_section(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if "by_legs" not in tables:
        return []
    parts = [
        markup.heading("Risk against the number of legs"),
        _risks(
            tables["by_legs"],
            "The book, with the best listed options",
            "Legs are traded once, in whole contracts, and kept until they expire. They are chosen "
            "for the risk that they remove and their spread, never for being cheap.",
        ),
    ]
    if len(tables.get("legs", ())):
        parts += [markup.heading("The legs to trade"), _table(tables["legs"])]
    return parts


def _table(table: pd.DataFrame) -> str:
    """Orders are words, which may wrap. A long row scrolls under its name."""
    cells = book_words.shown(table)
    kind = "words" if "trades" in cells else "numbers wide wraps"
    return markup.table(cells.to_numpy().tolist(), list(cells), kind=kind)


def _risks(table: pd.DataFrame, title: str, caption: str) -> str:
    labels = charts.Labels(title, "risk (root mean square error)", str(table.index.name))
    names, risks = list(book_words.shown(table).iloc[:, 0]), table["rmse"].to_numpy(float)
    chart = charts.bars(labels, names, risks, list(map(amount, risks)))
    return markup.pair(markup.figure(chart, caption), _table(table))


def _profits(curves: pd.DataFrame, title: str) -> str:
    lines = {_CURVES[name]: curves[name].to_numpy(float) for name in curves.columns}
    labels = charts.Labels(title, "move of the price", "profit")
    return charts.curves(labels, curves.index.to_numpy(float), lines)
