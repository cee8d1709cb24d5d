"""The lines of a portfolio, their spellings, and what the writers of position files share.

A writer takes the lines, and a `random.Random` that chooses the spellings and the clutter.
"""

import csv
import datetime
import io
from typing import NamedTuple


class Line(NamedTuple):
    underlying: str
    type: str
    strike: float | None
    expiry: datetime.date | None
    quantity: int

    @property
    def letter(self):
        return self.type[0].upper()

    @property
    def right(self):
        return self.type.upper()

    def day(self, form):
        return f"{self.expiry:{form}}".upper()

    def occ(self, pad=6):
        thousandths = round(1000 * self.strike)
        return f"{self.underlying:{pad}}{self.expiry:%y%m%d}{self.letter}{thousandths:08}"

    def short(self):
        return f"{self.underlying}{self.expiry:%y%m%d}{self.letter}{self.strike:g}"


PORTFOLIO = [
    Line("ABC", "put", 92.5, datetime.date(2025, 6, 6), -12),
    Line("ABC", "shares", None, None, 1200),
    Line("C", "call", 20, datetime.date(2025, 7, 11), 5),
    Line("XYZ", "shares", None, None, -40),
]

SPELLINGS = [
    Line.occ,
    lambda x: x.occ(1),
    lambda x: f".{x.short()}",
    lambda x: f"O:{x.occ(1)}",
    lambda x: f"{x.underlying} {x.day('%y%m%d')}{x.letter}{x.strike:g}",
    lambda x: f"{x.underlying}_{x.day('%m%d%y')}{x.letter}{x.strike:g}",
    lambda x: f"{x.underlying} {x.day('%d%b%y')} {x.strike:g} {x.letter}",
    lambda x: f"{x.underlying} {x.expiry:%b %d '%y} ${x.strike:g} {x.type.title()}",
    lambda x: f"{x.underlying} {x.day('%m/%d/%Y')} {x.type.title()} ${x.strike:,.2f}",
    lambda x: f"{x.underlying} ${x.strike:g} {x.type.title()} {x.day('%m/%d/%y')}",
    lambda x: f"{x.underlying} US {x.day('%m/%d/%y')} {x.letter}{x.strike:g} Equity",
    lambda x: f"{x.underlying} {x.expiry} {x.strike:g} {x.type}",
    lambda x: f"{x.underlying} {x.day('%y%m%d')} {x.letter} {x.strike:.2f}",
]
FOOTNOTES = [
    'Prices marked "delayed may be 15 minutes old.',
    '"The data here is for information, and is no offer."',
    '"An "M" beside a quantity marks a memo."',
    "Short positions are shown with a minus, and closed positions are not shown in this file.",
]


def text_of(rows, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def options(lines):
    return [x for x in lines if x.type != "shares"]


def shares(lines):
    return [x for x in lines if x.type == "shares"]


def cluttered(rows, clutter, rng):
    """With some of `clutter`, each at any place."""
    rows = list(rows)
    for row in rng.sample(clutter, rng.randint(0, len(clutter))):
        rows.insert(rng.randint(0, len(rows)), row)
    return rows


def named(lines, spell):
    return [(x, x.underlying if x.type == "shares" else spell(x)) for x in lines]
