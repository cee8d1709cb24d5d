"""A table of positions in memory, through the checks that a file goes through."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._tables.cells import listing
from ..._tables.columns import Column
from ..._tables.frames import column_of, frame_of, header_of, notes_on_table, with_named_index
from ..options.contracts import LAST_YEAR_OF_SATURDAYS
from ..options.notation import Notation
from ..options.symbols import is_ticker, style_of_root, ticker_key
from .multipliers import is_doubtful, usual_multiplier
from .parts import part_under
from .records import Record, Scope
from .statement import read_statement, settle_currencies
from .table import COLUMNS, CONTRACT, TEXTS, doubt_of_multipliers, frame_with, table_of

_NEEDED = ("type", "strike", "expiry", "quantity")
_FIRST_SATURDAY = np.datetime64(f"{LAST_YEAR_OF_SATURDAYS + 1}-01-01")


def checked_positions(table: Any, name: str = "positions") -> pd.DataFrame:
    """The rows that count, in their order, with `COLUMNS`. A message calls the table `name`."""
    given = frame_of(table, name, "read_book" if name == "book" else "read_positions")
    with notes_on_table(name, given.index) as notes:
        frame = with_named_index(given)
        checked = _if_clean(frame, notes)
        checked = _row_by_row(frame, notes) if checked is None else checked
    if given.attrs:
        _keep_attributes(checked, given.attrs)
    return checked


def checked_contracts(table: Any, name: str = "instruments") -> pd.DataFrame:
    """Options and shares that need no quantity, with the columns of `CONTRACT`."""
    frame = with_named_index(frame_of(table, name, "read_chains"))
    fields = part_under(0, header_of(frame)).fields
    kept = sorted({p for field in (*CONTRACT, "symbol", "name") for p in fields.get(field, ())})
    frame = frame.iloc[:, kept].assign(quantity=1.0, multiplier=1.0)
    return checked_positions(frame, name)[CONTRACT]


def _keep_attributes(checked: pd.DataFrame, attrs: dict[Any, Any]) -> None:
    if isinstance(currency := attrs.get("currency"), str):
        checked["currency"] = checked["currency"].replace("", currency)
    if isinstance(earlier := attrs.get("assumed"), dict):
        checked.attrs["assumed"] = earlier | checked.attrs.get("assumed", {})
    if attrs.get("date") is not None:
        checked.attrs["date"] = attrs["date"]


def _row_by_row(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    part = part_under(0, header_of(frame))
    sized = "quantity" in part.fields or {"long", "short"} <= part.fields.keys()
    missing = [name for name in _NEEDED if name not in part.fields]
    incomplete = ValueError(f"there is no column {listing(missing)}: give {', '.join(_NEEDED)}")
    if not sized:
        raise incomplete
    columns = [column_of(series).as_text() for _, series in frame.items()]
    rows = zip(*(column.spread(column.texts, object).tolist() for column in columns), strict=True)
    part.records = [
        Record(row, list(cells), part.fields, Scope())
        for row, cells in enumerate(rows)
        if any(cells)
    ]
    statement = read_statement([part], [], Notation())
    if statement.dealings:
        raise ValueError("this is a list of trades or orders: give the open positions")
    if missing and "symbol" not in part.fields and not statement.held:
        raise incomplete
    for fault in statement.faults:
        raise fault.error
    settle_currencies(statement)
    checked = table_of(statement, summed=False)
    notes += statement.words_on_left_out() + statement.notes
    return checked


def _if_clean(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame | None:
    """The quick way, for a table in the readers' own form. None if any row needs judging."""
    names, count = frame.columns.tolist(), len(frame)
    if not set(_NEEDED) <= set(names) <= set(COLUMNS) or len(set(names)) < len(names):
        return None
    series = dict(frame.items())
    found = {name: column_of(series[name]) for name in names if name != "expiry"}
    columns: dict[str, Any] = {name: found.get(name, Column.constant("", count)) for name in TEXTS}
    for name in ("strike", "quantity", "multiplier"):
        values = found[name].values if name in found else np.full(count, np.nan)
        if values is None:
            return None
        columns[name] = values.copy()
    stamps = series["expiry"].dtype
    if not (isinstance(stamps, np.dtype) and stamps.kind == "M" and _has_clean_texts(columns)):
        return None
    days = series["expiry"].to_numpy().astype("datetime64[D]")
    shares = columns["type"].where("shares".__eq__)
    strike, size, multiplier = columns["strike"], columns["quantity"], columns["multiplier"]
    unstated = np.isnan(multiplier)
    bare = np.isnan(strike) & np.isnat(days) & (unstated | (multiplier == 1))
    bare &= ~columns["root"].filled() & ~columns["style"].filled()
    sound = (strike > 0) & (strike < np.inf) & (days >= _FIRST_SATURDAY) & ~(multiplier <= 0)
    sound &= days < np.datetime64("2200-01-01")
    finite = (np.abs(size) < 1e100) & ~(multiplier > 1e100)
    if not (np.where(shares, bare, sound) & finite & (size != 0)).all():
        return None
    tickers: Column = columns["underlying"]
    assumed = {}
    if (guessed := unstated & ~shares).any():
        usual = tickers.spread(map(usual_multiplier, tickers.texts), float)
        multiplier[guessed] = usual[guessed]
        assumed = {name: usual_multiplier(name) for name in tickers.take(guessed).texts}
        currency = columns["currency"].texts[0]
        notes += doubt_of_multipliers([name for name in assumed if is_doubtful(name, currency)])
    multiplier[shares] = 1
    return frame_with(columns | {"expiry": days.astype("datetime64[ns]")}, {"assumed": assumed})


def _has_clean_texts(columns: dict[str, Any]) -> bool:
    if any(columns[name].values is not None for name in TEXTS):
        return False
    kinds, roots, tickers, styles, currencies = (columns[name].texts for name in TEXTS)
    return (
        set(kinds) <= {"call", "put", "shares"}
        and set(styles) <= {"", "american", "european"}
        and len(currencies) == 1
        and currencies[0] in ("", "USD")
        and all(not root or (root.isupper() and is_ticker(root)) for root in roots)
        and not any(map(style_of_root, roots))
        and (all(t and t == ticker_key(t) for t in tickers) or not any([*tickers, *roots]))
    )
