"""Interest rates, by date and by maturity."""

from __future__ import annotations

import datetime
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats, floats, number
from .._base.wording import argument
from .days import Day, Days, as_days

_TENOR = re.compile(r"([0-9.]+) ?([DWMY])[A-Z]*")
_YEARS_IN = {"D": 1 / 365, "W": 7 / 365, "M": 1 / 12, "Y": 1.0}
_LONGEST_MATURITY = 50


@dataclass(frozen=True, eq=False)
class Curve:
    """Continuous zero rates. Between maturities the forward rate is flat, and beyond, the rate."""

    years: Floats
    rates: Floats

    @classmethod
    def flat(cls, rate: float) -> Curve:
        return cls(np.ones(1), np.array([rate]))

    def at(self, years: Any) -> Any:
        held = np.clip(years, self.years[0], self.years[-1])
        return np.interp(held, self.years, self.rates * self.years) / held


@dataclass(frozen=True, eq=False)
class Rates:
    """A curve for each of some dates, or one for all."""

    days: Days | None
    years: Floats
    #: A row per date and a column per maturity, with NaN where there is no rate.
    table: Floats

    @classmethod
    def of(cls, rate: Any) -> Rates:
        """From a number, a mapping or Series by date or by maturity, or a table of both."""
        if isinstance(rate, Mapping):
            rate = pd.Series(dict(rate), dtype=object)
        if isinstance(rate, pd.DataFrame):
            days, years = as_days("rate", rate.index), _maturities(rate.columns)
        elif not isinstance(rate, pd.Series):
            days, years, rate = None, np.ones(1), pd.Series([_finite(number("rate", rate))])
        elif all(_years(label) is not None for label in rate.index):
            days, years = None, _maturities(rate.index)
        else:
            days, years = as_days("rate", rate.index), np.ones(1)
        if rate.isna().to_numpy().all():
            raise ValueError("rate has no numbers: omit it, and it is read from the quotes")
        table = floats("rate", rate.to_numpy(object, na_value=np.nan)).reshape(-1, len(years))
        _finite(table.flat[np.nanargmax(np.abs(table))])
        by_years = np.argsort(years)
        by_day = np.arange(1) if days is None else np.argsort(days, kind="stable")
        return cls(
            None if days is None else days[by_day], years[by_years], table[by_day][:, by_years]
        )

    def on(self, day: Day) -> Curve:
        """The last curve known on that day."""
        known = self.table if self.days is None else self.table[self.days <= day]
        known = known[~np.isnan(known).all(axis=1)]
        if not len(known):
            raise ValueError(
                f"rate has no value on or before {day}: give earlier dates, or for a curve, its "
                "maturities in years"
            )
        given = ~np.isnan(known[-1])
        return Curve(self.years[given], known[-1][given])


def _finite(rate: float) -> float:
    if not abs(rate) < 1:
        raise ValueError(
            f"{argument('rate')} is {rate:g}: give a yearly decimal, such as 0.05 for 5%"
        )
    return rate


def _years(label: Any) -> float | None:
    """A maturity, from years, a length of time or a tenor such as 3M."""
    if isinstance(label, datetime.timedelta):
        return label / datetime.timedelta(days=365)
    if isinstance(label, str) and (tenor := _TENOR.fullmatch(label.strip().upper())):
        return float(tenor[1]) * _YEARS_IN[tenor[2]]
    return float(label) if isinstance(label, numbers.Real) else None


def _maturities(labels: pd.Index[Any]) -> Floats:
    years = np.array([_years(label) for label in labels], float)
    if not ((years >= 0) & (years <= _LONGEST_MATURITY)).all() or len(set(years)) < len(years):
        raise ValueError(
            f"rate has the maturities {', '.join(map(str, labels[:12]))}: give each once, in years "
            "or as a tenor such as '3M'"
        )
    return years.clip(1e-9)
