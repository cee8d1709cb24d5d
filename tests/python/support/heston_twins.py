"""Heston's and Bates's models with no grid: by Lewis's integral, and on paths drawn in NumPy."""

import numpy as np


def exponents(model, z, years, last=0):
    """a and b of E[exp(z X + last v') | v] = exp(a + b v), where X has no drift."""
    kappa, theta, sigma, rho = model.kappa, model.theta, model.sigma, model.rho
    beta = kappa - rho * sigma * z
    d = np.sqrt(beta**2 - sigma**2 * (z**2 - z) + 0j)
    low, high = (beta - d) / sigma**2, (beta + d) / sigma**2
    g = (low - last) / (high - last)
    decayed = g * np.exp(-d * years)
    a = kappa * theta * (low * years - 2 / sigma**2 * np.log((1 - decayed) / (1 - g)))
    if hasattr(model, "intensity"):
        mean, variance = model.jump_mean, model.jump_std**2
        jump = np.exp(z * mean + variance * z**2 / 2) - 1 - z * np.expm1(mean + variance / 2)
        a = a + model.intensity * years * jump
    return a, (low - high * decayed) / (1 - decayed)


def call(model, spot, strike, variance, years, step):
    """The price with no rate, and the regression of the value on the price over one step."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    edges = np.append(0, np.geomspace(0.1, 3e6, 1500))
    widths = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + widths * (1 + nodes)).ravel()
    z = 0.5 + 1j * u
    terms = (widths * weights).ravel() * strike * (spot / strike) ** z / (np.pi * z * (z - 1))
    later, slope = exponents(model, z, years - step)
    terms *= np.exp(later)

    def moment(power, last):
        a, b = exponents(model, power, step, last)
        return np.exp(a + b * variance)

    value = (terms @ moment(z, slope)).real
    covariance = (terms @ moment(z + 1, slope)).real - value
    return spot + value, 1 + covariance / spot / (moment(2.0, 0).real - 1)


def paths(model, variance, maturity, steps, growth, count, seed, parts=6):
    """Prices from 100 and variances, [date][path]. The variance's integral is by trapezoids."""
    kappa, theta, sigma, rho = model.kappa, model.theta, model.sigma, model.rho
    rng, dt = np.random.default_rng(seed), maturity / steps / parts
    scale = sigma**2 * -np.expm1(-kappa * dt) / (4 * kappa)
    logs, v = np.zeros(count), np.full(count, float(variance))
    prices, variances = [100 * np.exp(logs)], [v]
    for _ in range(steps):
        first, integral = v, 0
        for _ in range(parts):
            later = scale * rng.noncentral_chisquare(
                4 * kappa * theta / sigma**2, v * np.exp(-kappa * dt) / scale
            )
            integral, v = integral + dt * (v + later) / 2, later
        years = dt * parts
        logs += growth * years - integral / 2
        logs += rho / sigma * (v - first - kappa * theta * years + kappa * integral)
        logs += np.sqrt((1 - rho**2) * integral) * rng.normal(size=count)
        if hasattr(model, "intensity"):
            jumps = rng.poisson(model.intensity * years, count)
            logs += rng.normal(jumps * model.jump_mean, np.sqrt(jumps) * model.jump_std)
            logs -= model.intensity * years * np.expm1(model.jump_mean + model.jump_std**2 / 2)
        prices.append(100 * np.exp(logs))
        variances.append(v)
    return np.array(prices), np.array(variances)


def next_variance(model, variance, years, log_return, earnings=0):
    """E[v' | X], from the slope in `last` of the joint transform, inverted with no damping."""
    z = 1j * np.arange(0.25, 6000, 0.5)
    terms = np.exp(earnings**2 * z * (z - 1) / 2 - z * log_return)
    laws = (exponents(model, z, years, last) for last in (-0.01, 0.01))
    low, high = ((terms @ np.exp(a + b * variance)).real for a, b in laws)
    return np.log(high / low) / 0.02
