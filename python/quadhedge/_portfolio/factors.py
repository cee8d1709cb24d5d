"""The profits of a whole chain as a few factors, so that its covariance is never formed."""

from __future__ import annotations

import numpy as np

from .._base.convert import Floats
from .contracts import Contracts
from .draws import SCENARIOS
from .revaluation import Revaluation

_MOST_FACTORS = 40
#: The moneyness, in deviations, of the options whose profits the factors are made to span.
_SAMPLES = np.array([-3.2, -2.2, -1.4, -0.7, 0.0, 0.6, 1.2, 2.0, 3.0])
_MOST_EXPIRIES = 12
_AT_ONCE = 256


class Factors:
    def __init__(self, revaluation: Revaluation) -> None:
        self._revaluation = revaluation
        #: A row per factor and a column per scenario. The first is the share's profit. They have
        #: a variance of 1, and no correlation.
        self.basis = _basis(revaluation)
        count = len(revaluation.surface.chain.strike)
        self._loadings = np.zeros((count, len(self.basis)))
        self._rest = np.full(count, np.nan)

    def of(self, options: Contracts) -> tuple[Floats, Floats]:
        """For options of the chain, per share: the loadings, and the variance that is left."""
        new = options[np.isnan(self._rest[options.quote])]
        for start in range(0, len(new), _AT_ONCE):
            part = new[start : start + _AT_ONCE]
            profits, noise = self._revaluation.of(part)
            self._loadings[part.quote] = loadings = profits @ self.basis.T / SCENARIOS
            rest = np.einsum("ij,ij->i", profits, profits) / SCENARIOS - (loadings**2).sum(axis=1)
            self._rest[part.quote] = np.maximum(rest, 0) + noise
        return self._loadings[options.quote], self._rest[options.quote]


def _basis(revaluation: Revaluation) -> Floats:
    surface = revaluation.surface
    places = np.geomspace(1, len(surface.expiries), _MOST_EXPIRIES).round().astype(int) - 1
    expiries = surface.expiries
    expiries = expiries if len(expiries) <= _MOST_EXPIRIES else expiries[np.unique(places)]
    expiry, away = np.repeat(expiries, len(_SAMPLES)), np.tile(_SAMPLES, len(expiries))
    samples = Contracts(
        sign=np.where(away > 0, 1.0, -1.0),
        strike=surface.forward(expiry) * np.exp(away * np.sqrt(surface.variance(expiry))),
        expiry=expiry,
        american=np.zeros(len(away), dtype=bool),
        multiplier=np.ones(len(away)),
        root=np.full(len(away), "", dtype=object),
        quote=np.full(len(away), -1),
    )
    share = revaluation.share_profits / revaluation.share_profits.std()
    profits = revaluation.of(samples)[0]
    profits -= np.outer(profits @ share / SCENARIOS, share)
    # The wings move little in money, but a book may hold many of them.
    sizes = profits.std(axis=1, keepdims=True)
    profits /= sizes + 0.02 * sizes.max()
    values, vectors = np.linalg.eigh(profits @ profits.T / SCENARIOS)
    kept = np.flatnonzero(values > 1e-7 * values[-1])[::-1][: _MOST_FACTORS - 1]
    return np.vstack([share, (vectors[:, kept] / np.sqrt(values[kept])).T @ profits])
