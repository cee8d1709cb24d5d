"""Finds each model's fit and saved form in the model's own file, so that none is listed twice."""

from __future__ import annotations

import pkgutil
import reprlib
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from .._base.frozen import Frozen
from .estimator import Estimator

AUTO = "auto"
#: These are fitted to option quotes only.
QUOTED_MODELS = ("heston", "bates")


def modules() -> list[ModuleType]:
    found = pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    return [import_module(module.name) for module in found]


def _members() -> list[object]:
    return [member for module in modules() for member in vars(module).values()]


@cache
def estimators() -> dict[str, Estimator]:
    """By name, in alphabetical order."""
    found = {member.name: member for member in _members() if isinstance(member, Estimator)}
    return dict(sorted(found.items()))


def model_names() -> tuple[str, ...]:
    """All that `fit` takes."""
    return *estimators(), AUTO


def find_estimator(name: object) -> Estimator:
    if isinstance(name, str) and name in QUOTED_MODELS:
        raise ValueError(
            f"model is {name!r}, which is fitted to option quotes, not to prices: use calibrate"
        )
    if not isinstance(name, str) or name not in estimators():
        error = ValueError if isinstance(name, str) else TypeError
        raise error(f"model is {reprlib.repr(name)}: give one of {', '.join(model_names())}")
    return estimators()[name]


def changes_daily(model: object) -> bool:
    """Whether it is the name of a model that is another on each date."""
    return isinstance(model, str) and model != AUTO and find_estimator(model).follower is not None


@cache
def saved_kinds() -> dict[str, type[Frozen]]:
    """By their `_saved_as`, which is part of the file format, and stays if a class is renamed."""
    kinds = [m for m in _members() if isinstance(m, type) and issubclass(m, Frozen)]
    return {vars(kind)["_saved_as"]: kind for kind in kinds if "_saved_as" in vars(kind)}
