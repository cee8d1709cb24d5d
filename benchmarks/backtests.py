"""Backtests every model on the S&P 500 and the Nasdaq, for the last table of docs/evidence.md.

The prices come with the `arch` package. Every model has its default options.
"""

import argparse
import warnings

import pandas as pd
from arch.data import nasdaq, sp500
from markets import print_table
from tqdm import tqdm

import quadhedge as qh
from quadhedge._models.registry import estimators

MARKETS = {"S&P 500": sp500, "Nasdaq": nasdaq}


def figures(market: str, model: str, refit_every: int | None) -> dict[str, str]:
    prices = MARKETS[market].load()["Adj Close"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = qh.backtest(
            prices, model, qh.Call(100), days=21, window=1500, refit_every=refit_every
        )
    for warning in caught:
        tqdm.write(f"{market}, {model}: {warning.message}")
    cells = {market: f"{study.stats.loc['rmse', 'optimal']:.2f}"}
    for name in ("delta", "delta_forecast"):
        excess, error = study.rmse_difference[name]
        cells[f"{market}, `{name}`"] = f"{excess:+.2f} ± {error:.2f}"
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refit-every", type=int, metavar="N", help="default: fit once")
    parser.add_argument("--model", action="append", choices=estimators(), help="default: all")
    arguments = parser.parse_args()
    rows: dict[str, dict[str, str]] = {}
    for model in tqdm(arguments.model or estimators(), leave=False):
        for market in MARKETS:
            rows.setdefault(model, {}).update(figures(market, model, arguments.refit_every))
    table = pd.DataFrame(rows).T.sort_values("S&P 500").rename_axis("model")
    print_table("The optimal RMSE, and each delta's excess over it", table)


if __name__ == "__main__":
    main()
