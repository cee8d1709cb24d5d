"""The figures and tables of `hedge_portfolio`'s result."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.convert import Floats, vector
from ..._portfolio import tables
from ..._portfolio.accounts.carrying import next_positions
from ..._portfolio.plan import Plan, plan
from ..._portfolio.risk import Risk
from ..._volatility.market import Market
from .alerts import alert_table

_MOVES = (-0.2, -0.1, -0.05, -0.02, 0.0, 0.02, 0.05, 0.1, 0.2)
_SHIFTS = (-0.05, 0.0, 0.05)
_FRONTIER_LEGS = 4


class Figures:
    def __init__(self, plan: Plan, market: Market, instruments: pd.DataFrame | None) -> None:
        self._plan, self._market, self._instruments = plan, market, instruments

    @property
    def date(self) -> pd.Timestamp:
        """The date of the marks."""
        return pd.Timestamp(self._plan.day)

    @property
    def value(self) -> float:
        """At the mids, and by the surface where there is no two-sided quote. Shares count."""
        return tables.value(self._plan)

    @property
    def rmse(self) -> float:
        """The root mean square of the profit by the next date, after the orders."""
        return self._plan.orders.risk.rmse

    def var(self, level: float = 0.99) -> float:
        """The value at risk by the next date, after the orders. A loss is positive."""
        return self._plan.orders.risk.var(level)

    def shortfall(self, level: float = 0.975) -> float:
        """The mean loss beyond the value at risk of that level, after the orders."""
        return self._plan.orders.risk.shortfall(level)

    @property
    def untraded(self) -> Risk:
        """Has `rmse`, `var` and `shortfall`, without the orders."""
        return self._plan.trader.untraded

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row per position, in the order given.

        `mark` is per share, and `implied` is the volatility that gives it, or else the surface's.
        The rest is for the whole line: `delta` in shares, `gamma` in shares per unit of the price,
        `vega` for one point, `theta` for one calendar day, and the `shares` to hold against it
        alone. Those allow for the smile's move with the price, and `delta` does not.

        Deals come last, with the type "deal". They add the columns `name` and `uncertainty`, which
        is that of the `mark`. One on several underlyings has its deltas and gammas in `deals`.
        """
        return tables.lines(self._plan)

    @cached_property
    def deals(self) -> pd.DataFrame:
        """A row for each deal and each of its underlyings, among which `value` is split evenly.

        It has the columns of `lines`, and in `past` what the closes have done to the deal.
        """
        return tables.deals(self._plan)

    @cached_property
    def underlyings(self) -> pd.DataFrame:
        """By underlying: its `spot`, the sums of `lines`, and its risk.

        `rmse` is its risk alone and `risk_share` its share of the portfolio's variance, after the
        orders. `untraded_rmse` and `untraded_risk_share` are those without them.
        """
        return tables.underlyings(self._plan)

    @cached_property
    def orders(self) -> pd.DataFrame:
        """A row per order. A positive `quantity` is bought.

        `price` is per share: the ask or the bid, and the spot for shares. `cost` is the money
        lost against the marks, with the fee.
        """
        return tables.orders(self._plan)

    @cached_property
    def positions(self) -> pd.DataFrame:
        """The positions after the orders: the next evening's input.

        Options that expire on the date are gone, and any shares that they deliver are there.
        """
        return next_positions(self._plan)

    @cached_property
    def by_legs(self) -> pd.DataFrame:
        """By the most options allowed: the `cost`, `rmse`, `var` and options `traded`.

        The last row is that of `orders`. They minimise `without_slip`, which is `rmse` less any
        slip of a stated spot against the quotes.
        """
        return tables.by_legs(self._plan)

    @cached_property
    def alerts(self) -> pd.DataFrame:
        """What needs attention, and what was assumed: `kind`, `underlying`, `date`, `message`."""
        return alert_table(self._plan)

    def scenarios(self, moves: ArrayLike = _MOVES, shifts: ArrayLike = _SHIFTS) -> pd.DataFrame:
        """The profit `before` and `after` the orders, by `move` and `shift`, fully revalued.

        Every underlying has the return `move`, and `shift` is added to every line's implied
        volatility, both as decimals. No time passes, and the orders' cost is left out.
        """
        returns, changes = _decimals("moves", moves), _decimals("shifts", shifts)
        if returns.min() <= -1:
            raise ValueError(
                f"moves has {returns.min():g}: give returns above -1, as -0.05 for -5%"
            )
        if np.abs(changes).max() > 2:
            raise ValueError("shifts has a number beyond 2: give decimals, as 0.05 for 5 points")
        return tables.scenarios(self._plan, returns, changes)

    @property
    def _frontier(self) -> pd.DataFrame:
        """`by_legs`, with a few options even if fewer were allowed, and with no risk limit."""
        old, given = self._plan, self._plan.trader.preferences
        legs = None if given.legs is None else max(given.legs, _FRONTIER_LEGS)
        if (wider := replace(given, legs=legs, risk_limit=None)) == given:
            return self.by_legs
        return tables.by_legs(
            plan(old.positions, self._market, old.day, self._instruments, wider, old.deals)
        )


def _decimals(name: str, values: ArrayLike) -> Floats:
    found = np.array(vector(name, values))
    if not len(found) or not np.isfinite(found).all():
        raise ValueError(f"{name} is empty or not finite: give decimals, such as [-0.05, 0, 0.05]")
    return found
