"""The strategies that `compare` sets against the optimal hedge."""

from __future__ import annotations

import inspect
import math
import re
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, Numbers, floats, number, numbers, vector
from .._base.frozen import Frozen
from .._hedging.dynamic import DynamicHedge
from .._hedging.hedge import Hedge, solve_setup
from .._hedging.units import volatility_mistakes, warn_of_units
from .._models.states import States

OPTIMAL = "optimal"

_VOLATILITIES = {
    "forecast": "the volatility that the model expects to maturity",
    "historical": "the volatility of the 252 returns before the sale",
    "ewma": "a volatility updated daily, with a decay of 0.94",
    "implied": "the day's implied volatility",
}

Strategies = Iterable[Any] | Mapping[str, Any]


class Strategy(Frozen, ABC):
    """A recipe that becomes a rule once it is given the hedge to compete with."""

    _name: str

    def __init__(self) -> None:
        self._freeze(None)

    @abstractmethod
    def _rule(self, hedge: Hedge) -> Any: ...

    def _charged_rule(self, hedge: Hedge, cost: float) -> Any:
        """The rule in a run that charges `cost`."""
        return self._rule(hedge)

    def _meaning(self) -> str:
        """What it does, for the reader of a report."""
        return (inspect.getdoc(self) or "").partition("\n\n")[0].replace("\n", " ")


def check_volatilities(name: str, sigma: ArrayLike) -> None:
    values = np.ravel(sigma)
    wrong = values[~((values >= 1e-8) & (values <= 1e3))]
    if wrong.size or not values.size:
        shown = wrong[0] if wrong.size else "empty"
        raise ValueError(f"{name} is {shown}: give a yearly volatility in decimals, such as 0.2")


class DeltaHedge(Strategy):
    """Holds the payoff's Black-Scholes delta, and starts from its Black-Scholes price.

    `sigma` is None for the model's long-run volatility, a number or one per asset, or "forecast"
    for the variance that the model expects to maturity from the current state. A backtest also
    takes "historical", the volatility of the 252 returns before the sale; "ewma", the daily
    exponential mean of squared returns with a decay of 0.94; and "implied", the day's quote.
    Correlations are the model's. The delta in an asset that cannot be traded is held in its best
    proxies. The long-run variance is that of the regimes under their stationary law, or of a GARCH
    model at its default state.

    >>> DeltaHedge("forecast")
    DeltaHedge(sigma='forecast')
    """

    sigma: Numbers | str | None
    _name = "delta"

    def __init__(self, sigma: ArrayLike | str | None = None) -> None:
        if isinstance(sigma, str):
            if sigma not in _VOLATILITIES:
                names = ", ".join(f'"{name}"' for name in _VOLATILITIES)
                raise ValueError(f"sigma is {sigma!r}: give None, a number, or one of {names}")
        elif sigma is not None:
            sigma = numbers("sigma", sigma)
            check_volatilities("sigma", sigma)
            warn_of_units(volatility_mistakes("sigma", sigma))
        self._freeze(None, sigma=sigma)

    def __str__(self) -> str:
        return repr(self) if isinstance(self.sigma, str) else super().__str__()

    def _rule(self, hedge: Hedge) -> Any:
        if self.sigma is None or isinstance(self.sigma, str):
            kind = "historical" if self._from_history else self.sigma or "long-run"
            return _core.delta_rule(hedge._core, kind, [])
        return _core.delta_rule(hedge._core, "given", vector("sigma", self.sigma))

    @property
    def _from_history(self) -> bool:
        """Whether each path brings its own volatility."""
        return self.sigma in ("historical", "ewma", "implied")

    def _meaning(self) -> str:
        if type(self) is not DeltaHedge:
            return super()._meaning()
        if self.sigma is None or isinstance(self.sigma, str):
            volatility = _VOLATILITIES.get(self.sigma or "", "the model's long-run volatility")
        else:
            volatility = f"a volatility of {', '.join(f'{x:.1%}' for x in np.ravel(self.sigma))}"
        return f"Holds the Black-Scholes delta at {volatility}."


