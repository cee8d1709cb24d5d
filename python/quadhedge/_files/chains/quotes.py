"""Quotes as plain columns, on their way to a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._tables.cells import Floats, Integers, Stamps
from ..._tables.columns import Column


@dataclass
class Quotes:
    type: Column
    strike: Floats
    expiry: Stamps
    bid: Floats
    ask: Floats
    root: Column
    underlying: Column
    style: Column
    #: With the time of day, where it is given.
    date: Stamps
    spot: Floats
    #: In an old Cboe table, the letter of the one exchange that quotes it.
    exchange: Column
    line: Integers

    def __len__(self) -> int:
        return len(self.line)

    @classmethod
    def joined(cls, parts: Sequence[Quotes]) -> Quotes:
        def join(columns: list[Any]) -> Any:
            return (Column.joined if isinstance(columns[0], Column) else np.concatenate)(columns)

        if len(parts) == 1:
            return parts[0]
        return cls(*(join([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def keep(self, rows: NDArray[Any]) -> None:
        """Only these rows, given by a mask or in a new order."""
        if rows.dtype != bool or not rows.all():
            for name in (f.name for f in fields(self)):
                column = getattr(self, name)
                setattr(
                    self, name, column.take(rows) if isinstance(column, Column) else column[rows]
                )

    @property
    def days(self) -> Stamps:
        return self.date.astype("datetime64[D]")

    def frame(self) -> pd.DataFrame:
        """An ask of 0 is no offer. There is no mid without one, or for a zero or a crossed bid."""
        ask = np.where(self.ask > 0, self.ask, np.nan)
        columns = {
            "type": self.type.array(),
            "strike": self.strike,
            "expiry": self.expiry,
            "bid": self.bid,
            "ask": ask,
            "mid": np.where((self.bid > 0) & (self.bid <= ask), self.bid / 2 + ask / 2, np.nan),
            "root": self.root.array(),
            "underlying": self.underlying.array(),
            "style": self.style.array(),
            "date": self.days.astype("datetime64[ns]"),
            "spot": self.spot,
        }
        return pd.DataFrame(columns, copy=False)
