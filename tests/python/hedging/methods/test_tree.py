"""solve_tree against one least-squares fit over all the paths, and the paper's identities."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import quadhedge as qh


def random_tree(seed):
    """Uneven branching and depth, a random rate, and the nodes in a random order."""
    rng = np.random.default_rng(seed)
    assets = 1 + seed % 3
    parents, chances, prices, beta, depth = [-1], [1.0], [rng.uniform(1, 2, assets)], [1.0], [0]
    for node in itertools.count():
        if node == len(parents):
            break
        if depth[node] == 3 or (node > 0 and rng.random() < 0.15):
            continue
        factor = rng.uniform(0.96, 1.01)
        for chance in rng.dirichlet(np.full(assets + rng.integers(2, 4), 5)):
            parents.append(node)
            chances.append(chance)
            prices.append(prices[node] * np.exp(rng.normal(0.02, 0.2, assets)))
            beta.append(beta[node] * factor)
            depth.append(depth[node] + 1)
    order = rng.permutation(len(parents))
    renamed = np.append(np.argsort(order), -1)[parents][order]
    tree = SimpleNamespace(
        parents=renamed,
        chances=np.array(chances)[order],
        prices=np.array(prices)[order],
        beta=np.array(beta)[order],
        inner=np.unique(renamed[renamed >= 0]),
        leaves=np.setdiff1d(order, renamed),
    )
    tree.payoff = np.array([tree.prices[path_to(tree, leaf)].max() for leaf in tree.leaves])
    return tree


def path_to(tree, node):
    return [*path_to(tree, tree.parents[node]), node] if node >= 0 else []


def solved(tree, **options):
    arguments = tree.parents, tree.chances, tree.prices, tree.payoff
    return qh.solve_tree(*arguments, discount=tree.beta, **options)


def least_squares(tree, capital=None):
    """The capital, a position per inner node, and the RMSE."""
    discounted = tree.beta[:, None] * tree.prices
    gains = np.zeros((len(tree.leaves), *tree.prices.shape))
    for row, leaf in enumerate(tree.leaves):
        path = path_to(tree, leaf)
        gains[row, path[:-1]] = np.diff(discounted[path], axis=0)
    root = np.sqrt([tree.chances[path_to(tree, leaf)].prod() for leaf in tree.leaves])
    design = gains[:, tree.inner].reshape(len(root), -1)
    design = root[:, None] * np.column_stack([np.full(len(root), capital is None), design])
    target = root * (tree.beta[tree.leaves] * tree.payoff - (capital or 0))
    best = np.linalg.lstsq(design, target, rcond=None)[0]
    return best[0], best[1:].reshape(len(tree.inner), -1), np.linalg.norm(design @ best - target)


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("seed", range(24))
def test_equals_least_squares(seed):
    tree = random_tree(seed)
    capital = None if seed % 4 else 1.5
    hedge = solved(tree, capital=capital)
    price, positions, rmse = least_squares(tree, capital)
    assert_close(hedge.positions[tree.inner], positions)
    assert_close(hedge.shares, positions[tree.parents[tree.inner] == -1][0])
    assert_close(hedge.rmse, rmse)
    assert_close(hedge.price, price if capital is None else least_squares(tree)[0])


@pytest.mark.parametrize("seed", range(6))
def test_coefficients_are_the_theorems_and_its_martingales_hold(seed):
    tree = random_tree(seed)
    hedge = solved(tree)
    x = tree.beta[:, None] * tree.prices
    value = tree.beta * hedge.value
    martingales = hedge.weights[:, None] * np.column_stack([np.ones(len(x)), x, value])
    assert hedge.weights[tree.parents == -1] == 1
    assert np.all((hedge.gamma > 0) & (hedge.gamma <= 1))
    assert np.all(hedge.gamma[tree.leaves] == 1)
    for node in tree.inner:
        children = np.flatnonzero(tree.parents == node)
        p, delta = tree.chances[children], x[children] - x[node]
        assert_close(p @ martingales[children], martingales[node])
        weight = p * hedge.gamma[children]
        a = delta.T @ (weight[:, None] * delta)
        b = hedge.b[node] / tree.beta[node]
        assert_close(a @ b, weight @ delta)
        assert_close(a @ hedge.alpha[node], (weight * value[children]) @ delta)
        assert_close(hedge.gamma[node], weight @ (1 - delta @ b))
        assert hedge.gamma[node] <= weight.sum()
    assert hedge.negative_nodes.tolist() == np.flatnonzero(hedge.weights < 0).tolist()


def test_small_tree_of_two_regimes():
    """The same case as solve's, whose values come from a least-squares fit over its paths."""
    transition = [[0.9, 0.1], [0.3, 0.7]]
    laws = [{-0.02: 0.3, 0.005: 0.4, 0.03: 0.3}, {-0.08: 0.35, 0: 0.3, 0.06: 0.35}]
    nodes = [(-1, 1, 100, 0)]
    for node in range(1 + 6 + 36 + 216):
        _, _, price, last = nodes[node]
        for regime, law in enumerate(laws):
            for y, p in law.items():
                nodes.append((node, transition[last][regime] * p, price * np.exp(y), regime))
    parents, chances, prices, _ = zip(*nodes, strict=True)
    hedge = qh.solve_tree(parents, chances, prices, qh.Call(100), discount=np.exp(-0.01))
    expected = (4.5737210, 0.6878146, 1.152832)
    assert (hedge.price, hedge.shares, hedge.rmse) == pytest.approx(expected, abs=5e-7)


