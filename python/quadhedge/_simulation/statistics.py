"""The paper's ten statistics of a column of errors, and their standard errors.

A standard error is that of the mean of the statistic's influence function. `overlap` is the number
of rows on each side of a row that depend on it.
"""

from __future__ import annotations

import math

import numpy as np

from .._base.convert import Floats

NAMES = (
    "mean",
    "median",
    "volatility",
    "skewness",
    "kurtosis",
    "minimum",
    "maximum",
    "var99",
    "var999",
    "rmse",
)
#: A difference within so many standard errors is put down to chance.
CLEAR = 2
_LEVELS = {"median": 0.5, "var99": 0.99, "var999": 0.999}
#: The gaps between the largest errors that measure the scale of the tail.
_TAIL_GAPS = 10


def root_mean_square(x: Floats) -> float:
    peak = max(float(x.max()), -float(x.min()))  # the squares themselves could overflow
    return peak * math.sqrt(np.mean(np.square(x / peak))) if peak > 0 else 0.0


def _standardise(errors: Floats) -> tuple[Floats, float, float, float]:
    """The scores, the deviation, the skewness and the kurtosis; a Gaussian's for equal errors."""
    if errors.min() == errors.max():
        return np.zeros_like(errors), 0.0, 0.0, 3.0
    z = errors - errors.mean()
    deviation = root_mean_square(z)
    z /= deviation
    squares = z * z
    return z, deviation, float(np.mean(squares * z)), float(np.mean(squares * squares))


def statistics(errors: Floats) -> list[float]:
    """In the order of NAMES."""
    count = len(errors)
    _, deviation, skewness, kurtosis = _standardise(errors)
    found = {
        "mean": errors.mean(),
        "volatility": deviation * math.sqrt(count / max(count - 1, 1)),
        "skewness": skewness,
        "kurtosis": kurtosis,
        "minimum": errors.min(),
        "maximum": errors.max(),
        "rmse": root_mean_square(errors),
        **dict(zip(_LEVELS, np.quantile(errors, list(_LEVELS.values())), strict=True)),
    }
    return [float(found[name]) for name in NAMES]


def _too_few(count: int, overlap: int) -> bool:
    return count <= 2 * overlap + 1


def _error_of_mean(terms: Floats, overlap: int) -> float:
    count = len(terms)
    x = terms - terms.mean()
    scale = root_mean_square(x)
    if scale == 0:
        return 0.0
    total = float(count)
    if overlap:
        x /= scale
        # The plain sum of the autocovariances is unbiased, but it can be negative. Bartlett's
        # cannot, and serves as its floor.
        plain = np.sum(x * np.convolve(x, np.ones(2 * overlap + 1), "same"))
        bartlett = np.sum(np.square(np.convolve(x, np.ones(overlap + 1)))) / (overlap + 1)
        total = max(float(plain), float(bartlett))
    return scale * math.sqrt(total / (count * (count - 2 * overlap - 1)))


def _rmse_influence(errors: Floats) -> Floats:
    rmse = root_mean_square(errors)
    return np.square(errors / rmse) * (rmse / 2) if rmse > 0 else errors


def _error_of_quantile(errors: Floats, level: float, overlap: int) -> float:
    """The error of the share of errors below the quantile, times the quantile's slope."""
    share = math.sqrt(level * (1 - level) / len(errors))
    if overlap:
        below = errors <= np.quantile(errors, level)
        share = max(share, _error_of_mean(below.astype(float), overlap))
    low, high = max(level - 2 * share, 0.0), min(level + 2 * share, 1.0)
    ends = np.quantile(errors, [low, high])
    return float(ends[1] - ends[0]) / (high - low) * share


def _error_of_maximum(errors: Floats, overlap: int) -> float:
    """Gumbel's deviation. In an exponential tail, k times the k-th gap has the tail's scale."""
    if overlap:
        errors = np.maximum.reduceat(errors, np.arange(0, len(errors), overlap + 1))
    gaps = min(_TAIL_GAPS, len(errors) - 1)
    top = np.partition(errors, -gaps - 1)[-gaps - 1 :]
    return math.pi / math.sqrt(6) * float(np.sum(top - top[0])) / gaps


def std_errors(errors: Floats, overlap: int) -> list[float]:
    """In the order of NAMES. Infinite where there are too few rows to tell."""
    if _too_few(len(errors), overlap):
        return [math.inf] * len(NAMES)
    z, deviation, skewness, kurtosis = _standardise(errors)
    found = {
        "mean": _error_of_mean(errors, overlap),
        "volatility": deviation / 2 * _error_of_mean(z * z, overlap),
        "skewness": _error_of_mean(((z - 1.5 * skewness) * z - 3) * z, overlap),
        "kurtosis": _error_of_mean(((z * z - 2 * kurtosis) * z - 4 * skewness) * z, overlap),
        "minimum": _error_of_maximum(-errors, overlap),
        "maximum": _error_of_maximum(errors, overlap),
        "rmse": _error_of_mean(_rmse_influence(errors), overlap),
        **{name: _error_of_quantile(errors, level, overlap) for name, level in _LEVELS.items()},
    }
    return [found[name] for name in NAMES]


def rmse_difference(errors: Floats, baseline: Floats, overlap: int) -> list[float]:
    """The RMSE of `errors` less that of `baseline` on the same paths, and its standard error."""
    difference = root_mean_square(errors) - root_mean_square(baseline)
    if _too_few(len(errors), overlap):
        return [difference, math.inf]
    influence = _rmse_influence(errors) - _rmse_influence(baseline)
    return [difference, _error_of_mean(influence, overlap)]
