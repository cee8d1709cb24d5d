"""Solving from several threads, after a fork, up to Ctrl-C or Python's exit, and without leaks."""

import ctypes.util
import gc
import hashlib
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import quadhedge as qh
from capped import allocated, cap, counts_allocations, linux_only, run_apart
from model_samples import CALM, MODELS

CALL, GARCH = qh.Call(100), MODELS["ngarch"]
MONTH = dict(spot=100, maturity=20 / 252, steps=20)
PAIR = qh.BlackScholes(0.05, [0.2, 0.3], 0.4)
USERS_GARCH = qh.GarchType(lambda h, e: np.sqrt(h) * e, lambda h, e: 5e-6 + h * (0.85 + e * e / 10))
PROBLEMS = [
    (MODELS["variance-gamma"], CALL, MONTH),
    (MODELS["regimes-hidden"], qh.DigitalPut(99), MONTH),
    (GARCH, CALL, MONTH),
    (USERS_GARCH, lambda s: np.maximum(100 - s, 0), MONTH | {"steps": 4}),
    (PAIR, qh.Spread(0), dict(spot=[100, 100], maturity=1, steps=3)),
]


def digest(hedge):
    """Of all that a hedge builds on first use."""
    spots = np.multiply.outer(np.linspace(0.98, 1.02, 300), hedge.spot)
    results = (
        hedge.price,
        hedge.shares,
        hedge.rmse,
        hedge.position(1, spots),
        hedge.value(2, spots),
    )
    return hashlib.sha256(b"".join(np.array(x).tobytes() for x in results)).hexdigest()


def solve_one(index):
    model, payoff, market = PROBLEMS[index]
    return qh.solve(model, payoff, **market)


def digest_all():
    return [digest(solve_one(index)) for index in range(len(PROBLEMS))]


@pytest.fixture(scope="module")
def expected():
    return digest_all()


def test_threads_solve_side_by_side(expected):
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda index: digest(solve_one(index)), [*range(len(PROBLEMS))] * 2)
        assert list(found) == expected * 2


@pytest.mark.parametrize("index", range(len(PROBLEMS)))
def test_threads_share_a_fresh_hedge(expected, index):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(digest, [solve_one(index)] * 4)) == [expected[index]] * 4


def solve_and_fork():
    print(*digest_all())
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(*pool.apply_async(digest_all).get(timeout=120))


@linux_only
def test_two_threads_and_then_a_forked_child_on_one_give_the_same_bits(expected):
    parent, child = run_apart(solve_and_fork, threads=2).splitlines()
    assert parent.split() == child.split() == expected


FORK_BEFORE_IMPORT = """
import ctypes, os, signal
ctypes.CDLL("libgomp.so.1").GOMP_parallel(ctypes.CDLL(None).getpid, None, 2, 0)
if os.fork() == 0:
    signal.alarm(60)
    import quadhedge as qh
    model = qh.NGarch(1e-5, 0.1, 0.8)
    print(qh.solve(model, qh.Call(100), spot=100, maturity=60 / 252, steps=60).rmse, flush=True)
    os._exit(0)
os.wait()
"""


@linux_only
@pytest.mark.skipif(not ctypes.util.find_library("gomp"), reason="needs GNU OpenMP")
def test_a_child_may_import_after_another_library_of_its_parent_used_openmp():
    printed = subprocess.check_output(
        [sys.executable, "-c", FORK_BEFORE_IMPORT], env=os.environ | {"OMP_NUM_THREADS": "2"}
    )
    here = qh.solve(qh.NGarch(1e-5, 0.1, 0.8), CALL, spot=100, maturity=60 / 252, steps=60)
    assert float(printed) == here.rmse


def interrupt_long_work():
    years = dict(spot=100, maturity=100_000 / 252, steps=10_000)
    many = qh.BlackScholes(0.05, [0.2] * 20, 0.3)
    solved = qh.solve(GARCH, CALL, **MONTH)
    works = [
        lambda: qh.solve_many(GARCH, [lambda s: np.maximum(100 - s, 0)] * 100, **years),
        lambda: qh.solve(GARCH, CALL, **MONTH, method=qh.MonteCarloGrid(10**8)),
        lambda: qh.solve(many, qh.BestOf(CALL), spot=[100] * 20, maturity=1, steps=1000),
        lambda: qh.solve_many(PAIR, [qh.BestOf(CALL)] * 20, spot=[100, 100], maturity=1, steps=500),
    ]
    cap(megabytes=4000, seconds=8)  # far less than any one of them takes
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for work in works:
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            work()
    print(qh.solve(GARCH, CALL, **MONTH).price == solved.price)


@linux_only
def test_ctrl_c_stops_every_method_and_solving_goes_on():
    assert run_apart(interrupt_long_work, threads=2) == "True\n"


def test_ctrl_c_inside_a_users_function_is_not_turned_into_an_error():
    def interrupted(prices):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        qh.solve(CALM, interrupted, **MONTH)


class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)


def exit_while_solving():
    def solve_for_ever(payoff, steps):
        while True:
            qh.solve(GARCH, payoff, spot=100, maturity=steps / 252, steps=steps)

    for arguments in ((CALL, 1), (CALL, 10_000), (np.sqrt, 1)):
        threading.Thread(target=solve_for_ever, args=arguments, daemon=True).start()
    time.sleep(0.1)
    sys.modules["__main__"].last = SlowExit()
    print("exits")


def test_python_exits_cleanly_while_daemon_threads_solve():
    assert run_apart(exit_while_solving, threads=2) == "exits\n"


def solve_ten_thousand():
    def solve_some(count):
        for i in range(count):
            model = qh.BlackScholes(0.05, 0.2 + i * 1e-6)
            payoff = np.sqrt if i % 250 == 0 else qh.Call(100) - qh.Put(90)
            hedge = qh.solve(GARCH if i % 500 == 1 else model, payoff, **MONTH | {"steps": 2})
            hedge.position(1, [99.0, 101.0])
            if i % 40 == 0:
                assert hedge.rmse > 0
                with pytest.raises(ValueError, match="payoff"):
                    qh.solve(model, lambda s: s[:1], **MONTH)
        gc.collect()
        return allocated()

    before = solve_some(1000)
    print(solve_some(10_000) - before)


@counts_allocations
def test_ten_thousand_solves_leak_less_than_32_bytes_each():
    assert int(run_apart(solve_ten_thousand)) < 320_000


def test_a_hedge_lets_go_of_a_users_function():
    def payoff(prices):
        return np.sqrt(prices)

    hedge, watched = qh.solve(CALM, payoff, **MONTH), weakref.ref(payoff)
    del payoff
    assert hedge.value(20, 4.0) == 2
    del hedge
    assert watched() is None
