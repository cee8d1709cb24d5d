"""The lengths of a day, in years."""

TRADING_DAY = 1 / 252
#: A day of a market that rests on one day in seven, as many files of currencies do.
SIX_DAY_WEEK_DAY = 1 / 313
CALENDAR_DAY = 1 / 365
