"""Regime switching, and the fit of Gaussian regimes: EM from several starts, then a search."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.convert import Floats, frozen_array, number, rows
from .._base.periods import TRADING_DAY
from .._base.wording import argument, setting
from .estimator import Estimate, Estimator, count_option
from .likelihood import Coordinate, Likelihood, least_deviation
from .model import Model, require_model
from .search import conclude, maximise
from .states import Beliefs, SeenRegimes, States
from .walks.black_scholes import BlackScholes, gaussian, gaussian_params, moments

#: The range of a switch's log odds. At either end its chance is as good as 0 or 1.
_ODDS = 20
#: Beyond this a fit takes minutes, and the data cannot tell the parameters apart.
_MOST_PARAMETERS = 3000
#: How many of EM's results are searched from, at most.
_FINALISTS = 3
_EM_STEPS = 150
#: EM only has to rank the starts, so it stops once a step gains less than this.
_EM_GAIN = 0.02
#: A regime needs this many returns more than there are assets.
_LEAST_RETURNS = 4
_COLLAPSED = "a regime collapses on nearly equal returns, so drop stale prices or fit fewer regimes"
_EMPTY = "a regime explains almost none of the returns; check for outliers, or fit fewer regimes"


class RegimeSwitching(Model):
    """A Markov chain of random walks.

    `transition[i][j]` leads from regime i to j, and the return is then drawn from `regimes[j]`.
    The state is the index of the regime that produced the last return, or its probabilities.
    `mu` is None in all the regimes or in none.

    >>> import quadhedge as qh
    >>> calm, wild = qh.BlackScholes(0.15, 0.1), qh.BlackScholes(-0.2, 0.3)
    >>> model = qh.RegimeSwitching([[0.98, 0.02], [0.05, 0.95]], [calm, wild])
    >>> model.filter([100, 97], state=0)[-1].round(2).tolist()
    [0.0, 1.0]
    """

    transition: Floats
    regimes: tuple[Model, ...]
    period: float
    _hidden = False
    _saved_as = "RegimeSwitching"
    _fit_name = "regimes"

    def __init__(
        self, transition: ArrayLike, regimes: Iterable[Model], period: float = TRADING_DAY
    ) -> None:
        if not isinstance(regimes, Iterable):
            raise TypeError(f"regimes is {regimes}: give a list of models, one per regime")
        laws = tuple(require_model(f"regimes[{i}]", law) for i, law in enumerate(regimes))
        matrix, period = frozen_array("transition", transition), number("period", period)
        core = _core.regimes(
            rows("transition", matrix),
            [law._core for law in laws],
            period,
            self._hidden,
        )
        self._freeze(core, transition=matrix, regimes=laws, period=period)

    def hidden(self) -> RegimeSwitching:
        """The same prices, with the regime seen only through them. For two or three regimes."""
        return HiddenRegimes(self.transition, self.regimes, self.period)

    @property
    def _states(self) -> States:
        return (Beliefs if self._hidden else SeenRegimes)(len(self.regimes))

    def _stated_volatility(self) -> float:
        return min(law._stated_volatility() for law in self.regimes)

    def _saved_version(self) -> int:
        return max(law._saved_version() for law in self.regimes)

    def _refit(self) -> tuple[str, dict[str, Any]]:
        if not all(isinstance(law, BlackScholes) for law in self.regimes):
            raise ValueError(
                "the saved model has regimes that are not Gaussian, and those cannot be fitted: "
                f"give {setting('model', 'regimes')}"
            )
        return self._fit_name, {"regimes": len(self.regimes)}


class HiddenRegimes(RegimeSwitching):
    """What `RegimeSwitching.hidden` returns. The state is the filtered probabilities."""

    _hidden = True
    _saved_as = "HiddenRegimes"

    def _in_same_form(self, fitted: Model) -> Model:
        return HiddenRegimes(**fitted._arguments)

    def _describe(self, show: Any) -> str:
        return RegimeSwitching(**self._arguments)._describe(show) + ".hidden()"


class _Chain(NamedTuple):
    """Means and Cholesky factors by regime, for returns whitened to mean 0 and covariance 1."""

    transition: Floats
    means: Floats
    factors: Floats


class _Expected(NamedTuple):
    """The smoother's sums."""

    loglik: float
    switches: Floats
    sums: Floats
    products: Floats

    @property
    def counts(self) -> Floats:
        return np.asarray(self.switches.sum(axis=-2) + 1e-12)


