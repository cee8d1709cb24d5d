"""Merrill's holdings, dated by the close of business. "Security #" is its own number."""

from ..records import Layout

HOLDINGS = Layout(marks=("cobdate quantity",), headings={"security": "number"}, dayfirst=False)
