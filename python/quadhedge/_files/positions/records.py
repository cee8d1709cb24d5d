"""The rows of a table of positions, before they are judged, and the layouts that shape them."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..._tables.cells import Row, cell_at
from ..._tables.numerals import is_missing
from ..options.contracts import Contract
from ..options.headings import Fields


@dataclass(frozen=True)
class Scope:
    """What the titles above a row say of it."""

    #: Why the rows are no open positions, if they are not.
    excluded: str = ""
    #: 1 for long, -1 for short, and 0 where the titles do not say.
    side: int = 0
    #: The types that have that side, or none if all do: under "Covered calls" stand shares too.
    sided: tuple[str, ...] = ()
    #: A title that may or may not mean that the rows are short.
    unclear: str = ""
    #: Such as "call" or "bond".
    kind: str = ""
    #: A title that could be a ticker.
    ticker: str = ""


@dataclass
class Record:
    """A row under a header. A broker's layout may fill in what its cells do not say plainly."""

    line: int
    cells: list[str]
    fields: Fields
    scope: Scope
    #: By field, the text that stands in for the row's own.
    given: dict[str, str] = field(default_factory=dict)
    contract: Contract | None = None
    #: Why the row is no position, if that is known already.
    excluded: str = ""
    #: The shares per contract that are likeliest, where the file does not state them.
    likely_multiplier: float | None = None

    def texts(self, name: str) -> list[str]:
        """The field's cells that hold something, the most trusted first."""
        if name in self.given:
            return [self.given[name]] if self.given[name] else []
        cells = (cell_at(self.cells, position) for position in self.fields.get(name, ()))
        # NA is also a bank's ticker.
        named = name in ("symbol", "underlying") and self.cells.count("NA") == 1
        return [cell for cell in cells if not is_missing(cell) or (named and cell == "NA")]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    @property
    def label(self) -> str:
        """What a message calls the row."""
        known = self.text("symbol") or self.text("name") or self.text("underlying")
        return known or self.text("type") or next(filter(None, self.cells), "")


@dataclass
class Part:
    """One table of a statement, which may have many."""

    line: int
    header: list[str]
    layout: Layout
    fields: Fields
    titles: list[str]
    records: list[Record] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    """What one broker's export has of its own. Headings are as `heading_key` writes them."""

    #: The layout's header has all the headings of one of these sets, which are parted by spaces.
    marks: tuple[str, ...] = ()
    #: The field of each heading that is unusual, or is used in another sense.
    headings: Mapping[str, str] = field(default_factory=dict)
    #: A heading under which "Cash" is the type of the account, and not of the instrument.
    account_type: str | None = None
    #: Whether a ticker may stand alone on a line, at the head of its rows.
    grouped: bool = False
    #: Whether the broker's dates have the day first, if they always do or never do.
    dayfirst: bool | None = None
    #: Finds the tables of positions in a whole file, as plain rows. None for another's file.
    extract: Callable[[list[Row]], list[Row] | None] | None = None
    #: Completes the records of a table, given the statement's date. It returns what it assumed.
    amend: Callable[[Part, datetime.date | None], list[str]] | None = None

    def fits(self, keys: set[str]) -> bool:
        return any(keys.issuperset(marks.split()) for marks in self.marks)
