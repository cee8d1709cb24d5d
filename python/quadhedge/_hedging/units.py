"""Arguments that are valid, but far more often a mistake of units than meant."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from .._base.convert import Numbers
from .._base.wording import argument
from .._models.model import Model
from .setup import Setup

#: Yearly. Above these, percent or trading days are the likelier reading of the number.
_MOST_VOLATILITY, _MOST_YEARS = 5.0, 10.0
#: A share of the money traded. Few markets cost as much, and many cost a hundredth of it.
_MOST_COST = 0.01
#: Times the default. Such a hedger would pay tens of thousands of times the risk to be rid of it.
_MOST_AVERSION = 1e5
#: Yearly. One step's yield that is this far above another's is a payment, not a change of rate.
_GIFT = 0.3


def warn_of_units(mistakes: Iterable[str]) -> None:
    """Warns the caller's caller."""
    for mistake in mistakes:
        warnings.warn(mistake, UserWarning, stacklevel=3)


def check_aversion(aversion: float, rmse: float) -> None:
    """`rmse` is the risk with no cost. Their product has no unit, and is 1 by default."""
    if aversion * rmse > _MOST_AVERSION:
        raise ValueError(
            f"{argument('risk_aversion')} is {aversion:g}, out of all proportion to a risk of "
            f"{rmse:.3g}: it is per unit of money, so give about {1 / rmse:.2g}, or omit it"
        )


def market_mistakes(model: Model, setup: Setup) -> Iterator[str]:
    dividend = setup.dividend
    if model.assets == 1 and isinstance(dividend, tuple):
        # One payment is a very large yield over its step, so the other steps tell the unit.
        dividend = min(dividend, key=abs)
        if not model._core.in_excess:
            yield from _gifts(setup, dividend)
    yield from rate_mistakes(setup.rate, dividend)
    for step, deviation in setup.earnings:
        if deviation >= 1:
            yield as_percent(f"earnings at step {step}", deviation)
    yield from cost_mistakes(setup.cost)
    yield from volatility_mistakes("the model's yearly volatility", model._stated_volatility())
    if setup.maturity > _MOST_YEARS and setup.maturity >= setup.steps and model.period != 1:
        yield (
            f"maturity is {setup.maturity:g} years, in {setup.steps} step(s): if it counts trading "
            f"days, write {setup.maturity:g} / 252"
        )
    yield from model._state_mistakes(setup.state)


def _gifts(setup: Setup, usual: float) -> Iterator[str]:
    """A model that fixes the growth of the price does not let it fall when a yield is paid."""
    yields = np.ravel(setup.dividend)
    step = int(yields.argmax()) + 1
    if (extra := yields.max() - usual) > _GIFT:
        share = -math.expm1(-extra * setup.maturity / setup.steps)
        yield (
            f"dividend pays {share:.2%} of the price by date {step}, but under this model the "
            "price does not fall by it, so the hedge takes it for a gift: give "
            f"cash_dividends={{{step}: {share * np.ravel(setup.spot)[0]:.4g}}} instead"
        )


def rate_mistakes(rate: Numbers, dividend: Numbers) -> Iterator[str]:
    for name, value in (("rate", rate), ("dividend", dividend)):
        largest = max(value, key=abs) if isinstance(value, tuple) else value
        if abs(largest) >= 1:
            yield as_percent(name, largest)


def cost_mistakes(cost: float) -> Iterator[str]:
    if cost >= _MOST_COST:
        points = f"{100 * cost:g} basis point{'' if 100 * cost == 1 else 's'}"
        yield (
            f"{argument('cost')} is {cost:g}, which is {100 * cost:g}% of the money traded: if "
            f"{cost:g}% was meant, that is {points}, write {cost / 100:g}"
        )


def volatility_mistakes(name: str, sigma: Numbers) -> Iterator[str]:
    largest = max(sigma) if isinstance(sigma, tuple) else sigma
    if largest >= _MOST_VOLATILITY:
        yield as_percent(name, largest)


def as_percent(name: str, value: float) -> str:
    return (
        f"{name} is {value:.4g}, which means {100 * value:,.0f}%: if {value:.4g}% was meant, use "
        f"decimals, {value / 100:.4g}"
    )
