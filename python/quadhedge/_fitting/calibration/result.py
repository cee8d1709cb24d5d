"""A calibrated model, and the market in which to solve with it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..._base.convert import integer
from ..._base.periods import TRADING_DAY
from ..._marketdata.days import Day, as_day
from ..._models.model import Model
from ..._show.words import counted
from ..._volatility.fitted import FittedSurface

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STEPS = 10_000


def earnings_of(surface: FittedSurface) -> dict[Day, float]:
    """The deviation of each declared jump that the quotes tell. The model has none of these."""
    return {
        lump.first: math.sqrt(lump.variance)
        for lump in surface.lumps
        if lump.declared and lump.variance > 0
    }


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """What `calibrate` gives."""

    #: With no drift, so that its prices are option prices.
    model: Model
    #: Today's yearly variance, or None for a random walk.
    state: float | None
    #: The root mean square miss in Black's volatility, as a decimal.
    error: float
    #: The quotes that were fitted, as in `Surface.quotes` but with the model's `fitted`,
    #: `implied_fitted` and `inside`, and with its `miss` in volatility.
    quotes: pd.DataFrame
    _surface: FittedSurface
    #: Whether the model's year is 252 trading days, and not 365 calendar days.
    _trading_time: bool
    _doubts: tuple[str, ...]

    def market(self, expiry: Any = None, steps: int | None = None) -> dict[str, Any]:
        """The arguments of `solve` for daily trading, on the chain's own forwards and discounting.

        It runs until `expiry`, or for `steps` trading days, or else until the last expiry that was
        fitted. With both, the time until `expiry` is cut into `steps` equal steps.
        """
        surface = self._surface
        if steps is not None and not 1 <= (steps := integer("steps", steps)) <= _MOST_STEPS:
            raise ValueError(f"steps is {steps}: give from 1 to {_MOST_STEPS:,}")
        if expiry is None and steps is not None:
            days = np.array([surface.day, *surface.sessions.next(surface.day, steps)])
        else:
            last = as_day("expiry", self.quotes["expiry"].max() if expiry is None else expiry)
            if last <= surface.day:
                raise ValueError(
                    f"expiry is {last}, not after the quotes of {surface.day}: give a later date"
                )
            between = surface.sessions.next(
                surface.day, surface.sessions.count(surface.day, last) - 1
            )
            days = np.array([surface.day, *between, last])
        count = len(days) - 1
        steps = count if steps is None else steps
        maturity = count * TRADING_DAY if self._trading_time else float(surface.years(days[-1]))
        places = np.linspace(0, count, steps + 1)
        growth, decay = (
            np.diff(np.interp(places, np.arange(count + 1), np.log(curve))) * steps / maturity
            for curve in (np.r_[surface.spot, surface.forward(days[1:])], surface.discount(days))
        )
        market: dict[str, Any] = {
            "spot": surface.spot,
            "maturity": maturity,
            "steps": steps,
            "state": self.state,
        }
        market |= {"rate": -decay, "dividend": -decay - growth}
        earnings: dict[int, float] = {}
        for day, deviation in earnings_of(surface).items():
            if day <= days[-1]:
                step = int(np.searchsorted(places, np.searchsorted(days, day) - 1e-9))
                earnings[step] = math.hypot(earnings.get(step, 0), deviation)
        return market | {"earnings": earnings} if earnings else market

    def plot(self) -> Figure:
        """The model's smiles beside the bids and asks."""
        from ..._show.canvas import for_user
        from .plots import draw_fit

        return for_user(lambda figure: draw_fit(figure, self.quotes))

    def __repr__(self) -> str:
        quotes, expiries = self.quotes, self.quotes["expiry"].nunique()
        lines = [
            str(self.model),
            f"It misses {counted(len(quotes), 'quote')} of {expiries} "
            f"{'expiry' if expiries == 1 else 'expiries'} by {100 * self.error:.2f} volatility "
            f"points (root mean square), and prices {quotes['inside'].mean():.0%} within their "
            "bid and ask.",
            f"Its year has {'252 trading' if self._trading_time else '365 calendar'} days.",
        ]
        if self.state is not None:
            lines.insert(
                1, f"Variance today: {self.state:.5f}, a volatility of {self.state**0.5:.1%}"
            )
        return "\n".join(lines)
