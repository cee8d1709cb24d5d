"""A table of quotes in memory, through the checks that a file goes through."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._show.words import counted
from ..._tables.cells import listing
from ..._tables.frames import frame_of, notes_on_table
from ..options.notation import Notation
from .context import Context
from .repeats import has_repeats, sort_and_thin
from .sides import quotes_in
from .tables import NoChainError, table_in
from .units import refuse_other_units

_NEEDED = ("type", "strike", "expiry", "bid", "ask")


def checked_quotes(table: Any, name: str = "quotes") -> pd.DataFrame:
    """With the columns of `read_chains`. The rows keep their order unless a contract repeats."""
    frame = frame_of(table, name, "read_options")
    with notes_on_table(name, frame.index) as notes:
        try:
            cells = table_in(frame)
        except NoChainError:
            missing = [heading for heading in _NEEDED if heading not in frame.columns]
            raise ValueError(
                f"there is no column {listing(missing)}: give {', '.join(_NEEDED)}"
            ) from None
        quotes = quotes_in(cells, Notation(), Context(), notes)
        # A spread that is put round a model's price goes under zero far out of the money.
        if (negative := quotes.bid < 0).any():
            quotes.bid[negative] = 0
            notes.append(
                f"took {counted(negative.sum(), 'negative bid')} for zero, the first on line "
                f"{quotes.line[np.argmax(negative)]}"
            )
        refuse_other_units(quotes)
        if has_repeats(quotes, dated=True):
            sort_and_thin(quotes, notes)
        return quotes.frame()
