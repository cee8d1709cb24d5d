"""`backtest`: options hedged along a real history, by models that know only its past."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.convert import floats, integer, number, one_of, quoted
from ..._base.errors import ConvergenceWarning
from ..._base.wording import argument, either, setting
from ..._claims.payoffs import Payoff, PayoffLike, as_payoff
from ..._claims.words import in_words
from ..._desk.levels import levels
from ..._fitting.given import history_for
from ..._hedging.setup import Setup, checked_cost, make_setup
from ..._hedging.units import cost_mistakes, rate_mistakes, warn_of_units
from ..._marketdata.daily_series import implied_quotes, yearly_rates
from ..._marketdata.history import History, as_history
from ..._models.model import BY_NAME, Model, require_model
from ..._models.registry import AUTO, changes_daily, find_estimator
from ..._simulation.compare import BULK_PATHS, warn_of_outcome
from ..._simulation.cost_rules import ZakamoulineHedge
from ..._simulation.strategies import (
    DeltaHedge,
    DuanHedge,
    Strategies,
    describe,
    meanings,
    name_strategies,
)
from ..._simulation.tasks import check_executor
from ..._tables.cells import Integers
from .evenings import SPOT
from .findings import PREMIUMS
from .fits import Past, row_name
from .result import Backtest, Record
from .run import Block, Run
from .tasks import Terms
from .volatilities import source_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

_BY_DATE = "by date"
#: A strike further than this factor from the spot is more likely in money than in percent.
_FAR_LEVEL = 3.0


def backtest(
    prices: Any,
    model: str | Model,
    payoff: PayoffLike,
    *,
    days: int,
    window: int,
    refit_every: int | None = None,
    strategies: Strategies | None = None,
    rate: float | pd.Series[float] = 0,
    dividend: ArrayLike = 0,
    cost: float = 0,
    executor: Executor | None = None,
    expanding: bool = False,
    implied: Any = None,
    premium: str = "optimal",
    risk_aversion: float | str | None = None,
    **options: Any,
) -> Backtest:
    """Sells an option of `days` trading days on every date, and hedges it to maturity.

    Each option's path is rescaled to start at 100, so `Call(100)` is at the money and errors are
    in percent of the spot.

    `model` is a name that `fit` knows, and `options` are those of `fit`. It is fitted to the
    `window` returns before the first option, and again after every `refit_every` more: to the
    latest `window`, or with `expanding` to all the past. "adaptive" is run anew each evening, and
    only its estimated parameters wait for a refit. A `Model` is used as it is, and the first
    `window` returns only warm up its filter.

    `strategies` are as in `compare`. The default is `delta` at the historical volatility,
    `delta_forecast` at the model's, and `duan` where it is defined. `implied` is a Series of
    at-the-money implied volatilities. It informs a model that takes it, and adds `delta_implied`,
    whose error is NaN for an option sold on a day without a quote. Another `Hedge` must be solved
    from a spot of 100, and starts each option in the state that it was solved from. There is no
    `duan` with "auto", whose winner may change.

    `premium` is what a strategy starts from: the "optimal" hedge's price, its "own", or the
    Black-Scholes price at the day's "implied" volatility, on the days that have one.

    `cost` is a share of the money traded, and every strategy pays it. With a `risk_aversion`, a
    number per percent of the spot or "auto" for that of `solve`, the optimal hedge also plans for
    it, and the default strategies gain `zakamouline`.

    `rate` and `dividend` may be Series, whose value holds until its next date; an option keeps
    those of the day that it is sold. With several assets the yields are constant. `executor` shares
    out the fits and the options, with the same result, and gains most with frequent refits.

    The result is a `Comparison` with a row of `errors` per start date, standard errors that allow
    for the options' overlap, the table `by_year`, and the `promised` risk of each option.

    >>> import quadhedge as qh
    >>> market = qh.BlackScholes(0.05, 0.2)
    >>> prices = qh.simulate(market, spot=100, maturity=2, steps=504, paths=1, seed=1).prices[0]
    >>> study = qh.backtest(prices, "adaptive", qh.Call(100), days=5, window=400, premium="own")
    >>> study.errors.shape, list(study.errors)
    ((100, 3), ['optimal', 'delta', 'delta_forecast'])
    """
    history = _history(prices, model, refit_every, options)
    steps = history.steps_in(days)
    window = integer("window", window)
    starts = _starts(history, window, steps)
    every = len(history.prices) if refit_every is None else integer("refit_every", refit_every)
    if every < 1:
        once = either("None", "leave it out")
        raise ValueError(
            f"{argument('refit_every')} is {every}: give at least 1, or {once} to fit once"
        )
    if not isinstance(expanding, bool | np.bool_):
        raise TypeError(f"expanding is {quoted(expanding)}: give True or False")
    past, setup = _market(history, window, steps, rate, dividend, implied)
    named = _rivals(model, options) if strategies is None else name_strategies(strategies)
    if strategies is None and risk_aversion is not None:
        named["zakamouline"] = ZakamoulineHedge("forecast")
    if past.quotes is not None:
        named.setdefault("delta_implied", DeltaHedge("implied"))
    starts = _sales(past, starts, named, premium)
    bulk = refit_every is None or every >= BULK_PATHS
    cost = checked_cost(cost)
    terms = Terms(
        as_payoff(payoff), _planning(setup, cost, risk_aversion), named, cost, premium, bulk
    )
    check_executor(executor, terms, model)

    # Each warning comes before the stage whose failure it might explain.
    doubts = [*rate_mistakes(setup.rate, setup.dividend), *cost_mistakes(cost), *history.warnings]
    doubts += [*history.dividend_doubts(past.dividends), *_level_mistakes(terms.payoff, history)]
    warn_of_units(doubts)
    run = Run(past, terms, starts, executor)
    blocks = run.fit(model, options, window, every, bool(expanding))
    for text, category in _fit_doubts(past.history, blocks):
        warnings.warn(text, category, stacklevel=2)
        doubts.append(text)
    outcome, unhedged, promises = run.hedge(blocks)
    doubts += warn_of_outcome(outcome, len(starts) * steps)
    fitted_once = isinstance(model, str) and len(blocks) == 1 and not changes_daily(model)
    span = (row_name(past.history, row) for row in (starts[0], starts[-1] + steps))
    inputs = {
        "model": str(model),
        **options,
        "fitted model": str(blocks[0].fitted.by_date.model) if fitted_once else None,
        "fits not converged": sum(bool(block.fitted.faults) for block in blocks) or None,
        "payoff": str(terms.payoff),
        **{name: getattr(setup, name) for name in ("spot", "maturity", "steps")},
        "window": window,
        "expanding": bool(expanding) or None,
        "refit_every": None if refit_every is None else every,
        "rate": _BY_DATE if isinstance(rate, pd.Series) else setup.rate,
        "dividend": _BY_DATE if _is_dated(dividend, history) else setup.dividend,
        "implied": None if past.quotes is None else _BY_DATE,
        "premium": premium,
        "strategies": {name: describe(s) for name, s in named.items()},
        "paths": len(starts),
        "paths from": f"history, {' to '.join(span)}",
        "cost": terms.cost,
        "risk_aversion": risk_aversion,
    }
    given = {name: value for name, value in inputs.items() if value is not None}
    index = past.history.index
    assert index is not None
    asset = ", ".join(name for name in history.names if not name.isdigit())
    said = meanings(named, terms.setup.cost > 0)
    study = Backtest(outcome, given, index[starts], steps - 1, meanings=said, doubts=doubts)
    solves, sold = (terms.payoff, promises), in_words(terms.payoff)
    study._record = Record(asset, index[starts + steps], unhedged, solves, sold)
    return study


def _is_dated(dividend: Any, history: History) -> bool:
    """With several assets, a Series may also list a yield for each."""
    return isinstance(dividend, pd.Series) and (
        len(dividend) != history.assets or isinstance(dividend.index, pd.DatetimeIndex)
    )


def _market(
    history: History, window: int, steps: int, rate: Any, dividend: Any, implied: Any
) -> tuple[Past, Setup]:
    """All that is known by date, and the market of the first option."""
    count, dated = len(history.prices), _is_dated(dividend, history)
    for name, given in (("dividend", dated), ("implied", implied is not None)):
        if given and history.assets > 1:
            raise ValueError(
                f"{argument(name)} is given by date, which serves one asset, but the prices have "
                f"{history.assets}: leave it out, or test one asset"
            )
    if implied is not None and np.ndim(implied) == 0:
        raise ValueError(
            f"{argument('implied')} is {quoted(implied)}, but a backtest needs the quote of "
            f"each past day: give {either('a Series', 'a file')} of them"
        )
    if isinstance(rate, pd.Series):
        rates = yearly_rates("rate", rate, history, window)
    elif floats("rate", rate).ndim:
        raise TypeError(f"rate is {quoted(rate)}: it must be one number, or a Series by date")
    else:
        rates = np.full(count, number("rate", rate))
    yields = yearly_rates("dividend", dividend, history, window) if dated else None
    spot = SPOT if history.assets == 1 else [SPOT] * history.assets
    first = dividend if yields is None else yields[window]
    setup = make_setup(spot, steps * history.period, steps, rates[window], first)
    if np.size(setup.dividend) not in (1, history.assets):
        raise ValueError(
            f"dividend has {np.size(setup.dividend)} entries: give one number, one per asset "
            f"({history.assets}), or a Series by date"
        )
    for name, value in (("rate", setup.rate), ("dividend", setup.dividend)):
        if not np.isfinite(value).all():
            raise ValueError(f"{argument(name)} is {value}: it must be finite")
    dividends = np.tile(setup.dividend, (count, 1)) if yields is None else yields[:, None]
    quotes = None if implied is None else implied_quotes(implied, history)
    # With an index, a part of the history still knows where its rows stand in the whole.
    index = pd.RangeIndex(count) if history.index is None else history.index
    return Past(replace(history, index=index), rates, dividends, quotes), setup


def _planning(setup: Setup, cost: float, risk_aversion: Any) -> Setup:
    if risk_aversion is None:
        return setup
    name = argument("risk_aversion")
    if isinstance(risk_aversion, str):
        if risk_aversion != "auto":
            raise ValueError(f"{name} is {risk_aversion!r}: give a number, or 'auto'")
        return setup._replace(cost=cost)
    if not 0 < (aversion := number(name, risk_aversion)) < math.inf:
        raise ValueError(f"{name} is {aversion}: give a finite number above zero, or 'auto'")
    return setup._replace(cost=cost, risk_aversion=aversion)


def _sales(past: Past, starts: Integers, strategies: dict[str, Any], premium: Any) -> Integers:
    """The rows among `starts` on which the premium is known."""
    one_of(argument("premium"), premium, PREMIUMS)
    if past.quotes is None:
        users = [
            f"strategy {n!r}" for n, s in strategies.items() if source_of(s, False) == "implied"
        ]
        for user in [setting("premium", premium)] * (premium == "implied") + users:
            raise ValueError(f"{user} needs implied volatilities: pass {setting('implied')}")
        return starts
    with_quote = starts[past.quotes[starts] > 0]
    if not len(with_quote):
        first, last = (row_name(past.history, row) for row in (starts[0], starts[-1]))
        raise ValueError(
            f"{argument('implied')} has no quote on the dates on which an option is sold, {first} "
            f"to {last}: give quotes of those dates, or change {argument('window')}"
        )
    return with_quote if premium == "implied" else starts


def _history(prices: Any, model: Any, refit_every: Any, options: dict[str, Any]) -> History:
    """Takes `period` out of `options`, and checks the rest against the kind of `model`."""
    period = options.pop("period", None)
    if isinstance(model, str):
        if model != AUTO:
            find_estimator(model)
        return as_history(prices, period)
    require_model("model", model, BY_NAME)
    for name in [*options, *["refit_every"] * (refit_every is not None)]:
        raise ValueError(
            f"{argument(name)} is for a model that is fitted, but this one is given whole: omit "
            'it, or give a name such as "adaptive"'
        )
    return history_for(model, prices, period)


def _starts(history: History, window: int, steps: int) -> Any:
    """The rows on which an option starts."""
    returns, name = len(history.prices) - 1, argument("window")
    if window < 2:
        raise ValueError(f"{name} is {window}: give the number of past returns, such as 1000")
    if window + steps > returns:
        raise ValueError(
            f"{name} is {window} and an option lasts {steps} more returns, but the prices give "
            f"only {returns}: lower {name} or {argument('days')}, or give a longer history"
        )
    return np.arange(window, returns - steps + 1)


def _rivals(model: str | Model, options: dict[str, Any]) -> dict[str, Any]:
    rivals = {"delta": DeltaHedge("historical"), "delta_forecast": DeltaHedge("forecast")}
    if isinstance(model, str):
        # A fit that offers no choice of innovations is not of a Gaussian GARCH model.
        choice = None if model == AUTO else find_estimator(model).options.get("innovations")
        gaussian_garch = choice is not None and options.get("innovations", "normal") == "normal"
    else:
        gaussian_garch = model._has_duan_measure
    return {**rivals, "duan": DuanHedge()} if gaussian_garch else rivals


def _level_mistakes(payoff: Payoff, history: History) -> Iterator[str]:
    named = list(levels(payoff)) if history.assets == 1 else []
    for kind in ("strike", "barrier", "initial price"):
        found = [level for name, level in named if name == kind]
        if found and all(abs(math.log(x / SPOT)) > math.log(_FAR_LEVEL) for x in found):
            yield (
                f"the {kind} is {found[0]:g}, but each option's path is rescaled to start at 100: "
                "give strikes and barriers in percent of the spot, where 100 is at the money"
            )
            return


def _fit_doubts(history: History, blocks: list[Block]) -> Iterator[tuple[str, type[Warning]]]:
    """Once for each kind of trouble, however many fits have it."""
    for field, verdict, category in (
        ("doubts", "may be unreliable", UserWarning),
        ("faults", "did not converge", ConvergenceWarning),
    ):
        found = [(block.first, getattr(block.fitted, field)) for block in blocks]
        if found := [(row, texts) for row, texts in found if texts]:
            row, texts = found[0]
            subject = f"the model for {row_name(history, row)}"
            if len(found) > 1:
                subject = f"{len(found)} of {len(blocks)} fits, first {subject},"
            yield f"{subject} {verdict}: {'. Also, '.join(texts)}", category
