"""The prices that a payoff names, which `hedge` takes in money and `backtest` in percent."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.convert import vector
from .._claims.contracts import Barrier
from .._claims.notes import Autocall
from .._claims.payoffs import Payoff


def levels(payoff: Payoff) -> Iterator[tuple[str, float]]:
    """Each "strike", "barrier" and "initial price" above zero."""
    for _, part, _ in payoff._terms():
        if isinstance(inner := getattr(part, "payoff", None), Payoff):
            yield from levels(inner)
        elif (strike := getattr(part, "strike", None)) is not None and strike > 0:
            yield "strike", strike
        if isinstance(part, Autocall):
            yield from (("initial price", price) for price in vector("initial", part.initial))
        if isinstance(part, Barrier):
            yield from (("barrier", level) for level in (part.below, part.above) if level)
