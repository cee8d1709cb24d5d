"""What the headings of a table of options mean."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ..._tables.cells import fold

#: For each field, the positions of the columns that may give it, the most trusted first.
Fields = dict[str, list[int]]

#: For each field, its headings as `heading_key` writes them, the most trusted first.
CONTRACT_HEADINGS = {
    "symbol": "optionsymbol contractsymbol optioncode occsymbol osisymbol localsymbol opra "
    "contractid contract contractname option symbol tradingsymbol instrumentname instrument "
    "financialinstrument ticker stockticker tickersymbol securitysymbol symbolcusip equitysymbol "
    "detailsticker instrumentsymbol",
    "underlying": "underlyingsymbol underlying underlyingticker underlyingasset "
    "underlyingassetticker underlier actsymbol chainsymbol stocksymbol stock "
    "instrumentunderlyingsymbol",
    "root": "root optionroot rootsymbol",
    "type": "callput putcall cpflag cp pc optiontype opttype optiontyp contracttype callorput "
    "putorcall detailscontracttype right optionright type kind instrumentputcall",
    "strike": "strike strikeprice exerciseprice strikepx optionstrike detailsstrikeprice",
    "expiry": "expiry expiration expirationdate optionexpiration expirydate expiredate expdate exp "
    "exdate expirdate expirydt expires detailsexpirationdate lasttradedateorcontractmonth maturity "
    "maturitydate",
    "style": "style exercisestyle exercise exercisetype optionstyle detailsexercisestyle",
    "multiplier": "multiplier mult contractmultiplier contractsize pointvalue sharespercontract "
    "detailssharespercontract tradevaluemultiplier sizemultiplier optionmultiplier "
    "multipliershares",
    "currency": "currency currencyprimary ccy curr instrumentcurrency tradecurrency "
    "tradingcurrency localcurrency listingcurrency positioncurrency currencycode "
    "marketpricecurrency",
}


@lru_cache(maxsize=2**12)
def heading_key(heading: str) -> str:
    """In lower case, without spaces or marks."""
    return re.sub(r"[\W_]", "", fold(heading[:60]))


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


class Headings:
    """A vocabulary: for each field its headings, parted by spaces, the most trusted first."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self._meanings: dict[str, list[tuple[str, int]]] = {}
        for field, keys in words.items():
            for rank, key in enumerate(keys.split()):
                self._meanings.setdefault(key, []).append((field, rank))

    def fields(self, keys: Sequence[str], own: Mapping[str, str] | None = None) -> Fields:
        """`own` has the field of each heading that a layout uses in a way of its own."""
        ranked = sorted(
            (rank, position, field)
            for position, key in enumerate(keys)
            for field, rank in (
                [(own[key], -1)] if own and key in own else self._meanings.get(key, ())
            )
        )
        fields: Fields = {}
        for _, position, field in ranked:
            fields.setdefault(field, []).append(position)
        return fields


def names_contracts(fields: Fields) -> bool:
    return not fields.keys().isdisjoint(("symbol", "root", "strike", "type"))
