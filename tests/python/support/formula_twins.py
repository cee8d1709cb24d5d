"""Slow and plain ways to value a call or a put, which share nothing with the core."""

import mpmath
import numpy as np
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.special import ndtr


def exact_black(sign, spot, strike, years, volatility, rate=0, dividend=0):
    """In the current precision of mpmath."""
    spot, strike, years, volatility = map(mpmath.mpf, (spot, strike, years, volatility))
    share, owed = spot * mpmath.exp(-dividend * years), strike * mpmath.exp(-rate * years)
    width = volatility * mpmath.sqrt(years)
    d = mpmath.log(share / owed) / width + width / 2
    return sign * (share * mpmath.ncdf(sign * d) - owed * mpmath.ncdf(sign * (d - width)))


def black(sign, spot, strike, years, volatility, rate, dividend):
    share, owed = spot * np.exp(-dividend * years), strike * np.exp(-rate * years)
    width = volatility * np.sqrt(years)
    d = np.log(np.maximum(share / owed, 1e-300)) / width + width / 2
    return sign * (share * ndtr(sign * d) - owed * ndtr(sign * (d - width)))


def by_quadrature(sign, spot, strike, years, volatility, rate, dividend, date, cash, early=False):
    """With one dividend. With `early`, it may also be exercised just before that."""

    def weighted(z):
        drift = (rate - dividend - volatility**2 / 2) * date
        before = spot * np.exp(drift + volatility * np.sqrt(date) * z)
        kept = black(sign, max(before - cash, 0), strike, years - date, volatility, rate, dividend)
        return max(kept, early * sign * (before - strike)) * np.exp(-z * z / 2)

    total = quad(weighted, -9, 12, points=np.arange(-6, 7), limit=500, epsabs=1e-9)[0]
    return np.exp(-rate * date) * total / np.sqrt(2 * np.pi)


def by_tree(sign, spot, strike, years, volatility, rate, dividend, cash=(), steps=3000):
    """An American on binomial trees, with Black's formula for the last step, extrapolated.

    Each dividend must fall on a step of both trees.
    """

    def tree(count):
        dt = years / count
        move = volatility * np.sqrt(dt)
        up = (np.exp((rate - dividend) * dt) - np.exp(-move)) / (2 * np.sinh(move))
        reach = int(7 * np.sqrt(count))
        prices = spot * np.exp(move * np.arange(-reach, reach + 1))
        paid = {round(date / dt): amount for date, amount in cash}
        gain = sign * (prices - strike)
        values = np.maximum(black(sign, prices, strike, dt, volatility, rate, dividend), gain)
        for step in range(count - 2, -1, -1):
            values[1:-1] = np.exp(-rate * dt) * (up * values[2:] + (1 - up) * values[:-2])
            values = np.maximum(values, gain)
            if step in paid:
                values = np.maximum(_spline(prices, values)(prices - paid[step]), gain)
        return values[reach]

    return 2 * tree(steps) - tree(steps // 2)


def _spline(prices, values):
    return lambda at: CubicSpline(prices, values)(np.maximum(at, prices[0]))


def perpetual_put(spot, strike, volatility, rate, dividend):
    """Merton's (1973) closed form, above the boundary."""
    a = (rate - dividend) / volatility**2 - 0.5
    power = a + np.sqrt(a * a + 2 * rate / volatility**2)
    boundary = strike * power / (1 + power)
    return (strike - boundary) * (boundary / spot) ** power
