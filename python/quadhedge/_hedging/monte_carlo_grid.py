"""The settings of the paper's own numerical scheme."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import floats, integer, seed_value
from .methods import Method

Range = tuple[float, float]


class MonteCarloGrid(Method):
    """The paper's scheme: one sequence of `draws` serves every point of a grid of prices and
    states, with linear interpolation between points. It takes one or two assets.

    Every solve is repeated on 16 batches of the draws, which give `price_std_error`, and on a grid
    with twice the gaps, which also reaches past a narrow range. `diagnostics.error` is three
    standard errors plus 1.25 times the gap between the grids, and `rmse` is checked likewise. It
    warns when the other grid moves the price by 2%, its standard error is 3%, `rmse` may be off by
    10%, or a query lies outside the grid. `cap_probability` is measured on 4,096 trial paths, or
    512 beyond 5,000 periods. A payoff that is linear in the prices is hedged exactly.
    Under regimes, the next one is drawn along with the return.

    Parameters
    ----------
    draws
        From 1,000 to 10⁸. By default a million; fewer, down to 10,000, with many states or many
        periods in a step.
    price_points
        From 8 to 10⁶ along each asset's axis. By default what about a second and 300 MB allow.
    price_range
        One (low, high) pair or one per asset, around the spot. By default where trial paths go, and
        half as far again. Under GARCH returns in excess of the rate, it grows at that rate.
    variance_points, variance_range
        For GARCH types only: from 8 to 1,000 points, by default 60, over a range around the state,
        by default that of the trial paths with a margin.
    seed
        Of the draws and the trial paths. None draws one afresh.
    """

    draws: int | None
    price_points: int | None
    price_range: Range | tuple[Range, ...] | None
    variance_points: int | None
    variance_range: Range | None
    seed: int

    def __init__(
        self,
        draws: int | None = None,
        *,
        price_points: int | None = None,
        price_range: ArrayLike | None = None,
        variance_points: int | None = None,
        variance_range: ArrayLike | None = None,
        seed: int | None = 0,
    ) -> None:
        draws = _count("draws", draws)
        price_points = _count("price_points", price_points)
        variance_points = _count("variance_points", variance_points)
        prices = _ranges("price_range", price_range, most=2)
        (variances,) = _ranges("variance_range", variance_range, most=1) or (None,)
        seed = seed_value(seed)
        self._freeze(
            _core.MonteCarloGrid(seed, draws, price_points, prices, variance_points, variances),
            draws=draws,
            price_points=price_points,
            price_range=prices[0] if len(prices) == 1 else prices or None,
            variance_points=variance_points,
            variance_range=variances,
            seed=seed,
        )


def _count(name: str, value: Any) -> int | None:
    return None if value is None else integer(name, value)


def _ranges(name: str, value: Any, most: int) -> tuple[Range, ...]:
    if value is None:
        return ()
    array = floats(name, value)
    if array.shape not in ((2,), (1, 2), (most, 2)):
        several = ", or one for each of two assets" if most > 1 else ""
        raise ValueError(f"{name} has shape {array.shape}: give a pair (low, high){several}")
    return tuple((low, high) for low, high in array.reshape(-1, 2).tolist())
