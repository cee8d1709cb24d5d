"""What the header of a chain says: its fields, and whether calls and puts stand side by side."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from ..options.headings import CONTRACT_HEADINGS, Fields, Headings, heading_key, names_contracts
from .vendors import Vendor, vendor_of

_HEADINGS = Headings(
    CONTRACT_HEADINGS
    | {
        "symbol": CONTRACT_HEADINGS["symbol"] + " description identifier",
        "type": CONTRACT_HEADINGS["type"] + " side",
        "security": "secid",
        "date": "quotedatetime quotereadtime quotedate datadate date tradedate asof asofdate "
        "effectivedate valuationdate pricingdate pricedate snapshotdate businessdate reportdate "
        "cobdate eoddate datum fecha",
        # These may be the time at which each quote last changed.
        "stamp": "quotetime quotetimestamp quoteunixtime snapshottime snapshot timestamp datetime "
        "tsrecv tsevent updated lastupdated lastquotelastupdated biddate time created fetchedat "
        "siptimestamp quotetimeinlong updatedat",
        "milliseconds": "msofday intervalmsofday",
        # Of Cboe DataShop's two snapshots, that at the end of the day goes with the close.
        "bid": "bideod bid bestbid bidprice bestbidprice closebid bidpx bidpx00 "
        "lastquotebid bid1545 pxbid",
        "ask": "askeod ask bestoffer bestask askprice bestaskprice offer closeask askpx askpx00 "
        "lastquoteask ask1545 pxask",
        "spot": "stockpriceclose underlyingclose spot spotprice spotpx indexprice underlyingprice "
        "underlyinglast underlyinglastprice underlyingvalue underlyingassetprice stockprice stkpx "
        "underlyingpx underlyingspot underlyingmid undprice undpx priceofunderlying "
        "activeunderlyingprice underlyingmark underlyingspotprice",
        "spot bid": "underlyingbideod underlyingbid underlyingbid1545",
        "spot ask": "underlyingaskeod underlyingask underlyingask1545",
        "special": "ssflag nonstandard isnonstandard barrier",
    }
)
NUMERIC = ("strike", "bid", "ask", "spot", "spot bid", "spot ask", "milliseconds")
#: The key of a side whose type only its cells or its prices can show.
LEFT, RIGHT = "left", "right"
_OWN = "bid|ask|offer|symbol|opra|contract|underlying"
_OTHER_DATE = re.compile(
    "(?!.*(?:last|exp|div|earn|matur|settle|list)).*(?:date|datum|asof|snapshot|stichtag|^day$)"
)


@dataclass(frozen=True)
class Header:
    cells: tuple[str, ...]
    vendor: Vendor
    #: The fields of calls and of puts if they stand side by side, or else of both, under "".
    sides: dict[str, Fields]

    def positions(self, *names: str) -> set[int]:
        """Of the columns that give these fields, or any field."""
        return {
            position
            for fields in self.sides.values()
            for name, some in fields.items()
            for position in some
            if not names or name in names
        }

    @property
    def unread_dates(self) -> list[str]:
        """Headings that could be those of the date of the quotes."""
        known = self.positions()
        others = (cell for position, cell in enumerate(self.cells) if position not in known)
        return [cell for cell in others if _OTHER_DATE.match(heading_key(cell))]


@lru_cache(maxsize=256)
def header_in(cells: tuple[str, ...]) -> Header | None:
    """None if the row is not the header of a chain."""
    # pandas tells repeated headings apart by ".1", or by "_x" and "_y".
    keys = [heading_key(re.sub(r"\.1$|_[xy]$", "", cell)) for cell in cells]
    keys = ["price~" if cell == "Price~" else key for key, cell in zip(keys, cells, strict=True)]
    vendor = vendor_of(set(keys))
    fields = _HEADINGS.fields(keys, vendor.headings)
    sides = _marked_sides(keys, fields, vendor) or _repeated_sides(keys, fields) or {"": fields}
    complete = (f.get("bid") and f.get("ask") and names_contracts(f) for f in sides.values())
    return Header(cells, vendor, sides) if all(complete) else None


def _marked_sides(keys: list[str], fields: Fields, vendor: Vendor) -> dict[str, Fields]:
    """ "Call Bid", "c_bid" or "Bid (calls)" is the calls' "Bid"."""
    sides = {}
    for kind in ("call", "put"):
        mark = f"^(?:{kind}s?|{kind[0]}e?)(?={_OWN})|(?:{kind}s?|(?<=bid|ask){kind[0]}e?)$"
        own = [re.sub(mark, "", key) if re.search(mark, key) else "" for key in keys]
        if "bid" in (marked := _HEADINGS.fields(own, vendor.headings)):
            sides[kind] = fields | marked
    if len(sides) == 1 and "bid" in fields:
        sides["put" if "call" in sides else "call"] = fields
    return sides


def _repeated_sides(keys: list[str], fields: Fields) -> dict[str, Fields]:
    """Under the same headings twice, one side stands left of the other."""
    if "bid" not in fields or keys.count(keys[fields["bid"][0]]) != 2:
        return {}
    order = [key[:-1] for key in keys if key in ("calls", "puts")]
    sides = {}
    for place, name in enumerate(order if sorted(order) == ["call", "put"] else (LEFT, RIGHT)):
        sides[name] = {
            field: [p for p in some if keys.count(keys[p]) != 2 or keys[:p].count(keys[p]) == place]
            for field, some in fields.items()
        }
        if name in order:
            sides[name]["symbol"] = [keys.index(f"{name}s"), *sides[name].get("symbol", ())]
    return sides
