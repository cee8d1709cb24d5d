"""What happened to one underlying between two dates that have chains."""

from __future__ import annotations

import warnings

import numpy as np

from ..._base.convert import Floats
from ..._base.wording import either
from ..._marketdata.chains import Chain
from ..._marketdata.days import Day, Days
from ..._marketdata.splits import jump_warnings
from ..._volatility.market import Market
from ..marks import share_price


class Passage:
    def __init__(self, market: Market, underlying: str, start: Day, end: Day) -> None:
        self.before, self.after = (market._fitted(underlying, day) for day in (start, end))
        self.spots = share_price(self.before), share_price(self.after)
        self._name = underlying or "the underlying"
        days, closes = market._closes(underlying, end)
        self._closes = dict(zip(days[days > start], closes[days > start], strict=True))
        self._check_for_split()

    @property
    def gain(self) -> float:
        """What one share made."""
        return self.spots[1] + float(self.dividends(self.before.day)) - self.spots[0]

    def dividends(self, since: Day | Days) -> Floats:
        """What a share receives if it is held from the close of `since`."""
        events = self.before.events
        due = (events.ex_days > np.asarray(since)[..., None]) & (events.ex_days <= self.after.day)
        return np.asarray(due @ events.cash)

    def settlement_prices(self, expiries: Days) -> Floats:
        """The share's price on each expiry. None is after the second date."""
        days, which = np.unique(expiries, return_inverse=True)
        return np.array([self._price_on(day) for day in days])[which]

    def _price_on(self, day: Day) -> float:
        start, end = self.before.day, self.after.day
        if day == end:
            return self.spots[1]
        if self.before.sessions.count(start, day) == 0:
            return self.spots[0]
        if day in self._closes:
            # The closes may be adjusted for later events, so they are scaled to the spot.
            return float(self._closes[day] * self.spots[1] / self._closes.get(end, self.spots[1]))
        warnings.warn(
            f"options on {self._name} expired on {day}, which has no chain and no close, so they "
            f"are settled at the spot of {end}: give closes in {either('prices=', '--prices')}",
            UserWarning,
            stacklevel=2,
        )
        return self.spots[1]

    def _check_for_split(self) -> None:
        """A split moves the listed strikes with the price, and a crash leaves them."""
        if not jump_warnings(np.array(self.spots), self._name, str):
            return
        start, end = self.before.day, self.after.day
        jump = f"{self._name} goes from {self.spots[0]:g} on {start} to {self.spots[1]:g} on {end}"
        if _share_still_listed(self.before.chain, self.after.chain) < 0.5:
            raise ValueError(
                f"{jump} and its strikes change, which looks like a split, so a line cannot "
                f"be valued on both dates: end on {start}, and start again on {end} with the "
                "positions as they were adjusted"
            )
        warnings.warn(
            f"{jump}. Its strikes stay, so this is taken for a real move: if it is a split, the "
            "profit is wrong",
            UserWarning,
            stacklevel=2,
        )


def _share_still_listed(before: Chain, after: Chain) -> float:
    live = before.expiry > after.day
    found = after.find(before.sign[live], before.strike[live], before.expiry[live]) >= 0
    return float(found.mean()) if live.any() else 0.0
