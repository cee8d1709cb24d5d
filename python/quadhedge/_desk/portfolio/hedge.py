"""`hedge_portfolio`: checks its arguments, and warns of what the reader must act on."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

from ..._files.positions.memory import checked_contracts
from ..._portfolio.deals.deal import Deal
from ..._portfolio.deals.valuation import marked
from ..._portfolio.plan import plan
from ..._volatility.market import Market
from .alerts import urgent
from .arguments import check_market, checked_preferences, lives_of, positions_of
from .result import PortfolioHedge


def hedge_portfolio(
    positions: Any,
    market: Market,
    *,
    date: Any = None,
    deals: Iterable[Deal] = (),
    legs: int | None = 0,
    instruments: Any = None,
    risk_aversion: float | None = None,
    risk_limit: float | None = None,
    cost: float = 0,
    fee: float = 0,
) -> PortfolioHedge:
    """Mark a portfolio to market, measure its risk by the next date, and choose the orders.

    The orders minimise what they cost, plus `risk_aversion` / 2 times the variance of the profit
    by the next trading date. Every instrument's expected profit is taken to be zero.

    Parameters
    ----------
    positions
        A table of options and shares, as from `read_positions`. None if there are only deals.
    market
        It must have a chain of `date` for each underlying. Nothing later is used.
    date
        By default the market's last.
    deals
        A list of `Deal`, as from `read_deals`. They are marked and hedged, and never traded.
    legs
        The most options to trade, or None for any number.
    instruments
        A table of the contracts that may be traded, with `underlying`, `type`, `strike` and
        `expiry`. They may be another underlying's options or shares. By default, all the options
        quoted on the portfolio's underlyings. Those underlyings' shares can always be traded.
    risk_aversion
        Per unit of money. By default one over the root sum of squares of the options' own risks,
        each hedged with shares.
    risk_limit
        In place of `risk_aversion`: the orders are the cheapest that bring `rmse` under it, and
        none if it is under already. If no orders can, it warns and gives those that come nearest.
    cost
        Of trading shares, as a fraction of the money traded. Options pay half their spread.
    fee
        The money paid for each order.
    """
    check_market(market)
    preferences = checked_preferences(legs, risk_aversion, risk_limit, cost, fee)
    allowed = None if instruments is None else checked_contracts(instruments)
    held, day = positions_of(positions), market._day(date)
    dealt = [marked(life, market, day) for life in lives_of(deals, market, day)]
    found = plan(held, market, day, allowed, preferences, dealt)
    for alert in urgent(found):
        warnings.warn(alert.message, UserWarning, stacklevel=2)
    return PortfolioHedge(found, market, allowed)
