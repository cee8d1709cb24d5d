"""A book's figures and tables in words and rounded numbers, for the terminal and the report."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._show.words import counted
from ..._tables.cells import label
from .lines import names_of

Figures = Mapping[str, Any]
#: Lines that the terminal lists. A longer book is shown whole in the other outputs.
_MOST_LINES = 40
_HEADINGS = {
    "price": "model price",
    "implied": "quoted vol",
    "model_implied": "model vol",
    "paid": "spread paid",
}
_OF_SCENARIOS = {
    "price": "spot",
    "value": "options' value",
    "shares": "next shares",
    "trade": "next trade",
    "profit_untraded": "profit if no trade today",
}


def amounts(values: Any, digits: int = 4, least: int = 0) -> list[str]:
    """With the decimals that give the largest of them `digits`, since no model is known better.

    They have at `least` so many decimals.
    """
    numbers = np.asarray(values, dtype=float).ravel()
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    decimals = min(6, max(least, digits - 1 - math.floor(math.log10(largest)))) if largest else 0
    rounded = numbers.round(decimals) + 0.0
    return ["" if math.isnan(x) else f"{x:,.{decimals}f}" for x in rounded]


def amount(value: float, digits: int = 3) -> str:
    """To so many significant digits, however large."""
    return amounts(float(f"{value:.{digits}g}"), digits)[0]


def orders(legs: pd.DataFrame) -> str:
    pairs = zip(legs["quantity"], names_of(legs), strict=True)
    return "; ".join(
        f"{'buy' if n > 0 else 'sell'} {abs(n):,.0f} of the {name}" for n, name in pairs
    )


def price_of_legs(legs: pd.DataFrame) -> str:
    """A sentence. The gap from the model's value is often far more than the spreads."""
    premium = legs["premium"].sum()
    gap = premium - legs["value"].sum()
    paid, over = amounts([abs(premium), abs(gap)], 3)
    verb, more = ("cost", gap >= 0) if premium >= 0 else ("bring in", gap < 0)
    side = "more" if more else "less"
    return f"The legs {verb} {paid}, which is {over} {side} than their model value."


def share_order(figures: Figures) -> str:
    trade, holding = amounts([abs(figures["trade"]), figures["holding"], figures["shares"]], 3)[:2]
    if not float(trade.replace(",", "")):
        inside = "are inside the band" if "band" in figures else "are the hedge"
        return f"do not trade shares: the {holding} held {inside}"
    return f"{'buy' if figures['trade'] > 0 else 'sell'} {trade} shares, from the {holding} held"


def setting(figures: Figures, lines: pd.DataFrame, returns: int) -> list[str]:
    on = f" on {figures['underlying']}" if figures["underlying"] else ""
    days = " to ".join(map(str, sorted({lines["days"].min(), lines["days"].max()})))
    return [
        f"{counted(len(lines), 'line')}{on}, at a spot of {figures['spot']:.7g} "
        f"on {figures['date']}",
        f"Days to expiry: {days}, counted in {figures['calendar']}. "
        f"Rate {figures['rate']:g}, dividend yield {figures['dividend']:g}",
        figures["exercise"],
        f"Model {figures['model'] or 'as given'}, on {returns:,} returns: "
        f"{figures['model_description']}",
    ]


