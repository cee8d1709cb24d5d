"""The search for whole quantities, against trying them all."""

import itertools

import numpy as np
import pytest

from quadhedge._portfolio.limit import cheapest
from quadhedge._portfolio.search import Problem, best

OPTIONS, REACH = 4, 7


def small_problem(seed, fee=0.0):
    """One share, and options so lumpy that rounding matters. One of them has no bid."""
    rng = np.random.default_rng(seed)
    factors = np.vstack([[0.02, 0, 0, 0], rng.normal([1, 1, 0, 0], [2, 0.5, 0.6, 0.2], (4, 4))])
    target = rng.normal([0, 3.5, 0, 0], [5, 1, 1, 0.5])
    spreads = np.r_[0, rng.uniform(0.05, 0.4, OPTIONS)]
    selling = np.where(np.arange(5) == 1 + seed % OPTIONS, np.inf, spreads)
    diagonal, shares = np.r_[0, np.full(OPTIONS, 0.02)], np.arange(5) == 0
    cross = (-1) ** (seed // 4) * factors @ target
    return Problem(factors, diagonal, cross, target @ target, spreads, selling, fee, shares)


def every_order(problem, most):
    """The cost and the variance of each, with the nearest whole shares."""
    options = np.array(list(itertools.product(range(-REACH, REACH + 1), repeat=OPTIONS)), float)
    options = options[np.count_nonzero(options, axis=1) <= (most or OPTIONS)]
    covariance = problem.factors @ problem.factors.T + np.diag(problem.diagonal)
    shares = np.round((problem.cross[0] - options @ covariance[0, 1:]) / covariance[0, 0])
    orders = np.c_[shares, options]
    each = np.where(orders < 0, problem.selling, problem.buying)
    costs = (np.abs(orders) * each + problem.fee * (orders != 0)).sum(axis=1)
    left = (
        problem.variance - 2 * orders @ problem.cross + (orders @ covariance * orders).sum(axis=1)
    )
    return costs, left


@pytest.mark.parametrize("fee", [0.0, 0.3])
@pytest.mark.parametrize("most", [1, 2, None])
def test_the_orders_gain_what_the_best_of_all_gain(most, fee):
    shortfalls = []
    for seed in range(16):
        problem = small_problem(seed, fee)
        found = best(problem, 1.0, most)
        costs, left = every_order(problem, most)
        assert (found == found.round()).all()
        assert problem.legs(found) <= (most or OPTIONS)
        alone = problem.objective(best(problem, 1.0, 0), 1.0)
        least = (costs + left / 2).min()
        shortfalls.append((problem.objective(found, 1.0) - least) / alone)
    # With one leg the search is exhaustive.
    assert max(shortfalls) < (1e-4 if most == 1 else 0.03)
    assert np.median(shortfalls) < 1e-4


@pytest.mark.parametrize("most", [1, 2, None])
def test_a_limit_is_met_at_about_the_least_cost(most):
    ratios = []
    for seed in range(8):
        problem = small_problem(seed, 0.1)
        costs, left = every_order(problem, most)
        limit = 0.7 * left.min() + 0.3 * problem.left(best(problem, 1.0, 0))
        found = cheapest(problem, limit, most)
        assert problem.left(found) <= limit
        ratios.append(problem.costs(found).sum() / costs[left <= limit].min())
    assert np.median(ratios) < 1.001
    assert max(ratios) < (1.001 if most == 1 else 1.2)
