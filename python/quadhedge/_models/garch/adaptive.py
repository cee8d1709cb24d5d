"""The adaptive model: an NGARCH without drift, around a level of variance that follows the market.

The constants were chosen once, for all markets together: docs/adaptive.md says on which.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ... import _core
from ..._base.convert import Floats
from ..._base.periods import TRADING_DAY
from ..._base.wording import setting
from ..estimator import Estimate, Estimator, Option
from .garch_type import StudentT
from .ngarch import NGarch

#: Trading days. A shorter memory follows a change of level sooner, and chance too.
_LEVEL_MEMORY = 60
#: The long-run mean's share in the log of the level: how far a calm or a storm is expected to pass.
_LONG_SHARE = 0.3
#: A long-run mean further than this factor from the recent one belongs to another era, as when a
#: currency is pegged or set free.
_WIDEST_GAP = 10.0
#: Daily deviations. Beyond this, the size of one return says little about the next ones.
_CLIP = 3.0
#: So many returns in a row, each of so many clips, are a new market, as when a peg ends. Clipped,
#: they would take months to raise the level. Lower values would let a crash restart the filters.
_BREAK_RETURNS, _BREAK_CLIPS = 3, 3.0
#: So many changes in a row, each within so many daily deviations, are a peg that has begun. Fewer
#: or larger ones would take the calm after a storm for one.
_PEG_RETURNS, _PEG_SIZE = 20, 0.1
#: Deviations. A lower value would warn of a stock's earnings gap too.
_DOUBTFUL_MOVE = 50.0
#: Of daily returns. Fitting these two to each market gains nothing out of sample.
_ALPHA, _PERSISTENCE = 0.08, 0.95
#: A solve freezes the level, which in truth also rises as prices fall. A larger theta stands in.
_THETA_GAIN = 1.25
#: The prior of the likelihood's theta, which decides on a short history: its mean and deviation.
_THETA_PRIOR = (0.6, 0.5)
#: The values of theta that the posterior is summed over.
_THETAS = np.linspace(-0.8, 1.8, 27)
#: The degrees of freedom of the likelihood of theta. Fat tails keep one day from deciding it.
_THETA_DF = 6.0
#: Returns. Theta drifts over the years, while tails need a long sample.
_THETA_WINDOW, _TAIL_WINDOW = 1500, 2500
#: The prior of the innovations' kurtosis, and the number of returns that it counts for.
_KURTOSIS_PRIOR = (5.5, 500)
#: Deviations. Larger innovations would let one day set the kurtosis for ten years.
_TAIL_CLIP = 8.0
#: The degrees of freedom that are allowed. Fewer make a solve slow.
_DF_RANGE = (4.5, 20.0)
#: Deviations. An earlier cut leaves a step in the density, and a later one a longer range to cover.
_CUTOFF = 12.0
#: The cap on the variance, in levels. A higher one costs a solve more nodes.
_CAP = 100.0
#: The first level comes from this many returns that are not zero, and counts for half as many.
_SEED_RETURNS = 10
#: The share of the implied volatility in the log of the forecast.
_QUOTE_WEIGHT = 0.7
#: The prior of ln(implied variance / forecast), and the number of quotes that it counts for.
_PREMIUM_PRIOR = (0.2, 20)
#: Years: the life of the options that a quote is taken to come from.
_QUOTE_LIFE = 21 * TRADING_DAY
#: Prices. An older last quote is more likely a file that was not updated than a gap.
_FRESH_QUOTE = 5
#: The median of a Gaussian's absolute value.
_MEDIAN_SIZE = 0.6745


@dataclass(frozen=True)
class Adaptive:
    """The estimated parameters. The level and the variance are filtered from prices and quotes."""

    theta: float
    df: float
    period: float

    @property
    def _days(self) -> float:
        """Trading days between prices. A day counts as one in a market that never closes, too."""
        days = self.period / TRADING_DAY
        return 1.0 if 0.6 < days < 1.5 else days

    @property
    def persistence(self) -> float:
        return float(_PERSISTENCE**self._days)

    @property
    def alpha(self) -> float:
        """It grows as the root of the period, which keeps the variance's own volatility."""
        most = self.persistence / (1.1 + (_THETA_GAIN * _THETAS[-1]) ** 2)  # beta stays positive
        return min(_ALPHA * math.sqrt(self._days), float(most))

    @property
    def _clip(self) -> float:
        """Within a day, the overnight return is no outlier."""
        return _CLIP / math.sqrt(min(self._days, 1.0))

    @property
    def _level_weight(self) -> float:
        """Slow prices are few, so they need a longer memory in days."""
        return min(self._days, math.sqrt(self._days)) / _LEVEL_MEMORY

    def model(self, level: float) -> NGarch:
        return NGarch(
            level * (1 - self.persistence),
            self.alpha,
            self.persistence - self.alpha * (1 + self.theta**2),
            self.theta,
            innovations=StudentT(self.df, _CUTOFF),
            max_variance=float(variance_cap(level)),
            period=self.period,
        )

    def filter(self, returns: Floats, quotes: Floats | None = None) -> tuple[Floats, Floats]:
        """The level and the next return's variance at each price, from what is known by then.

        `quotes` has a yearly implied volatility per price, or NaN.
        """
        levels, variances = self._filter_moves(_without_stale(returns))
        if quotes is not None:
            factors = self._quote_factors(levels, variances, quotes)
            levels, variances = levels * factors, variances * factors
        return levels, np.minimum(variances, variance_cap(levels) / 2)

    def mean_variance(self, levels: Floats, variances: Floats, moves: Any) -> Floats:
        """What the model expects of one return's variance, on average over the next `moves`."""
        kept = (1 - self.persistence**moves) / ((1 - self.persistence) * moves)
        mean: Floats = levels + (variances - levels) * kept
        return mean

    def _filter_moves(self, moves: Floats) -> tuple[Floats, Floats]:
        """Both filters start afresh after each break, from the returns that showed it."""
        levels, variances = np.empty((2, len(moves) + 1))
        first, seed = 0, _first_moves(moves)
        while True:
            levels[first:] = self.levels(moves[first:], seed)
            scaled = moves[first:] / np.sqrt(levels[first:-1])
            variances[first:] = levels[first:] * self.ratios(scaled, self.theta)
            if (shown := self._first_break(scaled)) is None:
                return levels, variances
            first, seed = first + int(shown[-1]) + 1, moves[first + shown]

    def _first_break(self, scaled: Floats) -> Any:
        """The rows of the first run of returns that belong to a new market, or None."""
        rows = np.flatnonzero(np.abs(scaled) > 0)
        sizes, runs = np.abs(scaled[rows]), []
        for odd, count in (
            (np.flatnonzero(sizes > _BREAK_CLIPS * self._clip), _BREAK_RETURNS),
            (np.flatnonzero(sizes < _PEG_SIZE * _CLIP / self._clip), _PEG_RETURNS),
        ):
            starts = odd[: 1 - count][odd[count - 1 :] - odd[: 1 - count] == count - 1]
            runs += [rows[start : start + count] for start in starts[:1]]
        return min(runs, key=lambda run: run[-1], default=None)

    def levels(self, moves: Floats, seed: Floats) -> Floats:
        """The first is that of the returns `seed`."""
        start = (float(np.median(np.abs(seed))) / _MEDIAN_SIZE) ** 2
        levels: Floats = _core.adaptive_levels(
            moves,
            start,
            start_count=len(seed) / 2,
            weight=self._level_weight,
            long_share=_LONG_SHARE,
            widest_gap=_WIDEST_GAP,
            clip=self._clip,
        )
        return levels

    def ratios(self, scaled: Floats, theta: float) -> Floats:
        """The variance over its level, from returns that are divided by the level's root."""
        ratios: Floats = _core.adaptive_ratios(
            scaled, self.alpha, theta, self.persistence, clip=self._clip, highest=_CAP / 2
        )
        return ratios

    def _quote_factors(self, levels: Floats, variances: Floats, quotes: Floats) -> Floats:
        """Only a quote's departure from its usual premium is news, and old news fades."""
        factors = np.ones(len(levels))
        rows = np.flatnonzero(~np.isnan(quotes))
        if len(rows):
            moves = max(_QUOTE_LIFE / self.period, 1.0)
            forecasts = self.mean_variance(levels[rows], variances[rows], moves)
            premiums = np.log(quotes[rows] ** 2 * self.period / forecasts)
            prior, count = _PREMIUM_PRIOR
            usual = (prior * count + premiums.cumsum() - premiums) / (count + np.arange(len(rows)))
            dates = np.arange(rows[0], len(levels))
            last = np.searchsorted(rows, dates, "right") - 1
            news = (premiums - usual)[last] * self.persistence ** (dates - rows[last])
            factors[dates] = np.exp(_QUOTE_WEIGHT * news)
        return factors


