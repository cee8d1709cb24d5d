"""From a path to bytes, and from bytes to text."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import zlib

from .translations import known_terms

MAX_BYTES = 200_000_000

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
# What an East Asian keyboard types for the characters of numbers and dates.
_FULL_WIDTH = "－．／０１２３４５６７８９"
# Tried in turn on text that is not Unicode. Statistical detectors fail on a table of digits.
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp949", "cp950", "cp1251")
# Bytes. The headings lie within them.
_HEAD = 20_000
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


def check_size(size: int, what: str = "the file") -> None:
    """Refuse `size` bytes if that is past the limit."""
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB; "
            "keep only the dates and columns that you need"
        )


def load_bytes(path: str) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    if os.path.isdir(path):
        raise ValueError("this is a directory; give the path of a file in it")
    check_size(os.stat(path).st_size)
    with open(path, "rb") as file:
        # A pipe reports no size, so the read is bounded as well.
        data = file.read(MAX_BYTES + 1)
    check_size(len(data))
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise ValueError("the gzip archive is damaged; download it again") from None
        check_size(len(data), "the unpacked file")
    return data


def is_workbook(data: bytes) -> bool:
    """Whether the content is a zip archive, as an .xlsx file is whatever its name."""
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes) -> str:
    """The text of a file, with plain spaces and `\\n` line ends."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "this is an old .xls or a password-protected workbook; save it as plain .xlsx or CSV"
        )
    text = plain_lines(data)
    if not text or text.isspace():
        raise ValueError("the file is empty; download or export it again")
    if re.match(r'\s*(<[!?]|<html|<table|\{\s*"|\[\s*[{\[])', text, re.IGNORECASE):
        raise ValueError(
            "this is a web page, XML or JSON, not a table; download it as CSV or .xlsx"
        )
    return text


def plain_lines(data: bytes, first: int = 1) -> str:
    """Whole lines of a file as text. `first` is the number of the first."""
    # DOS programs end a text file with Ctrl-Z.
    text = _characters(data).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + first
        raise ValueError(f"line {line}: binary data, not text; save the table as CSV or .xlsx")
    return plain_text(text)


def is_ascii_compatible(head: bytes) -> bool:
    """Whether a file that begins so can be cut into lines before it is decoded."""
    return _wide_encoding(head) is None and b"\n" in head


def plain_text(text: str) -> str:
    """Replace typographic spaces and wide digits, and drop the invisible marks of pasting."""
    if not text.isascii():
        for space in _SPACES:
            text = text.replace(space, " ")
        for mark in _INVISIBLE:
            text = text.replace(mark, "")
        for wide, narrow in zip(_FULL_WIDTH, "-./0123456789", strict=True):
            text = text.replace(wide, narrow)
    return text


def _characters(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            raise ValueError(
                f"the file is binary or damaged {encoding.upper()} text; save it again as CSV"
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Code pages agree on digits and punctuation, so a wrong guess can garble only names.
        page = max(_CODE_PAGES, key=lambda page: known_terms(data[:_HEAD].decode(page, "replace")))
        return data.decode(page, errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
