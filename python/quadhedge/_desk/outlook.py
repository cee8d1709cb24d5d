"""What is known today of the steps to come: interest, yields, cash dividends and earnings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.convert import Floats

#: Of a step. A share goes ex at the open, which is soon after the close before it.
_OVERNIGHT = 0.01
#: Yearly. A step's yield that is this far above the usual one is a payment.
_LUMP = 0.15
#: Each shrinks the miss of a forward by about the share of the price that is paid in cash.
_ROUNDS = 6


@dataclass(frozen=True)
class Outlook:
    #: Years in a step.
    period: float
    #: Yearly, for each step from the first. The last entry holds for all later ones.
    rates: tuple[float, ...]
    yields: tuple[float, ...]
    #: Steps, each with the cash that a share pays or the deviation of its jump.
    cash_dividends: tuple[tuple[int, float], ...] = ()
    earnings: tuple[tuple[int, float], ...] = ()

    def arguments(self, steps: int) -> dict[str, Any]:
        """Those of `solve`."""
        terms: dict[str, Any] = {"maturity": steps * self.period, "steps": steps}
        for name, values in (("rate", self.rates), ("dividend", self.yields)):
            terms[name] = values[0] if len(set(values[:steps])) == 1 else _each(values, steps)
        for name in ("cash_dividends", "earnings"):
            if due := {step: size for step, size in getattr(self, name) if step <= steps}:
                terms[name] = due
        return terms

    def rate_until(self, steps: Any) -> Any:
        return _mean_until(self.rates, steps)

    def yield_until(self, steps: Any) -> Any:
        return _mean_until(self.yields, steps)

    def cash_by_years(self) -> list[tuple[float, float]]:
        return [((step - 1 + _OVERNIGHT) * self.period, cash) for step, cash in self.cash_dividends]

    def forwards(self, spot: float, steps: Any) -> Any:
        paid = sum(cash / self._grown(at) * (steps >= at) for at, cash in self.cash_dividends)
        return (spot - paid) * self._grown(steps)

    def _grown(self, steps: Any) -> Any:
        return np.exp((self.rate_until(steps) - self.yield_until(steps)) * steps * self.period)

    def growths_to(self, forwards: Floats, spot: float, steps: Any) -> Floats:
        """The mean rate less the yield that leads to each forward, beside the cash dividends."""
        growths: Floats = np.zeros(len(steps))
        for _ in range(_ROUNDS):
            trial = self.with_means(steps, growths, 0 * growths).forwards(spot, steps)
            growths = growths + np.log(forwards / trial) / (steps * self.period)
        return growths

    def left_by_cash(self, spot: float, steps: Any) -> Any:
        """The share of each forward that the cash dividends leave."""
        return self.forwards(spot, steps) / (spot * self._grown(steps))

    def with_lumps_as_cash(self, spot: float) -> Outlook:
        """With the same forwards, for a model whose price does not fall by a yield."""
        yields, cash = np.array(self.yields), dict(self.cash_dividends)
        usual = np.median(yields)
        for step in (np.flatnonzero(yields > usual + _LUMP) + 1).tolist():
            share = np.expm1((yields[step - 1] - usual) * self.period)
            cash[step] = cash.get(step, 0.0) + float(share * self.forwards(spot, step))
            yields[step - 1] = usual
        lumps = tuple(sorted(cash.items()))
        return replace(self, yields=tuple(yields.tolist()), cash_dividends=lumps)

    def pays_to_exercise(self, calls: Any, steps: Any) -> Any:
        """Exercise gains the strike's interest or the share's dividend, and else only loses."""
        rates, yields = (_each(values, np.max(steps)) for values in (self.rates, self.yields))
        for_calls = np.logical_or.accumulate((yields > 0) | (rates < 0))
        for_puts = np.logical_or.accumulate((rates > 0) | (yields < 0))
        first_cash = min((step for step, _ in self.cash_dividends), default=np.inf)
        return np.where(calls, for_calls[steps - 1] | (first_cash <= steps), for_puts[steps - 1])

    def with_means(self, steps: Any, rates: Floats, yields: Floats) -> Outlook:
        """Constant between the ascending `steps`, and with these means until each."""
        spans = np.diff(steps, prepend=0)

        def by_step(means: Floats) -> tuple[float, ...]:
            if np.ptp(means) == 0:
                return (float(means[0]),)
            each = np.repeat(np.diff(means * steps, prepend=0) / spans, spans)
            return (*each.tolist(), float(means[-1]))

        return replace(self, rates=by_step(rates), yields=by_step(yields))


def _each(values: tuple[float, ...], steps: int) -> Floats:
    return np.array(values)[np.minimum(np.arange(steps), len(values) - 1)]


def _mean_until(values: tuple[float, ...], steps: Any) -> Any:
    if len(values) == 1:
        return values[0] + 0.0 * steps
    return _each(values, np.max(steps)).cumsum()[steps - 1] / steps
