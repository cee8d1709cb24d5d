"""One underlying's dividends and earnings dates."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.convert import Floats, number, quoted
from .days import Day, Days, as_day, as_days


@dataclass(frozen=True, eq=False)
class Events:
    """Each list is in order, and has a date once."""

    ex_days: Days
    cash: Floats
    #: The dates whose close first reflects the news.
    earnings: Days

    @classmethod
    def of(cls, dividends: Any = None, earnings: Any = None) -> Events:
        """From a mapping or a Series of ex-dates to cash, and a list of dates."""
        if dividends is not None and not hasattr(dividends, "items"):
            raise TypeError(
                f"dividends is {quoted(dividends)}: map each ex-date to its cash, as in "
                "{'2025-03-21': 1.7}"
            )
        paid: dict[Day, float] = {}
        for date, amount in () if dividends is None else dividends.items():
            day = as_day("dividends", date)
            if not 0 <= (cash := number(f"the dividend of {day}", amount)) < np.inf:
                raise ValueError(f"the dividend of {day} is {cash}: give the cash paid on a share")
            if cash:
                paid[day] = paid.get(day, 0.0) + cash
        listed = list(earnings) if isinstance(earnings, Set | Mapping) else earnings
        return cls(
            as_days("dividends", sorted(paid)),
            np.array([paid[day] for day in sorted(paid)]),
            np.unique(as_days("earnings", [] if listed is None else listed)),
        )

    def after(self, day: Day) -> Events:
        later = self.ex_days > day
        return Events(self.ex_days[later], self.cash[later], self.earnings[self.earnings > day])
