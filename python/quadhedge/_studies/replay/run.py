"""`replay_portfolio`: each evening's orders, and what the next date made of them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._base.wording import argument
from ..._desk.portfolio.arguments import check_market, checked_preferences, lives_of, positions_of
from ..._desk.portfolio.explain import span
from ..._files.positions.memory import checked_contracts, checked_positions
from ..._marketdata.days import Day, Days
from ..._portfolio import tables
from ..._portfolio.accounts.carrying import carried
from ..._portfolio.accounts.deals import DealsCarried, carried_deals
from ..._portfolio.deals.deal import Deal
from ..._portfolio.deals.valuation import marked, names_of
from ..._portfolio.holdings import check_chains, rows_by_underlying, some
from ..._portfolio.marks import share_price
from ..._portfolio.orders import Preferences
from ..._portfolio.plan import plan
from ..._show.words import counted
from ..._simulation.progress import progress_bar
from ..._simulation.tasks import check_executor, run_all
from ..._volatility.market import Market
from .result import PortfolioReplay, Step


def replay_portfolio(
    positions: Any,
    market: Market,
    start: Any = None,
    end: Any = None,
    *,
    deals: Iterable[Deal] = (),
    legs: int | None = 0,
    instruments: Any = None,
    risk_aversion: float | None = None,
    risk_limit: float | None = None,
    cost: float = 0,
    fee: float = 0,
    executor: Executor | None = None,
) -> PortfolioReplay:
    """Hedge a portfolio on each evening of the market, and keep its accounts at market prices.

    An evening's orders are those of `hedge_portfolio`, which sees nothing later. An American
    option delivers shares if it expires in the money, or once its quotes say that exercise pays. A
    European pays cash. Shares receive the declared dividends, and cash earns no interest.

    Parameters
    ----------
    positions
        Those held on `start`, before that evening's orders.
    start, end
        By default the market's first and last dates. A date between them is passed over if one of
        the underlyings has no chain.
    deals
        Each is held from its start until it ends, and what it pays is in the profit.
    legs, instruments, risk_aversion, risk_limit, cost, fee
        As for `hedge_portfolio`, on each evening.
    executor
        A `concurrent.futures.Executor`, such as Dask's `client.get_executor()`. It fits the
        surfaces. The evenings then follow one another here, with the same result.
    """
    check_market(market)
    check_executor(executor)
    preferences = checked_preferences(legs, risk_aversion, risk_limit, cost, fee)
    held = positions_of(positions)
    allowed = None if instruments is None else checked_contracts(instruments)
    first, last = span(market, market._all_days[0] if start is None else start, end)
    names = set(rows_by_underlying(held, market, "positions"))
    lives = lives_of(deals, market, first)
    names.update(*(names_of(life, market) for life in lives))
    if allowed is not None:
        names |= set(rows_by_underlying(allowed, market, "instruments"))
    days = _common_days(market, sorted(names), first, last)
    if executor is not None:
        wanted = [(name, day) for day in days for name in sorted(names)]
        market._fit_all(wanted, lambda fits: run_all("surfaces", fits, executor))

    dealt = [marked(life, market, first) for life in lives if life.days[0] <= first]
    steps, rival = [], _DeltaHedge(held, preferences)
    with progress_bar("replay") as progress:
        for today, tomorrow in pairwise(days):
            evening = plan(held, market, today, allowed, preferences, dealt)
            made = carried_deals(dealt, lives, market, today, tomorrow)
            after = carried(
                checked_positions(tables.positions_after(evening)), market, today, tomorrow
            )
            risk, held, dealt = evening.orders.risk, after.positions, made.deals
            own = (after.profit + made.profit, risk.rmse, risk.var(), evening.orders.cost)
            sessions = market._sessions.count(today, tomorrow)
            row = (*own, *rival.step(market, today, tomorrow, made), sessions)
            endings = after.endings + made.endings
            steps.append(Step(today, tomorrow, row, tables.orders(evening), endings))
            if progress is not None:
                progress(len(steps) / (len(days) - 1))
    held.attrs = {"date": str(last)}
    result = PortfolioReplay(steps, held, [deal.life.started for deal in dealt])
    _warn_of_limit(result.days["rmse"], preferences.risk_limit)
    return result


def _common_days(market: Market, names: list[str], first: Day, last: Day) -> Days:
    for day in (first, last):
        check_chains(names, market, day, "the portfolio")
    every = market._all_days[(market._all_days >= first) & (market._all_days <= last)]
    each = [np.intersect1d(every, market._days(name)) for name in names] or [every]
    days: Days = reduce(np.intersect1d, each)
    if len(skipped := np.setdiff1d(np.concatenate(each), days)):
        warnings.warn(
            f"nothing is traded on {counted(len(skipped), 'date')} on which an underlying has no "
            f"chain, {some(list(map(str, skipped)))}: add those quotes to hedge then too",
            UserWarning,
            stacklevel=3,
        )
    return days


@dataclass
class _DeltaHedge:
    """The rival: the same positions, with shares alone that cancel their implied deltas."""

    positions: pd.DataFrame
    preferences: Preferences
    shares: dict[str, float] = field(default_factory=dict)

    def step(
        self, market: Market, today: Day, tomorrow: Day, deals: DealsCarried
    ) -> tuple[float, float]:
        """The profit by tomorrow, and what today's trades cost."""
        after = carried(self.positions, market, today, tomorrow)
        gains = after.gains | deals.gains
        shares = {x: -round(after.deltas.get(x, 0) + deals.deltas.get(x, 0)) for x in gains}
        cost = 0.0
        for name in sorted({*shares, *self.shares}):
            if traded := abs(shares.get(name, 0) - self.shares.get(name, 0)):
                spot = share_price(market._fitted(name, today))
                cost += self.preferences.cost * traded * spot + self.preferences.fee
        self.positions, self.shares = after.positions, dict(shares)
        return after.profit + deals.profit + sum(shares[x] * gains[x] for x in shares), cost


def _warn_of_limit(risks: pd.Series[float], limit: float | None) -> None:
    if limit is not None and (over := int((risks > limit).sum())):
        warnings.warn(
            f"the risk limit of {limit:,.2f} could not be reached on {counted(over, 'evening')}, "
            f"when the rmse was up to {risks.max():,.2f}: allow more {argument('legs')}, or "
            "raise the limit",
            UserWarning,
            stacklevel=3,
        )
