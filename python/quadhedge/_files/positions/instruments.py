"""What a row holds: an option, shares, or something that is left out."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ..._tables.cells import fold, quote
from ..._tables.dates import is_date
from ..._tables.numerals import CURRENCY_CODES, is_number
from ..options.contracts import MONTHS, Contract, is_like_an_option, parse_contract
from ..options.headings import word_set
from ..options.symbols import MONTH_CODES, is_ticker, ticker_key
from ..options.terms import TOTAL, underlying_in
from .records import Record
from .words import EXOTIC, NO, YES, Meaning, meaning_of, speaks_of_option, words_in

#: NOK is also Nokia's ticker.
_MONEY = CURRENCY_CODES.replace("|NOK", "")
_CASH = re.compile(
    rf"(?:\w+ )?cash\b.*|pending activity|.*\*\*|[A-Z]{{3}}XX|(?:{_MONEY})"
    rf"(?:[./]?(?:{CURRENCY_CODES}))?|net other assets.*|other assets.*",
    re.IGNORECASE,
)
#: What a name or a symbol shows of an instrument that has a ticker and yet is not a share.
_OTHERS = {
    "cash": r"money market|money fund|\bsweep\b|\bcash (?:&|and) |bank deposit",
    "a coin": r"^[a-z]{2,5}[/-]usd[ct]?$",
    "a warrant": r"\bwarrants?\b|[ ./-]wts?\b|[ ./]ws$|\brights$",
    "a bond": r"[0-9]%.*(?:[0-9]/[0-9]|20[0-9]{2})|"
    r"\btreasury (?:bill|note)s? [0-9]|\bdue [0-9]",
    "a future": rf"\bfutures?\b.*[0-9]|[0-9]\w*fut$|\b[0-9]{{0,2}}(?:{'|'.join(MONTHS).lower()})"
    r" ?[0-9]{0,2}'?[0-9]{2}\b",
}
_FUTURE = re.compile(rf"[/@].*|\w{{1,3}}[{MONTH_CODES}][0-9]{{1,2}}|.*=F")
#: Beside a fund's name, these say what the fund holds.
_FUND_CLASS = re.compile("fixed income|^bonds?$|^alternative|^commodit|^real estate")
_NOUNS = {"cash": "cash", "bond": "a bond", "future": "a future", "warrant": "a warrant"}
_OPEN = word_set(
    "open opened o active live held holding current position ouvert ouverte itm otm atm"
)
_CLOSED = word_set(
    "closed c expired exercised assigned rolled cancelled canceled inactive matured pending "
    "working rejected ferme fermee"
)


class LeftOut(NamedTuple):
    #: It completes "line 7 is ...".
    reason: str


class Instrument(NamedTuple):
    #: "call", "put", "shares", or "option" for one of no known type.
    type: str
    underlying: str
    contract: Contract | None = None
    on_future: bool = False


def contract_of(record: Record) -> Contract | None:
    """From its symbol, or else from the words under any heading."""
    if record.contract:
        return record.contract
    cells = [*record.texts("symbol"), *record.texts("name"), *record.texts("root"), *record.cells]
    found = [contract for cell in cells if len(cell) > 8 and (contract := parse_contract(cell))]
    if not found:
        return None
    # A description may give the strike that a symbol leaves in doubt, or the size.
    strike = next((c.strike for c in found if not math.isnan(c.strike)), math.nan)
    if any(c.strike * 1000 == strike for c in found):
        strike /= 1000
    root, size = next((c.root for c in found if c.root), ""), max(c.size or 0 for c in found)
    return found[0]._replace(root=root, strike=strike, size=size or None)


def meanings_of(record: Record) -> list[Meaning]:
    return [meaning_of(cell) for cell in record.texts("type")]


def why_not_open(record: Record) -> str:
    """Empty for a row that stands for something held now."""
    if record.excluded or record.scope.excluded:
        return record.excluded or record.scope.excluded
    # "Total" may also name an account, or a company, in a row that has a ticker.
    named = record.text("symbol") or record.text("underlying")
    if any(map(_is_total, [named] if named else record.cells)) and not contract_of(record):
        return "a total"
    words = words_in(status := record.text("status"))
    if _CLOSED.intersection(words) and not re.search(r"\b(?:not\b|part)", fold(status)):
        return f"of the status {quote(status)}"
    closed = fold(record.text("closed"))
    # Under "Open", a 0 may be a price.
    if (closed.strip("0.,$") and closed not in NO | _OPEN) or fold(record.text("open")) in NO - {
        "0"
    }:
        return "closed"
    return ""


def _is_total(cell: str) -> bool:
    return bool(TOTAL.fullmatch(cell)) or cell.lower().endswith((" total", " subtotal"))


def require_open(record: Record) -> None:
    if not _OPEN.issuperset(words_in(status := record.text("status"))):
        raise ValueError(
            f"line {record.line}: the status {quote(status)} does not say whether the position is "
            "held; write open or closed"
        )


def instrument_of(record: Record) -> Instrument | LeftOut:
    """It raises for an option with another payoff than a call's or a put's."""
    kinds = [meaning.kind for meaning in meanings_of(record) if meaning.kind]
    contract = contract_of(record)
    named = _named_underlying(record, contract)
    if "warrant" in kinds or record.scope.kind == "warrant":
        return LeftOut("a warrant")
    right = next((kind for kind in kinds if kind in ("call", "put")), "")
    terms = [record.text("strike").strip("0.,$"), record.text("expiry").strip("0")]
    other = next((_NOUNS[kind] for kind in kinds if kind in _NOUNS), "")
    if "other" in kinds and not (other or right or contract):
        return LeftOut(f"of the type {quote(record.text('type'))}")
    declared = "shares" in kinds and not (all(terms) or "option" in kinds)
    # "Equity" may be the class of an option too, so only a fund's name is not looked at.
    texts = record.texts("symbol") or record.texts("name") or ([] if named else record.cells)
    texts = [*texts, *(name for name in record.texts("name") if re.match("CALL |PUT ", name))]
    is_option = (
        contract
        or right
        or (not (declared or other) and not {"call", "put"}.isdisjoint(map(fold, record.cells)))
        or not {"option", "option on a future", "exotic"}.isdisjoint(kinds)
        or (not other and (any(map(is_like_an_option, texts)) or (terms[0] and not declared)))
    )
    if is_option:
        return _option(record, kinds, right, contract, named)
    if _FUND_CLASS.search(fold(record.text("type"))) and "etf" in words_in(record.text("name")):
        return _shares(record, named, declared=False, dated=False)
    other = other or ("" if declared else _NOUNS.get(record.scope.kind, ""))
    if other or fold(record.text("cash")) in YES:
        return LeftOut(other or "cash")
    if kinds and not declared:
        return LeftOut(f"of the type {quote(record.text('type'))}")
    found = _shares(record, named, declared, dated=bool(terms[1]))
    # A callable bond's name may speak of a call too, and a month makes a name look like a future's.
    doubtful = isinstance(found, Instrument) or found.reason == "a future"
    stated = declared and "equit" not in fold(record.text("type"))
    if doubtful and not stated and any(map(speaks_of_option, record.texts("name"))):
        return _option(record, kinds, right, contract, named)
    return found


def _ticker_among(symbols: list[str]) -> str:
    """A number may be a ticker, as in Hong Kong, but beside a ticker it is the broker's own."""
    return min(filter(is_ticker, symbols), key=str.isdigit, default="")