def variance_cap(level: float | Floats) -> Any:
    """A solve cannot cover returns whose deviation is much above 1."""
    return np.minimum(_CAP * level, np.maximum(1.0, 4 * level))


def _without_stale(returns: Floats) -> Floats:
    """NaN from the third zero in a row on: a price that is not updated is no sign of calm."""
    still = returns == 0
    stale = np.zeros_like(still)
    stale[2:] = still[2:] & still[1:-1] & still[:-2]
    stale[: int(still.argmin())] = True
    return np.where(stale, np.nan, returns)


def _first_moves(moves: Floats) -> Floats:
    first: Floats = moves[np.abs(moves) > 0][:_SEED_RETURNS]
    if len(first) < _SEED_RETURNS:
        raise ValueError(
            f"prices changes on only {len(first)} date(s), too few to measure a volatility: "
            "give a longer history, or prices with more decimals"
        )
    return first


def _student_log_densities(returns: Floats, variances: Floats, df: float) -> Floats:
    constant = math.lgamma((df + 1) / 2) - math.lgamma(df / 2) - math.log(math.pi * (df - 2)) / 2
    tail = (df + 1) / 2 * np.log1p(returns**2 / (variances * (df - 2)))
    densities: Floats = constant - np.log(variances) / 2 - tail
    return densities


