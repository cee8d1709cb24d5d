"""`dynamic_hedge`: options that are traded on every date, beside the underlying."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats
from .._claims.dates import require_steps
from .._claims.payoffs import Payoff, PayoffLike, as_payoff
from .._models.model import WITH_STATE, Model, require_model
from .._show import markup
from .._show.words import aligned, counted, listed
from .hedge import Hedge
from .methods import Method, core_of
from .points import Points
from .setup import MEMORY_BUDGET, Setup, setup_from
from .solution import warn_of_misses
from .static import checked_instruments
from .units import market_mistakes, warn_of_units


class DynamicHedge:
    """What `dynamic_hedge` gives: the shares and the instruments to hold on each date."""

    #: The instruments, as payoffs.
    instruments: tuple[Payoff, ...]

    def __init__(
        self,
        model: Model,
        payoff: Payoff,
        instruments: tuple[Payoff, ...],
        setup: Setup,
        method: Method | None,
    ) -> None:
        self._model, self._payoff, self.instruments = model, payoff, instruments
        self._setup, self._method = setup, method

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._model, self._payoff, self.instruments, self._setup, self._method)

    @cached_property
    def _solved(self) -> _core.DynamicHedge:
        require_steps([self._payoff, *self.instruments])
        return _core.DynamicHedge(
            self._model._core,
            self._payoff._core,
            [instrument._core for instrument in self.instruments],
            self._setup.core(),
            core_of(self._method),
        )

    @cached_property
    def _hedges(self) -> list[Hedge]:
        """Of the payoff and of each instrument, with shares alone."""
        pairs = zip(self._solved.hedges, (self._payoff, *self.instruments), strict=True)
        return [Hedge(core, self._model, claim, self._setup, self._method) for core, claim in pairs]

    @property
    def hedge(self) -> Hedge:
        """The `Hedge` of the payoff with shares alone. Its values are this hedge's too."""
        return self._hedges[0]

    @property
    def price(self) -> float:
        """The optimal initial capital: the payoff's value under the model."""
        return self.hedge.price

    @property
    def shares(self) -> float:
        """The first position in the underlying."""
        return float(self._solved.shares)

    @property
    def quantities(self) -> Floats:
        """The first positions in the instruments, in their order. Positive is bought."""
        return np.array(self._solved.quantities, float)

    @property
    def rmse(self) -> float:
        """The root mean square hedging error, discounted to date 0. Computed on first use."""
        return float(self._solved.rmse())

    def position(
        self, step: int, spot: ArrayLike, state: Any = None, past: ArrayLike | None = None
    ) -> Floats:
        """The shares and then the quantities to hold from date `step`, along a last axis.

        It is vectorised like `Hedge.position`, and takes the same `state` and `past`. Outside the
        range that the solve covers it warns, and holds shares alone.
        """
        points = Points(self._model, spot, state, past=past)
        held: Floats = self.hedge._query(self._solved.position, step, points, traded=self._hedges)
        return held.reshape(*points.shape, 1 + len(self.instruments))

    def values(
        self, step: int, spot: ArrayLike, state: Any = None, past: ArrayLike | None = None
    ) -> Floats:
        """The instruments' values along a last axis, as by `Hedge.value`."""
        shape = Points(self._model, spot, state, past=past).shape
        values = [hedge.value(step, spot, state, past=past) for hedge in self._hedges[1:]]
        return np.stack(values, axis=-1) if values else np.empty((*shape, 0))

    def _rows(self) -> list[tuple[str, str, str]]:
        trades = [
            ("sell" if quantity < 0 else "buy", listed(abs(quantity), 4), repr(instrument))
            for quantity, instrument in zip(self.quantities, self.instruments, strict=True)
        ]
        alone = f"the risk that remains; {listed(self.hedge.rmse, 3)} with shares alone"
        return [
            ("price", listed(self.price, 4), "the capital to start from"),
            *trades,
            ("shares", listed(self.shares, 4), "to hold now"),
            ("rmse", listed(self.rmse, 3), alone),
        ]

    def _title(self) -> str:
        traded = counted(len(self.instruments), "instrument")
        return f"Hedge of {self._payoff} with shares and {traded}, traded on every date"

    def __repr__(self) -> str:
        return f"{self._title()}\n{aligned(self._rows())}"

    def _repr_html_(self) -> str:
        return markup.paragraph(self._title()) + markup.table(self._rows())


def dynamic_hedge(
    model: Model,
    payoff: PayoffLike,
    instruments: Iterable[PayoffLike],
    *,
    spot: ArrayLike,
    maturity: float,
    steps: int,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    state: Any = None,
    capital: float | None = None,
    method: Method | None = None,
    tradable: Iterable[int] | None = None,
    memory_budget: float = MEMORY_BUDGET,
    cost: float = 0,
    risk_aversion: float | None = None,
    holding: float = 0,
    cash_dividends: Mapping[int, float] | None = None,
    earnings: Mapping[int, float] | None = None,
) -> DynamicHedge:
    """The shares and the instruments to hold on each date, for the least mean square error.

    The instruments trade at their values under `model`, which must have one asset and no drift.
    They and the payoff may have European terms, Americans and single barriers, and `steps` runs to
    the last expiry of any. The other arguments are those of `solve`, but no `cost` is planned for.
    An instrument that is given twice is held half and half, and an expired one not at all.

    >>> import quadhedge as qh
    >>> model = qh.Merton(None, 0.15, 3, -0.05, 0.05)
    >>> market = dict(spot=100, maturity=42 / 252, steps=42, rate=0.03)
    >>> best = dynamic_hedge(model, qh.Put(95).at(21), [qh.Call(100)], **market)
    >>> round(best.shares, 2), best.quantities.round(2).tolist(), round(best.rmse, 2)
    (-0.83, [1.21], 0.28)
    """
    setup = setup_from(locals())
    model, offered = require_model("model", model, WITH_STATE), checked_instruments(instruments)
    result = DynamicHedge(model, as_payoff(payoff), offered, setup, method)
    hedges = result._hedges
    warn_of_units(market_mistakes(model, setup))
    warn_of_misses(hedges)
    return result