def _named_underlying(record: Record, contract: Contract | None) -> str:
    """A company's name or a price in that column yields to the ticker of a symbol."""
    cell = record.text("underlying")
    plain = cell.startswith("/") or (is_ticker(cell) and not cell.isdigit())
    if not plain and ((contract and contract.root) or any(map(is_ticker, record.texts("symbol")))):
        return ""
    return underlying_in(cell)


def _option(
    record: Record, kinds: list[str], right: str, contract: Contract | None, named: str
) -> Instrument:
    for cell in record.cells:
        exotic = len(cell) < 40 and EXOTIC.fullmatch(" ".join(words_in(cell)))
        if (exotic and cell not in record.texts("style")) or (
            cell in record.texts("type") and meaning_of(cell).kind == "exotic"
        ):
            raise ValueError(
                f"line {record.line}: {quote(cell)} is not a plain call or put; give each call and "
                "put a line of its own, or delete the line and hedge that option on its own"
            )
    barrier = record.text("barrier")
    if barrier and fold(barrier) not in NO and barrier.strip("0.,"):
        raise ValueError(
            f"line {record.line}: the option has a barrier, and a book holds only calls and puts; "
            "delete the line, and hedge that option on its own"
        )
    if not named and not (contract and contract.root):
        # Beside columns of terms, the symbol is a ticker, a name, or words that begin with one.
        tickers = (s for s in record.texts("symbol") if s.isalpha() and is_ticker(s))
        symbol = next(tickers, record.text("symbol"))
        first = "".join(symbol.split()[:1])
        named = ticker_key(first if is_like_an_option(symbol) and is_ticker(first) else symbol)
    titled = record.scope.kind if record.scope.kind in ("call", "put") else ""
    on_future = "future" in kinds or "option on a future" in (*kinds, record.scope.kind)
    kind = right or (contract.type if contract else titled) or "option"
    return Instrument(kind, named, contract, on_future or named.startswith("/"))


def _shares(record: Record, named: str, declared: bool, dated: bool) -> Instrument | LeftOut:
    symbols, names = record.texts("symbol"), record.texts("name")
    if not symbols and "symbol" not in record.fields and not named:
        symbols = [name for name in names if name.isupper() and len(name) <= 5]
    symbol = _ticker_among(symbols)
    if not declared:
        company = any(re.search(r"\b(?:etf|inc|corp)\b", fold(name)) for name in names)
        if _CASH.fullmatch(record.label) and not company:
            return LeftOut("cash")
        for text in map(fold, [*symbols, *names]):
            for noun, pattern in _OTHERS.items():
                if re.search(pattern, text[:200]) and not re.search(r"\betf\b", text):
                    return LeftOut(noun)
        if named and not symbols and not is_ticker(record.text("underlying")):
            return LeftOut("without the ticker of a share")
        if dated or any(map(_FUTURE.fullmatch, symbols[:1])):
            return LeftOut("a future" if not dated else "neither an option nor shares")
    # Interactive Brokers adds a small letter for the venue.
    if named and (not symbols or ticker_key(re.sub("[a-z]$", "", symbols[0])) == named):
        return Instrument("shares", named)
    if symbol and (declared or not named or ticker_key(symbol) == named):
        return Instrument("shares", ticker_key(symbol))
    if declared and (named or not (symbols or names)):
        return Instrument("shares", named)
    if is_date(record.text("symbol")):
        return LeftOut("a lot of the line above")
    alone = all(map(is_number, filter(None, record.cells)))
    return LeftOut("a number and no more" if alone else "without the ticker of a share")
