"""Mean-square optimal hedging in discrete time.

>>> import quadhedge as qh
>>> model = qh.BlackScholes(mu=0.09, sigma=0.06)
>>> hedge = qh.solve(model, qh.Call(100), spot=100, maturity=1, steps=22, rate=0.05)
>>> round(hedge.price, 4), round(hedge.shares, 4), round(hedge.rmse, 4)
(5.5221, 0.817, 0.2394)
"""

import re as _re
from importlib import import_module as _import_module
from pkgutil import get_data as _get_data

from ._base import old_pickles as _old_pickles
from ._base.version import __version__ as __version__

_STUB = _get_data(__name__, "__init__.pyi").decode()
#: The module of each public name.
_HOMES = {name: home for home, name in _re.findall(r"from \.(\S+) import ([A-Za-z]\w*)", _STUB)}
#: These load the core, so that a broken install fails here. The rest is imported on first use.
_AT_ONCE = ("_base", "_claims.payoffs")

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'quadhedge' has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


for _name, _module in _HOMES.items():
    if _module.startswith(_AT_ONCE):
        __getattr__(_name)

_old_pickles.install()
