"""A text of any length, cut into cells a block at a time.

Long runs of lines that have one shape go to the parser of pandas. The lines between them, such as
titles, headers and footnotes, are given one by one.
"""

from __future__ import annotations

import gzip
import io
import os
import re
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .cells import Integers, Row
from .columns import Column
from .decoding import decode, is_ascii_compatible, load_bytes, plain_lines
from .statements import split_lines

_BLOCK = 2**23
#: Lines. In a shorter run, the parser takes longer to start than it saves.
_SHORTEST_RUN = 150
_PLAIN_BYTES = bytes([9, 10, *range(32, 127)])
_GZIP = b"\x1f\x8b"


@dataclass(frozen=True)
class Run:
    """Consecutive lines with `width` fields each."""

    data: bytes
    first: int
    count: int
    width: int
    delimiter: str

    @property
    def lines(self) -> Integers:
        return np.arange(self.first, self.first + self.count, dtype=np.int64)

    def columns(self, positions: Collection[int], numeric: Collection[int]) -> dict[int, Column]:
        """Those at `numeric` are given as numbers if all their cells plainly are."""
        missing: dict[Any, list[str]] = {position: [""] for position in numeric}
        table = pd.read_csv(
            io.BytesIO(self.data),
            sep=self.delimiter,
            header=None,
            usecols=sorted(positions),
            dtype={position: object for position in positions if position not in numeric},
            na_values=missing,
            keep_default_na=False,
            skipinitialspace=True,
            low_memory=False,
        )
        return {position: _column(table[position]) for position in positions}


def _column(series: pd.Series[Any]) -> Column:
    if series.dtype.kind in "fiu":
        return Column.of_numbers(np.asarray(series, dtype=np.float64))
    codes, distinct = pd.factorize(np.asarray(series, dtype=object))
    return Column.of_codes(codes, [str(cell).strip() for cell in distinct.tolist()])


def unpacked_size(path: str) -> int:
    """In bytes. A gzip archive states it only modulo 4 GB."""
    size = os.stat(path).st_size
    if size < 18:
        return size
    with open(path, "rb") as file:
        if file.read(2) != _GZIP:
            return size
        file.seek(-4, os.SEEK_END)
        return max(size, min(int.from_bytes(file.read(4), "little"), 1000 * size))


def text_blocks(path: str) -> Iterator[bytes]:
    """The file as UTF-8 with plain spaces and line ends, in blocks of whole lines."""
    try:
        with open(path, "rb") as raw:
            file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == _GZIP else raw
            block, line = file.read(_BLOCK), 1
            if len(block) < _BLOCK or not is_ascii_compatible(block):
                whole = block if len(block) < _BLOCK else load_bytes(path)
                yield whole if _is_plain(whole) else decode(whole).encode()
                return
            while block:
                block += file.readline(_BLOCK)
                if b"\n" not in block and len(block) > _BLOCK:
                    raise ValueError(
                        f"line {line}: too long for a row of a table; give a file with "
                        "one row a line"
                    )
                block = block.replace(b"\r\n", b"\n") if b"\r" in block else block
                block = block if _is_plain(block) else plain_lines(block, line).encode()
                yield block
                line += block.count(b"\n")
                block = file.read(_BLOCK)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise ValueError("the gzip archive is damaged; download it again") from None


def _is_plain(data: bytes) -> bool:
    return bool(re.match(rb"\s*[\w\",]|\[[A-Z]", data)) and not data.translate(None, _PLAIN_BYTES)


def rows_and_runs(block: bytes, delimiter: str, first: int, word: bytes) -> Iterator[Row | Run]:
    """`first` is the number of the block's first line. No line with `word` in it joins a run."""
    letters = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero(letters == ord("\n"))
    starts = np.append(0, ends + 1)
    done = 0
    if len(ends) >= _SHORTEST_RUN and delimiter != " ":
        widths = _widths(block, ends, delimiter, word)
        edges = np.flatnonzero(np.diff(widths, prepend=-1, append=-1))
        long = np.flatnonzero(np.diff(edges) >= _SHORTEST_RUN)
        for start, stop in zip(edges[long].tolist(), edges[long + 1].tolist(), strict=True):
            if widths[start]:
                yield from _rows(block[starts[done] : starts[start]], delimiter, first + done)
                data = block[starts[start] : starts[stop]]
                yield Run(data, first + start, stop - start, int(widths[start]), delimiter)
                done = stop
    yield from _rows(block[starts[done] :], delimiter, first + done)


def _rows(data: bytes, delimiter: str, first: int) -> Iterator[Row]:
    return split_lines(data.decode().split("\n"), delimiter, first)


def _widths(block: bytes, ends: Integers, delimiter: str, word: bytes) -> Integers:
    """The fields on each line, or 0 for one that is not plainly a row of data."""
    letters = np.frombuffer(block, np.uint8)[: ends[-1] + 1]
    breaks = np.flatnonzero((letters == ord(delimiter)) | (letters == ord("\n")))
    odd = np.zeros(len(ends), dtype=bool)
    if b'"' in block:
        quotes = np.flatnonzero(letters == ord('"'))
        odd = np.diff(np.searchsorted(quotes, ends), prepend=0) % 2 == 1
        quotes = quotes[~odd[np.searchsorted(ends, quotes)]]
        # A pair of marks must enclose a whole field, but for a doubled mark inside one.
        beside = letters[quotes + np.tile([-1, 1], len(quotes) // 2)]
        astray = ~np.isin(beside, [ord(delimiter), ord("\n"), ord('"')])
        odd[np.searchsorted(ends, quotes[astray])] = True
        breaks = breaks[np.searchsorted(quotes, breaks) % 2 == 0]
    last = np.searchsorted(breaks, ends)
    filled = np.cumsum(np.diff(breaks, prepend=-1) > 1)[last]
    odd |= np.diff(filled, prepend=0) < 2
    worded = [found.start() for found in re.finditer(word, block[: len(letters)].lower())]
    odd[np.searchsorted(ends, worded)] = True
    return np.where(odd, 0, np.diff(last, prepend=-1))
