"""Models that other packages have fitted. Neither package is imported here."""

from __future__ import annotations

import copy
import math
import warnings
from typing import Any

import numpy as np
import pandas as pd

from .._base.convert import Floats, number
from .._base.errors import ConvergenceWarning
from .._base.periods import TRADING_DAY
from .._marketdata.history import checked_period, dates_of
from .._marketdata.spacing import period_of
from .._models.garch.egarch import EGarch
from .._models.garch.garch_type import StudentT
from .._models.garch.gjr import GjrGarch
from .._models.garch.ngarch import NGarch
from .._models.model import Model
from .._models.regimes import RegimeSwitching
from .._models.walks.black_scholes import gaussian

#: A scale, and the yearly volatilities in the data's own units that leave no doubt about it.
_USUAL_SCALES = ((1.0, 0.0, 1.0), (100.0, 2.5, 250.0))
_ARCH_PROCESSES = ("ConstantVariance", "ARCH", "GARCH", "EGARCH", "NGARCH")
_ARCH_WEIGHTS = {"omega", "alpha[1]", "beta[1]", "gamma[1]", "theta[1]", "sigma2"}
#: A change in a volatility that is worth a warning. It moves an option's price by as much.
_MATERIAL = 0.02
#: The length assumed of a history that its log-likelihood does not reveal.
_USUAL_RETURNS = 250


def from_arch(result: Any, *, scale: float | None = None, period: float | None = None) -> Model:
    """The model of an `arch` result, fitted to log-returns.

    It takes a constant or zero mean; GARCH, GJR, EGARCH or NGARCH with at most one lag, or a
    constant variance; and normal or Student errors. Anything else is refused by name.

    `scale` is what the returns were multiplied by before `arch` saw them: 1 for decimals and 100
    for percent. By default their size decides. What `rescale=True` did is always undone. `period`
    is the years between two returns: by default their dates decide, and without dates it is 1/252.

    A yearly volatility below 1 is read as decimals, and one from 2.5 to 250 as percent. Give
    `scale` otherwise, and for percent returns of under 1% a year.

    It warns if `arch` did not converge: refit to returns in percent. It also warns if Student's
    `df` is below about 3.2, where our cut of the tails enlarges ordinary shocks by 2% or more:
    `fit(prices, name, innovations="t")` allows for the cut.

    >>> from arch import arch_model
    >>> from arch.data import sp500
    >>> percent = 100 * np.log(sp500.load()["Adj Close"]).diff().dropna()
    >>> round(from_arch(arch_model(percent).fit(disp="off")).beta, 2)
    0.89
    """
    source: Any = getattr(result, "model", None)
    if not (hasattr(result, "params") and hasattr(source, "volatility")):
        raise TypeError(
            f"result is a {type(result).__name__}: pass what arch_model(...).fit() returns"
        )
    mean, weights, df = _arch_parameters(source, result.params)
    period = _arch_period(source.y) if period is None else checked_period(period)
    # Residuals are in the units of the parameters, whatever arch has rescaled.
    deviation = float(np.nanstd(result.resid))
    scale = source.scale * _scale(scale, mean / source.scale, deviation / source.scale, period)
    if getattr(result, "convergence_flag", 0):
        message = "result did not converge in arch: refit it on returns in percent, or use fit"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    if df is not None:
        _warn_of_cut(StudentT(df))

    omega = weights.get("omega", weights.get("sigma2", 0.0))
    alpha, beta = weights.get("alpha[1]", 0.0), weights.get("beta[1]", 0.0)
    gamma = weights.get("gamma[1]")
    shared: dict[str, Any] = {
        "mean": mean / scale,
        "innovations": None if df is None else StudentT(df),
        "period": period,
    }
    if type(source.volatility).__name__ == "EGARCH":
        return EGarch(omega - 2 * (1 - beta) * math.log(scale), alpha, beta, gamma or 0, **shared)
    if "sigma2" in weights and df is None:
        return gaussian(np.array([mean / scale]), np.array([[omega / scale**2]]), period)
    alpha, beta = _at_least(alpha, 0.0), _at_least(beta, 0.0)
    if gamma is not None:
        return GjrGarch(omega / scale**2, alpha, beta, _at_least(gamma, -alpha), **shared)
    return NGarch(omega / scale**2, alpha, beta, weights.get("theta[1]", 0.0), **shared)


