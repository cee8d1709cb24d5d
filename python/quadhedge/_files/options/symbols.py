"""Tickers and option roots, in one spelling."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from ..._base.wording import setting
from ..._tables.cells import fold, listing, quote

#: Cboe's and Nasdaq's second roots of an index, for options that settle at the close.
_INDEX_OF = {
    **dict.fromkeys(("SPXW", "SPXPM", "SPXQ", "GSPC"), "SPX"),
    **{"NDXP": "NDX", "RUTW": "RUT", "VIXW": "VIX", "DJXW": "DJX", "XSPW": "XSP"},
}
#: US.ABC, NASDAQ:ABC, ABC:xnas, ABC US Equity, $SPX.X, and Reuters' ABC.O.
_VENUE = re.compile(
    r"^(?:US\.(?=[A-Z])|(?:NYSE|NASDAQ|AMEX|ARCA|NYSEARCA|CBOE|NSE|NFO):)|:[xX][a-zA-Z]{3}$"
    r"|(?i: U[SNWQP](?: EQUITY)?| INDEX| EQUITY)$|(?<=[A-Z]{3})\.X$|\.(?:OQ?|N)$"
)
_TICKER = re.compile(
    r"[$^.]?[A-Z0-9][A-Z0-9&_-]{0,14}(?:[./][A-Z]{1,3}){0,2}(?: (?!CO|SA|AG|NV|SE|LP)[A-Z]{1,2})?"
)
#: A CUSIP or an ISIN.
_SECURITY_NUMBER = re.compile(r"[0-9A-Z][0-9]{2}[0-9A-Z]{5}[0-9]|[A-Z]{2}[0-9A-Z]{9}[0-9]")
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
