"""How far a stated spot slips against the quotes, as when it is from another minute than they.

Shares are marked at that spot and options at their mids, so a hedge shows the slip as a profit.
"""

from __future__ import annotations

import numpy as np

from .._base.convert import Floats
from .._marketdata.chains import Chain

#: The strikes whose calls and puts measure a slip.
_STRIKES = 7
#: Of the spot, for each calendar day. A smaller slip may be the cost of carry.
_CARRY = 2e-4
#: Of the spot. A larger slip is a split or a fault in the data.
_ABSURD = 0.1
#: In medians of the slips that are not zero: the most that one counts for.
_OUTLIER = 6


def slip(before: Chain, after: Chain, move: float) -> float:
    """The share's `move` less that of a call bought and a put sold, as a fraction of the strike.

    It is zero if spreads or carry can explain it, and NaN if the chains cannot tell.
    """
    calls = np.flatnonzero((before.sign > 0) & (before.expiry > after.day))
    terms = before.strike[calls], before.expiry[calls], before.root[calls]
    rows = np.array([calls, before.find(-1.0, *terms), *after.find([[1.0], [-1.0]], *terms)])
    rows = rows[:, (rows >= 0).all(axis=0)]
    mids = np.vstack([before.mid[rows[:2]], after.mid[rows[2:]]])
    # The cheapest straddles are near the money and soon to expire: they have least early exercise.
    best = np.argsort(mids.sum(axis=0))[:_STRIKES]
    best = best[np.isfinite(mids[:, best]).all(axis=0)]
    if not len(best) or np.isnan(move):
        return np.nan
    rows, mids = rows[:, best], mids[:, best]
    halves = mids - np.vstack([before.bid[rows[:2]], after.bid[rows[2:]]])
    found = move - float(np.median(np.array([-1, 1, 1, -1]) @ mids))
    level, days = float(np.median(before.strike[rows[0]])), (after.day - before.day).astype(int)
    if abs(found) > _ABSURD * level:
        return np.nan
    return found / level if abs(found) > _CARRY * days * level + np.median(halves) else 0.0


def mean_square(slips: Floats) -> float:
    """Of those that are known, or zero."""
    sizes = np.abs(slips[np.isfinite(slips)])
    if not sizes.any():
        return 0.0
    return float(np.mean(np.minimum(sizes, _OUTLIER * np.median(sizes[sizes > 0])) ** 2))
