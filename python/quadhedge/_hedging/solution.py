"""A solved problem and its queries. Printing, plots and ledgers are built on this."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import integer
from .._base.errors import AccuracyWarning
from .._claims.contracts import Contract
from .._claims.dates import require_steps
from .._claims.payoffs import Payoff
from .._core import Hedge as CoreHedge
from .._models.model import WITH_STATE, Model, require_model
from .methods import Method, core_of
from .points import Points
from .setup import Setup

if TYPE_CHECKING:
    from .diagnostics import Diagnostics

Solved = TypeVar("Solved", bound="Solution")


class Coefficients(NamedTuple):
    """The position is `alpha - b * wealth`; `rho` is `b * spot`; `gamma` is γ of the next step."""

    gamma: Any
    rho: Any
    alpha: Any
    b: Any


def _is_plain(value: object) -> TypeGuard[float]:
    return isinstance(value, float) or (type(value) is int and abs(value) < 2**53)


class Solution:
    """The numbers of a `Hedge`. Without a `core`, it is solved when one is first asked for."""

    def __init__(
        self,
        core: CoreHedge | None,
        model: Model,
        payoff: Payoff,
        setup: Setup,
        method: Method | None,
    ) -> None:
        self._solved = core
        self._model = model
        self._payoff = payoff if model.assets == 1 or payoff._several else payoff._on_several()
        self._setup = setup
        self._method = method

    @classmethod
    def _solve(
        cls: type[Solved],
        model: Model,
        payoffs: list[Payoff],
        setup: Setup,
        method: Method | None,
        local: bool = False,
    ) -> list[Solved]:
        """From converted arguments, without warnings. `local` gives the locally optimal rule."""
        require_steps(payoffs)
        cores = _core.solve(
            require_model("model", model, WITH_STATE)._core,
            [payoff._core for payoff in payoffs],
            setup.core(),
            core_of(method),
            local,
        )
        return [cls(c, model, p, setup, method) for c, p in zip(cores, payoffs, strict=True)]

    def _again(self: Solved, **changes: Any) -> Solved:
        """The same problem with other market arguments, solved without warnings."""
        setup = self._setup._replace(**changes)
        return self._solve(self._model, [self._payoff], setup, self._method)[0]

    @property
    def _core(self) -> CoreHedge:
        if self._solved is None:
            self._solved = self._again()._core
        return self._solved

    @property
    def model(self) -> Model:
        """The model that was solved."""
        return self._model

    @property
    def payoff(self) -> Payoff:
        """The payoff that is hedged."""
        return self._payoff

    @property
    def spot(self) -> Any:
        """The price at date 0."""
        return self._per_asset(np.ravel(self._setup.spot))

    @property
    def maturity(self) -> float:
        """In years."""
        return self._setup.maturity

    @property
    def steps(self) -> int:
        """The number of trading dates."""
        return self._setup.steps

    @property
    def price(self) -> float:
        """The optimal initial capital, V_0."""
        return float(self._core.price)

    @property
    def capital(self) -> float:
        """The initial wealth: `price`, unless `solve` was given another."""
        return self.price if self._setup.capital is None else self._setup.capital

    @property
    def shares(self) -> Any:
        """The first position, φ_1, from `capital`."""
        return self._per_asset(self._core.shares)

    @property
    def rmse(self) -> float:
        """The root mean square hedging error from `capital`, discounted to date 0.

        Under a plain `RegimeSwitching` model it assumes that the regime is seen.
        """
        rmse, _, warning = self._core.risk()
        if warning:
            warnings.warn(warning, AccuracyWarning, stacklevel=2)
        return float(rmse)

    @property
    def cost(self) -> float:
        """The share of the money traded that the hedge plans to pay."""
        return self._setup.cost

    @property
    def risk_aversion(self) -> float | None:
        """The weight of the variance against the expected cost. None without a cost."""
        return float(self._core.risk_aversion) if self.cost else None

    @property
    def expected_cost(self) -> float:
        """Of all the trades, discounted to date 0. `price` includes it."""
        return float(self._core.expected_cost)

    def _costless(self: Solved) -> Solved:
        """The hedge that one with trading costs is laid around."""
        setup = self._setup._replace(cost=0.0)
        return type(self)(self._core.costless, self._model, self._payoff, setup, self._method)

    @property
    def diagnostics(self) -> Diagnostics:
        """The method, its grid, the range covered and the estimated numerical error."""
        from .diagnostics import Diagnostics

        std_error = self._core.risk()[1] if self._core.measures_risk else None
        return Diagnostics(**self._core.diagnostics(), rmse_std_error=std_error)

    def value(
        self, step: int, spot: ArrayLike, state: Any = None, *, past: ArrayLike | None = None
    ) -> Any:
        """C_k: the optimal capital at date `step`, vectorised over `spot` and `state`.

        It is what is left after that date's payments, but at the last date what is due. A contract
        on the path needs `past`: the prices of dates 0 to `step` − 1, along a last axis, or
        before the last axis of assets.
        """
        points = Points(self._model, spot, state, past=past)
        return points.per_point(self._query(self._core.value, step, points))

    def position(
        self,
        step: int,
        spot: ArrayLike,
        wealth: ArrayLike | None = None,
        state: Any = None,
        *,
        holding: ArrayLike | None = None,
        past: ArrayLike | None = None,
    ) -> Any:
        """The shares to hold from date `step` to the next. `wealth` defaults to the value.

        With a trading cost it is the position in the `band` that is nearest to `holding`. That
        defaults to the one given to `solve` at date 0, and later to the costless position.

        Under a GARCH or regime model, give the `state` that the prices since date 0 have led to.
        Without it the state is that of date 0, and after a large move the position can be far off,
        even in sign. The model's `filter` gives the state after a move:

        >>> import quadhedge as qh
        >>> model, sold = qh.NGarch(2e-6, 0.08, 0.85, 0.8), qh.Put(95) - 2 * qh.Put(90)
        >>> hedge = qh.solve(model, sold, spot=100, maturity=21 / 252, steps=21, state=1e-4)
        >>> after = model.filter([100, 93], state=1e-4)[-1]
        >>> round(hedge.position(1, 93, state=after), 2), round(hedge.position(1, 93), 2)
        (0.18, -0.18)
        """
        if (
            state is holding is past is None
            and _is_plain(spot)
            and (wealth is None or _is_plain(wealth))
        ):
            shares = self._core.one_position(integer("step", step), spot, wealth)
            if shares is not None:
                return shares
        points = Points(self._model, spot, state, wealth, holding, past)
        return points.per_asset(
            self._query(self._core.position, step, points, points.wealth, points.holding)
        )

    def band(
        self,
        step: int,
        spot: ArrayLike,
        wealth: ArrayLike | None = None,
        state: Any = None,
        *,
        past: ArrayLike | None = None,
    ) -> tuple[Any, Any]:
        """The holdings `(low, high)` between which not to trade, vectorised like `position`.

        Without a trading cost both are the position.
        """
        points = Points(self._model, spot, state, wealth, past=past)
        low, high = self._query(self._core.band, step, points, points.wealth)
        return points.per_point(low), points.per_point(high)

    def coefficients(
        self, step: int, spot: ArrayLike, state: Any = None, *, past: ArrayLike | None = None
    ) -> Coefficients:
        """The paper's γ, ρ, α and b for the position taken at date `step`."""
        points = Points(self._model, spot, state, past=past)
        gamma, alpha, rho = self._query(self._core.coefficients, step, points)
        per_asset = map(points.per_asset, (rho, alpha, rho / points.spot.ravel()))
        return Coefficients(points.per_point(gamma), *per_asset)

    def _query(
        self, ask: Any, step: int, points: Points, *more: Any, traded: Sequence[Solution] = ()
    ) -> Any:
        """`traded` has all the solves behind a position that holds options too."""
        step = integer("step", step)
        points.check_memory(self._setup.memory_budget)
        assets = self._model.assets
        if points.past is not None and (dates := points.past.shape[-1] // assets) != step >= 0:
            given = "prices along its last axis" if assets == 1 else "rows of prices"
            raise ValueError(
                f"past has {dates} {given}: give those of the {step} dates before date {step}, "
                "from date 0 on"
            )
        result, outside = ask(step, points.spot, points.state, *more, points.past)
        if outside:
            doubt = (
                f"{outside} of the points lie outside the range that the solve covers (see "
                "diagnostics), so they are extrapolated: solve from there for full accuracy"
            )
        elif self._is_start(step, points):
            return result
        elif not all(each._core.accurate_at(step) for each in traded or [self]):
            doubt = (
                f"at date {step} the grid cannot resolve the payoff's jumps or kinks everywhere, "
                "so a result near one may miss its tolerance: solve from that date and price to "
                "check it"
            )
        elif step < self.steps and self._is_calm(points) and (traded or self._on_cells):
            doubt = (
                "a variance is too near zero for the grid to resolve one step, so beside a strike, "
                "a barrier or exercise a result may be far off: solve from that date, price and "
                "state"
            )
        else:
            return result
        warnings.warn(doubt, AccuracyWarning, stacklevel=3)
        return result

    def _is_calm(self, points: Points) -> bool:
        return self._model._is_calm(points.state, self._setup.state, self.maturity, self.steps)

    @property
    def _on_cells(self) -> bool:
        """Whether all the states share one grid of prices, as they do between events."""
        return self._payoff._has(Contract) or bool(self._setup.cash_dividends)

    def _is_start(self, step: int, points: Points) -> bool:
        """Whether a query is for the solve's own point, which the solve has already judged."""
        return step == 0 and points.state is None and bool(np.all(points.spot == self.spot))

    def _per_asset(self, values: Any) -> Any:
        return float(values[0]) if len(values) == 1 else np.array(values)


def warn_of_misses(hedges: Sequence[Solution]) -> None:
    """Warns the caller's caller, once for each distinct reason."""
    for message in dict.fromkeys(text for hedge in hedges for text in hedge._core.warnings):
        warnings.warn(message, AccuracyWarning, stacklevel=3)
