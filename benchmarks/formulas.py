"""Times the formulas beside QuantLib and Jäckel's compiled method, and measures each one's error.

    python benchmarks/formulas.py

Every option has its own strike, expiry, volatility, rate and yield. The peers run on one thread,
and QuantLib's time is that of `NPV()` alone. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import QuantLib as ql
from cases import median_seconds
from run import yardstick
from threadpoolctl import threadpool_limits

import quadhedge as qh

SPOT = 100.0
TODAY = ql.Date(2, 1, 2025)
CASH_BY_DAY = {45: 1.0, 136: 1.0}
Options = dict[str, Any]


def draw(count: int, least_days: int = 7) -> Options:
    rng = np.random.default_rng(1)
    years, volatility = rng.integers(least_days, 730, count) / 365, rng.uniform(0.1, 0.6, count)
    return {
        "type": rng.choice(["call", "put"], count),
        "strike": SPOT * np.exp(rng.uniform(-2, 2, count) * volatility * np.sqrt(years)),
        "years": years,
        "volatility": volatility,
        "rate": rng.uniform(0, 0.08, count),
        "dividend": rng.uniform(0, 0.05, count),
    }


def quantlib(
    options: Options, count: int, engine: Callable[[Any], Any]
) -> tuple[np.ndarray[Any, Any], float]:
    """The prices of the first Americans, and the seconds for each."""
    ql.Settings.instance().evaluationDate = TODAY
    days, built = ql.Actual365Fixed(), []
    for kind, strike, years, volatility, rate, dividend in zip(
        *(column[:count].tolist() for column in options.values()), strict=True
    ):
        curves = (ql.FlatForward(TODAY, x, days) for x in (dividend, rate))
        process = ql.BlackScholesMertonProcess(
            ql.QuoteHandle(ql.SimpleQuote(SPOT)),
            *map(ql.YieldTermStructureHandle, curves),
            ql.BlackVolTermStructureHandle(
                ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, days)
            ),
        )
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call if kind == "call" else ql.Option.Put, strike),
            ql.AmericanExercise(TODAY, TODAY + round(years * 365)),
        )
        option.setPricingEngine(engine(process))
        built.append(option)
    began = time.perf_counter()
    prices = [option.NPV() for option in built]
    return np.array(prices), (time.perf_counter() - began) / count


def ours(work: Callable[[], Any], count: int) -> tuple[float, float]:
    """The seconds for each option, on one thread and on all."""
    with threadpool_limits(1):
        alone = median_seconds(work)
    return alone / count, median_seconds(work) / count


def report(work: str, times: tuple[float, float], error: float, peer: str, *its: float) -> None:
    rates = " | ".join(f"{1 / seconds:,.0f}" for seconds in times)
    print(f"| {work} | {rates} | {error:.0e} | {peer} | {1 / its[0]:,.0f} | {its[1]:.0e} |")


def inversions(w: float, count: int = 1_000_000) -> bool:
    options = draw(count)
    price = qh.option_price(spot=SPOT, **options)
    volatility, years = options.pop("volatility"), options["years"]
    times = ours(lambda: qh.implied_volatility(price, spot=SPOT, **options), count)
    error = np.abs(qh.implied_volatility(price, spot=SPOT, **options) - volatility).max()
    met = bool(error < 1e-12 and times[1] < w / 12 / count)
    try:
        from lbp import lbr
    except ImportError:
        report("European implied volatilities", times, error, "skipped", np.nan, np.nan)
        print(
            "For Jäckel's method, read its proprietary licence and pip install lets-be-precise.",
            file=sys.stderr,
        )
        return met
    # The peer gets its prices ready: out of the money, and in its own units.
    share = SPOT * np.exp(-options["dividend"] * years)
    owed = options["strike"] * np.exp(-options["rate"] * years)
    x = -np.abs(np.log(share / owed))
    scaled = qh.option_price("call", np.exp(x / 2), np.exp(-x / 2), years, volatility)
    some = count // 4
    lists = scaled[:some].tolist(), x[:some].tolist()  # it takes one option a call
    seconds = median_seconds(lambda: list(map(lbr.black_iv, *lists))) / some
    found = np.array(list(map(lbr.black_iv, *lists))) / np.sqrt(years[:some])
    its_error = np.abs(found - volatility[:some]).max()
    report("European implied volatilities", times, error, "Jäckel", seconds, its_error)
    return met and times[1] < seconds / 5


def americans(w: float, count: int = 100_000, checked: int = 1000) -> bool:
    options, engine = draw(count), ql.QdFpAmericanEngine
    exact, _ = quantlib(options, checked, lambda p: engine(p, engine.highPrecisionScheme()))
    fast, seconds = quantlib(options, 10_000, lambda p: engine(p, engine.fastScheme()))
    price = qh.option_price(spot=SPOT, style="american", **options)
    times = ours(lambda: qh.option_price(spot=SPOT, style="american", **options), count)
    error, its_error = (np.abs(x[:checked] - exact).max() / SPOT for x in (price, fast))
    report("American prices", times, error, "QdFp, fast scheme", seconds, its_error)
    return bool(error < 1e-6 and times[1] < min(seconds / 10, w / 3 / count))


def americans_with_cash(count: int = 2000, checked: int = 20) -> bool:
    options = draw(count, least_days=150) | {"dividend": np.zeros(count)}
    dividends = ql.DividendVector([TODAY + day for day in CASH_BY_DAY], [*CASH_BY_DAY.values()])

    def on_grid(size: int) -> tuple[np.ndarray[Any, Any], float]:
        engine = ql.FdBlackScholesVanillaEngine
        return quantlib(options, checked, lambda p: engine(p, dividends, size, size))

    def work() -> Any:
        cash = {day / 365: amount for day, amount in CASH_BY_DAY.items()}
        return qh.option_price(spot=SPOT, style="american", cash_dividends=cash, **options)

    # Its error falls as the grid's size for a put, and as the square of that for a call.
    coarse, fine = on_grid(1000)[0], on_grid(2000)[0]
    exact = fine + (fine - coarse) / np.where(options["type"][:checked] == "put", 1, 3)
    usual, seconds = on_grid(300)
    error, its_error = (np.abs(x[:checked] - exact).max() / SPOT for x in (work(), usual))
    times = ours(work, count)
    peer = "finite differences, 300 by 300"
    report("Americans with two cash dividends", times, error, peer, seconds, its_error)
    return bool(error < its_error and times[1] < seconds / 10)


def main() -> int:
    w = yardstick()["W"]
    print(f"W is {w:.2f} s. Rates are per second, and errors are the largest.\n")
    print("| work | one thread | all threads | error | peer | its rate | its error |")
    print("| --- " * 7 + "|")
    return 0 if all([inversions(w), americans(w), americans_with_cash()]) else 1


if __name__ == "__main__":
    sys.exit(main())
