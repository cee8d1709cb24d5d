"""Fidelity's positions, whose "Type" is that of the account."""

from ..records import Layout

POSITIONS = Layout(
    marks=("symbol quantity lastprice currentvalue type", "accountname symbol lastprice type"),
    account_type="type",
    dayfirst=False,
)
