#include "solvers/tree/nodes.hpp"

#include <algorithm>

#include "numerics/checks.hpp"

namespace quadhedge {
namespace detail {
namespace {

int count_assets(const Tree& tree) {
    const std::size_t nodes = tree.parents.size(), assets = tree.prices.size() / nodes;
    if (assets == 0 || assets * nodes != tree.prices.size())
        fail("prices has ", tree.prices.size(), " numbers: give a row for each of the ", nodes,
             " nodes");
    if (assets > max_assets) fail("prices has ", assets, " assets: give at most ", max_assets);
    for (std::size_t i = 0; i < tree.prices.size(); ++i)
        if (!std::isfinite(tree.prices[i]))
            fail("prices has ", tree.prices[i], " at node ", i / assets, ": give finite numbers");
    return static_cast<int>(assets);
}

std::vector<double> checked_chances(const Tree& tree, const Branches& branches) {
    std::vector<double> chance = tree.probabilities;
    if (chance.size() != tree.parents.size())
        fail("probabilities has ", entries(chance.size()), ": give one for each of the ",
             tree.parents.size(), " nodes, the root included");
    chance[branches.order[0]] = 1;
    for (const int node : branches.order) {
        double sum = 0;
        for (const int child : branches.children[node]) {
            if (!(chance[child] >= 0))
                fail("probabilities has ", chance[child], " at node ", child, ": give 0 to 1");
            sum += chance[child];
        }
        if (!branches.children[node].empty() && !(std::abs(sum - 1) <= 1e-8))
            fail("probabilities of the children of node ", node, " sum to ", sum,
                 ": give each node's probability given its parent, so that they sum to 1");
        for (const int child : branches.children[node]) chance[child] /= sum;
    }
    return chance;
}

std::vector<double> checked_discounts(const Tree& tree, const Branches& branches) {
    const std::size_t nodes = tree.parents.size();
    const bool per_step = tree.discount.size() == 1;
    if (!per_step && tree.discount.size() != nodes)
        fail("discount has ", entries(tree.discount.size()), ": give the factor of one step, or ",
             "the factor to the root from each of the ", nodes, " nodes");
    for (const double factor : tree.discount) require_positive("discount", factor);
    std::vector<double> beta = tree.discount;
    if (per_step) beta.assign(nodes, 1);
    if (std::abs(beta[branches.order[0]] - 1) > 1e-12)
        fail("discount is ", beta[branches.order[0]],
             " at the root: give the factor from each node to the root, which is 1 there");
    for (const int node : branches.order) {
        for (const int child : branches.children[node]) {
            const int first = branches.children[node][0];
            if (per_step) beta[child] = require_positive("discount", beta[node] * tree.discount[0]);
            if (std::abs(beta[child] / beta[first] - 1) > 1e-12)
                fail("discount is ", beta[first], " at node ", first, " and ", beta[child],
                     " at node ", child, ": it must be predictable, so give all the children of ",
                     "node ", node, " the same");
        }
    }
    return beta;
}

}  // namespace

Branches::Branches(const std::vector<int>& parents) : children(parents.size()) {
    const int nodes = static_cast<int>(parents.size());
    for (int node = 0; node < nodes; ++node) {
        if (parents[node] < -1 || parents[node] >= nodes)
            fail("parents has ", parents[node], " at node ", node, ": give an index from 0 to ",
                 nodes - 1, ", or -1 for the root");
        (parents[node] < 0 ? order : children[parents[node]]).push_back(node);
    }
    if (order.size() != 1) fail("parents has ", order.size(), " roots: mark exactly one with -1");
    std::vector<bool> reached(nodes);
    for (std::size_t i = 0; i < order.size(); ++i) {
        const int node = order[i];
        reached[node] = true;
        order.insert(order.end(), children[node].begin(), children[node].end());
    }
    for (int node = 0; node < nodes; ++node) {
        if (!reached[node])
            fail("parents has a cycle above node ", node, ": every node must lead to the root");
        if (children[node].empty()) leaves.push_back(node);
    }
}

Nodes::Nodes(const Tree& tree)
    : Branches(tree.parents),
      assets(count_assets(tree)),
      chance(checked_chances(tree, *this)),
      beta(checked_discounts(tree, *this)) {}

}  // namespace detail

std::vector<std::vector<int>> tree_paths(const std::vector<int>& parents) {
    const detail::Branches branches(parents);
    std::vector<std::vector<int>> paths;
    for (const int leaf : branches.leaves) {
        std::vector<int>& path = paths.emplace_back();
        for (int node = leaf; node >= 0; node = parents[node]) path.push_back(node);
        if (path.size() > max_steps + 1)
            detail::fail("parents puts node ", leaf, " ", path.size() - 1,
                         " steps from the root: a path has at most ", max_steps);
        std::reverse(path.begin(), path.end());
    }
    return paths;
}

}  // namespace quadhedge
