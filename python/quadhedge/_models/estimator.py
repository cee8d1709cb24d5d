"""How a model offers its fit: the name, the options, and what the fit returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base.convert import Floats, integer, one_of
from .as_of import Follower
from .model import Model

if TYPE_CHECKING:
    from .._marketdata.history import History


@dataclass(frozen=True, eq=False)
class Estimate:
    """A fitted model. `start` is its state before the first return."""

    model: Model
    start: Any
    params: dict[str, float]
    loglik: float
    #: Computed only on demand, since a backtest or a bootstrap never asks.
    std_errors: Callable[[], Floats]
    #: Why this is not a proper maximum, if it is not.
    faults: tuple[str, ...] = ()
    #: Reasons for care that do not put the maximum in doubt.
    doubts: tuple[str, ...] = ()
    #: The state after each price, where that is not what the model's own filter gives.
    states: Floats | None = None


class Option(NamedTuple):
    """An option of `fit`. `check(name, value, history)` returns what the estimator is handed.

    The name is spelled as the user typed it.
    """

    default: Any
    check: Callable[[str, Any, History], Any]


class Estimator(NamedTuple):
    """The registry finds each one that a module of this package holds."""

    name: str
    #: Takes log-returns with a column per asset, then `period`, `names` and the options by keyword.
    estimate: Callable[..., Estimate]
    #: The fewest returns that are accepted, and the fewest that pass without a warning; or a
    #: function that gives them from the number of assets and the options.
    returns_needed: tuple[int, int] | Callable[..., tuple[int, int]]
    options: Mapping[str, Option] = {}
    several_assets: bool = False
    #: Whether "auto" tries it.
    in_auto: bool = False
    #: A few words for the command line's help, where the name does not say enough.
    summary: str = ""
    #: For a model that is another on each date: takes the fit's `params` and the period.
    follower: Callable[[Mapping[str, float], float], Follower] | None = None


def choice(*choices: str) -> Option:
    """The first is the default."""
    return Option(choices[0], lambda name, value, _: one_of(name, value, choices))


def count_option(default: int, largest: int) -> Option:
    def check(name: str, value: Any, _: History) -> int:
        if not 1 <= (count := integer(name, value)) <= largest:
            raise ValueError(f"{name} is {count}: give 1 to {largest}")
        return count

    return Option(default, check)
