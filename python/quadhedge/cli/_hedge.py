"""`quadhedge hedge`: from the last price in a file to today's position."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from .._base.defaults import UNSET_ZERO
from .._base.wording import argument
from .._desk.events import checked_events
from .._desk.today import Life, Today, market_today
from .._desk.trade.answer import Trade
from .._desk.trade.running import what_is_left
from .._hedging.methods import Convolution
from .._hedging.setup import MEMORY_BUDGET
from .._hedging.units import warn_of_units
from .._show.words import aligned
from ._arguments import (
    add_costs,
    add_events,
    add_model,
    add_option,
    add_prices,
    day,
    number,
    positive,
)
from ._inputs import (
    all_fit_options,
    costs_of,
    events_of,
    fit_options,
    model_of,
    payoff_of,
    prices_of,
    source_of,
    ticker_of,
)
from ._output import Result, advice_on

#: Of the spot, in the text. Tomorrow's --wealth is worked out from these amounts.
_DIGITS = 6


class _Default(str):
    """A name that can be told from one that the user typed."""


_DEFAULT = _Default("empirical")

EXAMPLES = (
    "prices.csv --call 2500 --days 21 --model adaptive",
    "prices.csv --call 2500 --put 2500 --days 21 --model adaptive --implied 19",
    "prices.csv --put 2400 --expiry 2019-02-15 --calendar XNYS --model ngarch --rate 0.02",
    "prices.csv --call 2500 --days 20 --model adaptive --wealth 61.30 --holding 0.48",
    "prices.csv --call 2500 --days 21 --model adaptive --cost 0.0005 --holding 0.5",
    "prices.csv --put 2400 --knock-out-below 2200 --start 2018-12-03 --days 21 --model adaptive",
    "--quotes chain.csv --model bates --put 2400 --knock-in-below 2200 --days 30",
)


def add_arguments(parser: ArgumentParser) -> None:
    group, life = add_option(parser, "the option sold")
    life.add_argument("--expiry", type=day, metavar="DATE", help="its last day, such as 2024-04-19")
    group.add_argument(
        "--calendar",
        metavar="CODE",
        help="the exchange whose days --expiry counts, such as XNYS (default: weekdays)",
    )
    add_events(group)
    group.add_argument(
        "--underlying", metavar="TICKER", help="whose --events and --quotes to take, if several"
    )
    add = parser.add_argument_group("a hedge under way").add_argument
    add(
        "--wealth",
        type=number,
        metavar="W",
        help="what the hedge's shares and cash are worth at the last price, or on the first day "
        "the premium received (default: the optimal price)",
    )
    add("--holding", type=number, metavar="N", help="the shares held now; gives the trade")
    add(
        "--start",
        type=day,
        metavar="DATE",
        help="the day on whose close a contract on the path began; its past is read from the file",
    )
    add_costs(parser)
    add_model(parser, _DEFAULT).add_argument(
        "--quotes",
        metavar="CHAIN",
        help="calibrate the model to this chain, which also gives the spot, the rate and the "
        "dividends; --model is then bates (the default), heston, merton, kou, variance-gamma, nig "
        "or black-scholes, and FILE is needed only for --start",
    )
    add_prices(parser, optional=True)
    add = parser.add_argument_group("the solver").add_argument
    add("--tolerance", type=positive, metavar="T", help="the price's error, as a share of the spot")
    add(
        "--memory-budget",
        type=positive,
        default=MEMORY_BUDGET,
        metavar="BYTES",
        help=f"work that needs more is refused (default: {MEMORY_BUDGET:.2g})",
    )


def _from_prices(arguments: Namespace) -> tuple[Today, Life]:
    if arguments.file is None:
        raise ValueError("give a FILE of prices to fit a model to, or a chain with --quotes")
    if arguments.calendar is not None and arguments.expiry is None and arguments.events is None:
        raise ValueError("--calendar counts the days to an expiry: give --expiry, or omit it")
    if arguments.underlying is not None and arguments.events is None:
        raise ValueError("--underlying chooses among --events: for the prices, give --column")
    model, prices = model_of(arguments), prices_of(arguments)
    today = market_today(prices, model, **all_fit_options(arguments))
    life = today.life(arguments.days, arguments.expiry, arguments.calendar)
    events = events_of(arguments, arguments.underlying or ticker_of(arguments, prices))
    dated = checked_events(**events, history=today.history)
    return today.expecting(dated, life.steps, arguments.calendar), life


def _from_quotes(arguments: Namespace) -> tuple[Today, Life]:
    # Imported here, so that a hedge from prices starts quickly.
    from .._desk.trade.quoted import quoted_today
    from ._quotes import calibration_of, surface_of

    unused = [*fit_options(arguments), *(n for n in ("implied", "period") if getattr(arguments, n))]
    for name in unused + ["dividend"] * (arguments.dividend is not UNSET_ZERO):
        raise ValueError(f"{argument(name)} has no use beside --quotes, which settle it: omit it")
    if arguments.start is not None and arguments.file is None:
        raise ValueError("--start needs the closes since then: give a FILE of prices too")
    rate = None if arguments.rate is UNSET_ZERO else arguments.rate
    surface = surface_of(arguments, [arguments.quotes], rate)
    name = "bates" if arguments.model is _DEFAULT else arguments.model
    prices = None if arguments.file is None else prices_of(arguments)
    fit = calibration_of(surface, name)
    return quoted_today(name, fit, prices, arguments.days, arguments.expiry)


def run(arguments: Namespace) -> Result:
    sold, quotes = payoff_of(arguments), arguments.quotes
    today, life = _from_prices(arguments) if quotes is None else _from_quotes(arguments)
    payoff, past = what_is_left(sold, today.history, arguments.start)
    hedge = today.solve(
        payoff,
        life.steps,
        capital=arguments.wealth,
        method=arguments.tolerance and Convolution(arguments.tolerance),
        memory_budget=arguments.memory_budget,
        **costs_of(arguments, arguments.holding),
    )
    name = today.name or arguments.model
    trade = Trade(today, hedge, sold, life, arguments.holding, name, past)
    warn_of_units(trade.mistakes())
    advice = advice_on(today.name)

    def write_report(path: str, doubts: list[str]) -> None:
        from .._desk.trade.page import write_trade

        notes = [*(f"Warning: {doubt}" for doubt in doubts), *trade.remarks(), *advice]
        source = source_of(arguments) if quotes is None else os.path.basename(quotes)
        write_trade(trade, source, notes, path)

    blocks = [
        "\n".join(trade.setting()),
        aligned(trade.rows(_DIGITS)),
        *trade.remarks(),
        *([str(trade.frontier)] if trade.frontier else []),
        *advice,
    ]
    return Result("\n\n".join(blocks), trade.figures, write_report)
