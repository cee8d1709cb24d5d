"""One unit of a deal on one evening: its mark, its Greeks and its value in other markets.

The mark is the surface's price of the options that hedge it best, plus a model's value of the rest.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._marketdata.days import DAY, Day, Days
from ..._volatility.fitted import FittedSurface
from ..._volatility.market import Market
from ..contracts import Contracts
from ..history import Links, links
from ..holdings import Holding, check_chains
from ..marks import Marks, mark, shocked
from ..underlyings import Underlying, underlying_on
from .checks import warn
from .gaps import extrapolation, interpolation
from .life import Life, Progress, about, closes_in
from .remainders import Remainder
from .simulated import Simulated
from .solved import Solved
from .terms import Option, Split, kinks, split

GREEKS = ("delta", "gamma", "vega", "theta")
#: The evenings whose valuations a market keeps: a day's profit needs two.
_KEPT_DAYS = 2


class Valuation:
    def __init__(
        self, left: Payoff | None, days: Days, underlyings: dict[str, Underlying], closes: Floats
    ) -> None:
        """`days` are by step of `left`, from today to the deal's expiry. `closes` are today's."""
        self.underlyings = underlyings
        terms = Split([], [], None) if left is None else split(left, len(days) - 1)
        self._cash = [(amount, days[step]) for amount, step in terms.cash]
        self.days, self._closes = days, closes
        self.remainder = None if terms.exotic is None else self._remainder(terms.exotic)
        hedges = self.remainder.options if self.remainder else [[] for _ in underlyings]
        #: By underlying: the deal's own calls and puts, and those that hedge the rest of it.
        self.plain = {name: _holding(name, terms.options, days) for name in underlyings}
        self.hedges = {
            name: _holding(name, options, days)
            for name, options in zip(underlyings, hedges, strict=True)
        }
        self.options = {name: self.plain[name].plus(self.hedges[name]) for name in underlyings}
        self.marks: dict[str, Marks] = {
            name: mark(one.surface, self.options[name].contracts)
            for name, one in underlyings.items()
        }
        listed = sum(self.options[name].units @ one.mark for name, one in self.marks.items())
        rest = self.remainder.value if self.remainder else 0.0
        if terms.exotic is not None and len(underlyings) == 1:
            rest += self._between_quotes(terms.exotic)
        self.mark = float(listed + rest + self.cash_on(days[0]))

    @property
    def surfaces(self) -> list[FittedSurface]:
        return [one.surface for one in self.underlyings.values()]

    @cached_property
    def links(self) -> Links:
        each = self.underlyings.values()
        pasts, skews = [one.past for one in each], [one.outlook.skew for one in each]
        return links(list(self.underlyings), pasts, skews)

    @cached_property
    def uncertainty(self) -> float:
        """The doubt of the remainder, and that of the options that expire after the last quotes."""
        doubts = [self.remainder.uncertainty if self.remainder else 0.0]
        doubts += [extrapolation(x, self.options[name]) for name, x in self.underlyings.items()]
        return float(np.linalg.norm(doubts))

    @cached_property
    def greeks(self) -> Floats:
        """By underlying, a row of `GREEKS`."""
        listed = [
            [self.options[name].units @ getattr(marks, greek) for greek in GREEKS]
            for name, marks in self.marks.items()
        ]
        found = np.array(listed)
        found[:, 3] += (self.cash_on(self.days[0] + 1) - self.cash_on(self.days[0])) / len(found)
        if rest := self.remainder:
            units = np.eye(len(found))
            found[:, :2] += self.slopes.T
            vegas = [rest.shocked(0 * units[:1], 0.01 * unit)[0] - rest.value for unit in units]
            found[:, 2] += vegas
            days = (self.days[-1] - self.days[0]).astype(int) / (len(self.days) - 1)
            found[:, 3] += rest.decay / days / len(found)
        return found

    @property
    def deltas(self) -> Floats:
        """The first of `greeks`, without the solves that vega takes."""
        listed = [self.options[name].units @ marks.delta for name, marks in self.marks.items()]
        return np.asarray(listed + self.slopes[0])

    @property
    def spots(self) -> Floats:
        return np.array([surface.spot for surface in self.surfaces])

    @cached_property
    def slopes(self) -> Floats:
        """The remainder's delta and gamma, by asset."""
        if (rest := self.remainder) is None:
            return np.zeros((2, len(self.underlyings)))
        moves, steps = np.diag(rest.bumps), rest.bumps * self.spots
        up, down = np.split(rest.shocked(np.vstack([moves, -moves]), 0 * steps) - rest.value, 2)
        return np.array([(up - down) / (2 * steps), (up + down) / steps**2])

    def cash_on(self, day: Day) -> float:
        """The value of its sure payments on a later date, at today's rates."""
        surface = self.surfaces[0]
        today = sum(amount * surface.discount(date) for amount, date in self._cash)
        return float(today / surface.discount(day))

    def shocked(self, moves: Floats, shifts: Floats) -> Floats:
        """The change in value, by shift and return of all its underlyings. No time passes."""
        found = np.zeros((len(shifts), len(moves)))
        for (name, one), surface in zip(self.options.items(), self.surfaces, strict=True):
            changes = shocked(surface, one.contracts, self.marks[name].implied, moves, shifts)
            found += np.tensordot(one.units, changes, 1)
        if rest := self.remainder:
            ones = np.ones(len(self.underlyings))
            found += [rest.shocked(np.outer(moves, ones), x * ones) - rest.value for x in shifts]
        return found

    def _between_quotes(self, payoff: Payoff) -> float:
        """Calls and puts at its own strikes keep the surface's price, so that in and out add up."""
        ((name, underlying),) = self.underlyings.items()
        own = {(step, x) for step, x, jumps in kinks(payoff, 0, len(self.days) - 1) if not jumps}
        hedges = self.remainder.options[0] if self.remainder else []
        others = [one for one in hedges if (one.step, one.strike) not in own]
        return interpolation(underlying, _holding(name, others, self.days), self._days_of(payoff))

    def _days_of(self, payoff: Payoff) -> Days:
        return self.days[: max(term.step or 0 for term in payoff._terms()) + 1]

    def _remainder(self, payoff: Payoff) -> Remainder:
        each = list(self.underlyings.values())
        days = self._days_of(payoff)
        if len(each) == 1:
            return Solved(payoff, each[0], days, float(self._closes[0]))
        return Simulated(payoff, each, self.links.correlation, days)


