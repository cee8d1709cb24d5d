"""The paper's tables and figures as one page."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..._hedging.analysis.plots import (
    curves,
    draw_hedge,
    draw_rmse_lines,
    draw_with_gaps,
    rmse_by_steps,
)
from ..._hedging.analysis.summary import hedge_terms
from ..._show import markup
from ..._show.canvas import panels, picture
from ..._show.errors import draw_densities
from .tables import Experiment

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS = (1, 2, 4, 11, 22, 44, 88)


def _title(experiment: Experiment) -> str:
    name = experiment.case.name
    return f"{name[0].upper()}{name[1:]} model"


def _draw_curves(walks: Sequence[Experiment], positions: bool, figure: Figure) -> None:
    columns = {}
    for walk in walks:
        found = curves(walk.hedge, [0])
        pair = found.shares[..., 0] if positions else found.values
        columns[_title(walk)] = (walk.hedge.spot * found.ratios, pair)
    draw_with_gaps(figure, columns)


def _draw_errors(walks: Sequence[Experiment], figure: Figure) -> None:
    for axes, walk in zip(panels(figure, 3.6, 1, len(walks))[0], walks, strict=True):
        draw_densities(axes, walk.errors, _title(walk))


def _draw_risk(walks: Sequence[Experiment], figure: Figure) -> None:
    lines = {_title(walk): rmse_by_steps(walk.hedge, _STEPS) for walk in walks}
    draw_rmse_lines(panels(figure, 3.4, 1, 1)[0, 0], lines, "The risk that remains")


def write_paper(
    experiments: Sequence[Experiment], result: str, notes: list[str], path: markup.Path
) -> None:
    parts = [markup.notes(notes)]
    for e in experiments:
        columns = ["", *["paper", "ours"] * len(e.entries)]
        parts += [
            markup.heading(e.title),
            markup.table(e.rows(), columns, [(name, 2) for name in e.entries]),
            markup.paragraph(e.remark(), "aside"),
        ]
    *walks, garch = experiments
    figures = {
        "Figure 1. The call's value with 22 trading dates.": partial(_draw_curves, walks, False),
        "Figure 2. The first position.": partial(_draw_curves, walks, True),
        "Figure 3. The errors, in the money of maturity.": partial(_draw_errors, walks),
        "Figure 4. The NGARCH model, from its stationary variance.": partial(
            draw_hedge, garch.hedge
        ),
        "Not in the paper, which states it in words: more trading takes the discounted error to "
        "zero under Black-Scholes, but not under variance gamma.": partial(_draw_risk, walks),
    }
    parts += [markup.heading("Figures"), *(picture(draw, text) for text, draw in figures.items())]
    inputs = []
    for e in experiments:
        terms = ", ".join(f"{name} {value}" for name, value in hedge_terms(e.hedge).items())
        inputs.append((e.case.name, f"{e.hedge.payoff} under {e.hedge.model}; {terms}"))
    parts += [markup.heading("Inputs"), markup.table(inputs, kind="words")]
    markup.write_page(
        path, "Optimal hedging in discrete time: the paper's experiments", result, parts
    )
