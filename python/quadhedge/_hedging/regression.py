"""The settings of the method for many assets."""

from __future__ import annotations

from .. import _core
from .._base.convert import integer, seed_value
from .methods import Method


class Regression(Method):
    """Values and positions fitted on simulated paths, for random walks and regimes of 1 to 50
    assets. γ and ρ are exact; the price is set, and the RMSE measured, on fresh paths.

    `paths`, at least 16,384, are drawn for each date and regime. The default is 131,072, falling to
    32,768 as steps × regimes grow from 16 to 256. If that leaves too much noise in the first
    position, the fit runs once more on two to six times as many; a number that you give is kept.
    `shares` come from fresh draws of the first step, valued by the next date's fit; or from fresh
    paths to maturity, under a law of at most 200 outcomes.

    Fresh paths are drawn until the price is within 3e-4 of the payoff's size, and the money first
    held in each asset within 3e-3 of it. The size is the payoff's largest change per relative
    change in the prices: for a call, the spot.

    The same `seed` gives the same hedge on any number of threads, and None draws one afresh. No
    seed shares its paths with `simulate` or `compare`.
    """

    paths: int | None
    seed: int

    def __init__(self, paths: int | None = None, *, seed: int | None = 0) -> None:
        paths = None if paths is None else integer("paths", paths)
        seed = seed_value(seed)
        self._freeze(_core.Regression(seed, paths), paths=paths, seed=seed)
