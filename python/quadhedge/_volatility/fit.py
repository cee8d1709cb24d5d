"""From a chain to a fitted surface."""

from __future__ import annotations

from collections import Counter

import numpy as np

from .. import _core
from .._base.wording import argument, either
from .._marketdata.chains import Chain, Flags, Texts
from .._marketdata.days import Sessions, years_between
from .._marketdata.events import Events
from .._marketdata.rates import Curve
from .clock import fit_clock, trading_time
from .european import made_european
from .fitted import FittedSurface
from .forwards import Given, Parity, implied_carry
from .usable import IMPOSSIBLE, NO_TIME_VALUE, OUTLIER, STALE_EXPIRY, Usable, usable_quotes

#: By how much the misfit of parity must fall before quotes of no stated style count as American.
_STYLE_EVIDENCE = 3


def fit_chain(
    chain: Chain, events: Events, rate: Curve | None, sessions: Sessions, spot: float | None = None
) -> FittedSurface:
    """`spot` holds whatever the quotes imply, while the chain's own yields to them."""
    quotes, reasons = usable_quotes(chain)
    events = events.after(chain.day)
    cash = list(
        zip(years_between(chain.day, events.ex_days).tolist(), events.cash.tolist(), strict=True)
    )
    given = Given(chain.spot if spot is None else spot, spot is not None, rate, cash)
    _require_enough(chain, quotes, reasons, given)
    _require_less_cash(events, given.spot if given.spot > 0 else float(np.median(quotes.strike)))
    american, parity = _parity(chain, quotes, given)
    european = made_european(quotes, american[quotes.rows], parity.carry)

    bids = quotes.bid > 0
    live = ~np.isnan(european.deviations)
    reasons[quotes.rows[european.impossible]] = IMPOSSIBLE
    reasons[quotes.rows[bids & ~live[quotes.term]]] = NO_TIME_VALUE
    _require_enough(chain, quotes, reasons, given)
    used = np.flatnonzero(
        live[quotes.term] & ~european.redundant & ~european.impossible & (european.ask > 0)
    )
    spreads = np.column_stack([european.moneyness, european.bid, european.ask, quotes.sign])[used]
    parts = np.split(spreads, np.flatnonzero(np.diff(quotes.term[used])) + 1)
    times = trading_time(sessions, chain.day, quotes.expiries[live])
    smiles, stale, factors, outliers = _core.fit_smiles(
        list(zip(parts, european.deviations[live].tolist(), times.tolist(), strict=True))
    )
    reasons[quotes.rows[used[np.array(outliers) & bids[used]]]] = OUTLIER
    kept = live.copy()
    kept[live] = ~np.array(stale)
    reasons[quotes.rows[bids & (live & ~kept)[quotes.term]]] = STALE_EXPIRY

    expiries = quotes.expiries[kept]
    carry = parity.carry.scaled(quotes.years[kept], np.array(factors)[kept[live]])
    clock = fit_clock(chain.day, sessions, expiries, np.array(smiles.variances), events.earnings)
    redundant = quotes.rows[european.redundant & kept[quotes.term]]
    return FittedSurface(
        chain, events, carry, clock, smiles, expiries, american, reasons, redundant,
        parity.rate_error, *_remarks(chain, quotes, given, parity, american),
    )  # fmt: skip


def _parity(chain: Chain, quotes: Usable, given: Given) -> tuple[Flags, Parity]:
    """Quotes of no stated style are American if the others are, or if parity clearly says so."""
    unstated = chain.style == ""
    if not unstated.all():
        american = chain.american | (unstated & (chain.american[~unstated].mean() > 0.5))
        return american, implied_carry(quotes, american[quotes.rows], given)
    late, early = (
        implied_carry(quotes, np.full(len(quotes.rows), x), given) for x in (False, True)
    )
    return (unstated, early) if early.misfit < late.misfit - _STYLE_EVIDENCE else (~unstated, late)


def _require_enough(chain: Chain, quotes: Usable, reasons: Texts, given: Given) -> None:
    name = f"the chain of {chain.underlying} on" if chain.underlying else "the chain of"
    if len(np.unique(chain.strike[reasons == ""])) < 2:
        counts = Counter(reasons[reasons != ""].tolist()).most_common()
        why = "; ".join(f"{reason}: {count}" for reason, count in counts)
        raise ValueError(
            f"{name} {chain.day} has too little to fit{f' ({why})' * bool(why)}: give a bid and "
            "an ask near the money, at two strikes or more, for an expiry after that date"
        )
    if (
        not (quotes.mid[quotes.paired_puts] < quotes.strike[quotes.paired_puts]).any()
        and not given.spot > 0
    ):
        raise ValueError(
            f"{name} {chain.day} has no spot, and no strike with both a call and a put to imply "
            f"one: give {argument('spot')}, or both types"
        )


def _require_less_cash(events: Events, price: float) -> None:
    if (too_much := np.cumsum(events.cash) >= price).any():
        last = int(np.argmax(too_much))
        raise ValueError(
            f"the dividends until {events.ex_days[last]} come to {sum(events.cash[: last + 1]):g}, "
            f"which is above the price of about {price:g}: give the cash paid on one share, in the "
            "units of the quotes"
        )


def _remarks(
    chain: Chain, quotes: Usable, given: Given, parity: Parity, american: Flags
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What was assumed, and what the user should mend."""
    notes, doubts = [], []
    if (chain.style == "").all():
        notes.append(
            "No style of exercise is stated. The quotes "
            + ("show early exercise" if american.any() else "show no early exercise")
            + f", so they are read as {'American' if american.any() else 'European'}."
        )
    if not len(quotes.paired_puts) and given.rate is None:
        doubts.append(
            "no strike has both a call and a put, so the forwards assume no interest: give "
            + argument("rate")
        )
    if parity.other_spot > 0:
        differ = f"quotes imply a spot of {parity.other_spot:.6g}, and not {given.spot:.6g}"
        dividends = either("dividends", "--events")
        if not given.insisted:
            notes.append(
                f"The {differ} as stated, so theirs is used. The stated one may be of another "
                "moment, or a dividend may come before the first expiry."
            )
        elif abs(np.log(parity.other_spot / given.spot)) > 0.005:
            doubts.append(f"the {differ}: omit {argument('spot')}, or check it and {dividends}")
    return tuple(notes), tuple(doubts)
