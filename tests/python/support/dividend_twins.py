"""Cash dividends and earnings by brute force: a tree of all paths, and paths drawn by NumPy."""

from typing import NamedTuple

import numpy as np

import quadhedge as qh

DAY = 1 / 252


class Solved(NamedTuple):
    price: float
    shares: float
    rmse: float


def normal_rule(count):
    """Evenly spaced, so that the errors at a kink cancel between the nodes of the step before."""
    e = np.linspace(-6.5, 6.5, count)
    weights = np.exp(-(e**2) / 2)
    return e, weights / weights.sum()


def gaussian_return(law, e, dt, carry, jump):
    """With the earnings jump, which is Gaussian too."""
    variance = law.sigma**2 * dt + jump**2
    return (carry if law.mu is None else law.mu * dt) - variance / 2 + np.sqrt(variance) * e


def ngarch_move(model, h, e, carry):
    log_return = carry + model.risk_premium * np.sqrt(h) - h / 2 + np.sqrt(h) * e
    return log_return, model.omega + model.alpha * h * (e - model.theta) ** 2 + model.beta * h


def branches(model, state, count, dt, carry, jump):
    """The log-returns, chances and next states of one step, along a new last axis."""
    e, p = normal_rule(count)
    state = state[..., None]
    if isinstance(model, qh.BlackScholes):
        return gaussian_return(model, e, dt, carry, jump), p, state
    if isinstance(model, qh.Empirical):
        z, q = (e, p) if jump else (np.zeros(1), np.ones(1))
        y = np.add.outer(model.log_returns, jump * z - jump**2 / 2).ravel()
        return y, np.tile(q, len(model.log_returns)) / len(model.log_returns), state
    if isinstance(model, qh.RegimeSwitching):
        y = np.concatenate([gaussian_return(law, e, dt, carry, jump) for law in model.regimes])
        to = np.repeat(np.arange(len(model.regimes)), count)
        return y, model.transition[state, to] * np.tile(p, len(model.regimes)), to
    z, q = normal_rule(45) if jump else (np.zeros(1), np.ones(1))
    y, h = ngarch_move(model, state, np.repeat(e, len(z)), carry)
    return y + np.tile(jump * z - jump**2 / 2, count), np.outer(p, q).ravel(), h


def on_all_paths(
    model,
    paid,
    counts,
    *,
    spot,
    maturity,
    steps,
    rate=0,
    dividend=0,
    state=0,
    cash_dividends=None,
    earnings=None,
    exercise=None,
):
    """`paid` takes the prices of each date and gives what is due at the last; `exercise` takes
    one date's. The tree has `counts[k]` Gaussian nodes at step k."""
    dt = maturity / steps
    prices, state, layers = [np.array(float(spot))], np.array(state), []
    for date, count in zip(range(1, steps + 1), counts, strict=True):
        jump = (earnings or {}).get(date, 0)
        y, p, state = branches(model, state, count, dt, (rate - dividend) * dt, jump)
        prices = [price[..., None] for price in prices]
        prices.append(np.maximum(prices[-1] * np.exp(y) - (cash_dividends or {}).get(date, 0), 0))
        layers.append((np.expm1(y + (dividend - rate) * dt), p, prices[-2][..., 0]))
    value = paid(*prices) * np.exp(-rate * maturity)
    gamma, error = 1.0, 0.0
    for date in reversed(range(steps)):
        xi, p, price = layers[date]
        w = np.broadcast_to(p * gamma, value.shape)
        mass, m, b = w.sum(-1), (w * xi).sum(-1), (w * xi**2).sum(-1)
        total, a = (w * value).sum(-1), (w * xi * value).sum(-1)
        later, gamma = value, mass - m**2 / b
        value = (total - m / b * a) / gamma
        held = (a - m * value) / b
        misses = later - value[..., None] - held[..., None] * xi
        error = (p * error + w * misses**2).sum(-1)
        if exercise and date > 0:
            now = exercise(price) * np.exp(-rate * dt * date)
            value, error = np.maximum(value, now), np.where(now > value, 0, error)
    return Solved(float(value), float(held / spot), float(np.sqrt(error)))


def draw(
    model,
    count,
    seed,
    *,
    spot,
    maturity,
    steps,
    rate=0,
    dividend=0,
    state=None,
    cash_dividends=None,
    earnings=None,
):
    """Prices [path][date], the true states, and the discounted gains of a share [path][step]."""
    random, dt = np.random.default_rng(seed), maturity / steps
    carry = (rate - dividend) * dt
    if isinstance(state, list):
        state = random.choice(len(state), count, p=state)
    prices, states, gains = [np.full(count, float(spot))], [np.full(count, state)], []
    for date in range(1, steps + 1):
        e, state = random.standard_normal(count), states[-1]
        if isinstance(model, qh.NGarch):
            y, state = ngarch_move(model, state, e, carry)
        elif isinstance(model, qh.RegimeSwitching):
            state = (random.random(count) > model.transition[state, 0]).astype(int)
            y = np.choose(state, [gaussian_return(law, e, dt, carry, 0) for law in model.regimes])
        else:
            y = gaussian_return(model, e, dt, carry, 0)
        jump = (earnings or {}).get(date, 0)
        moved = prices[-1] * np.exp(y + random.normal(-(jump**2) / 2, jump, count))
        gains.append((moved * np.exp(-carry) - prices[-1]) * np.exp(-rate * dt * (date - 1)))
        prices.append(moved - (cash_dividends or {}).get(date, 0))
        states.append(state)
    return np.transpose(prices), np.transpose(states), np.transpose(gains)
