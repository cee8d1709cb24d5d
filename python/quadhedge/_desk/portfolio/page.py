"""An evening's page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from ..._show import markup
from ..._show.canvas import picture
from . import plots, words
from .evening import Evening
from .words import amount

_MOVES = (-0.1, -0.05, -0.02, 0.0, 0.02, 0.05, 0.1)
_SHIFTS = (-0.05, -0.02, 0.0, 0.02, 0.05)
#: Later expiries share one column.
_MOST_EXPIRIES = 8
_MOST_LINES = 1000
_NAMES = {"profit": "Profit", "risk": "Tomorrow's risk"}

#: A risk that would be under this share of itself without a spot's slip is shown both ways.
_WITHOUT_SLIP = 0.95


def write_page(
    path: markup.Path,
    evening: Evening,
    source: str = "",
    doubts: Sequence[str] = (),
    more: Sequence[str] = (),
) -> None:
    """`more` has further parts of a page, which come before the positions."""
    hedge = evening.hedge
    tiles = [(_NAMES.get(name, name.title()), *rest) for name, *rest in words.headlines(evening)]
    alerts = hedge.alerts[~hedge.alerts["message"].isin(doubts)]
    parts = [
        markup.tiles(tiles),
        markup.warnings(doubts),
        markup.pair(_orders(hedge.orders), _alerts(words.alert_sentences(alerts))),
        *_risk(evening),
        *_deals(evening),
        *_scenarios(evening),
        *_frontier(evening),
        *_profit(evening.profit),
        *more,
        *_positions(hedge.lines[hedge.lines["type"] != "deal"]),
        markup.paragraph(" ".join([*evening.assumptions(), source]), "aside"),
    ]
    markup.write_page(path, words.title(evening), "", parts)


def cell_table(cells: words.Cells) -> str:
    return markup.table(cells[1:], cells[0], kind="numbers wide")


def _orders(orders: pd.DataFrame) -> str:
    if orders.empty:
        return ""
    meaning = "Options are bought at the ask and sold at the bid. The cost is against the marks."
    table = cell_table(words.order_cells(orders))
    return markup.heading("Orders") + table + markup.paragraph(meaning, "aside")


def _alerts(sentences: list[str]) -> str:
    if not sentences:
        return ""
    first, others = markup.notes(sentences[:5]), sentences[5:]
    folded = markup.folded(f"{len(others):,} more", markup.notes(others)) if others else ""
    return markup.heading("Alerts") + first + folded


def _risk(evening: Evening) -> list[str]:
    table = evening.by_expiry()
    if table.empty:
        return []
    expiries = sorted(table["expiry"].dropna().unique())
    kept = expiries if len(expiries) <= _MOST_EXPIRIES else expiries[: _MOST_EXPIRIES - 1]
    names = {expiry: f"{pd.Timestamp(expiry):%d %b %y}".lstrip("0") for expiry in kept}
    columns = ["delta" if pd.isna(day) else names.get(day, "later") for day in table["expiry"]]
    order = ["delta", *names.values(), *["later"] * (len(kept) < len(expiries))]
    grid = table.groupby(["underlying", pd.Series(columns)])["risk_share"].sum().unstack()[order]
    return [
        markup.heading("Risk by underlying and expiry"),
        cell_table(words.underlying_cells(evening.hedge.underlyings)),
        markup.paragraph(
            "The risk is each underlying's alone, before and after the orders. The Greeks are "
            "before them: delta in shares, vega for one point and theta for one day.",
            "aside",
        ),
        markup.shaded_shares(grid),
        markup.paragraph(
            "Shares of the variance that is left after the orders. An expiry has its options, each "
            "hedged with shares, and delta is the shares left over. A negative part is a hedge.",
            "aside",
        ),
    ]


def _deals(evening: Evening) -> list[str]:
    if not evening.hedge._plan.deals:
        return []
    return [
        markup.heading("Deals"),
        cell_table(words.deal_cells(evening.hedge.lines)),
        markup.paragraph(
            "A mark is the chain's price of the options that hedge the deal best, plus a model's "
            "value of the rest, and +/- is how far a second model moves it. The shares hedge the "
            "deal alone.",
            "aside",
        ),
        markup.notes(words.deal_notes(evening.hedge._plan)),
    ]


def _scenarios(evening: Evening) -> list[str]:
    table = evening.hedge.scenarios(_MOVES, _SHIFTS)
    titles = {"before": "Before the orders", "after": "After the orders"}
    if evening.hedge.orders.empty:
        titles = {"before": "With no orders"}
    largest, pictures = float(table.abs().to_numpy().max()), []
    for column, title in titles.items():
        profits = table[column]
        draw = partial(plots.draw_scenarios, profits=profits, title=title, largest=largest)
        pictures.append(
            picture(draw, f"Fully revalued. The worst is {amount(profits.min(), True)}.")
        )
    return [markup.heading("Profit by move and volatility"), markup.pair(*pictures)]


def _frontier(evening: Evening) -> list[str]:
    hedge = evening.hedge
    table, plan = hedge._frontier, hedge._plan
    head = ["options traded", "cost", "risk", "value at risk"]
    rows = [["no orders", "0", amount(hedge.untraded.rmse), amount(hedge.untraded.var())]]
    for legs, cost, rmse, var, *_ in words.each(table):
        name = f"up to {legs}" if legs else "shares alone"
        rows.append([name, amount(cost, among=table["cost"]), amount(rmse), amount(var)])
    chosen, caption = hedge.rmse, "The ring marks this evening's choice."
    if (table["without_slip"] < _WITHOUT_SLIP * table["rmse"]).any():
        untraded, chosen = hedge.untraded._without_slip(), plan.orders.risk._without_slip()
        # The table has half of the page.
        head = ["options", "cost", "risk", "VaR", "without slip"]
        for row, rmse in zip(rows, [untraded, *table["without_slip"]], strict=True):
            row.append(amount(rmse))
        table = table.assign(rmse=table["without_slip"])
        caption += (
            " The spot's slip against the quotes reverses by itself, so the orders and this picture"
            " leave it out."
        )
    if len(table.drop_duplicates(["cost", "rmse"])) == 1:
        alone = "No option would be ordered, even if more were allowed."
        parts = [cell_table([head, *rows[:2]]), markup.paragraph(alone, "aside")]
        return [markup.heading("Risk against cost"), *parts]
    draw = partial(plots.draw_frontier, by_legs=table, chosen=(plan.orders.cost, chosen))
    return [
        markup.heading("Risk against cost"),
        markup.pair(picture(draw, caption), cell_table([head, *rows])),
    ]


def _profit(profit: pd.DataFrame | None) -> list[str]:
    if profit is None:
        return []
    return [
        markup.heading(f"Profit since {profit.attrs['start']}"),
        cell_table(words.profit_cells(profit)),
        markup.paragraph(
            "Vega comes from each expiry's at-the-money volatility, and smile from a line's own "
            "quote beyond that. Cash is dividends and coupons. The rest is interest rates, and "
            "what a deal's model makes of the new quotes.",
            "aside",
        ),
        markup.notes(words.profit_notes(profit)),
    ]


def _positions(lines: pd.DataFrame) -> list[str]:
    if lines.empty:
        return []
    sums = ["value", "delta", "gamma", "vega", "theta"]
    largest = lines[sums].abs().max()
    shown = lines.loc[lines["value"].abs().nlargest(_MOST_LINES).index].sort_values(
        ["underlying", "expiry", "strike"]
    )
    rows = [
        [
            words.contract(line),
            f"{line.quantity:,.10g}",
            words.price(line.mark),
            "" if math.isnan(line.implied) else f"{line.implied:.1%}",
            *(amount(getattr(line, name), among=largest[name]) for name in sums),
        ]
        for line in words.each(shown)
    ]
    cut = f"These are the {len(shown):,} largest of {len(lines):,}. The workbook has them all."
    return [
        markup.heading("Positions before the orders"),
        cell_table([["position", "quantity", "mark", "implied", *sums], *rows]),
        *[markup.paragraph(cut, "aside")] * (len(shown) < len(lines)),
    ]
