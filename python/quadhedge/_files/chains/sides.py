"""The quotes of one table: each row's terms, from a column, a symbol, a title or the context."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ..._base.wording import setting
from ..._tables.cells import Floats, Integers, Mask, Stamps, counted, fold, listing
from ..._tables.columns import Column
from ..._tables.dates import is_date
from ..._tables.numerals import is_missing, is_number
from ..options.contracts import LAST_YEAR_OF_SATURDAYS, parse_contract
from ..options.headings import Fields
from ..options.notation import Notation, dates_in_prose
from ..options.symbols import is_ticker, underlying_of_root
from ..options.terms import (
    NO_EXPIRY,
    NO_STRIKE,
    NO_TYPE,
    RIGHTS,
    root_in,
    style_of,
    underlying_in,
    unknown_style,
)
from ..options.weeks import WEEK, expiry_of_week
from . import units
from .context import Context
from .header import LEFT, RIGHT
from .quotes import Quotes
from .repeats import has_repeats
from .symbols import Named, named_in
from .tables import Table

#: thinkorswim's title of an expiry: "19 APR 24 (42) 100 (Weeklys)", with the days and the size.
_BLOCK = re.compile(r".*? +\((?P<days>-?[0-9]+)\) +(?P<size>[0-9]+)(?P<adjusted>/[0-9]+)?.*")
_NAT = np.datetime64("NaT", "ns")


def quotes_in(table: Table, notation: Notation, context: Context, notes: list[str]) -> Quotes:
    sides = {
        name: _Side(table, fields, notation, context) for name, fields in table.header.sides.items()
    }
    kinds = {name: name for name in sides}
    if LEFT in sides:
        kinds = dict(zip((LEFT, RIGHT), _order(sides[LEFT], sides[RIGHT], notes), strict=True))
    return Quotes.joined([side.quotes(kinds[name], notes) for name, side in sides.items()])


def _order(left: _Side, right: _Side, notes: list[str]) -> tuple[str, str]:
    """Which of two unlabelled sides has the calls. A call gets cheaper as the strike rises."""
    if left.stated_types().present() and right.stated_types().present():
        return "", ""
    rises = np.diff(left.numbers("strike"))
    slopes = [np.nansum(np.sign(rises * np.diff(side.numbers("ask")))) for side in (left, right)]
    if slopes[0] * slopes[1] > 0:
        raise ValueError(
            "the table has two bids and two asks, which are not those of calls and puts; head "
            "them call bid, call ask, put bid and put ask, or keep one pair"
        )
    if slopes[0] == slopes[1] and not re.search("calls.*puts", fold(" ".join(left.titles.texts))):
        notes.append(
            "the calls are taken to be on the left and the puts on the right; if they are not, "
            "head the columns call bid, call ask, put bid and put ask"
        )
    return ("put", "call") if slopes[0] > slopes[1] else ("call", "put")


class _Side:
    """A table's calls or its puts if they stand side by side, or else both."""

    def __init__(self, table: Table, fields: Fields, notation: Notation, context: Context) -> None:
        self._notation, self._context = notation, context
        self._vendor = table.header.vendor
        self._columns = {name: [table.columns[p] for p in some] for name, some in fields.items()}
        self._lines, self.titles = table.lines, table.titles

    def quotes(self, kind: str, notes: list[str]) -> Quotes:
        """`kind` is the type of all the rows, if the header gives it."""
        if self._vendor.grouped:
            self._columns["expiry"] = [self._columns["expiry"][0].as_text().filled_down()]
        self._keep(self._quoted(kind, notes))
        self._settle_dayfirst()
        named, context = self._named, self._context
        types = self._constant(kind) if kind else self.stated_types()
        if not all(types.texts):
            types = types.otherwise(self.titles.mapped(_titled_type))
            types = types.otherwise(self._constant(context.type))
        roots = self._text("root", root_in)
        roots = roots.otherwise(named.root) if named else roots
        quotes = Quotes(
            type=types,
            strike=self.numbers("strike"),
            expiry=self._expiries(),
            bid=self.numbers("bid"),
            ask=self.numbers("ask"),
            root=roots,
            underlying=self._underlyings(roots),
            style=self._styles(),
            date=self._dates("date") if "date" in self._columns else self._dates("stamp"),
            spot=self._spots(),
            exchange=named.exchange if named else self._constant(""),
            line=self._lines,
        )
        units.restore(quotes, self._vendor, named.strike if named else None)
        self._require_terms(quotes)
        if "date" not in self._columns and "stamp" in self._columns:
            _date_a_snapshot(quotes)
        self._check_currencies(quotes)
        quotes.keep(self._standard(quotes, notes))
        return quotes

    def stated_types(self) -> Column:
        types = self._text(
            "type", lambda cell: RIGHTS.get(cell.lower().removesuffix(" option"), "")
        )
        return types.otherwise(self._named.type) if self._named else types

    def numbers(self, name: str, rank: int = 0) -> Floats:
        if name not in self._columns:
            return np.full(len(self._lines), np.nan)
        column = self._columns[name][rank]
        values = np.full(len(column), np.nan) if column.values is None else column.values.copy()
        if any(column.texts):
            read = self._notation.numbers(column.texts, self._first_lines(column), name)
            values = np.where(np.isnan(values), read[column.codes], values)
        self._refuse(np.isinf(values), f"the {name} is too large; correct it")
        return values

    @cached_property
    def _named(self) -> Named | None:
        found = None
        for column in [*self._columns.get("symbol", ()), *self._columns.get("root", ())]:
            if found is None or np.isnat(found.expiry).any():
                named = named_in(column)
                found = found.otherwise(named) if found and named else found or named
        return found

    def _constant(self, text: str) -> Column:
        return Column.constant(text, len(self._lines))

    def _text(self, name: str, read: Callable[[str], str]) -> Column:
        """From the most trusted of the field's columns in which `read` finds something."""
        columns = [column.as_text().mapped(read) for column in self._columns.get(name, ())]
        return reduce(Column.otherwise, columns) if columns else self._constant("")

    def _first_lines(self, column: Column) -> Integers:
        """Where each of its texts first stands."""
        lines = np.zeros(len(column.texts), dtype=np.int64)
        lines[column.codes[::-1]] = self._lines[::-1]
        return lines

    def _refuse(self, rows: Mask, fault: str) -> None:
        if rows.any():
            raise ValueError(f"line {self._lines[rows.argmax()]}: {fault}")

    def _has_number(self, name: str) -> Mask:
        for column in self._columns.get(name, ())[:1]:
            numeric = column.where(is_number)
            return numeric if column.values is None else numeric | ~np.isnan(column.values)
        return np.zeros(len(self._lines), dtype=bool)

    def _quoted(self, kind: str, notes: list[str]) -> Mask:
        """The rows that have an option. Side by side, a strike may be listed on one side only."""
        rows = self._has_number("strike")
        if self._named:
            rows |= ~np.isnat(self._named.expiry)
        own = [self._columns[name][0] for name in ("bid", "ask", "symbol") if name in self._columns]
        if not rows.all():
            typed = self.stated_types().filled() if not kind else True
            rows |= typed & (self._has_number("bid") | self._has_number("ask"))
        if others := [c.where(_is_no_option) for c in self._columns.get("type", ())]:
            rows &= ~np.any(others, axis=0) | self.stated_types().filled()
        if kind:
            rows &= np.any([column.filled() for column in own], axis=0)
        elif not rows.all():
            notes.append(
                f"skipped {counted((~rows).sum(), 'row')} with no contract, "
                f"the first on line {self._lines[rows.argmin()]}"
            )
        return rows

    def _keep(self, rows: Mask) -> None:
        if not rows.all():
            self._columns = {
                name: [c.take(rows) for c in some] for name, some in self._columns.items()
            }
            self._lines, self.titles = self._lines[rows], self.titles.take(rows)
            del self._named

    def _settle_dayfirst(self) -> None:
        pairs: list[tuple[str, Any]] = []
        for name in ("expiry", "date", "stamp"):
            for column in self._columns.get(name, ())[:1]:
                days = np.full(len(column.texts), _NAT)
                if name == "expiry" and self._named:
                    days[column.codes] = self._named.expiry
                pairs += zip(column.texts, days.astype("datetime64[D]").tolist(), strict=True)
        self._notation = self._notation.settled_by(pairs)
        if self._notation.dayfirst is None:
            self._notation = replace(self._notation, dayfirst=self._vendor.dayfirst)

    def _dates(self, name: str) -> Stamps:
        if name not in self._columns:
            return np.full(len(self._lines), _NAT)
        return self._read_dates(self._columns[name][0].as_text())

    def _read_dates(self, column: Column) -> Stamps:
        return self._notation.dates(column.texts, self._first_lines(column))[column.codes]

    def _expiries(self) -> Stamps:
        column = self._columns.get("expiry", [self._constant("")])[0].as_text()
        if any(self.titles.texts) and not all(map(is_date, column.texts)):
            column = self._completed(column)
        if self._named:
            # A month with no day, or a day with no year, is made exact by the symbol.
            vague = column.where(lambda cell: re.fullmatch(r"[A-Za-z]{3}[1-5]? [0-9]{1,2}", cell))
            vague &= ~np.isnat(self._named.expiry)
            column = Column(np.where(vague, 0, column.codes + 1), ["", *column.texts]).take(
                np.arange(len(column))
            )
        days = self._read_dates(column).astype("datetime64[D]")
        old = np.flatnonzero(days < np.datetime64(f"{LAST_YEAR_OF_SATURDAYS + 1}-01-01"))
        # Day 2 of the count from 1970 is a Saturday.
        days[old] -= (days[old].view(np.int64) % 7 == 2).astype("timedelta64[D]")
        expiries = days.astype("datetime64[ns]")
        if self._named:
            expiries = np.where(np.isnat(expiries), self._named.expiry, expiries)
        if self._context.expiry and np.isnat(expiries).all():
            expiries[:] = np.datetime64(self._context.expiry, "ns")
        return expiries

    def _completed(self, expiries: Column) -> Column:
        """With the help of the title above each row, where a cell is not a whole date."""
        width = len(self.titles.texts)
        pairs, codes = np.unique(
            expiries.codes.astype(np.int64) * width + self.titles.codes, return_inverse=True
        )
        texts = []
        for pair in pairs.tolist():
            cell, title = expiries.texts[pair // width], self.titles.texts[pair % width]
            block, dates = _BLOCK.fullmatch(title), dates_in_prose((0, [title]))
            if block and re.fullmatch(WEEK, cell.upper()):
                cell = str(expiry_of_week(cell, self._context.date, block["days"]) or cell)
            elif len(dates) == 1 and not is_date(cell.partition(" (")[0]):
                written, before = dates[0]
                day = self._notation.day_in_prose(written, title)
                short = day and fold(cell) in (fold(f"{day:%b} {day.day}"), fold(f"{day:%b %d}"))
                if day and (short or (not cell and re.search("(?i)exp", before))):
                    cell = str(day)
            texts.append(cell)
        return Column(codes.astype(np.int32), texts)

    def _underlyings(self, roots: Column) -> Column:
        def ticker_in(cell: str) -> str:
            plain = is_ticker(cell) and not re.search("[0-9]{3}", cell) and not parse_contract(cell)
            return underlying_in(cell) if plain else ""

        # Under "Underlying" may stand its price, and some prices are whole.
        columns = [column.as_text() for column in self._columns.get("underlying", ())]
        self._columns["underlying"] = [c for c in columns if not any(map(_is_price, c.texts[:50]))]
        names = self._text("underlying", underlying_in)
        if not all(names.texts):
            few = [column for column in self._columns.get("symbol", ()) if _has_tickers(column)]
            for column in [] if "security" in self._columns else few:
                names = names.otherwise(column.mapped(ticker_in))
            names = names.otherwise(roots.mapped(underlying_of_root))
            # OptionMetrics may name the underlying by its number alone.
            names = names.otherwise(self._text("security", str))
        if "" in names.texts and len(present := names.present()) > 1:
            written = names.codes[names.filled()]
            if len(written) == len(present) or (np.diff(written) != 0).all():
                names = names.filled_down()
            self._refuse(
                ~names.filled(),
                f"the underlying is not given, and could be any of {listing(present)}; write it on "
                "every line",
            )
        return names.otherwise(
            self._constant("".join(names.present()[:1]) or self._context.underlying)
        )

    def _styles(self) -> Column:
        for column in map(Column.as_text, self._columns.get("style", ())[:1]):
            for cell in column.present():
                if style_of(cell) is None:
                    self._refuse(column.where(cell.__eq__), unknown_style(cell))
        return self._text("style", lambda cell: style_of(cell) or "")

    def _spots(self) -> Floats:
        spots = np.full(len(self._lines), np.nan)
        for rank in range(len(self._columns.get("spot", ()))):
            spots = np.where(spots > 0, spots, self.numbers("spot", rank))
        if "spot bid" in self._columns:
            middle = self.numbers("spot bid") / 2 + self.numbers("spot ask") / 2
            spots = np.where(
                spots > 0, spots, np.where(self.numbers("spot bid") > 0, middle, np.nan)
            )
        return np.where(spots > 0, spots, self._context.spot)

    def _require_terms(self, quotes: Quotes) -> None:
        self._refuse(~quotes.type.filled(), NO_TYPE)
        self._refuse(~(quotes.strike > 0), NO_STRIKE)
        everywhere = "expiry" not in self._columns and not self._named
        given = f"the table has no expiry; add a column headed expiry, or pass {setting('expiry')}"
        self._refuse(np.isnat(quotes.expiry), given if everywhere else NO_EXPIRY)

    def _check_currencies(self, quotes: Quotes) -> None:
        currencies = self._text("currency", lambda cell: "" if is_missing(cell) else cell.upper())
        if len(currencies.present()) > 1:
            usual = np.zeros(len(quotes.underlying.texts), dtype=np.int32)
            stated = currencies.filled()
            usual[quotes.underlying.codes[stated][::-1]] = currencies.codes[stated][::-1]
            self._refuse(
                stated & (usual[quotes.underlying.codes] != currencies.codes),
                "the quote is in another currency than the first on its ticker; give each listing "
                "a ticker of its own",
            )

    def _standard(self, quotes: Quotes, notes: list[str]) -> Mask:
        """False for a contract that delivers something else than the others on its underlying."""
        special = self._text(
            "special", lambda cell: "y" * (fold(cell) in ("1", "true", "y", "yes"))
        )
        odd = special.filled()
        sizes = self._text("multiplier", _size).otherwise(self.titles.mapped(_titled_size))
        if len(sizes.present()) > 1:
            odd |= units.has_odd_size(sizes, quotes.underlying)
        if odd.any():
            notes.append(
                f"left out {counted(odd.sum(), 'quote')} of contracts with a special size or "
                f"settlement, the first on line {self._lines[odd.argmax()]}"
            )
        return ~odd


def _is_no_option(cell: str) -> bool:
    return fold(cell) in ("stock", "shares", "equity", "etf", "index", "underlying", "future")


def _is_price(cell: str) -> bool:
    return is_number(cell) and not cell.isdigit()


def _has_tickers(column: Column) -> bool:
    cells = {cell for cell in column.texts[:20] if cell and not parse_contract(cell)}
    return bool(cells) and not {"call", "put"}.intersection(map(fold, cells))


def _titled_type(title: str) -> str:
    kinds = set(re.findall(r"\b(call|put)s?\b", fold(title)))
    return kinds.pop() if len(kinds) == 1 else ""


def _size(cell: str) -> str:
    """Yahoo writes REGULAR for 100. OptionMetrics writes -99 for a size that it does not know."""
    if is_missing(cell) or cell.startswith("-"):
        return ""
    return "100" if cell.upper() == "REGULAR" else re.sub(r"[.,]0*$", "", cell)


def _titled_size(title: str) -> str:
    block = _BLOCK.fullmatch(title)
    return block["size"] + (block["adjusted"] or "") if block else ""


def _date_a_snapshot(quotes: Quotes) -> None:
    """Where no contract comes twice, the times are those of each quote's last change."""
    known = quotes.date[~np.isnat(quotes.date)]
    if len(known) and not has_repeats(quotes) and np.ptp(known) < np.timedelta64(7, "D"):
        quotes.date = np.full(len(quotes), known.max())
