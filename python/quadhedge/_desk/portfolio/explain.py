"""`explain_profit`: checks its arguments, and lays out its table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._base.wording import argument, either
from ..._files.positions.memory import checked_positions
from ..._marketdata.days import DAY, Day, as_day, as_days
from ..._portfolio.accounts.deals import explained
from ..._portfolio.accounts.explanation import Explanation, Fills, explanation
from ..._portfolio.accounts.parts import PARTS
from ..._portfolio.deals.deal import Deal
from ..._portfolio.deals.life import Life
from ..._portfolio.deals.tables import described
from ..._tables.frames import frame_of
from ..._volatility.market import Market
from .arguments import check_market, lives_of, positions_of

_LINE = ["underlying", "type", "strike", "expiry", "quantity"]
#: Columns of a fill that are no part of a position. An order's `cost` is in its price already.
_OF_THE_TRADE = ["price", "date", "fee", "cost"]


def explain_profit(
    positions: Any,
    market: Market,
    start: Any = None,
    end: Any = None,
    *,
    deals: Iterable[Deal] = (),
    fills: Any = None,
) -> pd.DataFrame:
    """What each position made between two dates at market prices, and why.

    Every line is repriced from each date with a chain to the next. An option that expires on the
    way is settled at its payoff. None is exercised early, and cash earns no interest.

    Parameters
    ----------
    positions
        Those held at the close of `start`, as from `read_positions`.
    start, end
        By default `end` is the market's last date, and `start` the one before `end`.
    deals
        As for `hedge_portfolio`. One that starts after `start` comes in at its mark.
    fills
        The trades since: a table of positions with the `price` paid per share. It may have a
        `date`, which is otherwise `end`, and a `fee` in money.

    Returns
    -------
    DataFrame
        A row per position, per fill and per deal. `total` is the change in value, with the cash
        received. It is the sum of `delta`; `gamma`, the rest of the spot's move; `theta`; `vega`,
        from the at-the-money volatility of the line's expiry; `smile`, from its own quote
        beyond that; `cash`, which is dividends, coupons, and what fills gain on the marks;
        and `rest`. `note` names fills, expiries and missing quotes. `attrs` has the two dates.
        With deals there is a column `name`.
    """
    check_market(market)
    first, last = span(market, start, end)
    held, lives = positions_of(positions), lives_of(deals, market, first)
    trades = None if fills is None else _checked_fills(fills, held, first, last)
    found = explanation(held, trades, market, first, last)
    table = found.lines[_LINE].assign(
        **dict(zip(PARTS, found.parts, strict=True)),
        total=found.parts.sum(axis=0),
        note=_notes(found, trades, first, last),
    )
    if lives:
        dealt = pd.DataFrame([_row_of(life, market, first, last) for life in lives])
        listed = table.assign(name="")
        table = pd.concat([listed, dealt][not len(listed) :], ignore_index=True)[listed.columns]
    table.attrs = {"start": str(first), "end": str(last)}
    return table


def _row_of(life: Life, market: Market, start: Day, end: Day) -> dict[str, Any]:
    parts, note = explained(life, market, start, end)
    parts = life.deal.quantity * parts + 0.0
    tickers = [market._name(ticker) or ticker for ticker in life.deal._tickers]
    amounts = dict(zip(PARTS, parts, strict=True))
    return {**described(life, tickers), **amounts, "total": parts.sum(), "note": note}


def span(market: Market, start: Any, end: Any) -> tuple[Day, Day]:
    """Two of the market's dates, in order. With no `start`, they are neighbours."""
    days, names = market._all_days, (either("start", "--since"), either("end", "--date"))
    last = days[-1] if end is None else as_day(names[1], end)
    if start is None and not (days < last).any():
        raise ValueError(f"the market has no date before {last}: add the chains of an earlier one")
    first = days[days < last][-1] if start is None else as_day(names[0], start)
    for name, day in zip(names, (first, last), strict=True):
        if day not in days:
            place = int(np.searchsorted(days, day))
            nearest = " or ".join(map(str, days[max(place - 1, 0) : place + 1]))
            raise ValueError(f"{name} is {day}, which has no quotes: give a date such as {nearest}")
    if first >= last:
        raise ValueError(f"{names[0]} is {first}: give a date before the last one, {last}")
    return first, last


