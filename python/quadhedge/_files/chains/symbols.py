"""The terms that a long column of option symbols gives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._tables.cells import Floats, Stamps
from ..._tables.columns import Column
from ..options.contracts import Contract, parse_contract


@dataclass(frozen=True)
class Named:
    """Each is empty in a row that has no symbol."""

    root: Column
    type: Column
    exchange: Column
    strike: Floats
    expiry: Stamps

    def otherwise(self, other: Named) -> Named:
        own = ~np.isnat(self.expiry)
        return Named(
            self.root.otherwise(other.root),
            self.type.otherwise(other.type),
            self.exchange.otherwise(other.exchange),
            np.where(own, self.strike, other.strike),
            np.where(own, self.expiry, other.expiry),
        )


def named_in(symbols: Column) -> Named | None:
    """None if no cell is a symbol."""
    column, strikes = _without_strikes(symbols)
    contracts: list[Contract | None] = [parse_contract(text) for text in column.texts]
    if not any(contracts):
        return None
    if strikes is None:
        strikes = column.spread((c.strike if c else np.nan for c in contracts), float)
    days = np.array(
        [c.expiry if c and 1900 < c.expiry.year < 2200 else None for c in contracts],
        "datetime64[D]",
    )
    expiries = days.astype("datetime64[ns]")[column.codes]
    return Named(
        column.relabelled(c.root if c else "" for c in contracts),
        column.relabelled(c.type if c else "" for c in contracts),
        column.relabelled(c.exchange if c else "" for c in contracts),
        np.where(np.isnat(expiries), np.nan, strikes),
        expiries,
    )


def _without_strikes(symbols: Column) -> tuple[Column, Floats | None]:
    """A million of the OCC's symbols have only thousands of beginnings, which are read once."""
    texts = [text or "C00000000" for text in symbols.texts]
    tails = "".join([text[-9:] for text in texts])
    if len(texts) < 100 or len(tails) != 9 * len(texts) or not tails.isascii():
        return symbols, None
    letters = np.frombuffer(tails.encode(), np.uint8).reshape(-1, 9)
    digits = letters[:, 1:] - np.uint8(ord("0"))
    if not ((digits < 10).all() and np.isin(letters[:, 0], [ord("C"), ord("P")]).all()):
        return symbols, None
    strikes = np.einsum("ij,j", digits, 10 ** np.arange(7, -1, -1)) / 1000
    heads = Column.of(text[:-8] for text in texts)
    column = Column(heads.codes[symbols.codes], [f"{head}00001000" for head in heads.texts])
    return column, strikes[symbols.codes]
