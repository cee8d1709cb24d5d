"""A book's figures and tables in words and rounded numbers, for the terminal and the report."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._show.words import aligned, counted
from ..._tables.cells import label
from ..sections import ROUGH_SCENARIOS
from .names import named, names_of, orders, with_roots
from .solve import SolvedBook

Figures = Mapping[str, Any]
#: Lines that the terminal lists. A longer book is shown whole in the other outputs.
_MOST_LINES = 40
_HEADINGS = {
    "price": "model price",
    "implied": "quoted vol",
    "model_implied": "model vol",
    "paid": "spread paid",
    "market_value": "market value",
}
_HIDDEN = ("type", "strike", "expiry", "multiplier", "mid", "ideal", "state", "style", "root")
_HIDDEN_MARKS = ("market_price", "market_delta", "market_gamma", "market_vega", "market_theta")
_INDICES = frozenset(
    {"SPX", "XSP", "NDX", "XND", "RUT", "DJX", "OEX", "XEO", "NIFTY", "BANKNIFTY", "SENSEX"}
    | {"ESTX50", "SX5E", "DAX", "SMI", "FTSE", "UKX", "CAC40", "AEX", "N225", "HSI", "XJO"}
)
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
    futures = ""
    if size := figures.get("shares_per_future"):
        futures = f", which are {amount(abs(figures['trade']) / size)} futures of {size:,.10g}"
    verb = "buy" if figures["trade"] > 0 else "sell"
    return f"{verb} {trade} shares{futures}, from the {holding} held"


def setting(solved: SolvedBook, figures: Figures, lines: pd.DataFrame) -> list[str]:
    today, quotes, underlying = solved.pricing.today, solved.quotes, solved.book.underlying
    days = " to ".join(map(str, sorted({lines["days"].min(), lines["days"].max()})))
    rate, dividend = (round(figures[name], 5) + 0.0 for name in ("rate", "dividend"))
    carry = f"Rate {rate:g}, dividend yield {dividend:g}"
    quoted = []
    if quotes is not None:
        if quotes.read_carry:
            carry += f"; the {' and the '.join(quotes.read_carry)} by the chain's forwards"
        used = quotes.implied is not None and figures["implied"] == quotes.implied
        quoted = [quotes.source + ", which informs the model" * used]
        last = quotes.table["expiry"].max()
        beyond = lines[lines["expiry"] > last]
        if len(beyond) and not math.isnan(figures.get("market_value", math.nan)):
            quoted.append(
                f"The chain ends on {label(last)}, so the market's values of later lines are "
                f"extrapolated: {named(beyond)}"
            )
    index = f"{underlying} is an index: a share is one unit of it, held through futures or a fund"
    future = f"{underlying} is a future: a share is one unit of its price, not a whole contract"
    returns = counted(len(today.history.prices) - 1, "return")
    return [
        f"{counted(len(lines), 'line')}{f' on {underlying}' * bool(underlying)}, at a spot of "
        f"{figures['spot']:.7g} on {figures['date']}",
        *solved.book.reading,
        *[index] * (underlying in _INDICES),
        *[future] * ("shares_per_future" in figures),
        f"Days to expiry: {days}, counted in {figures['calendar']}",
        carry,
        *today.events,
        figures["exercise"],
        f"Model {figures['model'] or 'as given'}, on {returns}: {figures['model_description']}",
        *today.describe_state(),
        *quoted,
    ]


def summary(figures: Figures, legs: pd.DataFrame | None) -> list[tuple[str, str, str]]:
    """A name, an amount and its meaning."""
    shares, trade, _ = amounts([figures[name] for name in ("shares", "trade", "holding")], 3)
    rows = [("value", amounts(figures["value"])[0], "of the options in the book, under the model")]
    if not math.isnan(market := figures.get("market_value", math.nan)):
        meaning = "the same at the quotes' mids, or on their surface for a line that has none"
        rows.append(("market", amounts(market)[0], meaning))
    risk = "the risk that remains until the last expiry (root mean square error)"
    if figures["rmse_std_error"]:
        risk += f", simulated to ± {amount(figures['rmse_std_error'], 1)}"
    if legs is not None:
        none = "none is worth its spread" + " and its ticket" * figures["legs_declined"]
        rows.append(("legs", str(len(legs)), orders(legs) or none))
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
    # The options' own delta, among their Greeks, has the other sign.
    names = table.rename(index={"delta": "delta hedge"}).index
    return list(zip(names, values, (meanings[name] for name in table.index), strict=True))


def compared(greeks: pd.DataFrame) -> list[tuple[str, ...]]:
    """The model's Greeks and the market's, under their headings."""
    rows = [(str(name), *amounts(row, 3)) for name, row in greeks.iterrows()]
    return [("", *greeks.columns), *rows]


def shown(table: pd.DataFrame) -> pd.DataFrame:
    """Any of a book's tables as text, with the names of its rows in the first column."""
    cells: dict[str, Any] = {}
    hidden = [*_HIDDEN, *_HIDDEN_MARKS]
    if "type" in table:
        # Only a table of both styles marks them.
        styles = table["style"] if "style" in table else pd.Series("", table.index)
        american = (styles == "american") & (styles.nunique() > 1)
        # An order needs its root, and a line only beside one of another.
        rooted = "premium" in table or ("root" in table and table["root"].nunique() > 1)
        pairs = zip((with_roots if rooted else names_of)(table), american, strict=True)
        cells["option"] = [name + ", American" * early for name, early in pairs]
        hidden = [n for n in hidden if n != "multiplier" or set(table[n]) <= {100}]
        hidden += ["market_value"] * ("premium" in table)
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


def blocks(figures: Figures, tables: Mapping[str, pd.DataFrame], rough: bool) -> list[str]:
    """The paragraphs of the terminal's text. `rough` is whether some scenarios are."""
    lines = tables["lines"]
    largest = lines.loc[lines["value"].abs().nlargest(_MOST_LINES).index.sort_values()]
    some = f": the {_MOST_LINES} of largest value" * (len(lines) > _MOST_LINES)
    titled = {f"The lines{some}": largest}
    if len(tables.get("legs", ())):
        titled["The legs to trade"] = tables["legs"]
    if "by_legs" in tables:
        titled["Risk against the legs allowed"] = tables["by_legs"]
    titled["If by the next close the price moves"] = tables["scenarios"]
    texts = [aligned(summary(figures, tables.get("legs")))]
    texts.append("From the delta to the shares\n" + aligned(why(tables["explain"])))
    if "greeks" in tables:
        texts.append(f"{greeks_title(tables)}\n{aligned(compared(tables['greeks']), '<>>')}")
    for title, table in titled.items():
        cells = shown(table)
        sides = ["<" if name in ("option", "trades") else ">" for name in cells]
        texts.append(f"{title}\n{aligned([list(cells), *cells.to_numpy().tolist()], sides)}")
    texts[-1] += f"\n{ROUGH_SCENARIOS}" * rough
    return texts


def greeks_title(tables: Mapping[str, pd.DataFrame]) -> str:
    return "The options' Greeks" + ", with the legs" * (len(tables.get("legs", ())) > 0)
