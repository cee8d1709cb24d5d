"""The figures behind the `plot` methods."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from .canvas import for_user
from .error_plots import draw_comparison
from .fit_plots import draw_fit
from .hedge_plots import draw_hedge, draw_rmse, rmse_by_steps

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._hedge import Hedge
    from .._market.fit_result import Fit
    from .._simulation.comparison import Comparison


def plot_hedge(hedge: Hedge) -> Figure:
    return for_user(partial(draw_hedge, hedge))


def plot_rmse(hedge: Hedge, steps: Iterable[int] | None) -> Figure:
    return for_user(partial(draw_rmse, hedge, rmse_by_steps(hedge, steps)))


def plot_comparison(comparison: Comparison) -> Figure:
    return for_user(partial(draw_comparison, comparison))


def plot_fit(fit: Fit) -> Figure:
    return for_user(partial(draw_fit, fit))
