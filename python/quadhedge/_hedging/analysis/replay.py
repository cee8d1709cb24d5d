"""The ledger of a hedge along one path."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import Floats
from ..._base.errors import AccuracyWarning
from ..._models.model import ascending
from ..setup import checked_cost
from ..solution import Solution
from .given_paths import checked_prices


def ledger(
    hedge: Solution, prices: ArrayLike, *, cost: float | None, states: ArrayLike | None = None
) -> dict[str, Floats]:
    """Blocks with a row per trading date and maturity, each after its payment, trade and cost.

    `states` has one for each date after the first. By default they are filtered from the prices.
    """
    moves = _core.moves_per_step(hedge._core)
    path = checked_prices("prices", prices, hedge, moves, one=True)
    dates = len(path[0, ::moves])
    columns, outside = _core.ledger(hedge._core, path, checked_cost(cost, hedge.cost), states)
    names = ("state", "shares", "trade", "cash", "wealth", "value", "payment")
    blocks = {"price": path[0, ::moves]}
    for name, column in zip(names, columns, strict=True):
        # A random walk is the case of one regime, whose index is 0.
        blocks[name] = np.reshape(column, (dates, -1)) if column else np.zeros((dates, 1), int)
    if hedge.payoff._core.plain:
        del blocks["payment"]
    if not all(np.isfinite(block).all() for block in blocks.values()):
        raise ValueError("the account overflows: give prices nearer to the hedged model's")
    if outside:
        warnings.warn(
            f"at {outside} date(s) the path lies outside the range that the solve covers (see "
            "diagnostics), so the position and the value are extrapolated there",
            AccuracyWarning,
            stacklevel=4,
        )
    return blocks


def replay(hedge: Solution, prices: ArrayLike, *, cost: float | None) -> pd.DataFrame:
    """The ledger as a table."""
    blocks = ledger(hedge, prices, cost=cost)
    index: Any = pd.RangeIndex(len(blocks["price"]), name="date")
    if isinstance(prices, pd.Series | pd.DataFrame):
        index = ascending(prices.index)[:: _core.moves_per_step(hedge._core)]
    if all(block.shape[1] == 1 for block in blocks.values()):
        return pd.DataFrame({name: block[:, 0] for name, block in blocks.items()}, index=index)
    table: dict[tuple[str, Any], Any] = {}
    for name, block in blocks.items():
        labels: Any = range(block.shape[1])
        if block.shape[1] == 1:
            labels = [""]
        elif name != "state" and isinstance(prices, pd.DataFrame) and prices.columns.is_unique:
            labels = prices.columns
        table.update({(name, label): block[:, j] for j, label in enumerate(labels)})
    return pd.DataFrame(table, index=index)
