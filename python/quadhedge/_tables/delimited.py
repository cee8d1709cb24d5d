"""Rows from delimited text."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from .._base.wording import setting
from .cells import Row
from .dates import is_date
from .layout import Layout, find_layout, head, used_width
from .numerals import is_number

# On a tie the earlier one wins: a comma is also a decimal mark, and a space also padding.
_DELIMITERS = "\t;|, "
# Decoded text holds no such character, so it leaves each line in one piece.
_UNDELIMITED = "\x1f"
_HEAD_LINES = 5000


class Lines:
    """A text, to be cut into cells by one delimiter or another."""

    def __init__(self, text: str) -> None:
        if "```" in text:  # a table copied from a Markdown page, with its code fence
            text = re.sub(r"(?m)^```\w* *$", "", text)
        self._lines = text.split("\n")
        if re.fullmatch('"?sep=."? *', self._lines[0]):
            self._lines[0] = ""

    @property
    def open_line(self) -> int | None:
        """The last line, if it has no line end and so may have been cut off."""
        return len(self._lines) if self._lines[-1] else None

    def rows(self, delimiter: str, first: int) -> Iterator[Row]:
        """The rows from the line `first` on."""
        line = first
        padding = re.compile(rf'" +(?=$|{re.escape(delimiter)})')
        lines = (
            padding.sub('"', text) if '" ' in text else text
            for text in islice(self._lines, first - 1, None)
        )
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                following = first + reader.line_num
                if following > line + 1:
                    self._check_continuation(delimiter, line, following)
                yield line, cells
                line = following
        except csv.Error:
            raise ValueError(
                f"line {line}: a quotation mark is unmatched or a field is too long; "
                "correct the line, or download the file again if it was cut off"
            ) from None

    def _check_continuation(self, delimiter: str, line: int, following: int) -> None:
        """A note may run over several lines, but two stray quotes must not swallow data."""
        for text in self._lines[line : following - 1]:
            cells = [cell.strip(' "') for cell in text.split(delimiter)]
            if any(map(is_date, cells)) or is_number(cells[0]):
                raise csv.Error

    def loose_rows(self, delimiter: str, most: int | None = _HEAD_LINES) -> Iterator[Row]:
        """Each line split on its own, so that a quote in a title cannot swallow the header."""
        for line, text in enumerate(islice(self._lines, most), 1):
            try:
                yield line, next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                raise ValueError(
                    f"line {line}: too long for a row of a table; give a file with one row a line"
                ) from None


class DelimitedText:
    """A text file as a table of prices."""

    def __init__(self, text: str, decimal: str | None) -> None:
        self._text = Lines(text)
        self.open_line = self._text.open_line
        self._heads = {
            each: head(self._text.loose_rows(each)) for each in _DELIMITERS + _UNDELIMITED
        }
        self.delimiter = self._choose_delimiter(decimal)
        self.layout: Layout = find_layout(self._heads[self.delimiter])

    @property
    def commas_only_part_fields(self) -> bool:
        """Whether commas part the fields, and none of the first numbers holds one."""
        cells = (cell for _, cells in self.layout.sample for cell in cells)
        return self.delimiter == "," and not any("," in cell and is_number(cell) for cell in cells)

    def rows(self, needed: Iterable[int] = ()) -> Iterator[Row]:
        """The rows from the first line of data on."""
        return self._text.rows(self.delimiter, self.layout.first_line)

    def _choose_delimiter(self, decimal: str | None) -> str:
        def count(delimiter: str, dated: bool) -> int:
            rows = [cells for _, cells in self._heads[delimiter] if len(cells) > 1]
            return sum(any(map(is_date if dated else is_number, cells)) for cells in rows)

        whole = [cells[0] for _, cells in self._heads[_UNDELIMITED]]
        numbers = [index for index, cell in enumerate(whole) if is_number(cell)]
        dated = {delimiter: count(delimiter, True) for delimiter in _DELIMITERS}
        # Spaces also part a date from its time, so they count only where nothing else does.
        best = max(_DELIMITERS[:-1], key=dated.__getitem__)
        if 2 * dated[best] < dated[" "]:
            best = " "
        undated = {delimiter: count(delimiter, False) for delimiter in _DELIMITERS[:-1]}
        # A date in a title must not outweigh a table that has no written dates.
        if dated[best] > len(numbers) and 2 * dated[best] >= max(undated.values()):
            if best == " ":
                self._check_spaced_header()
            return best

        best = next(d for d, rows in undated.items() if 2 * rows >= max(undated.values()))
        if best != "," and undated[best]:
            return best
        if 2 * len(numbers) < undated[","]:
            return ","
        # What is left reads as one column of numbers, but its commas could also part two.
        split = {line for line, cells in self._heads[","] if len(cells) > 1}
        lines = [line for line, _ in self._heads[","]]
        if not numbers or not any(line in split for line in lines[numbers[0] :]):
            return _UNDELIMITED
        if numbers[0] > 0:
            return "," if lines[numbers[0] - 1] in split else _UNDELIMITED
        if decimal is None and split.issuperset(lines):
            raise ValueError(
                f"line {lines[0]}: the comma could part two columns or belong to one number; "
                f"add a header, or pass {setting('decimal', ',')} or {setting('decimal', '.')} "
                "to read one column"
            )
        return _UNDELIMITED

    def _check_spaced_header(self) -> None:
        layout = find_layout(self._heads[" "])
        for line, cells in layout.sample:
            if any(map(is_date, cells)) and used_width(cells) not in (1, layout.width):
                raise ValueError(
                    f"line {line}: the fields, parted by spaces, do not line up with the others; "
                    "part them with commas, semicolons or tabs"
                )
