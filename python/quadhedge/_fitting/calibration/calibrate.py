"""`calibrate`: the model that agrees best with a surface's quotes."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

from ..._base.errors import ConvergenceWarning
from ..._base.periods import TRADING_DAY
from ..._models.model import Model
from ..._show.words import counted
from ..._volatility.fitted import FittedSurface
from ..._volatility.formulas import batch_prices
from ..._volatility.surface import Surface
from .families import STATE, Family, family_of
from .result import Calibration, earnings_of
from .search import Clock, Found, best_fit
from .targets import Targets, chosen_quotes

#: A miss is wide beyond this share of the volatility at the money, and beyond the half spreads.
_WIDE_MISS = 0.12
_QUOTES_PER_PARAMETER = 2


def calibrate(surface: Surface, model: str | Model = "bates") -> Calibration:
    """The model with no drift that agrees best with a surface's quotes.

    It minimises the squared misses in Black's volatility of the quotes out of the money, and gives
    the same answer on every run. It warns if a parameter stops at a bound or the miss is wide.

    Parameters
    ----------
    surface
        From `fit_surface` or `Market.surface`.
    model
        "bates", "heston", "merton", "kou", "variance-gamma", "nig" or "black-scholes", or such a
        model to start from.

    Raises
    ------
    ValueError
        If the surface has too few quotes or expiries to tell the parameters.
    """
    if not isinstance(surface, Surface):
        raise TypeError(
            f"surface is a {type(surface).__name__}: give what fit_surface makes of the chain"
        )
    result = calibrated(surface._fitted, surface._quotes, model)
    for doubt in result._doubts:
        warnings.warn(doubt, ConvergenceWarning, stacklevel=2)
    return result


def calibrated(surface: FittedSurface, all_quotes: pd.DataFrame, model: str | Model) -> Calibration:
    name, family = family_of(model)
    quotes = chosen_quotes(surface, all_quotes)
    _require_enough(name, family, quotes)
    targets = Targets(surface, quotes)
    near, far = targets.at_the_money[[0, -1]]
    starts = family.starts(near, far)
    if not isinstance(model, str):
        given = (near**2 if key == STATE else getattr(model, key) for key in family.bounds)
        starts = [tuple(given), *starts]
    jumps = np.zeros(len(targets.expiries))
    for day, deviation in earnings_of(surface).items():
        jumps += deviation**2 * (targets.expiries >= day)
    # Published parameters are by the calendar, but many markets follow the trading days.
    sessions = np.maximum(surface.sessions.count(surface.day, targets.expiries), 1)
    clocks = [Clock(surface.years(targets.expiries), jumps), Clock(sessions * TRADING_DAY, jumps)]
    found = best_fit(family, targets, clocks, [np.array(start, float) for start in starts])
    if found.loss == np.inf:
        raise ValueError(
            f"no {name} model near these quotes has a finite variance until their last expiry, so "
            "none can be hedged: choose another model"
        )
    table = _table(surface, quotes, found)
    return Calibration(
        family.model(found.values),
        family.state(found.values),
        float(np.sqrt(np.mean(table["miss"] ** 2))),
        table,
        surface,
        found.clock is clocks[1],
        tuple(_doubts(name, family, found, table, far)),
    )


def _require_enough(name: str, family: Family, quotes: pd.DataFrame) -> None:
    needed = _QUOTES_PER_PARAMETER * len(family.bounds) - 1
    if len(quotes) < needed:
        raise ValueError(
            f"the surface has {counted(len(quotes), 'usable quote')}, too few for the "
            f"{len(family.bounds)} parameters of {name}: give at least {needed} strikes in all, or "
            "choose a simpler model"
        )
    if STATE in family.bounds and quotes["expiry"].nunique() < 2:
        raise ValueError(
            f"the surface has one expiry, which cannot tell how fast the variance of {name} "
            "reverts: give two or more, or choose a random walk such as merton"
        )


def _table(surface: FittedSurface, quotes: pd.DataFrame, found: Found) -> pd.DataFrame:
    """`fitted` includes the surface's value of early exercise, as a quote does."""
    expiry, strike = quotes["expiry"].to_numpy().astype("M8[D]"), quotes["strike"].to_numpy()
    sign = np.where(quotes["type"] == "call", 1.0, -1.0)
    both = np.array([found.volatilities, quotes["implied"]])
    ours, theirs = batch_prices(sign, surface.forward(expiry), strike, surface.years(expiry), both)
    fitted = quotes["mid"] + surface.discount(expiry) * (ours - theirs)
    return quotes.drop(columns="left_out").assign(
        fitted=fitted,
        implied_fitted=found.volatilities,
        inside=fitted.between(quotes["bid"], quotes["ask"]),
        miss=found.volatilities - quotes["implied"],
    )


def _doubts(
    name: str, family: Family, found: Found, table: pd.DataFrame, level: float
) -> list[str]:
    doubts = []
    stopped = [
        f"{key} at {bound:g}"
        for (key, bounds), value in zip(family.bounds.items(), found.values, strict=True)
        for bound in bounds
        if np.isclose(value, bound, rtol=1e-6, atol=1e-9)
    ]
    if stopped:
        doubts.append(
            f"the {name} calibration stopped at a bound, with {' and '.join(stopped)}: its prices "
            "still hold, but the quotes do not settle its parameters, so check shares and rmse "
            "under a second model"
        )
    if not found.converged:
        doubts.append(
            f"the {name} calibration was still improving when it stopped: calibrate again from "
            "its model"
        )
    miss = np.sqrt(np.mean(table["miss"] ** 2))
    if miss > _WIDE_MISS * level and table["inside"].mean() < 0.5:
        remedy = "declare any earnings, or fit fewer expiries" if name == "bates" else "try bates"
        doubts.append(
            f"{name} misses the quotes widely, by {100 * miss:.1f} volatility points, so its "
            f"prices are not the market's: {remedy}"
        )
    return doubts
