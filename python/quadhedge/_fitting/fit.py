"""Fitting a model to a history of prices."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._base.convert import Floats, flat, floats, numbers
from .._base.errors import ConvergenceWarning
from .._base.wording import argument
from .._hedging.units import rate_mistakes, warn_of_units
from .._marketdata.history import History, as_history
from .._models.estimator import Estimator
from .._models.registry import AUTO, estimators, find_estimator
from .result import Fit

#: A deviation of log-returns, or an eigenvalue of their correlations, that is only rounding.
_NO_VARIATION = 1e-9


def fit(
    prices: Any, model: str, *, rate: ArrayLike = 0, dividend: ArrayLike = 0, **options: Any
) -> Fit:
    """Estimates `model` from `prices`, and its state after the last of them.

    `prices` is a Series, a DataFrame with a column per asset, or an array. `model` is "adaptive",
    the one to trade on, or a name such as "empirical", "nig", "regimes" or "ngarch"; the error for
    an unknown name lists them all. "auto" takes the lowest BIC of the classical models.

    `rate` (one number, or one per return) and `dividend` matter only to a GARCH risk premium.

    Options:

    - `period`: the years between two prices. By default the dates decide; without dates, 1/252.
    - for "adaptive", `implied`: today's at-the-money implied volatility, or a Series of past ones;
    - for regimes, `regimes=2`, and `starts=10`, the number of starting points;
    - for GARCH models, `mean="premium"` or "constant"; `innovations="normal"`, "t" or
      "empirical"; and `max_variance`.

    Of past `implied` quotes, a daily price takes that of its own date, and an undated one that of
    its label or row. Other prices take the latest of the last four days. Within the day, a quote
    without a time counts from the next day on.

    A fit that is not a proper maximum has `converged` false, and warns with ConvergenceWarning.

    >>> import quadhedge as qh
    >>> market = qh.BlackScholes(0.05, 0.2)
    >>> prices = qh.simulate(market, spot=100, maturity=10, steps=2520, paths=1, seed=1).prices[0]
    >>> round(qh.fit(prices, "black-scholes").model.sigma, 1)
    0.2
    """
    history = as_history(prices, options.pop("period", None))
    # These come first, since they often explain why the fit fails.
    warn_of_units(history.warnings)
    if np.size(floats("rate", rate)) and np.size(floats("dividend", dividend)):
        warn_of_units(rate_mistakes(numbers("rate", rate), numbers("dividend", dividend)))
    result = fit_history(history, model, rate=rate, dividend=dividend, **options)
    for doubt in result._doubts[len(history.warnings) :]:
        warnings.warn(doubt, UserWarning, stacklevel=2)
    if not result.converged:
        message = f"the {result.name} fit did not converge: {'. Also, '.join(result._faults)}"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return result


def fit_history(
    history: History, model: str, *, rate: ArrayLike = 0, dividend: ArrayLike = 0, **options: Any
) -> Fit:
    """`fit` on checked prices. It leaves its warnings in the result's `_doubts` and `_faults`."""
    if isinstance(model, str) and model == AUTO:
        candidates = [estimator for estimator in estimators().values() if estimator.in_auto]
    else:
        candidates = [find_estimator(model)]
    known = {name: option for each in candidates for name, option in each.options.items()}
    settings = {name: option.default for name, option in known.items()}
    for name, value in options.items():
        if name not in known:
            raise TypeError(
                f"{argument(name)} is not an option of {model!r}, which takes "
                f"{', '.join(map(argument, ['period', *known]))}"
            )
        settings[name] = known[name].check(argument(name), value, history)
    rates = _yearly("rate", rate, len(history.prices) - 1, "return")
    dividends = _yearly("dividend", dividend, history.assets, "asset")
    fit_one = partial(_fit_one, history, settings, rates, dividends)
    if model != AUTO:
        return fit_one(candidates[0])
    return _choose(fit_one, [c for c in candidates if history.assets == 1 or c.several_assets])


def _yearly(name: str, value: ArrayLike, count: int, each: str) -> Floats:
    values = np.array(flat(name, value), ndmin=1)
    if len(values) not in (1, count):
        raise ValueError(
            f"{name} has {len(values)} entries: give one number, or one per {each} ({count})"
        )
    if not np.isfinite(values).all():
        raise ValueError(f"{name} has {values[~np.isfinite(values)][0]}: it must be finite")
    return values


def _check_variation(returns: Floats, names: tuple[str, ...]) -> None:
    for name, deviation in zip(names, returns.std(axis=0), strict=True):
        if deviation < _NO_VARIATION:
            subject = "prices" if len(names) == 1 else f"column {name} of prices"
            raise ValueError(
                f"{subject} is constant or grows at a constant rate, so its volatility is zero: "
                "give prices that vary"
            )
    if len(names) > 1:
        sizes, directions = np.linalg.eigh(np.corrcoef(returns.T))
        if sizes[0] < _NO_VARIATION:
            tied = [name for name, w in zip(names, directions[:, 0], strict=True) if abs(w) > 1e-4]
            raise ValueError(
                f"columns {', '.join(tied)} of prices move as one, so one is redundant: drop it"
            )


def _fit_one(
    history: History,
    settings: dict[str, Any],
    rates: Floats,
    dividends: Floats,
    estimator: Estimator,
) -> Fit:
    model, needed = estimator.name, estimator.returns_needed
    options = {name: settings[name] for name in estimator.options}
    if history.assets > 1 and not estimator.several_assets:
        others = [name for name, other in estimators().items() if other.several_assets]
        raise ValueError(
            f"prices has {history.assets} columns, but {model!r} is fitted to one asset: pass one "
            f"column, or fit one of {', '.join(others)}"
        )
    returns, doubts = history.log_returns, history.warnings + history.dividend_doubts(dividends)
    least, enough = needed(history.assets, **options) if callable(needed) else needed
    if len(returns) < least:
        raise ValueError(
            f"prices gives {len(returns)} returns, too few to fit {model!r}: give at least "
            f"{least}, and better {enough} or more"
        )
    if len(returns) < enough:
        doubts += (
            f"prices gives only {len(returns)} returns, too few for a reliable {model!r} fit: see "
            f"its standard errors, and give {enough} or more if you can",
        )
    _check_variation(returns, history.names)
    if options.get("mean") == "premium":
        returns = returns - ((rates - dividends) * history.period)[:, None]
    return Fit(model, history, returns, options, rates, dividends, doubts)


def _choose(fit_one: Callable[[Estimator], Fit], candidates: list[Estimator]) -> Fit:
    fits, refusals = [], {}
    for estimator in candidates:
        try:
            fits.append(fit_one(estimator))
        except ValueError as error:
            refusals[estimator.name] = error
    if not fits:
        raise next(iter(refusals.values()))
    fits.sort(key=lambda result: (not result.converged, result.bic))
    best = fits[0]
    best.ranking = pd.DataFrame(
        [(f.bic, f.aic, f.loglik, len(f.params), f.converged) for f in fits],
        index=pd.Index([f.name for f in fits], name="model"),
        columns=["bic", "aic", "loglik", "parameters", "converged"],
    )
    if refusals:
        reason = next(iter(refusals.values()))
        best._doubts += (f"the ranking leaves out {', '.join(refusals)}: {reason}",)
    return best
