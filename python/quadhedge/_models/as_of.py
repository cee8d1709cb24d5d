"""The model as of each of a run of dates, from what is known by then.

Most models stay as they were fitted, and only their state moves. A model whose estimator has a
`Follower` is another on each date, since it also follows the level of the market's variance.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from .._base.convert import Floats
from .model import Model


class Follower(Protocol):
    """Estimated parameters that make a model without drift out of any level of variance."""

    def model(self, level: float) -> Model: ...

    def filter(self, returns: Floats, quotes: Floats | None) -> tuple[Floats, Floats]:
        """The level and the next return's variance at each price."""

    def mean_variance(self, levels: Floats, variances: Floats, moves: Any) -> Floats:
        """What is expected of one return's variance, on average over the next `moves`."""


@dataclass(frozen=True, eq=False)
class ModelByDate:
    """On date i, the model is `at_level(levels[i])` and its state `states[i]`."""

    #: As it was fitted or given.
    model: Model
    #: None for a model that has no state.
    states: Floats | None
    levels: Floats
    #: Whether the levels move. If not, one solve can serve an option's whole life.
    changes: ClassVar[bool] = False

    def at_level(self, level: float) -> Model:
        return self.model


@dataclass(frozen=True, eq=False)
class FollowingModel(ModelByDate):
    states: Floats
    follower: Follower
    changes: ClassVar[bool] = True

    def at_level(self, level: float) -> Model:
        return self.follower.model(level)


def kept(model: Model, prices: Floats, first: int, **filtering: Any) -> ModelByDate:
    """From the row `first` of the prices on. `filtering` are arguments of the model's `filter`."""
    states = model.filter(prices, **filtering)[first:] if model._states.exist else None
    return ModelByDate(model, states, np.ones(len(prices) - first))


def followed(
    model: Model,
    follower: Follower,
    returns: Floats,
    quotes: Floats | None,
    first: int,
    expanding: bool,
) -> FollowingModel:
    """From the row `first` on. Each date sees its last `first` returns, or all if `expanding`."""
    if expanding:
        paths = np.array(follower.filter(returns, quotes))[:, first:]
    else:
        paths = np.empty((2, len(returns) + 1 - first))
        for day in range(paths.shape[1]):
            seen = None if quotes is None else quotes[day : day + first + 1]
            paths[:, day] = [path[-1] for path in follower.filter(returns[day : day + first], seen)]
    levels, variances = paths
    return FollowingModel(model, variances, levels, follower)
