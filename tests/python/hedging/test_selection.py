"""The subset search and the lasso, against every subset and sign."""

import itertools

import numpy as np
import pytest

from quadhedge import _core


def problem(seed, count=8, factors=5):
    rng = np.random.default_rng(seed)
    loadings = rng.normal(size=(count, factors)) * rng.uniform(0.1, 10, (count, 1))
    target = rng.normal(size=factors)
    sizes = np.linalg.norm(loadings, axis=1)
    buy, sell = rng.uniform(0, 0.2, (2, count)) * sizes
    buy[3] = sell[4] = np.inf
    return loadings, 0.01 * sizes**2, loadings @ target, target @ target, buy, sell


def objective(covariance, cross, buy, sell, fee, q):
    costs = buy[q > 0] @ q[q > 0] - sell[q < 0] @ q[q < 0] + fee @ (q != 0)
    return q @ covariance @ q / 2 - cross @ q + costs


def least_by_count(covariance, cross, buy, sell, fee, free):
    least = np.zeros(len(cross) + 1)
    for signs in map(np.array, itertools.product((-1, 0, 1), repeat=len(cross))):
        used = np.flatnonzero(signs)
        prices = np.where(signs > 0, buy, -sell)[used]
        if np.isfinite(prices).all():
            q = np.zeros(len(cross))
            q[used] = np.linalg.solve(covariance[np.ix_(used, used)], cross[used] - prices)
            count = len(set(used) - set(free))
            value = objective(covariance, cross, buy, sell, fee, q)
            least[count:] = np.minimum(least[count:], value)
    return least


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("free", [[], [0, 3]])
@pytest.mark.parametrize("ticket", [0, 0.05])
def test_each_count_has_the_best_subset(seed, free, ticket):
    loadings, own, cross, variance, buy, sell = problem(seed, count=7)
    covariance = loadings @ loadings.T + np.diag(own)
    fee = np.full(len(cross), float(ticket))
    fee[free] = 0
    least = least_by_count(covariance, cross, buy, sell, fee, free)
    for matrix, diagonal in [(loadings, own), (covariance, None)]:
        selection = _core.Selection(matrix, diagonal, cross, variance)
        rows = selection.by_count(1, buy, sell, fee, free, None)
        for most in range(len(cross)):
            best = selection.best(1, buy, sell, fee, free, most)
            assert np.count_nonzero(np.delete(best, free)) <= most
            for q in best, rows[min(most, len(rows) - 1)]:
                found = objective(covariance, cross, buy, sell, fee, q)
                assert found == pytest.approx(least[most], abs=1e-7)


def test_a_free_candidate_is_traded_only_if_worth_its_fee():
    selection = _core.Selection(np.eye(2), None, np.array([1.0, 0.1]), 2)
    none = np.zeros(2)
    assert selection.best(1, none, none, np.full(2, 0.01), [0, 1], 0) == pytest.approx([1, 0])


def test_a_target_made_of_three_among_thousands_is_found():
    loadings = np.random.default_rng(1).normal(size=(20_000, 30))
    members, none = [5, 777, 19_000], np.zeros(len(loadings))
    target = np.array([2, -1, 0.5]) @ loadings[members]
    selection = _core.Selection(loadings, none, loadings @ target, target @ target)
    best = selection.best(1, none + 1e-6, none + 1e-6, none + 1e-3, [], 3)
    assert np.flatnonzero(best).tolist() == members
    assert best[members] == pytest.approx([2, -1, 0.5], rel=1e-5)


def test_nothing_is_traded_without_risk_or_movement():
    none = np.zeros(2)
    riskless = _core.Selection(np.eye(2), None, none, 0)
    assert not riskless.best(1, none, none, none, [0], 1).any()
    still = _core.Selection(np.array([[0.0], [1.0]]), none, np.array([0.0, 1.0]), 1)
    assert still.best(1, none, none, none, [0], None) == pytest.approx([0, 1])


def test_a_covariance_that_is_not_finite_is_named():
    with pytest.raises(ValueError, match="not finite"):
        _core.Selection(np.array([[np.nan]]), np.zeros(1), np.zeros(1), 1)
