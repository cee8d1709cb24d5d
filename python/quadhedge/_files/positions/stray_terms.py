"""Rows that read as shares, though other cells of theirs may be the terms of an option."""

from __future__ import annotations

import re

from ..._tables.cells import cell_at, fold, quote
from ..._tables.numerals import is_missing
from ..options.contracts import MONTHS
from ..options.headings import heading_key
from .instruments import meanings_of
from .records import Part, Record
from .words import speaks_of_option

_MONTH = "|".join(MONTHS)
_GROUPED = "condor|straddle|strangle|butterfly|(?:call|put|credit|debit) spread"
#: For each term, the headings that may be its own, as `heading_key` writes them.
_HEADINGS = {
    "strike": re.compile(
        "strike|strk|^exprice|exercisepr|basispreis|ubungspreis|exercice|ejercicio|esercizio"
        "|uitoefen|^(?:k|x|str|(?:short|long)?(?:call|put))$"
    ),
    "expiry": re.compile(
        "expir|verfall|echeance|vencimiento|scadenza|^exp(?:mo|mon|month|mth|y|yr|year|days?|dt|wk)$"
        "|^(?:t|tau|dte|tte|mat|tenor|contractmonth|(?:days|time|years)to(?:exp|mat|maturity))$"
    ),
    "curvature": re.compile("^(?:pos|position|net)?(?:gamma|theta|vega)$"),
}
#: Under any heading: 95P, P95, Jun25 95, or a word for an option in German, Dutch or Italian.
_TERSE = re.compile(
    rf"\$?[0-9.]{{2,}} ?[CP]|[CP] ?\$?[0-9]{{2,4}}(?:\.[0-9]+)?"
    rf"|(?i:(?:{_MONTH}) ?'?[0-9]{{2}} \$?[0-9]{{1,3}}(?:\.[0-9]+)?|\w*kaufs?option|optie|opzione)"
)
#: ABC95P, ESM5C5000, and B3's PETRF250, whose fifth letter has the type and the month.
_OPTION_CODE = re.compile(r"[A-Z]+[0-9]{2,}[CP]|[A-Z]+[0-9]+[CP][0-9]+|[A-Z]{4}[A-X][0-9]{2,4}")
#: Under these, a C or a P12 is no option.
_OF_LABELS = re.compile(
    "rating|grade|score|class|code|status|acc(?:oun)?t|portfolio|book|id$|number|lot|price"
)
_LETTERS = frozenset({"C", "P", "CE", "PE"})


class StrayTerms:
    """Of one table. It is for the rows that would count as shares."""

    def __init__(self, part: Part) -> None:
        self._header = part.header
        keys = list(map(heading_key, part.header))
        known = {position for some in part.fields.values() for position in some}
        self._terms = {
            position: term
            for position, key in enumerate(keys)
            for term, headings in _HEADINGS.items()
            if headings.search(key)
        }
        self._free = {p for p, key in enumerate(keys) if not (p in known or _OF_LABELS.search(key))}
        for position in self._free:
            if _LETTERS.issuperset(
                filter(None, (cell_at(r.cells, position) for r in part.records))
            ):
                self._terms[position] = "type"
        self._counted_in = "".join(keys[p] for p in part.fields.get("quantity", ())[:1])

    def refuse_option(self, record: Record) -> None:
        """A strike beside an expiry or a type is an option, unless the quantity is of shares."""
        signs = self._signs(record)
        termed = "strike" in signs and signs.keys() & {"expiry", "type"}
        if termed and "shares" not in self._counted_in:
            raise ValueError(
                f"line {record.line}: {self._named(record, signs)} look like the terms of an "
                "option; give them under the headings type, strike and expiry, or write shares "
                "under type"
            )

    def doubts(self, shares: list[Record], options: bool) -> list[str]:
        """`options` is whether the table has any: beside them, shares may be a strategy's hedge."""
        found = [(r, signs) for r in shares if (signs := self._signs(r) or self._hint(r, options))]
        if not found:
            return []
        (record, signs), lines = found[0], [str(r.line) for r, _ in found[1:]]
        more = f", and so may line{'s' * (len(lines) > 1)} {', '.join(lines[:20])}" * bool(lines)
        return [
            f"line {record.line} counts as shares, though its {self._named(record, signs)} may be "
            f"of an option{more}{' and others' * (len(lines) > 20)}; if so, give that under the "
            "headings type, strike and expiry, and else write shares under type"
        ]

    def _signs(self, record: Record) -> dict[str, int]:
        """The position of a cell for each term that the row seems to have."""
        cells = ((term, p, cell_at(record.cells, p)) for p, term in self._terms.items())
        signs = {term: p for term, p, cell in cells if _says_something(cell, term)}
        return {} if signs and _is_stated(record) else signs

    def _hint(self, record: Record, options: bool) -> dict[str, int]:
        if any(meaning.kind for meaning in meanings_of(record)):
            return {}
        symbols = record.fields.get("symbol", ())
        for position, cell in enumerate(record.cells[: len(self._header)]):
            terse = position in self._free and (
                _TERSE.fullmatch(cell) or (not options and re.search(_GROUPED, fold(cell[:60])))
            )
            coded = position in symbols[:1] and _OPTION_CODE.fullmatch(cell)
            if terse or coded or speaks_of_option(cell):
                return {"words": position}
        if "contracts" in self._counted_in and not (options or record.text("multiplier")):
            return {"quantity": record.fields["quantity"][0]}
        return {}

    def _named(self, record: Record, signs: dict[str, int]) -> str:
        return " and ".join(
            f"{quote(cell_at(record.cells, p))} under {quote(self._header[p])}"
            for p in sorted(signs.values())
        )


def _says_something(cell: str, term: str) -> bool:
    if is_missing(cell):
        return False
    worded = term == "type" or (term == "expiry" and cell[:3].upper() in MONTHS)
    return worded or bool(re.search("[1-9]", cell))


def _is_stated(record: Record) -> bool:
    """Whether the row says that it has shares. "Equity" may be the class of an option too."""
    kinds = (meaning.kind for meaning in meanings_of(record))
    return "shares" in kinds and "equit" not in fold(record.text("type"))
