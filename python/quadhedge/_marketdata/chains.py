"""The quotes of one underlying on one date."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.convert import Floats
from .days import DAY, Day, Days

Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Chain:
    """A row per quote, in the order given."""

    underlying: str
    day: Day
    #: As stated beside the quotes, which need not be of the same moment. Or NaN.
    spot: float
    #: 1 for a call, and -1 for a put.
    sign: Floats
    strike: Floats
    expiry: Days
    bid: Floats
    #: NaN where there is no offer.
    ask: Floats
    #: NaN unless 0 < bid <= ask.
    mid: Floats
    root: Texts
    #: "american" or "european", or empty where it is not stated.
    style: Texts

    @cached_property
    def american(self) -> Flags:
        """Whether the quote is stated to be American."""
        return np.asarray(self.style == "american")

    def find(self, sign: Any, strike: Any, expiry: Any, root: Any = None) -> NDArray[np.intp]:
        """The row of each contract, or -1. An empty root, on either side, matches any."""
        wanted = np.broadcast_arrays(sign, strike, expiry, "" if root is None else root)
        keys = _contract_keys(*(array.ravel() for array in wanted[:3]))
        rows = [
            self._rows.get((key, name), self._rows.get((key, "" if name else None), -1))
            for key, name in zip(keys, wanted[3].ravel().tolist(), strict=True)
        ]
        return np.array(rows, np.intp).reshape(wanted[0].shape)

    @cached_property
    def _rows(self) -> dict[tuple[Any, str | None], int]:
        """By contract and root. The root None stands for the plainest one that lists it."""
        keys, roots = _contract_keys(self.sign, self.strike, self.expiry), self.root.tolist()
        rows: dict[tuple[Any, str | None], int] = {}
        for row in sorted(range(len(keys)), key=lambda row: len(roots[row]), reverse=True):
            rows[keys[row], roots[row]] = rows[keys[row], None] = row
        return rows


def _contract_keys(sign: Any, strike: Any, expiry: Any) -> list[tuple[float, int]]:
    signed, days = np.round(sign * strike, 8), expiry.astype(DAY).astype(np.int64)
    return list(zip(signed.tolist(), days.tolist(), strict=True))


def split_chains(quotes: pd.DataFrame) -> dict[str, dict[Day, Chain]]:
    """A checked table in which every row has a date, by underlying and then by rising date."""
    codes, names = pd.factorize(quotes["underlying"], sort=True)
    days = quotes["date"].to_numpy().astype(DAY)
    order = np.lexsort((days, codes))
    codes, days = codes[order], days[order]
    columns = {name: quotes[name].to_numpy(float) for name in ("strike", "bid", "ask", "mid")}
    columns |= {name: _texts(quotes[name]) for name in ("root", "style")}
    columns["sign"] = np.where(quotes["type"] == "call", 1.0, -1.0)
    columns["expiry"] = quotes["expiry"].to_numpy().astype(DAY)
    spots = quotes["spot"].to_numpy(float)
    starts = np.flatnonzero(np.r_[True, (codes[1:] != codes[:-1]) | (days[1:] != days[:-1])])
    chains: dict[str, dict[Day, Chain]] = {name: {} for name in names}
    for start, rows in zip(starts, np.split(order, starts[1:]), strict=True):
        name, stated = names[codes[start]], spots[rows][spots[rows] > 0]
        own: dict[str, Any] = {field: column[rows] for field, column in columns.items()}
        spot = float(np.median(stated)) if stated.size else np.nan
        chains[name][days[start]] = Chain(name, days[start], spot, **own)
    return chains


def _texts(column: pd.Series[str]) -> Any:
    """Equal texts share one object, which keeps a large table small."""
    codes, distinct = pd.factorize(column)
    return np.asarray(distinct, object)[codes]
