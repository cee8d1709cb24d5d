"""Trains pfhedge's network on the paper's Black-Scholes case, and races it with the optimal hedge.

It needs `pip install pfhedge`, which brings PyTorch, so no check runs it. The network sees the
log-moneyness and the time left, and is given its best capital. Both hedges meet the same paths.
pfhedge has no interest rate, so it works in discounted prices of a unit spot.
"""

from __future__ import annotations

import math
import time
import warnings

import numpy as np
import torch
from cases import CALL, PAPER, black_scholes, median_seconds, solve
from pfhedge.instruments import BrownianStock, EuropeanOption
from pfhedge.nn import HedgeLoss, Hedger, MultiLayerPerceptron

import quadhedge as qh

EPOCHS, TRAINING_PATHS, TEST_PATHS = (100, 400, 1600), 2000, 200_000


class Variance(HedgeLoss):
    """The mean square error from the best capital."""

    def forward(self, input: torch.Tensor, target: torch.Tensor) -> torch.Tensor:
        return 1e4 * (input - target).var(0)


class Standardise(torch.nn.Module):
    """Counts the log-moneyness in deviations, from which the network learns much faster."""

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return features / torch.tensor([0.06, 1.0])


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    torch.manual_seed(1)
    rate, steps = PAPER["rate"], PAPER["steps"]
    stock = BrownianStock(sigma=0.06, mu=0.09 - rate, dt=1 / steps)
    option = EuropeanOption(stock, strike=math.exp(-rate), maturity=1 - 1e-9)
    network = torch.nn.Sequential(Standardise(), MultiLayerPerceptron(in_features=2))
    hedger = Hedger(network, ["log_moneyness", "time_to_maturity"], Variance())
    optimiser = torch.optim.Adam(network.parameters())
    hedge = qh.solve(black_scholes(), CALL(), **PAPER)
    ours = median_seconds(lambda: solve("Black-Scholes", True))
    print(f"quadhedge: {1e3 * ours:.2f} ms, RMSE {hedge.rmse:.4f}")
    seconds = 0.0
    for done, epochs in zip((0, *EPOCHS), EPOCHS, strict=False):
        began = time.perf_counter()
        hedger.fit(
            option,
            n_epochs=epochs - done,
            n_paths=TRAINING_PATHS,
            optimizer=optimiser,
            verbose=False,
            validation=False,
        )
        seconds += time.perf_counter() - began
        with torch.no_grad():
            option.simulate(n_paths=TEST_PATHS)
            theirs = 100 * float(hedger.compute_pl(option).std())
        paths = 100 * stock.spot.double().numpy() * np.exp(rate * np.arange(steps + 1) / steps)
        same = qh.compare(hedge, [], paths=paths).stats.loc["rmse", "optimal"]
        print(
            f"pfhedge, {epochs} epochs: {seconds:.0f} s, RMSE {theirs:.4f}; ours there {same:.4f}"
        )


if __name__ == "__main__":
    main()
