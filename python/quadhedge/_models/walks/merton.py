"""Merton's diffusion with Gaussian jumps."""

from __future__ import annotations

from ... import _core
from ..._base.convert import Floats, named_numbers, optional_number
from ..estimator import Estimator
from ..likelihood import CHECK_PRICES, Coordinate, guarded
from ..model import Model
from .estimation import WALK_RETURNS, JumpLikelihood


class Merton(Model):
    """Gaussian returns plus `intensity` jumps a year, Gaussian in the log price.

    E[S_t] = S_0 exp(mu t), jumps included.

    >>> import quadhedge as qh
    >>> model = qh.Merton(0.07, 0.15, intensity=3, jump_mean=-0.04, jump_std=0.05)
    >>> round(qh.solve(model, qh.Call(100), spot=100, maturity=21 / 252, steps=21).price, 3)
    2.105
    """

    mu: float | None
    sigma: float
    intensity: float
    jump_mean: float
    jump_std: float
    _saved_as = "Merton"
    _fit_name = "merton"

    def __init__(
        self, mu: float | None, sigma: float, intensity: float, jump_mean: float, jump_std: float
    ) -> None:
        mu = optional_number("mu", mu)
        values = named_numbers(
            sigma=sigma, intensity=intensity, jump_mean=jump_mean, jump_std=jump_std
        )
        self._freeze(_core.merton(mu, *values.values()), mu=mu, **values)


class MertonLikelihood(JumpLikelihood):
    """A jump's coordinates are its mean and its deviation."""

    kind = Merton
    jump_box = guarded("jump_mean", -1e3, 1e3), Coordinate(0.01, 1e3, "", CHECK_PRICES, "jump_std")

    def jump(self, x: Floats) -> dict[str, float]:
        return {"jump_mean": self.unit * x[0], "jump_std": self.unit * x[1]}

    def jump_guess(self, size: float) -> tuple[float, ...]:
        return 0, size


fit_merton = MertonLikelihood.fit  # pickles of release 0.1.0 use this name
ESTIMATOR = Estimator(Merton._fit_name, fit_merton, WALK_RETURNS, in_auto=True)
