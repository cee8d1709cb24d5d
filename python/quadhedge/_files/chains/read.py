"""Read chains of option quotes as an exchange or a vendor wrote them."""

from __future__ import annotations

import datetime
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._base.wording import argument, setting
from ..._show.words import counted
from ..._tables.cells import label, listing, quote
from ..._tables.columns import Column
from ..._tables.reading import check_arguments, notes_on
from ..._tables.runs import unpacked_size
from ..options.notation import Notation
from ..options.symbols import adjusted_notes, one_underlying, ticker_key
from .context import Context, context_of
from .quotes import Quotes
from .repeats import sort_and_thin
from .sides import quotes_in
from .tables import MOST_BYTES, MOST_ROWS, NoChainError, read_content, too_large
from .units import refuse_other_units

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".gz", ".xlsx", ".parquet", ".pq"})
#: Files that a message names.
_MOST_FILES = 5
#: Bytes. Under this size, a file is read sooner than its lines are counted first.
_LARGE = 400_000_000


def read_chains(
    paths: Paths,
    *,
    expiry: Any = None,
    date: Any = None,
    underlying: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read the option quotes of every date and underlying, from text, .xlsx or Parquet.

    Parameters
    ----------
    paths
        A file, a folder, or a list of those: at most 20 million rows and 4 GB in all.
    expiry, date
        The expiry, and the date of the quotes, where a file has none.
    underlying
        The one ticker to keep. It also names quotes whose file does not.
    dayfirst, decimal
        As for `read_prices`. Needed only if a file reads two ways.

    Returns
    -------
    DataFrame
        A row per contract and date, with `type` ("call" or "put"), `strike`, `expiry`, `bid`, `ask`
        (NaN if there is no offer) and `mid` (NaN unless 0 < bid <= ask). `root`, `underlying`,
        `style`, the `date` of the quotes and the `spot` are empty where no file gives them.

    Warns
    -----
    UserWarning
        Of adjusted contracts, and of rows and files left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import quadhedge as qh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     text = "symbol,bid,ask\\nABC240419P00095000,0.85,0.95\\nXYZ240419C00050000,2.0,2.1\\n"
    ...     _ = pathlib.Path(folder, "chain.csv").write_text(text)
    ...     qh.read_chains(folder, date="2024-03-08")[["date", "underlying", "strike", "mid"]]
            date underlying  strike   mid
    0 2024-03-08        ABC    95.0  0.90
    1 2024-03-08        XYZ    50.0  2.05
    """
    reading = _Reading(paths, underlying, dayfirst, decimal, expiry, date)
    parts = reading.parts()
    with notes_on(reading.name) as notes:
        quotes = reading.joined(parts)
        if underlying is not None:
            _select(quotes, underlying)
        if 0 < (undated := np.isnat(quotes.date).sum()) < len(quotes):
            notes.append(f"{counted(undated, 'quote')} have no date; pass {setting('date')}")
        return _finished(quotes, notes)


def read_options(
    path: Paths,
    *,
    underlying: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    expiry: Any = None,
    date: Any = None,
) -> pd.DataFrame:
    """Read the chain of one underlying on its latest date: those rows of `read_chains`.

    Parameters
    ----------
    path
        The file, or a list of files, as when calls and puts come apart.
    underlying
        The ticker to keep. Needed only if the file has several.
    dayfirst, decimal, expiry, date
        As for `read_chains`.

    Returns
    -------
    DataFrame
        A row per contract, as from `read_chains`.

    Warns
    -----
    UserWarning
        Of crossed bids, adjusted contracts, earlier quote dates and other rows left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import quadhedge as qh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "chain.csv")
    ...     _ = path.write_text("contractSymbol,bid,ask\\nABC240419P00095000,0.85,0.95\\n")
    ...     qh.read_options(path)[["type", "strike", "expiry", "bid", "ask"]]
      type  strike     expiry   bid   ask
    0  put    95.0 2024-04-19  0.85  0.95
    """
    return _one_chain(_Reading(path, underlying, dayfirst, decimal, expiry, date), underlying)


def read_options_of(
    day: Any, path: Paths, *, underlying: str | None, dayfirst: Any = None, decimal: Any = None
) -> pd.DataFrame:
    """As `read_options`, but the quotes of `day` if there are any."""
    return _one_chain(_Reading(path, underlying, dayfirst, decimal, None, None), underlying, day)


def _one_chain(reading: _Reading, underlying: str | None, day: Any = None) -> pd.DataFrame:
    parts = reading.parts(depth=2)
    with notes_on(reading.name, depth=1) as notes:
        quotes = reading.joined(parts)
        _select(quotes, underlying)
        if day is not None and (wanted := quotes.days == np.datetime64(day, "D")).any():
            quotes.keep(wanted | np.isnat(quotes.date))
        _keep_latest(quotes, notes)
        chain = _finished(quotes, notes)
        notes += _without_mids(chain)
        return chain


class _Reading:
    """The files of one call, and what stands in for their gaps."""

    def __init__(
        self, paths: Any, underlying: Any, dayfirst: Any, decimal: Any, expiry: Any, date: Any
    ) -> None:
        given = list(paths) if isinstance(paths, list | tuple) and paths else [paths]
        for each in given:
            check_arguments(each, dayfirst, decimal, underlying)
        self._notation = Notation(dayfirst, decimal)
        self._expiry, self._date = self._day("expiry", expiry), self._day("date", date)
        self._named = list(map(os.fsdecode, given))
        more = f" and {len(given) - _MOST_FILES} more" * (len(given) > _MOST_FILES)
        self.name = " and ".join(self._named[:_MOST_FILES]) + more
        with notes_on(self.name):
            self._files = [file for path in self._named for file in _files_at(path)]
            _check_size([file for file in self._files if os.path.isfile(file)])
        self._tickers = _tickers_of(self._files)
        self._rows = 0

    def _day(self, name: str, value: Any) -> datetime.date | None:
        if value is None:
            return None
        dated = isinstance(value, str | datetime.date | np.datetime64)
        if not dated or not (day := self._notation.day_in_prose(str(value), "")):
            raise ValueError(f"{argument(name)} is {value!r}: give a date such as '2024-04-19'")
        return day

    def parts(self, depth: int = 1) -> list[Quotes]:
        parts = []
        for path in self._files:
            with notes_on(path, depth) as notes:
                parts += self._quotes(path, notes)
        return parts

    def _quotes(self, path: str, notes: list[str]) -> list[Quotes]:
        try:
            content = read_content(path, self._notation, notes)
        except NoChainError:
            if path in self._named:
                raise
            notes.append("left out, since it has no header of a chain")
            return []
        context = context_of(path, content.prose, content.notation)
        context.underlying = context.underlying or self._tickers.get(path, "")
        context.expiry = context.expiry or self._expiry
        parts = [quotes_in(table, content.notation, context, notes) for table in content.tables]
        if not (parts := [part for part in parts if len(part)]):
            if path in self._named:
                raise ValueError("there are no quotes under the header; download the chain again")
            notes.append("left out, since it has no quotes")
            return []
        quotes = Quotes.joined(parts)
        for name, prices in (("bid", quotes.bid), ("ask", quotes.ask)):
            if (negative := prices < 0).any():
                raise ValueError(
                    f"line {quotes.line[negative.argmax()]}: the {name} is negative; correct it, "
                    "or empty the cell"
                )
        refuse_other_units(quotes)
        if (undated := np.isnat(quotes.date)).any():
            if context.second_date:
                raise ValueError(
                    f"line {context.second_date}: the titles give several dates; add a column "
                    "headed date, or save each date as a file of its own"
                )
            headings = [cell for table in content.tables for cell in table.header.unread_dates]
            if (
                day := context.date
                or self._date
                or _unexplained_date(quotes, context, headings, notes)
            ):
                quotes.date[undated] = np.datetime64(day, "ns")
        self._rows += len(quotes)
        if self._rows > MOST_ROWS:
            raise too_large()
        return [quotes]

    def joined(self, parts: list[Quotes]) -> Quotes:
        if not parts:
            raise ValueError("no file here is a chain; give files with columns headed bid and ask")
        quotes = Quotes.joined(parts)
        parts.clear()
        names = quotes.underlying.present()
        if len(names) > 1 and not quotes.underlying.filled().all():
            raise ValueError(
                f"some quotes name no underlying, and could be on any of {listing(names)}; add a "
                "column headed underlying"
            )
        quotes.underlying = quotes.underlying.otherwise(
            Column.constant("".join(names[:1]), len(quotes))
        )
        return quotes


def _files_at(path: str) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    files = (file for file in Path(path).rglob("*") if file.suffix.lower() in _SUFFIXES)
    hidden = (".", "~$", "_")
    return sorted(
        str(file)
        for file in files
        if file.is_file() and not any(p.startswith(hidden) for p in file.relative_to(path).parts)
    )


def _check_size(files: list[str]) -> None:
    """Refuse at once what is plainly past the limits."""
    size = sum(map(unpacked_size, files))
    if size > MOST_BYTES:
        raise too_large()
    if size > _LARGE:
        with open(files[0], "rb") as file:
            head = file.read(2**20)
        if head.isascii() and head.count(b"\n") * size > 1.2 * MOST_ROWS * len(head):
            raise too_large()


def _tickers_of(files: list[str]) -> dict[str, str]:
    """Files such as ABC.csv and XYZ_2024-03-08.csv are not of one underlying."""
    starts = {f: re.match(r"(?!CALL|PUT)[A-Z]{1,5}(?=[-_. ])", os.path.basename(f)) for f in files}
    tickers = {file: ticker_key(found[0]) for file, found in starts.items() if found}
    return tickers if len(set(tickers.values())) > 1 else {}


def _unexplained_date(
    quotes: Quotes, context: Context, headings: list[str], notes: list[str]
) -> datetime.date | None:
    """A date that the prose does not explain counts if it is alone, and before every expiry."""
    expiries = set(np.unique(quotes.expiry).astype("datetime64[D]").tolist())
    bare = {day: line for day, line in context.bare_dates.items() if day not in expiries}
    if len(bare) == 1 and min(bare) < min(expiries):
        return min(bare)
    places = [f"{quote(text)} on line {line}" for text, line in context.unread.items()]
    places += [f"{day} on line {line}" for day, line in bare.items()]
    places += [f"the column {quote(heading)}" for heading in headings]
    if places and np.isnat(quotes.date).all():
        notes.append(
            f"the quotes have no date, though {places[0]} may give it; pass {setting('date')}, or "
            "add a column headed date"
        )
    return None


def _select(quotes: Quotes, wanted: str | None) -> None:
    name = one_underlying(quotes.underlying.present(), wanted)
    quotes.keep(quotes.underlying.where(lambda own: own in ("", name)))
    quotes.underlying = Column.constant(name, len(quotes))


def _keep_latest(quotes: Quotes, notes: list[str]) -> None:
    days = quotes.days
    if (dates := np.unique(days[~np.isnat(days)])).size:
        if len(dates) > 1:
            notes.append(f"of {len(dates)} quote dates, the latest is used: {label(dates[-1])}")
        quotes.keep(~(days < dates[-1]))
        quotes.date[np.isnat(quotes.date)] = dates[-1]


def _finished(quotes: Quotes, notes: list[str]) -> pd.DataFrame:
    sort_and_thin(quotes, notes)
    notes += adjusted_notes(quotes.root.present())
    return quotes.frame()


def _without_mids(chain: pd.DataFrame) -> list[str]:
    """Zero bids and missing offers are usual far out of the money, so alone they need no word."""
    bid, ask = chain["bid"], chain["ask"]
    if not (bid > ask).any() and chain["mid"].notna().any():
        return []
    faults = {"zero bid": bid == 0, "crossed bid": bid > ask, "missing offer": ask.isna()}
    found = [counted(int(rows.sum()), noun) for noun, rows in faults.items() if rows.any()]
    return [f"kept {', '.join(found)} among {len(chain)} quotes; they give no mid price"] * bool(
        found
    )
