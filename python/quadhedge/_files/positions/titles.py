"""What a title says of the rows below it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..._tables.cells import quote
from ..options.headings import word_set
from ..options.notation import dates_in_prose
from .records import Scope
from .words import meaning_of, words_in

_CLOSED = re.compile(
    r"\b(?:(?<!market )(?<!markets )closed(?! end)|expired|reali[sz]ed|exercised|assigned"
    r"|assignments|cancell?ed|terminated|matured|unwound|exited|archived|inactive)\b"
    r"|^(?:my )?(?:previous|prior|past|former|historic(?:al)?|old|settled|rolled)\b"
    r"(?! performance| close| from| mutual)"
)
_DEALINGS = re.compile(r"\b(?:history|transactions?|orders?|executions|fills|watch ?list)\b")
_NOT_YET = re.compile(r"(?:pending|proposed|planned|hypothetical|what if|(?:trade )?ideas)\b")
#: These mean dealings too, unless the title names an account or says that they are open.
_MAYBE_DEALINGS = re.compile(r"\b(?:trades|activity(?! statement)|dividends|profits and losses)\b")
_ACCOUNT = re.compile(r"[0-9]{3}|\b(?:account|ira|roth|joint|individual|trust|margin|tfsa|rrsp)\b")
_NUMBERED_ACCOUNT = re.compile(r"(?:\.\.\.|…|[xX*]{2,}-?|#)[0-9]{3,}")
_MONTH_OF_A_YEAR = re.compile(
    r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? 20[0-9]{2}\b", re.IGNORECASE
)
#: What parts "Short puts" from "margin account" or from a date.
_BETWEEN_CLAUSES = re.compile(
    r"[(),:;|]| [-–] |\b(?:as of|as at|at|on|for|in|of)\b(?! margin)|[0-9]+"
)
_HOLDINGS = word_set("open current position positions holdings options equities")
_SIDES = {"long": 1, "longs": 1, "purchased": 1, "bought": 1}
_SIDES |= dict.fromkeys(("short", "shorts", "written", "sold", "covered", "naked", "secured"), -1)
_OPTIONS = word_set("option options call calls put puts straddle straddles strangle strangles")
#: With these and a side, a title says no more than what its rows are.
_GENERAL = (
    _HOLDINGS
    | _OPTIONS
    | word_set(
        "my our all and of the securities stock stocks shares equity index contracts book trades "
        "cash exposure exposures portfolio sales"
    )
)
#: Beside these, "short" is about the trade, though it may not be the side of every row.
_OF_A_TRADE = (_GENERAL - {"my", "our", "all", "and", "of", "the", "cash", "portfolio"}) | word_set(
    "leg legs spread spreads vol volatility gamma vega premium side"
)
_SELLING = word_set("sell sells selling write writes writing")
_OF_A_NAME = word_set("term duration maturity dated etf fund strategy income trust are is")
#: Words. A longer line is a footnote, whatever it says.
_LONGEST = 12


def is_of_holdings(title: str) -> bool:
    """Such as "Open positions", and not an account's name."""
    words = words_in(title)
    return bool(_HOLDINGS.intersection(words)) and _is_general(words)


def is_known(title: str) -> bool:
    """Whether it names an account, holdings, a side, a kind of instrument or a ticker."""
    words = words_in(title)
    stated = _ACCOUNT.search(" ".join(words)) or _HOLDINGS.intersection(words)
    return bool(stated) or under(title, Scope()) != Scope()


def is_of_closed(title: str) -> bool:
    """Such as "Closed positions", and not a remark that has the word in it."""
    clauses = (" ".join(words) for words in _clauses(title))
    return any(_CLOSED.search(c) and _is_general(_CLOSED.sub("", c).split()) for c in clauses)


def under_all(titles: Sequence[str], above: Scope) -> Scope:
    """Below titles with no row between them. The name of an account cancels none above it."""
    scope, outer = above, Scope()
    for title in titles:
        before, scope = scope, under(title, scope)
        if outer.excluded and not (is_of_holdings(title) and _is_of_a_section(title)):
            scope = outer
        elif outer.side and not scope.side and not scope.excluded:
            # A remark changes nothing, but an account may begin below a section that is empty.
            is_remark = scope.unclear and not _side(title).unclear
            scope = before if is_remark else replace(scope, unclear=titles[0] * (outer.side < 0))
        elif is_of_closed(title) or _side(title).side:
            outer = scope
    return scope


