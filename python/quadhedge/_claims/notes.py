"""Structured notes. The core holds their rules, and checks their terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, Numbers, integer, named_numbers, numbers, quoted, vector
from .contracts import Contract, split_at
from .dates import DAILY, LAST_STEP, Date, for_core, listed_steps, sorted_steps
from .payoffs import Aged, Gathered, Milestone, Term

#: As in the core: a price this near a level, relatively, is at it.
_ROUNDING = 1e-15


class Autocall(Contract):
    """A note that pays coupons until it is called, and whose capital is at risk under a barrier.

    Its level is the price over `initial`; with one `initial` per asset, the worst of those ratios.
    `dates` are steps, and the last is the expiry. On each of them:

    - At a level of at least `coupon_level` it pays `coupon` × `notional`. With `memory` it also
      pays the coupons missed since the last one paid, of which `missed` came before date 0.
    - At a level of at least `call_level` it pays `notional` too, and ends. That may be one number
      per date, and infinite where there is no call.

    Otherwise it pays `notional` at expiry. That is multiplied by min(level, 1) if it has
    `knocked_in` already, or if the level is at or under `barrier` on one of `barrier_dates`, by
    default the expiry alone. "daily" stands for every step, and in a deal for every close.

    >>> import quadhedge as qh
    >>> note = Autocall(100, dates=[6, 12, 18, 24], coupon=0.04, barrier=0.6)
    >>> model = qh.Merton(0.08, 0.2, 1, -0.1, 0.1)
    >>> hedge = qh.solve(model, note, spot=100, maturity=2, steps=24, rate=0.03)
    >>> round(hedge.price, 4), round(hedge.shares, 4), round(hedge.rmse, 2)
    (102.1971, 0.077, 3.9)
    """

    initial: Numbers
    dates: tuple[int, ...]
    coupon: float
    call_level: Numbers
    coupon_level: float
    memory: bool
    barrier: float
    barrier_dates: tuple[int, ...] | None
    notional: float
    missed: int
    knocked_in: bool

    def __init__(
        self,
        initial: ArrayLike,
        dates: Iterable[Date],
        coupon: float,
        *,
        call_level: ArrayLike = 1,
        coupon_level: float = 0,
        memory: bool = False,
        barrier: float = 0.7,
        barrier_dates: Iterable[Date] | str | None = None,
        notional: float = 100,
        missed: int = 0,
        knocked_in: bool = False,
    ) -> None:
        steps = listed_steps("dates", dates)
        terms: dict[str, Any] = {
            "initial": numbers("initial", initial),
            "dates": steps,
            **named_numbers(coupon=coupon),
            "call_level": numbers("call_level", call_level),
            **named_numbers(coupon_level=coupon_level),
            "memory": _flag("memory", memory),
            **named_numbers(barrier=barrier),
            "barrier_dates": _watched(barrier_dates, steps),
            **named_numbers(notional=notional),
            "missed": integer("missed", missed),
            "knocked_in": _flag("knocked_in", knocked_in),
        }
        lists: dict[str, Any] = {
            name: vector(name, terms[name]) for name in ("initial", "call_level")
        }
        watched = None if terms["barrier_dates"] == DAILY else terms["barrier_dates"]
        lists |= {"dates": for_core(steps), "barrier_dates": for_core(watched)}
        self._freeze(_core.autocall(*(terms | lists).values()), **terms)
        self.__dict__["_several"] = len(lists["initial"]) > 1

    def _terms(self) -> list[Term]:
        return [Term(1.0, self, self.dates[-1])]

    @property
    def _call_levels(self) -> Floats:
        """By date."""
        return np.broadcast_to(self.call_level, len(self.dates))

    def _levels(self) -> dict[str, list[float]]:
        if self._several:
            return {}
        shares = {
            "barrier": [self.barrier] * (not self.knocked_in and self.barrier_dates != ()),
            "coupon level": [self.coupon_level],
            "call level": self._call_levels.tolist(),
        }
        initial = vector("initial", self.initial)[0]
        return {
            name: [share * initial for share in own if 0 < share < np.inf]
            for name, own in shares.items()
        }

    def _aged(self, closes: Floats) -> Aged:
        today = len(closes) - 1
        ratios = closes.reshape(len(closes), -1) / self.initial
        levels, worst = ratios.min(axis=1), ratios.argmin(axis=1)

        def on(kind: Gathered, date: int) -> Milestone:
            return Milestone(kind, date, float(closes.reshape(ratios.shape)[date, worst[date]]))

        seen, later = split_at(self.dates, today)
        missed = self.missed
        for date, call_level in zip(seen, self._call_levels, strict=False):
            if levels[date] >= call_level * (1 - _ROUNDING):
                return Aged(None, (on("called", date),))
            paid = levels[date] >= self.coupon_level * (1 - _ROUNDING)
            missed = 0 if paid or not self.memory else missed + 1
        if not later:
            return Aged(None)
        watched, unwatched = (
            ([], None) if self.barrier_dates is None else split_at(self.barrier_dates, today)
        )
        hits = [date for date in watched if levels[date] <= self.barrier * (1 + _ROUNDING)]
        left = self._replace(
            dates=later,
            call_level=(
                self.call_level[len(seen) :]
                if isinstance(self.call_level, tuple) and len(self.call_level) > 1
                else self.call_level
            ),
            barrier_dates=unwatched,
            missed=missed,
            knocked_in=self.knocked_in or bool(hits),
        )
        found = []
        if watched and not self.knocked_in:
            found.append(on("knocked in", hits[0]) if hits else on("untouched", today))
        if seen:
            found.append(Milestone("not called", missed, on("called", seen[-1]).price))
        return Aged(left, tuple(found))


def _watched(given: Iterable[Date] | str | None, dates: tuple[Any, ...]) -> Any:
    if not isinstance(given, str):
        return sorted_steps("barrier_dates", given)
    if given != DAILY:
        raise TypeError(f"barrier_dates is {quoted(given)}: give a list of dates, or {DAILY!r}")
    expiry = dates[-1] if dates else 0
    return DAILY if isinstance(expiry, str) else tuple(range(1, min(expiry, LAST_STEP) + 1))


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} is {quoted(value)}: give True or False")
    return bool(value)
