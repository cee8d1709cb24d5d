"""Lets pickles of earlier releases load: they name private modules that have moved since."""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PACKAGE = "quadhedge"
_ANY_MODEL = "_models.*"

#: Each old module, and the modules that hold its private names now. Its public names are found
#: among the package's exports, wherever they live. A module that still exists is never looked up
#: here, so it must keep its names, or forward them with `__getattr__ = forwarder(__name__)`.
_HOMES: dict[str, tuple[str, ...]] = {
    # Release 0.1.0
    "_diagnostics": ("_hedging.diagnostics",),
    "_errors": (),
    "_frozen": ("_base.frozen",),
    "_garch": (),
    "_hedge": ("_hedging.hedge", "_hedging.solution"),
    "_market": (),
    "_market.backtest": (),
    "_market.backtest_result": ("_studies.backtest.result",),
    "_market.files": (),
    "_market.fit": (),
    "_market.fit_garch": (_ANY_MODEL,),
    "_market.fit_goodness": ("_fitting.goodness",),
    "_market.fit_regimes": (_ANY_MODEL,),
    "_market.fit_result": (),
    "_market.fit_search": (_ANY_MODEL,),
    "_market.fit_walks": (_ANY_MODEL,),
    "_market.history": ("_marketdata.history",),
    "_market.imports": (),
    "_market.storage": (),
    "_methods": (),
    "_models": ("_models.regimes",),
    "_monte_carlo_grid": (),
    "_payoffs": ("_claims.payoffs",),
    "_regression": (),
    "_setup": ("_hedging.setup",),
    "_tree": ("_hedging.tree",),
    # Release 0.2.0
    "_files.books": ("_files.positions.read",),
    "_files.chains": ("_files.chains.read",),
    "_files.history": ("_marketdata.history",),
    "_files.prices": ("_files.prices.read",),
    "_models.adaptive": ("_models.garch.adaptive",),
    "_models.black_scholes": ("_models.walks.black_scholes",),
    "_models.egarch": ("_models.garch.egarch",),
    "_models.empirical": ("_models.walks.empirical",),
    "_models.garch_type": ("_models.garch.garch_type",),
    "_models.gjr": ("_models.garch.gjr",),
    "_models.heston_nandi": ("_models.garch.heston_nandi",),
    "_models.kou": ("_models.walks.kou",),
    "_models.merton": ("_models.walks.merton",),
    "_models.named_garch": ("_models.garch.named",),
    "_models.ngarch": ("_models.garch.ngarch",),
    "_models.nig": ("_models.walks.nig",),
    "_models.variance_gamma": ("_models.walks.variance_gamma",),
    "_models.walk_fit": ("_models.walks.estimation",),
    "_studies.backtest": ("_studies.backtest.study",),
    "_studies.backtest_evenings": ("_studies.backtest.evenings",),
    "_studies.backtest_findings": ("_studies.backtest.findings",),
    "_studies.backtest_fits": ("_studies.backtest.fits",),
    "_studies.backtest_nodes": ("_studies.backtest.nodes",),
    "_studies.backtest_promise": ("_studies.backtest.promise",),
    "_studies.backtest_result": ("_studies.backtest.result",),
    "_studies.backtest_run": ("_studies.backtest.run",),
    "_studies.backtest_tasks": ("_studies.backtest.tasks",),
    "_studies.backtest_volatilities": ("_studies.backtest.volatilities",),
    "_studies.book": ("_desk.book.hedge",),
    "_studies.book_legs": ("_desk.book.migration",),
    "_studies.book_lines": ("_desk.book.migration",),
    "_studies.book_quotes": ("_desk.book.migration",),
    "_studies.book_result": ("_desk.book.migration",),
    "_studies.frontier": ("_desk.frontier",),
    "_studies.paper": ("_studies.paper.study",),
    "_studies.paper_cases": ("_studies.paper.cases",),
    "_studies.paper_tables": ("_studies.paper.tables",),
    "_studies.today": ("_desk.book.migration",),
}


def _modules(home: str) -> list[ModuleType]:
    if home == _ANY_MODEL:
        return list(import_module(f"{_PACKAGE}._models.registry").modules())
    return [import_module(f"{_PACKAGE}.{home}")]


def _find(old_module: str, name: str) -> Any:
    package = sys.modules[_PACKAGE]
    if name in package.__all__:
        return getattr(package, name)
    # `from . import name` asks here too, for a module that is yet to be imported.
    if not name.startswith("__") and not find_spec(f"{old_module}.{name}"):
        for home in _HOMES[old_module.removeprefix(f"{_PACKAGE}.")]:
            for module in _modules(home):
                # The likelihood of a model X was called _X.
                for new_name in (name, f"{name[1:]}Likelihood"):
                    if callable(found := vars(module).get(new_name)):
                        return found
    raise AttributeError(f"module {old_module!r} has no attribute {name!r}")


def forwarder(old_module: str) -> partial[Any]:
    """A module's `__getattr__`, which finds the names that have left it."""
    return partial(_find, old_module)


class _OldModules:
    """The last resort of the import system, so it costs nothing until an old pickle is loaded."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != _PACKAGE or old not in _HOMES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarder(module.__name__)


def install() -> None:
    sys.meta_path.append(_OldModules())
