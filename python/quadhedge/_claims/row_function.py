"""A user's payoff as the core calls it: on rows that are separate final prices."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base.convert import Floats, call_vectorised

#: The rows that are tried alone, as shares of a batch. More would find narrower faults, at a call
#: each. They crowd in the middle, where a grid has the spot.
_PLACES = 0.5 + 0.5 * np.linspace(-1, 1, 25) * np.abs(np.linspace(-1, 1, 25))
#: Relative. Rounding in a function can differ by this much between a batch and a single row.
_ROUNDING = 1e-5
#: Fewer rows do not repay a change of their layout, which may move a result by this share at most.
_LEAST_FOR_COLUMNS, _SAME = 2048, 1e-12


class RowFunction:
    """Refuses a function whose result for one row depends on the others, such as one of paths."""

    def __init__(self, function: Callable[[Floats], ArrayLike]) -> None:
        self._function = function
        # Only a batch larger than all before it is checked, so most calls pay nothing.
        self._largest = np.inf if isinstance(function, np.vectorize) else 1
        self._takes_columns: bool | None = None

    def __call__(self, rows: Floats) -> Floats:
        prices = rows[:, 0] if rows.shape[1] == 1 else rows
        if len(rows) <= self._largest:
            return self._together(prices)
        picked = np.rint(_PLACES * (len(rows) - 1)).astype(int)
        sample = prices[picked]
        values = self._together(prices)
        self._check(sample, values[picked])
        self._largest = len(rows)
        return values

    def _together(self, prices: Floats) -> Floats:
        """NumPy reduces short rows several times faster if each asset's prices lie together, as
        the core gives them.

        Compiled code may need whole rows, so the function must first give the same both ways.
        """
        call = partial(call_vectorised, "payoff", self._function)
        if prices.ndim == 1 or len(prices) < _LEAST_FOR_COLUMNS or self._takes_columns is False:
            return call(np.ascontiguousarray(prices))
        if self._takes_columns:
            return call(prices)
        by_rows = call(prices.copy())
        try:
            by_columns = call(prices)
        except ValueError:
            self._takes_columns = False
            return by_rows
        if not np.isfinite(by_rows).all() or not (
            np.abs(by_columns - by_rows).max() <= _SAME * np.abs(by_rows).max()
        ):
            self._takes_columns = False
            return by_rows
        if np.ptp(by_rows) > 0:  # a constant proves nothing
            self._takes_columns = True
        return by_columns

    def _alone(self, prices: Floats) -> Floats:
        def one_by_one(rows: Floats) -> ArrayLike:
            return np.concatenate([self._function(row) for row in rows[:, None]], axis=None)

        return call_vectorised("payoff", one_by_one, prices.copy())

    def _check(self, prices: Floats, together: Floats) -> None:
        alone = self._alone(prices)
        if np.array_equal(alone, together):
            return
        # At a jump of the payoff, rounding alone can pick either side, so both are allowed.
        shifts = _ROUNDING * np.eye(prices[0].size).reshape(-1, *prices.shape[1:])
        near = [alone, *(self._alone(prices * (1 + shift)) for shift in [*shifts, *-shifts])]
        slack = _ROUNDING * np.abs(alone)
        wrong = (together < np.min(near, axis=0) - slack) | (
            together > np.max(near, axis=0) + slack
        )
        if wrong.any():
            i = wrong.argmax()
            raise ValueError(
                f"payoff gives {alone[i]:.6g} for the final price {prices[i].round(6)} alone, but "
                f"{together[i]:.6g} among other rows: each row is a separate final price, not a "
                "date of a path, so its result must not depend on the others. For a payoff on the "
                "path use KnockOut, KnockIn, Asian, a lookback or solve_tree"
            )
