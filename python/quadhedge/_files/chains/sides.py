"""The quotes of one table: each row's terms, from a column, a symbol, a title or the context."""

from __future__ import annotations

import re

import numpy as np

from ..._base.wording import setting
from ..._show.words import counted
from ..._tables.cells import Floats, Integers, Mask, Stamps, fold, listing
from ..._tables.columns import Column
from ..._tables.numerals import is_missing, is_number
from ..options.contracts import MONTHS, parse_contract
from ..options.notation import Notation, dates_in_prose
from ..options.symbols import is_ticker, root_of_series, second_root, ticker_key, underlying_of_root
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
from . import units
from .cells import Cells
from .context import Context
from .expiries import BLOCK, expiries_of
from .header import LEFT, RIGHT
from .quotes import Quotes
from .repeats import has_repeats
from .tables import Table

#: In OptionMetrics, E marks a standard contract with an unusual expiry.
_NO = ("0", "false", "n", "no", "e", "0.0")
#: In milliseconds.
_DAY = 86_400_000
_UNDATED = re.compile(r"[0-9]{1,2}:[0-9]{2}[0-9:.]*[ A-Za-z]*$|.* ago$|[^0-9]*$")
_NO_OPTION = re.compile(
    "stocks?|shares?|equity|etf|index|underlying|futures?|warrants?|bond|cash|spot|straddle|strangle"
    "|combo|spread|average|mean|median|sum"
)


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
    rises = _steps(left.numbers("strike"))
    slopes = [rises @ _steps(side.numbers("ask")) for side in (left, right)]
    if slopes[0] * slopes[1] > 0:
        raise ValueError(
            "the table has two bids and two asks, which are not those of calls and puts; head "
            "them call bid, call ask, put bid and put ask, or keep one pair"
        )
    title = fold(" ".join(left.titles.texts))
    if slopes[0] == slopes[1] and re.match("puts?\\b.*calls?$", title):
        return "put", "call"
    if slopes[0] == slopes[1] and not re.search("calls.*puts", title):
        notes.append(
            "the calls are taken to be on the left and the puts on the right; if they are not, "
            "head the columns call bid, call ask, put bid and put ask"
        )
    return ("put", "call") if slopes[0] > slopes[1] else ("call", "put")


def _steps(values: Floats) -> Integers:
    """1 where the next is higher, -1 where it is lower, and else 0."""
    return (values[1:] > values[:-1]).astype(np.int64) - (values[1:] < values[:-1])