class RegimesLikelihood(Likelihood):
    """The log odds of each switch against staying, the means, and the factors' lower triangles."""

    def __init__(self, returns: Floats, period: float, names: Sequence[str], count: int) -> None:
        self.names, self.count = names, count
        #: Equal odds before the first return: no parameter, and no pull on the transitions.
        self.start = [1 / count] * count
        self.centre, covariance = moments(returns)
        self.colour = np.linalg.cholesky(covariance)
        self.white = np.ascontiguousarray(np.linalg.solve(self.colour, (returns - self.centre).T).T)
        self.log_jacobian = -len(returns) * float(np.log(np.diag(self.colour)).sum())
        self.floors = np.array([least_deviation(column) for column in self.white.T])
        self.switch = ~np.eye(count, dtype=bool)
        self.rows, self.columns = np.tril_indices(len(names))
        wide = Coordinate(-1e3, 1e3)
        tags = [f",{name}" if len(names) > 1 else "" for name in names]
        triangles = [
            Coordinate(self.floors[i], 1e3, _COLLAPSED, "", f"sigma[{regime}{tags[i]}]")
            if i == j
            else wide
            for regime in range(count)
            for i, j in zip(self.rows, self.columns, strict=True)
        ]
        box = [Coordinate(-_ODDS, _ODDS)] * (count * (count - 1)) + [wide] * (count * len(names))
        super().__init__(returns, period, box + triangles)
        self._last: tuple[bytes, _Expected] | None = None

    def flatten(self, by_switch: Floats, by_mean: Floats, by_factor: Floats) -> Floats:
        triangles = by_factor[:, self.rows, self.columns]
        return np.concatenate([by_switch[self.switch], by_mean.ravel(), triangles.ravel()])

    def pack(self, chain: _Chain) -> Floats:
        """With the regimes in order of their total variance."""
        order = np.argsort(((self.colour @ chain.factors) ** 2).sum(axis=(1, 2)), kind="stable")
        logs = np.log(chain.transition[np.ix_(order, order)])
        x = self.flatten(logs - np.diag(logs)[:, None], chain.means[order], chain.factors[order])
        return np.clip(x, self.low, self.high)

    def unpack(self, x: Floats) -> _Chain:
        n, d = self.count, len(self.names)
        first, second = n * (n - 1), n * (n - 1 + d)
        odds, factors = np.ones((n, n)), np.zeros((n, d, d))
        odds[self.switch] = np.exp(x[:first])
        factors[:, self.rows, self.columns] = x[second:].reshape(n, -1)
        return _Chain(odds / odds.sum(axis=1)[:, None], x[first:second].reshape(n, d), factors)

    def build(self, x: Floats) -> tuple[Model, Any]:
        transition, means, factors = self.unpack(x)
        means, factors = self.centre + means @ self.colour.T, self.colour @ factors
        return _model(_Chain(transition, means, factors), self.period), self.start

    def params(self, x: Floats) -> dict[str, float]:
        model: Any = self.build(x)[0]
        params = {}
        for i, regime in enumerate(model.regimes):
            params.update(gaussian_params(regime, self.names, str(i)))
        for i, j in np.argwhere(self.switch):
            params[f"transition[{i},{j}]"] = float(model.transition[i, j])
        return params

    def expect(self, chain: _Chain) -> _Expected:
        return _Expected(*_core.estimation.smooth(_core_of(chain), self.start, self.white))

    def expect_at(self, x: Floats) -> _Expected:
        """The optimiser asks for the value and then for the gradient, and one pass gives both."""
        if self._last is None or self._last[0] != x.tobytes():
            self._last = x.tobytes(), self.expect(self.unpack(x))
        return self._last[1]

    def value(self, x: Floats) -> float:
        try:
            return self.expect_at(x).loglik + self.log_jacobian
        except ValueError:  # a correlation that rounds to 1
            return -np.inf

    def gradient(self, x: Floats) -> Floats:
        """By Fisher's identity: the expected gradient of the likelihood with the regimes seen."""
        (transition, means, factors), seen = self.unpack(x), self.expect_at(x)
        counts = seen.counts[:, None, None]
        offsets = seen.sums - seen.counts[:, None] * means
        scatter = seen.products - means[:, :, None] * seen.sums[:, None]
        scatter -= offsets[:, :, None] * means[:, None]
        inverse = np.linalg.inv(factors)
        transposed = inverse.transpose(0, 2, 1)
        by_mean = (transposed @ inverse @ offsets[:, :, None])[:, :, 0]
        by_factor = transposed @ inverse @ scatter @ transposed - counts * transposed
        by_switch = seen.switches - transition * seen.switches.sum(axis=1)[:, None]
        return self.flatten(by_switch, by_mean, by_factor)

    def local(self, x: Floats) -> tuple[Floats, Floats]:
        (transition, _, factors), seen = self.unpack(x), self.expect_at(x)
        by_mean = seen.counts[:, None] * (np.linalg.inv(factors) ** 2).sum(axis=1)
        by_factor = by_mean[:, :, None] * (1 + np.eye(len(self.names)))
        curvature = self.flatten(seen.switches * (1 - transition), by_mean, by_factor)
        return self.gradient(x), curvature + 0.1

    def improve(self, several: Sequence[_Expected]) -> list[_Chain]:
        """The EM step of several searches, which costs hardly more than that of one."""
        seen = _Expected._make(map(np.array, zip(*several, strict=True)))
        switches = seen.switches + 1e-6
        counts = seen.counts[..., None]
        means = seen.sums / counts
        covariances = seen.products / counts[..., None] - means[..., None] * means[..., None, :]
        if len(self.names) == 1:
            factors: Any = np.sqrt(np.maximum(covariances + 1e-8, self.floors**2))
        else:
            factors = np.linalg.cholesky(covariances + 1e-8 * np.eye(len(self.names)))
            diagonal = ..., np.arange(len(self.names)), np.arange(len(self.names))
            factors[diagonal] = np.maximum(factors[diagonal], self.floors)
        return list(map(_Chain, switches / switches.sum(axis=-1, keepdims=True), means, factors))

    def is_empty(self, x: Floats) -> bool:
        return bool(self.expect_at(x).counts.min() < len(self.names) + _LEAST_RETURNS)

    def is_degenerate(self, x: Floats) -> bool:
        deviations = np.diagonal(self.unpack(x).factors, axis1=1, axis2=2)
        return bool((deviations <= self.floors).any()) or self.is_empty(x)


