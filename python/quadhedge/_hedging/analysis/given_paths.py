"""The checks of a user's own paths."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.convert import Floats, floats
from ..solution import Solution

#: A path may start this far from the spot, relatively: prices kept in single precision do.
_START_SLACK = 1e-6
#: Beyond these prices, products in an account overflow.
_LOWEST, _HIGHEST = 1e-250, 1e250


def checked_prices(name: str, value: Any, hedge: Solution, moves: int, one: bool = False) -> Floats:
    """Paths × dates × assets, from paths with `moves` prices a step, or from `one` such path.

    That one may stop before maturity, on a trading date.
    """
    assets, dates = hedge.model.assets, hedge.steps * moves + 1
    if not one and isinstance(value, list | tuple):
        lengths = [len(path) for path in value if isinstance(path, list | tuple | np.ndarray)]
        if len(lengths) == len(value) and len(set(lengths)) > 1:
            path = next(i for i, length in enumerate(lengths) if length != dates)
            raise ValueError(f"{name} has {lengths[path]} dates on path {path}: give {dates}")
    array = floats(name, value)
    prices = array[None] if one else array
    if assets == 1 and prices.ndim == 2:
        prices = prices[..., None]
    running = one and prices.ndim == 3 and 0 < prices.shape[1] < dates
    if running and (prices.shape[1] - 1) % moves == 0:
        dates = prices.shape[1]
    if prices.shape[1:] != (dates, assets) or len(prices) == 0:
        axes = ["paths"] * (not one) + [f"{dates} dates"] + [f"{assets} assets"] * (assets > 1)
        each = "step" if moves == 1 and hedge.model.period is None else "period of the model"
        raise ValueError(
            f"{name} has shape {array.shape}: give {' by '.join(axes)}, that is the price at date "
            f"0 and one per {each} on each path{', up to any trading date' if one else ''}"
        )

    def place(flaws: NDArray[np.bool_]) -> str:
        path, date, asset = np.unravel_index(flaws.argmax(), flaws.shape)
        return (
            f"{name} has {prices[path, date, asset]} {'' if one else f'on path {path} '}at date "
            f"{date}{f' for asset {asset}' if assets > 1 else ''}"
        )

    if not _LOWEST <= prices.min() <= prices.max() <= _HIGHEST:
        flaws = ~((prices >= _LOWEST) & (prices <= _HIGHEST))
        raise ValueError(f"{place(flaws)}: every price must be a finite number above zero")
    elsewhere = np.abs(prices[:, :1] - hedge.spot) > _START_SLACK * hedge.spot
    if elsewhere.any():
        raise ValueError(
            f"{place(elsewhere)}, but the hedge was solved from the spot {hedge.spot}: rescale "
            "the prices to start there, or solve from their first"
        )
    return np.ascontiguousarray(prices)
