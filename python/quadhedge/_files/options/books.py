"""Read a list of positions as a broker exported it, or as it was typed."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._tables.cells import Floats, Mask, Row, cell_at, counted, fold, listing, quote
from ..._tables.decoding import load_bytes
from ..._tables.numerals import is_missing, is_number, parse_numbers
from ..._tables.reading import check_arguments, notes_on
from .headings import Fields, fields_of, heading_key, names_contracts
from .symbols import is_adjusted_root, parse_symbol
from .table import (
    TOTAL,
    OptionTable,
    Section,
    one_underlying,
    require_terms,
    with_underlyings,
)

#: Shares per contract, unless the file says otherwise.
USUAL_MULTIPLIER = 100.0

_COLUMNS = ["type", "strike", "expiry", "quantity", "multiplier", "root", "underlying", "style"]
_HEADER_WORDS = "q(uanti)?ty|contracts|pos|lots"
_HOLDINGS = {"openpositions", "positions", "options", "equities"}
_DEALINGS = re.compile("history|trades|orders|transactions")
_OF_A_DEAL = frozenset({"exectime", "timeplaced", "poseffect"})
_CASH = re.compile("cash (& cash inv|and money|bal).*|pending activity", re.IGNORECASE)
#: The levels of detail whose rows repeat those of a summary. Totals have none.
_REPEATS = frozenset({"lot", ""})
_SHARES = re.compile("stock|stk|equit|etf|share|fund")
_LIKE_AN_OPTION = re.compile(
    r"[0-9]{4}.*(?:\b|[0-9])(?:C|P|CALL|PUT)(?:\b|[0-9])|[0-9] (?:C|P|CALL|PUT)$"
)
_SIDES = {
    **dict.fromkeys(("buy", "b", "bought", "bot", "long", "l", "bto", "buytoopen"), 1),
    **dict.fromkeys(("sell", "s", "sold", "sld", "short", "written", "sto", "selltoopen"), -1),
}
#: The last date of a title such as "Period, March 1, 2024 - March 8, 2024".
_STATEMENT_DATE = re.compile(
    r"\b(?:as of|through|period)\b.*(?<![\w/-])"
    r"([a-z]+ [0-9]{1,2}, [0-9]{4}|[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4})",
    re.IGNORECASE,
)
#: Rows that a warning names one by one. The rest are given by their line numbers.
_MOST_NAMED = 20


@dataclass
class _Part:
    """One table of a statement, which may have many."""

    title: str
    header: list[str]
    rows: list[Row] = field(default_factory=list)


def read_book(
    path: str | os.PathLike[str],
    *,
    underlying: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read the options and shares held on one underlying, from delimited text or an .xlsx workbook.

    Parameters
    ----------
    path
        The file, of at most 200 MB: a broker's export, or a table with the columns `type`,
        `strike`, `expiry` and `quantity`.
    underlying
        The ticker to keep. Needed only if the file has options on several.
    dayfirst, decimal
        As for `read_prices`. Needed only if the file reads two ways.

    Returns
    -------
    DataFrame
        A row per contract, with `type` ("call", "put" or "shares"), `strike`, `expiry`, `quantity`
        (positive is long) and `multiplier` (1 for shares). `root`, `underlying` and `style` are
        empty where the file does not give them. `attrs["date"]` is a statement's own date.

    Warns
    -----
    UserWarning
        Of every row left out, and of adjusted contracts.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import quadhedge as qh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "book.csv")
    ...     _ = path.write_text("Symbol,Quantity\\nABC 19APR24 95 P,-3\\nABC,-40\\n")
    ...     qh.read_book(path).iloc[:, :5]
         type  strike     expiry  quantity  multiplier
    0     put    95.0 2024-04-19      -3.0       100.0
    1  shares     NaN        NaT     -40.0         1.0
    """
    check_arguments(path, dayfirst, decimal, underlying)
    with notes_on(path) as notes:
        data = load_bytes(os.fsdecode(path))
        table = OptionTable(data, _HEADER_WORDS, _is_header, (dayfirst, decimal), notes)
        left_out: dict[int, str] = {}
        found = [_positions(table, part, left_out) for part in _parts_with_holdings(table)]
        if not (parts := [part for part in found if part is not None and len(part)]):
            raise ValueError(
                "no positions were found; give a column headed quantity, beside the option's "
                "symbol or its type, strike and expiry"
            )
        book = _on_one_underlying(pd.concat(parts, ignore_index=True), underlying, left_out)
        if left_out:
            rows = sorted(left_out.items())
            named = [f"line {line} ({quote(text)})" for line, text in rows[:_MOST_NAMED]]
            named += [str(line) for line, _ in rows[_MOST_NAMED:]]
            notes.append(f"left out {counted(len(rows), 'row')}: {', '.join(named)}")
        if adjusted := sorted(filter(is_adjusted_root, set(book["root"]))):
            notes.append(f"the root {listing(adjusted)} marks adjusted contracts, with other terms")
        terms = [name for name in _COLUMNS if name != "quantity"]
        summed = book.groupby(terms, sort=False, dropna=False)["quantity"].sum()
        book = summed.reset_index()[_COLUMNS]
        book.attrs.update(_statement_date(table))
        return book


