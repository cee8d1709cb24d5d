"""Runs the self-financing account of each strategy on the same paths."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.convert import Floats
from .._hedging.analysis.given_paths import checked_prices
from .._hedging.dynamic import DynamicHedge
from .._hedging.hedge import Hedge
from .._models.model import Model
from .progress import Progress
from .strategies import OPTIMAL, Strategy, check_fits, make_rule


@dataclass(frozen=True, eq=False)
class Outcome:
    """The raw result of a run. Each array has a row per strategy."""

    names: tuple[str, ...]
    #: A column per path.
    errors: Floats
    #: The discounted money traded, in columns that each sum over some paths.
    traded: Floats
    #: The initial wealth, averaged over the paths.
    capital: Floats
    #: How many positions were extrapolated.
    outside: Floats
    #: Why a solve behind a strategy may miss its tolerance.
    warnings: tuple[str, ...]


def join(parts: Sequence[Outcome]) -> Outcome:
    """The runs of the same strategies on different paths, as one."""
    first = parts[0]
    sizes = [part.errors.shape[1] for part in parts]
    # Measured from the first, so that equal capitals stay equal to the last digit.
    excess = np.average([part.capital - first.capital for part in parts], axis=0, weights=sizes)
    return Outcome(
        first.names,
        np.hstack([part.errors for part in parts]),
        np.hstack([part.traded for part in parts]),
        first.capital + excess,
        np.sum([part.outside for part in parts], axis=0),
        tuple(dict.fromkeys(text for part in parts for text in part.warnings)),
    )


#: One value for all the strategies, or by name for some of them.
PerStrategy = Mapping[str, float | Floats] | float | Floats | None


def _each(value: PerStrategy, names: Mapping[str, Any]) -> list[Any]:
    return [value.get(name) if isinstance(value, Mapping) else value for name in names]


@dataclass(frozen=True, eq=False)
class Study:
    """All that a run needs but its paths. It pickles if the hedge and the strategies do."""

    hedge: Hedge
    strategies: dict[str, Any]
    cost: float
    #: Whether positions come from tables, which repay their making only on many paths.
    bulk: bool
    observe_state: bool = False
    #: A strategy that trades in the hedge's place. The hedge still gives the payments and states.
    optimal: Any = None

    def __post_init__(self) -> None:
        for name, strategy in self.strategies.items():
            if isinstance(strategy, Hedge):
                check_fits(name, strategy, self.hedge)

    def filter_moves(self) -> int:
        """The fewest prices in a step that give every filter the returns of its own period."""
        rivals = (s.hedge if isinstance(s, DynamicHedge) else s for s in self.strategies.values())
        stateful = [
            h for h in (self.hedge, *rivals) if isinstance(h, Hedge) and h.model._states.exist
        ]
        return math.lcm(*(_core.moves_per_step(h._core) for h in stateful))

    def check(self, paths: Any) -> Floats:
        moves = math.lcm(self.filter_moves(), _core.moves_per_step(self.hedge._core))
        return checked_prices("paths", paths, self.hedge, moves)

    def source(self, model: Model, seed: int, first: int, count: int) -> Any:
        """Paths from `model`, which starts from the hedge's state if it has states of that kind."""
        setup = self.hedge._setup
        if not _core.shares_states(self.hedge.model._core, model._core):
            setup = setup._replace(state=None)
        return _core.Source(model._core, setup.core(), self.filter_moves(), seed, first, count)

    @property
    def _named(self) -> dict[str, Any]:
        return {OPTIMAL: self.hedge if self.optimal is None else self.optimal, **self.strategies}

    @property
    def _rules(self) -> dict[str, Any]:
        return {name: make_rule(name, s, self.hedge, self.cost) for name, s in self._named.items()}

    def prices(
        self, source: Any, states: Floats | None = None, sigma: PerStrategy = None
    ) -> dict[str, Floats]:
        """Each strategy's own price on each path, from that path's state and volatility."""
        rules = self._rules
        rows = _core.own_prices(
            self.hedge._core, source, list(rules.values()), self.bulk, states, _each(sigma, rules)
        )
        return dict(zip(rules, rows, strict=True))

    def run(
        self,
        source: Any,
        capital: PerStrategy,
        progress: Progress = None,
        states: Floats | None = None,
        sigma: PerStrategy = None,
    ) -> Outcome:
        """`capital` is None for a strategy's own price, one number, or one per path.

        `sigma` has an entry per path and asset, after an axis of dates if it changes by date.
        """
        named, rules = self._named, self._rules
        wealth = [
            np.atleast_1d(rule.price if given is None else given)
            for rule, given in zip(rules.values(), _each(capital, rules), strict=True)
        ]
        start = [float(np.mean(amounts)) for amounts in wealth]
        errors, traded, outside = _core.run_accounts(
            self.hedge._core,
            source,
            list(rules.values()),
            wealth,
            self.cost,
            self.observe_state,
            self.bulk,
            states,
            _each(sigma, rules),
            progress,
        )
        for name, row, amounts in zip(named, errors, traded, strict=True):
            if not (np.isfinite(row).all() and np.isfinite(amounts).all()):
                raise ValueError(
                    f"the account of strategy {name!r} overflows: scale the payoff and the capital "
                    "down, lower cost, or give paths nearer to the hedged model's"
                )
        # A user's own Hedge gave its warnings when it was solved.
        solved = [name for name, strategy in named.items() if isinstance(strategy, Strategy)]
        misses = (f"strategy {name!r}: {text}" for name in solved for text in rules[name].warnings)
        return Outcome(
            tuple(named), errors, traded, np.array(start), np.array(outside, float), tuple(misses)
        )