def _warn_of_cut(law: StudentT) -> None:
    from scipy.special import betainc

    kept = betainc(1.5, law.df / 2 - 1, law.cutoff**2 / (law.cutoff**2 + law.df - 2))
    if (growth := kept**-0.5 - 1) > _MATERIAL:
        warnings.warn(
            f"df is {law.df:.3g}, so the cut of Student's tails at {law.cutoff:g} deviations drops "
            f"{1 - kept:.0%} of the variance, and restoring it makes ordinary shocks {growth:.0%} "
            "larger than arch's: use fit(prices, name, innovations='t'), which allows for the cut",
            UserWarning,
            stacklevel=3,
        )


def _at_least(value: float, bound: float) -> float:
    """arch's optimiser oversteps its constraints by a rounding error."""
    return bound if bound - 1e-6 < value < bound else value


def _arch_parameters(source: Any, params: Any) -> tuple[float, dict[str, float], float | None]:
    """The mean, the weights of the variance process, and the degrees of freedom if Student."""
    process, law = source.volatility, source.distribution
    values = [float(value) for value in params]
    of_mean = list(source.parameter_names())
    if of_mean not in ([], ["mu"], ["Const"]):
        raise ValueError(
            f"result has the mean model {source.name} ({type(source).__name__}, with "
            f"{', '.join(of_mean)}), which cannot be represented: "
            "fit with mean='Constant' or 'Zero'"
        )
    weights = dict(zip(process.parameter_names(), values[len(of_mean) :], strict=False))
    if (
        type(process).__name__ not in _ARCH_PROCESSES
        or getattr(process, "power", 2) != 2
        or not set(weights) <= _ARCH_WEIGHTS
    ):
        raise ValueError(
            f"result has the volatility process {process} (class {type(process).__name__}), which "
            "cannot be represented: fit GARCH, EGARCH or NGARCH with p, o and q at most 1, and "
            "power 2"
        )
    if type(law).__name__ not in ("Normal", "StudentsT"):
        raise ValueError(
            f"result has the distribution {law.name} ({type(law).__name__}), which cannot be "
            "represented: fit with dist='normal' or 't'"
        )
    return values[0] if of_mean else 0.0, weights, values[-1] if law.num_params else None


def _arch_period(returns: Any) -> float:
    dates = dates_of(returns.index) if isinstance(returns, pd.Series | pd.DataFrame) else None
    if dates is None:
        return TRADING_DAY
    if not dates.is_monotonic_increasing:
        raise ValueError("result was fitted to returns whose dates do not ascend: sort and refit")
    return period_of(dates)


def from_hmmlearn(
    estimator: Any, *, scale: float | None = None, period: float = TRADING_DAY
) -> RegimeSwitching:
    """The model of an `hmmlearn` GaussianHMM, fitted to log-returns with a column per asset.

    The regimes are sorted by volatility, the calmest first, so their order may not be hmmlearn's.

    `scale` is what the returns were multiplied by: 1 for decimals and 100 for percent. By default
    their size decides, as in `from_arch`. `period` is the years between two returns.

    Any type of covariance will do. It warns if hmmlearn did not converge, which it does not admit
    after its default 10 rounds: raise `n_iter`. It also warns if hmmlearn's prior inflates a
    volatility by about 2% or more: refit to returns in percent.

    >>> from arch.data import sp500
    >>> from hmmlearn.hmm import GaussianHMM
    >>> percent = 100 * np.log(sp500.load()[["Adj Close"]]).diff().dropna()
    >>> model = from_hmmlearn(GaussianHMM(2, n_iter=1000, random_state=0).fit(percent))
    >>> [round(regime.sigma, 1) for regime in model.regimes]
    [0.1, 0.3]
    """
    kinds = {kind.__name__ for kind in type(estimator).__mro__}
    if not kinds & {"GaussianHMM", "VariationalGaussianHMM"}:
        error = ValueError if hasattr(estimator, "n_components") else TypeError
        raise error(
            f"estimator is a {type(estimator).__name__}, which cannot be represented: pass a "
            "fitted hmmlearn.hmm.GaussianHMM"
        )
    period = checked_period(period)
    transition, means, covariances = _hmm_parameters(estimator)
    order = np.argsort(np.trace(covariances, axis1=1, axis2=2), kind="stable")
    shares = np.linalg.matrix_power(transition, 1000).mean(axis=0)
    _warn_of_hmm_fit(estimator, shares, covariances)

    # A rare regime says little about the units, so each counts by its long-run share.
    variances = np.diagonal(covariances, axis1=1, axis2=2)
    scales = {
        _scale(scale, mean, math.sqrt(variance), period)
        for mean, variance in zip(shares @ means, shares @ variances, strict=True)
    }
    if len(scales) > 1:
        raise ValueError(
            "estimator has columns that look like decimals and others that look like percent: "
            "fit it to returns in one unit, and give scale=1 for decimals or scale=100 for percent"
        )
    (scale,) = scales
    laws = [gaussian(means[i] / scale, covariances[i] / scale**2, period) for i in order]
    return RegimeSwitching(transition[np.ix_(order, order)], laws, period)


