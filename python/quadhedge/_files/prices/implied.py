"""Implied volatilities as people type them and vendors publish them: in percent or in decimals."""

from __future__ import annotations

import os
from typing import TypeVar

import numpy as np
import pandas as pd

from ..._tables.decoding import load_bytes
from ..._tables.headings import heading_words
from ..._tables.reading import notes_on
from .table import PriceTable

Quotes = TypeVar("Quotes", float, "pd.Series[float]")

#: Tried before the close, since a file of prices may have the quotes beside them.
_HEADINGS = ({"implied"}, {"implied", "volatility"}, {"implied", "vol"}, {"iv"})
#: A typical quote from here up is in percent: few markets stay above 300% or below 3%.
_PERCENT_FROM = 3.0


def in_decimals(quotes: Quotes) -> Quotes:
    return quotes / 100 if np.median(quotes) >= _PERCENT_FROM else quotes


def read_implied(
    path: str | os.PathLike[str],
    own_column: bool = False,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> pd.Series[float]:
    """A Series in decimals. `own_column` refuses the close, as where the file is that of prices."""
    with notes_on(path):
        # The notes are dropped: gaps and jumps, which are suspect in prices, are usual in quotes.
        table = PriceTable(load_bytes(os.fsdecode(path)), dayfirst, decimal, [])
        named = (h for words in _HEADINGS for h in table.headings if heading_words(h) == words)
        heading = next(named, None)
        if heading is None and own_column:
            raise ValueError(
                "the file has the prices, and no column headed 'Implied'; add one, or give a file "
                "of implied volatilities"
            )
        return in_decimals(table.read([heading]).iloc[:, 0])
