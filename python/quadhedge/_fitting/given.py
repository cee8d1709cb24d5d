"""A model that was made elsewhere, set against a history of prices."""

from __future__ import annotations

import math
from typing import Any

from .._base.periods import SIX_DAY_WEEK_DAY, TRADING_DAY
from .._marketdata.history import History, as_history
from .._models.model import Model

#: Returns. With fewer, a filter's state still depends much on where it started.
_WARM_UP = 60


def history_for(model: Model, prices: Any, period: float | None = None) -> History:
    """The checked prices, which must have the model's assets and period."""
    history = as_history(prices, period)
    if history.assets != model.assets:
        raise ValueError(
            f"the model has {model.assets} asset(s) and the prices have {history.assets}: give a "
            "model of the same assets"
        )
    own = model._filter_period
    if own is None or own == history.period:
        return history
    undated = history.dates is None and period is None
    # A model of trading days serves a week of six as well: it moves once per row.
    six_days = (own, history.period) == (TRADING_DAY, SIX_DAY_WEEK_DAY)
    if undated or six_days or math.isclose(own, history.period, rel_tol=0.02):
        return as_history(prices, own)
    raise ValueError(
        f"the model moves {1 / own:.4g} times a year and the prices "
        f"{1 / history.period:.4g} times: give prices with the model's period, or fit it to these"
    )


def start_state(model: Model, past: History) -> float | None:
    """Where the filter starts: by default, or at the sample's variance if there is no default."""
    return model._filter_start(past.log_returns)


def warm_up_doubts(model: Model, past: History) -> tuple[str, ...]:
    returns = len(past.prices) - 1
    if not model._states.exist or returns >= _WARM_UP:
        return ()
    return (
        f"the model's state is filtered from only {returns} return(s), so it is partly a guess: "
        f"give {_WARM_UP} or more",
    )
