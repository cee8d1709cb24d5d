"""Mean-square optimal hedging in discrete time.

>>> import quadhedge as qh
>>> model = qh.BlackScholes(mu=0.09, sigma=0.06)
>>> hedge = qh.solve(model, qh.Call(100), spot=100, maturity=1, steps=22, rate=0.05)
>>> round(hedge.price, 4), round(hedge.shares, 4), round(hedge.rmse, 4)
(5.5221, 0.817, 0.2394)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._errors import AccuracyWarning, ConvergenceWarning
from ._garch import EGarch, GarchType, GjrGarch, HestonNandi, NGarch, StudentT
from ._hedge import Hedge, solve, solve_many
from ._methods import Convolution
from ._models import (
    BlackScholes,
    Empirical,
    Merton,
    Model,
    NormalInverseGaussian,
    RegimeSwitching,
    VarianceGamma,
)
from ._payoffs import (
    Basket,
    BestOf,
    Call,
    DigitalCall,
    DigitalPut,
    Payoff,
    Put,
    Spread,
    WorstOf,
)

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Basket",
    "BestOf",
    "BlackScholes",
    "Call",
    "Comparison",
    "ConvergenceWarning",
    "Convolution",
    "DeltaHedge",
    "DigitalCall",
    "DigitalPut",
    "DuanHedge",
    "EGarch",
    "Empirical",
    "Fit",
    "GarchType",
    "GjrGarch",
    "Hedge",
    "HestonNandi",
    "LocalHedge",
    "Merton",
    "Model",
    "MonteCarloGrid",
    "NGarch",
    "NormalInverseGaussian",
    "Payoff",
    "Put",
    "RegimeSwitching",
    "Regression",
    "Spread",
    "StudentT",
    "VarianceGamma",
    "WorstOf",
    "backtest",
    "compare",
    "fit",
    "from_arch",
    "from_hmmlearn",
    "load",
    "read_prices",
    "save",
    "simulate",
    "solve",
    "solve_many",
    "solve_tree",
]

# Imported on first use, since most of them need pandas or SciPy.
_LAZY = {
    "Comparison": "_simulation.comparison",
    "compare": "_simulation.compare",
    "DeltaHedge": "_simulation.strategies",
    "DuanHedge": "_simulation.strategies",
    "LocalHedge": "_simulation.strategies",
    "simulate": "_simulation.paths",
    "MonteCarloGrid": "_monte_carlo_grid",
    "Regression": "_regression",
    "solve_tree": "_tree",
    "read_prices": "_market.files",
    "fit": "_market.fit",
    "Fit": "_market.fit_result",
    "from_arch": "_market.imports",
    "from_hmmlearn": "_market.imports",
    "save": "_market.storage",
    "load": "_market.storage",
    "backtest": "_market.backtest",
}

if _TYPE_CHECKING:
    from ._market.backtest import backtest
    from ._market.files import read_prices
    from ._market.fit import fit
    from ._market.fit_result import Fit
    from ._market.imports import from_arch, from_hmmlearn
    from ._market.storage import load, save
    from ._monte_carlo_grid import MonteCarloGrid
    from ._regression import Regression
    from ._simulation.compare import compare
    from ._simulation.comparison import Comparison
    from ._simulation.paths import simulate
    from ._simulation.strategies import DeltaHedge, DuanHedge, LocalHedge
    from ._tree import solve_tree
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'quadhedge' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f".{_LAZY[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
