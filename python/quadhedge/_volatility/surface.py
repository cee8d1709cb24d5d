"""One underlying's prices for every strike and expiry, fitted to a chain."""

from __future__ import annotations

import warnings
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._base.convert import optional_positive
from .._base.wording import argument
from .._files.chains.memory import checked_quotes
from .._marketdata.chains import Chain, split_chains
from .._marketdata.days import DAY, Days, Sessions, as_day, as_days
from .._marketdata.events import Events
from .._marketdata.rates import Rates
from .._tables.cells import listing
from .fit import fit_chain
from .fitted import FittedSurface
from .formula_arguments import Broadcast
from .results.tables import expiry_table, quote_table
from .results.words import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def fit_surface(
    chain: Any,
    *,
    spot: float | None = None,
    date: Any = None,
    rate: Any = None,
    dividends: Any = None,
    earnings: Any = None,
    calendar: str | None = None,
) -> Surface:
    """Fit a surface with no arbitrage to the quotes of one underlying on one date.

    Parameters
    ----------
    chain
        A table as from `read_options`, with `type`, `strike`, `expiry`, `bid` and `ask`.
    spot
        By default the chain's own, unless its quotes imply another.
    date
        The date of the quotes, if the chain has none or several.
    rate
        Yearly and continuous: a number, a Series by date, or a curve by years to maturity. By
        default it is read from the quotes.
    dividends
        Maps ex-dates to cash. Those left out are taken for a cost of borrowing the share.
    earnings
        The dates whose close first reflects the news.
    calendar
        The exchange whose trading days count, such as "XNYS". By default weekdays do.

    Raises
    ------
    ValueError
        If there is too little to fit. Bad quotes are left out, and named in `Surface.quotes`.
    """
    one = _one_chain(checked_quotes(chain, "chain"), date)
    events = Events.of(dividends, earnings)
    for name, days in (("dividends", events.ex_days), ("earnings", events.earnings)):
        if len(past := days[days <= one.day]):
            warnings.warn(
                f"{name} has {listing(list(map(str, past)))}, not after the quotes of {one.day}: "
                "only later dates count",
                stacklevel=2,
            )
    curve = None if rate is None else Rates.of(rate).on(one.day)
    fitted = fit_chain(one, events, curve, Sessions.of(calendar), optional_positive("spot", spot))
    for doubt in fitted.doubts:
        warnings.warn(doubt, stacklevel=2)
    return Surface(fitted)


def _one_chain(quotes: pd.DataFrame, date: Any) -> Chain:
    if quotes.empty:
        raise ValueError("chain has no quotes: give bids and asks near the money")
    days = quotes["date"].to_numpy().astype(DAY)
    stated = np.unique(days[~np.isnat(days)])
    if date is None and len(stated) != 1:
        found = f"{len(stated)} dates, and a Market holds them all" if len(stated) else "no date"
        raise ValueError(
            f"chain has {found}: give {argument('date')}, the day of the quotes to fit"
        )
    day = stated[0] if date is None else as_day("date", date)
    if len(stated) and day not in stated:
        span = " to ".join(dict.fromkeys(map(str, stated[[0, -1]])))
        raise ValueError(
            f"date is {day}, but the chain's quotes are of {span}: give one of its dates"
        )
    if len(stated) > 1 or np.isnat(days).any():
        quotes = quotes[(days == day) | (np.isnat(days) & (len(stated) < 2))]
        quotes = quotes.assign(date=pd.Timestamp(day))
    chains = split_chains(quotes)
    if len(chains) > 1:
        raise ValueError(
            f"chain has the underlyings {listing(list(chains))}: keep the rows of one, or use "
            "Market(chain).surface(underlying)"
        )
    return chains.popitem()[1][day]


