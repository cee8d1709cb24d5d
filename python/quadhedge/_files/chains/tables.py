"""The tables of a file of quotes: the columns under each header, and the prose around them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._tables.cells import Integers, Row, cell_at, listing, quote
from ..._tables.columns import Column
from ..._tables.decoding import is_workbook, load_bytes
from ..._tables.frames import column_of, header_of, with_named_index
from ..._tables.layout import HEAD_ROWS, trim, used_width
from ..._tables.numerals import is_number
from ..._tables.records import check_widths
from ..._tables.runs import Run, rows_and_runs, text_blocks
from ..._tables.statements import BrokenRow, find_delimiter, refuse_broken, split_line
from ..options.contracts import parse_contract
from ..options.notation import Notation
from ..options.terms import TOTAL
from .header import NUMERIC, Header, header_in

MOST_ROWS, MOST_BYTES = 20_000_000, 4_000_000_000
#: Rows that are held as lists of cells, before they become columns.
_BATCH = 20_000
_BID = re.compile("bid", re.IGNORECASE)


class NoChainError(ValueError):
    """The file is a table of something else."""


@dataclass
class Table:
    header: Header
    #: By position, those that give a field.
    columns: dict[int, Column]
    lines: Integers
    #: The title above each row.
    titles: Column


@dataclass
class Content:
    tables: list[Table]
    notation: Notation
    #: The first and last rows that are outside the tables.
    prose: list[Row] = field(default_factory=list)


def too_large() -> ValueError:
    return ValueError(
        f"the chains are larger than the limit of {MOST_ROWS:,} rows or {MOST_BYTES // 10**9} GB; "
        "keep only the dates and underlyings that you need"
    )


def table_in(frame: pd.DataFrame) -> Table:
    frame = with_named_index(frame)
    header = _required(header_of(frame))
    wanted = header.positions()
    columns = {p: column_of(series) for p, (_, series) in enumerate(frame.items()) if p in wanted}
    return Table(header, columns, np.arange(len(frame)), Column.constant("", len(frame)))


def _required(cells: list[str]) -> Header:
    if (header := header_in(tuple(cells))) is None:
        raise _no_chain()
    return header


def _no_chain() -> NoChainError:
    return NoChainError(
        "no header of a chain was found; give columns headed bid and ask, beside the option's "
        "symbol or its type, strike and expiry"
    )


def read_content(path: str, notation: Notation, notes: list[str]) -> Content:
    start = b""
    if os.path.isfile(path):
        with open(path, "rb") as file:
            start = file.read(4)
    if start == b"PAR1":
        return Content([_parquet_table(path)], notation)
    gathering = _Gathering(notation)
    if is_workbook(start):
        _gather_sheets(load_bytes(path), gathering, notes)
    else:
        _gather_text(path, gathering)
    return gathering.content()


def _parquet_table(path: str) -> Table:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise ValueError("Parquet needs the package pyarrow; run pip install pyarrow") from None
    try:
        file = pyarrow.parquet.ParquetFile(path)
        if file.metadata.num_rows > MOST_ROWS:
            raise too_large()
        names = file.schema_arrow.names
        header = _required(names)
        columns = {}
        for position in header.positions():
            values = file.read([names[position]]).column(0)
            columns[position] = column_of(values.to_pandas(date_as_object=False))
    except (pyarrow.ArrowException, OSError):
        raise ValueError("the Parquet file is damaged; write or download it again") from None
    count = file.metadata.num_rows
    return Table(header, columns, np.arange(1, count + 1), Column.constant("", count))


def _is_header(cells: list[str]) -> bool:
    return bool(_BID.search("".join(cells)) and header_in(tuple(cells[: used_width(cells)])))


def _gather_text(path: str, gathering: _Gathering) -> None:
    delimiter, line, size = None, 1, 0
    for block in text_blocks(path):
        if delimiter is None:
            head = block[: 2**20].decode(errors="ignore")
            if (delimiter := find_delimiter(head, _BID, _is_header)) is None:
                raise _no_chain()
            gathering.usual_mark = "." if delimiter == "," else None
        count, size = block.count(b"\n"), size + len(block)
        if line + count > MOST_ROWS or size > MOST_BYTES:
            raise too_large()
        gathering.open_line = None if block.endswith(b"\n") else line + count
        gathering.add(rows_and_runs(block, delimiter, line, b"bid"))
        line += count


def _gather_sheets(data: bytes, gathering: _Gathering, notes: list[str]) -> None:
    # Imported late: openpyxl is slow to load, and most files are text.
    from ..._tables.sheets import Book

    sheets = [s for s in Book(data).sheets if any(_is_header(trim(row)) for _, row in s.rows())]
    if len(sheets) > 1:
        notes.append(
            f"read the sheet {quote(sheets[0].title)}, and not "
            f"{listing([sheet.title for sheet in sheets[1:]])}; to read one of those, save it as a "
            "file of its own"
        )
    for sheet in sheets[:1]:
        gathering.add((line, trim(cells)) for line, cells in sheet.rows() if used_width(cells))
        sheet.require_results(p for header in gathering.headers() for p in header.positions())


class _Gathering:
    """Sorts rows into prose and the tables of each header."""

    def __init__(self, notation: Notation) -> None:
        self.usual_mark: str | None = None
        #: A last line with no line end, which may have been cut off.
        self.open_line: int | None = None
        self._notation = notation
        self._sample: set[str] = set()
        self._prose: list[Row] = []
        self._header: Header | None = None
        self._title = ""
        self._waiting: list[tuple[int, list[str], str]] = []
        self._pieces: dict[tuple[str, ...], list[Table]] = {}
        self._last_width = 0

    def headers(self) -> Iterator[Header]:
        return (_required(list(cells)) for cells in self._pieces)

    def add(self, rows: Iterable[Row | Run]) -> None:
        for row in rows:
            if isinstance(row, Run):
                self._add_run(row)
                continue
            line, cells = row
            filled = list(filter(None, cells))
            if len(filled) > 1 and _is_header(cells):
                self._flush()
                self._header = _required(cells[: used_width(cells)])
                self._pieces.setdefault(self._header.cells, [])
            elif self._header is None or not _is_data(cells, filled):
                self._prose[HEAD_ROWS:] = [*self._prose[HEAD_ROWS:][-HEAD_ROWS:], row]
                self._title = " ".join(filled)
            else:
                refuse_broken(line, cells)
                self._waiting.append((line, cells, self._title))
                if len(self._waiting) >= _BATCH:
                    self._flush()

    def content(self) -> Content:
        self._flush()
        if not self._pieces:
            raise _no_chain()
        tables = [_joined(pieces) for pieces in self._pieces.values() if pieces]
        return Content(tables, self._notation.hinted_by(self._sample, self.usual_mark), self._prose)

    def _add_run(self, run: Run) -> None:
        if (header := self._header) is None:
            return
        padding = f"{run.delimiter * (run.width - len(header.cells))}\n".encode()
        if run.data.count(padding) < run.count:
            lines = run.data.decode().split("\n")[:-1]
            rows = zip(run.lines.tolist(), lines, strict=True)
            return self.add((line, split_line(text, run.delimiter)) for line, text in rows)
        self._flush()
        if not self._sample:
            for text in run.data[:2000].decode(errors="ignore").split("\n")[:-1]:
                self._sample.update(split_line(text, run.delimiter))
        notation = self._notation.hinted_by(self._sample, self.usual_mark)
        numeric = (
            header.positions(*NUMERIC) if (notation.decimal or notation.hint) == "." else set()
        )
        inside = {position for position in header.positions() if position < run.width}
        columns = run.columns(inside, numeric & inside) if inside else {}
        columns |= {p: Column.constant("", run.count) for p in header.positions() - inside}
        titles = Column.constant(self._title, run.count)
        self._pieces[header.cells].append(Table(header, columns, run.lines, titles))
        self._last_width = run.width

    def _flush(self) -> None:
        rows, self._waiting, header = self._waiting, [], self._header
        if not rows or header is None:
            return
        if len(self._sample) < 10 * HEAD_ROWS:
            self._sample.update(cell for _, cells, _ in rows[:HEAD_ROWS] for cell in cells)
        lines = np.array([line for line, _, _ in rows], dtype=np.int64)
        self._check_widths(header, lines, [cells for _, cells, _ in rows])
        columns = {p: Column.of(cell_at(row[1], p) for row in rows) for p in header.positions()}
        titles = Column.of(title for _, _, title in rows)
        self._pieces[header.cells].append(Table(header, columns, lines, titles))

    def _check_widths(self, header: Header, lines: Integers, rows: list[list[str]]) -> None:
        width = len(header.cells)
        widths = np.array([len(c) if len(c) <= width else _used_width(c, width) for c in rows])
        # Some vendors give every row one field more than the header.
        width += len(rows) > 1 and bool((widths == width + 1).all())
        before = min(self._last_width, width)
        self._last_width = int(widths[-1])
        positions = sorted(header.positions())
        check_widths(
            np.append(0, lines), np.append(before, widths), width, positions, self.open_line
        )


def _used_width(cells: list[str], least: int) -> int:
    """The NSE ends a row with no quotes in a dash too many."""
    return max(least, used_width([cell.strip("-") for cell in cells]))


def _is_data(cells: list[str], filled: list[str]) -> bool:
    """Titles, footnotes and totals have no price, strike or symbol."""
    if not filled or TOTAL.fullmatch(filled[0]):
        return False
    if len(filled) == 1 or isinstance(cells, BrokenRow):
        return len(filled) > 2 and sum(map(is_number, filled)) > 1
    return any(map(is_number, filled)) or any(map(parse_contract, filled))


def _joined(pieces: list[Table]) -> Table:
    """It empties `pieces` column by column, so that a large table is never held twice."""
    columns = {
        position: Column.joined([piece.columns.pop(position) for piece in pieces])
        for position in list(pieces[0].columns)
    }
    lines = np.concatenate([piece.lines for piece in pieces])
    return Table(pieces[0].header, columns, lines, Column.joined([p.titles for p in pieces]))
