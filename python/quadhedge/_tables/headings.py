"""What a column's heading means, and which column holds the prices."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .._base.wording import setting
from .cells import fold, listing, quote
from .numerals import CURRENCY_CODES
from .translations import in_english


def _vocabulary(*languages: str) -> frozenset[str]:
    return frozenset(" ".join(languages).split())


_DATE = _vocabulary(
    "date dates datetime timestamp time year month tradedate", "data datum fecha zeit"
)
_ADJUSTED = _vocabulary("adj adjusted adjclose", "ajustado ajuste bereinigt bereinigter")
_CLOSE = _vocabulary(
    "close closing closeprice",
    "zamkniecie schluss schlusskurs cierre cloture chiusura fechamento slot slotkoers",
)
_LAST = _vocabulary(
    "price prices prc last settle settlement",
    "ultimo zuletzt letzter dernier ostatnio kurs preis cours prix precio prezzo preco cena",
)
_OTHER = _vocabulary(
    "open opening high low volume vol bid ask prev previous change chg pct return returns",
    "dividend dividends split splits strike factor max min",
    "otwarcie najwyzszy najnizszy wolumen eroffnung hoch tief volumen",
    "apertura maximo minimo ouv ouverture haut bas var variation",
)
_TIME = _vocabulary("time zeit uhrzeit heure hora ora godzina")
_EPOCH = _vocabulary("unix unixtime epoch ts t opentime closetime")
# Dates under these words belong to an event, not to the price beside them.
_EVENT = _vocabulary("ex expiry expiration maturity settle settlement pay payment record updated")
_SYMBOL = _vocabulary("symbol symbols ticker tic permno code isin cusip ric secid instrument")
_FILLER = _vocabulary(CURRENCY_CODES.lower().replace("|", " "), "de di in px unadjusted")


@dataclass(frozen=True)
class Column:
    """A column that may hold prices. `ticker` is empty unless the file names its assets."""

    position: int
    heading: str
    ticker: str = ""
    #: The position of its dates, if it has any.
    dates: int | None = None
    #: The heading that its numbers imply, in a table with no header.
    implied: str = ""

    @property
    def meaning(self) -> str:
        return self.implied or self.heading

    @property
    def label(self) -> str:
        return f"{self.heading} {self.ticker}".strip()


def heading_words(heading: str) -> set[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", in_english(heading)).replace("%", " pct ")
    return set(re.findall(r"[^\W_]+", fold(spaced)))


def names_dates(heading: str) -> bool:
    """Whether a heading announces dates."""
    words = heading_words(heading)
    return len(words) <= 3 and bool(words & _DATE) and not words & (_LAST | _CLOSE | _OTHER)


def names_clock(heading: str) -> bool:
    """Whether a heading announces times of day."""
    return names_dates(heading) and bool(heading_words(heading) & _TIME)


def may_name_epochs(heading: str) -> bool:
    """Whether large numbers under a heading would be times, as under "Open time"."""
    words = heading_words(heading)
    return len(words) <= 3 and bool(words & (_DATE | _EPOCH)) and not words & _LAST


def names_own_dates(heading: str) -> bool:
    """Whether dates under a heading, or under none, could be those of the prices beside them."""
    return not heading or (names_dates(heading) and not heading_words(heading) & _EVENT)


def names_symbols(heading: str) -> bool:
    words = heading_words(heading)
    return len(words) <= 2 and bool(words & _SYMBOL)


def names_close(heading: str) -> bool:
    """Whether a heading says "close" or "adjusted close", and names no asset."""
    words = heading_words(heading)
    return bool(words & (_ADJUSTED | _CLOSE)) and words <= _ADJUSTED | _CLOSE | _LAST | _FILLER


def is_adjusted(column: Column) -> bool:
    words = heading_words(column.heading)
    return bool(words & _ADJUSTED) and not words & _OTHER


def traded_close(column: Column, columns: Sequence[Column]) -> Column | None:
    """For an adjusted close, the same asset's close as it was traded."""
    if not is_adjusted(column):
        return None
    others = [c for c in columns if c.ticker == column.ticker and not is_adjusted(c)]
    asset = _asset_words(column)
    found = _closes([c for c in others if _asset_words(c) == asset]) or _closes(
        [c for c in others if _asset_words(c) < asset]
    )
    return found[0] if len(found) == 1 else None


def _asset_words(column: Column) -> frozenset[str]:
    return frozenset(heading_words(column.meaning) - _ADJUSTED - _CLOSE - _LAST - _FILLER)


def names_quotes(heading: str) -> bool:
    """Whether a heading is one of those found over prices and volumes."""
    words = heading_words(heading)
    return len(words) <= 4 and bool(words & (_ADJUSTED | _CLOSE | _LAST | _OTHER))


def _closes(columns: Sequence[Column]) -> list[Column]:
    """The columns with the best claim to be a close, for each asset that the headings name."""
    assets: dict[tuple[str, frozenset[str]], dict[int, list[Column]]] = {}
    for column in columns:
        words = heading_words(column.meaning)
        ranks = [rank for rank, known in enumerate((_ADJUSTED, _CLOSE, _LAST)) if words & known]
        if ranks and not words & (_OTHER | _DATE):
            prefix = _asset_words(column)
            assets.setdefault((column.ticker, prefix), {}).setdefault(ranks[0], []).append(column)
    # A plain "Close" outranks "Average Price"; a plain "Price" does not outrank "VIX Close".
    plain = [ranked for (_, prefix), ranked in assets.items() if not prefix and min(ranked) < 2]
    return [column for ranked in plain or assets.values() for column in ranked[min(ranked)]]


def choose_column(columns: Sequence[Column], name: str | None) -> Column:
    """The column called `name`, the close of the ticker `name`, or by default the close."""
    if name is None:
        matches = _closes(columns)
        if len(columns) == 1 and not heading_words(columns[0].heading) & _OTHER:
            matches = list(columns)
        problem = "no column is clearly the close"
        if len({column.ticker for column in columns}) > 1:
            problem = "the table has several assets"
    else:
        matches = _named(columns, name)
        problem = f"{'several columns match' if matches else 'no column matches'} {quote(name)}"
    if len(matches) == 1:
        return matches[0]
    labels = [column.label for column in columns]
    if len(matches) > 1 and len({column.label for column in matches}) == 1:
        raise ValueError(
            f"{len(matches)} columns are headed {quote(matches[0].label)}; "
            "rename or delete all but one"
        )
    if tickers := list(dict.fromkeys(column.ticker for column in columns if column.ticker)):
        raise ValueError(
            f"{problem}; pass {setting('column')} with one of the tickers {listing(tickers)} "
            f"or of the columns {listing(labels)}"
        )
    raise ValueError(f"{problem}; pass {setting('column')} with one of {listing(labels)}")


def _named(columns: Sequence[Column], name: str) -> list[Column]:
    for spelling in (str, lambda text: " ".join(fold(text).split())):
        wanted = spelling(name)
        matches = [c for c in columns if wanted in (spelling(c.label), spelling(c.heading))]
        if of_ticker := [c for c in columns if c.ticker and spelling(c.ticker) == wanted]:
            matches = matches or _closes(of_ticker) or of_ticker
        if matches:
            return matches
    # A ticker may be one word of many, as in "ABC.Adjusted" or "ABC US Equity".
    asset = _asset_words(Column(0, name))
    if not asset or asset != heading_words(name) or asset & _OTHER:
        return []
    matches = [c for c in columns if asset <= heading_words(c.label)]
    return _closes(matches) or [c for c in matches if not names_quotes(c.heading)]
