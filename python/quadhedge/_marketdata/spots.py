"""Adjusted closes give the returns, but options are struck against the close as traded.

A table of adjusted closes therefore carries the last traded ones in its `attrs`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._tables.cells import Floats


class Adjusted(NamedTuple):
    """The last adjusted close of one asset, and the traded close of the same row."""

    last: float
    traded: float

    @classmethod
    def of(cls, adjusted: Floats, traded: Floats | None) -> Adjusted:
        """With no traded close, the adjusted one stands for it."""
        last = float(adjusted[-1])
        spot = last if traded is None else float(traded[-1])
        return cls(last, spot if 0 < spot < np.inf else last)


def record_adjusted(frame: Any, assets: Sequence[Adjusted | None]) -> None:
    """`assets` has None for a column of traded closes. Parquet needs plain values in `attrs`."""
    pairs = zip(map(str, frame.columns), assets, strict=True)
    if adjusted := {name: list(asset) for name, asset in pairs if asset}:
        frame.attrs["adjusted"] = adjusted


def adjusted_names(prices: Any, names: Sequence[str]) -> tuple[str, ...]:
    """Those of `names` that are known to be adjusted closes."""
    return tuple(name for name in names if name in _recorded(prices, names))


def traded_spots(prices: Any, names: Sequence[str], last: Floats) -> tuple[float, ...]:
    """The last prices as traded. pandas keeps `attrs` on a slice, whose last price is its own."""
    recorded = _recorded(prices, names)
    known = (recorded.get(name, (np.nan, np.nan)) for name in names)
    pairs = zip(known, last.tolist(), strict=True)
    return tuple(traded if seen == x else x for (seen, traded), x in pairs)


def _recorded(prices: Any, names: Sequence[str]) -> dict[str, Sequence[float]]:
    recorded = getattr(prices, "attrs", {}).get("adjusted")
    if not isinstance(recorded, dict):
        return {}
    # A single column may have been renamed since.
    return (
        {names[0]: next(iter(recorded.values()))} if len(names) == len(recorded) == 1 else recorded
    )