def summary(figures: Figures, legs: pd.DataFrame | None) -> list[tuple[str, str, str]]:
    """A name, an amount and its meaning."""
    shares, trade, _ = amounts([figures[name] for name in ("shares", "trade", "holding")], 3)
    rows = [("value", amounts(figures["value"])[0], "of the options in the book")]
    risk = "the risk that remains until the last expiry (root mean square error)"
    if figures["rmse_std_error"]:
        risk += f", simulated to ± {amount(figures['rmse_std_error'], 1)}"
    if legs is not None:
        rows.append(("legs", str(len(legs)), orders(legs) or "none is worth its spread"))
        if len(legs):
            premium, worth = amounts([legs["premium"].sum(), legs["value"].sum()], 3)
            rows.append(("premium", premium, f"to pay for them; the model values them at {worth}"))
        risk += f"; {amount(figures['rmse_without_legs'])} without legs"
    rows += [
        ("shares", shares, "to hold" + ", with the legs" * (legs is not None and len(legs) > 0)),
        ("trade", trade, share_order(figures)),
    ]
    if "band" in figures:
        aversion = f"at a risk aversion of {figures['risk_aversion']:.3g}"
        rows += [
            ("band", " to ".join(amounts(figures["band"], 3)), f"no trade inside it, {aversion}"),
            ("costs", amount(figures["expected_cost"]), "expected, of all the trades in shares"),
        ]
    return [*rows, ("rmse", amount(figures["rmse"]), risk)]


def why(explain: pd.DataFrame) -> list[tuple[str, str, str]]:
    """Wealth plays no part, since a book is hedged from its value."""
    table = explain.drop("wealth")
    values = [*amounts(table["value"][:4], 3), *map(amount, table["value"][4:])]
    meanings = {**table["meaning"], "shares": "the sum: the position to hold if trading is free"}
    return [(name, x, meanings[name]) for name, x in zip(table.index, values, strict=True)]


def shown(table: pd.DataFrame) -> pd.DataFrame:
    """Any of a book's tables as text, with the names of its rows in the first column."""
    cells: dict[str, Any] = {}
    hidden = ["type", "strike", "expiry", "multiplier", "mid", "ideal", "state", "style"]
    if "type" in table:
        american = table["style"] == "american" if "style" in table else [False] * len(table)
        pairs = zip(names_of(table), american, strict=True)
        cells["option"] = [name + ", American" * early for name, early in pairs]
        hidden = [n for n in hidden if n != "multiplier" or set(table[n]) <= {100}]
    else:
        moves = table.index.name == "move"
        table = table.rename(columns=_OF_SCENARIOS) if moves else table
        cells[str(table.index.name)] = [
            f"{100 * x:{'+' * bool(x)}g}%" if moves else label(x) for x in table.index
        ]
    for name, values in table.drop(columns=hidden, errors="ignore").items():
        if name in ("implied", "model_implied"):
            text = ["" if math.isnan(x) else f"{x:.1%}" for x in values]
        elif name in ("days", "lines", "quantity", "multiplier"):
            text = [f"{x:,.10g}" for x in values]
        elif name == "rmse":
            text = list(map(amount, values))
        elif name == "spot":
            text = amounts(values, 5)
        elif name in ("price", "bid", "ask"):
            text = amounts(values, 3, least=2 if values.max() > 1 else 4)
        else:
            text = list(values) if name == "trades" else amounts(values, 3)
        cells[_HEADINGS.get(str(name), str(name))] = text
    return pd.DataFrame(cells)


def blocks(figures: Figures, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """The paragraphs of the terminal's text."""
    lines = tables["lines"]
    largest = lines.loc[lines["value"].abs().nlargest(_MOST_LINES).index.sort_values()]
    some = f": the {_MOST_LINES} of largest value" * (len(lines) > _MOST_LINES)
    titled = {f"The lines{some}": largest}
    if "by_legs" in tables:
        titled["Risk against the legs allowed"] = tables["by_legs"]
    titled["If by the next close the price moves"] = tables["scenarios"]
    texts = [_aligned(summary(figures, tables.get("legs")), "<><")]
    texts.append("From the delta to the shares\n" + _aligned(why(tables["explain"]), "<><"))
    for title, table in titled.items():
        cells = shown(table)
        sides = ["<" if name in ("option", "trades") else ">" for name in cells]
        texts.append(f"{title}\n{_aligned([list(cells), *cells.to_numpy().tolist()], sides)}")
    return texts


def _aligned(rows: Any, sides: Any) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = (
        (f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    )
    return "\n".join("  ".join(cells).rstrip() for cells in padded)