def _statement_date(table: OptionTable) -> dict[Hashable, str]:
    """From a title, where it reads in one way only. It is text, which Parquet can store."""
    for line, cells in table.titles:
        if match := _STATEMENT_DATE.search(" ".join(cells[:8])[:300]):
            with suppress(ValueError):
                return {"date": str(table.dates([match[1]], np.array([line]))[0])[:10]}
    return {}


def _is_header(cells: list[str]) -> bool:
    fields = fields_of(cells)
    return "quantity" in fields and names_contracts(fields) and not any(map(is_number, cells))


def _parts_with_holdings(table: OptionTable) -> list[_Part]:
    """A statement lists trades and orders under much the same headings as its positions."""
    parts = [
        part
        for part in _parts(table)
        if not _DEALINGS.search(part.title) and _OF_A_DEAL.isdisjoint(map(heading_key, part.header))
    ]
    if not any(part.title in _HOLDINGS for part in parts):
        return parts
    # A header with no title goes on with the table above it.
    held = [part for part in parts if part.title in _HOLDINGS or not part.title]
    for part in parts:
        if part not in held and part.rows:
            table.notes.append(f"left out the table from line {part.rows[0][0]} on")
    return held


def _parts(table: OptionTable) -> list[_Part]:
    parts: list[_Part] = []
    current: _Part | None = None
    above = list(filter(None, table.titles[-1][1])) if table.titles else []
    for line, cells in table.rows:
        filled = list(filter(None, cells))
        title = heading_key(above[0]) if len(above) == 1 else ""
        other_header = title and len(filled) > 1 and not re.search("[0-9]", "".join(cells))
        # Interactive Brokers tags each section's first row with "Header", and with its name.
        tagged = "header" in map(str.lower, cells)
        if tagged and "openpositions" not in map(heading_key, cells):
            current = None
        elif table.is_header(cells):
            current = _Part("openpositions" if tagged else title, cells)
            parts.append(current)
        elif other_header and title in _HOLDINGS:
            raise ValueError(
                f"line {line}: the table {quote(above[0])} has no column headed quantity; add one"
            )
        elif other_header and current and current.title:
            current = None
        elif current and (len(filled) > 1 or parse_symbol(filled[0])):
            current.rows.append((line, cells))
        above = filled
    return parts


def _positions(table: OptionTable, part: _Part, left_out: dict[int, str]) -> pd.DataFrame | None:
    fields = fields_of(part.header)
    fields.pop("date", None)
    rows = [row for row in part.rows if _is_position(row[1], fields)]
    names = {line: _name(cells, fields) for line, cells in part.rows}
    left_out |= {line: names[line] for line in names.keys() - dict(rows).keys()}
    if not rows:
        return None
    table.check(rows, part.header, fields)
    table.settle_dayfirst(rows, fields)
    section = Section(table, rows, fields)
    places = [f"line {line}" for line, _ in rows]
    quantities = signed(section.numbers("quantity"), section.cells("side"), places)
    book = section.contracts().assign(quantity=quantities, name=[names[n] for n, _ in rows])
    if not (book["quantity"] < 0).any():
        table.notes += _unread_sides(section, part.header)
    categories = pd.Series([fold(cell) for cell in section.cells("category")])
    option = (
        book["type"].isin(["call", "put"])
        | ((book["type"] != "shares") & ((book["strike"] > 0) | book["expiry"].notna()))
        | (book["name"].str.upper().str.contains(_LIKE_AN_OPTION) & book["quantity"].notna())
    ) & ~categories.str.contains("futur|bond")
    require_terms(book[option])
    _check_whole(section, book["quantity"][option])
    if (barred := option & (section.numbers("barrier") > 0)).any():
        raise ValueError(
            f"line {book['line'][barred].iloc[0]}: the option has a barrier, and a book holds only "
            "calls and puts; delete the line, and hedge that option on its own"
        )
    if (unsized := book["quantity"].isna() & (option | (book["type"] == "shares"))).any():
        raise ValueError(
            f"line {book['line'][unsized].iloc[0]}: the position has no quantity; give one, or "
            "delete the line"
        )
    plain = (categories == "") | categories.str.contains(_SHARES) & ~categories.str.contains(
        "option"
    )
    shares = (book["type"] == "shares") | (plain & (book["underlying"] != ""))
    shares &= ~option & book["quantity"].notna()
    book["multiplier"] = np.where(option, _multipliers(section, option.to_numpy()), 1.0)
    book.loc[shares, ["type", "strike", "expiry", "root", "style"]] = (
        "shares",
        np.nan,
        pd.NaT,
        "",
        "",
    )
    left_out |= dict(book.loc[~(option | shares), ["line", "name"]].itertuples(index=False))
    return book[option | shares]


