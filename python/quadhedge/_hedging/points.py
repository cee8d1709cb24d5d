"""The arguments of a vectorised query, broadcast against each other and laid out for the core."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._base.convert import Floats, floats
from .._models.model import Model


def _flat_past(past: Any, assets: int) -> Floats:
    """With each point's dates and assets along one last axis."""
    prices = np.atleast_1d(floats("past", past))
    if assets == 1 or prices.shape == (0,):
        return prices
    if prices.ndim < 2 or prices.shape[-1] != assets:
        raise ValueError(
            f"past has shape {prices.shape}: give an axis of dates, and then one of {assets} assets"
        )
    return prices.reshape(*prices.shape[:-2], prices.shape[-2] * assets)


class Points:
    """`spot`, `wealth` and `holding` have an entry per point; `state` and `past` may have one."""

    def __init__(
        self,
        model: Model,
        spot: Any,
        state: Any,
        wealth: Any = None,
        holding: Any = None,
        past: Any = None,
    ) -> None:
        assets = model.assets
        self._per_asset = () if assets == 1 else (assets,)
        self.spot = floats("spot", spot)
        if assets > 1 and self.spot.shape[-1:] != self._per_asset:
            raise ValueError(
                f"spot has shape {self.spot.shape}: give a last axis of {assets} assets"
            )
        self.shape = self.spot.shape[: self.spot.ndim - len(self._per_asset)]
        self.state = None if state is None else model._states.rows(state)
        self.wealth = None if wealth is None else floats("wealth", wealth)
        # Without a cost a holding plays no part, and several assets have no cost.
        self.holding = None if holding is None or assets > 1 else floats("holding", holding)
        self.past = None if past is None else _flat_past(past, assets)
        if not (state is None and wealth is None and holding is None and past is None):
            self._broadcast()

    def _broadcast(self) -> None:
        shapes = {"spot": self.shape}
        for name, rows in (("state", self.state), ("past", self.past)):
            if rows is not None:
                shapes[name] = rows.shape[:-1]
        for name, amounts in (("wealth", self.wealth), ("holding", self.holding)):
            if amounts is not None:
                shapes[name] = amounts.shape
                if not np.isfinite(amounts).all():
                    raise ValueError(f"{name} has a NaN or an infinity: give finite amounts")
        if all(shape == self.shape for shape in shapes.values()):
            return
        try:
            self.shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = " and ".join(f"{name} {shape}" for name, shape in shapes.items())
            raise ValueError(f"the shapes of {listed} do not match: give one per point") from None
        self.spot = np.broadcast_to(self.spot, self.shape + self._per_asset)
        self.state, self.past = (
            rows
            if rows is None or rows.ndim == 1
            else np.broadcast_to(rows, self.shape + rows.shape[-1:])
            for rows in (self.state, self.past)
        )
        self.wealth, self.holding = (
            None if amounts is None else np.broadcast_to(amounts, self.shape)
            for amounts in (self.wealth, self.holding)
        )

    def check_memory(self, budget: float) -> None:
        """Arguments that broadcast can ask for far more memory than they hold."""
        needed = 8 * (
            2 * self.spot.size + sum(x.size for x in (self.state, self.past) if x is not None)
        )
        if needed > budget:
            raise ValueError(
                f"the points have shape {self.shape} and need {needed / 1e9:.3g} GB, above the "
                f"memory budget of {budget / 1e9:.3g} GB: ask for fewer at once, or raise "
                "memory_budget in solve"
            )

    def per_point(self, flat: Floats) -> Any:
        return self._shaped(flat, self.shape)

    def per_asset(self, flat: Floats) -> Any:
        return self._shaped(flat, self.shape + self._per_asset)

    def _shaped(self, flat: Floats, shape: tuple[int, ...]) -> Any:
        if not (np.isfinite(flat).all() if shape else math.isfinite(flat[0])):
            first = np.argmin(np.isfinite(flat)) * math.prod(self.shape) // flat.size
            raise ValueError(
                f"the hedge overflows at spot {self.spot[np.unravel_index(first, self.shape)]}: "
                "scale the payoff and the wealth down, or stay nearer the spot that was solved from"
            )
        return flat.reshape(shape) if shape else float(flat[0])
