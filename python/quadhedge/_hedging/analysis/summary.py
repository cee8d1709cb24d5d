"""A hedge in words, for a terminal, a notebook and a report."""

from __future__ import annotations

import textwrap

import numpy as np

from ..._show import markup
from ..._show.words import listed, shown
from ..setup import ByStep
from ..solution import Solution
from .exercise import exercise_remarks

REGIME_SEEN = "assumes that the regime is seen"


def hedge_terms(hedge: Solution) -> dict[str, str]:
    """The market arguments of the solve, without those that are zero or do not apply."""
    setup, state = hedge._setup, hedge._setup.state
    if state is None and hedge.model._states.exist:
        state = np.squeeze(hedge.model._core.resolve_state(None)).tolist()
    terms = {
        "spot": listed(hedge.spot, 7) if hedge.model.assets == 1 else shown(setup.spot),
        "maturity": setup.maturity,
        "steps": setup.steps,
        "rate": setup.rate,
        "dividend": setup.dividend if np.any(setup.dividend) else None,
        "cash_dividends": _by_step(setup.cash_dividends),
        "earnings": _by_step(setup.earnings),
        "state": state,
        "tradable": setup.tradable,
        "cost": setup.cost or None,
        "risk_aversion": hedge.risk_aversion,
        "holding": setup.holding or None,
    }
    return {name: shown(value) for name, value in terms.items() if value is not None}


def _by_step(amounts: ByStep) -> dict[int, float] | None:
    return {step: float(f"{amount:.6g}") for step, amount in amounts} or None


def hedge_figures(hedge: Solution) -> tuple[list[tuple[str, str, str]], list[str]]:
    """Rows of a name, an amount and its meaning; and the doubts about them."""
    doubts = [*hedge._core.warnings, *exercise_remarks(hedge)]
    rows = [
        (
            "price",
            listed(hedge.price, 7),
            _with_error("what to charge", hedge.diagnostics.price_std_error),
        )
    ]
    if hedge._setup.capital is not None:
        rows.append(("capital", listed(hedge.capital, 7), "the wealth that the hedge starts from"))
    if hedge.model.assets == 1:
        rows.append(("shares", listed(hedge.shares, 6), "to hold now"))
    else:
        rows += [
            (f"shares[{i}]", listed(x, 6), f"of asset {i} to hold now")
            for i, x in enumerate(hedge.shares)
        ]
    if hedge.cost:
        band = " to ".join(listed(end, 4) for end in hedge.band(0, hedge.spot, hedge.capital))
        rows += [
            ("band", band, "do not trade while the holding is inside"),
            (
                "expected_cost",
                listed(hedge.expected_cost, 4),
                "of all trades; the price includes it",
            ),
        ]
    try:
        rmse, std_error, doubt = hedge._core.risk()
    except ValueError as error:  # printing must not fail where price and shares are sound
        return rows, [*doubts, f"rmse is not available: {error}"]
    meaning = _with_error("the risk that remains (root mean square error)", std_error)
    if hedge.model._states.assume_seen:
        meaning += f"; {REGIME_SEEN}"
    return [*rows, ("rmse", listed(rmse, 5), meaning)], doubts + [doubt] * bool(doubt)


def _with_error(meaning: str, std_error: float | None) -> str:
    return meaning if std_error is None else f"{meaning}; standard error {std_error:.2g}"


def _setting(hedge: Solution) -> list[str]:
    terms = ", ".join(f"{name} {value}" for name, value in hedge_terms(hedge).items())
    return [f"Optimal hedge of {hedge.payoff}", f"under {hedge.model}", terms]


def hedge_text(hedge: Solution) -> str:
    rows, doubts = hedge_figures(hedge)
    left, right = (max(len(row[i]) for row in rows) for i in (0, 1))
    lines = [
        *(textwrap.fill(line, 100, subsequent_indent="  ") for line in _setting(hedge)),
        *(f"  {name:<{left}}  {amount:<{right}}  {meaning}" for name, amount, meaning in rows),
        *(f"warning: {doubt}" for doubt in doubts),
    ]
    return "\n".join(lines)


def hedge_html(hedge: Solution) -> str:
    rows, doubts = hedge_figures(hedge)
    title, model, terms = map(markup.escape, _setting(hedge))
    # Notebooks align cells to the right, and keep only inline styles.
    table = markup.table(rows).replace("<td>", '<td style="text-align: left">')
    warnings = markup.notes(f"warning: {doubt}" for doubt in doubts)
    return f"<div><p><strong>{title}</strong><br>{model}<br>{terms}</p>{table}{warnings}</div>"
