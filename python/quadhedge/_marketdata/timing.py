"""An option's life in days, as a number of rows of a price history."""

from __future__ import annotations

from typing import Any

from .._base.convert import integer
from .._base.periods import CALENDAR_DAY, TRADING_DAY
from .._base.wording import argument


def days_per_row(period: float) -> int:
    """In trading days. It is 1 for rows a day apart or less."""
    return max(1, round(period / TRADING_DAY))


def steps_in(days: Any, period: float, per_day: int | None = None, nearest: bool = False) -> int:
    """In a daily history a day is a row. A week has 5 days, a month 21 and a year 252.

    `per_day` is the rows of a day, if the dates show several. With `nearest`, days that make no
    whole number of rows are rounded and not refused.
    """
    count = integer("days", days)
    if count < 1:
        raise ValueError(f"{argument('days')} is {count}: give at least 1")
    if per_day is not None:
        return count * per_day
    if period < 0.99 * CALENDAR_DAY:
        # The period tells which year it was cut from: 1/8760 is an hour of 365 days, and 1/1638
        # one of 252 days of six and a half.
        choices = TRADING_DAY / period, CALENDAR_DAY / period
        rows = min(choices, key=lambda n: abs(n - round(2 * n) / 2))
        return max(1, round(count * rows))
    each = days_per_row(period)
    if nearest:
        return max(1, round(count / each))
    steps, rest = divmod(count, each)
    if rest:
        whole = " or ".join(str(n * each) for n in (steps, steps + 1) if n)
        raise ValueError(
            f"{argument('days')} is {count}, but the prices are {each} trading days apart: "
            f"give {whole}, or use daily prices"
        )
    return steps
