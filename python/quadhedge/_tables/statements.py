"""The rows of a statement: text with several tables, and prose between them."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator, Sequence

from .cells import Row

DELIMITERS = ",;\t| "
#: Lines that one quoted cell may run over.
_MOST_JOINED = 20
#: Lines with a heading's word in them that are tried as the header.
_MOST_TRIED = 2000
_LONGEST_HEADER = 20_000


class BrokenRow(list[str]):
    """The cells of a line with a stray quotation mark. It may be prose, but never data."""


def find_delimiter(
    text: str, words: re.Pattern[str], is_header: Callable[[list[str]], bool]
) -> str | None:
    """The first under which some line is a header. Every header has one of the `words`."""
    lines: list[str] = []
    end = 0
    while len(lines) < _MOST_TRIED and (found := words.search(text, end)):
        start, end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.end())
        end = len(text) if end < 0 else end
        if end - start < _LONGEST_HEADER:
            if "," in (line := text[start:end]) and is_header(split_line(line, ",")):
                return ","
            lines.append(line)
    for delimiter in DELIMITERS[1:]:
        if any(delimiter in line and is_header(split_line(line, delimiter)) for line in lines):
            return delimiter
    return None


def split_line(line: str, delimiter: str) -> list[str]:
    """Its cells, trimmed."""
    if '"' not in line:
        return line.split() if delimiter == " " else [c.strip() for c in line.split(delimiter)]
    padless = re.sub(rf'" +(?=$|{re.escape(delimiter)})', '"', line) if '" ' in line else line
    # A spreadsheet is told by ="007" to keep a cell as text.
    padless = re.sub(rf'(^|{re.escape(delimiter)})=(?=")', r"\1", padless)
    try:
        reader = csv.reader([padless], delimiter=delimiter, skipinitialspace=True, strict=True)
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        return BrokenRow(cell.strip(' "') for cell in line.split(delimiter))


def split_lines(lines: Sequence[str], delimiter: str, first: int = 1) -> Iterator[Row]:
    """The rows that are not blank. `first` is the number of the first line."""
    index = 0
    while index < len(lines):
        cells, used = split_line(lines[index], delimiter), 1
        if isinstance(cells, BrokenRow):
            cells, used = _continued(lines[index : index + _MOST_JOINED], delimiter) or (cells, 1)
        if any(cells) and not re.match(r'```\w* *$|"?sep=."? *$', lines[index]):
            yield first + index, cells
        index += used


def _continued(lines: Sequence[str], delimiter: str) -> tuple[list[str], int] | None:
    """A quoted note may run over several lines, but two stray marks must not swallow a row."""
    for count, line in enumerate(lines[1:], 2):
        inside = line.partition('"')[0]
        if delimiter != " " and re.search(rf"{re.escape(delimiter)}[-+($]*[0-9]", inside):
            return None
        if '"' in line:
            cells = split_line(" ".join(lines[:count]), delimiter)
            if not isinstance(cells, BrokenRow):
                return cells, count
    return None


def refuse_broken(line: int, cells: list[str]) -> None:
    if isinstance(cells, BrokenRow):
        raise ValueError(
            f"line {line}: a quotation mark is unmatched or a field is too long; "
            "correct the line, or download the file again if it was cut off"
        )
