// One step's draws from each state, gathered on the nodes that interpolation reads.
//
// The paper averages an interpolated table over its draws at every node. The interpolation weights
// are the same at every price, so they are summed over the draws once, and give the same averages.
#pragma once

#include <array>

#include "solvers/monte_carlo_grid/lattice.hpp"

namespace quadhedge::detail::grid {

/// Draws `first` to `first + count` of the seed's sequence.
struct Sample {
    std::uint64_t seed;
    std::uint64_t first;  ///< a multiple of kPathGroup
    std::size_t count;
};

/// With w the interpolation weight of one node and x the simple returns: E[w], then each E[w x].
using Sums = std::array<double, 1 + kMostAssets>;

/// The node so many rows and columns away, in this next state.
struct Link {
    int state, row, column;
    Sums sums;
};

/// The same sums over all the nodes of one next state, and E[w x xᵀ].
struct Moments {
    Sums sums{};
    double second[kMostAssets][kMostAssets] = {};
};

struct Transitions {
    Transitions(const Problem& problem, const Lattice& lattice, const Sample& sample);

    std::size_t link_count() const;

    std::vector<std::vector<Link>> links;       ///< [state]
    std::vector<std::vector<Moments>> moments;  ///< [state][next state]
    int row_reach = 0, column_reach = 0;        ///< of the farthest links
};

}  // namespace quadhedge::detail::grid
