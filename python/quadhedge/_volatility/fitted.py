"""A fitted surface, on plain arrays. Dates are NumPy days, and a sign is 1 for a call."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._base.convert import Floats
from .._marketdata.chains import Chain, Flags, Texts
from .._marketdata.days import Day, Days, Sessions, years_between
from .._marketdata.events import Events
from .carry import Carry, Cash
from .clock import Clock, Lump
from .formulas import batch_prices, batch_volatilities
from .usable import OUTLIER, Indices


@dataclass(frozen=True, eq=False)
class FittedSurface:
    """An expiry that is not after `day` has no time left, and the volatility of the next day."""

    chain: Chain
    #: Those after `day`.
    events: Events
    carry: Carry
    clock: Clock
    smiles: _core.Smiles
    #: Those that have a smile of their own.
    expiries: Days
    #: For each row of the chain: as stated, or else as the quotes show.
    american: Flags
    #: Why the fit left out a row of the chain, or "".
    refusals: Texts
    #: The rows in the money that add nothing to the other option at their strike.
    redundant: Indices
    #: The standard error of the rate to the last expiry. Infinite unless the quotes determined it.
    rate_error: float
    rate_given: bool
    #: What was assumed, and what the user should mend.
    notes: tuple[str, ...]
    doubts: tuple[str, ...]

    @property
    def day(self) -> Day:
        return self.chain.day

    @property
    def sessions(self) -> Sessions:
        return self.clock.sessions

    @property
    def spot(self) -> float:
        """In step with the quotes, which the chain's stated spot need not be."""
        return self.carry.spot

    @property
    def cash(self) -> Cash:
        return self.carry.cash

    @property
    def lumps(self) -> tuple[Lump, ...]:
        return self.clock.lumps

    @property
    def style(self) -> str:
        """Of most of the quotes."""
        return "american" if self.american.mean() > 0.5 else "european"

    @cached_property
    def left_out(self) -> Texts:
        """For each row of the chain, why it does not count, or ""."""
        chain, rows, reasons = self.chain, self.redundant, self.refusals.copy()
        fitted = self.price(
            chain.sign[rows], chain.strike[rows], chain.expiry[rows], self.american[rows]
        )
        spread = chain.ask[rows] - chain.bid[rows]
        far = np.abs(fitted - chain.mid[rows]) > np.maximum(4 * spread, 0.05 * fitted)
        reasons[rows[far]] = OUTLIER
        return reasons

    def years(self, expiry: Any) -> Any:
        return np.maximum(years_between(self.day, expiry), 0.0)

    def forward(self, expiry: Any) -> Any:
        return self.carry.forward(self.years(expiry))

    def discount(self, expiry: Any) -> Any:
        return self.carry.discount(self.years(expiry))

    def rate(self, expiry: Any) -> Any:
        return self.carry.rate.at(self.years(expiry))

    def dividend(self, expiry: Any) -> Any:
        """The yield, beside `cash`, that gives the forward."""
        return self.carry.dividend(self.years(expiry))

    def variance(self, expiry: Any) -> Any:
        """At the money, in total until then."""
        return self.clock.variance(expiry)

    def volatility(self, strike: Any, expiry: Any) -> Floats:
        return self._black(strike, expiry)[0]

    def smile(self, strike: Any, expiry: Any) -> tuple[Floats, Floats]:
        """The volatility, and its derivative in the logarithm of the strike."""
        from scipy.special import ndtr

        volatility, asked, held, slope, years = self._black(strike, expiry)
        deviation, sign = volatility * np.sqrt(years), np.where(held < 1, -1.0, 1.0)
        d2 = -np.log(held) / deviation - deviation / 2
        skew = (slope + sign * ndtr(sign * d2)) * np.sqrt(2 * np.pi / years) * np.exp(d2**2 / 2)
        return volatility, np.where(held == asked, skew, 0.0)

    def density(self, price: Any, expiry: Any) -> Floats:
        forward, expiry = self.forward(expiry), self._live(expiry)
        density: Floats = self._points(price / forward, expiry)[3] / forward
        return density

    def price(self, sign: Any, strike: Any, expiry: Any, american: Any) -> Floats:
        years, volatility = self.years(expiry), self.volatility(strike, expiry)
        live = self.years(self._live(expiry))
        found = self.discount(expiry) * batch_prices(
            sign, self.forward(expiry), strike, live, volatility
        )
        exercised = np.maximum(sign * (self.spot - strike), 0.0)
        if np.any(american):
            early = np.maximum(
                found + self.carry.premium(sign, strike, live, volatility), exercised
            )
            found = np.where(american, early, found)
        return np.asarray(np.where(years > 0, found, exercised))

    def _live(self, expiry: Any) -> Any:
        return np.where(expiry > self.day, expiry, self.sessions.after(self.day))

    def _points(self, moneyness: Any, expiry: Any) -> Floats:
        moneyness, clocks = np.broadcast_arrays(moneyness, self.variance(expiry))
        return self.smiles.evaluate(moneyness.ravel(), clocks.ravel()).reshape(4, *clocks.shape)

    def _black(self, strike: Any, expiry: Any) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The volatility, strike / forward as asked and as held, the price's slope, the years."""
        expiry = self._live(expiry)
        years, asked = self.years(expiry), strike / self.forward(expiry)
        held, price, slope, _ = self._points(asked, expiry)
        volatility = batch_volatilities(price, np.where(held < 1, -1.0, 1.0), 1.0, held, years)
        return volatility, asked, held, slope, years
