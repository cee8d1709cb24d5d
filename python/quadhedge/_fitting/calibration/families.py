"""The models that can be calibrated: their parameters, bounds and starting points."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ..._base.convert import Floats, quoted
from ..._models.heston import Bates, Heston
from ..._models.model import Model
from ..._models.walks.black_scholes import BlackScholes
from ..._models.walks.kou import Kou
from ..._models.walks.merton import Merton
from ..._models.walks.nig import NormalInverseGaussian
from ..._models.walks.variance_gamma import VarianceGamma

#: The name under which today's variance is searched, beside the model's own parameters.
STATE = "state"


class Family(NamedTuple):
    kind: Callable[..., Model]
    #: A parameter whose lower bound is above zero is searched in its logarithm.
    bounds: dict[str, tuple[float, float]]
    #: From the volatilities at the money of the first expiry and of the last, in that order.
    starts: Callable[[float, float], list[tuple[float, ...]]]

    def model(self, values: Floats) -> Model:
        named = dict(zip(self.bounds, values.tolist(), strict=True))
        return self.kind(None, **{name: x for name, x in named.items() if name != STATE})

    def state(self, values: Floats) -> float | None:
        return float(values[0]) if STATE in self.bounds else None

    def cumulants(self, rows: Floats, frequencies: Floats, years: Floats) -> Any:
        """ln E[(price / forward)^z] at z = 1/2 + i × frequency, for each row of parameters.

        It is NaN where the price has no second moment, and so no hedge.
        """
        if STATE in self.bounds:
            with_jumps = [[*row, 0, 0, 0][:8] for row in rows.tolist()]
            return _core.bates_cumulants(with_jumps, frequencies, years)
        found = np.full((len(rows), len(frequencies)), np.nan, complex)
        for row, values in zip(found, rows, strict=True):
            with suppress(ValueError):
                row[:] = _core.walk_cumulants(self.model(values)._core, frequencies, years)
        return found


_VARIANCE, _SIGMA, _INTENSITY = (1e-4, 25.0), (0.01, 5.0), (1e-3, 100.0)
#: On short expiries a free kappa runs to a corner, where the variance forgets itself in days.
_HESTON = {
    STATE: _VARIANCE,
    "kappa": (0.02, 20.0),
    "theta": _VARIANCE,
    "sigma": (0.02, 10.0),
    "rho": (-0.99, 0.99),
}
_JUMPS = {"intensity": _INTENSITY, "jump_mean": (-1.5, 0.5), "jump_std": (2e-3, 1.0)}

FAMILIES = {
    "bates": Family(
        Bates,
        _HESTON | _JUMPS,
        lambda near, far: [
            (0.8 * near**2, 4, 0.8 * far**2, 4 * far, -0.6, 0.2, -far, far),
            (0.6 * near**2, 4, 0.6 * far**2, 2 * far, -0.6, 3, -far / 4, far / 4),
        ],
    ),
    "heston": Family(Heston, _HESTON, lambda near, far: [(near**2, 4, far**2, 4 * far, -0.6)]),
    "merton": Family(
        Merton,
        {"sigma": _SIGMA, **_JUMPS},
        lambda _, far: [(0.8 * far, 0.3, -far, far), (0.6 * far, 5, -far / 5, far / 4)],
    ),
    "kou": Family(
        Kou,
        {
            "sigma": _SIGMA,
            "intensity": _INTENSITY,
            "p_up": (0.0, 1.0),
            "eta_up": (3.0, 500.0),
            "eta_down": (1.0, 500.0),
        },
        lambda _, far: [
            (0.8 * far, 1, 0.3, 4 / far, 2 / far),
            (0.6 * far, 10, 0.4, 9 / far, 6 / far),
        ],
    ),
    "variance-gamma": Family(
        VarianceGamma,
        {"sigma": _SIGMA, "nu": (1e-3, 3.0), "theta": (-5.0, 5.0)},
        lambda _, far: [(0.9 * far, min(0.1, 0.05 / far**2), -far)],
    ),
    "nig": Family(
        NormalInverseGaussian,
        {"alpha": (1.5, 1000.0), "beta": (-500.0, 500.0), "delta": (1e-3, 100.0)},
        lambda _, far: [(4 + 3 / far, -1 - 1 / far, 3 * far)],
    ),
    "black-scholes": Family(BlackScholes, {"sigma": _SIGMA}, lambda _, far: [(far,)]),
}


def family_of(model: str | Model) -> tuple[str, Family]:
    """By its name, or that of a model to start from."""
    for name, family in FAMILIES.items():
        if (type(model) is family.kind and model.assets == 1) or (  # type: ignore[union-attr]
            isinstance(model, str) and model == name
        ):
            return name, family
    error = ValueError if isinstance(model, str | Model) else TypeError
    raise error(
        f"model is {quoted(model)}: give one of {', '.join(FAMILIES)}, or such a model of one "
        "asset to start from"
    )
