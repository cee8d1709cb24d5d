"""The words of a list of positions: its headings, sides and kinds of instrument."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..._tables.cells import fold
from ..options.contracts import MONTHS
from ..options.headings import CONTRACT_HEADINGS, Headings, heading_key, word_set
from ..options.terms import RIGHTS, style_of

HEADINGS = Headings(
    CONTRACT_HEADINGS
    | {
        "name": "description securitydescription symboldescription securityname investmentname "
        "name security holding holdings product stockname company",
        "type": CONTRACT_HEADINGS["type"] + " assetcategory assetclass securitytype assettype "
        "sectype instrumenttype producttype positiontype instrumentassettype",
        "quantity": "quantity qty qtyquantity netquantity netqty openquantity openqty netposition "
        "contracts numberofcontracts noofcontracts ofcontracts position pos lots shares sharesheld "
        "sharespar sharesparvalue sharescontracts quantityheld numberofshares units",
        "long": "longquantity longqty quantitylong long islong",
        "short": "shortquantity shortqty quantityshort short isshort written sold",
        "side": "side buysell longshort ls shortlong direction positionside buyorsell boughtsold "
        "longorshort quantitydirection sign action bs position sidebs sidels sidebuysell "
        "sidelongshort positiondirection",
        "lot": "lotsize",
        "detail": "datadiscriminator levelofdetail",
        "status": "status state positionstatus openclosed openclose",
        "closed": "closedate closeddate dateclosed datesold exitdate closingdate closed closedon "
        "isclosed expired isexpired exitprice",
        "open": "isopen open isactive active",
        "as of": "asof asofdate reportdate cobdate positiondate statementdate valuationdate "
        "businessdate snapshotdate snapshot effectivedate",
        "date": "date tradedate datetime time timestamp",
        "opened": "tradedate",
        "account": "account accountnumber accountid clientaccountid accountname accountno "
        "accountnamenumber",
        "value": "marketvalue mktvalmarketvalue currentvalue positionvalue markvalue mktvalue "
        "value",
        "listing": "listingexchange primaryexchange exchange market mic",
        "cash": "moneymarketflag",
    }
)
#: A pattern that every header has.
HEADER_WORDS = re.compile(
    "q(uanti)?t[yeé]|contracts|pos|lots|shares|units|short|amount|aantal|anzahl|cantidad|数量",
    re.IGNORECASE,
)
OF_A_BARRIER = re.compile("barrier|knock(?:out|in)|^k[oi](?:level|price|$)")
#: Headings that only a list of trades, orders, accruals or closed lots has.
OF_A_DEAL = word_set(
    "exectime timeplaced poseffect transactiontype transcode transactiondate activitydate "
    "activitytype processdate rundate orderid orderno ordernumber ordertype filled filledqty "
    "filledtime placedtime opencloseindicator executiontime orderexecutiontime executedat "
    "proceeds paydate actionid feerate"
)
#: A list of positions may have one of these, but a list of trades has them beside a date.
OF_A_DEAL_IF_DATED = re.compile("action$|tradeid|tradetype|transaction|settle(ment)?date")
OF_FEES = re.compile("(ib)?commission|comm$|commfee|fees")

LONG = word_set("buy b bought bot long l bto buytoopen purchased holder achat kauf compra")
SHORT = word_set(
    "sell s sold sld short sh written write writer sto selltoopen sellshort shortsell vente "
    "verkauf venta vendita"
)
YES = frozenset({"y", "yes", "true", "x", "1"})
NO = frozenset({"n", "no", "false", "0"})

#: Words that turn a call or a put into a contract with another payoff.
EXOTIC = re.compile(
    r"(?:barrier|knock\w*|asian|digital|binary|bermud\w+|lookback|quanto|(?:up|down) and)"
    r"(?: (?:in|out|call|put|option))*"
)
#: The first pattern that a word for an instrument fits gives its kind.
_KINDS = {
    "": r"^(?:stocks|equities) (?:and |or )?options$",
    "option on a future": r"futures? ?options?|options? on futures|^fop$|^fut opt",
    "warrant": r"warrant|^war$|^rights$|turbo|certificate|structured",
    "other": r"(?:dividends?|premium|interest|fees?|collateral)$|accru|\bloan|lending|borrow"
    r"|preferred|convertible",
    "option": r"option|^opt(idx|stk)?$",
    "future": r"futur|^fut|forward|swap",
    "cash": r"cash|money market|sweep|currenc|forex|^fx|core account|deposit$",
    "bond": r"^(?!.*(?:etf|fund)).*(?:bond|fixed income|treasur|\bbills?\b|\bnotes?\b|^cds?$)",
    "shares": r"stock|^stk$|equit|^eq$|\bet[fnp]s?\b|share|\bfunds?\b|^cfd|^adr$|^reit$"
    r"|common|mutualfund|^underlying$",
}
#: Words that may stand beside "call" or "put", and change none of its terms.
_PLAIN = word_set("option options equity index stock weekly vanilla cash secured to open")
_RIGHT = r"(?<!covered )(?<![a-z])(?:call|put)s?\b"
_LOOSE_OPTION = re.compile(
    rf"(?:[0-9] ?|\b(?:inc|corp|ltd|plc)\.? ){_RIGHT}(?: option)?$|{_RIGHT} \$?[0-9]"
    rf"|[0-9] ?{_RIGHT}(?:\W*[0-9(]| (?:exp|{'|'.join(MONTHS).lower()}))"
    r"|[0-9] \$?[0-9.]+ ?[cp]$|[0-9] ?[cp] [0-9]+/[0-9]"
)
#: Words of a remark on shares, of London's "ORD 25P", and of callable preferred shares.
_OF_SHARES = word_set("hedge hedges hedging for from against assigned exercised ord pfd")


class Meaning(NamedTuple):
    """What a cell such as "Short Put" or "Fixed Income" says."""

    #: "call", "put", a key of `_KINDS`, "unknown", or empty for a side alone or for two kinds.
    kind: str
    side: int = 0
    style: str = ""


def side_of(cell: str) -> int:
    """0 for a cell that is no side."""
    key = heading_key(cell)
    return (key in LONG) - (key in SHORT)


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text[:200]))


def speaks_of_option(cell: str) -> bool:
    """Such as "Example Inc Jun 95 Put", and not the name of a fund such as "S&P 500 Put Write"."""
    return bool(_LOOSE_OPTION.search(fold(cell[:120]))) and _OF_SHARES.isdisjoint(words_in(cell))


@lru_cache(maxsize=2**10)
def meaning_of(cell: str) -> Meaning:
    words = words_in(re.sub("(?i)^(short|long)(?=put|call|stock)", r"\1 ", cell))
    sides = {side_of(word) for word in words if len(word) > 2 and "term" not in words} - {0}
    if not {"covered", "naked", "secured"}.isdisjoint(words):
        sides.add(-1)
    side = sides.pop() if len(sides) == 1 else 0
    rest = [
        word for word in words if not (side and (side_of(word) or word in ("covered", "naked")))
    ]
    if rights := {RIGHTS[word] for word in rest if word in RIGHTS}:
        styles = {style_of(word) for word in rest if word not in RIGHTS and word not in _PLAIN}
        if len(rights) == 1 and len(styles) <= 1 and None not in styles:
            return Meaning(rights.pop(), side, "".join(filter(None, styles)))
        if not {"call", "calls", "put", "puts"}.isdisjoint(rest) and "warrant" not in rest:
            return Meaning("exotic", side)
    text = " ".join(rest)
    kind = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, text)), "unknown")
    return Meaning(kind if text else "", side)
