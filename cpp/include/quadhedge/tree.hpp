// The paper's Theorem 1 on a finite scenario tree.
#pragma once

#include <optional>
#include <vector>

#include "quadhedge/setup.hpp"

namespace quadhedge {

/// Nodes may come in any order. Each vector but `prices` has an entry per node.
struct Tree {
    std::vector<int> parents;           ///< −1 for the root
    std::vector<double> probabilities;  ///< given the parent; the root's is not read
    std::vector<double> prices;         ///< [node][asset]
    /// One number: the factor of every step. Or β at each node: 1 at the root, and the same for
    /// all the children of a node, since it is known one step ahead.
    Values discount = 1.0;
};

/// Entries are per node, in the money of that node. Those per asset are [node][asset], and zero at
/// the leaves. The position taken at a node is alpha − b × wealth.
struct TreeHedge {
    double price = 0;  ///< the optimal initial capital
    double rmse = 0;   ///< from the initial wealth, discounted to the root
    std::vector<double> gamma;
    std::vector<double> b;
    std::vector<double> alpha;
    std::vector<double> value;
    std::vector<double> weights;      ///< the pricing weights Z
    std::vector<double> wealth;       ///< of the optimal hedge, on reaching the node
    std::vector<double> positions;    ///< that it takes there
    std::vector<int> negative_nodes;  ///< those that can be reached and where Z is below zero
};

/// For each leaf, by ascending index, the nodes from the root to it.
std::vector<std::vector<int>> tree_paths(const std::vector<int>& parents);

/// `payoff` has an entry per leaf, by ascending index, or one per node, of which only the leaves'
/// are read. `capital` fixes the initial wealth.
TreeHedge solve_tree(const Tree& tree, const std::vector<double>& payoff,
                     std::optional<double> capital = {});

}  // namespace quadhedge
