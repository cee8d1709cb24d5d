"""What a payoff pays along given paths. It needs no model, so an American is never exercised."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.convert import Floats
from ..._claims.contracts import American, Asian, Barrier, KnockIn, Lookback, LookbackPut
from ..._claims.notes import _ROUNDING, Autocall
from ..._claims.payoffs import Basket, BestOf, Payoff, Spread, WorstOf, _Dated, _Sum
from ..contracts import Rows

#: By step, an amount for each path.
Payments = dict[int, Any]


@dataclass
class Paths:
    #: In ascending order, from 0. A later step than the last takes the last one's prices.
    steps: Rows
    #: By asset, step and path.
    prices: Floats
    #: For each barrier and call met so far, the step at which each path reaches it, or `NEVER`.
    stops: list[Rows] = field(default_factory=list)

    def on(self, steps: int | Sequence[int]) -> Floats:
        return self.prices[:, self.places(steps)]

    def places(self, steps: Any) -> Any:
        return np.minimum(np.searchsorted(self.steps, steps), len(self.steps) - 1)

    def first(self, steps: Sequence[int], reached: Any) -> Rows:
        """The first of `steps` on which each path has `reached`, which is by step and path."""
        never = np.ones((1, self.prices.shape[2]), dtype=bool)
        found: Rows = np.array([*steps, NEVER])[np.vstack([reached, never]).argmax(axis=0)]
        self.stops.append(found)
        return found


NEVER = 2**31 - 1


def payments(payoff: Payoff, paths: Paths, expiry: int) -> Payments:
    """`expiry` is the step of the terms that have none."""
    if isinstance(payoff, _Dated):
        return payments(payoff.payoff, paths, payoff.step)
    if isinstance(payoff, _Sum):
        found: Payments = defaultdict(float, {expiry: np.full(paths.prices.shape[2], payoff.cash)})
        for factor, part in payoff.terms:
            for step, paid in payments(part, paths, expiry).items() if factor else ():
                found[step] = found[step] + factor * paid
        return found
    expiry = payoff._terms()[0].step or expiry
    if isinstance(payoff, American):
        return payments(payoff.payoff, paths, expiry)
    if isinstance(payoff, Autocall):
        return _of_note(payoff, paths)
    if isinstance(payoff, Barrier):
        return _of_barrier(payoff, paths, expiry)
    if isinstance(payoff, Asian):
        return _of_mean(payoff, paths, expiry)
    if isinstance(payoff, Lookback):
        return {expiry: _of_record(payoff, paths.on(range(expiry + 1))[0])}
    return {expiry: payoff._core.evaluate(paths.on(expiry).T)}


def _watched(contract: Barrier | Asian, expiry: int) -> Sequence[int]:
    return range(1, expiry + 1) if contract.dates is None else contract.dates


def _level(payoff: Payoff, prices: Floats) -> Floats:
    """The one price that a payoff is written on, from those along the first axis."""
    part = next((term.payoff for term in payoff._terms() if term.payoff._several), None)
    if isinstance(part, Barrier):
        return _level(part.payoff, prices)
    if isinstance(part, Basket | Spread):
        return np.tensordot(part.weights if isinstance(part, Basket) else (1, -1), prices, 1)
    if isinstance(part, BestOf | WorstOf):
        return np.asarray(prices.max(axis=0) if isinstance(part, BestOf) else prices.min(axis=0))
    return _worst_ratio(part, prices) if isinstance(part, Autocall) else np.asarray(prices[0])


def _worst_ratio(note: Autocall, prices: Floats) -> Floats:
    return np.asarray((prices / np.reshape(note.initial, (-1, 1, 1))).min(axis=0))


def _of_barrier(barrier: Barrier, paths: Paths, expiry: int) -> Payments:
    steps = _watched(barrier, expiry)
    levels = _level(barrier.payoff, paths.on(steps))
    below = -np.inf if barrier.below is None else barrier.below
    hit = paths.first(steps, (levels <= below) | (levels >= (barrier.above or np.inf)))
    knocks_in = isinstance(barrier, KnockIn)
    found: Payments = defaultdict(float)
    for step, paid in payments(barrier.payoff, paths, expiry).items():
        found[step] = paid * ((hit <= step) == knocks_in)
    if barrier.rebate:
        for step in [expiry] if knocks_in else steps:
            found[step] = found[step] + barrier.rebate * (hit == (NEVER if knocks_in else step))
    return found


def _of_mean(asian: Asian, paths: Paths, expiry: int) -> Payments:
    steps, fixed = _watched(asian, expiry), np.reshape(asian.fixed, (-1, len(paths.prices)))
    sums = paths.on(steps).sum(axis=1) + fixed.sum(axis=0)[:, None]
    means = sums[:, None] / (len(steps) + len(fixed))
    return payments(asian.payoff, Paths(np.zeros(1, np.intp), means), expiry)


def _of_record(lookback: Lookback, prices: Floats) -> Floats:
    highest = isinstance(lookback, LookbackPut) == (lookback.strike is None)
    side = 1 if highest else -1
    record = np.maximum((side * prices).max(axis=0), side * (lookback.extreme or prices[0]))
    strike = prices[-1] if lookback.strike is None else lookback.strike
    return np.asarray(np.maximum(record - side * strike, 0))


def _of_note(note: Autocall, paths: Paths) -> Payments:
    fixings, expiry = _worst_ratio(note, paths.on(note.dates)), note.dates[-1]
    called = paths.first(note.dates, fixings >= note._call_levels[:, None] * (1 - _ROUNDING))
    watched = (expiry,) if note.barrier_dates is None else note.barrier_dates
    levels = _worst_ratio(note, paths.on(watched))
    hit = paths.first(watched, levels <= note.barrier * (1 + _ROUNDING))
    found, missed = {}, np.full(len(called), note.missed)
    for step, level in zip(note.dates, fixings, strict=True):
        due = level >= note.coupon_level * (1 - _ROUNDING)
        found[step] = (called >= step) * due * note.coupon * (1 + missed) + (called == step)
        missed = np.where(due | (not note.memory), 0, missed + 1)
    redeemed = np.where((hit != NEVER) | note.knocked_in, np.minimum(fixings[-1], 1), 1)
    found[expiry] += (called == NEVER) * redeemed
    return {step: note.notional * paid for step, paid in found.items()}
