"""The market arguments that `solve` and `simulate` share."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.convert import (
    Numbers,
    StateValue,
    integer,
    number,
    numbers,
    optional_number,
    quoted,
    single_state,
)
from .._base.defaults import UNSET_ZERO, Unset

#: Bytes.
MEMORY_BUDGET: float = _core.default_memory_budget

#: Pairs of a step and a number, by ascending step.
ByStep = tuple[tuple[int, float], ...]


class Setup(NamedTuple):
    """The market arguments of `solve` as plain values. Pickles hold them in this order."""

    spot: Numbers
    maturity: float
    steps: int
    rate: Numbers
    dividend: Numbers
    state: StateValue
    capital: float | None
    tradable: tuple[int, ...] | None
    memory_budget: float
    cost: float = 0.0
    risk_aversion: float | None = None
    holding: float = 0.0
    cash_dividends: ByStep = ()
    earnings: ByStep = ()

    def core(self) -> Any:
        spot, rate, dividend = (
            x if isinstance(x, tuple) else (x,) for x in (self.spot, self.rate, self.dividend)
        )
        return _core.Setup(
            spot,
            self.maturity,
            self.steps,
            rate,
            dividend,
            self.state,
            self.capital,
            self.tradable,
            self.memory_budget,
            self.cost,
            self.risk_aversion,
            self.holding,
            dict(self.cash_dividends),
            dict(self.earnings),
        )

    def first_step(self) -> Setup:
        """One asset's market until date 1."""
        return self._replace(
            maturity=self.maturity / self.steps,
            steps=1,
            rate=float(np.ravel(self.rate)[0]),
            dividend=float(np.ravel(self.dividend)[0]),
            cash_dividends=tuple(pair for pair in self.cash_dividends if pair[0] == 1),
            earnings=tuple(pair for pair in self.earnings if pair[0] == 1),
        )


def setup_from(arguments: Mapping[str, Any]) -> Setup:
    """From a public function's `locals()`, of which it takes the market arguments by name."""
    return make_setup(**{name: arguments[name] for name in Setup._fields if name in arguments})


def make_setup(
    spot: Any,
    maturity: Any,
    steps: Any,
    rate: Any = 0.0,
    dividend: Any = 0.0,
    *,
    state: Any = None,
    capital: Any = None,
    tradable: Any = None,
    memory_budget: Any = MEMORY_BUDGET,
    cost: Any = 0.0,
    risk_aversion: Any = None,
    holding: Any = 0.0,
    cash_dividends: Any = None,
    earnings: Any = None,
) -> Setup:
    if tradable is not None and not isinstance(tradable, Iterable):
        raise TypeError(f"tradable is {tradable!r}: give a list of the assets' indices")
    if isinstance(maturity, datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64):
        raise TypeError(f"maturity is {maturity}: give years, such as 21 / 252 for 21 trading days")
    return Setup(
        numbers("spot", spot),
        number("maturity", maturity),
        integer("steps", steps),
        numbers("rate", rate),
        numbers("dividend", dividend),
        single_state(state),
        optional_number("capital", capital),
        None if tradable is None else tuple(integer("an entry of tradable", i) for i in tradable),
        number("memory_budget", memory_budget),
        number("cost", cost),
        optional_number("risk_aversion", risk_aversion),
        number("holding", holding),
        _by_step("cash_dividends", cash_dividends, "{30: 0.82} for 0.82 a share at date 30"),
        _by_step("earnings", earnings, "{5: 0.08} for a jump of about 8% by date 5"),
    )


def _by_step(name: str, given: Any, example: str) -> ByStep:
    """From a mapping or a pandas Series."""
    if given is None:
        return ()
    if not callable(getattr(given, "items", None)):
        raise TypeError(f"{name} is {quoted(given)}: give a dict by step, such as {example}")
    amounts: dict[int, float] = {}
    for key, amount in given.items():
        try:
            step = integer(f"a step of {name}", key)
        except TypeError:
            raise TypeError(
                f"{name} has the key {quoted(key)}: give whole steps, not dates or years, such as "
                f"{example}"
            ) from None
        if step in amounts:
            raise ValueError(f"{name} has the step {step} twice: give each step once")
        amounts[step] = number(f"{name} at step {step}", amount)
    return tuple(sorted(amounts.items()))


#: As a default: the cost that the hedge plans for, which is 0 unless `solve` was given one.
OWN_COST: float = UNSET_ZERO


def checked_cost(cost: Any, own: float = 0.0) -> float:
    """`own` stands for a cost that was not given."""
    if cost is None or isinstance(cost, Unset):
        return own
    share = number("cost", cost)
    if not 0 <= share < 1:
        raise ValueError(f"cost is {share}: give a share of the money traded, such as 0.0005")
    return share
