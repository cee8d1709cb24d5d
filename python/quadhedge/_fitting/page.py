"""The report of a fit: the result in a sentence, the tables and the plots."""

from __future__ import annotations

from collections.abc import Sequence

from .._show import markup
from .._show.canvas import picture
from .._show.markup import Path
from .._show.words import with_std_error
from .result import Fit


def write_fit(fit: Fit, source: str, doubts: Sequence[str], path: Path) -> None:
    """`source` names the prices."""
    result = f"This is the {fit._headline()}."
    if fit.ranking is not None:
        result += f" It has the best BIC of the {len(fit.ranking)} models tried."
    if fit.state is not None:
        result += f" After the last price, {fit.model._states.in_brief(fit.state)}."
    if not fit.converged:
        result += " It did not converge, so its estimates may be wrong."
    estimates = [(name, with_std_error(*pair)) for name, *pair in fit._table().itertuples()]
    parts = [
        markup.warnings(doubts),
        markup.heading("Estimates"),
        markup.table(estimates, ["", "estimate ± one standard error"]),
        markup.notes(line for line in fit._remarks() if not line.startswith(("warning", "NOT"))),
        markup.heading("The data and the model"),
        picture(
            fit._draw,
            "The prices and their returns."
            + " Each state uses the prices up to its date only." * (fit.states is not None),
        ),
    ]
    if fit.ranking is not None:
        ranking = markup.frame(
            fit.ranking, lambda x: f"{x:.2f}" if isinstance(x, float) else str(x)
        )
        parts += [markup.heading("Ranking by BIC"), ranking]
    inputs = {
        "prices": source,
        "returns": fit.nobs,
        "prices a year": f"{1 / fit._history.period:.4g}",
        "fitted model": fit.model,
    }
    markup.write_page(
        path, f"The {fit.name} model of {source}", result, [*parts, markup.facts("Inputs", inputs)]
    )