class DuanHedge(Strategy):
    """Holds the delta of the GARCH option price of Duan (1995), and starts from that price.

    It needs a named GARCH model with Gaussian innovations.
    """

    _name = "duan"

    def _rule(self, hedge: Hedge) -> Any:
        if not hedge.model._has_duan_measure:
            raise ValueError(
                f"DuanHedge is not defined for {hedge.model}: it needs a named GARCH model, such "
                'as NGarch, with Gaussian innovations; use DeltaHedge("forecast") instead'
            )
        return _core.duan_rule(hedge._core)


class LocalHedge(Strategy):
    """Minimises each step's own square error, with no feedback from wealth.

    At every date it regresses the next local value on the price change. Where the discounted price
    is a martingale, this is the optimal hedge.
    """

    _name = "local"

    def _rule(self, hedge: Hedge) -> Any:
        setup = hedge._setup._replace(capital=None)
        (local,) = solve_setup(hedge.model, [hedge.payoff], setup, hedge._method, local=True)
        return _core.solution_rule(local._core)


def name_strategies(strategies: Strategies | None) -> dict[str, Any]:
    """The checked strategies by name, without the optimal one."""
    if isinstance(strategies, Mapping):
        for name in strategies:
            if not isinstance(name, str):
                raise TypeError(f"strategies has the name {name!r}: names must be strings")
        # Arrow, which pandas may keep labels in, cannot hold a lone surrogate.
        named = {re.sub("[\ud800-\udfff]", "\ufffd", name): s for name, s in strategies.items()}
        if OPTIMAL in named:
            raise ValueError(
                f"strategies has the name {OPTIMAL!r}, which the hedge itself takes: choose another"
            )
    elif strategies is None or (
        isinstance(strategies, Iterable) and not isinstance(strategies, str)
    ):
        named = {}
        for strategy in () if strategies is None else strategies:
            name = stem = _default_name(strategy)
            copies = 1
            while name in named or name == OPTIMAL:
                copies += 1
                name = f"{stem}_{copies}"
            named[name] = strategy
    else:
        raise TypeError(
            f"strategies is {reprlib.repr(strategies)}: give a list such as [DeltaHedge()], or a "
            "dict that names them"
        )
    for strategy in named.values():
        if isinstance(strategy, type) and issubclass(strategy, Strategy):
            raise TypeError(f"strategies has a class: call it, as in {strategy.__name__}()")
        own = hasattr(strategy, "price") and callable(getattr(strategy, "position", None))
        if not (own or isinstance(strategy, Strategy)):
            raise TypeError(
                f"strategies has {reprlib.repr(strategy)}: give DeltaHedge(), DuanHedge(), "
                "LocalHedge(), a Hedge, or an object with a Hedge's price and position"
            )
    return named


def _default_name(strategy: Any) -> str:
    name = strategy._name if isinstance(strategy, Strategy) else getattr(strategy, "name", None)
    return name if isinstance(name, str) else type(strategy).__name__.lower()


def describe(strategy: Any) -> str:
    if isinstance(strategy, DynamicHedge):
        return (
            f"{describe(strategy.hedge)}, trading {', '.join(map(str, strategy.instruments))} too"
        )
    if isinstance(strategy, Hedge):
        return f"the optimal hedge of {strategy.payoff} under {strategy.model}"
    return str(strategy) if isinstance(strategy, Strategy) else type(strategy).__name__


