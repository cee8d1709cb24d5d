"""The volatilities that rival strategies read from a history, each from the past alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..._base.convert import Floats
from ..._marketdata.history import History
from ..._models.as_of import Follower, FollowingModel, ModelByDate
from ..._simulation.strategies import Strategy
from ..._tables.cells import Integers
from .fits import Past, row_name

#: The returns behind DeltaHedge("historical").
_LOOK_BACK = 252
#: So many of its windows stay in the processor's cache together.
_WINDOWS = 128
#: The weight that DeltaHedge("ewma") leaves to the past at each price, as in RiskMetrics.
_DECAY = 0.94
#: Yearly. After a long stale stretch an exponential mean is this, and its delta is 0 or 1.
_LEAST_VOLATILITY = 1e-6
_LONG_RUN = "long-run"


def source_of(strategy: Any, each_evening: bool) -> str | None:
    """The name of the volatility that a strategy must be handed, if any.

    A model's own volatilities are in its solve, unless the model changes each evening.
    """
    sigma = getattr(strategy, "sigma", 0) if isinstance(strategy, Strategy) else 0
    if sigma is None or sigma == "forecast":
        return (sigma or _LONG_RUN) if each_evening else None
    return sigma if isinstance(sigma, str) else None


@dataclass(frozen=True, eq=False)
class Volatilities:
    """Yearly, by source, with a row per price and a column per asset."""

    daily: dict[str, Floats]
    #: Of a model that is another on each date.
    follower: Follower | None

    def window(self, start: int, stop: int) -> Volatilities:
        return Volatilities({name: x[start:stop] for name, x in self.daily.items()}, self.follower)

    def along(self, source: str, starts: Integers, steps: int) -> Floats:
        """[date][option][asset], for options sold on the rows `starts`."""
        dates = np.arange(steps)[:, None]
        rows = starts + dates * (source != "historical")
        if source == "forecast" and self.follower is not None:
            level, today = (self.daily[name][rows] ** 2 for name in (_LONG_RUN, source))
            mean = self.follower.mean_variance(level, today, steps - dates[:, None])
            return np.asarray(np.sqrt(mean), np.float64)
        return np.take(self.daily[source], rows, axis=0)


def read_volatilities(
    sources: set[str | None], past: Past, starts: Integers, fits: list[ModelByDate], first: int
) -> Volatilities:
    """`fits` are those of the blocks, which follow one another from row `first` on."""
    history, daily = past.history, {}
    if "historical" in sources:
        daily["historical"] = _historical(history, starts)
    if "ewma" in sources:
        variances = pd.DataFrame(history.log_returns**2).ewm(alpha=1 - _DECAY).mean()
        sigma = np.maximum(np.sqrt(variances.to_numpy() / history.period), _LEAST_VOLATILITY)
        daily["ewma"] = np.vstack([np.full(history.assets, np.nan), sigma])
    if past.quotes is not None:
        daily["implied"] = pd.DataFrame(past.quotes).ffill().to_numpy()
    follower = fits[0].follower if isinstance(fits[0], FollowingModel) else None
    if follower is not None:
        for source, field in ((_LONG_RUN, "levels"), ("forecast", "states")):
            path = np.concatenate([np.full(first, np.nan), *(getattr(f, field) for f in fits)])
            daily[source] = np.sqrt(path / history.period)[:, None]
    return Volatilities(daily, follower)


def _historical(history: History, starts: Integers) -> Floats:
    """Of the returns up to each start: the last 252, or all if there are fewer."""
    returns = history.log_returns
    deviation = np.full(history.prices.shape, np.nan)
    for row in starts[starts < _LOOK_BACK]:
        deviation[row] = returns[:row].std(axis=0, ddof=1)
    late = starts[starts >= _LOOK_BACK]
    for first in range(0, len(late), _WINDOWS):
        rows = late[first : first + _WINDOWS]
        for asset, column in enumerate(returns.T):
            windows = sliding_window_view(column, _LOOK_BACK)[rows - _LOOK_BACK]
            deviation[rows, asset] = windows.std(axis=1, ddof=1)
    if (flat := (deviation < 1e-9).any(axis=1)).any():
        raise ValueError(
            f"prices do not vary before {row_name(history, int(flat.argmax()))}, so there is no "
            "historical volatility: drop the stale prices"
        )
    volatility: Floats = deviation / np.sqrt(history.period)
    return volatility
