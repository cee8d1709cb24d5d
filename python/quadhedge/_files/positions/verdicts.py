"""What is known of a statement so far: its holdings, its faults and the rows left out."""

from __future__ import annotations

import datetime
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._show.words import counted
from ..._tables.cells import quote
from .records import Record

#: Rows that a warning names one by one, for each reason. The rest go by their line numbers.
_MOST_NAMED, _MOST_NUMBERED = 20, 200


class Holding(NamedTuple):
    type: str
    strike: float
    expiry: datetime.date | None
    quantity: float
    #: NaN where the table does not state it.
    multiplier: float
    root: str
    underlying: str
    style: str
    currency: str
    record: Record


class Fault(NamedTuple):
    """A row that may be a position, and cannot be read."""

    record: Record
    error: ValueError


@dataclass
class Statement:
    held: list[Holding] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    #: By line, what the row is called and why it does not count.
    left_out: dict[int, tuple[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    date: datetime.date | None = None
    #: The first lines of the tables that list trades or orders.
    dealings: list[int] = field(default_factory=list)

    def leave_out(self, record: Record, reason: str) -> None:
        self.left_out[record.line] = record.label, reason

    def keep(self, reasons: list[str]) -> None:
        """Leave out each holding that has a reason beside it."""
        for each, reason in zip(self.held, reasons, strict=True):
            if reason:
                self.leave_out(each.record, reason)
        self.held = [each for each, reason in zip(self.held, reasons, strict=True) if not reason]

    def words_on_left_out(self) -> list[str]:
        by_reason = defaultdict(list)
        for line, (label, reason) in sorted(self.left_out.items()):
            by_reason[reason].append((line, label))
        parts = []
        for reason, rows in list(by_reason.items())[:_MOST_NUMBERED]:
            named = [f"line {line} ({quote(label)})" for line, label in rows[:_MOST_NAMED]]
            named += [f"line {line}" for line, _ in rows[_MOST_NAMED:_MOST_NUMBERED]]
            more = f" and {len(rows) - len(named)} more" * (len(rows) > len(named))
            parts.append(
                f"{', '.join(named)}{more} {'is' if len(rows) == 1 else 'are each'} {reason}"
            )
        return [f"left out {counted(len(self.left_out), 'row')}: {'; '.join(parts)}"] * bool(parts)
