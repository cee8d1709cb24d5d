"""Write a table of positions so that it reads back exactly."""

from __future__ import annotations

import csv
import io
import math
import os
from typing import Any

import numpy as np
import pandas as pd

from ..._base.whole_files import write_whole
from .memory import checked_positions
from .table import SAVED


def save_positions(positions: Any, path: str | os.PathLike[str], date: Any = None) -> None:
    """As CSV, under a title with their `date`."""
    table = checked_positions(positions)
    text = io.StringIO()
    if date is not None:
        text.write(f"Positions as of {pd.Timestamp(date):%Y-%m-%d}\n")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(SAVED)
    writer.writerows(map(_cell, row) for row in table[SAVED].itertuples(index=False))
    write_whole(path, text.getvalue())


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # A spreadsheet would run it as a formula.
        return value.lstrip("=+-@")
    if not isinstance(value, float):
        return "" if pd.isna(value) else f"{value:%Y-%m-%d}"
    if math.isnan(value):
        return ""
    digits = np.format_float_positional(value, trim="-")
    # With a fourth decimal, 1.125 cannot be taken for thousands.
    return digits + "0" * (len(digits.partition(".")[2]) == 3)
