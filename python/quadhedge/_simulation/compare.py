"""`compare`: the optimal hedge against other strategies, on the same paths."""

from __future__ import annotations

import math
import reprlib
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, optional_number, seed_value
from .._base.errors import AccuracyWarning
from .._hedging.dynamic import DynamicHedge
from .._hedging.hedge import Hedge
from .._hedging.setup import OWN_COST, checked_cost
from .._hedging.units import cost_mistakes, warn_of_units
from .._models.model import Model, require_model
from .accounts import Outcome, Study, join
from .comparison import Comparison
from .option_accounts import OptionStudy
from .paths import Paths, path_count
from .progress import Progress, progress_bar
from .strategies import DeltaHedge, Strategies, describe, meanings, name_strategies
from .tasks import check_executor, run_all

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: From this many paths on, positions come from tables.
BULK_PATHS = 256
#: Each task in another process solves the hedges again, so there should not be many.
_MOST_TASKS = 64
#: The share of extrapolated positions above which they may show in the statistics.
_MOST_OUTSIDE = 0.01

Task = Callable[..., Outcome]


def compare(
    hedge: Hedge | DynamicHedge,
    strategies: Strategies = (),
    *,
    paths: int | ArrayLike | Paths,
    seed: int | None = None,
    model: Model | None = None,
    capital: float | None = None,
    cost: float | None = OWN_COST,
    observe_state: bool = False,
    executor: Executor | None = None,
) -> Comparison:
    """The hedging errors of `hedge` and of each strategy, on the same paths.

    `strategies` is a list, or a dict that names them, of `DeltaHedge`, `DuanHedge`, `LocalHedge`,
    other hedges, or objects with a hedge's `price` and `position`. `paths` is a count, or prices
    shaped like those of `simulate`. `model` draws the paths in place of the hedged model. Each
    strategy starts from its own price unless `capital` gives one to all. `cost` is a share of the
    money traded, opening and closing included, and by default the one that `hedge` plans for.
    States are filtered from the prices unless `observe_state` shows the true ones. `executor`
    shares out the paths, with the same result. The result of `dynamic_hedge` may stand for any
    hedge here, and `DeltaVegaHedge` trades its instruments.

    A repeated name gets a number, as in `delta_2`. Another `model` starts from the hedge's state if
    its own is of that kind. `seed` is a whole number, or a NumPy generator to draw one from. Your
    own strategy's `state` is None, the variances, or the regimes' probabilities.

    >>> import quadhedge as qh
    >>> hedge = qh.solve(qh.BlackScholes(0.09, 0.06), qh.Call(100), spot=100, maturity=1, steps=22)
    >>> list(qh.compare(hedge, [qh.DeltaHedge()], paths=1000, seed=1).errors)
    ['optimal', 'delta']
    """
    dynamic = None
    if isinstance(hedge, DynamicHedge):
        dynamic, hedge = hedge, hedge.hedge
    if not isinstance(hedge, Hedge):
        raise TypeError(f"hedge is a {type(hedge).__name__}: give the Hedge that solve returns")
    if not isinstance(observe_state, bool | np.bool_):
        raise TypeError(f"observe_state is {reprlib.repr(observe_state)}: give True or False")
    capital = optional_number("capital", capital)
    if capital is not None and not math.isfinite(capital):
        raise ValueError(f"capital is {capital}: it must be a finite number")
    given = paths.prices if isinstance(paths, Paths) else paths
    drawn = (
        isinstance(given, str) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) == 0
    )
    count = path_count(given) if drawn else len(given)  # type: ignore[arg-type]
    named = name_strategies(strategies)
    trades_options = any(isinstance(each, DynamicHedge) for each in (dynamic, *named.values()))
    charged, bulk = checked_cost(cost, hedge.cost), count >= BULK_PATHS
    study = (OptionStudy if trades_options else Study)(
        hedge, named, charged, bulk, bool(observe_state), dynamic
    )
    for strategy in named.values():
        if isinstance(strategy, DeltaHedge) and strategy._from_history:
            raise ValueError(
                f'DeltaHedge("{strategy.sigma}") needs a history beside the paths, so it is for '
                'backtest: here give None, a number or "forecast"'
            )
    _check_memory(study, count, copies=1 if executor is None else 2)
    check_executor(executor, study, model)

    if drawn:
        seed = seed_value(seed)
        source = hedge.model if model is None else require_model("model", model)
        _check_source(study, source)
    else:
        if model is not None or observe_state:
            name = "observe_state" if model is None else "model"
            raise ValueError(f"{name} is for drawn paths: omit it, or give paths as a count")
        seed, prices = None, study.check(given)

    def task(first: int, size: int) -> Task:
        if drawn:
            return partial(_run_drawn, study, capital, source, seed, first, size)
        return partial(_run_given, study, capital, prices[first : first + size])

    if executor is None:
        with progress_bar("compare") as progress:
            outcome = task(0, count)(progress)
    else:
        block = _core.serial_block_paths
        size = block * math.ceil(count / (block * _MOST_TASKS))
        tasks = [task(first, min(size, count - first)) for first in range(0, count, size)]
        outcome = join(run_all("compare", tasks, executor))
    mistakes = list(cost_mistakes(study.cost))
    warn_of_units(mistakes)
    doubts = warn_of_outcome(outcome, count * hedge.steps)
    return Comparison(
        outcome,
        _inputs(study, count, seed, model, capital),
        meanings=meanings(named, bool(hedge.cost), dynamic is not None),
        doubts=[*hedge._core.warnings, *mistakes, *doubts],
    )


