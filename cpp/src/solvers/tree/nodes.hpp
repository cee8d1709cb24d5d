// A scenario tree, checked.
#pragma once

#include "quadhedge/tree.hpp"

namespace quadhedge::detail {

struct Branches {
    explicit Branches(const std::vector<int>& parents);

    std::vector<std::vector<int>> children;
    std::vector<int> order;   ///< the root first, and every parent before its children
    std::vector<int> leaves;  ///< ascending
};

struct Nodes : Branches {
    explicit Nodes(const Tree& tree);

    int assets;
    std::vector<double> chance;  ///< given the parent
    std::vector<double> beta;
};

}  // namespace quadhedge::detail
