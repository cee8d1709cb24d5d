"""Black-Scholes prices, Greeks and implied volatilities of calls and puts.

The public functions read what users have. The `batch_` ones take plain arrays that broadcast:
`sign` is 1 for a call and -1 for a put, and `cash` has pairs of years and cash, of which those
that are past are ignored. With `rough`, errors are about 1e-5 of the spot. Neighbours that differ
only in their spots share most of the work, so a grid should have the spots on its last axis.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats
from .formula_arguments import Arguments, cash_pairs

if TYPE_CHECKING:
    import pandas as pd

Cash = Iterable[tuple[float, float]]

GREEKS = ("price", "delta", "gamma", "vega", "theta")


def option_price(
    type: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    style: ArrayLike = "european",
    cash_dividends: Mapping[float, float] | pd.Series | None = None,
) -> Any:
    """The Black-Scholes price of calls and puts.

    `type` is "call" or "put", and `style` is "european" or "american". `rate` and the yield
    `dividend` are continuously compounded. `cash_dividends` maps the years until each ex-date to
    the cash by which the price then falls. All other arguments may be arrays, which broadcast, or
    Series, whose index the result keeps. A NaN gives NaN. A negative spot, strike, time or
    volatility is an error, and zero gives the limit. An ex-date must be in the future, and its cash
    less than the spot.

    >>> round(option_price("put", 100, 100, 1, 0.2, rate=0.05, style="american"), 4)
    6.0904
    """
    given = Arguments(type, spot, strike, years, rate, dividend, style, volatility=volatility)
    return given.labelled(_run("prices", given.columns, cash_pairs(cash_dividends)), "price")


def greeks(
    type: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    style: ArrayLike = "european",
    cash_dividends: Mapping[float, float] | pd.Series | None = None,
) -> pd.DataFrame:
    """A table of `price`, `delta`, `gamma`, `vega` and `theta`, with a row per option.

    Vega is for one point of volatility. Theta is the yearly slope over 365, with the ex-dates
    coming nearer too. The arguments are those of `option_price`.

    >>> greeks("call", 100, [95, 105], 0.5, 0.2).delta.round(3).tolist()
    [0.668, 0.392]
    """
    given = Arguments(type, spot, strike, years, rate, dividend, style, volatility=volatility)
    return given.table(_run("greeks", given.columns, cash_pairs(cash_dividends)), GREEKS)


def implied_volatility(
    price: ArrayLike,
    type: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    style: ArrayLike = "european",
    cash_dividends: Mapping[float, float] | pd.Series | None = None,
) -> Any:
    """The volatility at which `option_price` gives `price`.

    It is NaN unless the price is above the option's value at no volatility, and below its limit at
    an infinite one.

    >>> round(implied_volatility(6.0904, "put", 100, 100, 1, rate=0.05, style="american"), 4)
    0.2
    """
    given = Arguments(type, spot, strike, years, rate, dividend, style, price=price)
    found = _run("volatilities", (*given.columns, 0.0), cash_pairs(cash_dividends))
    return given.labelled(found, "volatility")


def batch_prices(
    sign: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    american: ArrayLike = False,
    cash: Cash = (),
    rough: bool = False,
    busy_days: Sequence[tuple[float, float]] = (),
) -> Floats:
    """`busy_days` tell when the variance comes, as in `Carry`."""
    columns = (sign, spot, strike, years, rate, dividend, american, volatility)
    return _run("prices", columns, cash, payable=False, rough=rough, busy_days=busy_days)


def batch_greeks(
    sign: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    american: ArrayLike = False,
    cash: Cash = (),
    rough: bool = False,
) -> Floats:
    """`GREEKS` along a first axis."""
    columns = (sign, spot, strike, years, rate, dividend, american, volatility)
    return _run("greeks", columns, cash, payable=False, rough=rough)


def batch_volatilities(
    price: ArrayLike,
    sign: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    american: ArrayLike = False,
    cash: Cash = (),
    rough: bool = False,
    guess: ArrayLike | None = None,
) -> Floats:
    """A `guess` near the answer shortens the search. It may have NaNs."""
    start = 0.0 if guess is None else guess
    columns = (sign, spot, strike, years, rate, dividend, american, price, start)
    return _run("volatilities", columns, cash, payable=False, rough=rough)


def _run(
    wanted: str,
    columns: Iterable[ArrayLike],
    cash: Cash,
    payable: bool = True,
    rough: bool = False,
    busy_days: Sequence[tuple[float, float]] = (),
) -> Floats:
    """With `payable`, a dividend that is past or above the spot is refused."""
    arrays = [np.asarray(column, np.float64) for column in columns]
    shape = np.broadcast(*arrays).shape
    count = math.prod(shape)
    full = [a if a.size in (1, count) else np.broadcast_to(a, shape) for a in arrays]
    by_years: dict[float, float] = {}
    for years, amount in cash:
        if math.isnan(years):
            raise ValueError("cash_dividends has a date of nan years: it must be a finite number")
        by_years[years] = by_years.get(years, 0.0) + amount
    result = _core.run_formula(wanted, count, full, by_years, payable, rough, busy_days)
    return result.reshape((len(GREEKS), *shape) if wanted == "greeks" else shape)
