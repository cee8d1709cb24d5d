"""From a chain to a fitted surface."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.wording import argument
from .._marketdata.chains import Chain, Flags, Texts
from .._marketdata.days import Days, Sessions, years_between
from .._marketdata.events import Events
from .._marketdata.rates import Curve
from .carry import Carry
from .clock import Clock, fit_clock, trading_time
from .european import made_european
from .fitted import FittedSurface
from .forwards import Parity, implied_carry, stale_expiries
from .growth import GROWTH_DOUBT, Given
from .remarks import remarks_on
from .usable import IMPOSSIBLE, NO_TIME_VALUE, OUTLIER, STALE_EXPIRY, Indices, Usable, usable_quotes

#: By how much the misfit of parity must fall before quotes of no stated style count as American.
_STYLE_EVIDENCE = 3
#: Of a forward from parity, by how much its smile is expected to correct it.
_FORWARD_DOUBT = 3e-4
#: With a larger share of impossible prices, the units are wrong.
_MOST_IMPOSSIBLE = 0.5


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
    _require_enough(chain, reasons)
    _require_spot(chain, quotes, given)
    _require_less_cash(events, given.spot if given.spot > 0 else float(np.median(quotes.strike)))
    if len(stale := stale_expiries(quotes, cash)):
        quotes, reasons = usable_quotes(chain, stale)
    american, parity = _parity(chain, quotes, given)
    fit = partial(_fit_smiles, chain, quotes, reasons, american[quotes.rows], sessions, events)
    found = fit(parity)
    # Early exercise rests on what the fit finds: the earnings moves, and forwards with no parity.
    busy_days = found.clock.busy_days(found.expiries) if american.any() else ()
    if not parity.paired:
        found = fit(parity._replace(carry=replace(found.carry, busy_days=busy_days)))
    elif busy_days:
        parity = implied_carry(quotes, american[quotes.rows], replace(given, busy_days=busy_days))
        found = fit(parity)
    notes, doubted = remarks_on(chain, quotes, given, parity, american, found.refusals)
    return FittedSurface(
        chain=chain,
        events=events,
        american=american,
        rate_error=parity.rate_error,
        rate_given=rate is not None,
        notes=notes,
        doubts=doubted,
        **found._asdict(),
    )


class _Smiles(NamedTuple):
    """As in FittedSurface."""

    smiles: _core.Smiles
    carry: Carry
    clock: Clock
    expiries: Days
    refusals: Texts
    redundant: Indices


def _fit_smiles(
    chain: Chain,
    quotes: Usable,
    reasons: Texts,
    american: Flags,
    sessions: Sessions,
    events: Events,
    parity: Parity,
) -> _Smiles:
    carry = parity.carry
    forward_doubts = _FORWARD_DOUBT + (not parity.paired) * GROWTH_DOUBT * quotes.years / 2
    european, bids, reasons = made_european(quotes, american, carry), quotes.bid > 0, reasons.copy()
    if european.impossible.sum() > _MOST_IMPOSSIBLE * (bids & ~european.redundant).sum():
        raise ValueError(
            f"in {_name(chain)}, no volatility gives the price of {european.impossible.sum()} "
            f"quotes at a spot of {carry.spot:.6g}: give prices per share, in the units of the "
            "strikes and the spot" + ", and the dividends too" * bool(carry.cash)
        )
    live = ~np.isnan(european.deviations)
    reasons[quotes.rows[bids & ~live[quotes.term]]] = NO_TIME_VALUE
    reasons[quotes.rows[european.impossible]] = IMPOSSIBLE
    _require_enough(chain, reasons)
    used = np.flatnonzero(
        live[quotes.term] & ~european.redundant & ~european.impossible & (european.ask > 0)
    )
    spreads = np.column_stack([european.moneyness, european.bid, european.ask, quotes.sign])[used]
    parts = np.split(spreads, np.flatnonzero(np.diff(quotes.term[used])) + 1)
    times = trading_time(sessions, chain.day, quotes.expiries[live])
    smiles, stale, factors, outliers = _core.fit_smiles(
        list(zip(parts, european.deviations[live], forward_doubts[live], times, strict=True))
    )
    reasons[quotes.rows[used[np.array(outliers) & bids[used]]]] = OUTLIER
    kept = live.copy()
    kept[live] = ~np.array(stale)
    reasons[quotes.rows[bids & (live & ~kept)[quotes.term]]] = STALE_EXPIRY
    carry = carry.scaled(quotes.years[kept], np.array(factors)[kept[live]])
    redundant = quotes.rows[european.redundant & bids & kept[quotes.term]]
    expiries = quotes.expiries[kept]
    clock = fit_clock(chain.day, sessions, expiries, np.array(smiles.variances), events.earnings)
    return _Smiles(smiles, carry, clock, expiries, reasons, redundant)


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


def _name(chain: Chain) -> str:
    return f"the chain of {f'{chain.underlying} on ' * bool(chain.underlying)}{chain.day}"


def _require_enough(chain: Chain, reasons: Texts) -> None:
    if len(np.unique(chain.strike[reasons == ""])) < 2:
        counts = Counter(reasons[reasons != ""].tolist()).most_common()
        why = "; ".join(f"{reason}: {count}" for reason, count in counts)
        raise ValueError(
            f"{_name(chain)} has too little to fit{f' ({why})' * bool(why)}: give a bid and "
            "an ask near the money, at two strikes or more, for an expiry after that date"
        )


def _require_spot(chain: Chain, quotes: Usable, given: Given) -> None:
    if not len(quotes.paired_puts) and not given.spot > 0:
        raise ValueError(
            f"{_name(chain)} has no spot, and no strike with both a call and a put to imply "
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
