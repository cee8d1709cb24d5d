"""Hedges a put under Heston with shares and a longer call, beside the rules and pfhedge's network.

    python benchmarks/heston_hedges.py

Every hedge meets the same paths, and the network is given its best capital. It sees the
log-moneyness, the time left and the variance. It needs `pip install pfhedge`, which brings PyTorch,
so no check runs it.
"""

from __future__ import annotations

import time
import warnings
from typing import Any

import numpy as np
import torch
from deep_hedging import Variance
from pfhedge.instruments import EuropeanOption, HestonStock
from pfhedge.nn import Hedger, MultiLayerPerceptron

import quadhedge as qh

MODEL, STATE, EXPIRY = qh.Heston(None, 3, 0.04, 0.8, -0.7), 0.03, 21
MARKET: dict[str, Any] = {"spot": 100, "maturity": 42 / 252, "steps": 42, "state": STATE}
SOLD, TRADED = qh.Put(97).at(EXPIRY), qh.Call(100)
EPOCHS, TRAINING_PATHS, TEST_PATHS, TEST_SEED = (100, 400, 1200), 1000, 100_000, 0


class OwnDelta:
    """The slope of the model's value in the price."""

    def __init__(self, hedge: qh.Hedge) -> None:
        self.hedge, self.price = hedge, hedge.price

    def position(self, step: int, spot: Any, wealth: Any, state: Any) -> Any:
        up, down = (self.hedge.value(step, spot * shift, state) for shift in (1.001, 0.999))
        return (up - down) / (0.002 * spot)


class Stock(HestonStock):
    """pfhedge's stock on our paths, with the listed call's values beside them, at a spot of 1."""

    def __init__(self, best: Any) -> None:
        super().__init__(dt=1 / 252)
        self.best, self.seed = best, TEST_SEED

    def simulate(self, n_paths: int = 1, **_: Any) -> None:
        paths = qh.simulate(MODEL, **MARKET, paths=n_paths, seed=self.seed)
        prices, states = paths.prices[:, : EXPIRY + 1], paths.states[:, : EXPIRY + 1]
        calls = [self.best.values(k, prices[:, k], states[:, k]) for k in range(EXPIRY + 1)]
        for name, values in (("spot", prices / 100), ("variance", states)):
            self.register_buffer(name, torch.tensor(values, dtype=torch.float32))
        self.calls = torch.tensor(np.hstack(calls) / 100, dtype=torch.float32)
        self.seed += 1


class Standardise(torch.nn.Module):
    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return features / torch.tensor([0.05, EXPIRY / 252, 0.05])


def train(best: Any) -> None:
    torch.manual_seed(1)
    stock = Stock(best)
    sold = EuropeanOption(stock, call=False, strike=0.97, maturity=EXPIRY / 252 - 1e-9)
    listed = EuropeanOption(stock, maturity=sold.maturity)
    listed.list(lambda _: stock.calls)
    network = torch.nn.Sequential(Standardise(), MultiLayerPerceptron(3, 2))
    hedger = Hedger(network, ["log_moneyness", "time_to_maturity", "variance"], Variance())
    optimiser, seconds = torch.optim.Adam(network.parameters()), 0.0
    for done, epochs in zip((0, *EPOCHS), EPOCHS, strict=False):
        stock.seed, began = TEST_SEED + 1 + done, time.perf_counter()
        hedger.fit(
            sold,
            [stock, listed],
            n_epochs=epochs - done,
            n_paths=TRAINING_PATHS,
            optimizer=optimiser,
            verbose=False,
            validation=False,
        )
        seconds += time.perf_counter() - began
        stock.seed = TEST_SEED
        with torch.no_grad():
            sold.simulate(n_paths=TEST_PATHS)
            error = 100 * float(hedger.compute_pl(sold, [stock, listed]).std())
        print(f"pfhedge, {epochs} epochs: {seconds:.0f} s, RMSE {error:.4f}", flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    began = time.perf_counter()
    best = qh.dynamic_hedge(MODEL, SOLD, [TRADED], **MARKET)
    solved, promised = time.perf_counter() - began, best.rmse
    print(f"dynamic_hedge: {solved:.3f} s, and {time.perf_counter() - began:.2f} s with rmse")
    print(f"promised RMSE {promised:.4f}")
    rivals = {
        "delta and vega": qh.DeltaVegaHedge(),
        "optimal, shares alone": best.hedge,
        "own delta": OwnDelta(best.hedge),
    }
    errors = qh.compare(best, rivals, paths=TEST_PATHS, seed=TEST_SEED).errors
    rmse = np.sqrt((errors**2).mean())
    noise = (errors**2).std() / (2 * rmse * np.sqrt(TEST_PATHS))
    for name in errors:
        print(f"{name}: RMSE {rmse[name]:.4f} ± {noise[name]:.4f}", flush=True)
    train(best)


if __name__ == "__main__":
    main()
