"""What the seller of a note asks: when will it be called, and how violent is the hedge?"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ... import _core
from ..._base.convert import Floats
from ..._claims.contracts import levels_of
from ..._claims.notes import Autocall
from ..._claims.payoffs import Payoff
from ..solution import Solution


def notes_in(payoff: Payoff) -> Iterator[Autocall]:
    """Those inside barriers too."""
    for _, part, _ in payoff._terms():
        if isinstance(part, Autocall):
            yield part
        elif isinstance(inner := getattr(part, "payoff", None), Payoff):
            yield from notes_in(inner)


def call_probabilities(hedge: Solution) -> pd.DataFrame:
    notes = list(notes_in(hedge.payoff))
    if len(notes) != 1:
        raise ValueError(
            f"the payoff has {len(notes) or 'no'} Autocall terms: solve one on its own for the "
            "chances that it is called"
        )
    by_date, paths = _core.call_chances(hedge._core)
    called = np.array(by_date)[list(notes[0].dates)]
    return pd.DataFrame(
        {
            "called": called,
            "by_then": called.cumsum(),
            "std_error": np.sqrt(called * (1 - called) / paths),
        },
        index=pd.Index(notes[0].dates, name="date"),
    )


def positions_on_eves(hedge: Solution, note: Autocall, spots: Floats) -> dict[int, Floats]:
    """By date, the positions one step before the note's first date and before its expiry.

    Until then the price has stayed midway between the lowest call level and the next barrier or
    coupon level under it. They are NaN where the solve does not reach.
    """
    levels = levels_of(hedge.payoff)
    highest = min(levels["call level"], default=float(np.ravel(note.initial)[0]))
    lowest = max((x for x in levels["barrier"] + levels["coupon level"] if x < highest), default=0)
    found = {}
    for eve in sorted({note.dates[0] - 1, note.dates[-1] - 1} - {0}):
        past = np.full(eve, (max(lowest, highest / 2) + highest) / 2)
        past[0] = hedge.spot
        asked = (hedge._core.position(eve, [spot], None, None, None, past) for spot in spots)
        found[eve] = np.array([np.nan if outside else shares[0] for shares, outside in asked])
    return found
