"""What a release offers its users, in a form that a later one can be held to.

To freeze a release, install it and run `python release_record.py FOLDER` from this folder.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import itertools
import json
import os
import pickle
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

import quadhedge as qh
from model_samples import CALM, MODELS, TWO_REGIMES
from quadhedge.cli import main

MARKET = {"spot": 100, "maturity": 5 / 252, "steps": 5}
PAIR = qh.BlackScholes([0.04, 0.07], [0.15, 0.25], 0.4)
NOT_BUILT_BY_USERS = [
    "Hedge",
    "Fit",
    "Comparison",
    "Model",
    "Payoff",
    "AccuracyWarning",
    "ConvergenceWarning",
    "BookHedge",
    "StaticHedge",
]
COMMANDS = ("hedge", "book", "fit", "backtest", "paper")
COMMAND_LINES = (
    "hedge prices.csv --call 100 --days 5",
    "hedge prices.csv --put 95 --days 5 --model ngarch --innovations t --mean constant "
    "--rate 0.02 --dividend 0.01 --wealth 1 --holding -0.2",
    "hedge prices.csv --digital-call 100 --days 5 --model regimes --regimes 2 --column Close",
    "hedge prices.csv --digital-put 100 --days 5 --model nig --monthfirst --decimal .",
    "fit prices.csv",
    "fit prices.csv --model gjr --period 1/252 --save model.json",
    "fit prices.csv --model model.json",
    "backtest prices.csv --days 3",
    "backtest prices.csv --days 3 --put 99 --model garch --window 250 --refit-every 30 --cost 1e-3",
    "paper --paths 1000 --seed 1",
    "hedge prices.csv --call 100 --expiry 2022-05-03 --calendar XNYS --model adaptive --implied 20",
    "hedge prices.csv --put 100 --knock-out-below 85 --rebate 1 --days 5 --start 2022-04-20",
    "hedge prices.csv --put 100 --american --days 5 --rate 0.03 --tolerance 1e-6",
    "hedge prices.csv --call 100 --asian --days 5 --memory-budget 2e9",
    "hedge prices.csv --lookback-put --days 5",
    "hedge prices.csv --call 100 --days 5 --cost 1e-3 --risk-aversion 2 --holding 0.4",
    "book prices.csv book.csv --calendar XNYS --rate 0.02 --implied 20",
    "book prices.csv book.csv --calendar XNYS --model black-scholes --cost 1e-3 --holding 50",
    "book prices.csv book.csv --calendar XNYS --underlying ABC --quotes chain.csv --legs 1",
    "backtest prices.csv --days 3 --model adaptive --window 280 --expanding --premium optimal",
)
BOOK = """underlying,type,strike,expiry,style,quantity
ABC,put,99,2022-05-03,european,-20
ABC,call,102,2022-05-10,european,-10
ABC,shares,,,,-300
"""


def straddle(price):
    return np.abs(price - 100)


def gap(prices):
    return np.abs(prices[..., 0] - prices[..., 1])


def own_log_return(h, e):
    return np.sqrt(h) * e - h / 2


def own_update(h, e):
    return 4e-6 + 0.1 * h * e**2 + 0.85 * h


def closes(count=300, seed=3):
    """Clustered, heavy-tailed prices, from a stream that NumPy has frozen."""
    shocks = np.random.RandomState(seed).standard_t(6, count) / np.sqrt(1.5)
    variance, returns = 1e-4, []
    for shock in shocks:
        returns.append(np.sqrt(variance) * shock)
        variance = 8e-6 + variance * (0.74 + 0.14 * (shock - 0.5) ** 2)
    path = np.exp(np.cumsum([0, *returns]))
    dates = pd.bdate_range("2021-03-01", periods=count + 1, name="Date")
    return pd.Series((100 * path / path[-1]).round(4), dates, name="Close")


def chain():
    """Black-Scholes prices at a volatility of 20% and no interest, on the last date of `closes`."""
    today = closes().index[-1]
    rows = []
    for days, strike, sign in itertools.product((8, 15), range(96, 105), (1, -1)):
        deviation = 0.2 * np.sqrt(days / 365)
        d1 = np.log(100 / strike) / deviation + deviation / 2
        price = sign * (100 * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation)))
        expiry, kind = today + pd.Timedelta(days=days), "call" if sign > 0 else "put"
        rows.append((today, "ABC", expiry, strike, kind, price - 0.01, price + 0.01))
    columns = ["date", "underlying", "expiry", "strike", "type", "bid", "ask"]
    return pd.DataFrame(rows, columns=columns).round({"bid": 2, "ask": 2})


def write_inputs():
    """The files that `COMMAND_LINES` name, in the current folder."""
    closes().to_csv("prices.csv")
    chain().to_csv("chain.csv", index=False)
    Path("book.csv").write_text(BOOK)


def desk_examples():
    """Books, contracts on the path, and hedges with costs."""
    prices, book = closes(), pd.read_csv(io.StringIO(BOOK), parse_dates=["expiry"])[:2]
    terms = {"calendar": "XNYS", "rate": 0.02}
    shown = qh.hedge_book(prices, book, quotes=chain(), legs=1, calendar="XNYS")
    repr(shown), shown.by_expiry  # a book keeps the tables that it has shown
    contracts = {
        "dated": qh.Call(100) - 2 * qh.Put(99).at(2),
        "knock-out": qh.KnockOut(qh.Call(100), below=97, rebate=0.5),
        "knock-in": qh.KnockIn(qh.Put(100), above=102, dates=[2, 4]),
        "asian": qh.Asian(qh.Call(100), fixed=[99.0]),
        "lookback-call": qh.LookbackCall(),
        "lookback-put": qh.LookbackPut(100, extreme=98),
        "american": qh.American(qh.Put(101)),
    }
    rules = [qh.LelandHedge(), qh.WhalleyWilmottHedge(cost=0.001), qh.ZakamoulineHedge(0.2)]
    costly = qh.solve(CALM, qh.Call(100), **MARKET, cost=0.001, risk_aversion=2, holding=0.3)
    return {
        **{f"contract-{name}": contract for name, contract in contracts.items()},
        **{f"rule-{i}": rule for i, rule in enumerate(rules)},
        "solved-american": qh.solve(CALM, contracts["american"], **MARKET, rate=0.05),
        "solved-barrier": qh.solve(MODELS["merton"], contracts["knock-out"], **MARKET),
        "solved-costs": costly,
        "static": qh.static_hedge(CALM, qh.Put(99), [qh.Put(98), qh.Call(101)], most=1, **MARKET),
        "book-plain": qh.hedge_book(prices, book, model=CALM, **terms),
        "book-american": qh.hedge_book(prices, book, model=CALM, style="american", **terms),
        "book-costs": qh.hedge_book(prices, book, model=CALM, cost=0.001, holding=50, **terms),
        "book-legs": qh.hedge_book(prices, book, model=CALM, quotes=chain(), legs=2, **terms),
        "book-shown": shown,
        "fit-adaptive": qh.fit(prices, "adaptive", implied=0.2),
        "fit-kou": qh.fit(prices, "kou"),
        "backtest-adaptive": qh.backtest(prices, "adaptive", qh.Call(100), days=3, window=285),
        "paper": qh.paper(1000),
    }


def examples():
    """One small object of every kind that a user can come to hold."""
    prices = closes()
    both = pd.DataFrame({"A": prices, "B": closes(seed=4)})
    garch = qh.solve(MODELS["ngarch"], qh.Put(99), **MARKET, state=1e-4, rate=0.02)
    walk = qh.solve(CALM, qh.Call(100) - 2 * qh.Put(98), **MARKET, dividend=0.01, capital=1)
    grid = qh.MonteCarloGrid(20_000, price_points=200, price_range=(80, 120), seed=2)
    pair = {**MARKET, "spot": [100, 99], "steps": 2}
    rivals = [qh.DeltaHedge(), qh.DeltaHedge("forecast"), qh.DuanHedge(), qh.LocalHedge()]
    names = "black-scholes variance-gamma nig merton empirical regimes garch ngarch gjr egarch"
    fits = {name: qh.fit(prices, name) for name in [*names.split(), "heston-nandi", "auto"]}
    used = qh.fit(prices, "gjr", innovations="t", mean="constant", max_variance=0.01)
    repr(used)  # a fit keeps the tables that it has shown
    return {
        **{f"model-{name}": model for name, model in MODELS.items()},
        "model-own-garch": qh.GarchType(own_log_return, own_update),
        "student": qh.StudentT(5, 12),
        "payoff-call": qh.Call(100),
        "payoff-put": qh.Put(101),
        "payoff-digital-call": qh.DigitalCall(99),
        "payoff-digital-put": qh.DigitalPut(102),
        "payoff-sum": 2 * qh.Call(100) - qh.Put(95) / 2 + 1.5,
        "payoff-function": qh.Call(104) + straddle,
        "payoff-pair-spread": qh.Spread(1),
        "payoff-pair-basket": qh.Basket([0.4, 0.6], straddle),
        "payoff-pair-best": qh.BestOf(qh.Call(100)),
        "payoff-pair-worst": qh.WorstOf(qh.Put(100) + 1),
        "payoff-pair-function": qh.solve(PAIR, gap, **pair).payoff,
        "method-convolution": qh.Convolution(1e-6),
        "method-grid": grid,
        "method-regression": qh.Regression(20_000, seed=3),
        **{f"strategy-{i}": s for i, s in enumerate([*rivals, qh.DeltaHedge(0.2)])},
        "hedge-walk": walk,
        "hedge-garch": garch,
        "hedge-function": qh.solve(MODELS["merton"], straddle, **MARKET, rate=[0.01] * 5),
        "hedge-regimes": qh.solve(TWO_REGIMES, qh.Call(100), **MARKET, state=1),
        "hedge-hidden": qh.solve(TWO_REGIMES.hidden(), qh.Call(100), **MARKET, state=[0.3, 0.7]),
        "hedge-pair": qh.solve(PAIR, qh.Spread(1), **pair, tradable=[0]),
        "hedge-random-grid": qh.solve(CALM, qh.Call(100), **MARKET, method=grid),
        "hedge-random-regression": qh.solve(PAIR, qh.Spread(1), **pair, method=qh.Regression()),
        "diagnostics": garch.diagnostics,
        "coefficients": walk.coefficients(1, [99, 101]),
        "tree": qh.solve_tree([-1, 0, 0, 0], [1, 0.5, 0.3, 0.2], [100, 110, 100, 90], qh.Call(100)),
        "paths": qh.simulate(TWO_REGIMES, **MARKET, paths=4, seed=1),
        "comparison": qh.compare(garch, rivals, paths=40, seed=1, cost=0.001),
        "backtest": qh.backtest(prices, "garch", qh.Call(100), days=3, window=260),
        "backtest-undated": qh.backtest(prices.to_numpy(), CALM, qh.Put(99), days=2, window=270),
        **{f"fit-{name}": fit for name, fit in fits.items()},
        "fit-used": used,
        "fit-residuals": qh.fit(prices.to_numpy(), "ngarch", innovations="empirical", rate=0.03),
        "fit-peaked": qh.fit(
            np.exp(np.cumsum(np.diff(np.log(prices)) ** 3 * 2e3)), "variance-gamma"
        ),
        "fit-pair": qh.fit(both, "regimes", starts=2),
        "fit-pair-empirical": qh.fit(both, "empirical"),
        "goodness": fits["nig"].goodness_of_fit(3),
        "warning-accuracy": qh.AccuracyWarning("text"),
        "warning-convergence": qh.ConvergenceWarning("text"),
        **desk_examples(),
    }


def public_attributes(value):
    return [name for name in dir(value) if not name.startswith("_")]


def plain(value, like=None):
    """`value` as JSON holds it. Our objects give their public attributes, or those of `like`."""
    if isinstance(value, pd.Series | pd.DataFrame):
        return {"axes": [list(map(str, axis)) for axis in value.axes], "data": plain(value.values)}
    if isinstance(value, pd.Timestamp):
        return value.isoformat()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, Warning):
        return [type(value).__name__, *value.args]
    if type(value).__module__.startswith("quadhedge"):
        found = {}
        for name in like or public_attributes(value):
            with contextlib.suppress(ValueError):  # such as `exercise_today`, of a European
                found[name] = getattr(value, name)
        return plain({name: x for name, x in found.items() if not inspect.isroutine(x)})
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return value.__name__ if inspect.isfunction(value) else value


def uses(name, value):
    """The numbers that a user would go on to compute with the example of this name."""
    kind = name.split("-")[0]
    if kind == "model":
        steps = {"steps": 2, "maturity": 2 * (value.period or 0.01)}
        spots = np.full(value.assets, 100.0)
        path = np.outer([1, 0.99, 1.02], spots)
        if value.assets > 1:
            return repr(value), qh.simulate(value, spot=spots, **steps, paths=2).prices.shape
        return value.filter(path), qh.solve(value, qh.Call(100), spot=100, **steps).price
    if kind == "payoff":
        return value([[90, 103], [105, 97.5]]), (2 * value - 1)([[101, 94]])
    if kind == "hedge":
        return value.value(1, value.spot), value.position(1, value.spot, 2.0)
    if kind == "contract":
        return qh.solve(CALM, value, **MARKET).price
    if kind == "rule":
        hedge = qh.solve(CALM, qh.Call(100), **MARKET)
        return qh.compare(hedge, [value], paths=10, seed=1, cost=0.001).capital
    if kind == "book":
        return value.scenarios([-0.02, 0.01]), value.explain()["value"]
    if kind == "strategy":
        hedge = qh.solve(MODELS["ngarch"], qh.Call(100), **MARKET)
        return qh.compare(hedge, [value], paths=10, seed=1).capital
    if kind == "method":
        return round(qh.solve(CALM, qh.Call(90), **MARKET, method=value).price)
    if name in ("fit-black-scholes", "fit-nig", "fit-used", "fit-pair"):
        return value.goodness_of_fit(2).statistic
    return None


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(value):
    """Each public attribute of a class or an object, with its parameters if it is a method."""
    kind = value if isinstance(value, type) else type(value)
    methods = dict(inspect.getmembers(kind, inspect.isfunction))
    return {
        name: parameters(methods[name]) if name in methods else None
        for name in public_attributes(value)
    }


def interface(value):
    found = {"members": members(value) if not inspect.isfunction(value) else {}}
    if hasattr(value, "__name__") and value.__name__ not in NOT_BUILT_BY_USERS:
        found["parameters"] = parameters(value)
    if isinstance(value, type):
        found["bases"] = [b.__name__ for b in value.__mro__ if b.__name__ in qh.__all__]
    if dataclasses.is_dataclass(value) or isinstance(value, tuple):
        found["fields"] = list(getattr(value, "_fields", None) or value.__dataclass_fields__)
    return found


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(shlex.split(line)) == 0, line
    return output.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", printed(f"{command} --help"))))


class PortablePickler(pickle.Pickler):
    """Writes arrays and tables as calls of their constructors, which every version can load."""

    def reducer_override(self, value):
        if isinstance(value, np.ndarray):
            return np.array, (value.tolist(), value.dtype.str)
        if isinstance(value, np.floating):
            return float, (float(value),)
        if isinstance(value, pd.DatetimeIndex):
            return pd.Index, (list(value.to_pydatetime()), None, False, value.name)
        if isinstance(value, pd.Index):
            return pd.Index, (value.tolist(), None, False, value.name)
        if isinstance(value, pd.Series):
            return pd.Series, (value.to_numpy(), value.index, None, value.name)
        if isinstance(value, pd.DataFrame):
            return pd.DataFrame, ({name: value[name].tolist() for name in value}, value.index)
        return NotImplemented


def freeze(folder):
    objects = {}
    for name, value in examples().items():
        with (folder / f"{name}.pickle").open("wb") as file:
            PortablePickler(file, 4).dump(value)
        objects[name] = {
            "interface": interface(value),
            "value": plain(value),
            "uses": plain(uses(name, value)),
        }
    (folder / "names.pickle").write_bytes(pickle.dumps({n: getattr(qh, n) for n in qh.__all__}, 4))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        write_inputs()
        outputs = {line: json.loads(printed(f"{line} --json")) for line in COMMAND_LINES}
        os.chdir(folder)
    for name, record in {
        "names": {name: interface(getattr(qh, name)) for name in qh.__all__},
        "flags": {command: flags(command) for command in ("", *COMMANDS)},
        "outputs": outputs,
        "objects": objects,
    }.items():
        lines = [f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in record.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    # Pickles must name this module, and not __main__, as the home of the functions above.
    importlib.import_module("release_record").freeze(Path(sys.argv[1]).resolve())