class _Side(Cells):
    def quotes(self, kind: str, notes: list[str]) -> Quotes:
        """`kind` is the type of all the rows, if the header gives it."""
        if self.vendor.grouped:
            beside = self.columns["expiry"][0].as_text().filled_down()
            self.columns["expiry"] = [beside.otherwise(self.titles.mapped(_titled_date))]
        quoted = self._quoted(notes)
        self._fill_down(quoted)
        self.keep(quoted)
        self.settle_dayfirst()
        named, context = self.named, self.context
        types = self.constant(kind) if kind else self.stated_types()
        if not all(types.texts):
            types = types.otherwise(self.titles.mapped(_titled_type))
            types = types.otherwise(self.constant(context.type))
        # Some vendors put whole symbols under the heading of the root, and those are read already.
        self.columns["root"] = [c for c in self.columns.get("root", ()) if not _has_symbols(c)]
        roots = self.text("root", root_in)
        roots = roots.otherwise(named.root) if named else roots
        tickers = [*self.columns.get("underlying", ()), *self.columns.get("symbol", ())]
        underlyings = self._underlyings(roots)
        quotes = Quotes(
            type=types,
            strike=self.numbers("strike"),
            expiry=expiries_of(self),
            bid=self.numbers("bid"),
            ask=self.numbers("ask"),
            root=roots if all(roots.texts) else roots.otherwise(self._index_roots(tickers)),
            underlying=underlyings,
            style=self._styles(),
            date=self.dates("date") if "date" in self.columns else self._stamps(),
            spot=self._spots(),
            exchange=named.exchange if named else self.constant(""),
            line=self.lines,
        )
        units.restore(quotes, self.vendor, named.strike if named else None)
        self._require_terms(quotes)
        if named and not self.paired and (unlike := _differ(types, named.type)).any():
            notes.append(
                f"the type on line {self.lines[unlike.argmax()]} is not that of the symbol, and "
                "counts in its place; correct one"
            )
        if "milliseconds" in self.columns:
            since_midnight = np.nan_to_num(self.numbers("milliseconds")).clip(0, _DAY - 1)
            quotes.date = quotes.date + since_midnight.astype("timedelta64[ms]")
        if "date" not in self.columns and "stamp" in self.columns:
            _date_a_snapshot(quotes)
        self._check_currencies(quotes)
        quotes.keep(self._standard(quotes, notes))
        return quotes

    def stated_types(self) -> Column:
        types = self.text("type", lambda cell: RIGHTS.get(cell.lower().removesuffix(" option"), ""))
        return types.otherwise(self.named.type) if self.named else types

    def _index_roots(self, tickers: list[Column]) -> Column:
        """SPX and SPXW may differ only in a column of tickers, or in their expiries' titles."""
        for column in tickers:
            if second := set(filter(second_root, column.texts)):
                indices = set(map(ticker_key, second))
                roots = (second_root(cell) or ticker_key(cell) for cell in column.texts)
                return column.relabelled(root * (ticker_key(root) in indices) for root in roots)
        index = self.context.underlying
        return self.titles.mapped(lambda t: root_of_series(index, t) if BLOCK.fullmatch(t) else "")

    def _fill_down(self, quoted: Mask) -> None:
        """A date may be written once, and a ticker only in the row of the shares' own quote."""
        for column in map(Column.as_text, self.columns.get("date", ())[:1]):
            if "" in column.texts and column.filled().sum() == len(column.present()):
                self.columns["date"] = [column.filled_down()]
        for name in ("underlying", "symbol") * (not quoted.all()):
            for rank, column in enumerate(self.columns.get(name, ())):
                if not column.filled()[quoted].any():
                    self.columns[name][rank] = column.mapped(_titled_ticker).filled_down()

    def _stamps(self) -> Stamps:
        """Under "Time" may stand a time of day alone, or words such as "2 min ago"."""
        for column in map(Column.as_text, self.columns.get("stamp", ())[:1]):
            self.columns["stamp"] = [column.mapped(lambda c: "" if _UNDATED.match(c) else c)]
        return self.dates("stamp")

    def _quoted(self, notes: list[str]) -> Mask:
        """The rows that have an option. Side by side, a strike may be listed on one side only."""
        rows = self.has_number("strike")
        if rows.any():
            # The shares' own quote may have a strike of 0.
            strikes = self.columns["strike"][0]
            rows &= ~strikes.where(lambda cell: not cell.strip("0.,") and bool(cell))
            rows &= True if strikes.values is None else strikes.values != 0
        if self.named:
            rows |= ~np.isnat(self.named.expiry)
        own = [self.columns[name][0] for name in ("bid", "ask", "symbol") if name in self.columns]
        if not rows.all():
            typed = self.stated_types().filled() | self.paired
            rows |= typed & (self.has_number("bid") | self.has_number("ask"))
        if others := [c.where(_is_no_option) for c in self.columns.get("type", ())]:
            rows &= ~np.any(others, axis=0) | self.stated_types().filled()
        if self.paired:
            rows &= np.any([column.filled() for column in own], axis=0)
        elif not rows.all():
            notes.append(
                f"skipped {counted((~rows).sum(), 'row')} with no contract, "
                f"the first on line {self.lines[rows.argmin()]}"
            )
        return rows

    def _underlyings(self, roots: Column) -> Column:
        def ticker_in(cell: str) -> str:
            # Beside a symbol that names the root, a number is the vendor's own.
            numbered = re.search("[0-9]{3}" if any(roots.texts) else "[0-9]{7}", cell)
            plain = is_ticker(cell) and not numbered and not parse_contract(cell)
            return underlying_in(cell) if plain else ""

        # Under "Underlying" may stand its price, and some prices are whole.
        columns = [column.as_text() for column in self.columns.get("underlying", ())]
        priced = is_number if any(roots.texts) else _is_price
        self.columns["underlying"] = [c for c in columns if not any(map(priced, c.texts[:50]))]
        names = self.text("underlying", underlying_in)
        if not all(names.texts):
            few = [column for column in self.columns.get("symbol", ()) if _has_tickers(column)]
            for column in [] if "security" in self.columns else few:
                names = names.otherwise(column.mapped(ticker_in))
            names = names.otherwise(roots.mapped(underlying_of_root))
            # OptionMetrics may name the underlying by its number alone.
            names = names.otherwise(self.text("security", str))
        if (
            not all(names.texts)
            and len((titled := self.titles.mapped(_titled_ticker)).present()) > 1
        ):
            names = names.otherwise(titled)
        if "" in names.texts and len(present := names.present()) > 1:
            written = names.codes[names.filled()]
            if len(written) == len(present) or (np.diff(written) != 0).all():
                names = names.filled_down()
            self.refuse(
                ~names.filled(),
                f"the underlying is not given, and could be any of {listing(present)}; write it on "
                "every line",
            )
        return names.otherwise(
            self.constant("".join(names.present()[:1]) or self.context.underlying)
        )

    def _styles(self) -> Column:
        for column in map(Column.as_text, self.columns.get("style", ())[:1]):
            for cell in column.present():
                if style_of(cell) is None:
                    self.refuse(column.where(cell.__eq__), unknown_style(cell))
        return self.text("style", lambda cell: style_of(cell) or "")

    def _spots(self) -> Floats:
        spots = np.full(len(self.lines), np.nan)
        for rank in range(len(self.columns.get("spot", ()))):
            spots = np.where(spots > 0, spots, self.numbers("spot", rank))
        if "spot bid" in self.columns:
            middle = self.numbers("spot bid") / 2 + self.numbers("spot ask") / 2
            spots = np.where(
                spots > 0, spots, np.where(self.numbers("spot bid") > 0, middle, np.nan)
            )
        return np.where(spots > 0, spots, self.context.spot)

    def _require_terms(self, quotes: Quotes) -> None:
        self.refuse(~quotes.type.filled(), NO_TYPE)
        self.refuse(~(quotes.strike > 0), NO_STRIKE)
        everywhere = "expiry" not in self.columns and not self.named
        given = f"the table has no expiry; add a column headed expiry, or pass {setting('expiry')}"
        self.refuse(np.isnat(quotes.expiry), given if everywhere else NO_EXPIRY)

    def _check_currencies(self, quotes: Quotes) -> None:
        currencies = self.text("currency", lambda cell: "" if is_missing(cell) else cell.upper())
        if len(currencies.present()) > 1:
            usual = np.zeros(len(quotes.underlying.texts), dtype=np.int32)
            stated = currencies.filled()
            usual[quotes.underlying.codes[stated][::-1]] = currencies.codes[stated][::-1]
            self.refuse(
                stated & (usual[quotes.underlying.codes] != currencies.codes),
                "the quote is in another currency than the first on its ticker; give each listing "
                "a ticker of its own",
            )

    def _standard(self, quotes: Quotes, notes: list[str]) -> Mask:
        """False for a contract that delivers something else than the others on its underlying."""
        special = self.text(
            "special", lambda cell: "y" * (not is_missing(cell) and fold(cell) not in _NO)
        )
        odd = special.filled()
        sizes = self.text("multiplier", _size).otherwise(self.titles.mapped(_titled_size))
        if self.vendor.size:
            odd |= sizes.where(lambda size: size not in ("", self.vendor.size))
        elif len(sizes.present()) > 1:
            odd |= units.has_odd_size(sizes, quotes.underlying)
        if odd.any():
            notes.append(
                f"left out {counted(odd.sum(), 'quote')} of contracts with a special size or "
                f"settlement, the first on line {self.lines[odd.argmax()]}"
            )
        return ~odd


