"""Options and shares on one underlying, as plain arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.convert import Floats
from .._marketdata.chains import Flags, Texts
from .._marketdata.days import Days

Rows = NDArray[np.intp]

#: By sign, so that −1 is the last.
TYPES = np.array(["shares", "call", "put"], dtype=object)


@dataclass(frozen=True)
class Contracts:
    #: 1 for a call, −1 for a put and 0 for shares, which have no strike and no expiry.
    sign: Floats
    strike: Floats
    expiry: Days
    american: Flags
    multiplier: Floats
    root: Texts
    #: The row of each in the day's chain, or −1.
    quote: Rows

    def __len__(self) -> int:
        return len(self.sign)

    def __getitem__(self, rows: Rows | Flags | slice) -> Contracts:
        return Contracts(*(getattr(self, field.name)[rows] for field in fields(self)))

    @staticmethod
    def shares() -> Contracts:
        return Contracts(
            sign=np.zeros(1),
            strike=np.full(1, np.nan),
            expiry=np.full(1, np.datetime64("NaT", "D")),
            american=np.zeros(1, dtype=bool),
            multiplier=np.ones(1),
            root=np.array([""], dtype=object),
            quote=np.full(1, -1),
        )

    @staticmethod
    def joined(parts: Sequence[Contracts]) -> Contracts:
        names = [field.name for field in fields(Contracts)]
        return Contracts(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))

    def distinct(self) -> tuple[Rows, Rows]:
        """The first row of each different contract, and for every row which of those it is."""
        columns = (self.sign, np.nan_to_num(self.strike), self.expiry, self.american, self.quote)
        seen: dict[tuple[Any, ...], int] = {}
        keys = zip(*(column.tolist() for column in columns), strict=True)
        which = np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=np.intp)
        return np.unique(which, return_index=True)[1], which

    def name(self, row: int | np.intp) -> str:
        if self.sign[row] == 0:
            return "shares"
        return f"{self.expiry[row]} {self.strike[row]:g} {TYPES[int(self.sign[row])]}"
