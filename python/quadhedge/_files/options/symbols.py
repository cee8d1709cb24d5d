"""Tickers and option roots, in one spelling."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from ..._base.wording import setting
from ..._tables.cells import fold, listing, quote

#: Cboe's and Nasdaq's second roots of an index, for all but its monthly options.
_WEEKLY_ROOTS = {"SPX": "SPXW", "NDX": "NDXP", "RUT": "RUTW", "VIX": "VIXW", "DJX": "DJXW"}
_SECOND_ROOTS = {
    **{root: index for index, root in _WEEKLY_ROOTS.items()},
    **{"SPXPM": "SPX", "SPXQ": "SPX", "XSPW": "XSP"},
}
_INDEX_OF = _SECOND_ROOTS | {"GSPC": "SPX"}
#: US.ABC, NASDAQ:ABC, ABC:xnas, ABC US Equity, $SPX.X, Polygon's I:SPX, and Reuters' ABC.O.
_VENUE = re.compile(
    r"^(?:US\.(?=[A-Z])|(?:NYSE|NASDAQ|AMEX|ARCA|NYSEARCA|CBOE|NSE|NFO|I):)|:[xX][a-zA-Z]{3}$"
    r"|(?i: U[SNWQP](?: EQUITY)?| INDEX| EQUITY)$|(?<=[A-Z]{3})\.X$|\.(?:OQ?|N)$"
)
_TICKER = re.compile(
    r"[$^.]?[A-Z0-9][A-Z0-9&_-]{0,14}(?:[./][A-Z]{1,3}){0,2}(?: (?!CO|SA|AG|NV|SE|LP)[A-Z]{1,2})?"
)
#: A CUSIP or an ISIN.
_SECURITY_NUMBER = re.compile(
    r"(?:[0-9A-Z][0-9]{2}[0-9A-Z]{5}|[A-Z][0-9][A-Z][0-9]{5}|[A-Z]{2}[0-9A-Z]{9})[0-9]"
)
#: The letters of the months, from January, in the symbols of futures.
MONTH_CODES = "FGHJKMNQUVXZ"


@lru_cache(maxsize=2**14)
def ticker_key(ticker: str) -> str:
    """So that BRK.B, BRK B and BRKB, or ^SPX and SPXW, compare equal.

    A future keeps its slash, since /ES is not the share ES.
    """
    text = _VENUE.sub("", ticker.strip())
    key = re.sub(r"[\W_]", "", fold(text).upper())
    return f"/{key}" if key and text.startswith("/") else _INDEX_OF.get(key, key)


def is_ticker(text: str) -> bool:
    """Whether it could be one, and is neither a company's name nor a security's number."""
    bare = _VENUE.sub("", text)
    bare = bare.upper() if len(bare) <= 5 else bare
    return bool(_TICKER.fullmatch(bare)) and not _SECURITY_NUMBER.fullmatch(bare)


def is_adjusted_root(root: str) -> bool:
    """After a merger or an odd split, a digit marks contracts that deliver something else."""
    return re.fullmatch("[1-4]?[A-Z][A-Z./]*[0-9]", root) is not None


def underlying_of_root(root: str) -> str:
    """Without the digit after an adjusted root, and that before the root of a FLEX option."""
    return ticker_key(re.sub("^[1-4](?=[A-Z])", "", root[:-1] if is_adjusted_root(root) else root))


def second_root(ticker: str) -> str:
    """A column of tickers may have SPXW, which is another contract than SPX. Else empty."""
    return ticker.upper() if ticker.upper() in _SECOND_ROOTS else ""


def root_of_series(underlying: str, name: str) -> str:
    """thinkorswim marks an index's monthly options [AM], and its others such as (Weeklys)."""
    if underlying not in _WEEKLY_ROOTS:
        return ""
    weekly = re.search(r"\((?:Weeklys|Quarterlys)\)", name)
    return _WEEKLY_ROOTS[underlying] if weekly else underlying * ("[AM]" in name)


def style_of_root(root: str) -> str:
    """The digit before the root of a FLEX option is odd for an American, and else even."""
    if not re.match("[1-4][A-Z]", root):
        return ""
    return "american" if root[0] in "13" else "european"


def one_underlying(present: Sequence[str], wanted: str | None) -> str:
    """The one that is `wanted`, or the only one. Empty if the file names none."""
    names = [name for name in dict.fromkeys(present) if name]
    if wanted is None:
        if len(names) > 1:
            raise ValueError(
                f"there are several underlyings, {listing(names)}; pass {setting('underlying')} "
                "with one of them, or keep the rows of one"
            )
        return "".join(names)
    key = ticker_key(wanted)
    if key in names or not names:
        return key
    if f"/{key}" in names:
        return f"/{key}"
    raise ValueError(
        f"nothing is on {quote(wanted)}; pass {setting('underlying')} with one of {listing(names)}"
    )


def adjusted_notes(roots: Sequence[str]) -> list[str]:
    adjusted = sorted(filter(is_adjusted_root, set(roots)))
    note = f"the root {listing(adjusted)} marks adjusted contracts, with other terms"
    return [note] if adjusted else []
