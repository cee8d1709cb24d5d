"""The last stage of a backtest: the accounts of the options that one solve serves.

A task sees no price after its last option's end, and an option's result does not depend on which
others share its task. So neither later prices nor an executor can change it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import _core
from ..._base.convert import Floats, number
from ..._claims.contracts import American
from ..._claims.payoffs import Payoff
from ..._hedging.hedge import Hedge, solve_setup
from ..._hedging.methods import Method
from ..._hedging.setup import Setup
from ..._models.as_of import ModelByDate
from ..._models.model import Model
from ..._models.states import Variances
from ..._simulation.accounts import Outcome, Study
from ..._simulation.strategies import OPTIMAL, DeltaHedge, LocalHedge
from ..._tables.cells import Integers
from .evenings import LEVEL_SPACING, Planned, paths_from, rough_method, starting_ratios
from .volatilities import Volatilities, source_of

#: The most prices that the paths of one task hold.
_TASK_PRICES = 500_000
#: One solve serves variances that lie within this factor of each other.
_VARIANCE_BAND = 16.0
#: An option that keeps the model of the evening of its sale takes the nearest of levels this factor
#: apart. Its price is then within about 1%, and never 3%, of that evening's own.
_KEPT_LEVEL_SPACING = 1.12


@dataclass(frozen=True, eq=False)
class Terms:
    """What the options of a task share."""

    payoff: Payoff
    setup: Setup
    strategies: dict[str, Any]
    cost: float
    premium: str
    #: Whether positions come from tables, which repay their making only on many options.
    bulk: bool

    @property
    def exercisable(self) -> bool:
        """Hedge and exercise must then follow one boundary, so one model serves a whole life."""
        return self.payoff._has(American)


@dataclass(frozen=True, eq=False)
class Batch:
    """Options that one solve serves."""

    model: Model
    #: The state to solve from.
    centre: Any
    method: Method | None
    #: Which of the block's options they are, ascending, and the state at the start of each.
    options: Integers
    states: Floats | None


def batches(by_date: ModelByDate, days: Integers, terms: Terms) -> Iterator[Batch]:
    """For the options that are sold on these `days` of a block.

    A solve covers the variances and prices that are likely from its own starting variance. Over
    years the variance moves further than that, so each band of it has a solve of its own.
    """
    model, states, steps = by_date.model, by_date.states, terms.setup.steps
    # A row per option: the level of its model, and the variance to solve from.
    keys = np.zeros((len(days), 2))
    if states is not None and isinstance(model._states, Variances):
        path, spacing = states, _VARIANCE_BAND
        if by_date.changes:
            path = by_date.levels
            spacing = _KEPT_LEVEL_SPACING if terms.exercisable else LEVEL_SPACING
        typical = path[0] * spacing ** np.rint(np.log(path[days] / path[0]) / np.log(spacing))
        keys[:, 0] = typical
        keys[:, 1] = typical * starting_ratios(terms.payoff, states[days] / typical)
    # A strategy in Python is shown at most this many paths at a time.
    size = int(np.clip(_TASK_PRICES // ((steps + 1) * model.assets), 1, _core.serial_block_paths))
    for level, variance in sorted(set(map(tuple, keys.tolist()))):
        centre, cap = None if states is None else states[0].tolist(), np.inf
        method = rough_method(level, steps) if by_date.changes else None
        model = by_date.at_level(level)
        if isinstance(model._states, Variances):
            centre = min(variance, cap := _core.max_variance(model._core))
        members = np.flatnonzero((keys == (level, variance)).all(axis=1))
        for first in range(0, len(members), size):
            part = members[first : first + size]
            starts = None if states is None else np.minimum(states[days[part]], cap)
            yield Batch(model, centre, method, part, starts)


def hedge_batch(
    terms: Terms,
    batch: Batch,
    prices: Floats,
    starts: Integers,
    volatilities: Volatilities,
    planned: Planned | None,
) -> tuple[Outcome, Floats, Floats]:
    """The accounts, their initial wealth [strategy][option], and the errors of not hedging.

    `planned` trades in place of the batch's own solve, which then only settles the payoff.
    """
    steps = terms.setup.steps
    setup = terms.setup._replace(state=batch.centre, cost=0.0 if planned else terms.setup.cost)
    (hedge,) = solve_setup(batch.model, [terms.payoff], setup, batch.method)
    strategies, sigma = dict(terms.strategies), {}
    for name, strategy in terms.strategies.items():
        if source := source_of(strategy, planned is not None):
            strategies[name] = strategy._replace(sigma="historical")
            sigma[name] = volatilities.along(source, starts, steps)
        elif planned is not None and isinstance(strategy, LocalHedge):
            strategies[name] = planned  # without a drift, the two are one
    study = Study(hedge, strategies, terms.cost, terms.bulk, optimal=planned)

    states = None if batch.states is None else batch.states.reshape(len(starts), -1)
    given = study.check(paths_from(prices, starts, steps))
    paths = _core.Source(hedge._core, given)
    if terms.premium == "implied":
        quoted = Study(hedge, {"quote": DeltaHedge("historical")}, 0, False)
        quotes = {"quote": volatilities.along("implied", starts, steps)}
        own = {OPTIMAL: quoted.prices(paths, states, quotes)["quote"]}
    else:
        priced = strategies if terms.premium == "own" else {}
        own = Study(hedge, priced, terms.cost, False).prices(paths, states, sigma)
        if planned is not None:
            own |= {name: planned.prices for name in own if priced.get(name, planned) is planned}
    capital = {name: own.get(name, own[OPTIMAL]) for name in (OPTIMAL, *study.strategies)}

    outcome = study.run(paths, capital, None, states, sigma)
    warnings = (*hedge._core.warnings, *outcome.warnings)
    unhedged = _payments(hedge, given, states) - capital[OPTIMAL]
    return replace(outcome, warnings=warnings), np.array(list(capital.values())), unhedged


class _Idle:
    """The strategy that never holds a share."""

    price = 0.0

    def position(self, step: int, spot: Floats, wealth: Floats, state: Any) -> float:
        return 0.0


def _payments(hedge: Hedge, paths: Floats, states: Floats | None) -> Floats:
    """What the payoff pays on each path, discounted."""
    if hedge.payoff._core.plain:  # an account in Python would double the time of many a backtest
        due: Floats = hedge._core.value(hedge.steps, paths[:, -1], None)[0]
        return due * math.exp(-number("rate", hedge._setup.rate) * hedge.maturity)
    idle = Study(hedge, {}, 0, False, optimal=_Idle())
    paid: Floats = idle.run(_core.Source(hedge._core, paths), None, None, states).errors[0]
    return paid