def _is_position(cells: list[str], fields: Fields) -> bool:
    """False for totals and cash, and for the lots that a summary has added up already."""
    details = [fold(cell_at(cells, position)) for position in fields.get("detail", [])]
    name = _name(cells, fields)
    return _REPEATS.isdisjoint(details) and not (TOTAL.fullmatch(name) or _CASH.fullmatch(name))


def _name(cells: list[str], fields: Fields) -> str:
    """What a message calls the row."""
    positions = [*fields.get("symbol", []), *fields.get("type", []), *range(len(cells))]
    name = next((c for p in positions if not is_missing(c := cell_at(cells, p))), "")
    if "detail" in fields and fold(cell_at(cells, fields["detail"][0])) in _REPEATS:
        return f"{cell_at(cells, fields['detail'][0]) or cell_at(cells, 1)} of {name}"
    return name


def _unread_sides(section: Section, header: list[str]) -> list[str]:
    """Under an unknown heading, "sell" may be a side or a rating, and "short" a term for tax."""
    notes = []
    for position, heading in enumerate(header):
        cells = {heading_key(cell_at(cells, position)) for _, cells in section.rows} - {""}
        if cells <= _SIDES.keys() and (sold := sorted(c for c in cells if _SIDES[c] < 0)):
            notes.append(
                f"the column {quote(heading)} says {quote(sold[0])}, but every position is read "
                "as long; if it gives the side, head it side"
            )
    return notes


def _check_whole(section: Section, contracts: pd.Series[float]) -> None:
    """Contracts are seldom split, so 1.200 of them are in doubt whatever the file's other marks."""
    if (contracts % 1 > 0).any():
        cells = section.cells("quantity")
        parse_numbers(cells, section.lines, section.table.decimal, None, "quantity")


def signed(sizes: Floats, sides: Sequence[str], places: Sequence[str]) -> Floats:
    """Short is a minus, a side, or both. `places` name the rows in a message."""
    quantities = sizes.copy()
    for row, side in enumerate(sides):
        sign = _SIDES.get(heading_key(side))
        if is_missing(side) or is_number(side):
            continue
        if sign is None or (sign > 0 and quantities[row] < 0):
            fault = "is no side" if sign is None else "goes with a negative quantity"
            raise ValueError(
                f"{places[row]}: {quote(side)} {fault}; write buy or sell, with a positive quantity"
            )
        quantities[row] = sign * abs(quantities[row])
    return quantities


def _multipliers(section: Section, option: Mask) -> Floats:
    sizes = section.numbers("multiplier")
    if (bad := np.flatnonzero(option & (sizes <= 0))).size:
        raise ValueError(
            f"line {section.rows[bad[0]][0]}: the multiplier is not positive; give the shares per "
            "contract, such as 100"
        )
    return np.where(np.isnan(sizes), USUAL_MULTIPLIER, sizes)


def _on_one_underlying(
    book: pd.DataFrame, wanted: str | None, left_out: dict[int, str]
) -> pd.DataFrame:
    """The options decide the underlying. Shares of other companies are only left out."""
    book = with_underlyings(book)
    names = book["underlying"]
    of_options = names[(book["type"] != "shares") & (names != "")]
    name = one_underlying(
        (of_options if len(of_options) and not wanted else names).tolist(), wanted
    )
    kept = names.isin([name, ""])
    left_out |= dict(book.loc[~kept, ["line", "name"]].itertuples(index=False))
    return book[kept].assign(underlying=name)