def _run_drawn(
    study: Study,
    capital: float | None,
    model: Model,
    seed: Any,
    first: int,
    count: int,
    progress: Progress = None,
) -> Outcome:
    return study.run(study.source(model, seed, first, count), capital, progress)


def _run_given(
    study: Study, capital: float | None, prices: Floats, progress: Progress = None
) -> Outcome:
    return study.run(_core.Source(study.hedge._core, prices), capital, progress)


def _check_memory(study: Study, count: int, copies: int) -> None:
    needed = 8 * count * (1 + len(study.strategies)) * copies
    budget = study.hedge._setup.memory_budget
    if needed > budget:
        raise ValueError(
            f"paths is {count}, and their errors need {needed / 1e9:.2g} GB, above the memory "
            f"budget of {budget / 1e9:.2g} GB: lower paths, or raise memory_budget in solve"
        )


def _check_source(study: Study, model: Model) -> None:
    hedged = study.hedge.model
    if model.assets != hedged.assets:
        raise ValueError(
            f"model has {model.assets} assets and the hedge has {hedged.assets}: give a model of "
            "the same assets"
        )
    moves, needed = study.source(model, 0, 0, 1).moves, study.filter_moves()
    if moves % needed:
        raise ValueError(
            f"model moves {moves} time(s) a step, but the hedgers' filters need a multiple of "
            f"{needed}: give a model with the hedged model's period, or with none"
        )
    stateful = hedged._states.exist
    if study.observe_state and stateful and not _core.shares_states(hedged._core, model._core):
        raise ValueError(
            "observe_state is True, but model's states are not of the hedged model's kind: omit "
            "it, or give a model with as many regimes, or a GARCH type of the same period"
        )


def warn_of_outcome(outcome: Outcome, positions: int) -> list[str]:
    """Warns the caller's caller, and returns what it said."""
    messages = list(outcome.warnings)
    for name, outside in zip(outcome.names, outcome.outside, strict=True):
        if outside > _MOST_OUTSIDE * positions:
            messages.append(
                f"{outside / positions:.1%} of the positions of strategy {name!r} lie outside the "
                "range that its solve covers, so they are extrapolated: the paths are far from "
                "what its model expects"
            )
    for message in messages:
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return messages


def _inputs(
    study: Study, count: int, seed: int | None, model: Model | None, capital: float | None
) -> dict[str, Any]:
    """Text and numbers only, so that a result pickles even where its payoff does not."""
    hedge, setup = study.hedge, study.hedge._setup
    inputs: dict[str, Any] = {"model": str(hedge.model), "payoff": str(hedge.payoff)}
    for name in ("spot", "maturity", "steps", "rate", "dividend", "state", "tradable"):
        inputs[name] = getattr(setup, name)
    inputs |= {
        "cash_dividends": dict(setup.cash_dividends) or None,
        "earnings": dict(setup.earnings) or None,
        "strategies": {name: describe(s) for name, s in study.strategies.items()},
        "paths": count,
        "paths from": "given prices" if seed is None else str(model or hedge.model),
        "instruments": ", ".join(map(str, getattr(study.optimal, "instruments", ()))) or None,
        "seed": seed,
        "capital": capital,
        "cost": study.cost,
        "risk_aversion": hedge.risk_aversion,
        "holding": setup.holding or None,
        "observe_state": study.observe_state,
    }
    return {name: value for name, value in inputs.items() if value is not None}
