"""GARCH types: one positive state, which the return's own innovation drives."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ... import _core
from ..._base.convert import (
    Floats,
    call_vectorised,
    frozen_array,
    named_numbers,
    number,
    optional_number,
)
from ..._base.frozen import Frozen
from ..._base.periods import TRADING_DAY
from ..._base.wording import argument
from ..model import Model
from ..states import States, Variances


class StudentT(Frozen):
    """Student innovations, cut at `cutoff` deviations and then standardised.

    >>> StudentT(5)
    StudentT(df=5.0)
    """

    df: float
    cutoff: float
    _saved_as = "StudentT"

    def __init__(self, df: float, cutoff: float = 20) -> None:
        values = named_numbers(df=df, cutoff=cutoff)
        self._freeze(_core.StudentT(*values.values()), **values)


Innovations = StudentT | ArrayLike | None


def _innovations(value: Any) -> StudentT | Floats | None:
    if value is None or isinstance(value, StudentT):
        return value
    if isinstance(value, str):
        raise TypeError(
            f"innovations is {value!r}: give None for Gaussian ones, StudentT(df), or an array "
            "of residuals"
        )
    residuals = frozen_array("innovations", value)
    if residuals.ndim != 1 or residuals.size < 2:
        raise ValueError(f"innovations has shape {residuals.shape}: give a flat list of residuals")
    return residuals


class Garch(Model):
    """What all GARCH types share. `max_variance` None is a cap of 12.6 × `period`."""

    innovations: StudentT | Floats | None
    max_variance: float | None
    period: float

    @property
    def _states(self) -> States:
        return Variances(self.period)

    def _filter_start(self, returns: Floats) -> float | None:
        try:
            self._core.resolve_state(None)
        except ValueError:
            return float((returns**2).mean())
        return None

    def _filter_doubts(self, states: Floats) -> tuple[str, ...]:
        cap = _core.max_variance(self._core)
        if capped := int((states >= cap).sum()):
            return (
                f"the variance is held at its cap of {cap:.3g} on {capped} date(s): check the "
                f"prices for faults, or raise {argument('max_variance')}",
            )
        try:
            self._core.resolve_state(None)
        except ValueError:
            return ("the fitted model has no long-run variance below its cap: always give state=",)
        return ()

    def _build(
        self,
        make: Callable[[Any], Any],
        arguments: dict[str, Any],
        innovations: Innovations,
        max_variance: float | None,
        period: float,
    ) -> None:
        law = _innovations(innovations)
        cap, period = optional_number("max_variance", max_variance), number("period", period)
        options = _core.GarchOptions(
            arguments.get("risk_premium", 0.0),
            arguments.get("mean"),
            law._core if isinstance(law, StudentT) else None,
            () if law is None or isinstance(law, StudentT) else law,
            cap,
            period,
        )
        self._freeze(make(options), **arguments, innovations=law, max_variance=cap, period=period)


PairFunction = Callable[[Floats, Floats], ArrayLike]


class GarchType(Garch):
    """The general case: any two vectorised functions of (h, e), with h one positive number.

    `log_return` is in excess of the rate less the dividend yield, and `update` is the next h.
    h is capped where the return's variance reaches `max_variance`. The default state is the h that
    `update` leaves unchanged on average.

    >>> model = GarchType(lambda h, e: h**0.5 * e, lambda h, e: 4e-6 + h * (0.1 * e**2 + 0.85))
    >>> model.filter([100, 100], state=1e-4).round(6).tolist()
    [0.0001, 8.9e-05]
    """

    log_return: PairFunction
    update: PairFunction

    def __init__(
        self,
        log_return: PairFunction,
        update: PairFunction,
        *,
        innovations: Innovations = None,
        max_variance: float | None = None,
        period: float = TRADING_DAY,
    ) -> None:
        functions = {"log_return": log_return, "update": update}
        for name, function in functions.items():
            if not callable(function):
                raise TypeError(f"{name} is {function!r}: give a function of (h, e)")
        returns, updates = (partial(call_vectorised, name, f) for name, f in functions.items())
        make = partial(_core.general_garch, returns, updates)
        self._build(make, functions, innovations, max_variance, period)
