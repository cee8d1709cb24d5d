"""Backtests every model on the S&P 500 and the Nasdaq, and prints the tables of docs/backtests.md.

The prices come with the `arch` package. Every model has its default options.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd
from arch.data import nasdaq, sp500

import quadhedge as qh

MARKETS = {"S&P 500": sp500, "Nasdaq": nasdaq}
MODELS = (
    "black-scholes",
    "variance-gamma",
    "nig",
    "merton",
    "empirical",
    "regimes",
    "garch",
    "ngarch",
    "gjr",
    "egarch",
    "heston-nandi",
)
RIVALS = ("delta", "delta_forecast", "duan")


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(title: str, columns: list[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] + ["---:"] * (len(columns) - 1))


def run(prices: pd.Series, model: str, refit_every: int | None) -> Any:
    """Notes the time and the warnings on standard error."""
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = qh.backtest(
            prices, model, qh.Call(100), days=21, window=1500, refit_every=refit_every
        )
    print(f"{model}: {time.perf_counter() - start:.2f} s", file=sys.stderr)
    for warning in caught:
        print(f"{model}: {warning.message}", file=sys.stderr)
    return study


def figures(study: Any) -> list[str]:
    rmse = study.stats.loc["rmse"]
    cells = [f"{rmse['optimal']:.3f} ± {study.std_errors.loc['rmse', 'optimal']:.3f}"]
    for name in RIVALS:
        if name in rmse:
            excess, error = study.rmse_difference[name]
            cells.append(f"{rmse[name]:.3f} ({excess:+.3f} ± {error:.3f})")
        else:
            cells.append("")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refit-every", type=int, metavar="N", help="default: fit once")
    parser.add_argument("--model", action="append", choices=MODELS, help="default: all")
    arguments = parser.parse_args()
    years = {}
    for market, source in MARKETS.items():
        prices = source.load()["Adj Close"]
        print_head(market, ["model", *(f"`{name}`" for name in ("optimal", *RIVALS))])
        for model in arguments.model or MODELS:
            study = run(prices, model, arguments.refit_every)
            print_row([model, *figures(study)])
            if model == "ngarch":
                for name in ("optimal", "delta"):
                    years[f"{market}, `{name}`"] = study.by_year[name]
    if years:
        print_head("NGARCH by year", ["year", *years])
        for year, row in pd.DataFrame(years).iterrows():
            print_row([year, *(f"{rmse:.3f}" for rmse in row)])


if __name__ == "__main__":
    main()
