"""The columns of a chain by field, as numbers, dates and words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ..._tables.cells import Floats, Integers, Mask, Stamps
from ..._tables.columns import Column
from ..._tables.numerals import is_number
from ..options.headings import Fields
from ..options.notation import Notation
from .context import Context
from .symbols import Named, named_in
from .tables import Table

_NAT = np.datetime64("NaT", "ns")


class Cells:
    """A table's calls or its puts if they stand side by side, or else both."""

    def __init__(self, table: Table, fields: Fields, notation: Notation, context: Context) -> None:
        self.notation, self.context = notation, context
        self.vendor, self.paired = table.header.vendor, "" not in table.header.sides
        self.columns = {name: [table.columns[p] for p in some] for name, some in fields.items()}
        self.lines, self.titles = table.lines, table.titles

    def numbers(self, name: str, rank: int = 0) -> Floats:
        if name not in self.columns:
            return np.full(len(self.lines), np.nan)
        column = self.columns[name][rank]
        values = np.full(len(column), np.nan) if column.values is None else column.values.copy()
        if any(column.texts):
            read = self.notation.numbers(column.texts, self._first_lines(column), name)
            values = np.where(np.isnan(values), read[column.codes], values)
        self.refuse(np.isinf(values), f"the {name} is too large; correct it")
        return values

    @cached_property
    def named(self) -> Named | None:
        found = None
        for column in [*self.columns.get("symbol", ()), *self.columns.get("root", ())]:
            if found is None or np.isnat(found.expiry).any():
                named = named_in(column)
                found = found.otherwise(named) if found and named else found or named
        return found

    def constant(self, text: str) -> Column:
        return Column.constant(text, len(self.lines))

    def text(self, name: str, read: Callable[[str], str]) -> Column:
        """From the most trusted of the field's columns in which `read` finds something."""
        columns = [column.as_text().mapped(read) for column in self.columns.get(name, ())]
        return reduce(Column.otherwise, columns) if columns else self.constant("")

    def _first_lines(self, column: Column) -> Integers:
        """Where each of its texts first stands."""
        lines = np.zeros(len(column.texts), dtype=np.int64)
        lines[column.codes[::-1]] = self.lines[::-1]
        return lines

    def refuse(self, rows: Mask, fault: str) -> None:
        if rows.any():
            raise ValueError(f"line {self.lines[rows.argmax()]}: {fault}")

    def has_number(self, name: str) -> Mask:
        for column in self.columns.get(name, ())[:1]:
            numeric = column.where(is_number)
            return numeric if column.values is None else numeric | ~np.isnan(column.values)
        return np.zeros(len(self.lines), dtype=bool)

    def keep(self, rows: Mask) -> None:
        if not rows.all():
            self.columns = {
                name: [c.take(rows) for c in some] for name, some in self.columns.items()
            }
            self.lines, self.titles = self.lines[rows], self.titles.take(rows)
            del self.named

    def settle_dayfirst(self) -> None:
        pairs: list[tuple[str, Any]] = []
        for name in ("expiry", "date", "stamp"):
            for column in self.columns.get(name, ())[:1]:
                days = np.full(len(column.texts), _NAT)
                if name == "expiry" and self.named:
                    days[column.codes] = self.named.expiry
                pairs += zip(column.texts, days.astype("datetime64[D]").tolist(), strict=True)
        self.notation = self.notation.settled_by(pairs)
        if self.notation.dayfirst is None:
            self.notation = replace(self.notation, dayfirst=self.vendor.dayfirst)

    def dates(self, name: str) -> Stamps:
        if name not in self.columns:
            return np.full(len(self.lines), _NAT)
        return self.read_dates(self.columns[name][0].as_text())

    def read_dates(self, column: Column) -> Stamps:
        return self.notation.dates(column.texts, self._first_lines(column))[column.codes]
