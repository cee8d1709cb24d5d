"""The accounts of strategies that trade options too, beside those that trade only shares."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.convert import Floats
from .._hedging.dynamic import DynamicHedge
from .._hedging.hedge import Hedge
from .accounts import Outcome, PerStrategy, Study
from .progress import Progress
from .strategies import Strategy


class DeltaVegaHedge(Strategy):
    """Holds the instruments that cancel the payoff's vega, and the shares that cancel the delta.

    It is the rival of a `dynamic_hedge`, whose instruments it trades. The Greeks are the slopes of
    the model's values in the price and in the model's variance. Under a model that has no such
    state, vega is that of Black and Scholes: gamma times the time to expiry. With several
    instruments it takes the smallest quantities that cancel the vega.
    """

    _name = "delta-vega"

    def _rule(self, hedge: Hedge) -> Any:
        raise ValueError(
            "DeltaVegaHedge needs options to trade: compare it with the result of dynamic_hedge"
        )


@dataclass(frozen=True, eq=False)
class OptionStudy(Study):
    """`optimal` or a strategy is a `DynamicHedge`. `hedge` trades shares alone."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, other in self.strategies.items():
            if isinstance(other, DynamicHedge) and not _same_problem(other.hedge, self.hedge):
                raise ValueError(
                    f"strategy {name!r} is a dynamic hedge of another payoff or market: give it "
                    "the hedge's own, and change only the instruments or the model"
                )

    def run(
        self,
        source: Any,
        capital: PerStrategy,
        progress: Progress = None,
        states: Floats | None = None,
        sigma: PerStrategy = None,
    ) -> Outcome:
        named = self._named
        in_shares = {n: s for n, s in named.items() if not isinstance(s, _TRADE_OPTIONS)}
        plain = Study(self.hedge, in_shares, self.cost, self.bulk, self.observe_state)
        outcome = plain.run(source, capital, progress, states, sigma)
        rows = {
            name: (outcome.errors[i], outcome.traded[i], outcome.capital[i], outcome.outside[i])
            for i, name in enumerate(outcome.names)
        }
        first = next(each for each in named.values() if isinstance(each, DynamicHedge))
        for name in (name for name in named if name not in in_shares):
            rival = isinstance(named[name], DeltaVegaHedge)
            dynamic = first if rival else named[name]
            own = dynamic.price if rival else dynamic.hedge.capital
            start = capital if isinstance(capital, float) else own
            errors, traded, outside = dynamic._solved.account(
                rival, source, start, self.cost, self.observe_state, progress
            )
            # Only a row's sum counts, and the two kinds of account may differ in their blocks.
            rows[name] = (
                errors,
                np.pad([sum(traded)], (0, outcome.traded.shape[1] - 1)),
                start,
                outside,
            )
        errors, traded, start, outside = map(
            np.array, zip(*map(rows.__getitem__, named), strict=True)
        )
        if not np.isfinite(errors).all():
            raise ValueError("the accounts overflow: scale the payoff and the capital down")
        return replace(
            outcome,
            names=tuple(named),
            errors=errors,
            traded=traded,
            capital=start,
            outside=outside,
        )


_TRADE_OPTIONS = (DynamicHedge, DeltaVegaHedge)


def _same_problem(one: Hedge, other: Hedge) -> bool:
    markets = [hedge._setup._replace(state=None, capital=None) for hedge in (one, other)]
    return one.payoff == other.payoff and markets[0] == markets[1]
