"""Read a price history from a file as a vendor or a spreadsheet wrote it."""

from __future__ import annotations

import os
from typing import overload

import pandas as pd

from ..._marketdata.spots import traded_spots
from ..._tables.decoding import load_bytes
from ..._tables.reading import check_arguments, notes_on
from .table import PriceTable


@overload
def read_prices(
    path: str | os.PathLike[str],
    column: str | None = None,
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
) -> pd.Series[float]: ...


@overload
def read_prices(
    path: str | os.PathLike[str],
    column: list[str] | tuple[str, ...],
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
) -> pd.DataFrame: ...


def read_prices(
    path: str | os.PathLike[str],
    column: str | list[str] | tuple[str, ...] | None = None,
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
) -> pd.Series[float] | pd.DataFrame:
    """Read closing prices from delimited text or an .xlsx workbook.

    Parameters
    ----------
    path
        The file, of at most 200 MB. Its content, not its name, decides how it is read.
    column
        A heading, a ticker or a symbol of a long table, or a list of them. By default the
        adjusted close, or the close.
    dayfirst
        Whether 08/03/2024 is 8 March. Needed only if the dates read both ways.
    decimal
        The decimal mark, "." or ",". Needed only if the prices read both ways.

    Returns
    -------
    Series or DataFrame
        Positive floats on ascending dates with no time zone, or in the order of the file if it
        has no dates. A list of columns gives a DataFrame of the rows on which all have a price.

    Raises
    ------
    ValueError
        If the file cannot be read, or can be read in two ways.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If rows are skipped, or a jump looks like an unadjusted split or a change of units.

    Notes
    -----
    Adjusted closes are for returns. Where the file also has the close as traded, the last one is
    in ``attrs["spot"]``, and is the price to solve a hedge at.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import quadhedge as qh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "abc.csv")
    ...     _ = path.write_text("Datum;Kurs\\n15.03.2024;99,5\\n14.03.2024;101,25\\n")
    ...     qh.read_prices(path).tolist()
    [101.25, 99.5]
    """
    check_arguments(path, dayfirst, decimal)
    names = _column_names(column)
    with notes_on(path) as notes:
        order = None if dayfirst is None else bool(dayfirst)
        frame = PriceTable(load_bytes(os.fsdecode(path)), order, decimal, notes).read(names)
    several = isinstance(column, list | tuple)
    if frame.attrs:
        spots = traded_spots(frame, list(frame.columns), frame.to_numpy()[-1])
        frame.attrs["spot"] = list(spots) if several else spots[0]
    return frame if several else frame.iloc[:, 0]


def _column_names(column: object) -> list[str | None]:
    if column is None or isinstance(column, str):
        return [column]
    if not isinstance(column, list | tuple) or not all(isinstance(name, str) for name in column):
        raise TypeError(f"column={column!r} is not a name; give a string or a list of strings")
    if not column or len(set(column)) < len(column):
        raise ValueError(f"column={column!r} is empty or repeats a name; name each column once")
    return list(column)
