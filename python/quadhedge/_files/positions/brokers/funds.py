"""The daily holdings that American funds publish, such as those of YieldMax and Pacer."""

from ..records import Layout

HOLDINGS = Layout(marks=("date stockticker cusip shares",), dayfirst=False)
