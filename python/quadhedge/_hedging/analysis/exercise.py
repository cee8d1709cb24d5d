"""Where the holder of an American exercises."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.convert import Floats
from ..._claims.contracts import American, Contract
from ..._claims.words import in_words
from ..points import Points
from ..solution import Solution

if TYPE_CHECKING:
    import pandas as pd

#: Each search looks at this many prices, and then as closely between the two around the boundary.
_PRICES = 200
_SEARCHES = 4


def _americans(hedge: Solution) -> list[tuple[int, American, int]]:
    """Each one's place among the payoff's contracts on the path, the contract, and its expiry."""
    contracts = [term for term in hedge.payoff._terms() if isinstance(term.payoff, Contract)]
    return [
        (index, contract, step or hedge.steps)
        for index, (_, contract, step) in enumerate(contracts)
        if isinstance(contract, American)
    ]


def _the_american(hedge: Solution) -> tuple[int, American, int]:
    found = _americans(hedge)
    if len(found) != 1:
        raise ValueError(
            f"the payoff has {len(found)} American terms: solve one on its own to see where it is "
            "exercised"
        )
    return found[0]


def _gains_today(hedge: Solution, index: int) -> bool:
    return bool(hedge._core.exercise_gains(index, 0, np.array([hedge.spot]), None)[0] > 0)


def exercise_today(hedge: Solution) -> bool:
    return _gains_today(hedge, _the_american(hedge)[0])


def exercise_remarks(hedge: Solution) -> list[str]:
    """A sentence for each American term whose price is under what it would pay today."""
    return [
        f"Exercise today would pay {contract.payoff(hedge.spot):.7g} on the {in_words(contract)}, "
        "which is more than its price here: that assumes it is kept until the next date."
        for index, contract, _ in _americans(hedge)
        if _gains_today(hedge, index) and contract.payoff(hedge.spot) > 0
    ]


def exercise_boundary(hedge: Solution, state: Any) -> pd.DataFrame:
    """A row per date of exercise. At expiry it is where the payoff is positive."""
    import pandas as pd

    index, contract, expiry = _the_american(hedge)
    point = Points(hedge.model, hedge.spot, state)
    if point.shape:
        raise ValueError(f"state has shape {point.shape}: give one state")
    low, high = hedge._costless()._core.diagnostics()["price_range"][0]

    def edge(date: int, prices: Floats) -> float:
        """The end of the stretch of exercise that comes first, unless it lasts to the end."""
        for search in range(_SEARCHES):
            taken = hedge._core.exercise_gains(index, date, prices, point.state) > 0
            taken &= contract.payoff(prices) > 0
            ends = np.flatnonzero(taken[:-1] & ~taken[1:])
            if not ends.size:
                return float(np.mean(prices)) if search else np.nan
            prices = np.linspace(prices[ends[0]], prices[ends[0] + 1], _PRICES)
        return float(np.mean(prices))

    dates = sorted({*(contract.dates or range(1, expiry)), expiry})
    prices = np.geomspace(low, high, _PRICES)
    rows = [(edge(date, prices), edge(date, prices[::-1].copy())) for date in dates]
    return pd.DataFrame(rows, index=pd.Index(dates, name="date"), columns=["below", "above"])
