"""One evening of a portfolio: its marks, its risk and its orders, as plain results."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._volatility.market import Market
from .contracts import Rows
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


def plan(
    positions: pd.DataFrame,
    market: Market,
    day: np.datetime64,
    instruments: pd.DataFrame | None,
    preferences: Preferences,
) -> Plan:
    """`positions` and `instruments` are checked tables."""
    held, places = holdings(positions, market, day)
    lists = None if instruments is None else listed(instruments, market, day)
    names = sorted({*held, *(lists or ())})
    underlyings = {name: underlying_on(market, name, day) for name in names}
    surfaces = {name: one.surface for name, one in underlyings.items()}
    marks = {name: mark(surfaces[name], one.contracts) for name, one in held.items()}
    exposures = {name: exposure(one, underlyings[name]) for name, one in held.items()}
    offers = offered(surfaces, held, lists, preferences.legs != 0, preferences.cost)
    marked = {name for name, one in held.items() if one.quantity[one.contracts.sign == 0].any()}
    trader = Trader(Scenarios(underlyings, marked), exposures, offers, preferences)
    orders = trader.orders(preferences.legs)
    return Plan(day, positions, held, places, marks, lists, trader, orders)
