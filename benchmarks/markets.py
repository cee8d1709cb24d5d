"""The adaptive model against the best of four deltas, out of sample, on a folder of price files.

It prints the tables of docs/evidence.md, which gives the method. A file may have a column
`Implied` of at-the-money implied volatilities, as decimals. The rivals are computed here, in NumPy.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr
from tqdm import tqdm

import quadhedge as qh

WARM_UP, REFIT_EVERY = 1000, 500
LIVES = (21, 63)
Task = Callable[[], dict[str, float]]


def rms(errors: Any) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def print_table(title: str, table: pd.DataFrame, digits: int = 2) -> None:
    def row(cells: Iterable[object]) -> None:
        print("|", " | ".join(map(str, cells)), "|")

    print(f"\n### {title}\n")
    row([table.index.name or "", *table.columns])
    row(["---"] + ["---:"] * table.shape[1])
    for name, *cells in table.itertuples(name=None):
        row([name, *(x if isinstance(x, str) else f"{x:.{digits}f}" for x in cells)])


def run_tasks(tasks: Mapping[Any, Task], executor: Executor | None) -> pd.DataFrame:
    """A row per task."""
    if executor is None:
        rows = [task() for task in tqdm(tasks.values(), leave=False)]
    else:
        futures = [executor.submit(task) for task in tasks.values()]
        for future in tqdm(as_completed(futures), total=len(futures), leave=False):
            future.result()
        rows = [future.result() for future in futures]
    return pd.DataFrame(rows, index=pd.Index(list(tasks)))


def backtest(prices: pd.Series, model: str, days: int, **terms: Any) -> Any:
    """Every life is sold on the same dates, so the longest decides the last of them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = qh.backtest(
            prices.iloc[: len(prices) - max(LIVES) + days],
            model,
            qh.Call(100),
            days=days,
            window=WARM_UP,
            expanding=True,
            **{"refit_every": REFIT_EVERY, **terms},
        )
    for warning in caught:
        tqdm.write(f"{prices.name}, {days} days: {warning.message}")
    return study


def delta_hedge(prices: Any, variances: Any, sales: Any, days: int) -> tuple[Any, Any]:
    """The payoff less the gains of an at-the-money call's delta, and the call's price."""
    paths = 100 * prices[sales[:, None] + np.arange(days + 1)] / prices[sales, None]
    spread = np.sqrt(variances[sales[:, None] + np.arange(days)] * np.arange(days, 0, -1)) + 1e-12
    deltas = ndtr(np.log(paths[:, :-1] / 100) / spread + spread / 2)
    outlay = np.maximum(paths[:, -1] - 100, 0) - (deltas * np.diff(paths)).sum(axis=1)
    return outlay, 100 * (2 * ndtr(spread[:, 0] / 2) - 1)


def against_deltas(prices: pd.Series, model: str, days: int, promise: bool) -> dict[str, float]:
    start = time.process_time()
    study = backtest(prices, model, days, strategies={"ewma": qh.DeltaHedge("ewma")})
    seconds = time.process_time() - start
    errors = study.errors["optimal"].to_numpy()
    squares = np.log(prices).diff() ** 2
    means = [squares.ewm(alpha=0.06), squares.ewm(alpha=0.03), *map(squares.rolling, (63, 252))]
    sales = WARM_UP + np.arange(len(errors))
    rivals = [delta_hedge(prices.to_numpy(), m.mean().to_numpy(), sales, days) for m in means]
    # The backtest's own delta has the first rival's positions and the optimal hedge's capital.
    capital = rivals[0][0] - study.errors["ewma"].to_numpy()
    own = np.array([outlay - price for outlay, price in rivals])
    equal = np.array([outlay - capital for outlay, _ in rivals])

    def over_best(rival_errors: Any, rows: slice = slice(None)) -> float:
        return rms(errors[rows]) / min(map(rms, rival_errors[:, rows]))

    half = len(errors) // 2
    return {
        "own price": over_best(own),
        "first half": over_best(own, slice(half)),
        "second half": over_best(own, slice(half, None)),
        "equal capital": over_best(equal),
        **({"realised / promised": rms(errors / study.promised)} if promise else {}),
        "CPU seconds": seconds,
    }


def against_implied(prices: pd.Series, model: str, quotes: pd.Series) -> dict[str, float]:
    study = backtest(prices, model, LIVES[0], strategies=[], implied=quotes, premium="implied")
    deviation = study.stats.loc["volatility"]
    return {"over the implied delta's": deviation["optimal"] / deviation["delta_implied"]}


def read_markets(folder: Path) -> dict[str, tuple[pd.Series, pd.Series | None]]:
    """The closes and the implied volatilities, if any, of each file that is long enough."""
    markets: dict[str, tuple[pd.Series, pd.Series | None]] = {}
    for path in sorted(folder.glob("*.csv")):
        prices = qh.read_prices(path).rename(path.stem)
        if len(prices) < WARM_UP + 4 * max(LIVES):
            tqdm.write(f"{path.name} is left out: it has only {len(prices)} prices")
            continue
        markets[path.stem] = prices, None
        with warnings.catch_warnings(), suppress(ValueError):
            warnings.simplefilter("ignore")  # gaps and jumps are faults of prices, not of quotes
            markets[path.stem] = prices, qh.read_prices(path, "Implied")
    if not markets:
        raise SystemExit(f"{folder} has no .csv file with {WARM_UP + 4 * max(LIVES)} prices")
    return markets


def with_summary(table: pd.DataFrame) -> pd.DataFrame:
    summary = {"geometric mean": np.exp(np.log(table).mean()), "highest": table.max()}
    return pd.concat([table, pd.DataFrame(summary).T]).rename_axis("market")


def experiment(
    folder: Path, model: str = "adaptive", promise: bool = True, executor: Executor | None = None
) -> None:
    markets = read_markets(folder)
    tasks: dict[Any, Task] = {
        (days, name): partial(against_deltas, prices, model, days, promise)
        for days in LIVES
        for name, (prices, _) in markets.items()
    }
    results = run_tasks(tasks, executor)
    for days in LIVES:
        table = with_summary(pd.DataFrame(results.loc[days]))
        print_table(f"RMSE over the best delta's, {days} days", table, 3)
    tasks = {
        name: partial(against_implied, prices, model, quotes)
        for name, (prices, quotes) in markets.items()
        if quotes is not None
    }
    if tasks:
        table = run_tasks(tasks, executor).rename_axis("market")
        print_table("Standard deviation of the error, from the implied price", table, 3)


def market_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="of .csv files with dates and closes")
    parser.add_argument("--processes", type=int, metavar="N", help="share out the markets")
    return parser


def pool_of(arguments: argparse.Namespace) -> Any:
    return ProcessPoolExecutor(arguments.processes) if arguments.processes else nullcontext()


def main() -> None:
    parser = market_parser(__doc__)
    parser.add_argument("--model", default="adaptive", help="a name that fit knows")
    parser.add_argument("--no-promise", action="store_true", help="skip the slowest column")
    arguments = parser.parse_args()
    with pool_of(arguments) as pool:
        experiment(arguments.folder, arguments.model, not arguments.no_promise, pool)


if __name__ == "__main__":
    main()
