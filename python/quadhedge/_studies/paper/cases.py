"""The experiments of Remillard and Rubenthaler, with the figures that their tables print."""

from __future__ import annotations

from typing import NamedTuple

from ..._models.garch.ngarch import NGarch
from ..._models.model import Model
from ..._models.walks.black_scholes import BlackScholes
from ..._models.walks.variance_gamma import VarianceGamma

#: Behind each printed column.
PRINTED_PATHS = 10_000
STRIKE = SPOT = 100.0


class Case(NamedTuple):
    name: str
    table: int
    model: Model
    maturity: float
    steps: int
    rate: float
    #: By strategy, in the order of the statistics' names.
    printed: dict[str, tuple[float, ...]]


# fmt: off
CASES = (
    Case("Black-Scholes", 1, BlackScholes(mu=0.09, sigma=0.06), 1.0, 22, 0.05, {
        "optimal": (-0.0065, -0.0014, 0.2537, 1.3781, 22.0975,
                    -1.7986, 3.5389, 0.8231, 1.9576, 0.2538),
        "delta": (0.0076, 0.0029, 0.2774, 0.5515, 8.8391,
                  -1.7578, 2.2978, 0.9244, 1.5779, 0.2775),
    }),
    Case("variance gamma", 1, VarianceGamma(mu=0.09, sigma=0.06, nu=1), 1.0, 22, 0.05, {
        "optimal": (0.0151, -0.1543, 1.0510, 6.1479, 63.3897,
                    -4.4372, 18.5163, 4.6976, 11.7905, 1.0511),
        "delta": (0.0518, -0.2886, 1.2529, 6.0965, 60.9747,
                  -1.5160, 23.6422, 5.9450, 12.2222, 1.2540),
    }),
    Case("NGARCH", 2, NGarch(1.524e-5, 0.1883, 0.7162, risk_premium=7.452e-3), 30 / 252, 30, 0.0, {
        "optimal": (-0.0159, -0.1549, 0.8568, 1.7205, 10.5790,
                    -1.9966, 9.9114, 2.7698, 5.4893, 0.8569),
        "delta": (-0.0954, -0.2094, 0.8951, 2.7558, 29.3709,
                  -2.2302, 17.4873, 2.8613, 6.3574, 0.9001),
        "duan": (0.0085, -0.1297, 0.9032, 2.9171, 29.9947,
                 -2.0789, 17.7232, 3.0831, 6.5070, 0.9033),
    }),
)
# fmt: on
