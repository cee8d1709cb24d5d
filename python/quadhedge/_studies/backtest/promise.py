"""The `rmse` that was promised for each option of a backtest, from solves at a few states."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from ..._hedging.hedge import solve_setup
from ..._hedging.methods import Method
from ..._hedging.setup import Setup
from ..._models.as_of import ModelByDate
from ..._models.model import Model
from ..._models.states import Variances
from ..._simulation.tasks import run_all
from ..._tables.cells import Integers
from .evenings import LEVEL_SPACING, rough_method
from .nodes import nodes_around

#: The roots of the regimes' probabilities are rounded to this, which keeps a rare storm's share.
_ROOT_SPACING = 0.01
#: Stands for an `rmse` of zero, in logarithms.
_TINY = 1e-300


class Promise(NamedTuple):
    """A solve, and its weight in the logarithm of the promise of some options."""

    model: Model
    setup: Setup
    method: Method | None
    options: Integers
    weights: Floats


def promises(
    by_date: ModelByDate, setup: Setup, days: Integers, options: Integers, weights: Floats
) -> Iterator[Promise]:
    """For `options`, which are sold on these `days` of the block."""
    model, states, levels = by_date.model, by_date.states, by_date.levels
    if states is None:
        yield Promise(model, setup, None, options, weights)
    elif isinstance(model._states, Variances):
        scales = np.column_stack([levels, states / levels])
        places = np.log(scales[days] / scales[0]) / math.log(LEVEL_SPACING)
        per_step = setup.maturity / setup.steps / model._states.years
        at_level = cache(by_date.at_level)
        for node in nodes_around(places, 2):
            level, ratio = (scales[0] * LEVEL_SPACING ** np.array(node.place)).tolist()
            state = min(level * ratio, _core.max_variance(at_level(level)._core))
            yield Promise(
                at_level(level),
                setup._replace(state=state),
                rough_method(state * per_step, setup.steps),
                options[node.rows],
                weights[node.rows] * node.weights,
            )
    else:
        roots = np.rint(np.sqrt(states[days]) / _ROOT_SPACING)
        order = np.lexsort(roots.T[::-1])
        squares, options, weights = roots[order] ** 2, options[order], weights[order]
        firsts = np.flatnonzero(np.diff(squares, axis=0, prepend=-1).any(axis=1))
        chances = (squares[firsts] / squares[firsts].sum(axis=1, keepdims=True)).tolist()
        for state, rows in zip(chances, map(slice, firsts, [*firsts[1:], None]), strict=True):
            yield Promise(model, setup._replace(state=state), None, options[rows], weights[rows])


def _rmse(payoff: Payoff, promise: Promise) -> float:
    (hedge,) = solve_setup(promise.model, [payoff], promise.setup, promise.method)
    return float(hedge._core.risk()[0])


def promised_rmse(payoff: Payoff, solves: Sequence[Promise], count: int) -> Floats:
    logs = np.zeros(count)
    found = run_all("promised risk", [partial(_rmse, payoff, solve) for solve in solves], None)
    for solve, rmse in zip(solves, found, strict=True):
        logs[solve.options] += solve.weights * math.log(max(rmse, _TINY))
    return np.exp(logs)
