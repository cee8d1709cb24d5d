"""What deals made from one date to the next, and why."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from ..._base.convert import Floats
from ..._marketdata.days import Day
from ..._volatility.market import Market
from ..deals.life import Life, Progress, closes_in
from ..deals.payments import Paths, payments
from ..deals.valuation import Marked, marked, names_of
from ..holdings import check_chains
from ..marks import mark
from .carrying import Ending
from .parts import CASH, DELTA, GAMMA, PARTS, REST, THETA, VEGA, implied_spots, parts
from .passage import Passage


def progress_on(life: Life, market: Market, day: Day) -> Progress:
    return life.until(day, closes_in(market, names_of(life, market)))


def change(old: Marked, market: Market, day: Day) -> tuple[float, Marked]:
    """One unit's profit by a later date, with what was paid on the way, and the deal then."""
    new = marked(old.life, market, day, progress_on(old.life, market, day))
    paid = new.progress.paid[old.progress.today + 1 :].sum()
    return float(new.valuation.mark - old.valuation.mark + paid), new


@dataclass(frozen=True)
class DealsCarried:
    """As `Carried` is for listed positions. A deal that ends on the second date is still there."""

    deals: list[Marked]
    profit: float
    deltas: dict[str, float]
    gains: dict[str, float]
    endings: list[Ending]


def carried_deals(
    deals: Sequence[Marked], lives: Sequence[Life], market: Market, start: Day, end: Day
) -> DealsCarried:
    """Those of `lives` that start on the way come in at their marks."""
    kept, profit, endings = [], 0.0, []
    deltas: dict[str, float] = {}
    for old in (deal for deal in deals if deal.progress.left is not None):
        made, new = change(old, market, end)
        profit += old.quantity * made
        for name, delta in zip(old.valuation.underlyings, old.valuation.deltas, strict=True):
            deltas[name] = deltas.get(name, 0) + old.quantity * float(delta)
        kept.append(new)
        if new.progress.left is None:
            day, tickers = old.life.days[new.progress.end], ", ".join(old.valuation.underlyings)
            endings.append(Ending(day, tickers, old.life.deal.name, old.quantity, "settled", 0.0))
    begun = [life for life in lives if start < life.days[0] <= end]
    kept += [marked(life, market, end, progress_on(life, market, end)) for life in begun]
    gains = {name: Passage(market, name, start, end).gain for name in deltas}
    kept = [deal for deal in kept if not deal.progress.is_over]
    return DealsCarried(kept, profit, deltas, gains, endings)


def explained(life: Life, market: Market, start: Day, end: Day) -> tuple[Floats, str]:
    """One unit's `PARTS`, and a note. A deal that starts later comes in at its mark."""
    names, found, notes = names_of(life, market), np.zeros(len(PARTS)), []
    for day in (start, end):
        check_chains(names, market, day, f"the deal {life.deal.name!r}")
    days = reduce(np.intersect1d, map(market._days, names))
    days = days[(days >= max(start, life.days[0])) & (days <= end)]
    if life.days[0] > start:
        notes.append(f"started on {life.days[0]}")
    if not len(days):
        return found, notes[0]
    later = life.days[0] > start
    old = marked(life, market, days[0], progress_on(life, market, days[0]) if later else None)
    for _, day in pairwise(days):
        if old.progress.left is not None:
            total, new = change(old, market, day)
            found += _parts(old, new, total, market)
            old = new
    if found[CASH]:
        notes.append(f"paid {found[CASH]:.6g} a unit, which moves from theta to cash")
    if old.progress.left is None:
        notes.append(f"settled on {life.days[old.progress.end]}")
    return found, "; ".join(notes)


def _parts(old: Marked, new: Marked, total: float, market: Market) -> Floats:
    """Those of its options, as if listed, and of its remainder. A coupon moves theta to cash."""
    valuation, found, shifts, implied = old.valuation, np.zeros(len(PARTS)), [], []
    start, end, expiry = valuation.days[0], new.valuation.days[0], valuation.days[-1]
    for name, options in valuation.options.items():
        passage, contracts = Passage(market, name, start, end), options.contracts
        marks = valuation.marks[name], mark(passage.after, contracts)
        found += parts(passage, contracts, *marks) @ options.units
        money = passage.before.forward(expiry)
        shift = passage.after.volatility(money, expiry) - passage.before.volatility(money, expiry)
        shifts.append(float(shift) * (expiry > end))
        implied.append(float(implied_spots(passage, max(expiry, end))))
    found[THETA] += valuation.cash_on(end) - valuation.cash_on(start)
    if rest := valuation.remainder:
        spots, closes = valuation.spots, _path(old, new, np.array(implied))
        flat, none = np.broadcast_to(spots, closes.shape), 0 * spots
        cases = [(flat, none), (closes, none), (closes, np.array(shifts))]
        waited, moved, shifted = rest.after(cases)
        delta = valuation.slopes[0] @ (closes[-1] - spots)
        found[[THETA, DELTA, GAMMA]] += waited - rest.value, delta, moved - waited - delta
        found[VEGA] += shifted - moved
    coupons = new.progress.paid[old.progress.today + 1 : new.progress.end].sum()
    found[[CASH, THETA]] += coupons, -coupons
    found[REST] += total - found.sum()
    return found


def _path(old: Marked, new: Marked, implied: Floats) -> Floats:
    """The closes by step. The last are the spots that options follow, unless they change an event.

    The options and the remainder have large deltas that offset, so both must take the same move.
    """
    closes, left = new.progress.closes[old.progress.today :], old.progress.left
    if left is None or new.progress.left is None:
        return closes
    quoted, count = np.vstack([closes[:-1], implied]), len(closes)
    both = Paths(np.arange(count), np.stack([closes.T, quoted.T], axis=-1))
    flows = payments(left, both, len(old.valuation.days) - 1)
    events = [np.minimum(stop, count) for stop in both.stops]
    events += [paid for step, paid in flows.items() if step < count]
    return quoted if all(first == second for first, second in events) else closes
