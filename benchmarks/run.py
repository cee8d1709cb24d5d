"""Measures quadhedge beside its baselines, and prints the tables of docs/performance.md.

    python benchmarks/run.py [targets] [assets] [threads] [simd] [growth] [kernels] [fits]

Each case runs in a process of its own, which gives its peak memory. Run it on an idle machine with
a C and a C++ compiler. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROUNDS = 5
SMALL = ("Black-Scholes", "variance gamma", "two regimes")
LARGE = ("NGARCH", "exchange", "basket of 3", "basket of 10", "compare", "simulate")


def output(*command: Any, **environment: str) -> str:
    return subprocess.check_output(list(map(str, command)), env=os.environ | environment, text=True)


def compiled(*command: Any) -> str:
    with tempfile.TemporaryDirectory() as folder:
        output(*command, "-O3", "-march=native", "-lm", "-o", f"{folder}/program")
        return output(f"{folder}/program")


@cache
def yardstick() -> dict[str, float]:
    """The fastest round of each, as for the work that is set against them."""
    command = os.environ.get("CC", "cc"), HERE / "yardstick.c"
    walk, garch, _ = zip(*(compiled(*command).split() for _ in range(ROUNDS)), strict=True)
    return {"W": min(map(float, walk)), "G": min(map(float, garch))}


@cache
def kernel_rates() -> Any:
    source, vendored = HERE.parent / "cpp/src", HERE.parent / "third_party/xsimd"
    files = HERE / "kernels.cpp", source / "kernels/recursion.cpp"
    options = "-std=c++17", "-pthread", "-DQUADHEDGE_ISA=baseline", "-I", source, "-I", vendored
    return json.loads(compiled(os.environ.get("CXX", "c++"), *files, *options))


def case(name: str, *size: int, **environment: str) -> Callable[[], Any]:
    return lambda: json.loads(output(sys.executable, HERE / "cases.py", name, *size, **environment))


def race(*cases: Callable[[], Any]) -> list[Any]:
    """The fastest round of each. They take turns, since a machine's speed drifts within seconds."""
    rounds = [[run() for run in cases] for _ in range(ROUNDS)]
    return [min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True)]


def baseline_run(name: str) -> Any:
    return {"seconds": yardstick()[name]} if name in yardstick() else case(name)()


