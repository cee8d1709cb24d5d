"""What a payoff is made of: its terms, its cash, its levels and the dates that it looks at."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._base.convert import vector
from ..._claims.contracts import American, Asian, Barrier, Lookback
from ..._claims.dates import DAILY, dates_in, parts_of
from ..._claims.notes import Autocall
from ..._claims.payoffs import Basket, Call, Payoff, Put, Spread, _Dated, _Sum


class Option(NamedTuple):
    """A term that the surface can price."""

    units: float
    sign: float
    strike: float
    step: int
    american: bool


class Split(NamedTuple):
    options: list[Option]
    #: Amounts, each with its step.
    cash: list[tuple[float, int]]
    #: The other terms, each with its date.
    exotic: Payoff | None


def split(payoff: Payoff, expiry: int) -> Split:
    """`expiry` is the step of the terms that have none."""
    options, others = [], []
    for factor, part, step in payoff._terms():
        step = step or expiry
        if option := _as_option(factor, part, step):
            options.append(option)
        elif factor:
            others.append((factor, part if part._terms()[0].step else part.at(step)))
    exotic = _Sum(tuple(others), 0.0) if others else None
    return Split(options, list(_cash(payoff, expiry)), exotic)


def as_sum(options: Sequence[Option]) -> Payoff:
    """Of Europeans."""
    terms = ((x.units, (Call if x.sign > 0 else Put)(x.strike).at(x.step)) for x in options)
    return _Sum(tuple(terms), 0.0)


def due_by(payoff: Payoff, expiry: int) -> Payoff:
    """The same, with `expiry` as the date of each term that has none."""
    terms, cash = payoff._summands()
    dated = [(x, part if part._terms()[0].step else part.at(expiry)) for x, part in terms]
    dated += [(1.0, _Sum(((0.0, Call(1)),), cash).at(expiry))] if cash else []
    return _Sum(tuple(dated), 0.0) if isinstance(payoff, _Sum) else dated[0][1]


def _as_option(factor: float, part: Payoff, step: int) -> Option | None:
    american = isinstance(part, American) and part.dates is None
    if isinstance(part, American) and american:
        terms = part.payoff._terms()
        if len(terms) > 1 or terms[0].factor < 0 or any(_cash(part.payoff, step)):
            return None
        factor, part = factor * terms[0].factor, terms[0].payoff
    if not isinstance(part, Call | Put) or part.strike <= 0 or not factor:
        return None
    return Option(factor, 1.0 if isinstance(part, Call) else -1.0, part.strike, step, american)


def _cash(payoff: Payoff, step: int) -> Iterator[tuple[float, int]]:
    if isinstance(payoff, _Dated):
        yield from _cash(payoff.payoff, payoff.step)
    elif isinstance(payoff, _Sum):
        yield from [(payoff.cash, step)] if payoff.cash else []
        for factor, part in payoff.terms:
            yield from ((factor * amount, date) for amount, date in _cash(part, step))


def assets_of(payoff: Payoff) -> Iterator[int | None]:
    """For each term, the number of assets that it takes. None for any number."""
    for factor, part, _ in payoff._terms():
        if isinstance(part, Autocall):
            yield len(vector("initial", part.initial))
        elif isinstance(part, Basket | Spread):
            yield len(part.weights) if isinstance(part, Basket) else 2
        elif isinstance(part, Barrier | Asian | American):
            yield from assets_of(part.payoff)
        elif factor and "function" not in part._arguments:
            yield None if part._several else 1


def is_daily(payoff: Payoff) -> bool:
    """Whether it looks at every close."""
    return any(
        isinstance(part, Lookback)
        or (isinstance(part, Barrier | Asian) and part.dates is None)
        or part._arguments.get("barrier_dates") == DAILY
        for part in parts_of(payoff)
    )


def observed(payoff: Payoff, expiry: int) -> list[int]:
    """The steps whose prices count, in order. Exercise is left out."""
    if not is_daily(payoff):
        return sorted({*dates_in(payoff), expiry})
    from_start = any(isinstance(part, Lookback) for part in parts_of(payoff))
    return sorted({*dates_in(payoff), *range(1 - from_start, expiry + 1)})


def kinks(payoff: Payoff, asset: int, expiry: int) -> Iterator[tuple[int, float, bool]]:
    """Where its payment bends or jumps in one asset: the step, the price, and whether it jumps."""
    for _, part, own in payoff._terms():
        step = own or expiry
        if isinstance(part, Autocall):
            initial = vector("initial", part.initial)[asset]
            for date, level in zip(part.dates, part._call_levels, strict=True):
                yield date, initial * level, True
            yield from ((step, initial * x, True) for x in (part.barrier, part.coupon_level))
        elif part._several:
            continue
        elif isinstance(part, Barrier | American):
            yield from kinks(part.payoff, asset, step)
            if isinstance(part, Barrier):
                yield from ((step, level, True) for level in (part.below, part.above) if level)
        elif strike := getattr(part, "strike", None):
            yield step, strike, not isinstance(part, Call | Put | Lookback)
