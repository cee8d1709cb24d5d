"""Times a surface and its calibration beside QuantLib's Heston, on the same quotes.

    python benchmarks/calibration.py CHAINS [DATE]

CHAINS is a file or a folder of one underlying's quotes. QuantLib gets our volatilities, forwards
and discounting, starts from our own starting point, and minimises the same misses in volatility.
"""

from __future__ import annotations

import sys
import time
import warnings
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql
from cases import median_seconds
from run import yardstick

import quadhedge as qh


def quantlib(surface: Any, quotes: pd.DataFrame) -> tuple[float, float]:
    """Its seconds, and its root mean square miss."""
    days = pd.DatetimeIndex([surface.date, *quotes["expiry"].unique()])
    dates = [ql.Date(day.day, day.month, day.year) for day in days]
    ql.Settings.instance().evaluationDate = dates[0]
    discounts, growth = surface.discount(days), surface.forward(days) / surface.spot
    rate, dividend = (
        ql.YieldTermStructureHandle(ql.DiscountCurve(dates, [1, *curve[1:]], ql.Actual365Fixed()))
        for curve in (np.asarray(discounts), np.asarray(discounts * growth))
    )
    near, far = surface.volatility(surface.forward(days[[1, -1]]), days[[1, -1]])
    start = near**2, 4, far**2, 4 * far, -0.6
    model = ql.HestonModel(
        ql.HestonProcess(rate, dividend, ql.makeQuoteHandle(surface.spot), *start)
    )
    engine, helpers = ql.AnalyticHestonEngine(model), []
    for row in quotes.itertuples():
        life = ql.Period((row.expiry - surface.date).days, ql.Days)
        terms = life, ql.NullCalendar(), surface.spot, row.strike, ql.makeQuoteHandle(row.implied)
        miss = ql.BlackCalibrationHelper.ImpliedVolError
        helpers.append(ql.HestonModelHelper(*terms, rate, dividend, miss))
        helpers[-1].setPricingEngine(engine)
    began = time.perf_counter()
    model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(500, 50, 1e-8, 1e-8, 1e-8))
    seconds = time.perf_counter() - began
    return seconds, float(np.sqrt(np.mean([h.calibrationError() ** 2 for h in helpers])))


def main(path: str, date: str | None = None) -> None:
    warnings.simplefilter("ignore")
    chain = qh.read_chains(path)
    chain = chain[chain["date"] == (date or chain["date"].max())]
    unit, surface = yardstick()["W"], qh.fit_surface(chain, calendar="XNYS")
    print(f"W is {unit:.2f} s")
    for name in ("heston", "bates"):
        fit = qh.calibrate(surface, name)
        seconds = median_seconds(
            lambda name=name: qh.calibrate(qh.fit_surface(chain, calendar="XNYS"), name)
        )
        print(
            f"surface and {name}: {1e3 * seconds:.0f} ms, W/{unit / seconds:.1f}, "
            f"{100 * fit.error:.2f} points on {len(fit.quotes)} quotes"
        )
    seconds, miss = quantlib(surface, fit.quotes)
    print(f"QuantLib's Heston: {seconds:.1f} s, {100 * miss:.2f} points")
    call, market = qh.Call(round(surface.spot)), fit.market(steps=63)
    seconds = median_seconds(lambda: qh.solve(fit.model, call, **market).rmse)
    print(f"a call of 63 dates with rmse: {1e3 * seconds:.0f} ms, W/{unit / seconds:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
