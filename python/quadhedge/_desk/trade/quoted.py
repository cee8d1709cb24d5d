"""Today's market under a model that was calibrated to a chain, in place of one fitted to prices."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._base.periods import TRADING_DAY
from ..._fitting.calibration.families import FAMILIES
from ..._fitting.calibration.result import Calibration
from ..._marketdata.history import History, as_history, label
from ..._show.words import counted
from ..outlook import Outlook
from ..today import Life, Today

#: Of the spot. A last close that is further from the chain's is another underlying's.
_MOST_GAP = 0.1


def quoted_today(
    name: str, fit: Calibration, prices: pd.Series[float] | None, days: int | None, expiry: Any
) -> tuple[Today, Life]:
    """`prices` give only the past of a running contract. Those after the quotes do not count."""
    market = fit.market(expiry, days)
    steps, surface = market["steps"], fit._surface
    outlook = Outlook(
        market["maturity"] / steps,
        tuple(market["rate"].tolist()),
        tuple(market["dividend"].tolist()),
        earnings=tuple(market.get("earnings", {}).items()),
    )
    last = fit.quotes["expiry"].max()
    events = [
        f"Earnings on trading date {step}, with a move of {move:.1%}"
        for step, move in outlook.earnings
    ]
    if surface.sessions.count(surface.day, np.datetime64(last, "D")) < steps:
        events.append(f"The quotes end on {label(last)}: past that, the model extrapolates them")
    done = "calibrated" if name.lower() in FAMILIES else "calibrated again"
    basis = f"{done} to {len(fit.quotes):,} quotes, within {100 * fit.error:.2f} volatility points"
    history = _history(fit, prices)
    quoted = (basis, surface.spot, surface.chain.underlying)
    today = Today(name, fit.model, fit.state, history, outlook, tuple(events), *quoted)
    words = counted(steps, "trading day" if days is None else "day")
    return today, Life(steps, steps, words, None if expiry is None else label(expiry))


def _history(fit: Calibration, prices: pd.Series[float] | None) -> History:
    day, spot = pd.Timestamp(fit._surface.day), fit._surface.spot
    if prices is None:
        return History(np.array([[spot]]), pd.DatetimeIndex([day]), ("",), TRADING_DAY)
    history = as_history(prices)
    dates = history.dates
    if dates is None or day not in dates.normalize():
        raise ValueError(
            f"the prices have no close on {label(day)}, the date of the quotes: give prices that "
            "reach it, or the chain alone"
        )
    known = int(dates.searchsorted(day + pd.Timedelta(days=1)))
    history = history if known == len(dates) else history.window(0, known)
    if abs(history.spot[0] / spot - 1) > _MOST_GAP:
        raise ValueError(
            f"the close on {label(day)} is {history.spot[0]:.7g}, but the quotes imply {spot:.7g}: "
            "give the prices of the chain's own underlying"
        )
    return history
