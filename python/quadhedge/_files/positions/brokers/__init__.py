"""The layouts of brokers' exports, a module for each.

Most exports need none: their headings are in `words.py`, and their symbols in `contracts.py`.
"""

from __future__ import annotations

from ..records import Layout
from . import (
    canadian,
    degiro,
    fidelity,
    funds,
    interactive_brokers,
    merrill,
    moomoo,
    saxo,
    thinkorswim,
    zerodha,
)

LAYOUTS = (
    interactive_brokers.ACTIVITY,
    interactive_brokers.FLEX,
    interactive_brokers.WORKSTATION,
    thinkorswim.POSITION_STATEMENT,
    thinkorswim.ACCOUNT_STATEMENT,
    fidelity.POSITIONS,
    canadian.HOLDINGS,
    funds.HOLDINGS,
    merrill.HOLDINGS,
    degiro.PORTFOLIO,
    moomoo.POSITIONS,
    saxo.POSITIONS,
    zerodha.POSITIONS,
)
_PLAIN = Layout()


def layout_of(keys: set[str]) -> Layout:
    """`keys` are the headings of a table."""
    return next((layout for layout in LAYOUTS if layout.fits(keys)), _PLAIN)
