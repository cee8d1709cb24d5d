"""A backtest's report and its figures."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._marketdata.history import dates_of, label
from ..._show import canvas, markup
from ..._show.errors import draw_densities, draw_tails
from ..._simulation.strategies import OPTIMAL
from .findings import TAIL, Findings, root_mean_square

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ERROR = "error in % of the spot (positive is a loss)"
#: The promise is drawn against the errors of this many stretches of the history, at most.
_STRETCHES = 60
#: A stretch holds the options of at least this many lives, or its RMSE would be one path's luck.
_LIVES = 3


def _dates(axes: Axes, index: pd.Index[Any]) -> Any:
    dates = dates_of(index)
    return canvas.time_axis(axes, index if dates is None else dates, len(index))


def _draw_gains(axes: Axes, findings: Findings) -> None:
    gains = findings.gains()
    dates = _dates(axes, gains.index)
    axes.axhline(0, color=canvas.GREY, linewidth=0.8)
    lines = [
        axes.plot(dates, column, marker="." * (len(dates) < 50), **canvas.pen(i + 1))[0]
        for i, column in enumerate(gains.ffill().to_numpy().T)
    ]
    axes.margins(x=0.01)
    title = "Cumulative gain of the optimal hedge: squared error saved"
    canvas.label(axes, title, y="% of the rival's total")
    canvas.legend(axes, lines, [f"over {name}" for name in gains.columns])


def draw_overview(findings: Findings, figure: Figure) -> None:
    rivals = findings.errors.shape[1] > 1
    grid = canvas.panels(figure, 3.4 * (1 + rivals), 1 + rivals, 2)
    shared = findings.errors.dropna()
    title = "Hedging errors" + ", on the days with a quote" * (len(shared) < len(findings.errors))
    draw_densities(grid[-1, 0], shared, title, _ERROR)
    draw_tails(grid[-1, 1], shared, _ERROR)
    if rivals:
        grid[0, 1].remove()
        grid[0, 0].set_subplotspec(grid[0, 0].get_gridspec()[0, :])
        _draw_gains(grid[0, 0], findings)


def _draw_promise(findings: Findings, promised: pd.Series[float], figure: Figure) -> None:
    axes = canvas.panels(figure, 3.2, 1, 1)[0, 0]
    dates, count = _dates(axes, promised.index), len(promised)
    size = max(math.ceil(count / _STRETCHES), _LIVES * (findings.overlap + 1))
    stretches = [slice(first, min(first + size, count)) for first in range(0, count, size)]
    middles = dates[[(rows.start + rows.stop) // 2 for rows in stretches]]
    said, seen = (
        [root_mean_square(series.iloc[rows]) for rows in stretches]
        for series in (promised, findings.errors[OPTIMAL])
    )
    lines = [
        *axes.plot(middles, said, marker="_" * (len(said) < 3), color=canvas.GREY),
        *axes.plot(middles, seen, "o", markersize=4.5, color=canvas.pen(0)["color"]),
    ]
    axes.set_ylim(bottom=0)
    canvas.label(axes, f"RMSE of each {min(size, count):,} options in a row", y="% of the spot")
    canvas.legend(axes, lines, ["promised", "realised"])


def _table(data: pd.DataFrame, decimals: int) -> str:
    def show(cell: Any) -> str:
        if isinstance(cell, float):
            return f"{round(cell, decimals) + 0.0:,.{decimals}f}" if math.isfinite(cell) else ""
        return label(cell)

    rows = ([label(name), *map(show, cells)] for name, *cells in data.itertuples(name=None))
    return markup.table(rows, [data.index.name, *data.columns])


def _risk_section(findings: Findings, decimals: int) -> list[str]:
    risks = findings.risks().drop(columns="standard error")
    risks["optimal's RMSE over it"] = [
        "{:.2f} ± {:.2f}".format(*ratios[name]).removesuffix(" ± inf") if name in ratios else ""
        for ratios in [findings.ratios()]
        for name in risks.index
    ]
    risks["options"] = risks["options"].map("{:,}".format)
    risks["turnover"] = risks["turnover"].map("{:,.0f}".format)
    return [
        markup.heading("Risk and capital"),
        _table(risks, decimals),
        markup.paragraph(
            "Amounts are per option, in percent of the spot on the day of its sale, and a positive "
            f"error is a loss. Each strategy starts from {findings.premium()}: capital is the mean "
            f"of that. The expected shortfall is the mean of the worst {TAIL:.1%} of the errors. "
            "The unhedged position keeps the optimal hedge's capital in cash.",
            "aside",
        ),
    ]


def _promise_section(findings: Findings) -> list[str]:
    promised, kept = findings.promised(), findings.kept_promise()
    if promised is None or kept is None:
        return []
    ratio, error = kept
    spread = f" ± {error:.2f}" if math.isfinite(error) else ""
    return [
        markup.heading("Promised and realised risk"),
        markup.paragraph(
            f"The optimal hedge's errors were {ratio:.2f}{spread} times the risk that the model "
            f"promised when each option was sold (root mean square). {findings.promise_reading()}"
        ),
        canvas.picture(
            partial(_draw_promise, findings, promised),
            "The promise is for the model's own price as capital, and counts trading costs only "
            "if the hedge planned for them.",
        ),
    ]


def write_report(path: markup.Path, findings: Findings, statistics: list[str]) -> None:
    # Two digits of the optimal RMSE are all that a history can tell.
    scale = max(root_mean_square(findings.errors[OPTIMAL]), 1e-5)
    decimals = max(2, 1 - math.floor(math.log10(scale)))
    inputs = {name: x for name, x in findings.inputs.items() if name != "strategies"}
    parts = [
        markup.warnings(findings.warnings),
        markup.facts("Strategies", findings.meanings),
        markup.heading("Errors"),
        canvas.picture(
            partial(draw_overview, findings),
            "Where a line of cumulative gain rises, the optimal hedge had less error than that "
            "rival. Below are the density of the errors, and how often a loss reached each size.",
        ),
        *_risk_section(findings, decimals),
        *_promise_section(findings),
        markup.heading("Worst episodes"),
        _table(findings.episodes(), decimals),
        markup.paragraph(
            "The optimal hedge's largest losses on options whose lives do not overlap, and the "
            "others' errors on the same options.",
            "aside",
        ),
        markup.heading("RMSE by year"),
        _table(findings.by_year, decimals),
        *statistics,
        markup.facts("Inputs", {"prices": findings.source or None, **inputs}),
    ]
    markup.write_page(path, findings.title(), findings.verdict(), parts)
