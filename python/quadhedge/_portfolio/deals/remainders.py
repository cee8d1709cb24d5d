"""What is left of a payoff beside the options that hedge it, valued by a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..._base.convert import Floats
from ..._marketdata.days import Day
from ..contracts import Rows
from ..draws import SCENARIOS
from ..underlyings import Underlying
from .terms import Option


class Remainder(Protocol):
    """All is for one unit. A point is a row, with a column per asset."""

    #: The options that were taken off the payoff, by asset.
    options: list[list[Option]]
    value: float
    #: The returns over which a derivative is taken, by asset.
    bumps: Floats

    @property
    def uncertainty(self) -> float: ...

    @property
    def decay(self) -> float:
        """What one step adds to the value and the payments, if no price moves."""

    def shocked(self, moves: Floats, shifts: Floats) -> Floats:
        """The value after returns and, by asset, a shift of volatility. No time passes."""

    def after(self, cases: Sequence[tuple[Floats, Floats]]) -> Floats:
        """For closes by step from today's, and shifts: the value then, with all that was paid."""

    def tomorrow(self, orders: Rows) -> Floats:
        """Rows that add up to the value, by asset and by that asset's own scenario.

        `orders` are the assets' scenarios that come together.
        """


def volatility_until(underlying: Underlying, expiry: np.datetime64) -> float:
    surface = underlying.surface
    return float(np.sqrt(surface.variance(expiry) / surface.years(expiry)))


def scenario_shifts(underlying: Underlying, expiry: Day) -> Floats:
    """Of the at-the-money volatility until an expiry, by the next date."""
    if underlying.outlook.days(expiry) == 1:
        return np.zeros(SCENARIOS)
    level = underlying.outlook.smile(expiry).level
    return np.asarray(volatility_until(underlying, expiry) * np.expm1(level - level.mean()))
