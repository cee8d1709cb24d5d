"""What chains and books share: rows under a known header, and the contract on each row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd

from ..._base.wording import setting
from ..._tables.cells import Floats, Integers, Row, Stamps, cell_at, listing, quote
from ..._tables.dates import assemble_dates, split_dates
from ..._tables.decoding import decode, is_workbook
from ..._tables.delimited import Lines
from ..._tables.layout import HEAD_ROWS, trim, used_width
from ..._tables.numerals import evident_marks, is_missing, parse_numbers
from ..._tables.records import check_widths
from .headings import Fields
from .symbols import Contract, parse_symbol, ticker_key, underlyings_of

TOTAL = re.compile(r"((account|overall|grand|sub) ?)?totals?\b.*", re.IGNORECASE)
_TYPES = {
    **dict.fromkeys(("c", "call", "calls", "ce"), "call"),
    **dict.fromkeys(("p", "put", "puts", "pe"), "put"),
    **dict.fromkeys(("share", "shares", "stock", "stk", "equity", "etf", "underlying"), "shares"),
}
_STYLES = {"a": "american", "american": "american", "e": "european", "european": "european"}


class OptionTable:
    """A file's rows from its first header on, and the ways to read their cells.

    `header_words` is a pattern that every header has, and spares most rows the test `is_header`.
    """

    def __init__(
        self,
        data: bytes,
        header_words: str,
        is_header: Callable[[list[str]], bool],
        layout: tuple[bool | None, str | None],
        notes: list[str],
    ) -> None:
        self._words, self._is_header = re.compile(header_words, re.IGNORECASE), is_header
        self.dayfirst, self.decimal = layout
        self.notes = notes
        self.open_line: int | None = None
        #: The rows above the first header that are not blank.
        self.titles: list[Row] = []
        self._commas = False
        self._require_results: Callable[[list[int]], None] = lambda positions: None
        rows = self._sheet(data) if is_workbook(data) else self._text(decode(data))
        trimmed = ((line, trim(cells)) for line, cells in rows)
        self.rows: Iterator[Row] = (row for row in trimmed if any(row[1]))
        sample = list(islice(self.rows, HEAD_ROWS))
        self.found, self.rows = bool(sample), chain(sample, self.rows)
        marks = evident_marks(cell for _, cells in sample for cell in cells)
        self._hint = marks.pop() if len(marks) == 1 else "." if self._commas else None

    def is_header(self, cells: list[str]) -> bool:
        return any(map(self._words.search, cells)) and self._is_header(cells)

    def _header_line(self, rows: Iterator[Row]) -> int | None:
        titles: list[Row] = []
        for line, cells in rows:
            if self.is_header(cells):
                self.titles = titles
                return line
            if used_width(cells):
                titles = [*titles[-HEAD_ROWS:], (line, trim(cells))]
        return None

    def _text(self, text: str) -> Iterator[Row]:
        lines = Lines(text)
        self.open_line = lines.open_line
        # No header lies below the last line that has one of its words.
        last = max((found.end() for found in self._words.finditer(text)), default=0)
        for delimiter in ",;\t| ":
            rows = lines.loose_rows(delimiter, text.count("\n", 0, last) + 1)
            if delimiter in text and (first := self._header_line(rows)):
                self._commas = delimiter == ","
                return lines.rows(delimiter, first)
        return iter(())

    def _sheet(self, data: bytes) -> Iterator[Row]:
        # Imported late: openpyxl is slow to load, and most files are text.
        from ..._tables.sheets import Book

        sheets = [sheet for sheet in Book(data).sheets if self._header_line(sheet.rows())]
        if len(sheets) > 1:
            self.notes.append(
                f"read the sheet {quote(sheets[0].title)}, and not "
                f"{listing([sheet.title for sheet in sheets[1:]])}; to read one of those, save it "
                "as a file of its own"
            )
        for sheet in sheets[:1]:
            self._require_results, first = (
                sheet.require_results,
                self._header_line(sheet.rows()) or 0,
            )
            yield from (row for row in sheet.rows() if row[0] >= first)

    def check(self, rows: Sequence[Row], header: list[str], fields: Fields) -> None:
        """Refuse rows whose cells may have moved or been cut, and formulas with no results."""
        positions = [position for some in fields.values() for position in some]
        self._require_results(positions)
        width = used_width(header)
        widths = np.array([_width(cells, width) for _, cells in rows], dtype=np.int64)
        # Some brokers give every row one field more than the header.
        width += len(rows) > 1 and bool((widths[widths > 1] == width + 1).all())
        check_widths(_lines(rows), widths, width, positions, self.open_line)

    def numbers(self, cells: Sequence[str], lines: Integers, noun: str) -> Floats:
        values = parse_numbers(cells, lines, self.decimal, self._hint, noun)
        if (huge := np.flatnonzero(np.isinf(values))).size:
            raise ValueError(f"line {lines[huge[0]]}: the {noun} is too large; correct it")
        return values

    def dates(self, cells: Sequence[str], lines: Integers) -> Stamps:
        """NaT for an empty cell."""
        # thinkorswim writes "19 APR 24 (Weeklys)".
        bare = [cell.partition(" (")[0] if cell.endswith(")") else cell for cell in cells]
        fields, stamps = split_dates(bare), np.full(len(cells), np.datetime64("NaT", "ns"))
        for row in np.flatnonzero(~fields.found).tolist():
            if not is_missing(cells[row]):
                raise ValueError(
                    f"line {lines[row]}: {quote(cells[row])} is not a date; write it like "
                    "2024-04-19, or in a spreadsheet format the column as dates"
                )
        if fields.found.any():
            stamps[fields.found] = assemble_dates(fields, cells, lines, self.dayfirst, future=True)
        return stamps

    def settle_dayfirst(self, rows: Sequence[Row], fields: Fields) -> None:
        """Any date of the file, or an expiry that its symbol repeats, shows if the day is first."""
        positions = [fields[name][0] for name in ("expiry", "date") if name in fields]
        distinct = {cell_at(cells, p): cells for _, cells in rows for p in positions}
        found = split_dates(list(distinct))
        if self.dayfirst is not None or not found.unordered.any():
            return
        orders = set()
        for row, cells in enumerate(distinct.values()):
            pair = int(found.day[row]), int(found.month[row])
            if found.unordered[row] and pair[0] != pair[1]:
                named = _contract(cells, fields.get("symbol", []))
                own = (named.expiry.day, named.expiry.month) if named else ()
                if max(pair) > 12 or own in (pair, pair[::-1]):
                    orders.add(pair[0] > 12 or (pair[1] <= 12 and own == pair))
        self.dayfirst = orders.pop() if len(orders) == 1 else None


@dataclass(frozen=True)
class Section:
    """Rows under one header."""

    table: OptionTable
    rows: Sequence[Row]
    fields: Fields

    @property
    def lines(self) -> Integers:
        return _lines(self.rows)

    def cells(self, field: str) -> list[str]:
        """Those of the field's most trusted column, or empty ones if it has none."""
        for position in self.fields.get(field, [])[:1]:
            return [cell_at(cells, position) for _, cells in self.rows]
        return [""] * len(self.rows)

    def numbers(self, field: str) -> Floats:
        return self.table.numbers(self.cells(field), self.lines, field)

    def contracts(self, kind: str = "") -> pd.DataFrame:
        """Each row's terms: a column's where it has one, or else the symbol's, or else empty.

        `kind` is the type of all the rows, if the header gives it.
        """
        symbols = [_contract(cells, self.fields.get("symbol", [])) for _, cells in self.rows]
        blank = ("", "", np.nan, None, "")
        terms = pd.DataFrame(
            [symbol or blank for symbol in symbols], columns=list(Contract._fields)
        )
        types = [
            kind or _known(cells, self.fields.get("type", []), _TYPES) for _, cells in self.rows
        ]
        terms["type"] = [own or named for own, named in zip(types, terms["type"], strict=True)]
        roots = zip(self.cells("root"), terms["root"], strict=True)
        terms["root"] = [own.upper() or named for own, named in roots]
        terms["strike"] = pd.Series(self.numbers("strike")).fillna(terms["strike"].astype(float))
        expiries = pd.Series(self.table.dates(self.cells("expiry"), self.lines)).dt.normalize()
        terms["expiry"] = expiries.fillna(terms["expiry"].astype("datetime64[ns]"))
        terms["style"] = [_STYLES.get(cell.lower(), "") for cell in self.cells("style")]
        terms["underlying"] = [self._ticker(cells) for _, cells in self.rows]
        return terms.assign(line=self.lines)

    def _ticker(self, cells: list[str]) -> str:
        texts = (cell_at(cells, position) for position in self.fields.get("underlying", []))
        # "Underlying" may head its price, and "Symbol" the option's own.
        priced = re.compile("[0-9]+[.,][0-9]+").fullmatch
        return next((t for t in texts if not (is_missing(t) or priced(t) or parse_symbol(t))), "")


