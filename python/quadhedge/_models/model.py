"""What every model of prices offers."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, floats, single_state, vector
from .._base.frozen import Frozen
from .states import States


class Model(Frozen):
    """A model of prices. `period` is the years between its moves, or None if it has none.

    This is the type of the models, and is not for subclassing: `Empirical` and `GarchType` take a
    law or a recursion of your own. A model's `repr` is the code that rebuilds it.

    >>> import quadhedge as qh
    >>> model = qh.NGarch(2e-6, 0.08, 0.85, 0.8)
    >>> model.filter([100, 98, 99], state=1e-4).round(6).tolist()
    [0.0001, 0.00015, 0.00013]
    """

    period: float | None = None
    #: What `fit` calls it.
    _fit_name: str
    _own_advice = (
        "give a law of your own as Empirical(log_returns, weights), a volatility recursion as "
        "GarchType(log_return, update), or any finite market to solve_tree"
    )

    @property
    def assets(self) -> int:
        """The number of assets."""
        return int(self._core.assets)

    @property
    def _states(self) -> States:
        return States()

    @property
    def _filter_period(self) -> float | None:
        """The years between the prices that its state is filtered from, if that matters."""
        return self.period

    @property
    def _has_duan_measure(self) -> bool:
        return False

    def _state_mistakes(self, state: Any) -> Iterator[str]:
        """Words for a starting state that is valid, but probably in the wrong unit."""
        yield from ()

    def _is_calm(self, states: Any, start: Any, maturity: float, steps: int) -> bool:
        """Whether any of `states` moves the price too little for a grid of the usual step."""
        return False

    def _next_state(self, hedge: _core.Hedge, log_return: float) -> float | None:
        """The mean state at date 1 after this return, where the filter does not give that."""
        return None

    def _filter_start(self, returns: Floats) -> float | None:
        """Where a filter of these returns starts, if the default state will not do."""
        return None

    def _filter_doubts(self, states: Floats) -> tuple[str, ...]:
        """What the states that were filtered from real prices say against the model."""
        return ()

    def _stated_volatility(self) -> float:
        """Yearly, of the most volatile asset. Zero where the model's arguments state none."""
        return max(vector("sigma", self._arguments.get("sigma", 0.0)))

    def _saved_version(self) -> int:
        """The first version of the format of `save` that can hold it."""
        return 2 if self._arguments.get("mu", 0) is None else 1

    def _refit(self) -> tuple[str, dict[str, Any]]:
        """The name and the options with which `fit` gives a model of the same form."""
        return self._fit_name, {}

    def _in_same_form(self, fitted: Model) -> Model:
        """The model of such a fit, with whatever the fit cannot know of this one's form."""
        return fitted

    def filter(
        self,
        prices: ArrayLike,
        *,
        state: Any = None,
        rate: ArrayLike = 0,
        dividend: ArrayLike = 0,
    ) -> Any:
        """The state after each price, from that price and the earlier ones only.

        `prices` are one period apart, with a column per asset if there are several. The first
        state is `state` itself. The result has a variance per date, or a row of probabilities,
        and keeps the index of a pandas argument. A random walk has no state, and gives None.
        """
        if hasattr(prices, "columns"):
            from .._marketdata.memory import as_pandas

            prices = as_pandas(prices)
        array = floats("prices", prices)
        if array.ndim == 1 and self.assets == 1:
            array = array[:, None]
        if array.ndim != 2 or array.shape[1] != self.assets:
            raise ValueError(
                f"prices has shape {np.shape(prices)}: give one path, with a row per date and "
                f"{self.assets} column(s)"
            )
        pandas = sys.modules.get("pandas")
        index = None
        if pandas is not None and isinstance(prices, pandas.Series | pandas.DataFrame):
            index = ascending(prices.index)
        states = self._core.filter(
            array, single_state(state), vector("rate", rate), vector("dividend", dividend)
        )
        shown = self._states.shown(states)
        return shown if shown is None or index is None else self._states.labelled(shown, index)


def ascending(index: Any) -> Any:
    """In the order of a newest-first table, each state and position would use later prices."""
    from .._marketdata.history import dates_of

    dates = dates_of(index)
    if dates is not None and not dates.is_monotonic_increasing:
        raise ValueError("prices has dates that do not ascend: pass prices.sort_index()")
    return index


#: The model alone would start from its usual state, and give a plausible but wrong answer.
WITH_STATE = "its .model, and its .state as state="
#: A model that is given whole is not fitted again, and the adaptive one then stops adapting.
BY_NAME = "its .name, to have it fitted to these prices"


def require_model(name: str, model: Any, for_fit: str = "its .model") -> Model:
    """`for_fit` is what to pass in place of a `Fit` that has a state."""
    if not isinstance(model, Model):
        hint = "its .model" if hasattr(model, "model") else "one such as BlackScholes(0.05, 0.2)"
        if hasattr(model, "model") and getattr(model, "state", None) is not None:
            hint = for_fit
        raise TypeError(f"{name} is a {type(model).__name__}, not a model: pass {hint}")
    if "_core" not in vars(model):
        model._refuse_subclass()
    return model
