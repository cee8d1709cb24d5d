"""Warnings on rows that count, though another of their cells speaks against the reading."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from ..._tables.cells import cell_at, quote
from ..options.contracts import parse_contract
from ..options.headings import heading_key, word_set
from .instruments import contract_of
from .multipliers import multiplier_in_value
from .records import Part, Record
from .sizes import NOT_OF_SIDES
from .verdicts import Holding

_PRICES = word_set("price last lastprice mark markprice currentprice marketprice")
_SOLD_SHORT = re.compile(
    "(?i)(?:sold |sell )?short(?: (?:sale|sell|stock|shares|position|margin))?"
)
#: Days. A symbol may name the settlement, and a column the last trade before a holiday.
_NEAR = 4


def doubts_in(part: Part, held: list[Holding]) -> list[str]:
    """The first of each kind."""
    keys = list(map(heading_key, part.header))
    doubts: dict[str, str] = {}
    for each in held:
        for kind, doubt in _of_shares(each) if each.type == "shares" else _of_option(each, keys):
            doubts.setdefault(kind, doubt)
    return [*doubts.values(), *_of_listings(held), *_of_long_shares(held, keys)]


def _of_listings(held: list[Holding]) -> list[str]:
    """Where no currency tells two companies with one ticker apart, their exchanges may."""
    first: dict[str, Record] = {}
    for each in held:
        own = each.record.text("listing")
        if each.type == "shares" and not each.currency and own[:1].isalpha():
            above = first.setdefault(each.underlying, each.record)
            if above.text("listing") != own:
                return [
                    f"the shares on lines {above.line} and {each.record.line} are added up, though "
                    f"they are listed on {quote(above.text('listing'))} and {quote(own)}; if they "
                    "are of two companies, give each a ticker of its own"
                ]
    return []


def _of_long_shares(held: list[Holding], keys: list[str]) -> list[str]:
    """Where no shares have a minus, only a word or a value may show that some are short."""
    shares = [each for each in held if each.type == "shares"]
    if any(each.quantity < 0 for each in shares):
        return []
    columns = [position for position, key in enumerate(keys) if not NOT_OF_SIDES.search(key)]
    for record in (each.record for each in shares if not each.record.text("side")):
        signs = [c for p in columns if _SOLD_SHORT.fullmatch(c := cell_at(record.cells, p))]
        signs += [c for c in record.texts("value")[:1] if re.match(r"\$?[-(].*[1-9]", c)]
        if signs and signs[0] != record.label:
            return [
                f"the shares on line {record.line} count as long, though their {quote(signs[0])} "
                "may mean short; give short shares a minus, or add a column headed side"
            ]
    return []


def _of_shares(held: Holding) -> Iterator[tuple[str, str]]:
    if re.fullmatch(r"100(\.0*)?", held.record.text("multiplier")):
        doubt = (
            f"the shares on line {held.record.line} have a multiplier of 100, and count as "
            f"{held.quantity:,.10g}; if that is the options' alone, empty the cell"
        )
        yield "multiplied", doubt


def _of_option(held: Holding, keys: list[str]) -> Iterator[tuple[str, str]]:
    record, line = held.record, held.record.line
    sizes = [keys[position] for position in record.fields.get("quantity", ())]
    if sizes == ["contracts", "shares"] and len(record.texts("quantity")) == 2:
        doubt = (
            f"the shares beside the option on line {line} do not count; if they are held, give "
            "them a line of their own"
        )
        yield "beside", doubt
    if term := _term_unlike_symbol(held):
        doubt = (
            f"the {term} on line {line} is not that of the symbol {quote(record.text('symbol'))}, "
            "and counts in its place; correct one"
        )
        yield term, doubt
    assumed = math.isnan(held.multiplier) and not record.likely_multiplier
    sized = record.text("lot") or record.text("listing") or contract_of(record)
    if math.isnan(held.multiplier) and record.text("type").upper() in ("CE", "PE") and not sized:
        doubt = (
            f"the option on line {line} has no lot size, and its quantity may be in lots or in "
            "units; add a column headed multiplier, with 1 for units"
        )
        yield "lots", doubt
    if assumed and held.quantity % 100 == 0 and (value := record.text("value")):
        prices = (cell_at(record.cells, p) for p, key in enumerate(keys) if key in _PRICES)
        if multiplier_in_value(value, str(held.quantity), next(prices, "")) == 1:
            doubt = (
                f"the value on line {line} is the quantity times the price, so that may count "
                "shares and not contracts; add a column headed multiplier"
            )
            yield "units", doubt


def _term_unlike_symbol(held: Holding) -> str:
    named = held.record.contract or parse_contract(held.record.text("symbol"))
    if not named or not held.expiry:
        return ""
    if named.type != held.type:
        return "type"
    # One of them may be in cents or in pence.
    if named.strike > 0 and abs(math.remainder(math.log10(held.strike / named.strike), 1)) > 1e-4:
        return "strike"
    return "expiry" if abs((named.expiry - held.expiry).days) > _NEAR else ""
