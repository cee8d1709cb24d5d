"""One contract's hedge under a command line's terms, and that as the command's result."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from .._claims.payoffs import Payoff
from .._desk.events import checked_events
from .._desk.today import Life, Today, market_today
from .._desk.trade.answer import Trade
from .._hedging.methods import Convolution
from .._hedging.units import warn_of_units
from .._show.words import aligned
from ._inputs import (
    all_fit_options,
    costs_of,
    events_of,
    model_of,
    prices_of,
    source_of,
    ticker_of,
)
from ._output import Result, advice_on

#: Of the spot, in the text. Tomorrow's --wealth is worked out from these amounts.
_DIGITS = 6
NO_CHAIN = (
    "This price is the cost of the hedge under a model of past prices. The market may charge\n"
    "quite another price, above all for a barrier or a note: give --quotes to agree with a chain."
)


def today_of(arguments: Namespace) -> tuple[Today, str]:
    """The market after the file's last price, and the ticker that the file shows, or ""."""
    if arguments.file is None:
        raise ValueError("give a FILE of prices to fit a model to, or a chain with --quotes")
    model, prices = model_of(arguments), prices_of(arguments)
    return market_today(prices, model, **all_fit_options(arguments)), ticker_of(arguments, prices)


def events_until(today: Today, steps: int, arguments: Namespace, underlying: str) -> Today:
    dated = checked_events(**events_of(arguments, underlying), history=today.history)
    return today.expecting(dated, steps, arguments.calendar)


def trade_of(
    arguments: Namespace, today: Today, sold: Payoff, left: Payoff, life: Life, past: list[str]
) -> Trade:
    hedge = today.solve(
        left,
        life.steps,
        capital=arguments.wealth,
        method=arguments.tolerance and Convolution(arguments.tolerance),
        memory_budget=arguments.memory_budget,
        **costs_of(arguments, arguments.holding),
    )
    trade = Trade(today, hedge, sold, life, arguments.holding, today.name or arguments.model, past)
    warn_of_units(trade.mistakes())
    return trade


def result_of(
    trade: Trade,
    arguments: Namespace,
    in_report: Sequence[str] = (),
    *,
    remarks: Sequence[str] = (),
    advise: bool = True,
) -> Result:
    remarks = [*trade.remarks(), *remarks]
    advice, quotes = advice_on(trade.today.name) if advise else [], arguments.quotes

    def write_report(path: str, doubts: list[str]) -> None:
        from .._desk.trade.page import write_trade

        notes = [*(f"Warning: {doubt}" for doubt in doubts), *remarks, *in_report, *advice]
        source = source_of(arguments) if quotes is None else Path(quotes).name
        write_trade(trade, source, notes, path)

    blocks = [
        "\n".join(trade.setting()),
        aligned(trade.rows(_DIGITS)),
        *remarks,
        *([str(trade.frontier)] if trade.frontier else []),
        *advice,
    ]
    return Result("\n\n".join(blocks), trade.figures, write_report)
