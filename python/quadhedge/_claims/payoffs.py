"""Payoffs: functions of the final prices that add, subtract and scale."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, floats, number, quoted, vector
from .._base.frozen import Frozen
from .dates import CALENDAR, Date, checked_date, for_core
from .row_function import RowFunction


class Term(NamedTuple):
    """One of the payoffs in a sum."""

    factor: float
    payoff: Payoff
    #: None for the last date.
    step: int | None


Gathered = Literal[
    "highest", "lowest", "mean", "untouched", "knocked in", "knocked out", "called", "not called"
]


class Milestone(NamedTuple):
    """Something that a running contract has gathered."""

    kind: Gathered
    #: The date on which it did. For a mean it counts the fixings, and for a note that has not been
    #: called, the coupons that it owes.
    step: int
    price: float


class Aged(NamedTuple):
    #: With its dates counted from today. None if nothing more can be paid.
    left: Payoff | None
    milestones: tuple[Milestone, ...] = ()


class Payoff(Frozen):
    """A function of the final price, or of the final prices along the last axis.

    >>> book = 2 * Call(100) - Put(90)
    >>> book([80, 95, 110]).tolist()
    [-10.0, 0.0, 20.0]
    """

    #: Whether a call reads the last axis as assets.
    _several = False
    # Makes NumPy leave `np.float64(2) * payoff` to this class.
    __array_ufunc__ = None

    def __call__(self, prices: ArrayLike) -> Any:
        array = floats("prices", prices)
        if not np.isfinite(array).all():
            raise ValueError("prices has a NaN or an infinity: give finite prices")
        if not self._several:
            array = array[..., None]
        if array.ndim == 0 or array.shape[-1] == 0:
            raise ValueError(f"prices has shape {array.shape}: give a last axis of assets")
        values = self._core.evaluate(array.reshape(-1, array.shape[-1])).reshape(array.shape[:-1])
        return values if values.ndim else float(values)

    def at(self, step: Date) -> Payoff:
        """The same payoff, paid at the date `step` on that date's price.

        A term without a date is paid at the last one. For a contract on the path it is the expiry.
        Inside a `Deal` it is a calendar date.

        >>> Call(100) - 2 * Put(95).at(21)
        Call(strike=100.0) - 2.0 * Put(strike=95.0).at(21)
        """
        return _Dated(self, step)

    def _terms(self) -> list[Term]:
        """With sums and dates undone. Cash is left out."""
        return [Term(1.0, self, None)]

    def _has(self, kind: type[Payoff]) -> bool:
        return any(isinstance(term.payoff, kind) for term in self._terms())

    def _summands(self) -> tuple[tuple[tuple[float, Payoff], ...], float]:
        """Factors and payoffs, and an amount of cash."""
        return ((1.0, self),), 0.0

    def _on_several(self) -> Payoff:
        """The same, once a model has shown that a user's function takes several prices."""
        return self

    def _aged(self, closes: Floats) -> Aged:
        """What is left after the prices `closes`, which run from date 0 to today.

        Those of several assets have a row per date.
        """
        if not self._core.plain:
            raise ValueError(
                f"the past of a running {type(self).__name__} cannot be read from the prices: "
                "state what is left of it as a new contract"
            )
        return Aged(self)

    def __add__(self, other: PayoffLike | float) -> Payoff:
        terms, cash = self._summands()
        if isinstance(other, Real):
            return _Sum(terms, cash + float(other))
        if not callable(other):
            return NotImplemented
        more, more_cash = as_payoff(other)._summands()
        return _Sum(terms + more, cash + more_cash)

    __radd__ = __add__

    def __sub__(self, other: PayoffLike | float) -> Payoff:
        opposite = (-self).__add__(other)
        return opposite if opposite is NotImplemented else -opposite

    def __rsub__(self, other: PayoffLike | float) -> Payoff:
        return (-self).__add__(other)

    def __mul__(self, factor: float) -> Payoff:
        if not isinstance(factor, Real):
            return NotImplemented
        terms, cash = self._summands()
        scale = float(factor)
        scaled = tuple((scale * weight, payoff) for weight, payoff in terms)
        for weight, _ in scaled:
            if not math.isfinite(weight):
                raise ValueError(f"a payoff's factor is {weight}: it must be a finite number")
        return _Sum(scaled, scale * cash)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Payoff:
        if not isinstance(divisor, Real):
            return NotImplemented
        if divisor == 0:
            raise ValueError("a payoff's divisor is 0: give a number other than zero")
        return self * (1 / float(divisor))

    def __neg__(self) -> Payoff:
        return self * -1.0


PayoffLike = Payoff | Callable[[Floats], ArrayLike]


def as_payoff(payoff: Any) -> Payoff:
    if isinstance(payoff, Payoff):
        return payoff
    if isinstance(payoff, list | tuple) and payoff and all(map(callable, payoff)):
        raise TypeError(
            f"payoff is a {type(payoff).__name__} of payoffs: pass their sum() to hedge them as "
            "one, or use solve_many for a hedge each"
        )
    if not callable(payoff) or isinstance(payoff, type):
        raise TypeError(
            f"payoff is {quoted(payoff)}: give one such as Call(100), or a function of the "
            "final price"
        )
    return _Function(payoff)


