"""Read a chain of option quotes as an exchange or a vendor wrote it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..._tables.cells import cell_at, counted, label, listing
from ..._tables.decoding import load_bytes
from ..._tables.numerals import is_missing, numbers_or_nan
from ..._tables.reading import check_arguments, notes_on
from .headings import chain_sides, heading_key
from .symbols import is_adjusted_root
from .table import (
    TOTAL,
    OptionTable,
    Section,
    one_underlying,
    require_terms,
    with_underlyings,
)

_CONTRACT = ["expiry", "type", "strike", "root"]
_COLUMNS = ["type", "strike", "expiry", "bid", "ask", "mid"]
_COLUMNS += ["root", "underlying", "style", "date", "spot"]
_DAY = r"[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4}|[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{2,4}"
# Cboe's titles: "Date: March 8, 2024 at 4:15 PM EST", and formerly "Mar 08 2012 @ 15:10 ET".
_TITLE_DATE = re.compile(rf"^Date: *({_DAY})|^({_DAY}) *@", re.IGNORECASE)


def read_options(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    underlying: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read a chain of option quotes from delimited text or an .xlsx workbook.

    Parameters
    ----------
    path
        The file, of at most 200 MB, or a list of files, as when calls and puts come apart.
    underlying
        The ticker to keep. Needed only if the file has several.
    dayfirst, decimal
        As for `read_prices`. Needed only if the file reads two ways.

    Returns
    -------
    DataFrame
        A row per contract, with `type` ("call" or "put"), `strike`, `expiry`, `bid`, `ask` (NaN if
        there is no offer) and `mid` (NaN unless 0 < bid <= ask). `root`, `underlying`, `style`,
        the `date` of the quotes and the `spot` are empty where the file does not give them.

    Warns
    -----
    UserWarning
        Of zero and crossed bids, adjusted contracts, earlier quote dates and other rows left out.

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
    paths: list[Any] = list(path) if isinstance(path, list | tuple) and path else [path]
    parts = []
    for each in paths:
        check_arguments(each, dayfirst, decimal, underlying)
        with notes_on(each) as notes:
            data = load_bytes(os.fsdecode(each))
            table = OptionTable(
                data, "bid", lambda row: bool(chain_sides(row)), (dayfirst, decimal), notes
            )
            parts.append(_quotes(table))
    with notes_on(" and ".join(map(os.fsdecode, paths))) as notes:
        quotes = with_underlyings(pd.concat(parts, ignore_index=True))
        name = one_underlying(quotes["underlying"].tolist(), underlying)
        quotes = quotes[quotes["underlying"].isin([name, ""])].assign(underlying=name)
        quotes = _one_per_contract(_latest(quotes, notes), notes)
        return _with_mids(quotes, notes)[_COLUMNS].reset_index(drop=True)


def _quotes(table: OptionTable) -> pd.DataFrame:
    if not table.found:
        raise ValueError(
            "no header of a chain was found; give columns headed bid and ask, beside the option's "
            "symbol or its type, strike and expiry"
        )
    _, header = next(table.rows)
    rows = [row for row in table.rows if row[1] != header]
    parts = []
    for kind, fields in chain_sides(header).items():
        own = fields["bid"][:1] + fields["ask"][:1] + fields.get("symbol", [])[:1]
        own += [] if kind else fields.get("strike", [])
        # Notes and totals have no quotes. Side by side, a strike may be listed on one side only.
        quoted = [row for row in rows if _has_contract(row[1], own)]
        if not kind and (others := sorted({r[0] for r in rows} - {r[0] for r in quoted})):
            table.notes.append(
                f"skipped {counted(len(others), 'row')} with no contract, "
                f"the first on line {others[0]}"
            )
        if quoted:
            table.check(quoted, header, fields)
            table.settle_dayfirst(quoted, fields)
            parts.append(_side(_thinned(Section(table, quoted, fields)), kind))
    if not parts:
        raise ValueError("there are no quotes under the header; download the chain again")
    quotes = pd.concat(parts, ignore_index=True)
    if _in_thousandths(header, quotes):
        quotes["strike"] /= 1000
    return quotes.fillna(_from_titles(table))


def _has_contract(cells: list[str], positions: list[int]) -> bool:
    filled = list(filter(None, cells))
    given = not all(is_missing(cell_at(cells, position)) for position in positions)
    numeric = re.search("[0-9]", "".join(filled)) is not None
    return given and numeric and len(filled) > 1 and not TOTAL.fullmatch(filled[0])


def _thinned(section: Section) -> Section:
    """Years of quotes are slow to read, so of each underlying's earlier days one row stays."""
    days = section.table.dates(section.cells("date"), section.lines).astype("datetime64[D]")
    names = section.cells("security" if "security" in section.fields else "underlying")
    keys = pd.DataFrame({"name": names, "day": days})
    if not any(names):
        return section
    earlier = keys["day"] < keys.groupby("name")["day"].transform("max")
    return replace(section, rows=list(compress(section.rows, ~(earlier & keys.duplicated()))))


