"""Times contracts on the path against W, and beside QuantLib where it has the contract.

    python benchmarks/contracts.py

It prints a table of docs/performance.md, and needs `pip install QuantLib`. QuantLib gives a price
alone. It watches a barrier on set dates only by simulation, here on 65,535 Sobol paths. The exit
status is 1 if a target of speed is missed.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

import QuantLib as ql
from cases import sp500_closes
from run import duration, row, table, yardstick

import quadhedge as qh

TODAY = ql.Date(1, 1, 2020)

DAYS = ql.Actual360()


def fastest(work: Callable[[], float], least_seconds: float = 0.5) -> tuple[float, float]:
    """The time of the fastest run, and the price."""
    times: list[float] = []
    while sum(times) < least_seconds or (len(times) < 5 and sum(times) < 5):
        began = time.perf_counter()
        price = work()
        times.append(time.perf_counter() - began)
    return min(times), price


def process(spot: float, sigma: float, rate: float, days: int) -> Any:
    """Black-Scholes on a clock on which `days` make one year."""
    scale = 360 / days
    curves = (
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, r * scale, DAYS)) for r in (0, rate)
    )
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma * scale**0.5, DAYS)
    quote = ql.QuoteHandle(ql.SimpleQuote(spot))
    return ql.BlackScholesMertonProcess(quote, *curves, ql.BlackVolTermStructureHandle(volatility))


def priced(option: Any, engine: Any) -> float:
    option.setPricingEngine(engine)
    return option.NPV()


def their_barrier() -> float:
    terms = ql.PlainVanillaPayoff(ql.Option.Call, 100), ql.EuropeanExercise(TODAY + 252)
    engine = ql.MCBarrierEngine(
        process(100, 0.2, 0.1, 252),
        "lowdiscrepancy",
        timeSteps=252,
        requiredSamples=2**16 - 1,
        brownianBridge=True,
        isBiased=True,
    )
    return priced(ql.BarrierOption(ql.Barrier.DownOut, 80, 0, *terms), engine)


def their_bermudan() -> float:
    dates = ql.BermudanExercise([TODAY + day for day in range(1, 51)])
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, 40), dates)
    return priced(option, ql.FdBlackScholesVanillaEngine(process(36, 0.2, 0.06, 50), 800, 800))


def their_asian() -> float:
    terms = ql.PlainVanillaPayoff(ql.Option.Call, 90), ql.EuropeanExercise(TODAY + 50)
    dates = [TODAY + day for day in range(1, 51)]
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 100, 1, dates, *terms)
    return priced(
        option, ql.FdBlackScholesAsianEngine(process(100, 0.17801, 0.0367, 50), 200, 200, 200)
    )


def neutral(sigma: float, rate: float, steps: int, spot: float = 100) -> dict[str, Any]:
    model = qh.BlackScholes(rate, sigma)
    return {"model": model, "spot": spot, "maturity": 1, "steps": steps, "rate": rate}


def main() -> bool:
    ql.Settings.instance().evaluationDate = TODAY
    w, met, fitted = yardstick()["W"], True, qh.fit(sp500_closes(), "ngarch")
    nig = neutral(0.2, 0.05, 252) | {"model": qh.NormalInverseGaussian(0.03, 15, -5, 0.5)}
    nig |= {"dividend": 0.02, "method": qh.Convolution(3e-6)}
    garch = {
        "model": fitted.model,
        "state": fitted.state,
        "spot": 100,
        "maturity": 0.25,
        "steps": 63,
    }
    barrier = qh.KnockOut(qh.Call(100), below=80)
    print(f"W is {duration(w)}.")
    table("work", "solve", "as W / n", "target n", "with `rmse`", "error", "QuantLib", "its error")
    for name, payoff, market, target, theirs in (
        ("barrier, 252 dates, Black-Scholes", barrier, neutral(0.2, 0.1, 252), 600, their_barrier),
        ("the same under NIG, to 3e-6", barrier, nig, 200, None),
        (
            "Bermudan put, 50 dates",
            qh.American(qh.Put(40)),
            neutral(0.2, 0.06, 50, 36),
            600,
            their_bermudan,
        ),
        (
            "Asian call, 50 dates",
            qh.Asian(qh.Call(90), fixed=[100]),
            neutral(0.17801, 0.0367, 50),
            500,
            their_asian,
        ),
        ("barrier, 63 dates, NGARCH", qh.KnockOut(qh.Call(100), below=95), garch, 8, None),
    ):
        alone, price = fastest(lambda: qh.solve(payoff=payoff, **market).price)  # noqa: B023
        both, _ = fastest(lambda: qh.solve(payoff=payoff, **market).rmse)  # noqa: B023
        exact = qh.solve(payoff=payoff, **market | {"method": qh.Convolution(1e-8)}).price
        rival = ("", "")
        if theirs:
            seconds, other = fastest(theirs)
            rival = duration(seconds), f"{abs(other - exact):.0e}"
        met &= alone <= w / target
        row(
            name,
            duration(alone),
            round(w / alone),
            target,
            duration(both),
            f"{abs(price - exact):.0e}",
            *rival,
        )

    table("a note of one year, with a daily barrier", "with `rmse`", "in W", "target")
    year = {"spot": 100, "maturity": 1, "steps": 252, "rate": 0.03}
    for name, model, state in (
        ("Bates", qh.Bates(None, 2, 0.04, 0.25, -0.5, 0.2, -0.5, 0.4), 0.04),
        (
            "Bates, far from Feller's condition",
            qh.Bates(None, 3, 0.04, 0.8, -0.7, 0.2, -0.15, 0.15),
            0.02,
        ),
    ):
        for memory in (False, True):
            note = qh.Autocall(
                100,
                [63, 126, 189, 252],
                0.02,
                coupon_level=0.8,
                memory=memory,
                barrier_dates=range(1, 253),
            )
            both, _ = fastest(lambda: qh.solve(model, note, state=state, **year).rmse)  # noqa: B023
            met &= both <= 2 * w
            row(name + ", with memory" * memory, duration(both), f"{both / w:.2f}", 2)

    table("ten times the dates", "from", "to", "time")
    for payoff in (barrier, qh.American(qh.Put(100)), qh.Asian(qh.Call(100)), qh.LookbackPut()):
        few, many = (
            fastest(lambda: qh.solve(payoff=payoff, **neutral(0.2, 0.1, steps)).price)[0]  # noqa: B023
            for steps in (100, 1000)
        )
        row(f"`{type(payoff).__name__}`", 100, "1,000", f"× {many / few:.0f}")
    return met


if __name__ == "__main__":
    sys.exit(not main())
