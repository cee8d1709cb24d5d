"""`quadhedge hedge`: from the last price in a file to today's position."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .._claims.contracts import Barrier
from .._desk.today import Life, Today
from .._desk.trade.running import what_is_left
from .._hedging.setup import MEMORY_BUDGET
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
    DEFAULT_MODEL,
    payoff_of,
    prices_of,
)
from ._output import Result
from ._trade import NO_CHAIN, events_until, result_of, today_of, trade_of

EXAMPLES = (
    "prices.csv --call 2500 --days 21 --model adaptive",
    "prices.csv --call 2500 --put 2500 --days 21 --model adaptive --implied 19",
    "prices.csv --put 2400 --expiry 2019-02-15 --calendar XNYS --model ngarch --rate 0.02",
    "prices.csv --call 2500 --days 20 --model adaptive --wealth 61.30 --holding 0.48",
    "prices.csv --call 2500 --days 21 --model adaptive --cost 0.0005 --holding 0.5",
    "prices.csv --put 2400 --knock-out-below 2200 --start 2018-12-03 --days 21 --model adaptive",
    "--quotes chain.csv --model bates --put 2400 --knock-in-below 2200 --days 30",
    "--quotes chain.csv --deals deals.toml",
)


def add_arguments(parser: ArgumentParser) -> None:
    group, life = add_option(parser, "the option sold")
    life.add_argument("--expiry", type=day, metavar="DATE", help="its last day, such as 2024-04-19")
    life.add_argument(
        "--deals", metavar="FILE", help="in place of these terms, each deal of a TOML file"
    )
    group.add_argument(
        "--calendar",
        metavar="CODE",
        help="the exchange whose days --expiry counts, such as XNYS (default: weekdays)",
    )
    add_events(group)
    group.add_argument(
        "--underlying", metavar="TICKER", help="whose events, quotes and deals to take, if several"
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
    add_model(parser, DEFAULT_MODEL).add_argument(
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
    if arguments.calendar is not None and arguments.expiry is None and arguments.events is None:
        raise ValueError("--calendar counts the days to an expiry: give --expiry, or omit it")
    if arguments.underlying is not None and arguments.events is None:
        raise ValueError("--underlying chooses among --events: for the prices, give --column")
    today, ticker = today_of(arguments)
    life = today.life(arguments.days, arguments.expiry, arguments.calendar)
    return events_until(today, life.steps, arguments, arguments.underlying or ticker), life


def _from_quotes(arguments: Namespace) -> tuple[Today, Life]:
    # Imported here, so that a hedge from prices starts quickly.
    from .._desk.trade.quoted import quoted_today
    from ._quotes import calibration_of, check_beside_quotes, quoted_model, surface_of

    rate = check_beside_quotes(arguments)
    if arguments.start is not None and arguments.file is None:
        raise ValueError("--start needs the closes since then: give a FILE of prices too")
    surface, name = surface_of(arguments, [arguments.quotes], rate), quoted_model(arguments)
    prices = None if arguments.file is None else prices_of(arguments)
    fit = calibration_of(surface, name)
    return quoted_today(name, fit, prices, arguments.days, arguments.expiry)


def run(arguments: Namespace) -> Result:
    if arguments.deals is not None:
        from . import _hedge_deals

        return _hedge_deals.run(arguments)
    sold, quotes = payoff_of(arguments), arguments.quotes
    today, life = _from_prices(arguments) if quotes is None else _from_quotes(arguments)
    left, past = what_is_left(sold, today.history, arguments.start)
    remarks = [NO_CHAIN] * (quotes is None and left._has(Barrier))
    trade = trade_of(arguments, today, sold, left, life, past)
    return result_of(trade, arguments, remarks=remarks)
