"""The table of positions that the readers give."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._tables.cells import listing
from ..._tables.columns import Column
from .multipliers import is_doubtful, usual_multiplier
from .verdicts import Holding, Statement

CONTRACT = ["type", "strike", "expiry", "root", "underlying", "style"]
COLUMNS = [*CONTRACT[:3], "quantity", "multiplier", *CONTRACT[3:], "currency"]
#: The header of a saved table.
SAVED = ["underlying", *(name for name in COLUMNS if name != "underlying")]
TEXTS = ("type", "root", "underlying", "style", "currency")


def frame_with(columns: Mapping[str, Any], attrs: Mapping[str, Any]) -> pd.DataFrame:
    data = {name: columns[name].array() if name in TEXTS else columns[name] for name in COLUMNS}
    frame = pd.DataFrame(data, copy=False)
    frame.attrs = {name: value for name, value in attrs.items() if value}
    return frame


def table_of(statement: Statement, summed: bool) -> pd.DataFrame:
    """With every multiplier filled in. `attrs["assumed"]` has those that were not stated."""
    assumed: dict[str, float] = {}
    doubtful: dict[str, None] = {}
    held = []
    for each in statement.held:
        if math.isnan(each.multiplier):
            likely = each.record.likely_multiplier
            each = each._replace(multiplier=likely or usual_multiplier(each.underlying))
            assumed[each.underlying] = each.multiplier
            if not likely and is_doubtful(each.underlying, each.currency):
                doubtful[each.underlying] = None
        held.append(each)
    statement.notes += doubt_of_multipliers(list(doubtful))
    held = _summed(held) if summed else held
    for each in held:
        if not math.isfinite(each.quantity * each.multiplier):
            raise ValueError(f"line {each.record.line}: the position is too large; correct it")
    columns: dict[str, Any] = {name: [getattr(each, name) for each in held] for name in COLUMNS}
    for name, cells in columns.items():
        kind = "datetime64[D]" if name == "expiry" else "float"
        columns[name] = Column.of(cells) if name in TEXTS else np.array(cells, dtype=kind)
    columns["expiry"] = columns["expiry"].astype("datetime64[ns]")
    return frame_with(columns, {"date": str(statement.date or ""), "assumed": assumed})


def doubt_of_multipliers(underlyings: list[str]) -> list[str]:
    doubt = (
        f"no multiplier is given for the options on {listing(underlyings)}, and the 100 that is "
        "assumed may well be wrong; add a column headed multiplier"
    )
    return [doubt] if underlyings else []


def as_read(positions: pd.DataFrame) -> pd.DataFrame:
    """A checked table as a reader gives it: one currency is an attribute, and not a column."""
    currencies = set(positions["currency"])
    if len(currencies) > 1:
        return positions
    result = positions.drop(columns="currency")
    result.attrs = positions.attrs | ({"currency": currencies.pop()} if any(currencies) else {})
    return result


def _summed(held: list[Holding]) -> list[Holding]:
    rows: dict[tuple[object, ...], Holding] = {}
    for each in held:
        key = tuple(str(getattr(each, name)) for name in COLUMNS if name != "quantity")
        before = rows.get(key)
        rows[key] = before._replace(quantity=before.quantity + each.quantity) if before else each
    return list(rows.values())
