"""The days and the model's steps until each expiry."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._marketdata.calendars import Schedule
from ..._tables.cells import Integers, Mask

#: The monthly options of these indices have this root, and settle on their last day's open.
SETTLED_AT_THE_OPEN = frozenset({"SPX", "NDX", "RUT", "DJX"})


@dataclass(frozen=True, eq=False)
class Lives:
    #: By expiry, the `days` and the `steps` until its close.
    table: pd.DataFrame
    #: What the days are, such as "weekdays".
    basis: str
    #: By expiry, whether all the book's lines of a known root settle at the open.
    book_at_open: pd.Series[bool]

    def days(self, options: pd.DataFrame) -> Integers:
        return self.table["days"].reindex(options["expiry"]).to_numpy(np.int64)

    def steps(self, options: pd.DataFrame) -> Integers:
        """A contract that settles at another hour than the book's is set a step apart from it.

        The model has only closes, and on one close the two would offset each other exactly.
        """
        steps = self.table["steps"].reindex(options["expiry"]).to_numpy(np.int64)
        book = self.book_at_open.astype(float).reindex(options["expiry"]).to_numpy()
        apart = np.nan_to_num(book - at_open(options)) * (options["root"] != "").to_numpy()
        return np.where(steps > 0, np.maximum(steps + apart.astype(np.int64), 1), 0)


def at_open(options: pd.DataFrame) -> Mask:
    return options["root"].isin(SETTLED_AT_THE_OPEN).to_numpy()


def lives_of(schedule: Schedule, expiries: pd.DatetimeIndex, book: pd.DataFrame) -> Lives:
    expiries = expiries.unique().sort_values()
    count = schedule.count(expiries)
    table = pd.DataFrame({"days": count.days, "steps": count.steps}, expiries)
    return Lives(table, schedule.count(book["expiry"]).basis, settlement_of(book))


def settlement_of(book: pd.DataFrame) -> pd.Series[bool]:
    known = book[book["root"] != ""]
    return pd.Series(at_open(known)).groupby(known["expiry"].to_numpy()).all()