def import_seconds() -> dict[str, float]:
    """In turns, less the start of the interpreter."""
    times: dict[str, list[float]] = {"sys": [], "numpy": [], "quadhedge": []}
    for _ in range(21):
        for module, taken in times.items():
            began = time.perf_counter()
            output(sys.executable, "-c", f"import {module}")
            taken.append(time.perf_counter() - began)
    start = statistics.median(times["sys"])
    return {module: statistics.median(taken) - start for module, taken in times.items()}


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def ratio(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def measure(rows: Iterable[tuple[str, str, float]]) -> bool:
    """Prints each work beside its baseline. Returns whether all are as fast as their targets."""
    table("work", "time", "baseline", "times as fast", "target", "accuracy", "peak MB")
    met = True
    for name, baseline, target in rows:
        result, other = race(case(name), partial(baseline_run, baseline))
        speed = other["seconds"] / result["seconds"]
        met &= speed >= target
        verdict = ratio(target) + ("" if speed >= target else " MISSED")
        memory = round(result["bytes"] / 1e6)
        row(
            name,
            duration(result["seconds"]),
            baseline,
            ratio(speed),
            verdict,
            result["check"],
            memory,
        )
    return met


def targets() -> bool:
    baselines = yardstick()
    print(f"\nW is {duration(baselines['W'])} and G is {duration(baselines['G'])}.")
    solves = [
        (SMALL[0], "W", 2000),
        (SMALL[1], "W", 500),
        ("NGARCH", "G", 2000),
        (SMALL[2], "W", 500),
    ]
    rows = [
        *((name, base, 2500 if name == SMALL[1] else target) for name, base, target in solves),
        *((f"{name}, with rmse", baseline, target / 3) for name, baseline, target in solves),
        ("compare", "NumPy's normals", 6),
        ("position", "NumPy's exp and log", 1 / 3),
        ("book", "G", 1000),
        ("backtest", "W", 1),
    ]
    met = measure(rows)
    imports = import_seconds()
    speed = imports["numpy"] / imports["quadhedge"]
    verdict = "0.667" + ("" if speed >= 2 / 3 else " MISSED")
    row("import", duration(imports["quadhedge"]), "import numpy", ratio(speed), verdict, "", "")
    return met and speed >= 2 / 3


def assets() -> bool:
    rows = [
        ("exchange", "W", 20),
        ("basket of 3", "W", 15),
        ("basket of 10", "W", 6),
        ("basket of 3, two regimes", "W", 4),
        ("the same, twice as volatile", "W", 1 / 2),
        ("the same, daily regimes and monthly steps", "W", 1 / 2),
        ("best of 10 like assets", "W", 3),
        ("best of 10 unlike assets", "W", 1 / 4),
    ]
    return measure(rows)


def threads() -> None:
    plain = kernel_rates()["gain"]
    print(f"\nA plain arithmetic loop gains {plain:.2f} from a second thread.")
    table("work", "one thread", "two threads", "gain", "share of the plain loop's")
    for name in SMALL + LARGE:
        one, two = json.loads(output(sys.executable, HERE / "threads.py", name))
        share = f"{one / two / plain:.0%}" if name in LARGE else ""
        row(name, duration(one), duration(two), f"{one / two:.2f}", share)


def simd() -> None:
    probe = "from quadhedge import _core; print(_core.instruction_set())"
    sets = [
        name
        for name in ("avx2", "avx512")
        if output(sys.executable, "-c", probe, QUADHEDGE_SIMD=name).strip() == name
    ]
    table("work", "baseline", *(f"gain from {name}" for name in sets))
    for name in (*SMALL, *LARGE, "position"):
        runs = race(*(case(name, QUADHEDGE_SIMD=s) for s in ("baseline", *sets)))
        plain, *rest = (run["seconds"] for run in runs)
        row(name, duration(plain), *(f"{plain / seconds:.2f}" for seconds in rest))


def growth() -> None:
    table(
        "what grows", "from", "to", "expected time", "measured time", "expected memory", "added MB"
    )
    idle = case("Black-Scholes")()["bytes"]
    for title, name, size, time_order, memory_order in (
        ("steps, Black-Scholes", "steps", 1000, "10", "10"),
        ("days, NGARCH", "days", 30, "10", "10"),
        ("paths, `compare`", "compare", 1_000_000, "10", "10, for the errors"),
        ("regimes", "regimes", 3, "100", "10"),
        ("returns, `Empirical`", "history", 5000, "10", "10"),
    ):
        small, large = race(case(name, size), case(name, 10 * size))
        added = " to ".join(f"{max(r['bytes'] - idle, 0) / 1e6:.0f}" for r in (small, large))
        factor = f"× {large['seconds'] / small['seconds']:.1f}"
        row(
            title,
            f"{size:,}",
            f"{10 * size:,}",
            f"× {time_order}",
            factor,
            f"× {memory_order}",
            added,
        )


def kernels() -> None:
    rates = kernel_rates()
    table("loop", "GFLOP/s on one core", "share of the peak")
    for name in ("peak", "transform", "step"):
        row(name, f"{rates[name] / 1e9:.1f}", f"{rates[name] / rates['peak']:.0%}")


def fits() -> None:
    print(output(sys.executable, HERE / "fits.py"), end="")


SECTIONS = {f.__name__: f for f in (targets, assets, threads, simd, growth, kernels, fits)}

if __name__ == "__main__":
    # Without its bytecode NumPy would import far more slowly than it does for a user.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"There is no section {unknown.pop()}: choose from {', '.join(SECTIONS)}.")
    results = [SECTIONS[name]() for name in sys.argv[1:] or SECTIONS]
    sys.exit(False in results)
