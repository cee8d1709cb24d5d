"""Saxo's positions, whose "Amount" is the quantity and whose "Instrument" is a name."""

from ..records import Layout

POSITIONS = Layout(
    marks=("instrument ls amount",), headings={"amount": "quantity", "instrument": "name"}
)
