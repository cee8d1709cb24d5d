"""One quote for each contract on each date."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._show.words import counted
from ..._tables.cells import Integers
from ..._tables.columns import Column
from .quotes import Quotes

#: The share of the quotes that may clash, as strays do in years of data. More show that a column
#: is missing.
_MOST_CLASHES = 0.01


def has_repeats(quotes: Quotes, dated: bool = False) -> bool:
    """Whether a contract comes twice, or if `dated`, twice on one date."""
    return bool((np.diff(np.sort(_keys(quotes, dated))) == 0).any())


def sort_and_thin(quotes: Quotes, notes: list[str]) -> None:
    """Order them by date, underlying, expiry, type and strike, and keep each day's last quote."""
    keys = _keys(quotes, dated=True)
    order = np.argsort(keys, kind="stable")
    if (np.diff(keys[order]) == 0).any():
        order = _best(quotes, keys, notes)
    del keys
    quotes.keep(order)


def _best(quotes: Quotes, keys: Integers, notes: list[str]) -> Integers:
    # Cboe's old tables have a row for all exchanges, with no letter, then one for each. E is Cboe.
    venues = _ranks(quotes.exchange.mapped(lambda letter: letter.replace("E", " ")))[0]
    times = ~quotes.date.view(np.int64)
    order = np.lexsort((venues, times, keys))
    first = np.diff(keys[order], prepend=-1) != 0
    best = order[first][np.cumsum(first) - 1]
    repeats = ~first & (times[order] == times[best])
    differ = np.zeros(len(order), dtype=bool)
    for prices in (quotes.bid, quotes.ask):
        differ |= np.nan_to_num(prices[order]) != np.nan_to_num(prices[best])
    clashes = repeats & differ & (venues[order] == venues[best])
    kept: Integers = order[first]
    if clashes.any():
        one, other = quotes.line[best[clashes][0]], quotes.line[order[clashes][0]]
        kept = kept[~np.isin(kept, best[clashes])]
        if clashes.sum() > _MOST_CLASHES * len(order) or not kept.size:
            raise ValueError(
                f"line {other}: the contract has another quote on line {one}; keep one, or add a "
                "column with the date or the root that tells them apart"
            )
        notes.append(
            f"left out {counted(first.sum() - len(kept), 'contract')} with two different quotes on "
            f"one date, the first on line {one} and line {other}"
        )
    if (skipped := order[repeats & ~clashes]).size:
        notes.append(
            f"skipped {counted(skipped.size, 'quote')} repeating a contract, the first on line "
            f"{quotes.line[skipped].min()}"
        )
    return kept


def _keys(quotes: Quotes, dated: bool) -> Integers:
    """A number for each contract, which sorts as its terms do."""
    terms = [quotes.underlying, quotes.expiry, quotes.type, quotes.strike, quotes.root]
    keys, reach = np.zeros(len(quotes), dtype=np.int64), 1
    for term in [quotes.days, *terms] if dated else terms:
        ranks, count = _ranks(term)
        if reach * count >= 2**62:
            keys, reach = _ranks(keys)
        keys, reach = keys * count + ranks, reach * count
    return keys


def _ranks(term: Any) -> tuple[NDArray[Any], int]:
    if isinstance(term, Column):
        places = {text: place for place, text in enumerate(sorted(set(term.texts)))}
        return term.spread(map(places.get, term.texts), np.int32), len(places)
    codes, distinct = pd.factorize(
        term.view(np.int64) if term.dtype.kind == "M" else term, sort=True
    )
    return codes, len(distinct)
