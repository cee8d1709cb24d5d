"""The options that several commands share, and the types of their values."""

from __future__ import annotations

import argparse
import math
import re
import warnings
from functools import partial
from typing import Any, NoReturn

from .._base.defaults import UNSET_ZERO
from .._claims.contracts import LookbackCall, LookbackPut
from .._claims.payoffs import Call, DigitalCall, DigitalPut, Put
from .._hedging.units import cost_mistakes, warn_of_units
from .._marketdata.calendars import parse_day
from .._models.registry import estimators

_STRUCK = {
    "--call": (Call, "a call; give several options to sell them together"),
    "--put": (Put, "a put"),
    "--digital-call": (DigitalCall, "an option that pays 1 above the strike"),
    "--digital-put": (DigitalPut, "an option that pays 1 at or below the strike"),
}
_LOOKBACKS = {
    "--lookback-call": (
        LookbackCall,
        "pays the last close less the lowest, or highest less STRIKE",
    ),
    "--lookback-put": (LookbackPut, "pays the highest close less the last, or STRIKE less lowest"),
}


class _Store(argparse.Action):
    """Keeps an option's last value, as argparse does, but says so if that drops another."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        earlier = parser.given.get(self.dest, values)
        if earlier != values:
            remedy = ": for several expiries use the book command" * (self.dest == "days")
            message = f"{option} is given as {earlier} and as {values}, and only the last counts"
            warnings.warn(message + remedy, UserWarning, stacklevel=1)
        parser.given[self.dest] = values
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )
        self.given: dict[str, Any] = {}
        self.register("action", None, _Store)
        # Before Python 3.14, argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 2500 or 0.02")


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above zero")
    return value


def decimal(text: str) -> float:
    if text.endswith("%") or abs(value := number(text)) >= 1:
        raise argparse.ArgumentTypeError(f"{text} looks like percent: write 0.02 for 2%")
    return value


def cost(text: str) -> float:
    if text.endswith("%") or not 0 <= (value := number(text)) < 1:
        raise argparse.ArgumentTypeError(
            f"{text} is not a share of the money traded: write 0.0005 for 5 basis points"
        )
    warn_of_units(cost_mistakes(value))
    return value


def whole(text: str) -> int:
    if re.fullmatch(r"[0-9]{1,30}", text):
        return int(text)
    if not (value := number(text)).is_integer():
        raise argparse.ArgumentTypeError(f"{text} is not a whole number")
    return int(value)


def years(text: str) -> float:
    above, slash, below = text.partition("/")
    top, bottom = number(above), number(below) if slash else 1
    if top <= 0 or bottom <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not a time in years, such as 1/52")
    return top / bottom


def _struck(kind: Any, text: str) -> Any:
    if (strike := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"the strike is {text}: give a price above zero")
    return kind(strike)


def day(text: str) -> Any:
    try:
        return parse_day(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None


def add_option(parser: argparse.ArgumentParser, title: str) -> Any:
    """Returns the group of these options, and that of the ways to give the maturity."""
    group = parser.add_argument_group(title)
    for flag, (kind, meaning) in _STRUCK.items():
        struck = partial(_struck, kind)
        group.add_argument(
            flag, dest="options", action="append", type=struck, metavar="STRIKE", help=meaning
        )
    for flag, (lookback, meaning) in _LOOKBACKS.items():
        group.add_argument(
            flag,
            dest="options",
            action="append",
            nargs="?",
            const=lookback(),
            type=partial(_struck, lookback),
            metavar="STRIKE",
            help=meaning,
        )
    life = group.add_mutually_exclusive_group(required=True)
    life.add_argument("--days", type=whole, metavar="N", help="trading days to maturity")
    _add_path(parser)
    return group, life


def _add_path(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("its terms on the path, which is seen at every close")
    for knock, effect in (("out", "it ends"), ("in", "it pays only if it")):
        for side in ("below", "above"):
            meaning = (
                f"{effect} {'on a close' if knock == 'out' else 'sees a close'} at or {side} P"
            )
            group.add_argument(f"--knock-{knock}-{side}", type=positive, metavar="P", help=meaning)
    add = group.add_argument
    add("--rebate", type=number, metavar="R", help="paid on a knock-out, or if never knocked in")
    add = group.add_mutually_exclusive_group().add_argument
    add("--asian", action="store_true", help="it pays on the mean close, not on the last")
    add("--american", action="store_true", help="its holder may exercise at any close")


def add_events(group: Any) -> None:
    group.add_argument(
        "--events",
        metavar="FILE",
        help="cash dividends and earnings dates, under underlying, date, event and amount",
    )


def add_costs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("trading costs").add_argument
    add(
        "--cost",
        type=cost,
        default=0.0,
        metavar="C",
        help="a share of the money traded, 0.0005 for 5 basis points; gives the no-trade band",
    )
    add(
        "--risk-aversion",
        type=positive,
        metavar="A",
        help="the hedge minimises cost + A / 2 x variance (default: 1 / the rmse with no cost)",
    )


def add_model(parser: argparse.ArgumentParser, default: str) -> Any:
    group = parser.add_argument_group("the model")
    add = group.add_argument
    names = [f"{e.name} ({e.summary})" if e.summary else e.name for e in estimators().values()]
    models = f"{', '.join(names)}, auto (the lowest BIC), or a saved model's file"
    add("--model", default=default, metavar="NAME", help=f"{models} (default: {default})")
    add(
        "--rate", type=decimal, default=UNSET_ZERO, metavar="R", help="yearly interest: 0.02 is 2%%"
    )
    add("--dividend", type=decimal, default=UNSET_ZERO, metavar="Q", help="yearly dividend yield")
    add("--regimes", type=whole, metavar="N", help="how many regimes (default: 2)")
    add("--innovations", choices=("normal", "t", "empirical"), help="the shocks of a GARCH model")
    add("--mean", choices=("premium", "constant"), help="the mean return of a GARCH model")
    add(
        "--max-variance",
        type=positive,
        metavar="H",
        help="the cap on a GARCH model's variance of one return (default: 0.05 for daily prices)",
    )
    add(
        "--implied",
        metavar="V|FILE",
        help="today's at-the-money implied volatility, or a file of past ones such as Cboe's VIX "
        "history, in percent or decimals; it informs the adaptive model",
    )
    return group


def add_prices(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    group = parser.add_argument_group("the prices")
    add = group.add_argument
    add(
        "file",
        nargs="?" if optional else None,
        metavar="FILE",
        help="CSV or other delimited text, or an .xlsx workbook",
    )
    add("--column", metavar="NAME", help="a heading or ticker (default: adjusted close, or close)")
    add_notation(group)
    add(
        "--period",
        type=years,
        metavar="YEARS",
        help="the time between prices, such as 1/52 (default: from the dates, or 1/252)",
    )


def add_notation(group: Any) -> None:
    order = group.add_mutually_exclusive_group()
    for option, value, date in (
        ("--dayfirst", True, "8 March"),
        ("--monthfirst", False, "3 August"),
    ):
        order.add_argument(
            option, dest="dayfirst", action="store_const", const=value, help=f"08/03/2024 is {date}"
        )
    group.add_argument(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, '.' or ','"
    )
