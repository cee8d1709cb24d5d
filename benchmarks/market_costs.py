"""What planning for trading costs saves on a folder of price files, beside the usual rules.

It prints the tables of docs/evidence.md, which gives the method.
"""

from functools import partial

import numpy as np
import pandas as pd
from markets import LIVES, backtest, market_parser, pool_of, print_table, read_markets, run_tasks

import quadhedge as qh

BASIS_POINTS = (5, 20)
IGNORING, PLANNING = "adaptive, ignoring costs", "adaptive, planning for costs"
#: All hedge at the adaptive model's forecast, so that only the rule differs.
RIVALS = {
    "delta": qh.DeltaHedge("forecast"),
    "Leland": qh.LelandHedge("forecast"),
    "Whalley and Wilmott": qh.WhalleyWilmottHedge("forecast"),
    "Zakamouline": qh.ZakamoulineHedge("forecast"),
}


def realised(prices: pd.Series, cost: float, refit_every: int) -> dict[tuple[str, str], float]:
    """Each rule's cost, risk and objective, over those of the hedge that ignores costs."""
    run = partial(backtest, prices, "adaptive", LIVES[0], refit_every=refit_every, cost=cost)
    ignoring, planning = run(strategies=RIVALS), run(strategies=[], risk_aversion="auto")
    paid = cost * ignoring.turnover.rename({"optimal": IGNORING})
    risk = ignoring.stats.loc["volatility"].rename({"optimal": IGNORING})
    paid[PLANNING] = cost * planning.turnover["optimal"]
    risk[PLANNING] = planning.stats.loc["volatility", "optimal"]
    table = pd.DataFrame({"cost": paid, "risk": risk})
    table["objective"] = paid + risk**2 / (2 * risk[IGNORING])
    return (table / table.loc[IGNORING]).stack().to_dict()


def main() -> None:
    parser = market_parser(__doc__)
    parser.add_argument("--refit-every", type=int, default=500, metavar="N")
    arguments = parser.parse_args()
    markets = read_markets(arguments.folder)
    tasks = {
        (points, name): partial(realised, prices, points / 1e4, arguments.refit_every)
        for points in BASIS_POINTS
        for name, (prices, _) in markets.items()
    }
    with pool_of(arguments) as pool:
        results = run_tasks(tasks, pool)
    results.columns = pd.MultiIndex.from_tuples(results.columns)
    for points in BASIS_POINTS:
        ratios = results.loc[points]
        table = np.exp(np.log(ratios).mean()).unstack()[["cost", "risk", "objective"]]
        objectives = ratios.xs("objective", axis=1, level=1)
        best = objectives.idxmin(axis=1)
        table["best on"] = [", ".join(best.index[best == rule]) for rule in table.index]
        table = table.sort_values("objective").rename_axis("rule")
        print_table(f"{points} basis points, over the hedge that ignores costs", table, 3)


if __name__ == "__main__":
    main()