def _holding(name: str, options: Sequence[Option], days: Days) -> Holding:
    units, sign, strike, step, american = np.reshape(options, (-1, len(Option._fields))).T
    contracts = Contracts(
        sign=sign,
        strike=strike,
        expiry=days[step.astype(int)].astype(DAY),
        american=american.astype(bool),
        multiplier=np.ones(len(units)),
        root=np.full(len(units), "", dtype=object),
        quote=np.full(len(units), -1),
    )
    return Holding(name, contracts, units)


class Marked(NamedTuple):
    """A deal on one evening."""

    life: Life
    progress: Progress
    valuation: Valuation

    @property
    def quantity(self) -> float:
        return self.life.deal.quantity

    @property
    def mark(self) -> float:
        """After the day's coupon. On the day that it ends, it is what it pays, as for an option."""
        progress = self.progress
        return self.valuation.mark if progress.left is not None else float(progress.paid[-1])


_KEPT: WeakKeyDictionary[Market, dict[Day, dict[object, Valuation]]] = WeakKeyDictionary()
_LOCK = threading.Lock()


def names_of(life: Life, market: Market) -> tuple[str, ...]:
    """Its underlyings, as the market spells them."""
    with about(life.deal):
        names = tuple(map(market._name, life.deal._tickers))
        if len(set(names)) < len(names):
            raise ValueError("the quotes name no underlying: give them that column")
    return names


def marked(life: Life, market: Market, day: Day, progress: Progress | None = None) -> Marked:
    """Unless its `progress` is given, it must be running."""
    names = names_of(life, market)
    check_chains(names, market, day, f"the deal {life.deal.name!r}")
    progress = progress or life.running(day, closes_in(market, names))
    if progress.today and progress.milestones and market._adjusted & set(map(market._key, names)):
        warn(
            life.deal,
            "its past is read from adjusted closes, which are below the traded ones before a "
            "dividend: give the closes as they were traded",
        )
    days = np.r_[day, life.days[progress.today + 1 :]]
    with _LOCK:
        kept = _KEPT.setdefault(market, {})
        evening = kept[day] = kept.pop(day, {})
        if len(kept) > _KEPT_DAYS:
            del kept[next(iter(kept))]
    if (key := (names, progress.left, len(days), *progress.closes[-1])) not in evening:
        underlyings = {name: underlying_on(market, name, day) for name in names}
        with about(life.deal):
            evening[key] = Valuation(progress.left, days, underlyings, progress.closes[-1])
    return Marked(life, progress, evening[key])
