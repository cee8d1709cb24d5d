"""`quadhedge backtest`: the optimal hedge against delta hedging, on the file's own history."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace

from .._claims.payoffs import Call
from .._marketdata.history import label
from .._models.registry import changes_daily
from .._show.words import counted
from .._studies.backtest.findings import PREMIUMS
from .._studies.backtest.fits import default_window
from .._studies.backtest.study import backtest
from ._arguments import add_model, add_option, add_prices, cost, positive, whole
from ._inputs import (
    fit_options,
    implied_of,
    market_of,
    model_of,
    payoff_of,
    prices_of,
    source_of,
)
from ._output import Result, advice_on

EXAMPLES = (
    "prices.csv --days 21 --model adaptive --window 500 --expanding --refit-every 500",
    "spx.csv --days 21 --model adaptive --implied VIX_History.csv --premium implied",
    "prices.csv --days 10 --put 95 --model adaptive --cost 0.0005 --report backtest.html",
)

_LINE = 96
_TABLES = ("stats", "std_errors", "rmse_difference", "capital", "turnover", "by_year")


def add_arguments(parser: ArgumentParser) -> None:
    title = "the option sold each day (strikes in percent of the spot; default: --call 100)"
    add_option(parser, title)
    add = parser.add_argument_group("the test").add_argument
    add(
        "--window",
        type=whole,
        metavar="N",
        help="the past returns that a fit uses (default: 1000, or half of a shorter file)",
    )
    add("--refit-every", type=whole, metavar="N", help="options between fits (default: fit once)")
    add("--expanding", action="store_true", help="fit to all the past; --window is the warm-up")
    add(
        "--premium",
        choices=tuple(PREMIUMS),
        default="optimal",
        help="what each strategy starts from: the optimal price (default), its own, or the "
        "Black-Scholes price at the day's quote in --implied",
    )
    add("--cost", type=cost, default=0.0, metavar="C", help="a share of the money traded")
    add(
        "--risk-aversion",
        type=lambda text: text if text == "auto" else positive(text),
        metavar="A|auto",
        help="plan for --cost, with this weight on the variance, per percent of the spot "
        "(default: only pay it)",
    )
    add("--export", metavar="FILE", help="write the tables and each option's errors: .csv or .xlsx")
    add_model(parser, "empirical")
    add_prices(parser)


def run(arguments: Namespace) -> Result:
    model, prices = model_of(arguments), prices_of(arguments)
    window = default_window(len(prices)) if arguments.window is None else arguments.window
    names = ("days", "refit_every", "expanding", "premium", "cost", "risk_aversion")
    terms = {name: getattr(arguments, name) for name in names} | market_of(arguments)
    study = backtest(
        prices,
        model,
        payoff_of(arguments, Call(100)),
        window=window,
        implied=implied_of(arguments),
        period=arguments.period,
        **terms,
        **fit_options(arguments),
    )
    source, starts = source_of(arguments), study.errors.index
    if arguments.export is not None:
        study._export(arguments.export, source)
    data = {
        "model": model if isinstance(model, str) else arguments.model,
        "payoff": study.inputs["payoff"],
        "window": window,
        **terms,
        "options": len(starts),
        "first": label(starts[0]),
        "last": label(starts[-1]),
        "verdict": study._verdict(),
        **{table: getattr(study, table) for table in _TABLES},
    }
    if not isinstance(model, str):
        fitting = "as saved: out of sample only after the dates that it was fitted to"
    elif arguments.refit_every is None:
        fitting = f"fitted once, to the first {window:,} returns"
    else:
        sample = "all the past" if arguments.expanding else f"the last {window:,} returns"
        fitting = f"fitted to {sample} every {arguments.refit_every:,} options"
    if changes_daily(model):
        fitting = f"run anew each evening, with its skew and tails {fitting}"
    heading = (
        f"{data['payoff']} over {counted(arguments.days, 'day')}. Model {data['model']}, {fitting}"
        f"\nEach strategy starts from {PREMIUMS[arguments.premium]}."
    )
    verdict = textwrap.fill(data["verdict"], _LINE)
    text = "\n\n".join([heading, verdict, str(study), *advice_on(model)])
    return Result(text, data, lambda path, warnings: study._write_report(path, source, warnings))
