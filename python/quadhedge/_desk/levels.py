"""The prices that a payoff names, which `hedge` takes in money and `backtest` in percent."""

from __future__ import annotations

from collections.abc import Iterator

from .._claims.contracts import Barrier
from .._claims.payoffs import Payoff


def levels(payoff: Payoff) -> Iterator[tuple[str, float]]:
    """Each "strike" and "barrier" above zero."""
    for _, leg, _ in payoff._legs():
        if isinstance(inner := getattr(leg, "payoff", None), Payoff):
            yield from levels(inner)
        elif (strike := getattr(leg, "strike", None)) is not None and strike > 0:
            yield "strike", strike
        if isinstance(leg, Barrier):
            yield from (("barrier", level) for level in (leg.below, leg.above) if level)
