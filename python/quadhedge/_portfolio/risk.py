"""The law of a portfolio's profit by the next date."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.convert import Floats, number
from .draws import SCENARIOS, draws, pairings
from .history import links
from .holdings import Holding
from .underlyings import Underlying


class Risk:
    """The profit by the next date, at market prices. Its mean is zero."""

    def __init__(self, profits: Floats, noise: float, slips: Mapping[str, float]) -> None:
        """`noise` is the variance of the contracts' own moves, and `slips` those of the spots'."""
        self._profits, self._slips, self._slip = profits, slips, sum(slips.values())
        self._noise = noise + self._slip

    @property
    def rmse(self) -> float:
        """The root mean square of the profit."""
        return float(np.sqrt(np.mean(self._profits**2) + self._noise))

    def var(self, level: float = 0.99) -> float:
        """The value at risk: the loss that is not exceeded with probability `level`."""
        return float(np.interp(_tail(level), np.arange(SCENARIOS) + 0.5, self._losses)) + 0.0

    def shortfall(self, level: float = 0.975) -> float:
        """The mean loss beyond the value at risk of that level."""
        weights = np.clip(_tail(level) - np.arange(SCENARIOS), 0, 1)
        return max(float(np.average(self._losses, weights=weights)), self.var(level))

    def _without_slip(self, name: str | None = None) -> float:
        """The `rmse` if no spot slipped against the quotes, or if that underlying's did not."""
        slip = self._slip if name is None else self._slips[name]
        return float(np.sqrt(max(self.rmse**2 - slip, 0)))

    @cached_property
    def _losses(self) -> Floats:
        """The largest first."""
        return -np.sort(self._profits + np.sqrt(self._noise) * draws().noise)

    def __repr__(self) -> str:
        return f"Risk(rmse={self.rmse:.6g}, var={self.var():.6g}, shortfall={self.shortfall():.6g})"


def _tail(level: float) -> float:
    """How many scenarios lie beyond a level."""
    level = number("level", level)
    if not 0 < level <= 0.999:
        raise ValueError(
            f"level is {level:g}: give a probability above 0 and at most 0.999, such as 0.99"
        )
    return (1 - level) * SCENARIOS


class Exotic(NamedTuple):
    """What a deal has on one underlying beside plain options. All is as for an `Exposure`."""

    expiry: np.datetime64
    profits: Floats
    noise: float
    slope: float
    hedged: float


@dataclass(frozen=True)
class Exposure:
    """A holding, revalued."""

    holding: Holding
    #: Its profit in each of its underlying's own scenarios.
    profits: Floats
    #: By line and per share: the variance of the contract's own noise,
    noise: Floats
    #: the slope of its profit on the share's,
    slope: Floats
    #: and the variance that is left when it is hedged with that many shares.
    hedged: Floats
    #: These are in `profits`, and in no line.
    exotics: tuple[Exotic, ...] = ()

    def plus(self, other: Exposure) -> Exposure:
        return Exposure(
            self.holding.plus(other.holding),
            self.profits + other.profits,
            np.r_[self.noise, other.noise],
            np.r_[self.slope, other.slope],
            np.r_[self.hedged, other.hedged],
            self.exotics + other.exotics,
        )

    @property
    def delta(self) -> float:
        """The slope of its profit on one share's."""
        return float(self.holding.units @ self.slope) + sum(one.slope for one in self.exotics)

    @property
    def noise_variance(self) -> float:
        return self.summed(self.noise) + sum(one.noise for one in self.exotics)

    @property
    def hedged_variance(self) -> float:
        """The sum over its contracts and deals, each hedged with shares."""
        return self.summed(self.hedged) + sum(one.hedged for one in self.exotics)

    @cached_property
    def net_units(self) -> Floats:
        """For each line, the units of all the lines in its contract."""
        which = self.holding.contracts.distinct()[1]
        return np.bincount(which, self.holding.units).astype(float)[which]

    def summed(self, variances: Floats) -> float:
        """The variance of a sum of parts that differ by contract, and have these per share."""
        return max(float(self.holding.units * self.net_units @ variances), 0.0)


def exposure(holding: Holding, underlying: Underlying) -> Exposure:
    revaluation = underlying.revaluation
    first, which = holding.contracts.distinct()
    contracts, share = holding.contracts[first], revaluation.share_profits
    profits, noise = revaluation.of(contracts)
    slope = np.where(contracts.sign == 0, 1.0, profits @ share / (share @ share))
    left = (np.einsum("ij,ij->i", profits, profits) - slope**2 * (share @ share)) / SCENARIOS
    hedged = np.where(contracts.expiry > underlying.surface.day, np.maximum(left, 0) + noise, 0)
    total = np.bincount(which, holding.units) @ profits
    return Exposure(holding, total, noise[which], slope[which], hedged[which])


class Scenarios:
    """The joint scenarios of several underlyings."""

    def __init__(self, underlyings: Mapping[str, Underlying], marked: Collection[str]) -> None:
        """`marked` are those whose shares are among the positions, at the stated spot."""
        self.underlyings, self.marked = dict(sorted(underlyings.items())), marked
        each = self.underlyings.values()
        pasts, skews = [one.past for one in each], [one.outlook.skew for one in each]
        self.links = links(list(self.underlyings), pasts, skews)
        #: For each underlying, which of its own scenarios comes in each joint one.
        self.order = dict(zip(self.underlyings, pairings(self.links.correlation), strict=True))

    def profits(self, exposures: Iterable[Exposure]) -> Floats:
        each = (one.profits[self.order[one.holding.underlying]] for one in exposures)
        return sum(each, np.zeros(SCENARIOS))

    def risk(self, exposures: Mapping[str, Exposure]) -> Risk:
        noise = sum(one.noise_variance for one in exposures.values())
        slips = {name: self.basis(one) for name, one in exposures.items()}
        return Risk(self.profits(exposures.values()), noise, slips)

    def basis(self, one: Exposure) -> float:
        """The variance that comes of shares and the options they hedge being marked out of step.

        Each price alone moves as the scenarios say, so only what offsets the other adds to it.
        """
        name, shares = one.holding.underlying, one.holding.contracts.sign == 0
        deltas = one.holding.units * one.slope
        others = deltas[~shares].sum() + sum(exotic.slope for exotic in one.exotics)
        if name in self.marked and (offset := -deltas[shares].sum() * others) > 0:
            return float(offset) * self.underlyings[name].basis
        return 0.0

    def traded(
        self, exposures: Mapping[str, Exposure], orders: Mapping[str, Holding]
    ) -> dict[str, Exposure]:
        """The exposures after orders, whose lines come last."""
        found = dict(exposures)
        for name, holding in orders.items():
            added = exposure(holding, self.underlyings[name])
            found[name] = found[name].plus(added) if name in found else added
        return found

    def contributions(self, exposures: Mapping[str, Exposure]) -> dict[str, Floats]:
        """Each line's covariance with the whole. With the exotics' they make its variance."""
        total, found = self.profits(exposures.values()), {}
        for name, one in exposures.items():
            order, holding = self.order[name], one.holding
            profits = self.underlyings[name].revaluation.of(holding.contracts)[0]
            common = profits @ total[np.argsort(order)] / SCENARIOS
            found[name] = holding.units * (common + one.net_units * one.noise)
            if basis := self.basis(one):
                found[name][np.argmax(holding.contracts.sign == 0)] += basis
        return found
