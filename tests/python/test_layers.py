"""Includes point one way between the core's folders, and few files know a model's kind."""

import re
from pathlib import Path

CORE = Path(__file__).parents[2] / "cpp"
#: A folder may include only itself and those before it.
LAYERS = [
    ".",
    "kernels",
    "numerics",
    "pricing",
    "optimisation",
    "market",
    "models",
    "estimation",
    "payoffs",
    "hedging",
    "chains",
    "simulation",
    "solvers/tree",
    "solvers/convolution",
    "solvers/events",
    "solvers/joint",
    "solvers/monte_carlo_grid",
    "solvers/regression",
    "solvers/costs",
    "solvers",
    "solvers/static_hedge",
    "solvers/dynamic",
    "strategies",
]
ASKS_THE_KIND = re.compile(r"(?:\.|->)(?:law|regimes|variance_recursion)\(\)|<const HestonModel")


def included(path):
    return re.findall(r'^#include "(.+)"', path.read_text("utf-8"), re.M)


def test_includes_point_one_way():
    upwards = []
    for path in (CORE / "src").rglob("*.?pp"):
        folder = path.parent.relative_to(CORE / "src").as_posix()
        assert folder in LAYERS, f"give {folder} its place in LAYERS"
        later = LAYERS[LAYERS.index(folder) + 1 :]
        upwards += [
            f"{folder}/{path.name} includes {name}"
            for name in included(path)
            if Path(name).parent.as_posix() in later or ".." in name
        ]
    assert upwards == []


def test_public_headers_include_nothing_private():
    names = {name for path in (CORE / "include").rglob("*.hpp") for name in included(path)}
    assert {Path(name).parent.as_posix() for name in names} == {"quadhedge"}


def test_few_cpp_files_ask_what_a_model_is_made_of():
    asking = [
        path.name
        for path in CORE.rglob("*.?pp")
        if path.parent != CORE / "src" / "models" and ASKS_THE_KIND.search(path.read_text("utf-8"))
    ]
    assert "families.cpp" in asking
    assert len(asking) <= 10, "let the model answer, with a method of Dynamics"


def test_few_python_files_ask_what_its_state_is():
    kinds = "Garch|Regime|Heston|Variances|Beliefs|state, float"
    asks = re.compile(rf"isinstance\([^()]*({kinds})|_states\.volatility")
    package = CORE.parent / "python" / "quadhedge"
    asking = [
        path.name
        for path in package.rglob("*.py")
        if package / "_models" not in path.parents and asks.search(path.read_text("utf-8"))
    ]
    assert 0 < len(asking) <= 4, "let the model answer, with a method of Model or of States"
