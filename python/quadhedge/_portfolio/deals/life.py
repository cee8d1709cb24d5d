"""A deal on an exchange's trading days, and what the closes have made of it by a date."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ..._base.convert import Floats
from ..._base.wording import argument, either
from ..._claims.dates import dates_in, with_dates
from ..._claims.payoffs import Milestone, Payoff
from ..._marketdata.days import DAY, Day, Days, Sessions
from ..._volatility.market import Market
from ..contracts import Rows
from ..holdings import some
from ..marks import share_price
from .checks import check_terms, warn_of_splits
from .deal import Deal
from .payments import Paths, payments
from .terms import due_by, is_daily, observed

_MOST_STEPS = 2520
#: Of the spot. A close that is further from it is adjusted, or another underlying's.
_MOST_GAP = 0.1


@contextmanager
def about(deal: Deal) -> Iterator[None]:
    """An error names the deal."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"the deal {deal.name!r}: {error}") from None


@dataclass(frozen=True)
class Progress:
    """One unit of a deal after a date's close."""

    #: That date's step.
    today: int
    #: With its steps counted from today. None if it has ended.
    left: Payoff | None
    #: The step on which it ended, or else that of its expiry.
    end: int
    milestones: tuple[Milestone, ...]
    #: By step, up to today or its end: the closes by asset, and what it paid.
    closes: Floats
    paid: Floats

    @property
    def is_over(self) -> bool:
        """Whether it ended before today."""
        return self.end < self.today


@dataclass(frozen=True)
class Life:
    deal: Deal
    sessions: Sessions
    #: By step, from its start to its expiry.
    days: Days
    #: With those steps for dates, and a date on every term.
    payoff: Payoff

    @classmethod
    def of(cls, deal: Deal, sessions: Sessions, day: Day) -> Life:
        """With no start of its own, a deal starts on `day`."""
        dates = np.array(sorted(dates_in(deal.payoff)), DAY)
        with about(deal):
            start = _start(deal, dates, sessions, day)
            _check_open(dates if deal.start is None else np.r_[start, dates], sessions)
            if (count := int(sessions.count(start, dates[-1]))) > _MOST_STEPS:
                raise ValueError(f"it runs until {dates[-1]}, over ten years: check that date")
            steps = dict(zip(map(str, dates), sessions.count(start, dates).tolist(), strict=True))
            days = np.array([start, *sessions.next(start, count)], DAY)
            return cls(deal, sessions, days, due_by(with_dates(deal.payoff, steps), count))

    @property
    def expiry(self) -> int:
        return len(self.days) - 1

    @property
    def started(self) -> Deal:
        """The deal, with its start stated. One that was implied may be a closed day."""
        is_open = self.sessions.count(self.days[0] - 1, self.days[0])
        return replace(self.deal, start=self.days[0].item()) if is_open else self.deal

    def until(self, day: Day, closes_on: Callable[[Days], Floats]) -> Progress:
        """`closes_on` gives prices by date and asset, and NaN where it has none."""
        today = int(self.sessions.count(self.days[0], day))
        with about(self.deal):
            closes = closes_on(self.days[: today + 1])
            missing = np.flatnonzero(np.isnan(closes).any(axis=1))
            check_terms(self.deal, self.payoff, self.days, closes[0])
            missing = np.intersect1d(missing, observed(self.payoff, self.expiry))
            known = _filled(closes)[: missing[0] if len(missing) else None]
            left, milestones = self._aged(known) if len(known) else (self.payoff, ())
            if left is not None and len(missing):
                raise ValueError(self._lack(closes, missing))
            end = self.expiry
            if left is None:
                ends = (step for step in range(len(known)) if not self._aged(known[: step + 1])[0])
                end = next(ends)
            known = known[: end + 1]
            warn_of_splits(self.deal, self.days, closes[: len(known)])
            path = Paths(np.arange(len(known)), known.T[:, :, None])
            flows = payments(self.payoff, path, self.expiry)
        paid = np.array([flows[step][0] if step in flows else 0.0 for step in range(len(known))])
        return Progress(today, left, end, milestones, known, paid)

    def running(self, day: Day, closes_on: Callable[[Days], Floats]) -> Progress:
        """As `until`, for a deal that must have started, and must not have ended before `day`."""
        start, expiry = self.days[[0, -1]]
        remedy = f"take it out, or give another {argument('date')}"
        if start > day:
            raise ValueError(
                f"the deal {self.deal.name!r} starts on {start}, after {day}: {remedy}"
            )
        end = f"it expired on {expiry}"
        if expiry >= day:
            if not (found := self.until(day, closes_on)).is_over:
                return found
            kinds = [one.kind for one in found.milestones if one.step == found.end]
            end = f"it was {[*kinds, 'settled'][0]} on {self.days[found.end]}"
        raise ValueError(f"the deal {self.deal.name!r} has ended before {day}, as {end}: {remedy}")

    def _aged(self, closes: Floats) -> tuple[Payoff | None, tuple[Milestone, ...]]:
        return self.payoff._aged(closes if closes.shape[1] > 1 else closes[:, 0])

    def _lack(self, closes: Floats, missing: Rows) -> str:
        gaps = np.isnan(closes[missing])
        ticker = self.deal._tickers[int(gaps[0].argmax())]
        dates = self.days[missing[gaps[:, gaps[0].argmax()]]]
        holidays = f", or {argument('calendar')} if those are holidays" * (not self.sessions.code)
        return (
            f"it needs closes since its start on {self.days[0]}, and {ticker} has none on "
            f"{some(list(map(str, dates)))}: give them in {either('prices=', '--prices')}{holidays}"
        )


