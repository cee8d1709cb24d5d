"""The report of one option's hedge: the trade in a sentence, its reasons, and what may follow."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..._claims.words import in_words
from ..._hedging.analysis.plots import draw_hedge, draw_rmse, rmse_by_steps
from ..._hedging.hedge import Hedge
from ..._show import markup
from ..._show.canvas import picture
from ..sections import explanation_section, scenarios_section
from .answer import Trade

#: Of the spot. No model is known better, though it is solved far better.
_DIGITS = 4


def write_trade(trade: Trade, source: str, notes: Sequence[str], path: markup.Path) -> None:
    """`source` names the prices. Notes that start with "Warning" stand out."""
    hedge, rows = trade.hedge, trade.rows(_DIGITS)
    amounts = {name: amount for name, amount, _ in rows}
    start = f"Charge {amounts['price']}"
    if "wealth" in amounts:
        start = f"The option is worth {amounts['price']}. Start from {amounts['wealth']}"
    elif trade.past:
        start = f"The option is worth {amounts['price']}. Start from that"
    result = (
        f"{start} and hold {amounts['shares']} shares for each option sold. If the model is right, "
        f"the hedge then misses the payoff by {amounts['rmse']} (root mean square)."
    )
    if hedge.cost:
        result = f"{trade.order(trade.decimals(_DIGITS)[1]).capitalize()}. {result}"
    diagnostics = hedge.diagnostics
    method = {
        "method": diagnostics.method,
        "grid": " × ".join(map(str, diagnostics.grid)) or None,
        "tolerance": diagnostics.tolerance,
        "estimated error of the price": f"{diagnostics.error:.1g}",
        "chance of the variance cap": diagnostics.cap_probability
        and f"{diagnostics.cap_probability:.1g}",
    }
    simple = hedge.payoff._core.plain and not (hedge.cost or trade.today.events)
    parts = [
        markup.notes(notes),
        markup.table(rows, kind="words"),
        *explanation_section(hedge),
        *scenarios_section(hedge),
        *(trade.frontier.section() if trade.frontier else []),
        markup.heading("Against the spot"),
        picture(
            partial(draw_hedge, hedge),
            "The value and the first position, before any costs; the dot is today's spot. "
            "Black-Scholes takes the variance that the model expects to maturity.",
        ),
        *(_risk_section(hedge) if simple else []),
        markup.heading("Inputs"),
        markup.notes(
            [f"{'Quotes' if trade.today.basis else 'Prices'} from {source}", *trade.setting()]
        ),
        markup.facts("Method", method),
    ]
    date = f", {trade.today.date}" if trade.today.date else ""
    title = f"Hedge of the {in_words(trade.sold)} on {trade.today.underlying or source}{date}"
    markup.write_page(path, title, result, parts)


def _risk_section(hedge: Hedge) -> list[str]:
    heading = markup.heading("Against the number of trading dates")
    try:
        line = rmse_by_steps(hedge)
    except ValueError as error:  # such as the memory budget, which this hedge itself has met
        return [heading, markup.paragraph(f"Not drawn, since another solve is refused: {error}")]
    caption = "The same option, hedged optimally with other numbers of trading dates."
    return [heading, picture(partial(draw_rmse, hedge, line), caption)] if len(line) > 1 else []
