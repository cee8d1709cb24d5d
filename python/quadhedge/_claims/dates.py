"""A payoff's dates: steps for `solve`, or inside a deal calendar dates, which are kept as text."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.convert import integer, quoted
from .._base.frozen import Frozen

Date = int | str | datetime.date | np.datetime64
CALENDAR = (str, datetime.date, np.datetime64)
#: The arguments of payoffs that list dates.
_LISTS = ("dates", "barrier_dates")
LAST_STEP = 10_000
#: As a note's `barrier_dates`, every step. It stays a word until calendar dates become steps.
DAILY = "daily"


def checked_date(name: str, date: Any) -> Any:
    """A step, or a calendar date such as "2025-06-20"."""
    if not isinstance(date, CALENDAR):
        return integer(name, date)
    # Imported here, since a solve loads no pandas.
    from .._marketdata.days import as_day

    return str(as_day(name, date))


def listed_steps(name: str, dates: Iterable[Any]) -> tuple[Any, ...]:
    if isinstance(dates, str) or not isinstance(dates, Iterable):
        raise TypeError(
            f"{name} is {quoted(dates)}: give a list of steps, such as [21, 42, 63], or in a deal "
            "a list of calendar dates"
        )
    found = tuple(checked_date(f"an entry of {name}", date) for date in dates)
    if len(set(map(type, found))) > 1:
        raise TypeError(f"{name} has both steps and calendar dates: give one kind")
    for first, second in pairwise(found):
        if isinstance(first, str) and first >= second:
            raise ValueError(
                f"{name} has {second} after {first}, which is out of order: give each date once, "
                "the earliest first"
            )
    return found


def sorted_steps(name: str, dates: Iterable[Any] | None) -> tuple[Any, ...] | None:
    return None if dates is None else tuple(sorted(listed_steps(name, dates)))


def for_core(dates: Any) -> Any:
    """Of one, a tuple or None. Calendar dates become its last steps, so that it checks the rest."""
    if isinstance(dates, tuple) and dates and isinstance(dates[0], str):
        return tuple(range(LAST_STEP + 1 - len(dates), LAST_STEP + 1))
    return LAST_STEP if isinstance(dates, str) else dates


def parts_of(payoff: Frozen) -> Iterator[Any]:
    """It, and all the payoffs inside it."""
    yield payoff
    arguments = payoff._arguments
    for _, part in arguments.get("terms", ()):
        yield from parts_of(part)
    if "payoff" in arguments:
        yield from parts_of(arguments["payoff"])


def _lists_in(payoff: Frozen) -> dict[str, tuple[Any, ...]]:
    return {name: x for name in _LISTS if isinstance(x := payoff._arguments.get(name), tuple)}


def own_dates(payoff: Frozen) -> set[Any]:
    """Without those of the payoffs inside it."""
    found = set().union(*_lists_in(payoff).values())
    return found | {payoff._arguments["step"]} if "step" in payoff._arguments else found


def dates_in(payoff: Frozen) -> set[Any]:
    return set().union(*map(own_dates, parts_of(payoff)))


def with_dates(payoff: Any, steps: Mapping[str, int]) -> Any:
    """The same, with steps for its calendar dates."""
    arguments = payoff._arguments
    changes: dict[str, Any] = {
        name: [steps[date] for date in dates] for name, dates in _lists_in(payoff).items()
    }
    if "step" in arguments:
        changes["step"] = steps[arguments["step"]]
    if "payoff" in arguments:
        changes["payoff"] = with_dates(arguments["payoff"], steps)
    if "terms" in arguments:
        changes["terms"] = tuple((x, with_dates(part, steps)) for x, part in arguments["terms"])
    return payoff._replace(**changes) if changes else payoff


def require_steps(payoffs: Iterable[Frozen]) -> None:
    for payoff in payoffs:
        # A call or a put has no date, and the quickest solves take microseconds.
        if "strike" in payoff._arguments:
            continue
        if dates := [date for date in dates_in(payoff) if isinstance(date, str)]:
            raise ValueError(
                f"the payoff has the calendar date {min(dates)}, which only a Deal takes: here "
                "give whole numbers of steps from today, such as 21"
            )
