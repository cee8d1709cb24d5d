"""`simulate`: paths drawn from a model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.convert import Floats, integer, seed_value
from .._hedging.setup import MEMORY_BUDGET, setup_from
from .._hedging.units import market_mistakes, warn_of_units
from .._models.model import WITH_STATE, Model, require_model
from .progress import progress_bar


@dataclass(frozen=True, eq=False, repr=False)
class Paths:
    """What `simulate` returns."""

    #: Paths × dates, with a last axis of assets if there are several.
    prices: Floats
    #: Paths × dates: the regime's index, or the variance of the next return. A hidden model has
    #: the filtered probabilities along a last axis, and a random walk has None.
    states: NDArray[Any] | None
    #: The seed that draws these paths again.
    seed: int

    def __repr__(self) -> str:
        paths, dates, *assets = self.prices.shape
        more = f" of {assets[0]} assets" if assets else ""
        return f"<{paths:,} paths{more} over {dates:,} dates, from seed {self.seed}>"


def path_count(paths: Any) -> int:
    count = integer("paths", paths, 2**48)
    if count < 1:
        raise ValueError(f"paths is {count}: give at least 1")
    return count


def simulate(
    model: Model,
    *,
    spot: ArrayLike,
    maturity: float,
    steps: int,
    paths: int,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    state: Any = None,
    seed: int | None = None,
    memory_budget: float = MEMORY_BUDGET,
    cash_dividends: Mapping[int, float] | None = None,
    earnings: Mapping[int, float] | None = None,
) -> Paths:
    """Paths drawn from `model`, as `.prices` and `.states`.

    A model with a period has a price per period, and any other model one per step. A path depends
    on `seed` and its own index only: not on `paths`, nor on the number of threads. `rate` and
    `dividend` matter only to a model whose returns are in excess of them: one with no `mu`, or a
    GARCH type. `cash_dividends` and `earnings` are those of `solve`, and an ex-date's price is the
    one after the fall.

    >>> import quadhedge as qh
    >>> qh.simulate(qh.BlackScholes(0.05, 0.2), spot=100, maturity=1, steps=12, paths=5, seed=1)
    <5 paths over 13 dates, from seed 1>
    """
    setup = setup_from(locals())
    seed = seed_value(seed)
    core = require_model("model", model, WITH_STATE)._core
    source = _core.Source(core, setup.core(), 1, seed, 0, path_count(paths))
    states: Any
    with progress_bar("simulate") as progress:
        prices, states = source.draw(progress)
    warn_of_units(market_mistakes(model, setup))
    states = model._states.simulated(states)
    return Paths(prices[..., 0] if model.assets == 1 else prices, states, seed)
