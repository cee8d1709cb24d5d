"""The result of a fit."""

from __future__ import annotations

import html
import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats
from .._marketdata.history import History, label
from .._models.estimator import Estimate
from .._models.model import Model
from .._models.registry import find_estimator
from .._models.walks.empirical import Empirical
from .goodness import GoodnessOfFit, bootstrap


class Fit:
    """What `fit` returns: a model, its state today, and how well the data determine it.

    >>> import quadhedge as qh
    >>> market = qh.NGarch(2e-6, 0.08, 0.85, 0.8)
    >>> prices = qh.simulate(market, spot=100, maturity=10, steps=2520, paths=1, seed=1).prices[0]
    >>> fitted = qh.fit(prices, "ngarch")
    >>> fitted.converged, list(fitted.params.index)
    (True, ['omega', 'alpha', 'beta', 'theta', 'risk_premium'])
    """

    #: The name that `fit` knows the model by; after "auto", that of the winner.
    name: str
    model: Model
    #: The state after each price, as `model.filter` gives it when started from the first of them.
    states: Any
    #: The state after the last price, for `solve`. None for a random walk.
    state: Any
    #: The log-likelihood of the decimal log-returns.
    loglik: float
    #: The number of returns.
    nobs: int
    #: After "auto", the models tried by BIC, with those that did not converge last. Else None.
    ranking: pd.DataFrame | None

    def __init__(
        self,
        name: str,
        history: History,
        returns: Floats,
        options: dict[str, Any],
        rate: Floats,
        dividend: Floats,
        doubts: tuple[str, ...],
    ) -> None:
        self.name, self._history, self._returns = name, history, returns
        self._options = {"period": history.period, "names": history.names, **options}
        self._estimate = estimate = self._estimate_from(returns)
        self.model, self.ranking = estimate.model, None
        self.loglik, self.nobs = estimate.loglik, len(returns)
        #: The state at the first price: where the likelihood and `states` start from.
        self._start_state = estimate.start
        self.states = estimate.states
        if self.states is not None and history.index is not None:
            self.states = self.model._states.labelled(self.states, history.index)
        elif self.states is None and self.model._states.exist:
            prices = history.labelled()
            self.states = self.model.filter(
                prices, state=estimate.start, rate=rate, dividend=dividend
            )
        self.state = None
        self._faults, self._doubts = estimate.faults, doubts + estimate.doubts
        if self.states is not None:
            self.state = self.model._states.single(np.asarray(self.states)[-1])
            if estimate.states is None:
                self._doubts += self.model._filter_doubts(np.asarray(self.states))

    def _estimate_from(self, returns: Floats) -> Estimate:
        return find_estimator(self.name).estimate(returns, **self._options)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_estimator" in state:  # release 0.1.0 kept the options inside a function
            state["_options"] = state.pop("_estimator").keywords
        vars(self).update(state)

    @property
    def spot(self) -> Any:
        """The last price, for `solve`. It is the traded close, also beside adjusted returns."""
        spots = self._history.spot
        return float(spots[0]) if len(spots) == 1 else spots

    @property
    def converged(self) -> bool:
        """Whether the search ended on a maximum that no artificial bound holds in place."""
        return not self._faults

    @cached_property
    def params(self) -> pd.Series[float]:
        """The estimates, by the names of the model's arguments."""
        return pd.Series(self._estimate.params, name="estimate", dtype=float)

    @cached_property
    def std_errors(self) -> pd.Series[float]:
        """The standard errors of `params`. Infinite for one that the data say nothing about."""
        return pd.Series(self._estimate.std_errors(), index=self.params.index, name="std_error")

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 k − 2 loglik for k parameters. Lower is better."""
        return 2 * len(self._estimate.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """Schwarz's criterion, k ln(nobs) − 2 loglik. Lower is better."""
        return len(self._estimate.params) * math.log(self.nobs) - 2 * self.loglik

    def goodness_of_fit(self, samples: int = 99, *, seed: int | None = 0) -> GoodnessOfFit:
        """Tests whether the model could have produced the returns. A small `pvalue` says no.

        The statistic is Cramér-von Mises on the Rosenblatt transform. Its law comes from
        `samples` histories drawn from the model, each of them fitted afresh.
        """
        if self._estimate.states is not None:
            raise ValueError(
                f"the {self.name!r} model changes every day, so today's did not produce the past "
                "returns: test 'ngarch', or judge it by a backtest"
            )
        residuals = isinstance(getattr(self.model, "innovations", None), np.ndarray)
        if residuals or isinstance(self.model, Empirical):
            raise ValueError(
                "an empirical law is the sample itself, so there is no fit to test: test a "
                "parametric model, or innovations='normal' or 't'"
            )
        period = self._history.period
        return bootstrap(self._estimate_from, self._estimate, self._returns, period, samples, seed)

    def plot(self) -> Any:
        """A figure of the filtered volatility or regimes."""
        from .._show.canvas import for_user

        return for_user(self._draw)

    def _draw(self, figure: Any) -> None:
        from .plots import draw_fit

        draw_fit(figure, self.name, self.model, self._history, self.states)

    def _headline(self) -> str:
        index, span = self._history.index, ""
        if index is not None and not pd.api.types.is_numeric_dtype(index):
            span = f" from {label(index[0])} to {label(index[-1])}"
        return (
            f"{self.name} fit to {self.nobs} returns{span}, {1 / self._history.period:.4g} a year"
        )

    def _remarks(self) -> list[str]:
        lines = []
        if not isinstance(self.model, Empirical):
            lines.append(
                f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}"
            )
        if self.state is not None:
            lines.append(f"state: {self.model._states.in_figures(self.state)}")
        if self._history.dropped:
            lines.append(f"left out: {self._history.dropped} dates without a price for every asset")
        lines += [f"NOT CONVERGED: {fault}" for fault in self._faults]
        return lines + [f"warning: {doubt}" for doubt in self._doubts]

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "std. error": self.std_errors})

    def __repr__(self) -> str:
        table = self._table().to_string(float_format="{:.6g}".format, max_rows=60)
        parts = [self._headline(), table, *self._remarks()]
        if self.ranking is not None:
            ranking = self.ranking.to_string(float_format="{:.2f}".format, index_names=False)
            parts += ["", "ranking by BIC:", ranking]
        return "\n".join(parts)

    def _repr_html_(self) -> str:
        parts = [
            f"<p><strong>{html.escape(self._headline())}</strong></p>",
            self._table().to_html(float_format="{:.6g}".format, max_rows=60, border=0),
            f"<p>{'<br>'.join(map(html.escape, self._remarks()))}</p>",
        ]
        if self.ranking is not None:
            ranking = self.ranking.to_html(float_format="{:.2f}".format, border=0)
            parts += ["<p>Ranking by BIC</p>", ranking]
        return f"<div>{''.join(parts)}</div>"
