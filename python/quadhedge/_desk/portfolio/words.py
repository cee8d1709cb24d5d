"""An evening in words, for the terminal and for the page."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._portfolio.accounts.parts import PARTS
from ..._portfolio.deals.tables import links_in_words, past_in_words
from ..._portfolio.holdings import some
from ..._portfolio.plan import Plan
from ..._show.markup import printable
from ..._show.words import counted
from .evening import Evening

#: A header, and then the rows.
Cells = list[list[str]]

_WIDTH = 100
_MOST_ALERTS = 12


def amount(value: float, signed: bool = False, among: ArrayLike = 0) -> str:
    """Money or shares. It is whole if it, or one of those that it stands `among`, reaches 100."""
    if np.isnan(value):
        return ""
    largest = max(abs(value), np.abs(np.asarray(among, float)).max(initial=0))
    decimals = 2 if 0.005 <= largest < 99.995 else 0
    rounded = round(value, decimals) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}"


def price(value: float) -> str:
    """With two decimals, or up to four if it has them."""
    digits = f"{value:,.4f}"
    return digits[:-2] + digits[-2:].rstrip("0")


def contract(line: Any) -> str:
    """Of a row of positions or of orders."""
    if line.type == "deal":
        return str(line.name)
    name = getattr(line, "root", "") or line.underlying
    if line.type == "shares":
        return f"{line.underlying} shares".strip()
    return f"{name} {line.expiry:%Y-%m-%d} {line.strike:g} {line.type}".strip()


def title(evening: Evening) -> str:
    replayed = ", as the replay left it" * evening.replayed
    return f"Portfolio on {evening.hedge.date:%Y-%m-%d}{replayed}"


def headlines(evening: Evening) -> list[tuple[str, str, str]]:
    """The value, the profit, the risk and the orders: each a name, a figure and its meaning."""
    figures, orders = evening.figures(), evening.hedge.orders
    currency = f"{figures['currency']}, " if figures["currency"] else ""
    unquoted = int((evening.hedge.alerts["kind"] == "missing quote").sum())
    fitted = f", and by the surface for {counted(unquoted, 'option')}" if unquoted else ""
    if deals := evening.hedge._plan.deals:
        doubt = sum(abs(deal.quantity) * deal.valuation.uncertainty for deal in deals)
        fitted += f", with {counted(len(deals), 'deal')} whose model risk is about {amount(doubt)}"
    profit = "unknown", evening.unknown
    if figures["profit"] is not None:
        profit = amount(figures["profit"], True), f"since {figures['since']}, on these positions"
    risk = f"rmse; 99% value at risk {amount(figures['var'])}"
    trades = "none", "no order is worth its cost"
    if len(orders):
        legs = int((orders["type"] != "shares").sum())
        before = f"{amount(figures['untraded_rmse'])} and {amount(figures['untraded_var'])}"
        risk += f". Without the orders, {before}"
        kinds = f"{legs} in options and {len(orders) - legs} in shares" if legs else "in shares"
        paid = evening.hedge._plan.orders.paid
        cash = f"They {'need' if paid > 0 else 'raise'} {amount(abs(paid))} in cash"
        trades = f"{len(orders):,}", f"{kinds}, at a cost of {amount(figures['cost'])}. {cash}"
    elif (limit := evening.hedge._plan.trader.preferences.risk_limit) and figures["rmse"] <= limit:
        trades = "none", f"the risk is under its limit of {amount(limit)}"
    return [
        ("value", amount(figures["value"]), f"{currency}at the market's mids{fitted}"),
        ("profit", *profit),
        ("risk", amount(figures["rmse"]), risk),
        ("orders", *trades),
    ]


def order_cells(orders: pd.DataFrame) -> Cells:
    rows = [
        [
            f"{'buy' if line.quantity > 0 else 'sell'} {abs(line.quantity):,} {contract(line)}",
            price(line.price),
            amount(line.cost, among=orders["cost"]),
        ]
        for line in each(orders)
    ]
    return [["order", "price", "cost"], *rows]


def underlying_cells(table: pd.DataFrame) -> Cells:
    risks, sums = ["untraded_rmse", "rmse"], ["value", "delta", "gamma", "vega", "theta"]
    rows = [
        [
            line.Index,
            *(amount(getattr(line, name), among=table[name]) for name in risks),
            f"{round(line.risk_share, 2) + 0.0:.0%}",
            price(line.spot),
            *(amount(getattr(line, name), among=table[name]) for name in sums),
        ]
        for line in each(table)
    ]
    return [["underlying", "risk before", "after", "share", "spot", *sums], *rows]


def deal_cells(lines: pd.DataFrame) -> Cells:
    deals, sums = lines[lines["type"] == "deal"], ["value", "shares", "vega", "theta"]
    decimals = 2 if (deals["mark"].abs() >= 2).all() else 4
    rows = [
        [
            f"{line.name} ({line.underlying})",
            f"{line.expiry:%Y-%m-%d}",
            f"{line.quantity:,.10g}",
            *(f"{x:,.{decimals}f}" for x in (line.mark, line.uncertainty)),
            *(amount(getattr(line, name), among=deals[name].dropna()) for name in sums),
        ]
        for line in each(deals)
    ]
    return [["deal", "expiry", "quantity", "mark", "+/-", *sums], *rows]


def deal_notes(plan: Plan) -> list[str]:
    """Each deal's past. On several underlyings, what its row has no room for too."""
    found = []
    for deal, slopes in zip(plan.deals, plan.deal_slopes, strict=True):
        told = past_in_words(deal.life, deal.progress)
        if len(slopes) > 1:
            pairs = zip(deal.valuation.underlyings, slopes, strict=True)
            shares = ", ".join(f"{name} {amount(-slope, among=slopes)}" for name, slope in pairs)
            told += [links_in_words(deal.valuation), f"Shares: {shares}"]
        found += [f"{deal.life.deal.name}: {'. '.join(told)}."] * bool(told)
    return found


