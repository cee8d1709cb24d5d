"""A column of text as numbers, with one decimal mark for all of it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._base.wording import setting
from .cells import LONGEST_CELL, Floats, Integers, StoredNumber, by_shape, quote

CURRENCY_CODES = (
    "USD|EUR|GBP|GBX|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR"
)
_CURRENCY = rf"[A-Z]{{0,2}}\$|[€£¥₹₩₽₺]|zł|kr\.?|{CURRENCY_CODES}"
_NUMERAL = re.compile(
    rf"'?(?P<sign>[-+−(]?) *(?P<before>{_CURRENCY})? *(?P<inner_sign>[-+−(]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?[.,]?(?:[eE][-+]?[0-9]+)?)"
    rf" *(?P<after>{_CURRENCY})?(?P<closing>[-)]?)"
)
#: Only a zero can change how a number reads, so cells that differ in other digits share a form.
_DIGITS_TO_ONE = str.maketrans("23456789", "1" * 8)
_MISSING = frozenset(
    {"", ".", "..", "-", "--", "---", "–", "—", "?", "null", "none", "nan", "<na>", "\\n"}
    | {"na", "n/a", "n.a.", "nd", "n/d", "#n/a", "#na", "#n/a n/a", "#nv", "#n/d", "missing"}
)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    # Groups of two before the last group of three are the Indian lakh and crore.
    grouped = rf"[1-9][0-9]{{0,2}}([{other}'’ ])(?:(?:[0-9]{{3}}\1)*|(?:[0-9]{{2}}\1)*)[0-9]{{3}}"
    return re.compile(rf"(?:[0-9]*|{grouped})(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class _Form(NamedTuple):
    """How a number is written; `marks` holds each decimal mark under which it is valid."""

    digits: slice
    marks: str
    negative: bool
    currency: str


def _form(cell: str) -> _Form | None:
    return _form_of_shape(cell.translate(_DIGITS_TO_ONE)) if len(cell) <= LONGEST_CELL else None


@lru_cache(maxsize=1024)
def _form_of_shape(shape: str) -> _Form | None:
    match = _NUMERAL.fullmatch(shape)
    if match is None:
        return None
    signs = match["sign"] + match["inner_sign"] + match["closing"]
    marks = "".join(mark for mark, rule in _GRAMMARS.items() if rule.fullmatch(match["digits"]))
    if not marks or signs not in ("", "+", "-", "−", "()"):
        return None
    currency = match["before"] or match["after"] or ""
    return _Form(slice(*match.span("digits")), marks, signs not in ("", "+"), currency)


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return _form(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or one of the usual ways to write "no value"."""
    return cell.lower() in _MISSING


def evident_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell needs in order to be a number."""
    forms = (_form(cell.rstrip("%KMB ")) for cell in cells if not isinstance(cell, StoredNumber))
    return {form.marks for form in forms if form and len(form.marks) == 1}


def parse_numbers(
    cells: Sequence[str],
    lines: Integers,
    decimal: str | None,
    hint: str | None,
    noun: str = "price",
) -> Floats:
    """The value of each cell, NaN where it is missing.

    `decimal` is binding. `hint` counts only if the whole column reads both ways.
    """
    stored = np.array([isinstance(cell, StoredNumber) for cell in cells], dtype=bool)
    column = np.array(cells, dtype=object)
    values = np.full(len(cells), np.nan)
    values[stored] = [float(cell) for cell in column[stored]]
    column[stored] = ""

    groups = _forms(column.tolist(), lines, noun)
    mark = _decimal_mark(groups, cells, lines, decimal, hint)
    other = "," if mark == "." else "."
    for form, rows in groups:
        text = "\0".join([cell[form.digits] for cell in column[rows]])
        for separator in other + "'’ ":
            text = text.replace(separator, "")
        # Python's float rounds correctly, which the fast parser of pandas does not promise.
        sizes = np.fromiter(map(float, text.replace(mark, ".").split("\0")), np.float64)
        values[rows] = -sizes if form.negative else sizes
    return values


def numbers_or_nan(
    cells: Sequence[str], decimal: str | None = None, hint: str | None = "."
) -> Floats:
    """For a column that only informs: NaN for each cell that is no number, or for all in doubt."""
    column = np.array(cells, dtype=object)
    for shape, rows in by_shape(cells):
        if not is_number(shape.replace("0", "1")):
            column[rows] = ""
    try:
        return parse_numbers(column.tolist(), np.arange(len(cells)), decimal, hint)
    except ValueError:
        return np.full(len(cells), np.nan)


def _forms(cells: Sequence[str], lines: Integers, noun: str) -> list[tuple[_Form, Integers]]:
    groups: list[tuple[_Form, Integers]] = []
    currency = ""
    for shape, rows in by_shape(cells):
        if is_missing(shape):
            continue
        form = _form(shape.replace("0", "1"))
        parts = [rows]
        if form and len(form.marks) == 2 and re.search("[.,]", shape[form.digits]):
            # The shape hides a leading zero, and 0,123 is never a number of thousands.
            zero = np.array([cells[row][form.digits.start] == "0" for row in rows.tolist()])
            parts = [part for part in (rows[zero], rows[~zero]) if part.size]
        for part in parts:
            cell, line = cells[part[0]], lines[part[0]]
            if (form := _form(cell)) is None:
                remedy = "correct it or empty the cell"
                if noun == "price":
                    remedy += f", or choose another column with {setting('column')}"
                article = "an" if noun[0] in "aeiou" else "a"
                raise ValueError(f"line {line}: {quote(cell)} is not {article} {noun}; {remedy}")
            currency = currency or form.currency
            if form.currency not in ("", currency):
                raise ValueError(
                    f"line {line}: {quote(cell)} is not in {currency} like the prices before it; "
                    "convert them all to one currency"
                )
            groups.append((form, part))
    return groups


def _decimal_mark(
    groups: list[tuple[_Form, Integers]],
    cells: Sequence[str],
    lines: Integers,
    decimal: str | None,
    hint: str | None,
) -> str:
    needs: dict[str, int] = {}
    doubtful = []
    for form, rows in groups:
        row = int(rows[0])
        if len(form.marks) == 1:
            needs.setdefault(form.marks, row)
        elif re.search("[.,]", cells[row][form.digits]):
            doubtful.append(row)
    if decimal is not None:
        for mark, row in needs.items():
            if mark != decimal:
                raise ValueError(
                    f"line {lines[row]}: {quote(cells[row])} is not a number with "
                    f"{setting('decimal', decimal)}; correct it, or pass {setting('decimal', mark)}"
                )
        return decimal
    if len(needs) == 2:
        first, second = sorted(needs.values())
        raise ValueError(
            f"line {lines[second]}: {quote(cells[second])} has another decimal mark than "
            f"{quote(cells[first])} on line {lines[first]}; write all prices the same way"
        )
    if needs:
        return next(iter(needs))
    if doubtful and hint is None:
        row = min(doubtful)
        raise ValueError(
            f"line {lines[row]}: the mark in {quote(cells[row])} could separate decimals or "
            f"thousands; give the decimal mark with {setting('decimal', '.')} or "
            f"{setting('decimal', ',')}"
        )
    return hint or "."
