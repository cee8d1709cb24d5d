"""The commands, their options and their help."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__

_MODELS = (
    "empirical (the file's own returns), black-scholes, variance-gamma, nig, merton, regimes, "
    "garch, ngarch, gjr, egarch, heston-nandi, auto (the lowest BIC), or a saved model's file"
)
_PAYOFFS = {
    "--call": "a call",
    "--put": "a put",
    "--digital-call": "an option that pays 1 above the strike",
    "--digital-put": "an option that pays 1 at or below the strike",
}
_EXAMPLES = {
    "hedge": (
        "prices.csv --call 2500 --days 21",
        "prices.csv --put 2400 --days 21 --model ngarch --rate 0.02",
        "prices.csv --call 2500 --days 20 --wealth 61.30 --holding 0.54",
    ),
    "fit": (
        "prices.csv",
        "prices.csv --model gjr --innovations t --save model.json",
    ),
    "backtest": (
        "prices.csv --days 21 --model ngarch --window 1500",
        "prices.csv --days 10 --put 95 --refit-every 252 --cost 0.0005 --report backtest.html",
    ),
    "paper": ("--report paper.html", "--paths 10000 --seed 7 --json"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )
        # Before Python 3.14, argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 2500 or 0.02")


def _strike(text: str) -> float:
    if (value := _number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"the strike is {text}: give a price above zero")
    return value


def _decimal(text: str) -> float:
    if text.endswith("%") or abs(value := _number(text)) >= 1:
        raise argparse.ArgumentTypeError(f"{text} looks like percent: write 0.02 for 2%")
    return value


def _whole(text: str) -> int:
    if re.fullmatch(r"[0-9]{1,30}", text):
        return int(text)
    if not (value := _number(text)).is_integer():
        raise argparse.ArgumentTypeError(f"{text} is not a whole number")
    return int(value)


def _years(text: str) -> float:
    above, slash, below = text.partition("/")
    top, bottom = _number(above), _number(below) if slash else 1
    if top <= 0 or bottom <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not a time in years, such as 1/52")
    return top / bottom


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Raises ValueError for a bad command line, and SystemExit after printing the help."""
    parser = _Parser(
        prog="quadhedge",
        description="Mean-square optimal hedging, from a file of prices.",
        epilog=_examples([f"{name} {lines[0]}" for name, lines in _EXAMPLES.items()]),
    )
    parser.add_argument("--version", action="version", version=f"quadhedge {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", required=False)
    for name, add_options, summary in (
        ("hedge", _hedge, "price an option, and say what to hold today and what risk remains"),
        ("fit", _fit, "estimate a model from the prices"),
        ("backtest", _backtest, "set the optimal hedge against delta hedging on past prices"),
        ("paper", _paper, "repeat the experiments of Remillard and Rubenthaler"),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_examples([f"{name} {line}" for line in _EXAMPLES[name]]),
        )
        add_options(command)
        add = command.add_argument_group("output").add_argument
        add("--json", action="store_true", help="print JSON in place of text")
        add("--report", metavar="FILE.html", help="also write a page with tables and plots")
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.error(f"give a command: {', '.join(_EXAMPLES)}")
    return arguments


def _examples(lines: list[str]) -> str:
    return "\n  quadhedge ".join(["examples:", *lines])


def _hedge(parser: argparse.ArgumentParser) -> None:
    _option(parser, "the option sold", required=True)
    add = parser.add_argument_group("a hedge under way").add_argument
    add(
        "--wealth",
        type=_number,
        metavar="W",
        help="what the hedge's shares and cash are worth at the last price, or on the first day "
        "the premium received (default: the optimal price)",
    )
    add("--holding", type=_number, metavar="N", help="the shares held now; gives the trade")
    _model(parser, "empirical")
    _prices(parser)


def _fit(parser: argparse.ArgumentParser) -> None:
    group = _model(parser, "auto")
    group.add_argument("--save", metavar="FILE.json", help="write the model, for --model")
    _prices(parser)


def _backtest(parser: argparse.ArgumentParser) -> None:
    title = "the option sold each day (strikes in percent of the spot; default: --call 100)"
    _option(parser, title, required=False)
    add = parser.add_argument_group("the test").add_argument
    add(
        "--window",
        type=_whole,
        metavar="N",
        help="the past returns that a fit uses (default: 1000, or half of a shorter file)",
    )
    add("--refit-every", type=_whole, metavar="N", help="options between fits (default: fit once)")
    add("--cost", type=_decimal, default=0.0, metavar="C", help="a share of the money traded")
    _model(parser, "empirical")
    _prices(parser)


def _paper(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("simulation").add_argument
    add("--paths", type=_whole, metavar="N", help="the paths of each experiment")
    add("--seed", type=_whole, metavar="N", help="the seed of the paths")


def _option(parser: argparse.ArgumentParser, title: str, required: bool) -> None:
    group = parser.add_argument_group(title)
    kinds = group.add_mutually_exclusive_group(required=required)
    for option, meaning in _PAYOFFS.items():
        kinds.add_argument(option, type=_strike, metavar="STRIKE", help=meaning)
    group.add_argument(
        "--days", type=_whole, required=True, metavar="N", help="trading days to maturity"
    )


def _model(parser: argparse.ArgumentParser, default: str) -> Any:
    group = parser.add_argument_group("the model")
    add = group.add_argument
    add("--model", default=default, metavar="NAME", help=f"{_MODELS} (default: {default})")
    add("--rate", type=_decimal, default=0.0, metavar="R", help="yearly interest: 0.02 is 2%%")
    add("--dividend", type=_decimal, default=0.0, metavar="Q", help="yearly dividend yield")
    add("--regimes", type=_whole, metavar="N", help="how many regimes (default: 2)")
    add("--innovations", choices=("normal", "t", "empirical"), help="the shocks of a GARCH model")
    add("--mean", choices=("premium", "constant"), help="the mean return of a GARCH model")
    return group


def _prices(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the prices")
    add = group.add_argument
    add("file", metavar="FILE", help="CSV or other delimited text, or an .xlsx workbook")
    add("--column", metavar="NAME", help="a heading or ticker (default: adjusted close, or close)")
    order = group.add_mutually_exclusive_group()
    for option, value, date in (
        ("--dayfirst", True, "8 March"),
        ("--monthfirst", False, "3 August"),
    ):
        order.add_argument(
            option, dest="dayfirst", action="store_const", const=value, help=f"08/03/2024 is {date}"
        )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, '.' or ','")
    add(
        "--period",
        type=_years,
        metavar="YEARS",
        help="the time between prices, such as 1/52 (default: from the dates, or 1/252)",
    )
