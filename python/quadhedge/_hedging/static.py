"""`static_hedge`: options that are bought once, while the underlying is traded optimally."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, integer, numbers, quoted
from .._base.errors import AccuracyWarning
from .._claims.dates import require_steps
from .._claims.payoffs import Payoff, PayoffLike, as_payoff
from .._models.model import WITH_STATE, Model, require_model
from .._show import markup
from .._show.words import aligned, counted, listed
from .hedge import Hedge, solve_setup
from .methods import Method, core_of
from .setup import MEMORY_BUDGET, setup_from
from .solution import warn_of_misses
from .units import market_mistakes, warn_of_units


class StaticHedge:
    """What `static_hedge` gives: the instruments to buy, and the hedge of what is left."""

    #: The instruments, as payoffs.
    instruments: tuple[Payoff, ...]
    #: In the instruments' order; positive is bought.
    quantities: Floats
    #: The `Hedge` of the payoff less the instruments bought.
    hedge: Hedge
    #: Of the discounted hedging errors: the payoff first, then the instruments. With
    #: w = (1, −q), any other quantities q leave the mean square error `w @ covariance @ w`.
    covariance: Floats
    #: The paths on which `covariance` was simulated, or None where it is computed.
    paths: int | None

    def __init__(
        self,
        instruments: tuple[Payoff, ...],
        covariance: Floats,
        paths: int | None,
        quantities: Floats,
        hedge: Hedge,
    ) -> None:
        self.instruments, self.covariance, self.paths = instruments, covariance, paths
        self.quantities, self.hedge = quantities, hedge

    def _rows(self) -> list[tuple[str, str, str]]:
        rows = [
            ("buy" if quantity > 0 else "sell", listed(abs(quantity), 4), repr(instrument))
            for quantity, instrument in zip(self.quantities, self.instruments, strict=True)
            if quantity
        ]
        shares = "to hold now beside them" if rows else "to hold now"
        alone = listed(math.sqrt(max(self.covariance[0, 0], 0)), 3)
        return [
            *rows,
            ("shares", listed(self.hedge.shares, 4), shares),
            (
                "rmse",
                listed(self.hedge.rmse, 3),
                f"the risk that remains; {alone} with shares alone",
            ),
        ]

    def _title(self) -> str:
        used, offered = np.count_nonzero(self.quantities), len(self.instruments)
        simulated = f", chosen on {self.paths:,} simulated paths" if self.paths else ""
        return f"Static hedge with {used} of {counted(offered, 'instrument')}{simulated}"

    def __repr__(self) -> str:
        return f"{self._title()}\n{aligned(self._rows())}"

    def _repr_html_(self) -> str:
        return markup.paragraph(self._title()) + markup.table(self._rows())


def checked_instruments(instruments: Iterable[PayoffLike]) -> tuple[Payoff, ...]:
    if not isinstance(instruments, Iterable) or isinstance(instruments, str):
        raise TypeError(f"instruments is {quoted(instruments)}: give a list of payoffs")
    listing = list(instruments)
    for index, instrument in enumerate(listing):
        if not callable(instrument) or isinstance(instrument, type):
            raise TypeError(
                f"instruments[{index}] is {quoted(instrument)}: give a payoff such as Put(95)"
            )
    return tuple(map(as_payoff, listing))


def static_hedge(
    model: Model,
    payoff: PayoffLike,
    instruments: Iterable[PayoffLike],
    *,
    most: int | None = None,
    spreads: ArrayLike | None = None,
    risk_aversion: float | None = None,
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
    holding: float = 0,
    cash_dividends: Mapping[int, float] | None = None,
    earnings: Mapping[int, float] | None = None,
) -> StaticHedge:
    """How many of each instrument to buy today and keep, to hedge `payoff` beside the underlying.

    The quantities minimise the mean square hedging error, with at most `most` instruments.
    `spreads` is what a unit of each costs beyond its fair value, bought or sold. The sum paid plus
    `risk_aversion` / 2 times the mean square error is then minimised, and the default aversion is
    1 / the `rmse` with shares alone. Whether an instrument looks cheap plays no part. The other
    arguments are those of `solve`; a `cost` changes the `hedge`, but not the quantities.

    >>> import quadhedge as qh
    >>> model = qh.BlackScholes(0.08, 0.2)
    >>> puts = [qh.Put(strike) for strike in (85, 90, 100, 110)]
    >>> best = static_hedge(model, qh.Put(95), puts, most=2, spot=100, maturity=0.5, steps=26)
    >>> best.quantities.round(2).tolist()
    [0.0, 0.6, 0.46, 0.0]
    """
    owed, offered = as_payoff(payoff), checked_instruments(instruments)
    require_steps([owed, *offered])
    most = None if most is None else integer("most", most)
    given = numbers("spreads", 0.0 if spreads is None else spreads)
    each = [given] * len(offered) if isinstance(given, float) else list(given)
    _core.check_selection(len(offered), most, each)
    setup = setup_from(locals())
    errors = _core.ErrorCovariance(
        require_model("model", model, WITH_STATE)._core,
        [claim._core for claim in (owed, *offered)],
        setup.core(),
        core_of(method),
    )
    quantities = errors.quantities(most, each, setup.risk_aversion)
    left = sum((-q * claim for q, claim in zip(quantities, offered, strict=True) if q), owed)
    (hedge,) = solve_setup(model, [left], setup, method)
    warn_of_units(market_mistakes(model, setup))
    warn_of_misses([hedge])
    if errors.warning:
        warnings.warn(errors.warning, AccuracyWarning, stacklevel=2)
    return StaticHedge(offered, errors.matrix, errors.paths or None, quantities, hedge)
