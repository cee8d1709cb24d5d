"""From the spot to forwards, and from European prices to American ones."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.convert import Floats
from .._marketdata.rates import Curve
from .formulas import batch_prices, batch_volatilities

#: The years until each ex-date, with its cash.
Cash = list[tuple[float, float]]
#: The years until each earnings date, with the years of ordinary variance that its jump is worth.
BusyDays = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class Carry:
    """What it costs to hold a share. Every method takes years."""

    spot: float
    rate: Curve
    #: The rate, less the cost of borrowing the share and any dividend that is not in `cash`.
    growth: Curve
    cash: Cash
    #: They change no forward, but few holders exercise just before one.
    busy_days: BusyDays

    def discount(self, years: Any) -> Any:
        return np.exp(-self.rate.at(years) * years)

    def dividend(self, years: Any) -> Any:
        return self.rate.at(years) - self.growth.at(years)

    def forward(self, years: Any) -> Any:
        growth = self.growth.at(years)
        return self.spot * np.exp(growth * years) - paid_by(self.cash, years, growth)

    def scaled(self, years: Floats, factors: Floats) -> Carry:
        """With the forwards of those rising maturities multiplied by the factors."""
        knots = np.union1d(self.growth.years, years)
        growth = self.growth.at(knots)
        forwards = self.forward(years) * factors
        growth[np.searchsorted(knots, years)] = growth_to(forwards, years, self.spot, self.cash)
        return replace(self, growth=Curve(knots, growth))

    def premium(self, sign: Any, strike: Any, years: Any, volatility: Any) -> Floats:
        """Of early exercise, where `volatility` is Black's for the European option."""
        market = self.rate.at(years), self.dividend(years), self.cash, self.busy_days
        return exercise_premium(sign, self.spot, strike, years, volatility, *market)

    def implied(self, price: Any, sign: Any, strike: Any, years: Any, american: Any) -> Any:
        """Roughly, the Black volatility that gives the price."""
        market = self.rate.at(years), self.dividend(years), american, self.cash
        own = batch_volatilities(price, sign, self.spot, strike, years, *market, rough=True)
        return own * _leverage(self.spot, years, self.cash)


def paid_by(cash: Cash, years: Any, growth: Any) -> Any:
    """What the dividends until then take from the forward."""
    return sum(amount * np.exp(growth * (years - when)) * (when <= years) for when, amount in cash)


def growth_to(forwards: Floats, years: Floats, spot: float, cash: Cash) -> Floats:
    """The growth that leads from the spot to each forward."""
    growth: Floats = np.log(forwards / spot) / years
    for _ in range(8 if cash else 0):
        # Newton's method.
        grown = spot * np.exp(growth * years)
        timed = [(when, amount * when) for when, amount in cash]
        reached = grown - paid_by(cash, years, growth)
        slope = years * reached + paid_by(timed, years, growth)
        growth = growth - (reached - forwards) / slope
    return growth


def exercise_premium(
    sign: Any,
    spot: float,
    strike: Any,
    years: Any,
    volatility: Any,
    rate: Any,
    dividend: Any,
    cash: Cash,
    busy_days: BusyDays,
) -> Floats:
    """The American price less the European one, whose Black volatility is given."""
    terms = sign, spot, strike, years, volatility / _leverage(spot, years, cash), rate, dividend
    european, american = (
        batch_prices(*terms, early, cash, bool(cash or busy_days), busy_days)
        for early in (False, True)
    )
    return np.maximum(american - european, 0.0)


def _leverage(spot: float, years: Any, cash: Cash) -> Any:
    """Black's volatility over the share's own, to first order: a premium hardly feels the rest.

    Until an ex-date the share is worth more than the part of it that the forward stands for.
    """
    lead = sum(amount * when * (when <= years) for when, amount in cash) / years
    return 1 + lead / (spot - sum(amount * (when <= years) for when, amount in cash))
