"""The orders that cut a portfolio's risk most for their cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .._base.convert import Floats
from .draws import SCENARIOS
from .holdings import Holding
from .instruments import Instruments
from .limit import cheapest
from .risk import Exposure, Risk, Scenarios
from .search import Problem, best

#: The rounds in which orders are checked against the fully revalued portfolio.
_ROUNDS = 6
#: By default, options are traded only if they gain this much of the options' own risks.
_LEAST_GAIN = 0.015


@dataclass(frozen=True)
class Preferences:
    #: The most options to trade, or None for any number.
    legs: int | None
    risk_aversion: float | None
    risk_limit: float | None
    #: On the money traded in shares.
    cost: float
    #: For each order.
    fee: float


@dataclass(frozen=True)
class Orders:
    """Orders and what they leave. Each mapping is by underlying."""

    traded: dict[str, Holding]
    #: Per share: the ask of what is bought, and the bid of what is sold.
    prices: dict[str, Floats]
    costs: dict[str, Floats]
    #: The lines held, followed by the orders.
    after: dict[str, Exposure]
    risk: Risk

    @property
    def cost(self) -> float:
        return float(sum(costs.sum() for costs in self.costs.values()))

    @property
    def paid(self) -> float:
        """At the orders' prices, without fees. Negative if they raise money."""
        return float(sum(one.units @ self.prices[name] for name, one in self.traded.items()))

    @property
    def legs(self) -> int:
        return sum(int(np.count_nonzero(one.contracts.sign)) for one in self.traded.values())


def default_aversion(exposures: Mapping[str, Exposure], risk: Risk) -> float:
    """One over the root sum of squares of the options' own risks, each hedged with shares.

    Unlike the portfolio's risk, that does not shrink as legs are added. So a hedged portfolio
    does not ask for ever finer hedges.
    """
    own = sum(one.hedged_variance for one in exposures.values())
    return 1 / (float(np.sqrt(own)) or risk.rmse or 1.0)


def _worthwhile(problem: Problem, aversion: float, most: int | None) -> Floats:
    """The best orders at the default aversion, or shares alone if options add too little."""
    found, shares = best(problem, aversion, most), best(problem, aversion, 0)
    gain = problem.objective(shares, aversion) - problem.objective(found, aversion)
    return found if gain > _LEAST_GAIN / aversion else shares