def _warn_of_hmm_fit(estimator: Any, shares: Floats, covariances: Floats) -> None:
    logliks = list(estimator.monitor_.history)
    if not logliks:  # set by hand
        return
    # monitor_.converged is also true when the rounds have run out.
    if len(logliks) < 2 or logliks[-1] - logliks[-2] >= estimator.monitor_.tol:
        warnings.warn(
            f"estimator did not converge in hmmlearn, which stopped after {len(logliks)} round(s): "
            "refit it with a larger n_iter, such as 1000, or use fit(prices, 'regimes')",
            ConvergenceWarning,
            stacklevel=3,
        )
    # hmmlearn adds its prior to each regime's sum of squares. It does not keep the number of
    # returns, but the log-likelihood is about that number times the regimes' negative entropy.
    entropy = shares @ np.linalg.slogdet(2 * math.pi * math.e * covariances)[1] / 2
    returns = abs(logliks[-1] / entropy) if abs(entropy) > 1 else _USUAL_RETURNS
    counts = returns * (1 if estimator.covariance_type == "tied" else shares)
    squares = np.maximum(counts, 1) * np.diagonal(covariances, axis1=1, axis2=2).min(axis=1)
    prior = getattr(estimator, "scale_prior_", getattr(estimator, "covars_prior", 0))
    if "c" in estimator.params and np.max(prior) > 2 * _MATERIAL * squares.min():
        warnings.warn(
            f"hmmlearn's covariance prior of {np.max(prior):g} is large beside these returns, and "
            "has inflated the regimes' volatilities: fit it to returns in percent",
            UserWarning,
            stacklevel=3,
        )


def _hmm_parameters(estimator: Any) -> tuple[Floats, Floats, Floats]:
    try:
        transition = np.array(estimator.transmat_, dtype=float)
        means = np.array(estimator.means_, dtype=float)
        count, assets = means.shape
        # Reading covars_ needs n_features, which an estimator that was set by hand lacks.
        sized = copy.copy(estimator)
        sized.n_features = assets
        covariances = np.array(sized.covars_, dtype=float)
    except AttributeError:
        raise ValueError("estimator is not fitted: call its fit(returns) first") from None
    # A fitted spherical model repeats each regime's matrix once for every asset.
    covariances = covariances[:: max(len(covariances) // count, 1)]
    if transition.shape != (count, count) or covariances.shape != (count, assets, assets):
        raise ValueError("estimator has transmat_, means_ and covars_ of unlike sizes: refit it")
    finite = all(np.isfinite(part).all() for part in (transition, means, covariances))
    if not finite or not np.allclose(transition.sum(axis=1), 1):
        raise ValueError(
            "estimator has a regime that explains no return, or parameters that are not finite: "
            "refit it with fewer components"
        )
    return transition, means, covariances


def _scale(given: Any, mean: float, deviation: float, period: float) -> float:
    if given is not None:
        scale = number("scale", given)
        if not 1e-12 < scale < 1e12:
            raise ValueError(f"scale is {scale}: give 1 for decimal returns, or 100 for percent")
        return scale
    if abs(mean) > deviation:
        raise ValueError(
            f"the fitted data have mean {mean:.4g} and deviation {deviation:.4g}, which look like "
            "prices or gross returns: fit to log-returns, or if they are such, give scale="
        )
    volatility = deviation / math.sqrt(period)
    for scale, least, most in _USUAL_SCALES:
        if least < volatility < most:
            return scale
    raise ValueError(
        f"the fitted returns have a yearly volatility of {volatility:.4g}, which does not settle "
        "their unit: give scale=1 for decimals, or scale=100 for percent"
    )
