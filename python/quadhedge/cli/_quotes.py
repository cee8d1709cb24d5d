"""The surface and the calibrated model that a command line names."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

from .._base.defaults import UNSET_ZERO
from .._base.wording import argument
from .._files.chains.read import read_chains
from .._files.events import read_events
from .._fitting.calibration.calibrate import calibrate
from .._fitting.calibration.families import FAMILIES
from .._fitting.calibration.result import Calibration
from .._models.storage import load
from .._tables.cells import listing
from .._volatility.market import Market
from .._volatility.surface import Surface
from ._inputs import DEFAULT_MODEL, fit_options


def check_beside_quotes(arguments: Namespace) -> float | None:
    """Refuses the flags of `hedge` that a chain settles. Returns the rate, if one is given."""
    unused = [*fit_options(arguments), *(n for n in ("implied", "period") if getattr(arguments, n))]
    for name in unused + ["dividend"] * (arguments.dividend is not UNSET_ZERO):
        raise ValueError(f"{argument(name)} has no use beside --quotes, which settle it: omit it")
    return None if arguments.rate is UNSET_ZERO else float(arguments.rate)


def quoted_model(arguments: Namespace) -> str:
    return "bates" if arguments.model is DEFAULT_MODEL else str(arguments.model)


def market_in(
    arguments: Namespace,
    paths: list[str],
    rate: float | None,
    *,
    date: Any = None,
    expiry: Any = None,
    spot: float | None = None,
    prices: Any = None,
) -> Market:
    """`arguments` has `underlying`, `events` and `calendar`."""
    quotes = read_chains(paths, underlying=arguments.underlying, date=date, expiry=expiry)
    if (quotes["date"] == date).any():
        quotes = quotes[quotes["date"] == date].copy()
    if spot is not None:
        quotes["spot"] = spot
    dividends, earnings = (
        (None, None) if arguments.events is None else read_events(arguments.events)
    )
    terms = {"rate": rate, "calendar": arguments.calendar, "prices": prices}
    return Market(quotes, dividends=dividends, earnings=earnings, **terms)


def surface_of(
    arguments: Namespace, paths: list[str], rate: float | None, *, date: Any = None, **given: Any
) -> Surface:
    """`given` may have the `expiry` and the `spot`."""
    market = market_in(arguments, paths, rate, date=date, **given)
    if len(market.underlyings) > 1:
        raise ValueError(f"the quotes are of {listing(market.underlyings)}: give --underlying")
    return market.surface(market.underlyings[0], date)


def calibration_of(surface: Surface, model: str) -> Calibration:
    """`model` is a name, or the file of a model to start from."""
    if model.lower() in FAMILIES:
        return calibrate(surface, model.lower())
    if not os.path.exists(os.path.expanduser(model)):
        raise ValueError(
            f"--model is {model!r}, which cannot be calibrated to quotes: give one of "
            f"{', '.join(FAMILIES)}, or the file of such a model"
        )
    return calibrate(surface, load(model))