def _model(chain: _Chain, period: float) -> RegimeSwitching:
    laws = [gaussian(m, f @ f.T, period) for m, f in zip(chain.means, chain.factors, strict=True)]
    return RegimeSwitching(chain.transition, laws, period)


def _core_of(chain: _Chain) -> Any:
    """That model's core for a period of 1. A whole model would take longer than its likelihood."""
    if chain.means.shape[1] > 1:
        return _model(chain, 1.0)._core
    pairs = zip(chain.means.ravel().tolist(), chain.factors.ravel().tolist(), strict=True)
    laws = [_core.black_scholes([mean + sigma**2 / 2], [abs(sigma)], 0.0) for mean, sigma in pairs]
    return _core.regimes(chain.transition.tolist(), laws, 1.0, False)


def _guesses(count: int, assets: int, starts: int) -> Iterator[_Chain]:
    """Lasting regimes that differ in volatility; then random ones, the same on every run."""
    random = np.random.RandomState(0)  # its stream is frozen across NumPy releases
    for start in range(starts):
        levels = np.linspace(-0.5, 0.5, count)[:, None] + np.zeros(assets)
        means, leave = np.zeros((count, assets)), np.full((count, 1), 0.04)
        if start:
            levels = levels * random.uniform(0, 2) + random.normal(0, 0.3, levels.shape)
            means = random.normal(0, 0.15 if start % 2 else 0.6, means.shape)
            leave = np.exp(random.uniform(math.log(0.01), math.log(0.6), leave.shape))
        transition = (1 - leave) * np.eye(count) + leave / count
        yield _Chain(transition, means, np.exp(levels)[:, :, None] * np.eye(assets))


def _expectation_maximisation(likelihood: RegimesLikelihood, chains: list[_Chain]) -> list[Floats]:
    """From each of the `chains`, until its own gains end."""
    rising = dict.fromkeys(range(len(chains)), -np.inf)  # with their latest log-likelihoods
    for _ in range(_EM_STEPS):
        seen = [likelihood.expect(chains[i]) for i in rising]
        for i, own, chain in zip(list(rising), seen, likelihood.improve(seen), strict=True):
            chains[i], before, rising[i] = chain, rising[i], own.loglik
            if own.loglik - before < _EM_GAIN:
                del rising[i]
        if not rising:
            break
    return [likelihood.pack(chain) for chain in chains]


def fit_regimes(
    returns: Floats, period: float, names: Sequence[str], *, regimes: int, starts: int
) -> Estimate:
    likelihood = RegimesLikelihood(returns, period, names, regimes)

    def merit(x: Floats) -> tuple[bool, float]:
        # A collapsed regime can be as likely as its floor allows, so any sound maximum beats it.
        return not likelihood.is_degenerate(x), round(likelihood.value(x), 4)

    ends = _expectation_maximisation(likelihood, list(_guesses(regimes, len(names), starts)))
    maxima = []
    for x in sorted(ends, key=merit, reverse=True)[:_FINALISTS]:
        maxima.append(maximise(likelihood, x))
        if regimes <= 2 and maxima[-1].converged and merit(maxima[-1].x)[0]:
            break
    best = max(maxima, key=lambda maximum: merit(maximum.x))
    best = best._replace(x=likelihood.pack(likelihood.unpack(best.x)))
    estimate = conclude(likelihood, best)
    if likelihood.is_empty(best.x):
        return replace(estimate, faults=(*estimate.faults, _EMPTY))
    return estimate


def _returns_needed(assets: int, regimes: int, starts: int) -> tuple[int, int]:
    parameters = regimes * (regimes - 1 + assets * (assets + 3) // 2)
    if parameters > _MOST_PARAMETERS:
        raise ValueError(
            f"{argument('regimes')} is {regimes}, which for {assets} assets makes {parameters} "
            f"parameters: fit fewer regimes or assets, for at most {_MOST_PARAMETERS}"
        )
    return 10 * parameters // assets, max(250, 20 * parameters // assets)


_OPTIONS = {"regimes": count_option(2, largest=32), "starts": count_option(10, largest=1000)}
ESTIMATOR = Estimator(
    RegimeSwitching._fit_name,
    fit_regimes,
    _returns_needed,
    _OPTIONS,
    several_assets=True,
    in_auto=True,
)
