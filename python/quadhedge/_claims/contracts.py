"""Contracts on the path. The core holds their rules, and checks their terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, floats, number, optional_number, rows, vector
from .dates import Date, for_core, sorted_steps
from .payoffs import Aged, Call, Milestone, Payoff, PayoffLike, Term, WorstOf, as_payoff


class Contract(Payoff):
    """A payoff that depends on more than one date's price."""

    def _terms(self) -> list[Term]:
        # A date on the payoff inside is the contract's expiry.
        inner = self._arguments.get("payoff")
        return [Term(1.0, self, None if inner is None else inner._terms()[0].step)]

    def _levels(self) -> dict[str, list[float]]:
        """By their name, the prices of one asset at which the contract changes course."""
        return {}


def split_at(dates: tuple[int, ...] | None, today: int) -> tuple[list[int], list[int] | None]:
    """The dates up to today, and the later ones as counted from it. None stands for all."""
    if dates is None:
        return list(range(1, today + 1)), None
    return [date for date in dates if date <= today], [d - today for d in dates if d > today]


class Barrier(Contract):
    payoff: Payoff
    below: float | None
    above: float | None
    rebate: float
    dates: tuple[int, ...] | None

    def __init__(
        self,
        payoff: PayoffLike,
        below: float | None = None,
        above: float | None = None,
        rebate: float = 0,
        dates: Iterable[Date] | None = None,
        **unknown: NoReturn,
    ) -> None:
        for name in unknown:
            raise TypeError(
                f"{type(self).__name__} takes no {name}: give a barrier under the spot as below=, "
                "and one over it as above=; the other terms are rebate= and dates="
            )
        inner, steps = as_payoff(payoff), sorted_steps("dates", dates)
        below, above = optional_number("below", below), optional_number("above", above)
        rebate = number("rebate", rebate)
        make = _core.knock_in if isinstance(self, KnockIn) else _core.knock_out
        core = make(inner._core, below, above, rebate, for_core(steps))
        self._freeze(core, payoff=inner, below=below, above=above, rebate=rebate, dates=steps)
        self.__dict__["_several"] = inner._several

    def _levels(self) -> dict[str, list[float]]:
        if self._several:
            return {}
        found = levels_of(self.payoff)
        own = [level for level in (self.below, self.above) if level]
        return found | {"barrier": own + found.get("barrier", [])}

    def _aged(self, closes: Floats) -> Aged:
        inner, milestones = self.payoff._aged(closes)
        today, expiry = len(closes) - 1, self._terms()[0].step
        seen, later = split_at(self.dates, today if expiry is None else min(today, expiry))
        knocks_in = isinstance(self, KnockIn)
        several = closes.size > len(closes)
        levels = self._core.levels(closes) if several else closes.ravel()
        for date in seen:
            if not (self.below or -np.inf) < levels[date] < (self.above or np.inf):
                hit = Milestone("knocked in" if knocks_in else "knocked out", date, levels[date])
                return Aged(inner, (hit, *milestones)) if knocks_in else Aged(None, (hit,))
        if inner is None and (not self.rebate or (expiry is not None and expiry <= today)):
            return Aged(None, milestones)
        milestones = (Milestone("untouched", today, levels[today]), *milestones)
        # The rebate outlives a contract inside.
        nothing = 0 * (
            _on_same_level(self.payoff, expiry and expiry - today) if several else Call(1)
        )
        due = self.rebate + 0 * (WorstOf(Call(1)) if several else Call(1))
        if expiry is not None:
            nothing, due = nothing.at(expiry - today), due.at(expiry - today)
        if later != []:
            left = nothing if inner is None else inner
            if not left._terms():  # cash alone would not show its date
                left += nothing
            return Aged(self._replace(payoff=left, dates=later), milestones)
        return Aged(due if knocks_in else inner, milestones)


def _on_same_level(payoff: Payoff, expiry: int | None) -> Payoff:
    """An undated or a just so dated payoff, on which a barrier would watch the same level."""
    part = next(term.payoff for term in payoff._terms() if term.payoff._several)
    if isinstance(part, Barrier):
        return _on_same_level(part.payoff, expiry)
    if not isinstance(part, Contract):
        return part
    note: Payoff = part._replace(dates=[expiry], call_level=1, barrier_dates=None)
    return note


def levels_of(payoff: Payoff) -> dict[str, list[float]]:
    """Those of all its contracts, by name and in ascending order."""
    found: dict[str, list[float]] = {}
    for _, part, _ in payoff._terms():
        for name, own in part._levels().items() if isinstance(part, Contract) else ():
            found[name] = sorted({*found.get(name, []), *own})
    return found


class KnockOut(Barrier):
    """`payoff`, unless the price is at or past a barrier on one of `dates`; then `rebate`, at once.

    `dates` are steps, by default all from 1 to the expiry. `payoff` may be another barrier or an
    `Autocall`, whose payments then stop on the date of the hit. On several assets the barrier
    watches the payoff's own basket, best or worst.

    >>> import quadhedge as qh
    >>> market = dict(spot=100, maturity=0.25, steps=63, rate=0.03)
    >>> hedge = qh.solve(qh.BlackScholes(0.1, 0.2), KnockOut(qh.Call(100), below=95), **market)
    >>> round(hedge.price, 4), round(hedge.shares, 4), round(hedge.rmse, 3)
    (3.7282, 0.6807, 0.341)
    """