def require_terms(options: pd.DataFrame) -> None:
    """Each row must be a call or a put with a strike and an expiry."""
    faults = {
        "is neither a call nor a put": ~options["type"].isin(["call", "put"]),
        "has no strike above zero": ~(options["strike"] > 0),
        "has no expiry": options["expiry"].isna(),
    }
    for fault, rows in faults.items():
        if rows.any():
            raise ValueError(
                f"line {options['line'][rows].iloc[0]}: the option {fault}; give its type, strike "
                "and expiry, or a symbol such as ABC240419P00095000"
            )


def with_underlyings(terms: pd.DataFrame) -> pd.DataFrame:
    """With each row's underlying in one spelling, from its root where no column names it."""
    of_root = underlyings_of(set(terms["root"]) - {""})
    keys = {
        name: of_root.get(name.upper()) or ticker_key(name) for name in set(terms["underlying"])
    }
    pairs = zip(terms["underlying"], terms["root"], strict=True)
    return terms.assign(underlying=[keys[name] or of_root.get(root, "") for name, root in pairs])


def one_underlying(present: Sequence[str], wanted: str | None) -> str:
    """The one that is `wanted`, or the only one. Empty if the file names none."""
    names = [name for name in dict.fromkeys(present) if name]
    if wanted is not None and names and ticker_key(wanted) not in names:
        raise ValueError(
            f"nothing is on {quote(wanted)}; "
            f"pass {setting('underlying')} with one of {listing(names)}"
        )
    if wanted is None and len(names) > 1:
        raise ValueError(
            f"there are several underlyings, {listing(names)}; pass {setting('underlying')} with "
            "one of them, or keep the rows of one"
        )
    return ticker_key(wanted) if wanted is not None else "".join(names)


def _width(cells: list[str], expected: int) -> int:
    return len(cells) if len(cells) <= expected else max(expected, used_width(cells))


def _lines(rows: Sequence[Row]) -> Integers:
    return np.array([line for line, _ in rows], dtype=np.int64)


def _contract(cells: list[str], positions: list[int]) -> Contract | None:
    return next(filter(None, (parse_symbol(cell_at(cells, p)) for p in positions)), None)


def _known(cells: list[str], positions: list[int], words: dict[str, str]) -> str:
    """Fidelity's "Type" is that of the account, so a cell counts only if it has such a word."""
    return next(filter(None, (words.get(cell_at(cells, p).lower()) for p in positions)), "")
