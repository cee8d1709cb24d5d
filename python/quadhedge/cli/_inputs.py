"""The prices, the quotes and the model that a command line names."""

from __future__ import annotations

import difflib
import math
import os
import warnings
from argparse import Namespace
from typing import Any

import pandas as pd

from .._base.wording import argument
from .._claims.contracts import American, Asian, Barrier, KnockIn, KnockOut
from .._claims.payoffs import Payoff
from .._desk.tickers import is_ticker
from .._files.events import read_events
from .._files.options.symbols import ticker_key
from .._files.prices.implied import in_decimals, read_implied
from .._files.prices.read import read_prices
from .._marketdata.history import jumps_told
from .._models.model import Model
from .._models.registry import QUOTED_MODELS, estimators, model_names
from .._models.storage import load
from .._tables.cells import listing
from ._output import same_file


class _Default(str):
    """A name that can be told from one that the user typed."""


DEFAULT_MODEL = _Default("empirical")


def prices_of(arguments: Namespace) -> pd.Series[float]:
    column: str | None = arguments.column
    return jumps_told(
        read_prices(arguments.file, column, arguments.dayfirst, decimal=arguments.decimal)
    )


def read_with_notation(reader: Any, path: Any, arguments: Namespace, **options: Any) -> Any:
    """--dayfirst and --decimal may be meant for another file, so they only settle a doubt."""
    try:
        return reader(path, **options)
    except ValueError:
        layout = {name: getattr(arguments, name) for name in ("dayfirst", "decimal")}
        if set(layout.values()) == {None}:
            raise
        return reader(path, **options, **layout)


def payoff_of(arguments: Namespace, default: Payoff | None = None) -> Payoff:
    """The sum of the options given, or else `default`, under the terms on the path."""
    options = arguments.options or ([default] if default else [])
    if not options:
        raise ValueError("give the option sold: --call, --put, --digital-call or --digital-put")
    first, *others = map(American, options) if arguments.american else options
    payoff: Payoff = sum(others, first)
    payoff = Asian(payoff) if arguments.asian else payoff
    barriers: dict[type[Barrier], tuple[Any, Any]] = {
        KnockOut: (arguments.knock_out_below, arguments.knock_out_above),
        KnockIn: (arguments.knock_in_below, arguments.knock_in_above),
    }
    given = [(kind, levels) for kind, levels in barriers.items() if any(levels)]
    if len(given) > 1:
        raise ValueError("the option both knocks in and knocks out: give barriers of one kind")
    for kind, (below, above) in given:
        return kind(payoff, below, above, arguments.rebate or 0)
    if arguments.rebate is not None:
        raise ValueError("--rebate needs a barrier, such as --knock-out-below: add one, or omit it")
    return payoff


def source_of(arguments: Namespace) -> str:
    """The prices' name in a report, without the folders, which are the user's own affair."""
    name: str = os.path.basename(arguments.file)
    return name if arguments.column is None else f"{name} ({arguments.column})"


def implied_of(arguments: Namespace) -> Any:
    """None, today's quote or a Series of past ones, in decimals."""
    text: str | None = arguments.implied
    if text is None:
        return None
    try:
        quote = float(text.removesuffix("%"))
    except ValueError:
        layout = {"dayfirst": arguments.dayfirst, "decimal": arguments.decimal}
        return read_implied(text, same_file(text, arguments.file), **layout)
    if not 0 < quote < math.inf:
        raise ValueError(f"--implied is {text}: give a volatility such as 0.19 or 19, or a file")
    return quote / 100 if text.endswith("%") else in_decimals(quote)


def ticker_of(arguments: Namespace, prices: pd.Series[float]) -> str:
    """That which the prices' column or else their file is named for, or ""."""
    stem = os.path.basename(arguments.file).removesuffix(".gz").rpartition(".")[0]
    return next((name for name in (str(prices.name), stem) if is_ticker(name)), "")


def events_of(arguments: Namespace, underlying: str) -> dict[str, Any]:
    """The `cash_dividends` and `earnings` of that underlying, or of the file's only one."""
    if arguments.events is None:
        return {"cash_dividends": None, "earnings": None}
    dividends, earnings = read_events(arguments.events)
    names, ours = sorted({*dividends, *earnings}), ticker_key(underlying)
    if not ours and len(names) > 1:
        raise ValueError(f"{arguments.events} has events of {listing(names)}: give --underlying")
    if names and (not ours or names == [""]):
        ours = names[0]
    if ours not in names:
        others = f", only of {listing(names)}" * bool(names)
        message = f"{arguments.events} has no events of {ours or 'any kind'}{others}: check it"
        warnings.warn(message, UserWarning, stacklevel=1)
    return {"cash_dividends": dividends.get(ours), "earnings": earnings.get(ours)}


def model_of(arguments: Namespace) -> str | Model:
    """A name that `fit` knows, or a saved model."""
    text: str = arguments.model
    if text.lower() in model_names():
        return text.lower()
    if not os.path.exists(os.path.expanduser(text)):
        if text.lower() in QUOTED_MODELS:
            raise ValueError(
                f"--model is {text!r}, which is fitted to option quotes, not to prices: use hedge "
                "--quotes CHAIN, or surface CHAIN"
            )
        close = difflib.get_close_matches(text.lower(), model_names(), 1)
        hint = f"did you mean {close[0]}?" if close else f"give one of {', '.join(model_names())}"
        raise ValueError(f"--model is {text!r}, which is neither a model nor a file: {hint}")
    for name in fit_options(arguments):
        raise ValueError(
            f"{argument(name)} is settled by the saved model: omit it, or give a model's name"
        )
    return load(text)


def fit_options(arguments: Namespace) -> dict[str, Any]:
    names = ("regimes", "innovations", "mean", "max_variance")
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def all_fit_options(arguments: Namespace) -> dict[str, Any]:
    """All that `fit` takes but the prices and the model."""
    options = {"period": arguments.period, **market_of(arguments), **fit_options(arguments)}
    if arguments.implied is None:
        return options
    informed = [name for name, estimator in estimators().items() if "implied" in estimator.options]
    if arguments.model.lower() not in informed:
        raise ValueError(
            f"--implied means nothing to the model {arguments.model!r}: give --model "
            f"{' or '.join(informed)}, or omit it"
        )
    return {**options, "implied": implied_of(arguments)}


def market_of(arguments: Namespace) -> dict[str, Any]:
    return {"rate": float(arguments.rate), "dividend": float(arguments.dividend)}


def costs_of(arguments: Namespace, holding: float | None) -> dict[str, Any]:
    """The arguments of `solve` that plan for a cost."""
    if arguments.cost:
        aversion = arguments.risk_aversion
        return {"cost": arguments.cost, "risk_aversion": aversion, "holding": holding or 0}
    if arguments.risk_aversion is not None:
        raise ValueError("--risk-aversion weighs risk against a cost: give --cost, or omit it")
    return {}