def under(title: str, above: Scope) -> Scope:
    """The scope of the rows below a title. What it does not speak of stays as it was `above`."""
    words = words_in(_undated(title))
    text = " ".join(words)
    if not words or (len(words) > _LONGEST and not _ACCOUNT.search(text)):
        return above
    account = _NUMBERED_ACCOUNT.search(title) or _is_of_a_section(title)
    if len(words) <= _LONGEST:
        if _CLOSED.search(text) and "open" not in words:
            return Scope("closed")
        if _NOT_YET.match(text):
            return Scope(f"under the title {quote(title)}")
        if _DEALINGS.search(text) or (_MAYBE_DEALINGS.search(text) and not account):
            return Scope("among trades or orders")
    plain = [word for word in words if not word.isdigit()]
    if "sold" in words and not {"short", *_OPTIONS} & set(words) and _is_general(plain):
        return Scope("under a title that could mean closed or short")
    own = _side(title)
    kind = meaning_of(" ".join(w for w in plain if w not in _SIDES)).kind if len(words) < 6 else ""
    if kind in ("cash", "bond", "future", "warrant") and not _is_category(words):
        kind = ""
    kind = "" if kind in ("unknown", "other", "exotic") or len(text) < 3 else kind
    if above.excluded and own.sided and not _is_of_a_section(title):
        return above
    if own != Scope() or account or (_ACCOUNT.search(text) and not kind):
        return replace(own, kind=kind)
    if re.fullmatch("[A-Z][A-Z.]{0,5}", title) and not (kind or _is_general(plain)):
        return replace(above, kind="", ticker=title)
    if above.side and not kind:
        # Such as "Hedges" below "Short puts", which may or may not be a part of those.
        return Scope(unclear=title * (above.side < 0))
    return replace(above, kind=kind, ticker="")


def _is_of_a_section(title: str) -> bool:
    """Such as "Open positions", under which "Short puts" would be a subtitle."""
    return not {"open", "current", "positions", "holdings"}.isdisjoint(words_in(title))


def _undated(title: str) -> str:
    """So that a year is not taken for the number of an account."""
    for written, _ in dates_in_prose((0, [title])):
        title = title.replace(written, ",")
    return _MONTH_OF_A_YEAR.sub(",", title)


def _clauses(title: str) -> list[list[str]]:
    return [words_in(clause) for clause in _BETWEEN_CLAUSES.split(_undated(title[:200]).lower())]


def _is_general(words: Sequence[str]) -> bool:
    return all(word in _GENERAL or word in _SIDES for word in words)


def _side(title: str) -> Scope:
    """ "Short puts, March 8" gives one. "Short put spreads" and the name of a fund do not."""
    words = words_in(title)
    sides = {_SIDES.get(word, -1) for word in words if word in _SIDES or word in _SELLING}
    if len(sides) != 1:
        return Scope()
    side, named = sides.pop(), _OF_A_NAME.intersection(words) or _NUMBERED_ACCOUNT.search(title)
    for clause in _clauses(title):
        plain = _SIDES.keys() & clause and _is_general(clause) and "spread" not in title.lower()
        # An account may be called "Covered calls ...123".
        if plain and (not named or "positions" in clause):
            return Scope(side=side, sided=_types_in(words))
    about_trades = _OF_A_TRADE.intersection(words) or len(words) == 1
    unclear = side < 0 and about_trades and not _OF_A_NAME.intersection(words)
    return Scope(unclear=title if unclear else "")


def _types_in(words: list[str]) -> tuple[str, ...]:
    """Those that a title speaks of, or none if it speaks of all."""
    rights = {word.removesuffix("s") for word in words if word in _OPTIONS}
    types = rights & {"call", "put"} or ({"call", "put"} if rights else set())
    if types and "and" in words and {"stock", "stocks", "shares", "equities"} & set(words):
        types.add("shares")
    return tuple(sorted(types))


def _is_category(words: list[str]) -> bool:
    """Such as "Fixed income", and not an account that is called "Cash account" or "Future fund"."""
    return words == ["core", "account"] or not (_ACCOUNT.search(" ".join(words)) or "fund" in words)