class Surface:
    """What `fit_surface` returns.

    Its methods take numbers, arrays or Series, which broadcast. An expiry is any date after that of
    the quotes, listed or not.
    """

    def __init__(self, fitted: FittedSurface) -> None:
        self._fitted = fitted

    @property
    def underlying(self) -> str:
        """The ticker, or "" if the chain names none."""
        return self._fitted.chain.underlying

    @property
    def date(self) -> pd.Timestamp:
        """Of the quotes."""
        return pd.Timestamp(self._fitted.day)

    @property
    def spot(self) -> float:
        """The price of the underlying that goes with the quotes."""
        return self._fitted.spot

    @property
    def expiries(self) -> pd.DatetimeIndex:
        """Those whose quotes were fitted."""
        return pd.DatetimeIndex(self._fitted.expiries.astype("datetime64[ns]"), name="expiry")

    @property
    def notes(self) -> list[str]:
        """What was assumed, in sentences."""
        return list(self._fitted.notes)

    @property
    def quotes(self) -> pd.DataFrame:
        """A row per quote, in the chain's order.

        `fitted` is the surface's price, `inside` whether that is within the bid and the ask, and
        `left_out` why the quote was not used, or "". `implied_bid`, `implied`, `implied_ask` and
        `implied_fitted` are Black's volatilities, after taking off the value of early exercise.
        """
        return self._quotes.copy()

    @property
    def earnings_moves(self) -> pd.Series[float]:
        """By earnings date, the standard deviation of the jump in the log price.

        It is NaN after the last expiry, or where no span between expiries is free of earnings.
        """
        declared = [lump for lump in self._fitted.lumps if lump.declared]
        dates = pd.DatetimeIndex(self._fitted.events.earnings.astype("datetime64[ns]"), name="date")
        return pd.Series(np.sqrt([lump.variance for lump in declared]), dates, float, "move")

    def price(self, type: Any, strike: Any, expiry: Any, style: Any = None) -> Any:
        """Per share. `type` is "call" or "put", and `style` is by default the chain's."""
        style = self._fitted.style if style is None else style
        given = self._checked(
            dict(type=type, strike=strike, expiry=expiry, style=style), today=True
        )
        return given.labelled(self._fitted.price(*given.columns), "price")

    def volatility(self, strike: Any, expiry: Any) -> Any:
        """Black's volatility of the European option, over calendar days / 365."""
        given = self._checked({"strike": strike, "expiry": expiry})
        return given.labelled(self._fitted.volatility(*given.columns), "volatility")

    def forward(self, expiry: Any) -> Any:
        """The forward price."""
        given = self._checked({"expiry": expiry}, today=True)
        return given.labelled(self._fitted.forward(*given.columns), "forward")

    def discount(self, expiry: Any) -> Any:
        """Today's value of 1 paid then."""
        given = self._checked({"expiry": expiry}, today=True)
        return given.labelled(self._fitted.discount(*given.columns), "discount")

    def density(self, price: Any, expiry: Any) -> Any:
        """The risk-neutral density of the underlying's price then."""
        given = self._checked({"price": price, "expiry": expiry})
        return given.labelled(self._fitted.density(*given.columns), "density")

    def plot(self) -> Figure:
        """The smiles with their bids and asks, the term structure, the density and the forwards."""
        from .._show.canvas import for_user
        from .results.plots import draw_overview

        return for_user(lambda figure: draw_overview(figure, self._fitted, self._quotes))

    def __repr__(self) -> str:
        return summary(self._fitted, self._quotes, expiry_table(self._fitted, self._quotes))

    @cached_property
    def _quotes(self) -> pd.DataFrame:
        return quote_table(self._fitted)

    def _checked(self, given: dict[str, Any], today: bool = False) -> Broadcast:
        found = Broadcast(given, expiry=self._later(given["expiry"], today))
        for name, array in zip(given, found.columns, strict=True):
            if name in ("strike", "price") and not (good := (array > 0) & (array < np.inf)).all():
                bad = array[~good].flat[0]
                raise ValueError(f"{name} has {bad:g}: it must be a finite number above zero")
        return found

    def _later(self, expiry: Any, today: bool) -> Days:
        days, day = as_days("expiry", expiry), self._fitted.day
        if (days < day if today else days <= day).any():
            when = "before" if today else "not after"
            raise ValueError(
                f"expiry has {days.min()}, {when} the quotes of {day}: give a later date"
            )
        return days
