"""How listed contracts become payoffs on the model's dates. The contracts themselves hold none."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._claims.contracts import American
from ..._claims.payoffs import Call, Payoff, Put
from ..._hedging.hedge import Hedge, solve_many
from ..._hedging.methods import Convolution
from ..._tables.cells import Integers, Mask
from ..today import Today
from .lives import Lives

#: For books with American lines. It errs by a tenth of a cent on a share of 100, and a finer
#: tolerance takes several times as long.
ROUGH = Convolution(1e-5)


@dataclass(frozen=True, eq=False)
class Pricing:
    today: Today
    lives: Lives
    #: Whether European payoffs too are solved only as finely as American ones.
    rough: bool = False

    def steps(self, options: pd.DataFrame) -> Integers:
        return self.lives.steps(options)

    def early(self, options: pd.DataFrame) -> Mask:
        """Those that are American, and could gain by it."""
        return (options["style"] == "american").to_numpy() & self.could_gain(options)

    def could_gain(self, options: pd.DataFrame) -> Mask:
        steps, calls = self.steps(options), (options["type"] == "call").to_numpy()
        if not steps.any():
            return np.zeros(len(options), bool)
        gains: Mask = self.today.outlook.pays_to_exercise(calls, np.maximum(steps, 1))
        return gains & (steps > 0)

    def units(self, options: pd.DataFrame) -> list[Payoff]:
        """What each live option pays on one share."""
        return [_unit(*terms) for terms in self._terms(options)]

    def owed(self, options: pd.DataFrame) -> Payoff:
        """What the holder of these options owes, which is the payoff to hedge."""
        terms = [size * _unit(*key) for key, size in self.net_sizes(options).items()]
        # Pairs are summed, since each sum copies its terms.
        while len(terms) > 1:
            terms = [sum(terms[i + 1 : i + 2], terms[i]) for i in range(0, len(terms), 2)]
        return terms[0] if terms else 0 * Call(self.today.spot)

    def net_sizes(self, options: pd.DataFrame) -> dict[tuple[Any, ...], float]:
        """The shares on which each live contract is owed. One that is bought back is gone."""
        sizes: dict[tuple[Any, ...], float] = {}
        held = options["quantity"] * options["multiplier"]
        for key, size in zip(self._terms(options), held, strict=True):
            sizes[key] = sizes.get(key, 0.0) - size
        return {key: size for key, size in sizes.items() if size and key[2]}

    def solve(self, payoffs: list[Payoff], steps: int, **terms: Any) -> list[Hedge]:
        """Together, since payoffs that have an American term in common share its solve."""
        american = self.rough or any(payoff._has(American) for payoff in payoffs)
        method = ROUGH if american else None
        market = self.today.market(max(steps, 1))
        return solve_many(self.today.model, payoffs, **market, method=method, **terms)

    def _terms(self, options: pd.DataFrame) -> list[tuple[str, float, int, bool]]:
        steps, early = self.steps(options).tolist(), self.early(options).tolist()
        return list(zip(options["type"], options["strike"], steps, early, strict=True))


def as_european(options: pd.DataFrame) -> pd.DataFrame:
    return options.assign(style="european")


def _unit(kind: str, strike: float, step: int, early: bool) -> Payoff:
    payoff: Payoff = (Call if kind == "call" else Put)(strike)
    return (American(payoff) if early else payoff).at(step)
