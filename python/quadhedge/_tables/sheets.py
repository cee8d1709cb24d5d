"""The cells of an .xlsx workbook, as text.

The XML is streamed here, so that time and memory follow the cells that exist. openpyxl walks
through every empty row and cannot open Strict Open XML. calamine holds a sheet's whole rectangle,
gigabytes for two far cells, and shows errors and formulas with no result as empty cells.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from .cells import Row, StoredNumber
from .decoding import MAX_BYTES, check_size, plain_text

#: The built-in number formats of dates and times. From 27 to 36 and 50 to 58 they are East Asian.
_DATE_FORMATS = frozenset([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)])
_LAST_ROW = 1_048_576
#: Cells, the empty ones within a row included: about as many as the largest text file has.
_MOST_CELLS = MAX_BYTES // 4


class _RefusedError(ValueError):
    """A fault with a message of its own, unlike damage to the archive."""


@dataclass
class Sheet:
    book: Book
    title: str
    member: str
    #: For each column, the first line seen so far that has a formula with no stored result.
    uncomputed: dict[int, int] = field(default_factory=dict)

    def rows(self) -> Iterator[Row]:
        """The rows that exist, without their empty cells at the right."""
        line = size = 0
        with _damage_reported():
            for row in self.book.elements(self.member, "row"):
                line = int(row.get("r", line + 1))
                cells = self._cells(row, line)
                size += len(cells)
                if line > _LAST_ROW or size > _MOST_CELLS:
                    raise _RefusedError(
                        f"line {line}: the sheet reaches too far down or to the right; "
                        "copy the table into a new workbook"
                    )
                yield line, cells

    def require_results(self, positions: Iterable[int]) -> None:
        if lines := [self.uncomputed[p] for p in positions if p in self.uncomputed]:
            raise ValueError(
                f"line {min(lines)}: the cells hold formulas with no stored results; "
                "open the workbook in a spreadsheet program and save it, so that they are computed"
            )

    def _cells(self, row: Element, line: int) -> list[str]:
        cells: list[str] = []
        position = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            position = column_index_from_string(letters) - 1 if letters else position + 1
            if (text := self.book.text(cell)) is None:
                self.uncomputed.setdefault(position, line)
            elif text:
                cells += [""] * (position + 1 - len(cells))
                cells[position] = text
        return cells


class Book:
    """A workbook's visible `sheets`, with the strings and number formats that they share."""

    def __init__(self, data: bytes) -> None:
        with _damage_reported():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(m.file_size for m in self._archive.infolist()), "the unpacked workbook")
        with _damage_reported():
            main = dict(self._links("").values())["officeDocument"]
            links = self._links(main)
            parts = dict(links.values())
            root = {_name(part): part for part in self._root(main)}
            settings = {key: value for part in root.values() for key, value in part.items()}
            self._epoch = MAC_EPOCH if settings.get("date1904") in ("1", "true") else WINDOWS_EPOCH
            self._never_computed = settings.get("fullCalcOnLoad") in ("1", "true")
            shared = parts.get("sharedStrings")
            self._strings = [_string(item) for item in self.elements(shared, "si")]
            self._date_styles = self._styles_of_dates(parts.get("styles"))
            self.sheets = []
            for sheet in root["sheets"]:
                kind, member = links[next(v for k, v in sheet.items() if k.endswith("}id"))]
                if kind == "worksheet" and sheet.get("state", "visible") == "visible":
                    self.sheets.append(Sheet(self, sheet.get("name", ""), member))

    def elements(self, member: str | None, name: str) -> Iterator[Element]:
        """Each element called `name`, in any namespace. It is emptied after use."""
        if member is not None:
            ending = "}" + name
            with self._archive.open(member) as file:
                for _, element in iterparse(file):
                    if element.tag.endswith(ending):
                        yield element
                        element.clear()

    def text(self, cell: Element) -> str | None:
        """What a cell shows, or None for a formula whose result was never stored."""
        parts, kind = {_name(part): part for part in cell}, cell.get("t", "n")
        if "is" in parts:
            return _string(parts["is"])
        value = (parts["v"].text or "") if "v" in parts else ""
        # Programs that write formulas without computing them store nothing, or a zero.
        if (
            "f" in parts
            and kind != "str"
            and (not value or (value == "0" and self._never_computed))
        ):
            return None
        if not value or kind not in ("s", "b", "n"):
            return plain_text(value)
        if kind != "n":
            return self._strings[int(value)] if kind == "s" else str(value == "1")
        if cell.get("s", "0") not in self._date_styles:
            return StoredNumber(int(value) if value.isdigit() else float(value))
        try:
            return str(from_excel(float(value), self._epoch))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _root(self, member: str) -> Element:
        return fromstring(self._archive.read(member))

    def _links(self, member: str) -> dict[str, tuple[str, str]]:
        """The kind and the place in the archive of each part that `member` refers to, by its id."""
        folder, name = posixpath.split(member)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._root(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _styles_of_dates(self, member: str | None) -> set[str]:
        parts = {_name(part): list(part) for part in (self._root(member) if member else ())}
        dated = dict.fromkeys(map(str, _DATE_FORMATS), True)
        for custom in parts.get("numFmts", ()):
            dated[custom.attrib["numFmtId"]] = is_date_format(custom.get("formatCode"))
        styles = enumerate(parts.get("cellXfs", ()))
        return {str(number) for number, style in styles if dated.get(style.get("numFmtId", ""))}


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _string(item: Element) -> str:
    """The runs of a string, without the phonetic guide of Japanese text."""
    texts = (t for part in item if _name(part) != "rPh" for t in part.iter() if _name(t) == "t")
    return plain_text("".join(text.text or "" for text in texts))


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (MemoryError, _RefusedError):
        raise
    except Exception as error:
        # Damage surfaces as any exception of the zip, zlib or XML layers.
        raise ValueError(
            "this is a damaged workbook or another kind of zip archive; "
            "unpack it, or save the table again as .xlsx or CSV"
        ) from error