BINOMIAL = {
    "parents": [-1, 0, 0, 1, 1, 2, 2],
    "probabilities": [1, 0.7, 0.3, 0.6, 0.4, 0.9, 0.1],
    "prices": [100, 110, 90, 121, 99, 99, 81],
    "payoff": qh.Call(100),
}


def test_binomial_tree_replicates_a_lookback():
    hedge = qh.solve_tree(**{**BINOMIAL, "payoff": lambda paths: paths.max(axis=1)})
    assert_close(hedge.price, (121 + 110 + 100 + 100) / 4)
    assert_close(hedge.wealth, hedge.value)
    assert hedge.alpha.shape == (7,)
    assert "none is negative" in str(hedge)


def test_forms_of_the_payoff_agree():
    tree = random_tree(1)
    expected = solved(tree).value
    per_node = np.full(len(tree.parents), np.nan)
    per_node[tree.leaves] = tree.payoff
    for tree.payoff in (per_node, lambda paths: paths.max(axis=(1, 2))):
        assert np.array_equal(solved(tree).value, expected)


def test_difference_of_two_assets_is_replicated():
    tree = random_tree(4)
    tree.payoff = lambda paths: paths[:, -1, 0] - paths[:, -1, 1]
    hedge = solved(tree)
    assert_close(hedge.positions[tree.inner], np.tile([1, -1], (len(tree.inner), 1)))
    assert_close(hedge.rmse, 0)


def test_says_when_weights_are_negative():
    hedge = qh.solve_tree([-1, 0, 0, 0], [1, 0.05, 0.9, 0.05], [100, 99, 110, 130], qh.Call(120))
    assert hedge.negative_nodes.tolist() == [3]
    assert hedge.price < 0
    assert "negative at nodes [3]" in str(hedge)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parents": [-1, 0, 0, 1, 1, 2, 7]}, "parents has 7 at node 6"),
        ({"parents": [-1, -1, 0, 1, 1, 2, 2]}, "2 roots"),
        ({"parents": [-1, 0, 0, 4, 3, 2, 2]}, "cycle above node 3"),
        ({"parents": [], "prices": [], "payoff": []}, "0 roots"),
        ({"probabilities": [1, 0.7, 0.3, 0.42, 0.28, 0.27, 0.03]}, "node 1 sum to 0.7"),
        ({"probabilities": [1, 1.2, -0.2, 0.5, 0.5, 0.5, 0.5]}, "-0.2 at node 2"),
        ({"probabilities": [0.5] * 6}, "probabilities has 6 entries"),
        ({"prices": [100, 110]}, "prices has shape"),
        ({"prices": [100, np.nan, 90, 121, 99, 99, 81]}, "prices has nan at node 1"),
        ({"prices": [100, 110, 90, 121, 121, 99, 81]}, "arbitrage at node 1"),
        ({"prices": [100, 110, 90, 110, 110, 99, 81]}, "asset 0 is redundant at node 1"),
        ({"prices": np.outer(BINOMIAL["prices"], [1, 2]), "payoff": [1] * 4}, "asset 1 is redun"),
        ({"discount": [1, 0.9, 0.8, 0.7, 0.7, 0.7, 0.7]}, "must be predictable"),
        ({"discount": [0.99] * 7}, "0.99 at the root"),
        ({"discount": 0}, "discount is 0"),
        ({"payoff": [1, 2, 3]}, "payoff has 3 entries"),
        ({"payoff": [1, 2, np.inf, 4]}, "payoff is inf at node 5"),
        ({"payoff": lambda paths: paths}, "one number per row"),
        ({"capital": np.nan}, "capital is nan"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        qh.solve_tree(**{**BINOMIAL, **change})