def _start(deal: Deal, dates: Days, sessions: Sessions, day: Day) -> Day:
    if deal.start is not None:
        return np.datetime64(deal.start, "D")
    if dates[0] > day:
        return day
    if is_daily(deal.payoff) and dates[-1] >= day:
        raise ValueError(
            f"its date {dates[0]} has come, and it looks at every close: give its start"
        )
    start: Day = dates[0] - 1
    return start


def _check_open(dates: Days, sessions: Sessions) -> None:
    for date in dates:
        if not sessions.count(date - 1, date):
            why = f"a holiday of {sessions.code}" if np.is_busday(date) else f"a {date.item():%A}"
            raise ValueError(
                f"its date {date} is {why}, with no close: give a trading day, such as "
                f"{sessions.after(date)}"
            )


def _filled(closes: Floats) -> Floats:
    """Between those that are known, for the dates that no term looks at."""
    steps = np.arange(len(closes))
    columns = [
        np.interp(steps, steps[known], one[known]) if (known := one > 0).any() else 0.0 * steps + 1
        for one in closes.T
    ]
    return np.array(columns).T


def closes_in(market: Market, names: tuple[str, ...]) -> Callable[[Days], Floats]:
    """A chain's spot stands in for a close that the market lacks, or has only as adjusted."""

    def one(name: str, days: Days) -> list[float]:
        closes, quoted = dict(zip(*market._closes(name, days[-1]), strict=True)), market._days(name)
        for day in np.intersect1d(days, quoted):
            spot = market._chain(name, day).spot
            if day not in closes or (spot > 0 and market._key(name) in market._adjusted):
                closes[day] = spot if spot > 0 else share_price(market._fitted(name, day))
            elif abs(closes[day] / spot - 1) > _MOST_GAP:
                raise ValueError(
                    f"{name or 'the underlying'} closes at {closes[day]:.6g} on {day}, but its "
                    f"chain has a spot of {spot:.6g}: give the closes as they were traded"
                )
        return [closes.get(day, np.nan) for day in days]

    return lambda days: np.array([one(name, days) for name in names]).T
