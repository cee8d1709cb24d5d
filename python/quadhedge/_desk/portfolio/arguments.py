"""The checks that the functions on portfolios share."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._base.convert import integer, number, optional_positive, quoted
from ..._base.wording import argument, either
from ..._files.positions.memory import checked_positions
from ..._marketdata.days import Day
from ..._portfolio.deals.deal import checked_deals
from ..._portfolio.deals.life import Life
from ..._portfolio.orders import Preferences
from ..._volatility.market import Market

#: A cost of this much of the money traded was surely meant in percent or in basis points.
_MOST_COST = 0.1


def check_market(market: Any) -> None:
    if not isinstance(market, Market):
        raise TypeError(
            f"market is {quoted(market)}: give a Market, as in Market(read_chains(...))"
        )


def positions_of(positions: Any) -> pd.DataFrame:
    """Checked. None, an empty list and a table with no columns stand for no positions."""
    bare = positions.shape == (0, 0) if isinstance(positions, pd.DataFrame) else False
    if positions is None or bare or (isinstance(positions, list | tuple) and not positions):
        kinds = {"type": object, "strike": float, "expiry": "M8[ns]", "quantity": float}
        positions = pd.DataFrame({name: np.empty(0, kind) for name, kind in kinds.items()})
    return checked_positions(positions)


def lives_of(deals: Any, market: Market, day: Day) -> list[Life]:
    """Those with no start begin on `day`."""
    return [Life.of(deal, market._sessions, day) for deal in checked_deals(deals)]


def checked_preferences(
    legs: Any, risk_aversion: Any, risk_limit: Any, cost: Any, fee: Any
) -> Preferences:
    if legs is not None and (legs := integer(argument("legs"), legs)) < 0:
        raise ValueError(
            f"{argument('legs')} is {legs}: give 0 or more, or {either('None', 'any')} for no limit"
        )
    aversion = optional_positive(argument("risk_aversion"), risk_aversion)
    limit = optional_positive(argument("risk_limit"), risk_limit)
    if aversion is not None and limit is not None:
        raise ValueError(
            f"{argument('risk_aversion')} and {argument('risk_limit')} both say how much risk to "
            "keep: give one of them"
        )
    cost, fee = number(argument("cost"), cost), number(argument("fee"), fee)
    if not 0 <= cost < _MOST_COST:
        raise ValueError(
            f"{argument('cost')} is {cost:g}: give a fraction of the money traded, from 0 to under "
            f"{_MOST_COST}, such as 0.0005 for 5 basis points"
        )
    if not 0 <= fee < np.inf:
        raise ValueError(f"{argument('fee')} is {fee:g}: give the money paid per order, 0 or more")
    return Preferences(legs, aversion, limit, cost, fee)
