"""What the fits of the random walks with heavy tails share."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from ... import _core
from ..._base.convert import Floats
from ..estimator import Estimate
from ..likelihood import CHECK_PRICES, Coordinate, Likelihood, guarded, least_deviation
from ..model import Model
from ..search import conclude, highest, maximise, ranked

#: The fewest returns that are accepted, and the fewest that pass without a warning.
WALK_RETURNS = (50, 150)
#: A clock with this variance over its squared mean cannot be told from a steady one.
STEADY_CLOCK = 0.005
CENTRE = guarded("mu", -1e3, 1e3)


class WalkLikelihood(Likelihood):
    """The first coordinate is the mean log-return. Lengths are in the returns' deviations."""

    kind: Any

    def __init__(self, returns: Floats, period: float, box: Sequence[Coordinate]) -> None:
        super().__init__(returns, period, box)
        self.unit = float(returns.std())
        self.centre = float(returns.mean()) / self.unit

    @abstractmethod
    def shape(self, x: Floats) -> dict[str, float]:
        """All the parameters but `mu`."""

    def mean(self, x: Floats) -> float:
        return float(x[0])

    def params(self, x: Floats) -> dict[str, float]:
        shape = {name: float(value) for name, value in self.shape(x).items()}
        (driftless,) = _core.estimation.mean_return(self.kind(0.0, **shape)._core, self.period)
        return {"mu": (self.mean(x) * self.unit - driftless) / self.period, **shape}

    def build(self, x: Floats) -> tuple[Model, Any]:
        return self.kind(**self.params(x)), None


class JumpLikelihood(WalkLikelihood):
    """Then the diffusion's log deviation, the log of the jumps a period, and a jump's own law."""

    #: Beyond this many jumps a period, their sum is as Gaussian as the diffusion.
    MOST_JUMPS = 5
    #: The jumps expected in the whole history, at the least. So few mean that there are none.
    FEWEST_JUMPS = 0.01
    jump_box: tuple[Coordinate, ...]

    def __init__(self, returns: Floats, period: float) -> None:
        stale = "sigma collapses on equal returns, so drop stale prices"
        crowded = "so many jumps look like a diffusion, so try 'nig' or 'black-scholes'"
        floor = math.log(least_deviation(returns / returns.std()))
        jumps = math.log(self.FEWEST_JUMPS / len(returns)), math.log(self.MOST_JUMPS)
        box = (
            Coordinate(floor, 1, stale, CHECK_PRICES, "sigma"),
            Coordinate(*jumps, "", crowded, "intensity"),
        )
        super().__init__(returns, period, [CENTRE, *box, *self.jump_box])

    @abstractmethod
    def jump(self, x: Floats) -> dict[str, float]:
        """The parameters of a jump, from the coordinates of `jump_box`."""

    @abstractmethod
    def jump_guess(self, size: float) -> tuple[float, ...]:
        """The coordinates of a symmetric jump with this root mean square."""

    def shape(self, x: Floats) -> dict[str, float]:
        sigma = self.unit * math.exp(x[1]) / math.sqrt(self.period)
        return {"sigma": sigma, "intensity": math.exp(x[2]) / self.period, **self.jump(x[3:])}

    @classmethod
    def fit(cls, returns: Floats, period: float, names: Sequence[str]) -> Estimate:
        """Starts from rare and frequent jumps, with small and large shares of the variance."""
        likelihood = cls(returns, period)
        starts = [
            (likelihood.centre, math.log(1 - share) / 2, math.log(rate), *jump)
            for rate in (0.01, 0.1, 0.6)
            for share in (0.15, 0.4, 0.7)
            for jump in [likelihood.jump_guess(math.sqrt(share / rate))]
        ]
        maxima = [maximise(likelihood, x) for x in ranked(likelihood, starts)[:2]]
        return conclude(likelihood, highest(maxima))