class KnockIn(Barrier):
    """`payoff` only if a barrier is reached on one of `dates`; else `rebate`, at expiry.

    A barrier or an `Autocall` inside runs from date 0, and its payments are made from the hit on.

    >>> import quadhedge as qh
    >>> print(KnockIn(qh.Put(100), below=90).at(21))
    KnockIn(payoff=Put(strike=100), below=90).at(21)
    """


class Asian(Contract):
    """`payoff` of the mean of the prices on `dates`, and of those `fixed` before date 0.

    `dates` are steps, by default all from 1 to the expiry. Date 0 fixes at the spot. With no
    `dates` left, it pays a known amount at expiry. On several assets it is the payoff of their
    mean prices, and `fixed` has a row per fixing.

    >>> import quadhedge as qh
    >>> market = dict(spot=100, maturity=0.25, steps=63, rate=0.03)
    >>> round(qh.solve(qh.BlackScholes(0.1, 0.2), Asian(qh.Call(100)), **market).price, 4)
    2.512
    """

    payoff: Payoff
    dates: tuple[int, ...] | None
    fixed: tuple[float, ...] | tuple[tuple[float, ...], ...]

    def __init__(
        self, payoff: PayoffLike, dates: Iterable[Date] | None = None, fixed: ArrayLike = ()
    ) -> None:
        inner, steps = as_payoff(payoff), sorted_steps("dates", dates)
        table = floats("fixed", fixed)
        by_asset = table.ndim == 2 and table.shape[1] > 1
        prices = vector("fixed", table.ravel() if table.ndim == 2 else fixed)
        columns = (table.shape[1] if by_asset else 1) if prices else 0
        core = _core.asian(inner._core, for_core(steps), prices, columns)
        kept = rows("fixed", table) if by_asset else tuple(prices)
        self._freeze(core, payoff=inner, dates=steps, fixed=kept)
        self.__dict__["_several"] = inner._several or by_asset

    def _aged(self, closes: Floats) -> Aged:
        inner, _ = self.payoff._aged(closes)
        seen, later = split_at(self.dates, len(closes) - 1)
        closes = closes.reshape(len(closes), -1)
        self._core.levels(closes)  # fails unless they are of its own assets
        fixed = np.vstack([np.reshape(self.fixed, (-1, closes.shape[1])), closes[seen]])
        left = None if inner is None else self._replace(payoff=inner, dates=later, fixed=fixed)
        if not seen:
            return Aged(left)
        means = fixed.mean(axis=0, keepdims=True)
        level = means[0] if means.size == 1 else self.payoff._core.levels(means)
        return Aged(
            left, () if level is None else (Milestone("mean", len(fixed), float(level[0])),)
        )


class Lookback(Contract):
    strike: float | None
    extreme: float | None

    def __init__(self, strike: float | None = None, extreme: float | None = None) -> None:
        strike, extreme = optional_number("strike", strike), optional_number("extreme", extreme)
        make = _core.lookback_call if isinstance(self, LookbackCall) else _core.lookback_put
        self._freeze(make(strike, extreme), strike=strike, extreme=extreme)

    def _aged(self, closes: Floats) -> Aged:
        highest = isinstance(self, LookbackPut) == (self.strike is None)
        date = int(closes.argmax() if highest else closes.argmin())
        record = Milestone("highest" if highest else "lowest", date, closes[date])
        extreme = (max if highest else min)(record.price, self.extreme or record.price)
        return Aged(self._replace(extreme=extreme), (record,))


class LookbackPut(Lookback):
    """The highest price from date 0 on, less the last; with a strike, max(strike − the lowest, 0).

    `extreme` is that highest or lowest price before date 0.

    >>> import quadhedge as qh
    >>> market = dict(spot=100, maturity=0.25, steps=63, rate=0.03)
    >>> round(qh.solve(qh.BlackScholes(0.1, 0.2), LookbackPut(), **market).price, 3)
    7.077
    """


class LookbackCall(Lookback):
    """The last price less the lowest from date 0 on; with a strike, max(the highest − strike, 0).

    `extreme` is that highest or lowest price before date 0.

    >>> LookbackCall(100, extreme=104)
    LookbackCall(strike=100.0, extreme=104.0)
    """


class American(Contract):
    """`payoff` on the first of `dates` where it beats the value of going on, or else at expiry.

    `dates` are steps, by default all from 1 to the expiry. The value of going on is the optimal
    capital for this contract alone, under the model that it is solved with.

    >>> import quadhedge as qh
    >>> market = dict(spot=100, maturity=0.25, steps=63, rate=0.03)
    >>> hedge = qh.solve(qh.BlackScholes(0.1, 0.2), American(qh.Put(105)), **market)
    >>> round(hedge.price, 3), hedge.exercise_today
    (6.649, False)
    """

    payoff: Payoff
    dates: tuple[int, ...] | None

    def __init__(self, payoff: PayoffLike, dates: Iterable[Date] | None = None) -> None:
        inner, steps = as_payoff(payoff), sorted_steps("dates", dates)
        self._freeze(_core.american(inner._core, for_core(steps)), payoff=inner, dates=steps)

    def _aged(self, closes: Floats) -> Aged:
        """Prices do not show what its holder did, so it is taken to be unexercised."""
        inner, _ = self.payoff._aged(closes)
        _, later = split_at(self.dates, len(closes) - 1)
        if inner is None or later == []:
            return Aged(inner)
        return Aged(self._replace(payoff=inner, dates=later))