def _side(section: Section, kind: str) -> pd.DataFrame:
    quotes = section.contracts(kind)
    require_terms(quotes)
    for field in ("bid", "ask"):
        quotes[field] = section.numbers(field)
        if (negative := quotes[field] < 0).any():
            raise ValueError(
                f"line {quotes['line'][negative].iloc[0]}: the {field} is negative; correct it, or "
                "empty the cell"
            )
    # OptionMetrics may name the underlying by its number alone.
    unnamed = (quotes["underlying"] == "") & (quotes["root"] == "")
    quotes["underlying"] = quotes["underlying"].mask(unnamed, pd.Series(section.cells("security")))
    middle = (section.numbers("spot bid") + section.numbers("spot ask")) / 2
    spot = pd.Series(section.numbers("spot")).fillna(pd.Series(middle))
    dates = section.table.dates(section.cells("date"), section.lines)
    return quotes.assign(date=dates, spot=spot.where(spot > 0))


def _in_thousandths(header: list[str], quotes: pd.DataFrame) -> bool:
    """OptionMetrics gives strikes times 1000, unless its user has divided them already."""
    keys, strikes = set(map(heading_key, header)), quotes["strike"]
    if "strikeprice" not in keys or not keys & {"cpflag", "exdate", "bestoffer"}:
        return False
    too_dear = (quotes["type"] == "put") & (quotes["bid"] > strikes / 1000)
    return bool((strikes % 10 == 0).all() and strikes.max() >= 1000 and not too_dear.any())


def _from_titles(table: OptionTable) -> dict[str, object]:
    """The date and the spot that Cboe writes above its table."""
    found: dict[str, object] = {}
    for line, cells in table.titles:
        found |= _title_spot(cells)
        for match in filter(None, map(_TITLE_DATE.match, [" ".join(cells), *cells])):
            with suppress(ValueError):
                found["date"] = table.dates([match[1] or match[2]], np.array([line]))[0]
    return found


def _title_spot(cells: list[str]) -> dict[str, float]:
    texts = [cell.removeprefix("Last:").strip() for cell in cells if cell.startswith("Last:")]
    if re.fullmatch(r"\S+ \(.*\)", cells[0]):
        texts = cells[1:2]
    spots = numbers_or_nan(texts)
    return {"spot": float(spots[0])} if spots.size and spots[0] > 0 else {}


def _latest(quotes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The quotes of the last date, and of each contract's last time on it."""
    days = quotes["date"].dt.normalize()
    if days.nunique() > 1:
        notes.append(f"of {days.nunique()} quote dates, the latest is used: {label(days.max())}")
    last_times = quotes.groupby(_CONTRACT)["date"].transform("max")
    earlier = np.asarray((days < days.max()) | (quotes["date"] < last_times), dtype=bool)
    return quotes.assign(date=pd.Series(days.max(), quotes.index, "datetime64[ns]")).loc[~earlier]


def _one_per_contract(quotes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    # Cboe's old tables have a row for all exchanges, with no letter, then one for each. E is Cboe.
    ranked = quotes.assign(rank=quotes["exchange"].replace("E", " "))
    ranked = ranked.sort_values([*_CONTRACT, "rank", "line"])
    distinct = ranked.drop_duplicates([*_CONTRACT, "rank", "bid", "ask"])
    if (clash := distinct.duplicated([*_CONTRACT, "rank"], keep=False)).any():
        first, second = distinct["line"][clash].iloc[:2]
        raise ValueError(
            f"line {second}: the contract has another quote on line {first}; keep one, or add a "
            "column with the date or the root that tells them apart"
        )
    kept = distinct.drop_duplicates(_CONTRACT)
    if len(kept) < len(quotes):
        first = quotes["line"].drop(kept.index).min()
        count = counted(len(quotes) - len(kept), "quote")
        notes.append(f"skipped {count} repeating a contract, the first on line {first}")
    return kept


def _with_mids(quotes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    bid, ask = quotes["bid"], quotes["ask"].where(quotes["ask"] > 0)
    faults = {"zero bid": bid == 0, "crossed bid": bid > ask, "missing offer": ask.isna()}
    if found := [counted(int(rows.sum()), noun) for noun, rows in faults.items() if rows.any()]:
        notes.append(f"kept {', '.join(found)} among {len(quotes)} quotes; they give no mid price")
    if adjusted := sorted(filter(is_adjusted_root, set(quotes["root"]))):
        notes.append(f"the root {listing(adjusted)} marks adjusted contracts, with other terms")
    return quotes.assign(ask=ask, mid=mid_prices(quotes))


def mid_prices(quotes: pd.DataFrame) -> pd.Series[float]:
    """NaN for a zero or a crossed bid, and where there is no offer."""
    bid, ask = quotes["bid"], quotes["ask"]
    return ((bid + ask) / 2).where((bid > 0) & (bid <= ask))
