"""A model's `mu`, which is None for no drift: with its dividends, the asset then earns the rate."""

from __future__ import annotations

from typing import Any

from ..._base.convert import Numbers, numbers, vector


def drifts(mu: Any) -> tuple[Numbers | None, list[float] | None]:
    """Of one asset or several: as the model keeps it, and as the core takes it."""
    if mu is None:
        return None, None
    if isinstance(mu, list | tuple) and any(entry is None for entry in mu):
        raise TypeError(f"mu is {mu!r}: give a number for each asset, or one None for them all")
    return numbers("mu", mu), vector("mu", mu)
