"""What single vendors' chains have of their own. Most need nothing but `header.py`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Vendor:
    #: The vendor's header has all the headings of one of these sets, which are parted by spaces.
    marks: tuple[str, ...] = ()
    #: The field of each heading that is unusual, or is used in another sense.
    headings: Mapping[str, str] = field(default_factory=dict)
    dayfirst: bool | None = None
    #: Whether strikes come times 1000, unless their user has divided them.
    thousandths: bool = False
    #: Whether whole prices are in billionths.
    billionths: bool = False
    #: The shares per contract that all its standard contracts have.
    size: str = ""
    #: Whether an expiry is written once, above its rows or beside the first of them.
    grouped: bool = False


OPTIONMETRICS = Vendor(
    ("strikeprice cpflag", "strikeprice exdate", "strikeprice bestoffer"),
    {"ticker": "underlying"},
    thousandths=True,
    size="100",
)
THETA_DATA = Vendor(
    ("expiration strike right msofday", "expiration strike right intervalmsofday"), thousandths=True
)
DATABENTO = Vendor(("bidpx00 askpx00",), {"side": "aggressor"}, billionths=True)
TRADIER = Vendor(("biddate rootsymbol",), {"tradedate": "last trade"})
NASDAQ = Vendor(("expirygroup",), {"expirygroup": "expiry"}, grouped=True)
BARCHART = Vendor(("strike bid ask openint iv",), {"time": "last trade"}, dayfirst=False)
#: Its "Price~" is that of the shares, where a plain "Price" may be the option's.
BARCHART_SCREENER = Vendor(("price~",), {"price~": "spot", "time": "last trade"}, dayfirst=False)
SCHWAB = Vendor(("quotetimeinlong",), {"tradedate": "last trade"})
ORATS = Vendor(("stkpx expirdate",), dayfirst=False)
DELTA_NEUTRAL = Vendor(("optionext datadate",), dayfirst=False)
_VENDORS = (
    *(OPTIONMETRICS, THETA_DATA, DATABENTO, TRADIER, NASDAQ, BARCHART_SCREENER, BARCHART),
    *(SCHWAB, ORATS, DELTA_NEUTRAL),
)
_PLAIN = Vendor()

#: The names of downloads that alone have some of the underlying, the expiry and the date.
FILE_NAMES = tuple(
    map(
        re.compile,
        (
            # Barchart
            r"(?P<underlying>[$a-z.]+)-(?:options|volatility-greeks)-exp-"
            r"(?P<expiry>[0-9]{4}-[0-9]{2}-[0-9]{2})"
            r"(?:.*-(?P<month>[0-9]{2})-(?P<day>[0-9]{2})-(?P<year>[0-9]{4}))?",
            # NSE
            r"option-chain-ED-(?P<underlying>[A-Z0-9&-]+?)-(?P<expiry>[0-9]{2}-[A-Za-z]{3}-[0-9]{4})",
            # OptionsDX
            r"^(?P<underlying>[a-z]{1,5})_(?:eod|[0-9]{2}x)_[0-9]{4}",
        ),
    )
)


def vendor_of(keys: set[str]) -> Vendor:
    """`keys` are the headings of a table."""
    fitting = (v for v in _VENDORS if any(keys.issuperset(marks.split()) for marks in v.marks))
    return next(fitting, _PLAIN)