def meanings(
    strategies: Mapping[str, Any], plans_for_cost: bool = False, trades_options: bool = False
) -> dict[str, str]:
    """What each strategy does, the optimal one first."""
    held = "shares and options" if trades_options else "shares"
    found = {OPTIMAL: f"Holds the {held} that minimise the mean square error under the model."}
    if plans_for_cost:
        found[OPTIMAL] = "Trades only to stay within the band that best weighs cost against risk."
    for name, strategy in strategies.items():
        if isinstance(strategy, Strategy):
            found[name] = strategy._meaning()
        else:
            own = "" if isinstance(strategy, Hedge | DynamicHedge) else "the user's own rule, "
            found[name] = f"Follows {own}{describe(strategy)}."
    return found


def check_fits(name: str, other: Hedge, hedge: Hedge) -> None:
    """Fails unless a hedge that serves as a strategy has the same dates and assets."""
    for what, theirs, ours in (
        ("steps", other.steps, hedge.steps),
        ("maturity", other.maturity, hedge.maturity),
        ("assets", other.model.assets, hedge.model.assets),
    ):
        if not math.isclose(theirs, ours, rel_tol=1e-6):
            raise ValueError(
                f"strategy {name!r} has {what} {theirs} and the hedge has {ours}: solve both "
                f"with the same {what}"
            )


def make_rule(name: str, strategy: Any, hedge: Hedge, cost: float = 0) -> Any:
    if isinstance(strategy, Strategy):
        return strategy._charged_rule(hedge, cost)
    if isinstance(strategy, Hedge):
        return _core.solution_rule(strategy._core)
    price = number(f"the price of strategy {name!r}", strategy.price)
    if not math.isfinite(price):
        raise ValueError(f"the price of strategy {name!r} is {price}: it must be a finite number")
    position, extras = _in_order(name, strategy.position)
    ask = partial(_ask, name, position, extras, hedge.model._states)
    return _core.python_rule(hedge._core, price, ask, "past" in extras)


def _in_order(name: str, position: Callable[..., Any]) -> tuple[Callable[..., Any], list[str]]:
    """`position` as a function of step, spot, wealth and state, whatever it calls them.

    The list has those of the keywords `holding` and `past` that it takes besides.
    """
    try:
        signature = inspect.signature(position)
    except ValueError:  # compiled, so it does not tell
        return position, []
    extras = [key for key in ("holding", "past") if key in signature.parameters]

    def by_name(step: int, spot: Any, wealth: Any, state: Any, **more: Any) -> Any:
        return position(step, spot, wealth=wealth, state=state, **more)

    # One of the first four may itself be called `holding` or `past`.
    for taken in (extras, []):
        with suppress(TypeError):
            signature.bind(0, 0, wealth=0, state=0, **dict.fromkeys(taken))
            return by_name, taken
        with suppress(TypeError):
            signature.bind(0, 0, 0, 0, **dict.fromkeys(taken))
            return position, taken
    raise TypeError(
        f"strategy {name!r} has position{signature}: it must take (step, spot, wealth, state)"
    )


def _ask(
    name: str,
    position: Any,
    extras: list[str],
    space: States,
    step: int,
    spot: Floats,
    wealth: Floats,
    states: Floats,
    holding: Floats,
    past: Floats,
) -> Floats:
    """A user's positions, from arrays with a row per path."""
    past = past.swapaxes(0, 1)
    if spot.shape[1] == 1:
        spot, holding, past = spot[:, 0], holding[:, 0], past[..., 0]
    more = {key: holding if key == "holding" else past for key in extras}
    shape = spot.shape
    state = space.shown(states)
    what = f"the position of strategy {name!r} at date {step}"
    shares = floats(what, position(step, spot, wealth, state, **more))
    if shares.shape not in (shape, shape[1:], ()):
        raise ValueError(f"{what} has shape {shares.shape}: return the shape of spot, {shape}")
    shares = np.broadcast_to(shares, shape)
    if not np.isfinite(shares).all():
        at = tuple(np.argwhere(~np.isfinite(shares))[0])
        raise ValueError(
            f"{what} is {shares[at]} at the price {spot[at[0]]}: it must be a finite number"
        )
    return np.ascontiguousarray(shares)
