"""Positions carried from one evening to the next, through dividends, expiries and exercise."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._files.positions.table import as_read
from ..._marketdata.chains import Flags
from ..._marketdata.days import Day
from ..._volatility.market import Market
from .. import tables
from ..holdings import columns_of, contracts_in, holdings
from ..marks import mark, settled_delta
from ..plan import Plan
from ..watch import likely_exercised
from .passage import Passage

_SHARES: dict[str, Any] = {"type": "shares", "strike": np.nan, "expiry": pd.NaT, "multiplier": 1.0}
_SHARES |= {"root": "", "style": ""}


class Ending(NamedTuple):
    date: Day
    underlying: str
    contract: str
    quantity: float
    #: "expired", "exercised early", or for a deal "settled".
    event: str
    #: Received, or delivered if negative.
    shares: float


@dataclass(frozen=True)
class Carried:
    positions: pd.DataFrame
    profit: float
    #: By underlying: the implied delta in shares, and what one share made.
    deltas: dict[str, float]
    gains: dict[str, float]
    endings: list[Ending]


def carried(positions: pd.DataFrame, market: Market, start: Day, end: Day) -> Carried:
    """Checked positions. An American ends in shares at its strike, and a European in cash.

    Early exercise is decided on the first date's quotes. An option that expires on the second date
    is still there, at its payoff.
    """
    held, places = holdings(positions, market, start)
    columns, profit, deltas, gains, endings = columns_of(positions), 0.0, {}, {}, []
    ended, shares = np.zeros(len(positions), dtype=bool), np.zeros(len(positions))
    for name, holding in held.items():
        passage, contracts, rows = (
            Passage(market, name, start, end),
            holding.contracts,
            places[name],
        )
        old = mark(passage.before, contracts)
        values = mark(passage.after, contracts_in(columns, rows, passage.after)).mark.copy()
        values[contracts.sign == 0] += passage.dividends(start)

        early = likely_exercised(passage.before, contracts) <= end
        gone = early | (contracts.expiry < end)
        options, days = contracts[gone], np.where(early, start, contracts.expiry)[gone]
        paid = options.sign * (passage.settlement_prices(days) - options.strike)
        delivers = options.american & ((paid > 0) | early[gone])
        kept = options.sign * (passage.spots[1] + passage.dividends(days) - options.strike)
        values[gone] = np.where(delivers, kept, np.maximum(paid, 0))
        ended[rows], shares[rows[gone]] = gone, holding.units[gone] * options.sign * delivers

        profit += float(holding.units @ (values - old.mark))
        deltas[name] = float(holding.units @ old.delta)
        gains[name] = passage.gain
        for row, day in zip(np.flatnonzero(gone), days, strict=True):
            event = "exercised early" if early[row] else "expired"
            terms = contracts.name(row), holding.quantity[row], event, shares[rows[row]] + 0.0
            endings.append(Ending(day, name, *terms))
    return Carried(_settled(positions, ended, shares), profit, deltas, gains, endings)


def next_positions(plan: Plan) -> pd.DataFrame:
    """After the orders, and after the options that expire on the date have delivered."""
    table = tables.positions_after(plan)
    ended = table["expiry"].to_numpy() <= plan.day
    if not ended.any():
        return table
    columns, shares = columns_of(table), np.zeros(len(table))
    for name, underlying in plan.trader.scenarios.underlyings.items():
        # Quotes that name no underlying serve the one that is held.
        rows = np.flatnonzero(ended & ((table["underlying"] == name).to_numpy() | (name == "")))
        contracts = contracts_in(columns, rows, underlying.surface)
        units = columns["quantity"][rows] * contracts.multiplier
        shares[rows] = units * settled_delta(underlying.surface, contracts)
    return as_read(_settled(table.assign(currency=table.attrs.get("currency", "")), ended, shares))


def _settled(positions: pd.DataFrame, ended: Flags, shares: Floats) -> pd.DataFrame:
    """The `shares` of the lines that end join their underlying's first line of shares."""
    if not ended.any():
        return positions
    table, tickers = positions.copy(), positions["underlying"].to_numpy(dtype=object)
    quantities = np.where(ended, 0.0, table["quantity"])
    for ticker in dict.fromkeys(tickers[shares != 0]):
        own = tickers == ticker
        row = np.r_[np.flatnonzero(own & (table["type"] == "shares")), np.flatnonzero(own & ended)][
            0
        ]
        quantities[row] += shares[own].sum()
        for column, value in _SHARES.items():
            table.loc[table.index[row], column] = value
    table["quantity"] = quantities
    return table.iloc[np.flatnonzero(quantities)].reset_index(drop=True)
