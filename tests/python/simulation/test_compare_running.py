"""Threads, executors, memory, progress and Ctrl-C."""

import hashlib
import io
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import quadhedge as qh
from quadhedge._simulation import progress
from simulation_cases import LEVERAGE, MODELS, PAIR, REGIMES, Spy, market, short_hedge


def fingerprint():
    digest = hashlib.sha256()
    for model in (MODELS["variance gamma"], REGIMES, MODELS["general"], PAIR):
        digest.update(qh.simulate(model, **market(model), paths=20_000, seed=1).prices.tobytes())
        study = qh.compare(short_hedge(model), [qh.DeltaHedge()], paths=10_000, seed=1)
        digest.update(study.errors.to_numpy().tobytes() + study.turnover.to_numpy().tobytes())
    return digest.hexdigest()


def test_results_do_not_depend_on_the_number_of_threads():
    threads = 1 if qh._core.thread_count() > 1 else 3
    code = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as m"
    other = subprocess.check_output(
        [sys.executable, "-c", f"{code}; print(m.fingerprint())"],
        env=os.environ | {"OMP_NUM_THREADS": str(threads)},
        text=True,
    )
    assert other.strip() == fingerprint()


def assert_same(a, b):
    assert a.errors.equals(b.errors)
    for name in ("turnover", "capital", "extrapolated"):
        assert getattr(a, name).equals(getattr(b, name))


def test_a_process_pool_gives_the_serial_result():
    hedge = short_hedge(LEVERAGE, steps=2)
    rivals = [qh.DeltaHedge("forecast"), qh.DuanHedge(), qh.LocalHedge(), Spy(hedge)]
    prices = qh.simulate(LEVERAGE, **market(LEVERAGE), paths=16_400, seed=1).prices
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for paths in ({"paths": 33_000, "seed": 1, "model": REGIMES}, {"paths": prices}):
            shared = qh.compare(hedge, rivals, cost=1e-3, executor=pool, **paths)
            assert_same(shared, qh.compare(hedge, rivals, cost=1e-3, **paths))


def test_a_thread_pool_gives_the_serial_result_of_the_seed_that_it_chose():
    hedge = short_hedge(PAIR, lambda s: np.maximum(s.mean(-1) - 99, 0), steps=2)
    with ThreadPoolExecutor(2) as pool:
        shared = qh.compare(hedge, paths=40_000, executor=pool)
    assert_same(shared, qh.compare(hedge, paths=40_000, seed=shared.inputs["seed"]))


def test_a_lambda_cannot_go_to_another_process_but_its_result_can():
    hedge = short_hedge(MODELS["black-scholes"], lambda s: np.maximum(s - 100, 0))
    with ProcessPoolExecutor(1) as pool, pytest.raises(TypeError, match="top level of a module"):
        qh.compare(hedge, paths=10, executor=pool)
    study = qh.compare(hedge, [qh.DeltaHedge()], paths=10)
    assert_same(pickle.loads(pickle.dumps(study)), study)


def test_strategies_and_paths_pickle():
    rivals = [qh.DeltaHedge([0.1, 0.2]), qh.DeltaHedge("forecast"), qh.DuanHedge(), qh.LocalHedge()]
    assert pickle.loads(pickle.dumps(rivals)) == rivals
    paths = qh.simulate(REGIMES, **market(REGIMES), paths=3)
    assert np.array_equal(pickle.loads(pickle.dumps(paths)).states, paths.states)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def long_run():
    """Minutes of work, in little memory. A background job ignores Ctrl-C unless told otherwise."""
    hedge = short_hedge(MODELS["black-scholes"], days=10_000, steps=40)
    slow = qh.Merton(0.05, 0.2, 1e6, 0, 1e-5)
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: qh.compare(hedge, paths=10**7, model=slow, seed=1)
    signal.signal(signal.SIGINT, inherited)


def test_a_long_run_shows_a_bar_on_a_terminal_and_stops_on_ctrl_c(long_run, monkeypatch):
    class Impatient(Terminal):
        def write(self, text):
            if "%" in text and not self.getvalue():
                threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
            return super().write(text)

    terminal = Impatient()
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", terminal)
    with pytest.raises(KeyboardInterrupt):
        long_run()
    assert "compare:   0%|" in terminal.getvalue()
    assert terminal.getvalue().endswith("\r")


def test_away_from_a_terminal_it_stops_too_and_shows_nothing(long_run, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY", 0)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        long_run()
    assert capsys.readouterr() == ("", "")


def test_a_short_run_shows_no_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_DELAY", np.inf)
    with progress.progress_bar("work") as show:
        show(0.5)
    assert sys.stderr.getvalue() == ""


def test_the_clock_leaves_the_line_to_a_bar_and_takes_it_back(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_DELAY", 0)
    with progress.progress_bar("work") as show:
        show(0.5)
        progress._LINE.write("hidden")
    progress._LINE.write("shown")
    progress._LINE.write("")
    assert "hidden" not in sys.stderr.getvalue()
    assert sys.stderr.getvalue().endswith("\rshown\r\r     \r")
