"""Kou's diffusion with double-exponential jumps."""

from __future__ import annotations

import math

from ... import _core
from ..._base.convert import Floats, named_numbers, optional_number
from ..estimator import Estimator
from ..likelihood import CHECK_PRICES, Coordinate
from ..model import Model
from .estimation import WALK_RETURNS, JumpLikelihood


class Kou(Model):
    """Gaussian returns plus `intensity` jumps a year, exponential in the log price.

    A jump is a rise of mean 1 / `eta_up` with chance `p_up`, or else a fall of mean 1 / `eta_down`.
    E[S_t] = S_0 exp(mu t), jumps included. The price has a variance only if `eta_up` is above 2.

    >>> import quadhedge as qh
    >>> model = qh.Kou(0.05, 0.16, intensity=1, p_up=0.4, eta_up=10, eta_down=5)
    >>> round(qh.solve(model, qh.Call(98), spot=100, maturity=0.5, steps=6, rate=0.05).price, 3)
    9.147
    """

    mu: float | None
    sigma: float
    intensity: float
    p_up: float
    eta_up: float
    eta_down: float
    _saved_as = "Kou"
    _fit_name = "kou"

    def __init__(
        self,
        mu: float | None,
        sigma: float,
        intensity: float,
        p_up: float,
        eta_up: float,
        eta_down: float,
    ) -> None:
        mu = optional_number("mu", mu)
        values = named_numbers(
            sigma=sigma, intensity=intensity, p_up=p_up, eta_up=eta_up, eta_down=eta_down
        )
        self._freeze(_core.kou(mu, *values.values()), mu=mu, **values)


class KouLikelihood(JumpLikelihood):
    """A jump's coordinates are the chance of a rise, and the logs of the mean rise and fall."""

    kind = Kou
    jump_box = (
        Coordinate(0, 1),
        Coordinate(math.log(0.01), math.log(1e3), "", CHECK_PRICES, "eta_up"),
        Coordinate(math.log(0.01), math.log(1e3), "", CHECK_PRICES, "eta_down"),
    )

    def jump(self, x: Floats) -> dict[str, float]:
        eta_up, eta_down = (math.exp(-log_size) / self.unit for log_size in x[1:])
        return {"p_up": x[0], "eta_up": eta_up, "eta_down": eta_down}

    def jump_guess(self, size: float) -> tuple[float, ...]:
        log_mean = math.log(size / math.sqrt(2))
        return 0.5, log_mean, log_mean


ESTIMATOR = Estimator(Kou._fit_name, KouLikelihood.fit, WALK_RETURNS)
