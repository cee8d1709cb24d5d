"""One evening of a portfolio: its marks, its risk and its orders, as plain results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._volatility.market import Market
from .contracts import Contracts, Rows
from .deals.exposures import with_deals
from .deals.valuation import Marked
from .holdings import Holding, holdings
from .instruments import Listed, listed, offered
from .marks import Marks, mark
from .orders import Orders, Preferences, Trader
from .risk import Scenarios, exposure
from .underlyings import underlying_on


@dataclass(frozen=True)
class Plan:
    """Each mapping is by underlying."""

    day: np.datetime64
    #: Checked, and in the user's order.
    positions: pd.DataFrame
    held: dict[str, Holding]
    #: The rows of each holding's lines in `positions`.
    places: dict[str, Rows]
    marks: dict[str, Marks]
    #: The instruments that the user listed, if any.
    listed: dict[str, Listed] | None
    #: It has the scenarios, the exposures and the risk before the orders.
    trader: Trader
    orders: Orders
    deals: Sequence[Marked]
    #: For each deal, the slopes of its profit on its underlyings' shares.
    deal_slopes: list[Floats]

    def after(self, name: str) -> Holding:
        """The lines held on an underlying, followed by the orders. Deals are left out."""
        parts = [side[name] for side in (self.held, self.orders.traded) if name in side]
        return reduce(Holding.plus, parts)


def plan(
    positions: pd.DataFrame,
    market: Market,
    day: np.datetime64,
    instruments: pd.DataFrame | None,
    preferences: Preferences,
    deals: Sequence[Marked] = (),
) -> Plan:
    """`positions` and `instruments` are checked tables."""
    held, places = holdings(positions, market, day)
    for name in {name for deal in deals for name in deal.valuation.underlyings} - held.keys():
        held[name] = Holding(name, Contracts.shares()[:0], np.empty(0))
        places[name] = np.empty(0, np.intp)
    held = dict(sorted(held.items()))
    lists = None if instruments is None else listed(instruments, market, day)
    names = sorted({*held, *(lists or ())})
    underlyings = {name: underlying_on(market, name, day) for name in names}
    surfaces = {name: one.surface for name, one in underlyings.items()}
    marks = {name: mark(surfaces[name], one.contracts) for name, one in held.items()}
    exposures = {name: exposure(one, underlyings[name]) for name, one in held.items()}
    offers = offered(surfaces, held, lists, preferences.legs != 0, preferences.cost)
    marked = {name for name, one in held.items() if one.quantity[one.contracts.sign == 0].any()}
    scenarios = Scenarios(underlyings, marked)
    exposures, slopes = with_deals(exposures, deals, scenarios)
    trader = Trader(scenarios, exposures, offers, preferences)
    orders = trader.orders(preferences.legs)
    return Plan(day, positions, held, places, marks, lists, trader, orders, deals, slopes)
