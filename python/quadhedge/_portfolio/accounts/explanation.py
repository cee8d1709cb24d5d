"""What lines made over a span of dates, summed from each date with a chain to the next."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import Floats
from ..._marketdata.chains import Flags
from ..._marketdata.days import Day, Days
from ..._volatility.market import Market
from ..contracts import Rows
from ..holdings import check_chains, columns_of, contracts_in, holdings, rows_by_underlying
from ..marks import mark, running
from .parts import CASH, PARTS, parts
from .passage import Passage


@dataclass(frozen=True)
class Fills:
    """Trades within the span."""

    #: Checked, as positions are.
    table: pd.DataFrame
    days: Days
    #: Per share.
    prices: Floats
    fees: Floats


@dataclass(frozen=True)
class Explanation:
    """The positions, followed by the fills."""

    lines: pd.DataFrame
    #: In money, with a row for each of `PARTS`.
    parts: Floats
    #: Whether the line's first mark, and its last, is the surface's for want of a quote.
    unquoted: Flags


def explanation(
    positions: pd.DataFrame, fills: Fills | None, market: Market, start: Day, end: Day
) -> Explanation:
    holdings(positions, market, start)
    lines, since, paid = positions, np.full(len(positions), start), np.full(len(positions), np.nan)
    if fills is not None and len(fills.table):
        lines = pd.concat([t for t in (positions, fills.table) if len(t)], ignore_index=True)
        since, paid = np.r_[since, fills.days], np.r_[paid, fills.prices]
    places, columns = rows_by_underlying(lines, market, "positions"), columns_of(lines)
    check_chains(list(places), market, end, "positions")
    found, unquoted = np.zeros((len(PARTS), len(lines))), np.zeros((2, len(lines)), dtype=bool)
    for name, rows in places.items():
        days = market._days(name)
        days = days[(days >= since[rows].min()) & (days <= end)]
        first = days[np.searchsorted(days, since[rows])]
        found[:, rows], unquoted[:, rows] = _summed(
            market, name, days, columns, rows, first, paid[rows]
        )
    found *= columns["quantity"] * columns["multiplier"]
    if fills is not None:
        found[CASH, len(positions) :] -= fills.fees
    return Explanation(lines, found + 0.0, unquoted)


def _summed(
    market: Market,
    name: str,
    days: Days,
    columns: dict[str, Any],
    rows: Rows,
    first: Days,
    paid: Floats,
) -> tuple[Floats, Flags]:
    """Per share. A line counts from its `first` date, when a fill is bought at `paid`."""
    found, unquoted = np.zeros((len(PARTS), len(rows))), np.zeros((2, len(rows)), dtype=bool)
    marked = {}
    for day in days:
        surface = market._fitted(name, day)
        contracts = contracts_in(columns, rows, surface)
        marks = mark(surface, contracts)
        marked[day] = contracts, marks
        unquoted[1] = running(surface, contracts) & ~marks.quoted
        unquoted[0] |= unquoted[1] & (first == day) & np.isnan(paid)
        found[CASH] += np.where(first == day, np.nan_to_num(marks.mark - paid), 0)
    for start, end in pairwise(days):
        (contracts, old), (_, new) = marked[start], marked[end]
        # Only an option that expires on the very first date goes on as the shares it delivers.
        settled = (contracts.expiry <= start) & (contracts.expiry > days[0])
        counts = (first <= start) & ~settled
        found[:, counts] += parts(Passage(market, name, start, end), contracts, old, new)[:, counts]
    return found, unquoted