def _estimate_theta(recipe: Adaptive, scaled: Floats) -> tuple[float, float]:
    """The posterior mean and deviation. With no search, nothing can fail to converge."""
    recent = scaled[-_THETA_WINDOW:]
    ratios = np.array([recipe.ratios(recent, theta)[:-1] for theta in _THETAS])
    scores = np.nansum(_student_log_densities(recent, ratios, _THETA_DF), axis=1)
    scores -= ((_THETAS - _THETA_PRIOR[0]) / _THETA_PRIOR[1]) ** 2 / 2
    weights = np.exp(scores - scores.max())
    mean = float(np.average(_THETAS, weights=weights))
    deviation = math.sqrt(np.average((_THETAS - mean) ** 2, weights=weights))
    return _THETA_GAIN * mean, _THETA_GAIN * deviation


def _estimate_kurtosis(innovations: Floats) -> tuple[float, float]:
    """With its standard error. The error of a hedge grows with it, and not with the law's peak."""
    known = innovations[~np.isnan(innovations)][-_TAIL_WINDOW:]
    squares = np.minimum(known**2, _TAIL_CLIP**2)
    squares /= squares.mean()
    sample = float(np.mean(squares**2))
    prior, count = _KURTOSIS_PRIOR
    share = len(known) / (len(known) + count)
    error = float(np.std(squares**2 - 2 * sample * squares)) / math.sqrt(len(known))
    return prior + share * (sample - prior), math.sqrt(share) * error


def fit_adaptive(
    returns: Floats, period: float, names: tuple[str, ...], implied: Floats | None = None
) -> Estimate:
    moves = _without_stale(returns[:, 0])
    fixed = Adaptive(0.0, _THETA_DF, period)
    scaled = moves / np.sqrt(fixed.levels(moves, _first_moves(moves))[:-1])
    theta, theta_error = _estimate_theta(fixed, scaled)
    kurtosis, kurtosis_error = _estimate_kurtosis(
        scaled / np.sqrt(fixed.ratios(scaled, theta)[:-1])
    )
    # Student's kurtosis is 3 + 6 / (df − 4).
    excess = float(np.clip(kurtosis - 3, 6 / (_DF_RANGE[1] - 4), 6 / (_DF_RANGE[0] - 4)))
    adaptive = Adaptive(theta, 4 + 6 / excess, period)
    levels, variances = adaptive.filter(returns[:, 0], implied)
    model = adaptive.model(float(levels[-1]))
    level_error = math.sqrt((kurtosis - 1) * max(adaptive._level_weight / 2, 1 / len(moves)))
    errors = [model.omega * level_error, theta_error, 6 * kurtosis_error / excess**2]
    return Estimate(
        model,
        min(float(variances[0]), float(variance_cap(levels[-1]))),
        {"omega": model.omega, "theta": theta, "df": adaptive.df},
        float(_student_log_densities(returns[:, 0], variances[:-1], adaptive.df).sum()),
        partial(np.array, errors),
        doubts=_doubts(moves, variances[-1], implied),
        states=variances,
    )


def _doubts(moves: Floats, variance: float, quotes: Floats | None) -> tuple[str, ...]:
    doubts = []
    size = np.abs(np.nan_to_num(moves[-_BREAK_RETURNS:])).max() / math.sqrt(variance)
    if size > _DOUBTFUL_MOVE and (quotes is None or np.isnan(quotes[-1])):
        doubts.append(
            f"one of the last {_BREAK_RETURNS} returns is {size:,.0f} times the forecast's "
            "deviation, and counts as one bad day: if the market has changed for good, as when a "
            f"peg ends, the volatility is far too low, so pass today's {setting('implied')}"
        )
    if np.isnan(moves[-1]):
        doubts.append(
            f"the last {int(np.isnan(moves[::-1]).argmin()) + 2} returns are zero, so the price "
            "may be stale: the volatility is that from before them"
        )
    if quotes is not None and (age := int(np.isnan(quotes[::-1]).argmin())) > _FRESH_QUOTE:
        doubts.append(
            f"the last implied volatility is {age} prices old, so it counts for less or nothing: "
            "give quotes up to the last price"
        )
    return tuple(doubts)


def _checked_quotes(name: str, value: Any, history: Any) -> Floats | None:
    from ..._marketdata.daily_series import implied_quotes

    return None if value is None else implied_quotes(value, history)


ADAPTIVE = Estimator(
    "adaptive",
    fit_adaptive,
    returns_needed=(30, 60),
    options={"implied": Option(None, _checked_quotes)},
    summary="the one to trade on: follows today's volatility",
    follower=lambda params, period: Adaptive(params["theta"], params["df"], period),
)
