"""The market after the last price of a history: a model, its state and the spot."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from .._claims.payoffs import Payoff
from .._fitting.fit import fit
from .._fitting.given import history_for, start_state, warm_up_doubts
from .._hedging.hedge import Hedge, solve
from .._marketdata.calendars import Schedule, checked_count, rounding_doubts, schedule_until
from .._marketdata.history import History, label
from .._models.model import Model
from .._show.words import counted
from .events import DatedEvents
from .outlook import Outlook


class Life(NamedTuple):
    days: int
    steps: int
    #: Such as "21 weekdays".
    words: str
    expiry: str | None


@dataclass(frozen=True, eq=False)
class Today:
    #: The name that the model was fitted by, or None if it was given whole.
    name: str | None
    model: Model
    state: Any
    history: History
    outlook: Outlook
    #: Its cash dividends and earnings, in sentences.
    events: tuple[str, ...] = ()
    #: What the model was made from, if not from the history.
    basis: str | None = None
    #: The spot that such quotes imply, which is seldom the very close.
    quoted_spot: float | None = None
    #: The ticker of such quotes, if they have one.
    underlying: str = ""

    @property
    def spot(self) -> float:
        """That of the quotes, or else the last close as it was traded."""
        return self.quoted_spot or float(self.history.spot[0])

    @property
    def date(self) -> str | None:
        index = self.history.index
        return None if index is None or self.history.dates is None else label(index[-1])

    def life(self, days: int | None, expiry: Any = None, calendar: str | None = None) -> Life:
        """An option's life, from its days or else from its expiry."""
        if days is not None:
            return Life(days, self.history.steps_in(days), counted(days, "day"), None)
        count = checked_count(self.schedule(expiry, calendar), pd.DatetimeIndex([expiry]))
        for doubt in rounding_doubts(self.history, count):
            warnings.warn(doubt, UserWarning, stacklevel=2)
        days = count.days[0]
        basis = count.basis.replace("days", "day", 1) if days == 1 else count.basis
        return Life(days, count.steps[0], f"{days} {basis}", label(expiry))

    def schedule(self, end: Any, calendar: str | None) -> Schedule:
        return schedule_until(self.history, end, calendar, moves_per_row(self.name or self.model))

    def expecting(self, events: DatedEvents, steps: int, calendar: str | None) -> Today:
        """With those of the `events` that fall within so many steps."""
        if events.last is None:
            return self
        schedule = self.schedule(events.last, calendar)
        due = events.within(steps, schedule)
        cash, moves = due.cash_by_step(schedule), due.moves_by_step(schedule, events.last)
        outlook = replace(self.outlook, cash_dividends=cash, earnings=moves)
        return replace(self, outlook=outlook, events=tuple(due.in_words()))

    def market(self, steps: int) -> dict[str, Any]:
        """The arguments of `solve` for a hedge that trades on each of the next `steps` rows."""
        return {"spot": self.spot, "state": self.state, **self.outlook.arguments(steps)}

    def solve(self, payoff: Payoff, steps: int, **terms: Any) -> Hedge:
        return solve(self.model, payoff, **self.market(steps), **terms)

    def describe_state(self) -> list[str]:
        """A line for a model that has a state."""
        return [] if self.state is None else [self.model._states.in_words(self.state)]


def moves_per_row(model: str | Model) -> bool:
    """Whether its variance is known for a row of the prices, and not stated for a year."""
    return isinstance(model, str) or model.period is not None


def market_today(
    prices: Any,
    model: str | Model,
    *,
    period: float | None = None,
    rate: float = 0,
    dividend: float = 0,
    **options: Any,
) -> Today:
    """Fits a model's name with the `options` of `fit`, or filters a whole model's state."""
    if isinstance(model, str):
        fitted = fit(prices, model, period=period, rate=rate, dividend=dividend, **options)
        outlook = Outlook(fitted._history.period, (rate,), (dividend,))
        return Today(fitted.name, fitted.model, fitted.state, fitted._history, outlook)
    history = history_for(model, prices, period)
    for doubt in (
        history.warnings + history.dividend_doubts(dividend) + warm_up_doubts(model, history)
    ):
        warnings.warn(doubt, UserWarning, stacklevel=2)
    start = start_state(model, history)
    states = model.filter(history.prices, state=start, rate=rate, dividend=dividend)
    outlook = Outlook(history.period, (rate,), (dividend,))
    return Today(None, model, None if states is None else states[-1], history, outlook)
