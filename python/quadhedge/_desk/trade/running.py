"""A contract that began before the last price, as a new one that starts from there."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..._base.wording import argument, setting
from ..._claims.contracts import Asian, Barrier, KnockIn, Lookback, LookbackPut
from ..._claims.payoffs import Payoff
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
    closes = history.prices[first:, 0]
    if history.adjusted and len(closes) > 1:
        warnings.warn(
            "the contract's past is read from adjusted closes, which are below the traded ones "
            f"before a dividend: if one was paid since, give {setting('column', 'Close')}",
            UserWarning,
            stacklevel=2,
        )
    return pd.Series(closes * (history.spot[0] / closes[-1]), index=dates[first:])


def what_is_left(
    payoff: Payoff, history: History, start: pd.Timestamp | None
) -> tuple[Payoff, list[str]]:
    """The payoff from today on, and what the past has done to it, in words.

    Its contracts look at every close after that of `start`. A lookback counts that one too.
    """
    notes: list[str] = []
    sold = payoff
    if start is not None:
        payoff = _left_of(payoff, _closes_since(history, start), notes)
        if not any(isinstance(leg, Asian | Barrier | Lookback) for _, leg, _ in sold._legs()):
            warnings.warn(
                f"{argument('start')} changes nothing for an option with no barrier, mean or "
                f"record, and {argument('days')} counts from the last price: for a hedge under "
                f"way, give {argument('wealth')} and {argument('holding')}",
                UserWarning,
                stacklevel=2,
            )
    return payoff, notes


def _left_of(term: Payoff, closes: pd.Series[float], notes: list[str]) -> Any:
    parts, cash = term._terms()
    if parts != ((1, term),):
        return sum(factor * _left_of(part, closes, notes) for factor, part in parts) + cash
    later = closes.iloc[1:]
    if isinstance(term, Lookback):
        highest = isinstance(term, LookbackPut) == (term.strike is None)
        date: Any = closes.idxmax() if highest else closes.idxmin()
        record = "highest" if highest else "lowest"
        notes.append(f"The {record} close so far is {closes[date]:.7g}, on {label(date)}")
        return term._replace(extreme=closes[date])
    if isinstance(term, Asian) and len(later):
        notes.append(f"The {len(later)} closes fixed so far have a mean of {later.mean():.7g}")
        return term._replace(fixed=later.to_numpy())
    if not isinstance(term, Barrier):
        return term
    hits = later[(later <= (term.below or 0)) | (later >= (term.above or np.inf))]
    if hits.empty:
        notes.append(f"No close since {label(closes.index[0])} has reached the barrier")
        return term._replace(payoff=_left_of(term.payoff, closes, notes))
    hit = f"on {label(hits.index[0])}, by a close of {hits.iloc[0]:.7g}"
    if not isinstance(term, KnockIn):
        raise ValueError(f"the option was knocked out {hit}: there is nothing left to hedge")
    notes.append(f"Knocked in {hit}")
    return _left_of(term.payoff, closes, notes)
