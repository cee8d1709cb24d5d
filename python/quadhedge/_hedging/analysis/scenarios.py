"""What a hedge is worth and does on the next date, for each of several returns."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import vector
from ..solution import Solution
from ..units import as_percent
from .replay import ledger

MOVES = (-0.05, -0.02, -0.01, 0.0, 0.01, 0.02, 0.05)


def require_one_asset(name: str, hedge: Solution) -> None:
    if hedge.model.assets > 1:
        raise ValueError(
            f"{name} is for one asset, and the hedge has {hedge.model.assets}: use value, position "
            "and replay"
        )


def scenarios(hedge: Solution, moves: ArrayLike | None = None) -> pd.DataFrame:
    """A row per simple return until the next date."""
    require_one_asset("scenarios", hedge)
    returns = vector("moves", MOVES if moves is None else moves)
    if not returns or not all(-1 < move < np.inf for move in returns):
        raise ValueError(f"moves is {returns}: give returns in decimals, such as [-0.05, 0, 0.05]")
    if (largest := max(returns)) >= 1:
        warnings.warn(as_percent("a move", largest), UserWarning, stacklevel=3)
    index = pd.Index(returns, name="move")
    return pd.DataFrame([after_move(hedge, move) for move in returns], index=index)


def after_move(hedge: Solution, move: float) -> dict[str, Any]:
    """The value is that without trading costs, and the profit is after today's cost alone."""
    # A model that moves several times between two dates takes the return in equal parts.
    path = hedge.spot * (1 + move) ** np.linspace(0, 1, _core.moves_per_step(hedge._core) + 1)
    cash = dict(hedge._setup.cash_dividends).get(1, 0.0)
    path[-1] = _core.ex_dividend(path[-1], cash)
    state = hedge.model._next_state(hedge._core, float(np.log1p(move)))
    states = None if state is None else [state]
    blocks = ledger(hedge, path, cost=None, states=states)
    row = {name: block[1] if block.shape[1] > 1 else block[1, 0] for name, block in blocks.items()}
    surplus = hedge.capital - hedge.price
    if hedge.cost:
        costless = hedge._costless()
        row["value"] = ledger(costless, path, cost=0, states=states)["value"][1, 0]
        surplus = hedge.capital - costless.price
    wealth = row.pop("wealth") + hedge.cost * abs(row["trade"]) * row["price"]
    growth = np.exp(np.ravel(hedge._setup.rate)[0] * hedge.maturity / hedge.steps)
    row["profit"] = wealth - row["value"] - growth * surplus
    names = ("price", "state", "payment", "value", "profit", "shares", "trade")
    return {name: row[name] for name in names if name in row}
