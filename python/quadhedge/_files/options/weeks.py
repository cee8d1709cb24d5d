"""thinkorswim's older names of expiries: MAR 14 is the third Friday, and MAR4 14 the fourth."""

from __future__ import annotations

import datetime
import re

from .contracts import MONTHS, last_trading_day

WEEK = rf"(?P<month>{'|'.join(MONTHS)})(?P<week>[1-5]?) (?P<year>[0-9]{{2}})"


def expiry_of_week(name: str, today: datetime.date | None, days: str) -> datetime.date | None:
    """None if there is no such Friday. The `days` left correct it for holidays and quarterlies."""
    if not (found := re.fullmatch(WEEK, name.upper())):
        return None
    first = datetime.date(2000 + int(found["year"]), MONTHS.index(found["month"]) + 1, 1)
    friday = first + datetime.timedelta((4 - first.weekday()) % 7 + 7 * int(found["week"] or 3) - 7)
    if today and re.fullmatch("-?[0-9]{1,4}", days) and 2000 <= today.year < 2100:
        counted = last_trading_day(*(today + datetime.timedelta(int(days))).timetuple()[:3])
        # A statement made after midnight counts a day less than its date implies.
        if abs((counted - friday).days) > 1:
            return counted if counted.replace(day=1) == first else None
    return friday if friday.month == first.month else None
