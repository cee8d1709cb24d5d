"""Build a fund with a chosen law of monthly returns and a chosen correlation with a portfolio.

This is the approach of Kat and Palaro (2005). The investor holds the S&P 500, and the Nasdaq is the
reserve asset: the part of its return that the portfolio does not explain is the fund's own source
of risk. A payoff on the two prices bends that risk into the chosen law, and the optimal hedge
replicates the payoff by daily trading. The fund's mean return cannot be chosen. It follows from the
payoff's price.

    python examples/synthetic_fund.py [picture.png]

The payoff is designed on the very months on which it is replicated, so the run shows what trading
delivers and is no forecast. The prices come with the `arch` package.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable

import numpy as np
import pandas as pd
from arch.data import nasdaq, sp500
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import optimize, stats

import quadhedge as qh

Array = NDArray[np.float64]

# The target: a monthly deviation of 3%, skewed toward gains, and leaning against the portfolio.
SHAPE = stats.skewnorm(4)
DEVIATION = 0.03
CORRELATION = -0.2

DAYS = 21
RATE = 0.02
#: The laws are tabulated at these normal scores, and held constant beyond them.
SCORES = np.linspace(-3, 3, 13)


def target_quantile(chance: Array) -> Array:
    """Of the fund's return less its mean."""
    return DEVIATION * (SHAPE.ppf(chance) - SHAPE.mean()) / SHAPE.std()


def normal_score(sample: Array) -> Callable[[Array], Array]:
    """The increasing function that makes this sample standard normal."""
    quantiles = np.quantile(sample, stats.norm.cdf(SCORES))
    return lambda values: np.interp(values, quantiles, SCORES)


def design(months: Array) -> Callable[[Array], Array]:
    """The fund's return less its mean, as a function of the growth of the two prices.

    `months` is a sample of that growth.
    """
    logs = np.log(months)
    beta = np.polyfit(logs[:, 0], logs[:, 1], 1)[0]
    portfolio_score = normal_score(logs[:, 0])
    reserve_score = normal_score(logs[:, 1] - beta * logs[:, 0])
    outcomes = target_quantile(stats.norm.cdf(SCORES))

    def mix(growth: Array, weight: float) -> Array:
        portfolio, reserve = np.log(growth).T
        own = reserve_score(reserve - beta * portfolio)
        return weight * portfolio_score(portfolio) + math.sqrt(1 - weight**2) * own

    def fund(weight: float) -> Callable[[Array], Array]:
        score = normal_score(mix(months, weight))
        return lambda growth: np.interp(score(mix(growth, weight)), SCORES, outcomes)

    def excess_correlation(weight: float) -> float:
        return float(np.corrcoef(fund(weight)(months), months[:, 0])[0, 1]) - CORRELATION

    return fund(optimize.brentq(excess_correlation, -1, 1, xtol=1e-4))


def replicate(hedge: qh.Hedge, paths: Array) -> pd.DataFrame:
    """Each path's returns: the portfolio's, the one promised, and the one that trading achieves."""
    growth = np.exp(RATE * hedge.maturity)
    # The capital that the payoff does not cost earns the rate.
    promised = hedge.payoff(paths[:, -1]) + (1 - hedge.price) * growth - 1
    shortfall = qh.compare(hedge, [], paths=paths).errors["optimal"].to_numpy() * growth
    return pd.DataFrame(
        {"portfolio": paths[:, -1, 0] - 1, "promised": promised, "achieved": promised - shortfall}
    )


def summarise(months: pd.DataFrame) -> pd.DataFrame:
    """The target beside the returns promised and achieved."""
    table = {"target": [np.nan, DEVIATION, float(SHAPE.stats("s")), CORRELATION]}
    for name in ("promised", "achieved"):
        fund = months[name]
        skewness = float(stats.skew(fund))
        table[name] = [fund.mean(), fund.std(), skewness, fund.corr(months["portfolio"])]
    return pd.DataFrame(table, index=["mean", "deviation", "skewness", "correlation"])


def plot(months: pd.DataFrame) -> Figure:
    """Achieved against target: month by month, in law, and against the portfolio."""
    figure = Figure(figsize=(13, 4.4), layout="constrained")
    monthly, law, link = figure.subplots(1, 3)
    percent = 100 * months
    mean, portfolio = percent["promised"].mean(), percent["portfolio"]
    chances = np.linspace(0.01, 0.99, 50)
    target = mean + 100 * target_quantile(chances)
    monthly.scatter(percent["promised"], percent["achieved"], 4, alpha=0.4)
    law.scatter(target, percent["achieved"].quantile(chances), 14, label="achieved")
    link.scatter(portfolio, percent["achieved"], 4, alpha=0.4)
    line = {"color": "black", "linewidth": 0.8, "label": "target"}
    monthly.axline((0, 0), slope=1, **line)
    law.axline((0, 0), slope=1, **line)
    slope = CORRELATION * 100 * DEVIATION / portfolio.std()
    link.axline((portfolio.mean(), mean), slope=slope, **line)
    monthly.set(title="Month by month", xlabel="promised return (%)", ylabel="achieved return (%)")
    law.set(title="The law", xlabel="target quantile (%)", ylabel="achieved quantile (%)")
    link.set(title="The correlation", xlabel="S&P 500 return (%)", ylabel="achieved return (%)")
    law.legend()
    return figure


def main(picture: str = "synthetic_fund.png") -> pd.DataFrame:
    """Prints the summary, saves the plot, and returns each month's returns."""
    prices = np.column_stack([index.load()["Adj Close"] for index in (sp500, nasdaq)])
    paths = np.array([prices[k : k + DAYS + 1] / prices[k] for k in range(len(prices) - DAYS)])
    model = qh.Empirical(np.diff(np.log(prices), axis=0))
    hedge = qh.solve(
        model,
        design(paths[:, -1]),
        spot=[1, 1],
        maturity=DAYS / 252,
        steps=DAYS,
        rate=RATE,
        method=qh.Convolution(tolerance=1e-3),
    )
    months = replicate(hedge, paths)
    plot(months).savefig(picture, dpi=110)

    first, second = hedge.shares
    miss = np.sqrt(np.mean((months["achieved"] - months["promised"]) ** 2))
    print(f"A fund of 1 starts with {first:.2f} in the S&P 500 and {second:.2f} in the Nasdaq.")
    print(f"Its returns over {len(months)} overlapping months:\n")
    print(summarise(months).round(4).to_string(na_rep=""))
    print(f"\nThe RMSE is {miss:.4f}. With independent days it would be {hedge.rmse:.4f}.")
    print(f"The plot is in {picture}.")
    return months


if __name__ == "__main__":
    main(*sys.argv[1:2])
