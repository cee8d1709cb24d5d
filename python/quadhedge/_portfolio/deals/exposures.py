"""Deals in tomorrow's scenarios."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._base.convert import Floats
from ..draws import SCENARIOS
from ..holdings import Holding
from ..risk import Exotic, Exposure, Scenarios, exposure
from ..underlyings import Underlying
from .valuation import Marked, Valuation


def with_deals(
    exposures: Mapping[str, Exposure], deals: Sequence[Marked], scenarios: Scenarios
) -> tuple[dict[str, Exposure], list[Floats]]:
    """Also gives each deal's slopes on the shares of its underlyings."""
    found, slopes = dict(exposures), []
    for deal in deals:
        own = dict(_exposures(deal.valuation, deal.quantity, scenarios))
        found |= {name: found[name].plus(one) for name, one in own.items()}
        slopes.append(np.array([one.delta for one in own.values()]))
    return found, slopes


def _exposures(
    valuation: Valuation, quantity: float, scenarios: Scenarios
) -> Iterator[tuple[str, Exposure]]:
    """A deal's own calls and puts are lines like the listed ones, with which they net."""
    rests = _remainder_profits(valuation, scenarios)
    for (name, underlying), rest in zip(valuation.underlyings.items(), rests, strict=True):
        lines = exposure(_as_listed(valuation.plain[name], quantity, underlying), underlying)
        if valuation.remainder is None:
            yield name, lines
            continue
        hedges, share = valuation.hedges[name], underlying.revaluation.share_profits
        each, noises = underlying.revaluation.of(hedges.contracts)
        profits = quantity * (hedges.units @ each + rest)
        noise, slope = (
            quantity**2 * float(hedges.units**2 @ noises),
            profits @ share / (share @ share),
        )
        hedged = float(np.mean((profits - slope * share) ** 2)) + noise
        exotic = Exotic(valuation.days[-1], profits, noise, float(slope), hedged)
        yield name, replace(lines, profits=lines.profits + profits, exotics=(exotic,))


def _as_listed(plain: Holding, quantity: float, underlying: Underlying) -> Holding:
    surface, options = underlying.surface, plain.contracts
    quote = surface.chain.find(options.sign, options.strike, options.expiry)
    quote = np.where(surface.american[quote] == options.american, quote, -1)
    return Holding(plain.underlying, replace(options, quote=quote), quantity * plain.quantity)


def _remainder_profits(valuation: Valuation, scenarios: Scenarios) -> Floats:
    """A row per underlying, in the order of its own scenarios. Each has a mean of zero."""
    if valuation.remainder is None:
        return np.zeros((len(valuation.underlyings), SCENARIOS))
    orders = np.array([scenarios.order[name] for name in valuation.underlyings])
    values = valuation.remainder.tomorrow(orders)
    return np.asarray(values - values.mean(axis=1, keepdims=True))