def _differ(types: Column, others: Column) -> Mask:
    unlike: Mask = others.filled() & (types.where("put".__eq__) != others.where("put".__eq__))
    return unlike


def _is_no_option(cell: str) -> bool:
    return bool(_NO_OPTION.fullmatch(fold(cell)))


def _is_price(cell: str) -> bool:
    return is_number(cell) and not cell.isdigit()


def _has_symbols(column: Column) -> bool:
    return all(map(parse_contract, column.texts[:20]))


def _has_tickers(column: Column) -> bool:
    cells = {cell for cell in column.texts[:20] if cell and not parse_contract(cell)}
    return bool(cells) and not {"call", "put"}.intersection(map(fold, cells))


def _titled_type(title: str) -> str:
    kinds = set(re.findall(r"\b(call|put)s?\b", fold(title)))
    return kinds.pop() if len(kinds) == 1 else ""


def _titled_date(title: str) -> str:
    return next((written for written, _ in dates_in_prose((0, [title]))), "")


def _titled_ticker(title: str) -> str:
    plain = re.fullmatch(r"(?!(?:CALLS?|PUTS?|[IOA]TM)$)[A-Z][A-Z.]{0,5}", title)
    return ticker_key(title) if plain and title not in MONTHS else ""


def _size(cell: str) -> str:
    """Yahoo writes REGULAR for 100. OptionMetrics writes -99 for a size that it does not know."""
    if is_missing(cell) or cell.startswith("-"):
        return ""
    return "100" if cell.upper() == "REGULAR" else re.sub(r"[.,]0*$", "", cell)


def _titled_size(title: str) -> str:
    block = BLOCK.fullmatch(title)
    return block["size"] + (block["adjusted"] or "") if block else ""


def _date_a_snapshot(quotes: Quotes) -> None:
    """Where no contract comes twice, the times are those of each quote's last change."""
    known = quotes.date[~np.isnat(quotes.date)]
    if not len(known) or has_repeats(quotes):
        return
    all_listed = quotes.expiry.min() >= known.max().astype("datetime64[D]")
    if all_listed or np.ptp(known) < np.timedelta64(7, "D"):
        quotes.date = np.full(len(quotes), known.max())
