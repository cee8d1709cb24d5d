"""The numerical methods of `solve`."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._base.convert import optional_number, quoted
from .._base.frozen import Frozen


class Method(Frozen):
    """Settings that decide a solve completely, so that solving again gives the same hedge."""


def core_of(method: Method | None) -> Any:
    """A user's argument, as the core takes it."""
    if method is not None and not isinstance(method, Method):
        raise TypeError(
            f"method is {quoted(method)}: give Convolution(), MonteCarloGrid() or Regression()"
        )
    return None if method is None else method._core


class Convolution(Method):
    """The recursions as products of transforms, on a grid that chooses itself.

    For a call or a put, `tolerance` is the price's error as a share of the spot; for other payoffs
    it follows their size. None takes a default that suits the model.
    """

    tolerance: float | None

    def __init__(self, tolerance: float | None = None) -> None:
        tolerance = optional_number("tolerance", tolerance)
        if tolerance is not None and not 0 < tolerance < 1:
            raise ValueError(f"tolerance is {tolerance}: give a share of the spot, such as 1e-7")
        self._freeze(_core.Convolution(tolerance), tolerance=tolerance)