def _checked_fills(fills: Any, held: pd.DataFrame, start: Day, end: Day) -> Fills:
    given = frame_of(fills, "fills", "read_positions")
    given = given.rename(columns=lambda name: str(name).strip().lower())
    if missing := [name for name in ("quantity", "price") if name not in given]:
        raise ValueError(f"fills has no column {missing[0]}: give each trade's quantity and price")
    given = given[given["quantity"] != 0]
    table = checked_positions(given.drop(columns=_OF_THE_TRADE, errors="ignore"), "fills")
    if len(table) != len(given):
        raise ValueError("fills has rows that are neither options nor shares: take them out")
    if len({*held["currency"], *table["currency"]} - {""}) > 1:
        raise ValueError("fills and positions are in several currencies: give those of one")
    days = as_days("fills", given["date"]) if "date" in given else np.full(len(table), end)
    if (outside := (days < start) | (days > end)).any():
        raise ValueError(
            f"fills has a trade of {days[outside][0]}, which is not from {start} to {end}: take "
            f"it out, or give another {argument('start')} or {argument('end')}"
        )
    if (late := table["expiry"].to_numpy().astype(DAY) < days).any():
        raise ValueError(
            f"fills has an option traded on {days[late][0]}, after its expiry: give each trade's "
            "day in a column date"
        )
    fees = _amounts(given, "fee") if "fee" in given else np.zeros(len(table))
    return Fills(_with_held_multipliers(table, held), days, _amounts(given, "price"), fees)


def _amounts(fills: pd.DataFrame, name: str) -> Any:
    found = pd.to_numeric(fills[name], errors="coerce").to_numpy(float, na_value=np.nan)
    if (bad := ~(np.isfinite(found) & (found >= 0))).any():
        raise ValueError(
            f"row {fills.index[bad][0]} of fills: the {name} is {fills[name][bad].iloc[0]}; give a "
            "number, 0 or more"
        )
    return found


def _with_held_multipliers(fills: pd.DataFrame, held: pd.DataFrame) -> pd.DataFrame:
    """Where the fills state none, as the orders of `hedge_portfolio` do not."""
    options = held[held["type"] != "shares"]
    for name in fills.attrs.get("assumed", {}):
        sizes = options.loc[options["underlying"] == name, "multiplier"].unique()
        if len(sizes) > 1:
            raise ValueError(
                f"the options held on {name} have several multipliers: give fills that column"
            )
        if len(sizes):
            own = (fills["underlying"] == name) & (fills["type"] != "shares")
            fills.loc[own, "multiplier"] = sizes[0]
    return fills


def _notes(found: Explanation, fills: Fills | None, start: Day, end: Day) -> list[str]:
    expiries = found.lines["expiry"].to_numpy().astype(DAY)
    notes: list[list[str]] = [[] for _ in expiries]
    if fills is not None:
        first = len(notes) - len(fills.days)
        for note, day, price in zip(notes[first:], fills.days, fills.prices, strict=True):
            note.append(f"filled on {day} at {price:g}")
    for row in np.flatnonzero(found.unquoted.any(axis=0)):
        days = " and ".join(map(str, np.array([start, end])[found.unquoted[:, row]]))
        notes[row].append(f"marked by the surface on {days}, for want of a two-sided quote")
    for row in np.flatnonzero(expiries <= end):
        fate = "count" if expiries[row] == start else "are not followed"
        later = f", and any shares that it delivered {fate}" if expiries[row] < end else ""
        notes[row].append(f"settled at its payoff on {expiries[row]}{later}")
    return ["; ".join(note) for note in notes]
