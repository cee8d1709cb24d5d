"""A hedge's price as a Black-Scholes volatility."""

from __future__ import annotations

from ... import _core
from ..._claims.payoffs import Call, Put
from ..solution import Solution

#: Yearly. The search runs between these.
_LOWEST, _HIGHEST = 1e-6, 20.0
#: The same under cash dividends, where each trial is a solve.
_SOLVED_RANGE = 0.005, 3.0
#: A share of the spot. A smaller time value is near the price's own error, and fixes no volatility.
_LEAST_TIME_VALUE = 1e-5


def black_scholes_price(hedge: Solution, sigma: float) -> float:
    return float(_core.delta_rule(hedge._core, "given", [sigma]).price)


def implied_volatility(hedge: Solution) -> float | None:
    """None unless the payoff is calls and puts, all sold: only then is there just one answer.

    The core's inversion takes one option. This takes a sum of them, on the hedge's own dates.
    """
    from scipy.optimize import brentq

    if not all(
        term.factor > 0 and isinstance(term.payoff, Call | Put) for term in hedge.payoff._terms()
    ):
        return None
    low, high = _SOLVED_RANGE if hedge._setup.cash_dividends else (_LOWEST, _HIGHEST)
    least = black_scholes_price(hedge, low) + _LEAST_TIME_VALUE * hedge.spot
    if not least < hedge.price < black_scholes_price(hedge, high):
        return None
    return float(brentq(lambda sigma: black_scholes_price(hedge, sigma) - hedge.price, low, high))
