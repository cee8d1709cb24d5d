"""The contract that a cell names: by the symbol of an exchange or a broker, or in words."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from .symbols import MONTH_CODES, ticker_key, underlying_of_root

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
#: Up to this year, a monthly option's symbol named the Saturday after its last trade.
LAST_YEAR_OF_SATURDAYS = 2015
_LONGEST = 120


class Contract(NamedTuple):
    #: Empty where the words give a company's name and no ticker.
    root: str
    type: str
    #: NaN where the digits could be the strike or its thousandths.
    strike: float
    expiry: datetime.date
    #: In an old Cboe table, the letter of the one exchange that quotes it.
    exchange: str = ""
    #: The shares per contract, if the cell states them.
    size: float | None = None
    #: Whether its market counts a position in units of the underlying, not in contracts.
    in_units: bool = False


_ROOT = r"(?P<root>[1-4]?[A-Z][A-Z./]{0,5}[0-9]?)"
_STRIKE = r"(?P<strike>[0-9]*[.,]?[0-9]+)"
#: Deribit writes 8.6 as 8d6.
_LETTERED_STRIKE = r"(?P<strike>[0-9]+(?:[.D][0-9]+)?)"
_KIND = "(?P<kind>[CP])"
_YY, _MM, _DD = (f"(?P<{name}>[0-9]{{2}})" for name in ("year", "month", "day"))
_DAY = "(?P<day>[0-9]{1,2})"
_MONTH = f"(?P<month>{'|'.join(MONTHS)})"


def _occ(found: re.Match[str]) -> Contract:
    """Eight digits are thousandths. Six or seven are too with some brokers, but not with all."""
    contract, digits = _plain(found), found["strike"]
    if digits.isdigit() and (len(digits) == 8 or found.string.startswith("US.")):
        return contract._replace(strike=int(digits) / 1000)
    return contract._replace(strike=math.nan) if digits.isdigit() and len(digits) > 5 else contract


def _lettered(found: re.Match[str]) -> Contract:
    """The months are A to L for calls, and M to X for puts."""
    parts = found.groupdict()
    put, month = divmod(ord(parts["letter"]) - ord("A"), 12)
    decimals = ord(parts["scale"]) - ord("A") + 1 if "scale" in parts else 0
    return Contract(
        parts["root"],
        "put" if put else "call",
        strike_of(parts["strike"]) / 10**decimals,
        last_trading_day(int(parts["year"]), month + 1, int(parts["day"])),
        parts.get("exchange") or "",
    )


def _plain(found: re.Match[str]) -> Contract:
    return Contract(found["root"], _type(found["kind"]), strike_of(found["strike"]), _day(found))


def _in_units(found: re.Match[str]) -> Contract:
    return _plain(found)._replace(in_units=True)


_SYMBOLS: dict[str, Callable[[re.Match[str]], Contract]] = {
    # The OCC's ABC   240419P00095000, or with the plain strike ABC240419P95. A dash is no sign.
    rf"(?:O:|US\.|[-+.$])?{_ROOT} *{_YY}{_MM}{_DD}{_KIND}{_STRIKE}": _occ,
    # Old Cboe: 12 Apr 95.00 (ABC1221P95-E), with the letter of an exchange.
    rf"(?:.*\()?{_ROOT}{_YY}{_DD}(?P<letter>[A-X]){_STRIKE}(?:-(?P<exchange>\w))?\)?": _lettered,
    # Merrill: ABC#P1924D950000, where D stands for four decimals.
    rf"{_ROOT}#(?P<letter>[A-X]){_DD}{_YY}(?P<scale>[A-E])(?P<strike>[0-9]{{6}})": _lettered,
    # Barchart: ABC|20240419|95.00P, with a W for a weekly.
    rf"\$?{_ROOT}\|(?P<year>[0-9]{{4}}){_MM}{_DD}\|{_STRIKE}W?{_KIND}": _plain,
    # TD Ameritrade: ABC_041924P95.
    rf"{_ROOT}_{_MM}{_DD}{_YY}{_KIND}{_STRIKE}": _plain,
    # Questrade: ABC19Apr24P95.00.
    rf"(?P<root>[A-Z][A-Z.]{{0,5}}){_DAY}{_MONTH}{_YY}{_KIND}{_STRIKE}(?:\.MX)?": _plain,
    # Saxo: ABC/19J24P95:xcbf.
    rf"{_ROOT}/{_DD}(?P<code>[{MONTH_CODES}]){_YY}{_KIND}{_STRIKE}:[A-Z]{{4}}": _plain,
    # tastytrade, on a future: ./ESM4 EW3J4 240419P5000.
    rf"\.(?P<root>/\w{{1,3}}?[{MONTH_CODES}][0-9]) *\w+ +{_YY}{_MM}{_DD}{_KIND}{_STRIKE}": _plain,
    # Deribit's BTC-19APR24-60000-P, and Binance's BTC-240419-60000-P.
    rf"(?P<root>[A-Z]{{2,5}})(?:_USDC)?-{_DAY}{_MONTH}{_YY}-{_LETTERED_STRIKE}-{_KIND}": _in_units,
    rf"(?P<root>[A-Z]{{2,5}})-{_YY}{_MM}{_DD}-{_STRIKE}-{_KIND}": _in_units,
    # The NSE's own: OPTIDXNIFTY18-04-2024PE22000.00.
    rf"OPT(?:IDX|STK)(?P<root>[A-Z&-]+){_DD}-{_MM}-20{_YY}{_KIND}E{_STRIKE}": _in_units,
    # NSE's weeklies: NIFTY2441822000PE, with O, N and D for the last three months.
    rf"(?P<root>[A-Z]{{3,10}}){_YY}(?P<month>[1-9OND]){_DD}{_STRIKE}{_KIND}E": _in_units,
}
_FORMS = [(re.compile(pattern), read) for pattern, read in _SYMBOLS.items()]

_YEAR = "(?P<year>20[0-9]{2}|[0-9]{2})"
_NAME = rf"{_MONTH}(?:UARY|RUARY|CH|IL|E|Y|UST|T|TEMBER|OBER|EMBER)?\.?"
# The brokers that put digits for the month, with slashes, are American and put it first.
_DATES = [
    re.compile(rf"(?<![\w$.]){date}(?![\w.])")
    for date in (
        rf"{_DAY}[- ]?{_NAME}[- ]?'?{_YEAR}",
        rf"{_NAME}[- ]?{_DAY}(?:,? ?'|, ?|[- ]){_YEAR}",
        rf"(?P<year>20[0-9]{{2}})[-/]?{_MM}[-/]?{_DD}",
        rf"(?P<month>[0-9]{{1,2}})/{_DAY}/{_YEAR}",
        rf"{_DAY}\.{_MM}\.{_YEAR}",
        f"{_YY}{_MM}{_DD}",
    )
]
_NUMBER = r"\$?(?P<strike>[0-9][0-9.,]*|\.[0-9]+)"
_RIGHT = "(?P<kind>CALLS?|PUTS?|CE|PE|C|P)"
_NAMED = r"(?P<root>/?[0-9]?[A-Z][A-Z0-9./&]{0,11}(?: [AB](?= ))?)"
#: What is left of a description without its date.
_WORDS = [
    re.compile(words)
    for words in (
        rf"[$^.]?{_NAMED} {_NUMBER} ?{_RIGHT}",
        rf"[$^.]?{_NAMED} {_RIGHT} ?{_NUMBER}",
        rf"(?P<kind>CALL|PUT) \({_NAMED}\) .*? ?(?<![^ ]){_NUMBER}",
        rf"(?P<kind>CALL|PUT) (?P<root>[A-Z][A-Z.]{{0,3}}) {_NUMBER}",
        rf"(?P<kind>CALL|PUT) (?P<root>)[A-Z][^$]* {_NUMBER}",
    )
]
#: Interactive Brokers: ABC APR2024 95 P [ABC   240419P00095000 100].
_IN_BRACKETS = re.compile(r"[^[]*\[(.+) ([0-9]+)\]")
_SIZE = re.compile(r"\(([0-9]+) SHS\)")
#: An exchange, a second name in brackets, and words that change no term.
_FILLER = re.compile(
    r" (?:@[A-Z]\w*|(?:[A-Z]+ (?=\())?(?<!CALL )(?<!PUT )\((?:[A-Z0-9]{1,6}|WEEKLYS?|MONTHLY)\)"
    r"|US|EQUITY|INDEX|OPTION|EXP|EXPIRES|WEEKLY|@)(?= |$)"
)
_LIKE_AN_OPTION = re.compile(
    r"[0-9]{4}.*(?:\b|[0-9])(?:C|P|CE|PE|CALL|PUT)(?:\b|[0-9])|[0-9] ?(?:CALL|PUT)\b|[0-9] [CP]$"
    r"|^(?:CALL|PUT)\b.*[0-9]|[0-9].* (?:CALL|PUT|[CP]) ?\$?[0-9]|[0-9][A-Z]{3}[0-9.]+[CP]E$"
    r"|^[CP] \w+ .*[0-9]|^\./\w"
)


@lru_cache(maxsize=2**14)
def parse_contract(cell: str) -> Contract | None:
    """None if the text is no call or put, or leaves one of its terms open."""
    if len(cell) > _LONGEST or not re.search("[0-9]", cell):
        return None
    text = " ".join(cell.upper().split())
    if (found := _IN_BRACKETS.fullmatch(text)) and (contract := parse_contract(found[1])):
        return contract._replace(size=float(found[2]))
    for pattern, read in _FORMS:
        if found := pattern.fullmatch(text):
            try:
                return read(found)
            except ValueError:
                return None
    return _in_words(text)


def is_like_an_option(cell: str) -> bool:
    return _LIKE_AN_OPTION.search(cell[:_LONGEST].upper()) is not None


def _in_words(text: str) -> Contract | None:
    """Such as ABC 19APR24 95 P, ABC US 04/19/24 P95, or PUT (ABC) ABC INC APR 19 24 $95."""
    size = _SIZE.search(text)
    text = _SIZE.sub("", text)
    dates = sorted((found for date in _DATES for found in date.finditer(text)), key=re.Match.start)
    for date in dates:
        rest = _FILLER.sub("", " ".join(f"{text[: date.start()]} {text[date.end() :]}".split()))
        for words in _WORDS:
            if found := words.fullmatch(rest):
                try:
                    terms = _type(found["kind"]), strike_of(found["strike"]), _day(date)
                except ValueError:
                    break
                return Contract(
                    _trading_class(found["root"].replace(" ", ""), text),
                    *terms,
                    size=float(size[1]) if size else None,
                    in_units=found["kind"] in ("CE", "PE"),
                )
    return None


def _trading_class(ticker: str, text: str) -> str:
    """A root that is not the ticker stands in brackets: SPX (SPXW), or ABC (ABC1)."""
    roots = re.findall(r"\(([A-Z0-9]{2,6})\)", text)
    return next((root for root in roots if underlying_of_root(root) == ticker_key(ticker)), ticker)


def _type(letters: str) -> str:
    return "call" if letters[0] == "C" else "put"


def strike_of(text: str) -> float:
    """A comma before three digits parts thousands, and any other is a decimal mark."""
    if re.fullmatch(r"[0-9]{1,3}\.[0-9]{3},[0-9]+", text):
        text = text.replace(".", "")
    return float(re.sub(",(?=[0-9]{3})", "", text).replace(",", ".").replace("D", "."))


def _day(found: re.Match[str]) -> datetime.date:
    parts = found.groupdict()
    if "code" in parts:
        month = MONTH_CODES.index(parts["code"]) + 1
    elif parts["month"].isdigit():
        month = int(parts["month"])
    else:
        month = {"O": 10, "N": 11, "D": 12}.get(parts["month"]) or MONTHS.index(parts["month"]) + 1
    return last_trading_day(int(parts["year"]), month, int(parts["day"]))


def last_trading_day(year: int, month: int, day: int) -> datetime.date:
    """The date itself, or the Friday before the Saturday that a monthly option once named."""
    date = datetime.date(year + 2000 * (year < 100), month, day)
    saturday = date.year <= LAST_YEAR_OF_SATURDAYS and date.weekday() == 5
    return date - datetime.timedelta(days=saturday)