def profit_cells(profit: pd.DataFrame) -> Cells:
    sums = profit.groupby("underlying")[["total", *PARTS]].sum()
    named = [(name, parts) for name, *parts in each(sums)]
    if len(sums) != 1:
        named.append(("all", sums.sum().tolist()))
    rows = [[name, *(amount(part, True, sums) for part in parts)] for name, parts in named]
    return [["profit", *sums.columns], *rows]


def profit_notes(profit: pd.DataFrame) -> list[str]:
    lines: dict[str, list[str]] = {}
    for line in each(profit[profit["note"] != ""]):
        lines.setdefault(line.note, []).append(contract(line))
    return [f"{_sentence(note)[:-1]}: {some(names)}." for note, names in lines.items()]


def alert_sentences(alerts: pd.DataFrame) -> list[str]:
    """An assumed multiplier is told with what was read."""
    messages = alerts.loc[alerts["kind"] != "multiplier", "message"]
    return list(map(_sentence, messages))


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def each(table: pd.DataFrame) -> Iterable[Any]:
    return table.itertuples()


def laid_out(cells: Sequence[Sequence[str]]) -> str:
    """The first column is on the left, and the others on the right."""
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    lines = ([row[0].ljust(first), *map(str.rjust, row[1:], widths)] for row in cells)
    return "\n".join(printable("  ".join(line)) for line in lines)


def figure_lines(figures: Sequence[tuple[str, str, str]]) -> str:
    starts = laid_out([row[:2] for row in figures]).splitlines()
    return "\n".join(
        _wrapped(f"{start}  ", row[2]) for start, row in zip(starts, figures, strict=True)
    )


def bullets(sentences: Iterable[str]) -> str:
    return "\n".join(_wrapped("- ", sentence) for sentence in sentences)


def _wrapped(start: str, text: str) -> str:
    indents = {"initial_indent": start, "subsequent_indent": " " * len(start)}
    return textwrap.fill(printable(text), _WIDTH, break_on_hyphens=False, **indents)  # type: ignore[arg-type]


def text(evening: Evening) -> str:
    hedge, profit = evening.hedge, evening.profit
    blocks = [f"{title(evening)}\n{figure_lines(headlines(evening))}"]
    if len(hedge.orders):
        blocks.append(laid_out(order_cells(hedge.orders)))
    blocks.append(laid_out(underlying_cells(hedge.underlyings)))
    if hedge._plan.deals:
        notes = bullets(deal_notes(hedge._plan))
        blocks.append(f"{laid_out(deal_cells(hedge.lines))}\n{notes}".strip())
    if profit is not None:
        blocks.append(f"{laid_out(profit_cells(profit))}\n{bullets(profit_notes(profit))}".strip())
    if alerts := alert_sentences(hedge.alerts):
        cut = f", of which the first {_MOST_ALERTS}" * (len(alerts) > _MOST_ALERTS)
        blocks.append(f"{counted(len(alerts), 'alert')}{cut}:\n{bullets(alerts[:_MOST_ALERTS])}")
    return "\n\n".join([*blocks, _wrapped("", " ".join(evening.assumptions()))]).rstrip()
