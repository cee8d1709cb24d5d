"""Jumps in a price series that look like unadjusted stock splits, or like a change of unit."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._tables.cells import Floats

# The price before a split over the price after it, and how far the day's own move may blur that.
_RATIOS = ((1.5, 0.03), (2.0, 0.06), (1 / 2, 0.06), (2.5, 0.04))
# From this factor on, the usual ratios lie so close together that any jump is near one.
_LARGE = 2.8
# A jump stands out if it is this many times the median move.
_STANDS_OUT = 8
# A factor within this many powers of ten of 100, 1000 and so on is taken for a change of unit.
_NEAR_POWER = 0.1
_MOST_LISTED = 5


def jump_warnings(prices: Floats, subject: str, place: Callable[[int], str]) -> list[str]:
    """What to tell of prices that are suspiciously far from the one before. `place` names a row."""
    falls = -np.diff(np.log(prices))
    suspect = np.abs(falls) >= np.log(_LARGE)
    for ratio, tolerance in _RATIOS:
        suspect |= np.abs(falls - np.log(ratio)) <= tolerance
    if suspect.any() and not suspect.all():
        suspect &= np.abs(falls) > _STANDS_OUT * np.median(np.abs(falls[~suspect]))
    powers = np.abs(falls) / np.log(10)
    units = (powers.round() >= 2) & (np.abs(powers - powers.round()) < _NEAR_POWER)
    causes = (
        (units, "a change of units, as between pence and pounds; put all prices in one unit"),
        (~units, "an unadjusted split; if it is one, use adjusted prices"),
    )
    messages = []
    for kind, cause in causes:
        rows = (np.flatnonzero(suspect & kind) + 1).tolist()
        jumps = [f"from {prices[r - 1]:g} to {prices[r]:g} {place(r)}" for r in rows[:_MOST_LISTED]]
        more = f" and {len(rows) - len(jumps)} more times" if len(rows) > len(jumps) else ""
        if jumps:
            messages.append(f"{subject} jumps {', '.join(jumps)}{more}, which looks like {cause}")
    return messages
