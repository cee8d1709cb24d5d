"""`solve`, and the `Hedge` that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .._claims.payoffs import Payoff, PayoffLike, as_payoff
from .._models.model import WITH_STATE, Model, require_model
from .methods import Method
from .setup import MEMORY_BUDGET, OWN_COST, Setup, setup_from
from .solution import Solution, warn_of_misses
from .units import check_aversion, market_mistakes, warn_of_units

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


# These methods import on first use, so that a solve loads neither pandas nor Matplotlib.
class Hedge(Solution):
    """The hedge that minimises the mean square error. `solve` makes one.

    Dates run from 0 to `steps`. Prices, values and wealth at a date are in the money of that date.
    In a query, an omitted `state` is the one that the hedge was solved from.
    """

    def replay(self, prices: ArrayLike, *, cost: float | None = OWN_COST) -> pd.DataFrame:
        """The ledger of one path: price, state, shares, trade, cash, wealth and value by date.

        The path may stop before maturity. A payoff with dates or on the path adds `payment`.
        Unless `cost` is given, trades are charged the one that the hedge plans for.
        A random walk's `state` is 0. With several assets or regimes the columns have a second
        level. A pandas argument keeps its dates.
        """
        from .analysis.replay import replay

        return replay(self, prices, cost=cost)

    def explain(self) -> pd.DataFrame:
        """The parts that lead from the Black-Scholes delta to `shares`; then gamma, vega and theta.

        Each row has a `value` and its `meaning`. The rows above `shares` add up to it.

        >>> import quadhedge as qh
        >>> model = qh.NGarch(2e-6, 0.08, 0.85, 0.8)
        >>> hedge = qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21)
        >>> hedge.explain()["value"][["delta", "shape", "volatility", "shares"]].round(2).tolist()
        [0.51, 0.04, -0.08, 0.47]
        """
        from .analysis.explain import explain

        return explain(self)

    def scenarios(self, moves: ArrayLike | None = None) -> pd.DataFrame:
        """A row for each return until the next date; by default from −5% to 5%.

        The columns are the `price`, the `state` after that return, the `value`, the `profit` of the
        seller who holds `shares`, and the next `shares` and `trade`. If that date has a cash
        dividend, the price falls by it after the return. The profit is after interest, dividends,
        any `payment` due and the cost of today's trade, and the value leaves out trading costs.
        Where the model moves several times between two dates, the return comes in equal parts.
        Under `Heston` and `Bates` the state is the mean variance after that return.

        >>> import quadhedge as qh
        >>> market = dict(spot=100, maturity=21 / 252, steps=21)
        >>> hedge = qh.solve(qh.BlackScholes(0, 0.2), qh.Call(100), **market)
        >>> hedge.scenarios([-0.05, 0, 0.05])["profit"].round(2).tolist()
        [-0.8, 0.06, -0.75]
        """
        from .analysis.scenarios import scenarios

        return scenarios(self, moves)

    def exercise_boundary(self, state: Any = None) -> pd.DataFrame:
        """By date, the prices `below` and `above` which an `American` is exercised.

        An entry is NaN where there is no such price. The payoff must have one American term.
        """
        from .analysis.exercise import exercise_boundary

        return exercise_boundary(self, state)

    @property
    def exercise_today(self) -> bool:
        """Whether the payoff's `American` term would pay more today than it is worth if kept."""
        from .analysis.exercise import exercise_today

        return exercise_today(self)

    def call_probabilities(self) -> pd.DataFrame:
        """For each date of an `Autocall`, the chance that it is `called` then, and `by_then`.

        They are the model's own chances, drift included, measured on fixed paths with a
        `std_error` of at most 0.001.
        """
        from .analysis.notes import call_probabilities

        return call_probabilities(self)

    def plot(self) -> Figure:
        """Draws the value and the first position against the spot, beside Black-Scholes.

        Black-Scholes takes the variance that the model expects to maturity. A barrier, a no-trade
        band and an exercise boundary are drawn too, and for an `Autocall` the positions on the
        eves of its first date and of its expiry.
        """
        from .._show.canvas import for_user
        from .analysis.plots import draw_hedge

        return for_user(partial(draw_hedge, self))

    def plot_rmse(self, steps: Iterable[int] | None = None) -> Figure:
        """Draws `rmse` against the number of trading dates, solving once for each of `steps`.

        By default they are up to nine numbers that the model's period allows.
        """
        from .._show.canvas import for_user
        from .analysis.plots import draw_rmse, rmse_by_steps

        return for_user(partial(draw_rmse, self, rmse_by_steps(self, steps)))

    def __repr__(self) -> str:
        from .analysis.summary import hedge_text

        return hedge_text(self)

    def _repr_html_(self) -> str:
        from .analysis.summary import hedge_html

        return hedge_html(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # A solve is quick and repeats exactly, and its tables can be large.
        return _solve_again, (self._model, self._payoff, self._setup, self._method)


solve_setup = Hedge._solve


def _solve_again(model: Model, payoff: Payoff, setup: Setup, method: Method | None) -> Hedge:
    """Puts off the solve, since Dask loads copies of a task only to name it."""
    return Hedge(None, model, payoff, setup, method)


def _check_aversion(hedges: list[Hedge], setup: Setup) -> None:
    if setup.cost and setup.risk_aversion is not None:
        for hedge in hedges:
            check_aversion(setup.risk_aversion, hedge._core.costless.risk()[0])


def solve(
    model: Model,
    payoff: PayoffLike,
    *,
    spot: ArrayLike,
    maturity: float,
    steps: int,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    state: Any = None,
    capital: float | None = None,
    method: Method | None = None,
    tradable: Iterable[int] | None = None,
    memory_budget: float = MEMORY_BUDGET,
    cost: float = 0,
    risk_aversion: float | None = None,
    holding: float = 0,
    cash_dividends: Mapping[int, float] | None = None,
    earnings: Mapping[int, float] | None = None,
) -> Hedge:
    """The capital and the positions that minimise E[(discounted payoff − portfolio)²].

    The hedge trades at `steps` equally spaced dates over `maturity` years. `rate` is one number or
    one per step, and `dividend` one number, one per asset or, for one asset, one per step. `state`
    is the model's regime, its probabilities or its variance. `capital` fixes the initial wealth.
    `tradable` lists the assets that may be held. Work that needs more than `memory_budget` bytes is
    refused.

    For one asset, `cash_dividends` and `earnings` are by step. The price moves as usual until such
    a date and then falls by the cash, which the shares held over that step receive. The return
    until an earnings date has an added Gaussian jump of that deviation in the log price, which
    changes neither the expected price nor the model's state.

    With a `cost`, a share of the money traded, the hedge starts from `holding` shares and minimises
    the expected cost plus `risk_aversion` / 2 times the variance of the error. The default
    aversion is 1 / the costless `rmse`.

    >>> import quadhedge as qh
    >>> hedge = solve(qh.BlackScholes(0.1, 0.2), qh.Put(95), spot=100, maturity=0.25, steps=63)
    >>> round(hedge.price, 2), round(hedge.shares, 2)
    (1.89, -0.29)
    """
    setup = setup_from(locals())
    hedges = solve_setup(
        require_model("model", model, WITH_STATE), [as_payoff(payoff)], setup, method
    )
    _check_aversion(hedges, setup)
    warn_of_units(market_mistakes(model, setup))
    warn_of_misses(hedges)
    return hedges[0]


def solve_many(
    model: Model,
    payoffs: Iterable[PayoffLike],
    *,
    spot: ArrayLike,
    maturity: float,
    steps: int,
    rate: ArrayLike = 0,
    dividend: ArrayLike = 0,
    state: Any = None,
    capital: float | None = None,
    method: Method | None = None,
    tradable: Iterable[int] | None = None,
    memory_budget: float = MEMORY_BUDGET,
    cost: float = 0,
    risk_aversion: float | None = None,
    holding: float = 0,
    cash_dividends: Mapping[int, float] | None = None,
    earnings: Mapping[int, float] | None = None,
) -> list[Hedge]:
    """A `Hedge` per payoff, as by `solve`, sharing the work."""
    if not isinstance(payoffs, Iterable):
        raise TypeError(f"payoffs is {payoffs}: give a list of payoffs, or call solve")
    setup = setup_from(locals())
    hedges = solve_setup(model, list(map(as_payoff, payoffs)), setup, method)
    _check_aversion(hedges, setup)
    warn_of_units(market_mistakes(model, setup))
    warn_of_misses(hedges)
    return hedges