class Trader:
    """Chooses orders for one portfolio among given instruments."""

    def __init__(
        self,
        scenarios: Scenarios,
        held: Mapping[str, Exposure],
        instruments: Mapping[str, Instruments],
        preferences: Preferences,
    ) -> None:
        self.scenarios, self.held, self.preferences = scenarios, held, preferences
        self.instruments = {name: one for name, one in instruments.items() if len(one.contracts)}
        self.untraded = scenarios.risk(held)
        self.aversion = preferences.risk_aversion or default_aversion(held, self.untraded)
        ends = np.cumsum([0, *(len(one.contracts) for one in self.instruments.values())])
        self._places = dict(zip(self.instruments, map(slice, ends, ends[1:]), strict=True))
        self._parts = {name: self._part(name) for name in self.instruments}
        self._problem = self._against(held, self._covariance())

    def orders(self, most: int | None) -> Orders:
        """With at most `most` options."""
        if self.untraded.rmse == 0:
            return self._orders(np.zeros(len(self._problem.cross)))
        if self.preferences.risk_limit is not None:
            return self._under_limit(self.preferences.risk_limit, most)
        if self.preferences.risk_aversion is not None:
            return self._orders(best(self._problem, self.aversion, most))
        quantities = _worthwhile(self._problem, self.aversion, most)
        found = self._orders(quantities)
        # The default aversion changes with the lines. What a second run would add is added now.
        for _ in range(_ROUNDS if found.legs else 0):
            problem = self._against(found.after, self._problem)
            more = _worthwhile(problem, default_aversion(found.after, found.risk), most)
            quantities = quantities + more
            too_many = most is not None and problem.legs(quantities) > most
            if not problem.legs(more) or too_many:
                break
            found = self._orders(quantities)
        return found

    def _under_limit(self, limit: float, most: int | None) -> Orders:
        """The search knows the options by their factors, and not the basis, so its risk is low."""
        aim, found = limit**2, []
        for attempt in range(_ROUNDS):
            quantities = cheapest(self._problem, aim, most)
            found.append(self._orders(quantities))
            expected, true = self._problem.left(quantities), found[-1].risk.rmse ** 2
            basis = found[-1].risk._slip
            if true <= limit**2 or expected > aim or basis >= limit**2:
                break
            # At first the basis is all that may be missing, and it needs no margin.
            known = 0 if attempt else basis
            aim = (
                min(expected, limit**2 - known) - max(true - known - limit**2, 0) * 1.5 * 2**attempt
            )
        return min(found, key=lambda orders: orders.risk.rmse)

    def _orders(self, quantities: Floats) -> Orders:
        all_costs, traded, prices, costs = self._problem.costs(quantities), {}, {}, {}
        for name, place in self._places.items():
            rows, offered = np.flatnonzero(quantities[place]), self.instruments[name]
            if len(rows):
                quantity = quantities[place][rows]
                traded[name] = Holding(name, offered.contracts[rows], quantity)
                prices[name] = np.where(quantity > 0, offered.ask[rows], offered.bid[rows])
                costs[name] = all_costs[place][rows]
        after = self.scenarios.traded(self.held, traded)
        return Orders(traded, prices, costs, after, self.scenarios.risk(after))

    def _part(self, name: str) -> tuple[Floats, Floats, Floats]:
        """An underlying's factors in the joint scenarios, and its instruments on them."""
        underlying, contracts = self.scenarios.underlyings[name], self.instruments[name].contracts
        share, options = underlying.revaluation.share_profits, contracts.sign != 0
        basis = underlying.factors.basis if options.any() else share[None] / share.std()
        loadings, rest = np.zeros((len(contracts), len(basis))), np.zeros(len(contracts))
        loadings[~options, 0] = share.std()
        if options.any():
            loadings[options], rest[options] = underlying.factors.of(contracts[options])
        sizes = contracts.multiplier
        return basis[:, self.scenarios.order[name]], loadings * sizes[:, None], rest * sizes**2

    def _covariance(self) -> Problem:
        """The problem of an empty portfolio."""
        parts, each = list(self._parts.values()), self.instruments.values()
        basis = np.vstack([np.empty((0, SCENARIOS)), *(part[0] for part in parts)])
        root = basis / np.sqrt(SCENARIOS)
        if len(basis) < SCENARIOS:
            root = np.linalg.cholesky(root @ root.T + 1e-12 * np.eye(len(basis)))
        factors = np.empty((sum(len(one.contracts) for one in each), root.shape[1]))
        first = 0
        for place, (own, loadings, _) in zip(self._places.values(), parts, strict=True):
            factors[place] = loadings @ root[first : first + len(own)]
            first += len(own)
        return Problem(
            factors=factors,
            diagonal=np.concatenate([[], *(part[2] for part in parts)]),
            cross=np.zeros(len(factors)),
            variance=0.0,
            buying=np.concatenate([[], *(one.buying for one in each)]),
            selling=np.concatenate([[], *(one.selling for one in each)]),
            fee=self.preferences.fee,
            shares=np.concatenate([[], *(one.contracts.sign for one in each)]) == 0,
        )

    def _against(self, held: Mapping[str, Exposure], problem: Problem) -> Problem:
        profits, cross = self.scenarios.profits(held.values()), np.empty(len(problem.cross))
        for name, (basis, loadings, rest) in self._parts.items():
            found = loadings @ (basis @ profits / SCENARIOS)
            if name in held:
                # What the factors leave of an option moves with the lines in that option alone.
                lines, offered = held[name].holding, self.instruments[name].contracts
                size = len(self.scenarios.underlyings[name].surface.chain.strike) + 1
                units = np.bincount(lines.contracts.quote + 1, lines.units, size)
                found += rest * units[offered.quote + 1] / offered.multiplier
            cross[self._places[name]] = -found
        # The basis reverses by itself, so no spread is paid to cut it.
        variance = self.scenarios.risk(held)._without_slip() ** 2
        return replace(problem, cross=cross, variance=variance)