class _Function(Payoff):
    function: Callable[[Floats], ArrayLike]

    def __init__(self, function: Callable[[Floats], ArrayLike]) -> None:
        self._freeze(_core.function_payoff(RowFunction(function)), function=function)

    def _describe(self, show: Any) -> str:
        return str(show(self.function))

    def _on_several(self) -> Payoff:
        return _FunctionOfSeveral(self.function)


class _FunctionOfSeveral(_Function):
    _several = True


class _Sum(Payoff):
    terms: tuple[tuple[float, Payoff], ...]
    cash: float

    def __init__(self, terms: tuple[tuple[float, Payoff], ...], cash: float) -> None:
        if not math.isfinite(cash):
            raise ValueError(f"a payoff's factor or constant is {cash}: give finite numbers")
        self.__dict__.update(terms=terms, cash=cash, _arguments={"terms": terms, "cash": cash})

    # Both wait for their first use, since `sum` of a long book makes a partial sum per line.
    @cached_property
    def _core(self) -> Any:
        return _core.sum_payoff([(factor, part._core) for factor, part in self.terms], self.cash)

    @cached_property
    def _several(self) -> bool:  # type: ignore[override]
        return any(payoff._several for _, payoff in self.terms)

    def _summands(self) -> tuple[tuple[tuple[float, Payoff], ...], float]:
        return self.terms, self.cash

    def _terms(self) -> list[Term]:
        return [
            Term(a * b, inner, step) for a, part in self.terms for b, inner, step in part._terms()
        ]

    def _on_several(self) -> Payoff:
        return _Sum(tuple((factor, part._on_several()) for factor, part in self.terms), self.cash)

    def _aged(self, closes: Floats) -> Aged:
        parts = [(factor, part._aged(closes)) for factor, part in self.terms]
        left = [factor * aged.left for factor, aged in parts if aged.left is not None]
        terms = tuple(term for part in left for term in part._summands()[0])
        cash = self.cash + sum(part._summands()[1] for part in left)
        milestones = tuple(found for _, aged in parts for found in aged.milestones)
        return Aged(_Sum(terms, cash) if terms or cash else None, milestones)

    def _describe(self, show: Any) -> str:
        parts = [
            (factor, show(payoff) if abs(factor) == 1 else f"{show(abs(factor))} * {show(payoff)}")
            for factor, payoff in self.terms
        ]
        if self.cash:
            parts.append((self.cash, show(abs(self.cash))))
        joined = "".join(f" {'-' if sign < 0 else '+'} {part}" for sign, part in parts)
        return joined[3:] if joined.startswith(" + ") else "-" + joined[3:]


class _Dated(Payoff):
    payoff: Payoff
    step: int

    def __init__(self, payoff: Payoff, step: Date) -> None:
        if not isinstance(step, (Real, *CALENDAR)):
            raise TypeError(
                f"a payoff's date is {quoted(step)}: it must be a whole number of steps from "
                "today, such as 21, or in a deal a calendar date"
            )
        step = checked_date("a payoff's date", step)
        self._freeze(payoff._core.at(for_core(step)), payoff=payoff, step=step)
        self.__dict__["_several"] = payoff._several

    def _terms(self) -> list[Term]:
        return [term._replace(step=self.step) for term in self.payoff._terms()]

    def _on_several(self) -> Payoff:
        return _Dated(self.payoff._on_several(), self.step)

    def _aged(self, closes: Floats) -> Aged:
        left, milestones = self.payoff._aged(closes[: self.step + 1])
        steps = self.step - (len(closes) - 1)
        return Aged(left.at(steps) if left is not None and steps > 0 else None, milestones)

    def _describe(self, show: Any) -> str:
        inner = show(self.payoff)
        return f"{f'({inner})' if isinstance(self.payoff, _Sum) else inner}.at({self.step!r})"


class _Struck(Payoff):
    strike: float
    _factory: str

    def __init__(self, strike: float) -> None:
        strike = number("strike", strike)
        self._freeze(getattr(_core, self._factory)(strike), strike=strike)


class Call(_Struck):
    """max(S − strike, 0)"""

    _factory = "call"


class Put(_Struck):
    """max(strike − S, 0)"""

    _factory = "put"


class DigitalCall(_Struck):
    """Pays 1 above the strike."""

    _factory = "digital_call"


class DigitalPut(_Struck):
    """Pays 1 at or below the strike."""

    _factory = "digital_put"


class Spread(_Struck):
    """max(S1 − S2 − strike, 0)"""

    _factory = "spread"
    _several = True


class Basket(Payoff):
    """`payoff` of the weighted sum of the prices."""

    weights: tuple[float, ...]
    payoff: Payoff
    _several = True

    def __init__(self, weights: ArrayLike, payoff: PayoffLike) -> None:
        amounts, inner = vector("weights", weights), as_payoff(payoff)
        self._freeze(_core.basket(amounts, inner._core), weights=tuple(amounts), payoff=inner)


class _Extreme(Payoff):
    payoff: Payoff
    _factory: str
    _several = True

    def __init__(self, payoff: PayoffLike) -> None:
        inner = as_payoff(payoff)
        self._freeze(getattr(_core, self._factory)(inner._core), payoff=inner)


class BestOf(_Extreme):
    """`payoff` of the highest price."""

    _factory = "best_of"


class WorstOf(_Extreme):
    """`payoff` of the lowest price."""

    _factory = "worst_of"
