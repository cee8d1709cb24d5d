"""What a title says of the rows below it."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from ..options.headings import word_set
from .records import Scope
from .words import meaning_of, words_in

_CLOSED = re.compile(
    r"\b(?:closed(?! end)|expired|reali[sz]ed|exercised|assigned|assignments|cancell?ed|previous"
    r"|prior|past|former)\b"
)
_DEALINGS = re.compile(r"\b(?:history|transactions?|orders?|executions|fills|watch ?list)\b")
#: These mean dealings too, unless the title names an account or says that they are open.
_MAYBE_DEALINGS = re.compile(r"\b(?:trades|activity(?! statement)|dividends|profits and losses)\b")
_ACCOUNT = re.compile(r"[0-9]{3}|\b(?:account|ira|roth|joint|individual|trust|margin|tfsa|rrsp)\b")
_NUMBERED_ACCOUNT = re.compile(r"(?:\.\.\.|…|[xX*]{2,}-?|#)[0-9]{3,}")
_HOLDINGS = word_set("open current position positions holdings options equities")
_SIDES = {"long": 1, "longs": 1, "purchased": 1, "bought": 1}
_SIDES |= {"short": -1, "shorts": -1, "written": -1, "sold": -1, "covered": -1}
#: With these, a title says no more than what its rows are.
_GENERAL = _HOLDINGS | word_set(
    "my all and of the securities stock stocks shares equity index option call calls put puts "
    "contracts book trades"
)
_HELD = _GENERAL - {"and", "of", "the", "all", "my"}
_OF_A_NAME = word_set("term duration maturity dated etf fund strategy income trust are is")


def is_of_holdings(title: str) -> bool:
    """Such as "Open positions", and not an account's name."""
    words = set(words_in(title))
    return bool(words & _HOLDINGS) and words <= _GENERAL | _SIDES.keys()


def is_known(title: str) -> bool:
    """Whether it names an account, holdings, a side, a kind of instrument or a ticker."""
    words = words_in(title)
    stated = _ACCOUNT.search(" ".join(words)) or _HOLDINGS.intersection(words)
    return bool(stated) or under(title, Scope()) != Scope()


def under(title: str, above: Scope) -> Scope:
    """The scope of the rows below a title. What it does not speak of stays as it was `above`."""
    words = words_in(title)
    text = " ".join(words)
    # A sentence is a footnote, whatever words it uses.
    if len(words) > 12 and not _ACCOUNT.search(text):
        return above
    if _CLOSED.search(text) and "open" not in words and len(words) <= 12:
        return Scope("closed")
    account = _NUMBERED_ACCOUNT.search(title) or {"open", "positions", "holdings"} & set(words)
    if len(words) <= 12 and (
        _DEALINGS.search(text) or (_MAYBE_DEALINGS.search(text) and not account)
    ):
        return Scope("among trades or orders")
    plain = [word for word in words if not word.isdigit()]
    general = set(plain) <= _GENERAL | _SIDES.keys()
    if "sold" in words and not {"short", "options", "calls", "puts"} & set(words) and general:
        return Scope("under a title that could mean closed or short")
    side = _side(title, plain)
    kind = meaning_of(" ".join(w for w in plain if w not in _SIDES)).kind if len(words) < 6 else ""
    if kind in ("cash", "bond", "future", "warrant") and not _is_category(words):
        kind = ""
    kind = "" if kind in ("unknown", "exotic") or len(text) < 3 else kind
    if side and not kind and re.search(r"\b(?:option|put|call)s?\b", text):
        kind = "option"
    if re.fullmatch("[A-Z][A-Z.]{0,5}", title) and not (kind or side or general):
        return replace(above, kind="", ticker=title)
    if side or account or (_ACCOUNT.search(text) and not kind):
        return Scope("", side, kind)
    return replace(above, kind=kind, ticker="")


def _side(title: str, words: list[str]) -> int:
    """ "Short puts, March 8" gives one. The name of a fund or of an account does not."""
    sides = {_SIDES[word] for word in words if word in _SIDES}
    if len(sides) != 1 or _OF_A_NAME.intersection(words) or _NUMBERED_ACCOUNT.search(title):
        return 0
    beside = any(
        (one in _SIDES and other in _HELD) or (other in _SIDES and one in _HELD)
        for one, other in pairwise(words)
    )
    return sides.pop() if beside or words[0] in _SIDES else 0


def _is_category(words: list[str]) -> bool:
    """Such as "Fixed income", and not an account that is called "Cash account" or "Future fund"."""
    return words == ["core", "account"] or not (_ACCOUNT.search(" ".join(words)) or "fund" in words)
