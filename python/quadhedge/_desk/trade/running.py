"""A contract that began before the last price, as a new one that starts from there."""

from __future__ import annotations

import warnings
from typing import cast

import numpy as np
import pandas as pd

from ..._base.wording import argument, setting
from ..._claims.payoffs import Payoff
from ..._claims.words import milestone_in_words
from ..._marketdata.history import History, label


def _closes_since(history: History, start: pd.Timestamp) -> pd.Series[float]:
    """From the close of the day `start` to the last price."""
    dates, given = history.dates, f"{argument('start')} is {label(start)}"
    if dates is None:
        raise ValueError(f"{given}, but the prices have no dates: give dated prices")
    first = int(dates.searchsorted(start + pd.Timedelta(days=1))) - 1
    if first < 0 or dates[first] < start:
        near = dates[max(first, 0) : first + 2].normalize()
        raise ValueError(
            f"{given}, and no price has that date: give the day on whose close the contract began, "
            f"such as {' or '.join(map(label, near))}, or prices that cover it"
        )
    return traded_closes(history, first)


def traded_closes(history: History, first: int) -> pd.Series[float]:
    """From the row `first` on, in the units of the last one as it was traded."""
    closes = history.prices[first:, 0]
    if history.adjusted and len(closes) > 1:
        warnings.warn(
            "the contract's past is read from adjusted closes, which are below the traded ones "
            f"before a dividend: if one was paid since, give {setting('column', 'Close')}",
            UserWarning,
            stacklevel=2,
        )
    return pd.Series(
        closes * (history.spot[0] / closes[-1]), index=cast(pd.DatetimeIndex, history.dates)[first:]
    )


def what_is_left(
    payoff: Payoff, history: History, start: pd.Timestamp | None
) -> tuple[Payoff, list[str]]:
    """The payoff from today on, and what the past has done to it, in words.

    Its contracts look at every close after that of `start`. A lookback counts that one too.
    """
    if start is None:
        return payoff, []
    closes = _closes_since(history, start)
    left, milestones = payoff._aged(np.asarray(closes, np.float64))
    dates = list(map(label, closes.index))
    notes = [milestone_in_words(milestone, dates) for milestone in milestones]
    if left is None:
        end = notes[0][0].lower() + notes[0][1:] if notes else "it has been paid"
        raise ValueError(f"the option has ended, {end}: there is nothing left to hedge")
    if not milestones and len(closes) > 1:
        warnings.warn(
            f"{argument('start')} changes nothing for an option with no barrier, mean or "
            f"record, and {argument('days')} counts from the last price: for a hedge under "
            f"way, give {argument('wealth')} and {argument('holding')}",
            UserWarning,
            stacklevel=2,
        )
    return left, notes
