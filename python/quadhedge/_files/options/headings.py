"""What the headings of a chain or of a list of positions mean."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..._tables.cells import fold

#: For each field, the positions of the columns that may give it, the most trusted first.
Fields = dict[str, list[int]]

# Headings in lower case, without spaces or marks, the most trusted first.
_HEADINGS = {
    "symbol": "optionsymbol contractsymbol optioncode occsymbol osisymbol localsymbol contract "
    "contractname option symbol instrument financialinstrument ticker description",
    "underlying": "underlyingsymbol underlying underlyingticker ticker symbol stock",
    "security": "secid",
    "root": "root optionroot",
    "type": "callput putcall cpflag cp pc optiontype right type kind",
    "strike": "strike strikeprice exerciseprice",
    "expiry": "expiry expiration expirationdate optionexpiration expirydate expiredate expdate exp "
    "exdate expires maturity",
    "style": "style exercisestyle exercise",
    "date": "quotedate quotedatetime datadate date tradedate asof asofdate",
    # Of Cboe DataShop's two snapshots, that at the end of the day goes with the close.
    "bid": "bideod bid bestbid bidprice closebid bid1545",
    "ask": "askeod ask bestoffer bestask askprice offer closeask ask1545",
    "spot": "stockpriceclose underlyingclose underlyingprice underlyinglast stockprice spot",
    "spot bid": "underlyingbideod underlyingbid underlyingbid1545",
    "spot ask": "underlyingaskeod underlyingask underlyingask1545",
    "quantity": "quantity qty qtyquantity contracts position pos lots",
    "side": "side buysell longshort direction action bs position",
    "multiplier": "multiplier mult contractmultiplier contractsize lotsize pointvalue "
    "sharespercontract",
    "barrier": "barrier barrierlevel knockout knockin",
    "category": "assetcategory assetclass securitytype assettype sectype",
    "detail": "datadiscriminator levelofdetail",
}
_MEANINGS: dict[str, list[tuple[str, int]]] = {}
for _field, _keys in _HEADINGS.items():
    for _rank, _key in enumerate(_keys.split()):
        _MEANINGS.setdefault(_key, []).append((_field, _rank))


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading[:60]))


def fields_of(header: Sequence[str]) -> Fields:
    ranked = sorted(
        (rank, position, field)
        for position, heading in enumerate(header)
        for field, rank in _MEANINGS.get(heading_key(heading), ())
    )
    fields: Fields = {}
    for _, position, field in ranked:
        fields.setdefault(field, []).append(position)
    return fields


def names_contracts(fields: Fields) -> bool:
    return "symbol" in fields or "strike" in fields or "type" in fields


def chain_sides(header: Sequence[str]) -> dict[str, Fields]:
    """The fields of calls and of puts if they stand side by side, or else of both, under "".

    Empty if the row is not the header of a chain.
    """
    keys = list(map(heading_key, header))
    order = [key[:-1] for key in keys if key in ("calls", "puts")]
    sides: dict[str, Fields] = {}
    for kind in ("call", "put"):
        # "Call Bid" or "c_bid" is this side's "Bid".
        own = [
            re.sub(f"^({kind}s?|{kind[0]})(?=bid|ask|symbol)|{kind}s?$", "", key) for key in keys
        ]
        marked = fields_of([new if new != key else "" for new, key in zip(own, keys, strict=True)])
        fields = fields_of(keys)
        if sorted(order) == ["call", "put"]:
            for quote in ("bid", "ask"):
                fields[quote] = sorted(fields.get(quote, []))[order.index(kind) :][:1]
            fields["symbol"] = [keys.index(f"{kind}s")]
            sides[kind] = fields
        elif "bid" in marked:
            sides[kind] = fields | marked
    sides = sides or {"": fields_of(keys)}
    complete = (f.get("bid") and f.get("ask") and names_contracts(f) for f in sides.values())
    return sides if all(complete) else {}
