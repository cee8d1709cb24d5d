"""Read a list of positions as a broker exported it, or as it was typed."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from itertools import islice

import pandas as pd

from ..._tables.cells import Row, listing, quote
from ..._tables.decoding import decode, is_workbook, load_bytes
from ..._tables.layout import HEAD_ROWS, trim
from ..._tables.reading import check_arguments, notes_on
from ..._tables.statements import find_delimiter, split_lines
from ..options.notation import Notation
from ..options.symbols import adjusted_notes, one_underlying, ticker_key
from .brokers import LAYOUTS
from .instruments import contract_of
from .parts import find_parts, is_header
from .records import Part
from .statement import lists_dealings, read_statement, settle_currencies
from .table import SAVED, as_read, table_of
from .verdicts import Fault, Statement
from .words import HEADER_WORDS

MOST_LINES = 200_000


def read_positions(
    path: str | os.PathLike[str], *, dayfirst: bool | None = None, decimal: str | None = None
) -> pd.DataFrame:
    """Read the options and shares held, on every underlying, from text or an .xlsx workbook.

    Parameters
    ----------
    path
        The file, of at most 200,000 lines: a broker's export, or a table with the columns
        `underlying`, `type`, `strike`, `expiry` and `quantity`.
    dayfirst, decimal
        As for `read_prices`. Needed only if the file reads two ways.

    Returns
    -------
    DataFrame
        A row per contract, with `type` ("call", "put" or "shares"), `strike`, `expiry`, `quantity`
        (positive is long) and `multiplier` (1 for shares). `root`, `underlying` and `style` are
        empty where the file does not give them. A file in several currencies also gives
        `currency`. `attrs` has the statement's own "date" and "currency", and under "assumed" the
        multiplier of each underlying for which the file states none.

    Warns
    -----
    UserWarning
        Of every row left out, such as cash, bonds and futures, and of adjusted contracts.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import quadhedge as qh
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "positions.csv")
    ...     _ = path.write_text("Symbol,Quantity\\nABC 19APR24 95 P,-3\\nXYZ,40\\n")
    ...     qh.read_positions(path)[["underlying", "type", "strike", "quantity"]]
      underlying    type  strike  quantity
    0        ABC     put    95.0      -3.0
    1        XYZ  shares     NaN      40.0
    """
    check_arguments(path, dayfirst, decimal)
    with notes_on(path) as notes:
        return _read(path, Notation(dayfirst, decimal), notes, lambda statement: None)


def read_book(
    path: str | os.PathLike[str],
    *,
    underlying: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read the options and shares held on one underlying: those rows of `read_positions`.

    Parameters
    ----------
    path, dayfirst, decimal
        As for `read_positions`.
    underlying
        The ticker to keep. Needed only if the file has options on several.

    Returns
    -------
    DataFrame
        As from `read_positions`.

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
        notation = Notation(dayfirst, decimal)
        return _read(path, notation, notes, lambda statement: _select(statement, underlying))


def _read(
    path: str | os.PathLike[str],
    notation: Notation,
    notes: list[str],
    select: Callable[[Statement], None],
) -> pd.DataFrame:
    data, open_line = load_bytes(os.fsdecode(path)), None
    if is_workbook(data):
        parts, prose = _sheet_parts(data, notes)
        usual = None
    else:
        text = decode(data)
        _check_length(text.count("\n"))
        lines, delimiter = text.split("\n"), find_delimiter(text, HEADER_WORDS, is_header)
        parts, prose = _parts(list(split_lines(lines, delimiter)) if delimiter else [])
        usual, open_line = "." if delimiter == "," else None, len(lines) if lines[-1] else None
    sample = islice((record for part in parts for record in part.records), HEAD_ROWS)
    notation = notation.hinted_by((cell for record in sample for cell in record.cells), usual)
    statement = read_statement(parts, prose, notation, open_line)
    if statement.held:
        select(statement)
    for fault in statement.faults:
        raise fault.error
    saved = [part.header for part in parts] == [SAVED] and not statement.left_out
    if not (statement.held or saved):
        notes += statement.words_on_left_out()
        raise ValueError(_why_nothing(statement))
    settle_currencies(statement)
    table = as_read(table_of(statement, summed=True))
    notes += (
        statement.words_on_left_out() + statement.notes + adjusted_notes(table["root"].tolist())
    )
    return table


def _why_nothing(statement: Statement) -> str:
    if statement.dealings:
        return (
            f"no positions were found, for the table on line {statement.dealings[0]} lists trades "
            "or orders; export the open positions instead, or if these are they, keep only the "
            "columns of the contract, the side and the quantity"
        )
    if statement.left_out:
        return "no positions were found, for every row is left out; give open options or shares"
    return (
        "no positions were found; give a column headed quantity, negative if sold, beside the "
        "option's symbol or its type, strike and expiry"
    )


def _check_length(lines: int) -> None:
    if lines > MOST_LINES:
        raise ValueError(
            f"the file has more than the limit of {MOST_LINES:,} lines; export the positions alone"
        )


def _parts(rows: list[Row]) -> tuple[list[Part], list[Row]]:
    extracts = (layout.extract(rows) for layout in LAYOUTS if layout.extract)
    return find_parts(next((found for found in extracts if found is not None), rows))


def _sheet_parts(data: bytes, notes: list[str]) -> tuple[list[Part], list[Row]]:
    """Those of the first sheet that has open positions. Its name counts as a title."""
    # Imported late: openpyxl is slow to load, and most files are text.
    from ..._tables.sheets import Book, Sheet

    def rows_of(sheet: Sheet) -> Iterator[Row]:
        yield -1, [sheet.title]
        for count, (line, cells) in enumerate(sheet.rows()):
            _check_length(count)
            if any(cells := trim(cells)):
                yield line, cells

    def is_open(part: Part) -> bool:
        return not lists_dealings(part) and any(not r.scope.excluded for r in part.records)

    found = [(sheet, *_parts(list(rows_of(sheet)))) for sheet in Book(data).sheets]
    found = [each for each in found if each[1]]
    found.sort(key=lambda each: not any(map(is_open, each[1])))
    if not found:
        return [], []
    sheet, parts, prose = found[0]
    if others := [each[0].title for each in found[1:]]:
        notes.append(
            f"read the sheet {quote(sheet.title)}, and not {listing(others)}; to read one of "
            "those, save it as a file of its own"
        )
    sheet.require_results(p for part in parts for some in part.fields.values() for p in some)
    return parts, prose


def _select(statement: Statement, wanted: str | None) -> None:
    """The options decide the underlying. Shares of other companies are only left out."""
    names = [each.underlying for each in statement.held]
    of_options = [each.underlying for each in statement.held if each.type != "shares"]
    if wanted is None and statement.faults and not of_options:
        return
    try:
        name = one_underlying(of_options if of_options and not wanted else names, wanted)
    except ValueError:
        if any(not _is_on_another(fault, ticker_key(wanted or "")) for fault in statement.faults):
            return
        raise
    statement.keep(["on another underlying" * (own not in ("", name)) for own in names])
    statement.held = [each._replace(underlying=name) for each in statement.held]
    for fault in statement.faults[:] if wanted else []:
        if _is_on_another(fault, name):
            statement.faults.remove(fault)
            statement.leave_out(fault.record, "on another underlying")


def _is_on_another(fault: Fault, name: str) -> bool:
    """Only if the row has a ticker or a symbol, and this one's is nowhere in it."""
    record = fault.record
    symbols = [*record.texts("underlying"), *record.texts("symbol")]
    own = any(re.match(r"\W*[A-Z]", cell) and not re.match("CALL|PUT", cell) for cell in symbols)
    text = ticker_key(" ".join([*symbols, *record.cells]))
    return (own or contract_of(record) is not None) and name.lstrip("/") not in text
