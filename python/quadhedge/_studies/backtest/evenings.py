"""The positions of someone who runs a model anew each evening.

Such a model has no drift, so a position does not depend on wealth. Each block of evenings can
therefore work out its positions in all the options then alive, before any account is run.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _core
from ..._base.convert import Floats
from ..._claims.contracts import Contract
from ..._claims.payoffs import Payoff
from ..._hedging.hedge import solve_setup
from ..._hedging.methods import Convolution
from ..._hedging.setup import Setup
from ..._models.as_of import FollowingModel
from ..._tables.cells import Integers
from .nodes import Node, nodes_around

#: Every option's path starts here.
SPOT = 100.0
#: Solved levels are this factor apart, and four serve each evening. A position is then within
#: about 0.001 of that evening's own.
LEVEL_SPACING = 2.0
#: A solve's tolerance, below the interpolation's error. It is in deviations of the price at
#: maturity, so that it suits a peg too.
_TOLERANCE = 3e-4
#: Solves of a contract on the path start from variances that are this factor apart.
_CONTRACT_BAND = 4.0
#: A larger query would be answered from tables, and its last digits would depend on its size.
_QUERY_POINTS = 255


def paths_from(prices: Floats, starts: Integers, steps: int) -> Floats:
    """[option][date][asset], each rescaled to start at 100."""
    paths: Floats = SPOT * (prices[starts[:, None] + np.arange(steps + 1)] / prices[starts, None])
    return paths


def rough_method(variance: float, steps: int) -> Convolution:
    return Convolution(_TOLERANCE * min(math.sqrt(variance * steps), 1.0))


def starting_ratios(payoff: Payoff, ratios: Floats) -> Floats:
    """The variances to solve from, to serve these. Both are in units of a typical variance.

    A contract on the path is solved over only the prices that its starting variance can reach, so
    that variance must be the higher one.
    """
    if not payoff._has(Contract):
        return np.ones(len(ratios))
    bands = np.maximum(np.ceil(np.log(ratios) / math.log(_CONTRACT_BAND)), 1)
    return np.asarray(_CONTRACT_BAND**bands, np.float64)


@dataclass(frozen=True, eq=False)
class Planned:
    """A strategy whose positions in some options were worked out before."""

    #: [low or high][date][option]: the band in which not to trade. Without costs, a point.
    bands: Floats
    #: The value of each option on the evening that it is sold.
    prices: Floats
    #: How many positions were extrapolated.
    outside: float = 0.0
    warnings: tuple[str, ...] = ()
    #: Every strategy has one, but a backtest gives each option its own capital.
    price = 0.0

    def of(self, options: Integers) -> Planned:
        return Planned(self.bands[:, :, options], self.prices[options])

    def position(
        self, step: int, spot: Floats, wealth: Floats, state: Any, holding: Floats
    ) -> Floats:
        shares: Floats = np.clip(holding, *self.bands[:, step])
        return shares


def hedge_evenings(
    payoff: Payoff,
    setup: Setup,
    by_date: FollowingModel,
    prices: Floats,
    starts: Integers,
    first_row: int,
) -> Planned:
    """The positions in the options sold on the rows `starts`, on the evenings from `first_row` on.

    They are zero on the dates that belong to another block.
    """
    levels, variances = by_date.levels, by_date.states
    paths, sales = paths_from(prices, starts, setup.steps), starts - first_row
    bands, values = np.zeros((2, setup.steps, len(sales))), np.zeros(len(sales))
    outside, warnings = 0.0, []
    places = np.log(levels / levels[0]) / math.log(LEVEL_SPACING)
    ratios = variances / levels
    for start, node in _solves(places, starting_ratios(payoff, ratios)):
        level = float(levels[0] * LEVEL_SPACING ** node.place[0])
        model = by_date.at_level(level)
        cap = _core.max_variance(model._core)
        # Scaled with the level, a variance stays among those that the solve covers.
        states = np.minimum(ratios[node.rows] * level, cap)
        from_start = setup._replace(state=float(min(start * level, cap)))
        hedge = None
        for step in range(setup.steps):
            _, options, days = np.intersect1d(sales + step, node.rows, True, return_indices=True)
            for first in range(0, len(options), _QUERY_POINTS):
                part, on = (x[first : first + _QUERY_POINTS] for x in (options, days))
                if hedge is None:
                    method = rough_method(level, setup.steps)
                    (hedge,) = solve_setup(model, [payoff], from_start, method)
                    warnings += hedge._core.warnings
                spot, past = paths[part, step, 0], paths[part, :step, 0]
                band, beyond = hedge._core.band(step, spot, states[on], None, past)
                bands[:, step, part] += node.weights[on] * np.array(band)
                outside += beyond * float(node.weights[on].mean())
                if step == 0:
                    values[part] += node.weights[on] * hedge._core.value(0, spot, states[on])[0]
    return Planned(bands, values, max(outside, 0.0), tuple(dict.fromkeys(warnings)))


def _solves(places: Floats, starts: Floats) -> Iterator[tuple[float, Node]]:
    """The levels around each evening's, apart for each variance to start from."""
    for start in np.unique(starts):
        evenings = np.flatnonzero(starts == start)
        for node in nodes_around(places[evenings, None], 4):
            yield float(start), node._replace(rows=evenings[node.rows])
